"""Starting and stopping the server."""

import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import uvicorn

from ..knowledge_base import KnowledgeBase
from ..model.errors import InputError
from .app import Endpoint
from .guard import Guard
from .requests import MAX_REQUEST


@dataclass(frozen=True)
class Settings:
    host: str
    port: int
    allowed_hosts: Sequence[str]
    allowed_origins: Sequence[str]
    semantics: str
    token: str | None


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, endpoint: Endpoint) -> None:
        super().__init__(config)
        self._endpoint = endpoint

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._endpoint.pool.close()  # each request that is under way gets its reply at once
        await super().shutdown(sockets)


def serve(load: Callable[[], KnowledgeBase], settings: Settings, say: Callable[[str], None]) -> None:
    """The port is taken before the files are loaded, so that a clash shows at once. It opens when all is ready."""
    host, port = settings.host, settings.port
    # With the protocol named, asyncio turns off the delay that would hold back each reply on a kept connection.
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, proto=socket.IPPROTO_TCP) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            listener.bind((host, port))
        except OSError as error:
            raise InputError(
                f"cannot listen on {host}:{port} ({error.strerror}). Choose another --host or --port."
            ) from None
        kb = load()
        if settings.semantics != "stated":
            for doubt in kb.doubts():
                say(f"warning: results will be incomplete: {doubt}")
            kb.precompute()
        kb.close()
        kb.progress = None
        endpoint = Endpoint(kb, settings.semantics, settings.token)
        config = uvicorn.Config(
            Guard(endpoint.app(), host, settings.allowed_hosts, settings.allowed_origins),
            log_level="warning",
            lifespan="off",
            server_header=False,
            h11_max_incomplete_event_size=MAX_REQUEST,
            timeout_graceful_shutdown=1,
        )
        listener.listen()
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        say(f"The page is at {address}/ and the SPARQL endpoint at {address}/sparql (Ctrl-C stops them).")
        signal: BaseException | None = None
        with kb:  # ending this block in peace saves the bounds of a store that was updated
            try:
                _Server(config, endpoint).run([listener])
            except (KeyboardInterrupt, SystemExit) as stop:
                signal = stop
        if signal:
            raise signal
