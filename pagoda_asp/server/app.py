"""The routes. Each request is answered in a forked copy of the process, which a limit on time and memory can end."""

import ipaddress
import json
import re
from collections.abc import Awaitable, Callable, Collection
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import anyio
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from ..control.deadlines import Deadline
from ..control.workers import isolated
from ..knowledge_base import KnowledgeBase
from ..model.errors import InconsistentError, InputError, LimitError
from . import replies
from .replies import Reply, refusal

MAX_REQUEST = 1_000_000  # bytes
_AT_ONCE = 16
_MEMORY = 2 * 2**30  # bytes that one request may add
_GRACE = 1.5  # seconds after the time limit, to send what is proved
_STATIC = Path(__file__).parent / "static"
_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
_SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def create_app(kb: KnowledgeBase, host: str, allowed_hosts: Collection[str], semantics: str) -> Starlette:
    limiter = anyio.CapacityLimiter(_AT_ONCE)
    about = replies.about(kb)

    async def run(work: Callable[[], Reply]) -> Response:
        def limited() -> Reply:
            try:
                return isolated(work, Deadline.after(kb.timeout and kb.timeout + _GRACE), _MEMORY)
            except InputError as error:
                return refusal(400, f"Bad query: {error}")
            except InconsistentError as error:
                return refusal(500, f"No answers: {error}.")
            except LimitError as error:
                return refusal(503, f"The query was stopped: {error}.")

        return _response(await anyio.to_thread.run_sync(limited, limiter=limiter))

    async def sparql(request: Request) -> Response:
        parameters, accept = await _parameters(request), request.headers.get("accept", "")
        if not parameters and request.method != "POST":
            return _response(replies.service_description(str(request.url), accept))
        if "update" in parameters:
            raise HTTPException(400, "Updates are not supported: this endpoint only reads.")
        if unsupported := sorted({"default-graph-uri", "named-graph-uri"} & parameters.keys()):
            raise HTTPException(400, f"{unsupported[0]} is not supported: there is one graph, of all loaded files.")
        if len(queries := parameters.get("query", [])) != 1:
            raise HTTPException(400, f"A request needs one query, and this has {len(queries)}.")
        return await run(lambda: replies.protocol(kb, queries[0], parameters.get("semantics", [semantics])[0], accept))

    def api(work: Callable[[KnowledgeBase, dict[str, Any]], Reply]) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            try:
                given = {"semantics": semantics} | json.loads(await _body(request))
            except (ValueError, TypeError, RecursionError):
                raise HTTPException(400, "The request must be a JSON object.") from None
            if not isinstance(given.get("query"), str):
                raise HTTPException(400, "The request needs a query.")
            return await run(lambda: work(kb, given))

        return endpoint

    async def guard(request: Request, proceed: RequestResponseEndpoint) -> Response:
        if not _is_our_host(request.headers.get("host", ""), host, allowed_hosts):
            return _response(refusal(400, "The Host header names another server. See --allow-host."))
        response = await proceed(request)
        response.headers.update(_SAFETY_HEADERS)
        return response

    routes = [
        Route("/sparql", sparql, methods=["GET", "POST"]),
        Route("/", lambda _: FileResponse(_STATIC / "index.html")),
        Route("/page/about", lambda _: _response(about)),
        Route("/page/query", api(replies.page_query), methods=["POST"]),
        Route("/page/explain", api(replies.page_explain), methods=["POST"]),
        Route("/page/encode", api(replies.page_encode), methods=["POST"]),
        Mount("/static", StaticFiles(directory=_STATIC)),
    ]
    return Starlette(routes=routes, middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)])


def _response(reply: Reply) -> Response:
    return Response(reply.body, reply.status, reply.headers, reply.media_type)


def _is_our_host(header: str, bound: str, allowed: Collection[str]) -> bool:
    """A web page could otherwise reach us under a name of its own, by DNS rebinding. An address cannot be rebound."""
    name = re.sub(r":\d*\Z", "", header.lower())
    if name in (*_LOOPBACK, bound.lower(), f"[{bound}]", *map(str.lower, allowed)):
        return True
    try:
        return bool(ipaddress.ip_address(name.strip("[]"))) and ipaddress.ip_address(bound).is_unspecified
    except ValueError:
        return False


async def _body(request: Request) -> str:
    body = bytearray()
    try:
        async for block in request.stream():
            body += block
            if len(body) > MAX_REQUEST:
                raise HTTPException(413, f"The request is larger than the limit of {MAX_REQUEST:,} bytes.")
        return body.decode()
    except (UnicodeDecodeError, ClientDisconnect):
        raise HTTPException(400, "The request is not whole UTF-8 text.") from None


async def _parameters(request: Request) -> dict[str, list[str]]:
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
        return parameters | parsed(await _body(request))
    if media_type not in ("application/sparql-query", "application/sparql-update"):
        raise HTTPException(415, "POST a form, or the query itself as application/sparql-query.")
    return parameters | {media_type.removeprefix("application/sparql-"): [await _body(request)]}
