"""What the routes are given to work with."""

import asyncio
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, NamedTuple
from urllib.parse import unquote

from fastapi import Depends, HTTPException, Path, Request, Response
from pydantic import AfterValidator
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from netrel_schema.jobs.monitoring import active_job_count
from netrel_service.api.health import Health
from netrel_service.api.settings import ApiSettings
from netrel_service.client import Client, UnavailableError

_RETRY_SECONDS = 1


class WithHeaders(NamedTuple):
    body: Any
    headers: dict[str, str]


class Backend:
    def __init__(self, settings: ApiSettings) -> None:
        self.settings = settings
        self.client = Client(settings, retry_seconds=_RETRY_SECONDS)
        self.health = Health(self.client)
        self._admission = threading.Lock()
        self._running: dict[Hashable, asyncio.Task[WithHeaders]] = {}
        self._waiting: dict[Hashable, asyncio.Task[WithHeaders]] = {}

    @contextmanager
    def room_for_a_job(self) -> Iterator[None]:
        with self._admission:
            if active_job_count(self.client.database.read) >= (most := self.settings.max_queued_jobs):
                raise HTTPException(
                    429, f"The queue is full: NETREL_MAX_QUEUED_JOBS is {most}. Wait, or cancel a job."
                )
            yield

    async def shared(self, read: Callable[..., Any], *arguments: Hashable) -> Response:
        """The JSON of `read(*arguments)`. Requests that wait together share one read.

        A request only joins a read that has yet to begin, so unlike a cache this never serves an old answer.
        """
        key = (read, arguments)

        def encoded() -> WithHeaders:
            found = read(*arguments)
            body, headers = found if isinstance(found, WithHeaders) else (found, {})
            return WithHeaders(to_json(body, inf_nan_mode="null"), headers)

        async def take_turn() -> WithHeaders:
            if earlier := self._running.get(key):
                await asyncio.wait([earlier])
            self._running[key] = self._waiting.pop(key)
            try:
                return await run_in_threadpool(encoded)
            finally:
                del self._running[key]

        if key not in self._waiting:
            self._waiting[key] = asyncio.create_task(take_turn())
        body, headers = await asyncio.shield(self._waiting[key])
        return Response(body, headers=headers, media_type="application/json")


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


async def _ready_backend(request: Request) -> Backend:
    backend = await _backend(request)
    if problem := backend.health.problem:
        raise UnavailableError(problem)
    return backend


AnyBackend = Annotated[Backend, Depends(_backend)]
ReadyBackend = Annotated[Backend, Depends(_ready_backend)]
NetworkName = Annotated[
    str, Path(description="The network's name, percent-encoded."), AfterValidator(unquote)
]
