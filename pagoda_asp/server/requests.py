"""What a request asks for."""

from urllib.parse import parse_qs

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

MAX_REQUEST = 1_000_000  # bytes


async def body_of(request: Request) -> str:
    body = bytearray()
    try:
        async for block in request.stream():
            body += block
            if len(body) > MAX_REQUEST:
                raise HTTPException(413, f"The request is larger than the limit of {MAX_REQUEST:,} bytes.")
        return body.decode()
    except (UnicodeDecodeError, ClientDisconnect):
        raise HTTPException(400, "The request is not whole UTF-8 text.") from None


async def parameters_of(request: Request) -> dict[str, list[str]]:
    def parsed(text: str) -> dict[str, list[str]]:
        try:
            return parse_qs(text, keep_blank_values=True, errors="strict")
        except ValueError:
            raise HTTPException(400, "The parameters are not UTF-8 text.") from None

    if len(request.url.query) > MAX_REQUEST:
        raise HTTPException(414, f"The address is longer than the limit of {MAX_REQUEST:,} bytes.")
    parameters = parsed(request.url.query)
    if request.method != "POST":
        return parameters
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type == "application/x-www-form-urlencoded":
        return parameters | parsed(await body_of(request))
    if media_type not in ("application/sparql-query", "application/sparql-update"):
        raise HTTPException(415, "POST a form, or the query itself as application/sparql-query.")
    return parameters | {media_type.removeprefix("application/sparql-"): [await body_of(request)]}
