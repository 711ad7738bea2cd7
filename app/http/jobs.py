"""Runs each request on a thread, with few long ones at a time so that quick ones get through.

A request starts at once. If its declared work passes the short allowance, it waits where it is
for one of the long-job slots, or is refused if too many are waiting already.
"""

import asyncio
import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from starlette.requests import ClientDisconnect
from starlette.types import Receive

from app.call import Call
from app.hooks import Hooks
from app.settings import Settings
from pricing.io.problems import ServiceError
from pricing.supervision import supervised

Result = TypeVar("Result")

_SHORT_THREADS = 8
_MOST_JOBS = 512
_UNWATCHED_SECONDS = 0.05  # most jobs end sooner, and need no task to watch for a hang-up
_BUSY = "The service is busy with other long calculations. Try again shortly."


class Jobs:
    def __init__(self, settings: Settings, hooks: Hooks) -> None:
        self._settings, self._hooks = settings, hooks
        self._most_long = settings.max_jobs + settings.max_queued_jobs
        # A long job keeps its thread while it waits, so those threads come on top.
        self._pool = ThreadPoolExecutor(_SHORT_THREADS + self._most_long, "job")
        self._room = threading.Semaphore(_MOST_JOBS + self._most_long)
        self._long: list[Call] = []  # in order of arrival; the first `max_jobs` are running
        self._changed = threading.Condition()

    async def run(self, work: Callable[[], Result], call: Call, receive: Receive) -> Result:
        """Returns at the deadline or on a hang-up. The work itself stops at its next checkpoint."""
        if not self._room.acquire(blocking=False):
            raise ServiceError("overloaded", _BUSY)
        submitted = self._pool.submit(contextvars.copy_context().run, self._supervise, work, call)
        submitted.add_done_callback(lambda _: self._room.release())
        answer = asyncio.wrap_future(submitted)
        try:
            await asyncio.wait([answer], timeout=_UNWATCHED_SECONDS)
            if not answer.done():
                await self._watch(answer, receive)
            return answer.result()
        finally:
            if answer.cancel():
                with self._changed:
                    call.abandoned = True
                    if call in self._long[self._settings.max_jobs :]:  # it has not started
                        self._leave(call)
                    self._changed.notify_all()
            del answer, submitted  # with an error's traceback they would keep the request alive

    async def _watch(self, answer: asyncio.Future[Any], receive: Receive) -> None:
        deadline = self._settings.job_deadline_seconds
        hung_up = asyncio.ensure_future(receive())
        await asyncio.wait(
            [answer, hung_up],
            timeout=deadline - _UNWATCHED_SECONDS,
            return_when=asyncio.FIRST_COMPLETED,
        )
        is_connected = hung_up.cancel()
        if answer.done():
            return
        if not is_connected:
            raise ClientDisconnect
        raise ServiceError(
            "overloaded",
            f"The calculation did not finish within {deadline:g} seconds "
            "(PRICER_JOB_DEADLINE_SECONDS). Try again, or split it.",
        )

    def _supervise(self, work: Callable[[], Result], call: Call) -> Result:
        """A slot is held for as long as the thread is busy, whether or not anyone still waits."""
        call.on_long_work = self._wait_for_slot
        try:
            with supervised(check=call.stop_if_abandoned, threads=self._settings.job_threads):
                return work()
        finally:
            if call in self._long:
                self._leave(call)

    def _leave(self, call: Call) -> None:
        with self._changed:
            if call in self._long:
                self._long.remove(call)
                self._hooks.on_long_jobs(len(self._long))
                self._changed.notify_all()

    def _wait_for_slot(self, call: Call) -> None:
        with self._changed:
            if len(self._long) >= self._most_long:
                raise ServiceError("overloaded", _BUSY)
            self._long.append(call)
            self._hooks.on_long_jobs(len(self._long))
            self._changed.wait_for(
                lambda: call.abandoned or self._long.index(call) < self._settings.max_jobs
            )
        call.stop_if_abandoned()
