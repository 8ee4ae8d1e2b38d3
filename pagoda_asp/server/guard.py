"""Who may talk to the server: the names that it answers to, and the web pages of other origins that may read it."""

import ipaddress
import re
from collections.abc import Collection

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .replies import OWN_HEADERS

_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
_SAFETY_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}
_PREFLIGHT_HEADERS = {
    "Access-Control-Allow-Methods": "GET, POST",
    "Access-Control-Allow-Headers": "*, Authorization",
    "Access-Control-Allow-Private-Network": "true",
    "Access-Control-Max-Age": "600",
}


class Guard:
    def __init__(self, app: ASGIApp, host: str, allowed_hosts: Collection[str], origins: Collection[str]) -> None:
        self._app, self._host, self._allowed_hosts = app, host, allowed_hosts
        self._origins = {origin.rstrip("/").lower() for origin in origins}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        asked, app = Headers(scope=scope), self._app
        origin = asked.get("origin", "")
        is_welcome = origin and scope["path"] == "/sparql" and not self._origins.isdisjoint(["*", origin.lower()])
        if not _is_our_host(asked.get("host", ""), self._host, self._allowed_hosts):
            app = PlainTextResponse("The Host header names another server. See --allow-host.\n", 400)
        elif is_welcome and scope["method"] == "OPTIONS":
            app = Response(status_code=204, headers=_PREFLIGHT_HEADERS)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_SAFETY_HEADERS)
                if self._origins:
                    headers.add_vary_header("Origin")
                if is_welcome:
                    headers["Access-Control-Allow-Origin"] = origin
                    headers["Access-Control-Expose-Headers"] = ", ".join(OWN_HEADERS)
            await send(message)

        await app(scope, receive, send_with_headers)


def _is_our_host(header: str, bound: str, allowed: Collection[str]) -> bool:
    """A web page could otherwise reach us under a name of its own, by DNS rebinding. An address cannot be rebound."""
    name = re.sub(r":\d*\Z", "", header.lower())
    if name in (*_LOOPBACK, bound.lower(), f"[{bound}]", *map(str.lower, allowed)):
        return True
    try:
        return bool(ipaddress.ip_address(name.strip("[]"))) and ipaddress.ip_address(bound).is_unspecified
    except ValueError:
        return False
