"""XPath's arithmetic on values. It is exact unless an argument is a float or a double. None stands for an error."""

import math
import operator
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..model.built_ins import MOST_DIGITS, Function, UndecidedError
from ..model.values import Value, float_at, float_place, is_decimal

_QUOTIENT = Context(prec=28)
_FLOAT_TYPES = {"float": np.float32, "double": np.float64}


def common_space(*values: Value) -> str:
    """The space that numbers are promoted to when they meet."""
    spaces = {value.space for value in values}
    return next(space for space in ("double", "float", "real") if space in spaces)


def promoted(value: Value, space: str) -> Any:
    """The number as a fraction, or as one of NumPy's floats."""
    if space == "real":
        return Fraction(value.key)
    try:
        number = float(value.key) if value.space == "real" else float_at(value.key, value.space)
    except OverflowError:
        number = math.inf if value.key > 0 else -math.inf
    with np.errstate(over="ignore"):
        return _FLOAT_TYPES[space](number)


def quotient(dividend: Fraction, divisor: Fraction) -> Fraction:
    """Exact if that has a finite decimal form, and else to 28 digits."""
    exact = dividend / divisor
    if is_decimal(exact):
        return exact
    return Fraction(_QUOTIENT.divide(Decimal(exact.numerator), Decimal(exact.denominator)))


def half_up(number: Fraction) -> int:
    return math.floor(number + Fraction(1, 2))


def _value(number: Any, space: str) -> Value:
    if space == "real":
        return Value(space, Fraction(number))
    return Value(space, None if math.isnan(number) else float_place(float(number), space))


def _applied(operation: Callable[..., Any], *arguments: Value, space: str = "") -> Value:
    space = space or common_space(*arguments)
    with np.errstate(all="ignore"):
        return _value(operation(*(promoted(value, space) for value in arguments)), space)


def _divide(one: Value, other: Value) -> Value | None:
    if common_space(one, other) != "real":
        return _applied(operator.truediv, one, other)
    if not other.key:
        return None
    are_decimals = is_decimal(one.key) and is_decimal(other.key)
    return _applied(quotient if are_decimals else operator.truediv, one, other)


def _integer_divide(one: Value, other: Value) -> Value | None:
    if common_space(one, other) == "real":
        return Value("real", math.trunc(Fraction(one.key) / other.key)) if other.key else None
    ratio = promoted(_applied(operator.truediv, one, other), "double")
    return Value("real", int(ratio)) if math.isfinite(ratio) else None


def _mod(one: Value, other: Value) -> Value | None:
    """The result has the sign of the dividend."""
    if common_space(one, other) != "real":
        return _applied(np.fmod, one, other)
    whole = _integer_divide(one, other)
    return Value("real", one.key - other.key * whole.key) if whole else None


def _power(base: Value, exponent: Value) -> Value | None:
    """XPath's own is always a double, which would be another value than the integer that users expect."""
    if common_space(base, exponent) != "real" or exponent.key.denominator != 1:
        return _applied(np.power, base, exponent, space="double")
    size = max(abs(base.key.numerator), base.key.denominator)
    if size > 1 and abs(exponent.key) > MOST_DIGITS / math.log10(size):
        raise UndecidedError(f"a result has over {MOST_DIGITS:,} digits")
    power = Value("real", Fraction(base.key) ** abs(int(exponent.key)))
    return power if exponent.key >= 0 else _divide(Value("real", 1), power)


def _rounded(rounding: Callable[[Fraction], int | Fraction], value: Value) -> Value:
    if value.space == "real":
        return Value("real", rounding(Fraction(value.key)))
    number = float_at(value.key, value.space)
    if not math.isfinite(number):
        return value
    result = promoted(Value("real", rounding(Fraction(number))), value.space)
    return _value(math.copysign(result, number), value.space)  # a zero keeps the sign


def _round_half_to_even(value: Value, places: Value | None = None) -> Value | None:
    if places and (places.space != "real" or places.key.denominator != 1):
        return None
    digits = int(places.key) if places else 0
    if abs(digits) > MOST_DIGITS:
        raise UndecidedError(f"a number is rounded to over {MOST_DIGITS:,} digits")
    return _rounded(lambda number: round(number, digits), value)


FUNCTIONS: dict[str, Function] = {
    "add": Function("nn", partial(_applied, operator.add)),
    "subtract": Function("nn", partial(_applied, operator.sub)),
    "multiply": Function("nn", partial(_applied, operator.mul)),
    "divide": Function("nn", _divide),
    "integerDivide": Function("nn", _integer_divide),
    "mod": Function("nn", _mod),
    "pow": Function("nn", _power),
    "unaryPlus": Function("n", partial(_applied, operator.pos)),
    "unaryMinus": Function("n", partial(_applied, operator.neg)),
    "abs": Function("n", partial(_applied, abs)),
    "ceiling": Function("n", partial(_rounded, math.ceil)),
    "floor": Function("n", partial(_rounded, math.floor)),
    "round": Function("n", partial(_rounded, half_up)),
    "roundHalfToEven": Function("nn", _round_half_to_even),
    "sin": Function("n", partial(_applied, np.sin, space="double")),
    "cos": Function("n", partial(_applied, np.cos, space="double")),
    "tan": Function("n", partial(_applied, np.tan, space="double")),
}
