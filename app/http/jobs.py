"""Where a request runs: on the event loop if it is quick, otherwise on a thread, if there is room.

A route declares its work as it learns it. When that outgrows the place it runs in, it is started
again in the next one up. Routes are pure and declare early, so little is lost.
"""

import asyncio
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor

from starlette.requests import ClientDisconnect
from starlette.types import Receive

import pricing
from app.call import Call, OutgrownError
from app.http.replies import Reply
from app.settings import Settings
from app.store.curves import CurveStore
from pricing.io.problems import ServiceError

QUICK_SECONDS = 0.0015
_SHORT_SECONDS = 0.1
_SHORT_THREADS = 8
_MOST_SHORT_JOBS = 512

Job = Callable[[Call], Reply]


class _Errand:
    """A job for a thread. Abandoning it lets go of the request, even while it is still queued."""

    def __init__(self, job: Job, call: Call) -> None:
        self._job: Job | None = job
        self._call = call

    def run(self) -> Reply:
        if (job := self._job) is None:
            raise CancelledError
        with pricing.supervised(check=self._check, threads=self._call.settings.job_threads):
            return job(self._call)

    def abandon(self) -> None:
        self._job = None

    def _check(self) -> None:
        if self._job is None:
            raise CancelledError


class _Lane:
    def __init__(self, *, allowance: float, threads: int, room: int) -> None:
        self.allowance, self.places = allowance, threading.Semaphore(room)
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="job")

    def start(self, errand: _Errand) -> asyncio.Future[Reply]:
        """Its place is held for as long as a thread is busy, whether or not anyone still waits."""
        submitted = self._pool.submit(errand.run)
        submitted.add_done_callback(lambda _: self.places.release())
        return asyncio.wrap_future(submitted)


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

    async def run(self, job: Job, receive: Receive) -> Reply:
        work = 0.0
        try:
            if self.kernels_ready.is_set():  # until then, any call might stop to compile
                return job(Call(self.settings, self.store, allowance=QUICK_SECONDS))
        except OutgrownError as outgrown:
            work = outgrown.work
        deadline = time.monotonic() + self.settings.job_deadline_seconds
        try:
            if work <= self._short.allowance:
                return await self._run_in(self._short, job, receive, deadline)
        except OutgrownError:
            pass
        return await self._run_in(self._long, job, receive, deadline)

    async def _run_in(self, lane: _Lane, job: Job, receive: Receive, deadline: float) -> Reply:
        """Returns at the deadline or on a hang-up. The job itself stops at its next checkpoint."""
        if not lane.places.acquire(blocking=False):
            raise ServiceError(
                "overloaded", "The service is busy with other long calculations. Try again shortly."
            )
        errand = _Errand(job, Call(self.settings, self.store, allowance=lane.allowance))
        answer, hung_up = lane.start(errand), asyncio.ensure_future(receive())
        try:
            await asyncio.wait(
                (answer, hung_up),
                timeout=deadline - time.monotonic(),
                return_when=asyncio.FIRST_COMPLETED,
            )
            if answer.done():
                return answer.result()
            if hung_up.done():
                raise ClientDisconnect
            raise ServiceError(
                "overloaded",
                f"The calculation did not finish within {self.settings.job_deadline_seconds:g} "
                "seconds (PRICER_JOB_DEADLINE_SECONDS). Try again, or split it.",
            )
        finally:
            errand.abandon()
            answer.cancel()
            hung_up.cancel()
            del answer  # with an error's traceback it makes a cycle, which would keep the request
