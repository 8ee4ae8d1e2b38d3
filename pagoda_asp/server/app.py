"""The routes. Each request is answered by a worker, which a limit on time or memory, or the client's leaving, ends."""

import asyncio
import json
import math
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from ..knowledge_base import KnowledgeBase
from ..model.errors import InconsistentError, InputError, LimitError, StoreError
from . import page, replies, writing
from .pool import Pool
from .replies import Asked, Reply, refusal
from .requests import body_of, parameters_of

_AT_ONCE = 16
_GRACE = 2.5  # seconds after the time limit, to send what is proved
_STATIC = Path(__file__).parent / "static"
_NO_GRAPH = ("", "urn:x-rdflib:default")
_CLIENT_LEFT = 499

Work = Callable[[KnowledgeBase, Any], Reply]


@dataclass
class Endpoint:
    kb: KnowledgeBase
    semantics: str
    token: str | None = None
    """What a client must send with an update. With none, the endpoint only reads."""

    def __post_init__(self) -> None:
        self.pool = Pool(self._handle, _AT_ONCE)

    def app(self) -> Starlette:
        routes = [
            Route("/sparql", self._sparql, methods=["GET", "POST"]),
            Route("/", lambda _: FileResponse(_STATIC / "index.html")),
            *(Route(f"/page/{name}", self._for_page(work), methods=["POST"]) for name, work in page.ROUTES.items()),
            Mount("/static", StaticFiles(directory=_STATIC)),
        ]
        return Starlette(routes=routes)

    def _handle(self, job: tuple[Work, Any]) -> Reply:
        try:
            return job[0](self.kb, job[1])
        finally:
            self.kb.close()  # an idle worker must not hold a JVM

    async def _sparql(self, request: Request) -> Response:
        parameters, accept = await parameters_of(request), request.headers.get("accept", "")
        if not parameters and request.method != "POST":
            return _response(replies.service_description(str(request.url), accept, bool(self.token)))
        first = {name: values[0] for name, values in parameters.items()}
        semantics = "stated" if first.get("infer", "").lower() == "false" else first.get("semantics", self.semantics)
        if "update" in parameters:
            writing.check_allowed(request, self.token)
            change = partial(writing.updated, self.kb, parameters, semantics, self._seconds(first.get("timeout")))
            return _response(await self.pool.renew_after(change))
        if len(queries := parameters.get("query", [])) != 1:
            raise HTTPException(400, f"A request needs one query, and this has {len(queries)}.")
        asked = Asked(
            queries[0],
            semantics,
            accept,
            first.get("format"),
            self._seconds(first.get("timeout")),
            [name for name in parameters.get("default-graph-uri", ()) if name not in _NO_GRAPH],
            [name for name in parameters.get("named-graph-uri", ()) if name not in _NO_GRAPH],
        )
        return await self._in_a_worker(request, replies.protocol, asked, asked.timeout)

    def _seconds(self, wanted: str | None) -> float:
        """A request may ask for less time than the server allows, and not for more."""
        try:
            seconds = float(wanted or 0)
        except ValueError:
            seconds = math.nan
        if not 0 <= seconds < math.inf:
            raise HTTPException(400, "The timeout must be a number of seconds.")
        return min(filter(None, (seconds, self.kb.timeout)), default=0)

    def _for_page(self, work: Work) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            try:
                given = {"semantics": self.semantics} | json.loads(await body_of(request))
            except (ValueError, TypeError, RecursionError):
                raise HTTPException(400, "The request must be a JSON object.") from None
            return await self._in_a_worker(request, work, given, self.kb.timeout)

        return endpoint

    async def _in_a_worker(self, request: Request, work: Work, given: Any, seconds: float) -> Response:
        working = asyncio.ensure_future(self.pool.run((work, given), seconds + _GRACE if seconds else None))
        leaving = asyncio.ensure_future(_departure(request))
        try:
            await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
            return _response(working.result()) if working.done() else Response(status_code=_CLIENT_LEFT)
        except StoreError as error:
            return _response(refusal(500, f"No answers: {error}"))
        except InputError as error:
            return _response(refusal(400, f"Bad query: {error}"))
        except InconsistentError as error:
            return _response(refusal(500, f"No answers: {error}."))
        except LimitError as error:
            return _response(refusal(503, f"The query was stopped: {error}."))
        finally:
            working.cancel()
            leaving.cancel()


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _response(reply: Reply) -> Response:
    return Response(reply.body, reply.status, reply.headers, reply.media_type)
