"""The routes, and the guard before them. Everything lies under a secret token, on loopback."""

import asyncio
import logging
import mimetypes
import secrets
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tupik.formats.source import File
from tupik.model.errors import InputError
from tupik.web.controls import catalogue
from tupik.web.runs import Runs

HOST = "127.0.0.1"

# Windows takes these from its registry, which may be wrong, and a browser then refuses the file.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"cache-control", b"no-store"),
]


def serve(opened: File | None, port: int, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `opened` is a file for the page to start with."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as cause:
        raise InputError(
            f"cannot listen on port {port}: {cause.strerror}; choose another with --port"
        ) from None
    port = listener.getsockname()[1]
    token = secrets.token_urlsafe(24)
    app = guarded(_routes(opened, token), port, token)
    config = uvicorn.Config(
        app, log_level="critical", lifespan="off", ws="none", proxy_headers=False, timeout_graceful_shutdown=1
    )
    logging.getLogger("asyncio").setLevel(logging.ERROR)  # it warns of a worker that ended as it was killed
    announce(f"http://{HOST}:{port}/{token}/")
    asyncio.run(uvicorn.Server(config).serve([listener]))


def _routes(opened: File | None, token: str) -> Starlette:
    for extension, kind in _TYPES.items():
        mimetypes.add_type(kind, extension)
    runs = Runs()

    async def first_file(_: Request) -> Response:
        """As a run is sent: a line with the name, and then the bytes."""
        if opened is None:
            return Response(status_code=204)
        body = opened.path.encode(errors="replace") + b"\n" + opened.data
        return Response(body, media_type="application/octet-stream")

    async def jobs(_: Request) -> Response:
        return JSONResponse(catalogue())

    routes = [
        Route("/jobs", jobs),
        Route("/file", first_file),
        Route("/run", runs, methods=["POST"]),
        Route("/stop/{run:int}", runs.stop, methods=["POST"]),
        Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])


def guarded(app: ASGIApp, port: int, token: str) -> ASGIApp:
    """The app, for requests that have the token and that no other site has made or been named in."""
    hosts = {f"{HOST}:{port}", f"localhost:{port}"}
    if port == 80:  # which a browser leaves out
        hosts |= {HOST, "localhost"}

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        headers = Headers(scope=scope)
        origin = f"http://{headers.get('host')}"
        is_local = headers.get("host") in hosts and headers.get("origin", origin) == origin
        given = scope["path"].removeprefix("/").partition("/")[0]
        has_token = secrets.compare_digest(given.encode(errors="replace"), token.encode())
        refusal = PlainTextResponse("Open the address that `tupik web` printed.", 403)
        await (app if is_local and has_token else refusal)(scope, receive, with_headers)

    return guard
