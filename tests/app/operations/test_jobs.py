"""Long calculations: bounded in number and time, and never in the way of quick ones."""

import asyncio
import gc
import json
import select
import threading
import time
import weakref
from contextlib import ExitStack, closing

import pytest

from app.http.jobs import Jobs
from app.main import open_store
from app.settings import Settings
from pricing.errors import PricingError
from pricing.io.problems import ServiceError
from tests.app.operations.support import BRIEF, CDS, ENDLESS, logged, send
from tests.service import in_process, serving, wait_until


@pytest.fixture(scope="module")
def service():
    with serving(max_jobs=1, max_queued_jobs=1, max_work=1e9, job_threads=1) as service:
        yield service


def fill(service, stack):
    """Three jobs for two places. Gives the two that got in, and the answer to the third."""
    connections = []
    for i in range(3):
        connections.append(stack.enter_context(closing(send(service, ENDLESS, f"job-{i}"))))
        time.sleep(0.2)
    readable, _, _ = select.select([each.sock for each in connections], [], [], 30)
    (refused,) = [each for each in connections if each.sock in readable]
    return [each for each in connections if each is not refused], refused.getresponse()


def test_a_busy_service_refuses_long_jobs_answers_quick_ones_and_notices_hang_ups(service):
    with ExitStack() as stack:
        (running, queued), refusal = fill(service, stack)
        assert (refusal.status, refusal.headers["retry-after"]) == (503, "2")
        assert json.load(refusal)["code"] == "overloaded"

        started = time.monotonic()
        for _ in range(20):
            service.ok("/cds/price", CDS)
            assert service.client.get("/health").is_success
        assert time.monotonic() - started < 10

        queued.close()  # frees its place at once, although the thread is still taken
        wait_until(lambda: logged(service, "job-1"))
        assert logged(service, "job-1")[0]["status"] == 499
        successor = stack.enter_context(closing(send(service, BRIEF)))
        running.close()
        assert successor.getresponse().status == 200


def test_a_job_stops_at_the_deadline_and_gives_up_its_place():
    limits = {"max_jobs": 1, "max_queued_jobs": 0, "max_work": 1e9, "job_deadline_seconds": 0.3}
    with in_process(**limits) as service:

        def is_let_in_and_stopped():
            problem = service.refused("/swaption/price", ENDLESS, "overloaded")
            return "PRICER_JOB_DEADLINE_SECONDS" in problem["detail"]

        assert is_let_in_and_stopped()
        wait_until(is_let_in_and_stopped)


def run(jobs, job):
    """As for a client that never hangs up."""
    return jobs.run(job, asyncio.Event().wait)


def jobs_with(**given):
    settings = Settings(**given)
    return Jobs(settings, open_store(settings))


def test_a_job_with_no_checkpoint_is_answered_on_time_but_keeps_its_place():
    jobs = jobs_with(max_jobs=1, max_queued_jobs=0, job_deadline_seconds=0.3)
    finish = threading.Event()

    def stubborn(call):
        call.spend(1)
        finish.wait(30)

    try:
        for reason in ("did not finish", "busy"):
            with pytest.raises(ServiceError, match=reason):
                asyncio.run(run(jobs, stubborn))
    finally:
        finish.set()


def test_a_refused_request_is_freed_without_the_cycle_collector():
    """The server seldom collects, and a refused book may be tens of megabytes."""

    class Request:
        def __call__(self, call):
            call.spend(1)
            raise PricingError("No.")

    async def refuse():
        request = Request()
        try:
            await run(jobs, request)
        except PricingError:
            return weakref.ref(request)

    jobs = jobs_with()
    gc.disable()
    try:
        request = asyncio.run(refuse())
        wait_until(lambda: request() is None, seconds=5)
    finally:
        gc.enable()
