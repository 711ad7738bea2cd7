"""Where a request runs: on the event loop if it is quick, otherwise on a thread, if there is room.

A route declares its work as it learns it. When that outgrows the place it runs in, it is started
again in the next one up. Routes are pure and declare early, so little is lost.
"""

import asyncio
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from starlette.types import Receive

import pricing
from app.call import Call, OutgrownError
from app.http.replies import Reply
from app.problems import ServiceError
from app.settings import Settings
from app.store.curves import CurveStore

QUICK_SECONDS = 0.0015
_SHORT_SECONDS = 0.1
_SHORT_THREADS = 8
_MOST_SHORT_JOBS = 512


class _Lane:
    def __init__(self, *, allowance: float, threads: int, room: int) -> None:
        self.allowance, self.room = allowance, room
        self.pool = ThreadPoolExecutor(threads, thread_name_prefix="job")


class Jobs:
    def __init__(self, settings: Settings, store: CurveStore) -> None:
        self.settings, self.store = settings, store
        self.kernels_ready = threading.Event()
        self._short = _Lane(allowance=_SHORT_SECONDS, threads=_SHORT_THREADS, room=_MOST_SHORT_JOBS)
        self._long = _Lane(
            allowance=math.inf,
            threads=settings.max_jobs,
            room=settings.max_jobs + settings.max_queued_jobs,
        )

    async def run(self, job: Callable[[Call], Reply], receive: Receive) -> Reply:
        work = 0.0
        try:
            if self.kernels_ready.is_set():  # until then, any call might stop to compile
                return job(Call(self.settings, self.store, allowance=QUICK_SECONDS))
        except OutgrownError as outgrown:
            work = outgrown.work
        try:
            if work <= self._short.allowance:
                return await self._run_in(self._short, job, receive)
        except OutgrownError:
            pass
        return await self._run_in(self._long, job, receive)

    async def _run_in(self, lane: _Lane, job: Callable[[Call], Reply], receive: Receive) -> Reply:
        if lane.room == 0:
            raise ServiceError(
                "overloaded", "The service is busy with other long calculations. Try again shortly."
            )
        seconds = self.settings.job_deadline_seconds
        deadline = time.monotonic() + seconds
        hung_up = asyncio.ensure_future(receive())

        def check() -> None:
            if time.monotonic() > deadline or hung_up.done():
                raise ServiceError(
                    "overloaded",
                    f"The calculation did not finish within {seconds:g} seconds "
                    "(PRICER_JOB_DEADLINE_SECONDS). Try again, or split it.",
                )

        def supervised() -> Reply:
            check()
            with pricing.supervised(check=check, threads=self.settings.job_threads):
                return job(Call(self.settings, self.store, allowance=lane.allowance))

        lane.room -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(lane.pool, supervised)
        finally:
            lane.room += 1
            hung_up.cancel()
