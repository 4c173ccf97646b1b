"""Each request in a worker process of its own, which is killed when its page goes away.

The body is passed to the worker as it arrives, so nothing is kept here. The answer is a JSON object a line.
"""

import asyncio
import json
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from itertools import count

from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from tupik.tables import limits
from tupik.web.orders import MOST_ORDER_BYTES, STOP

MOST_AT_ONCE = 3

_WAITING_SECONDS = 1.0  # for a place, since a page that starts a run has just ended its last
_CHUNK_BYTES = 1 << 16


class Runs:
    """The route `run`, as an ASGI app. One worker is started ahead, so that its imports are done."""

    def __init__(self) -> None:
        self._running: dict[int, Process] = {}
        self._numbers = count(1)
        self._places = asyncio.Semaphore(MOST_AT_ONCE)
        self._spare: asyncio.Task[Process] | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        refusal = await self._admit(request)
        if refusal is not None:
            await refusal(scope, receive, send)
            return
        number = next(self._numbers)
        worker = None
        try:
            worker = await self._worker()
            with suppress(ClientDisconnect, ConnectionError):
                await _feed(worker, request)
                self._running[number] = worker
                await _relay(worker, number, receive, send)
        finally:
            self._running.pop(number, None)
            self._places.release()
            if worker is not None:
                with suppress(ProcessLookupError):
                    worker.kill()

    async def stop(self, request: Request) -> Response:
        """End a search as Ctrl-C would, so that it gives its best answer so far."""
        worker = self._running.get(request.path_params["run"])
        if worker and worker.stdin:
            worker.stdin.write(STOP)
        return Response(status_code=204)

    async def _admit(self, request: Request) -> Response | None:
        """Take a place for the request, or give the response that refuses it."""
        size = request.headers.get("content-length", "")
        if not size.isdecimal() or int(size) > limits.MAX_BYTES + MOST_ORDER_BYTES:
            return _refusal(413, f"A file may have at most {limits.MAX_BYTES >> 20} MB.")
        try:
            await asyncio.wait_for(self._places.acquire(), _WAITING_SECONDS)
        except TimeoutError:
            return _refusal(429, f"{MOST_AT_ONCE} searches are running already. Stop one, or wait for it.")
        return None

    async def _worker(self) -> Process:
        starting = self._spare or _start_worker()
        self._spare = _start_worker()
        return await starting


def _start_worker() -> asyncio.Task[Process]:
    command = sys.executable, "-P", "-m", "tupik.web.worker"
    starting = asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, start_new_session=True)
    return asyncio.create_task(starting)


def _refusal(status: int, message: str) -> Response:
    return JSONResponse({"error": message}, status)


async def _feed(worker: Process, request: Request) -> None:
    assert worker.stdin
    worker.stdin.write(f"{request.headers['content-length']}\n".encode())
    async for chunk in request.stream():
        worker.stdin.write(chunk)
        await worker.stdin.drain()


async def _relay(worker: Process, number: int, receive: Receive, send: Send) -> None:
    """Pass on what the worker prints, until it ends or the page does."""

    async def pass_on() -> None:
        assert worker.stdout
        headers = [(b"content-type", b"application/x-ndjson")]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        chunk = json.dumps({"run": number}).encode() + b"\n"
        while chunk:
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
            chunk = await worker.stdout.read(_CHUNK_BYTES)
        await send({"type": "http.response.body"})

    # The body has been read, so all that can be received is a disconnect.
    tasks = [asyncio.ensure_future(pass_on()), asyncio.ensure_future(receive())]
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
