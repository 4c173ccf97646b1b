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
from tupik.web.messages import MOST_ORDER_BYTES, STOP

MOST_AT_ONCE = 3

_WAITING_SECONDS = 1.0


class Runs:
    """The route `run`, as an ASGI app. One worker is started ahead, so that its imports are done."""

    def __init__(self) -> None:
        self._running: dict[int, Process] = {}
        self._numbers, self._places = count(1), asyncio.Semaphore(MOST_AT_ONCE)
        self._spare: asyncio.Task[Process] | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        size = request.headers.get("content-length", "")
        if not size.isdecimal() or int(size) > limits.MAX_BYTES + MOST_ORDER_BYTES:
            return await _refusal(413, f"A file may have at most {limits.MAX_BYTES >> 20} MB.")(
                scope, receive, send
            )
        try:
            await asyncio.wait_for(self._places.acquire(), _WAITING_SECONDS)
        except TimeoutError:
            return await _refusal(
                429, f"{MOST_AT_ONCE} searches are running already. Stop one, or wait for it."
            )(scope, receive, send)
        number, worker = next(self._numbers), None
        try:
            worker = await self._worker()
            with suppress(ClientDisconnect, ConnectionError):
                await _feed(worker, request, size)
                self._running[number] = worker
                await _relay(worker, number, receive, send)
        finally:
            self._running.pop(number, None)
            self._places.release()
            with suppress(ProcessLookupError):
                if worker is not None:
                    worker.kill()
        return None

    async def stop(self, request: Request) -> Response:
        """End a search as Ctrl-C would, so that it gives its best answer so far."""
        if (worker := self._running.get(request.path_params["run"])) and worker.stdin:
            worker.stdin.write(STOP)
        return Response(status_code=204)

    async def _worker(self) -> Process:
        def start() -> asyncio.Task[Process]:
            command = sys.executable, "-P", "-m", "tupik.web.worker"
            return asyncio.create_task(
                asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, start_new_session=True)
            )

        ready, self._spare = self._spare or start(), start()
        return await ready


def _refusal(status: int, message: str) -> Response:
    return JSONResponse({"error": message}, status)


async def _feed(worker: Process, request: Request, size: str) -> None:
    assert worker.stdin
    worker.stdin.write(f"{size}\n".encode())
    async for chunk in request.stream():
        worker.stdin.write(chunk)
        await worker.stdin.drain()


async def _relay(worker: Process, number: int, receive: Receive, send: Send) -> None:
    """Pass on what the worker prints, until it ends or the page does."""

    async def pass_on() -> None:
        assert worker.stdout
        await send(
            {
                "type": "http.response.start",
                "status": 200,
                "headers": [(b"content-type", b"application/x-ndjson")],
            }
        )
        chunk = json.dumps({"run": number}).encode() + b"\n"
        while chunk:
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
            chunk = await worker.stdout.read(1 << 16)
        await send({"type": "http.response.body"})

    tasks = [
        asyncio.ensure_future(pass_on()),
        asyncio.ensure_future(receive()),
    ]  # all that can come is a disconnect
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
