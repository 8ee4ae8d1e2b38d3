"""Starting the server."""

import socket
from collections.abc import Callable, Collection

import uvicorn

from ..knowledge_base import KnowledgeBase
from ..model.errors import InputError
from .app import MAX_REQUEST, create_app


def serve(
    load: Callable[[], KnowledgeBase],
    host: str,
    port: int,
    allowed: Collection[str],
    semantics: str,
    say: Callable[[str], None],
) -> None:
    """The port is taken before the files are loaded, so that a clash shows at once. It opens when all is ready."""
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            listener.bind((host, port))
        except OSError as error:
            raise InputError(
                f"cannot listen on {host}:{port} ({error.strerror}). Choose another --host or --port."
            ) from None
        kb = load()
        for doubt in kb.doubts():
            say(f"warning: results will be incomplete: {doubt}")
        kb.precompute()
        kb.close()
        kb.progress = None
        config = uvicorn.Config(
            create_app(kb, host, allowed, semantics),
            log_level="warning",
            server_header=False,
            h11_max_incomplete_event_size=MAX_REQUEST,
            timeout_graceful_shutdown=1,
        )
        listener.listen()
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        say(f"The page is at {address}/ and the SPARQL endpoint at {address}/sparql (Ctrl-C stops them).")
        uvicorn.Server(config).run([listener])
