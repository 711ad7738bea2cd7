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
from fastapi.testclient import TestClient

from app.call import Call
from app.hooks import Hooks
from app.http.jobs import Jobs
from app.http.routing import ThisCall, job
from app.main import create_app, open_store
from app.settings import Settings
from pricing.errors import PricingError
from pricing.io.problems import ServiceError
from pricing.io.products.cds import CdsRequest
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
        (running, queued), reply = fill(service, stack)
        assert (reply.status, reply.headers["retry-after"]) == (503, "2")
        assert json.load(reply)["code"] == "overloaded"

        for _ in range(20):  # these would never end if they waited for the endless jobs
            service.ok("/cds/price", CDS)
            assert service.client.get("/health").is_success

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


def test_a_job_with_no_checkpoint_is_answered_on_time_but_keeps_its_slot():
    settings = Settings(max_jobs=1, max_queued_jobs=0, job_deadline_seconds=0.3)
    jobs, finish = Jobs(settings, Hooks()), threading.Event()

    async def run_stubborn_job():
        call = Call(settings, open_store(settings))
        await jobs.run(lambda: (call.spend(1), finish.wait(30)), call, asyncio.Event().wait)

    try:
        for reason in ("did not finish", "busy"):
            with pytest.raises(ServiceError, match=reason):
                asyncio.run(run_stubborn_job())
    finally:
        finish.set()


def test_a_request_that_turns_out_long_is_not_started_again():
    app, starts = create_app(Settings()), []

    @app.get("/long")
    @job()
    def long(call: ThisCall):
        starts.append(threading.current_thread().name)
        call.spend(0.06)
        call.spend(5)

    assert TestClient(app).get("/long").is_success
    assert [name.partition("_")[0] for name in starts] == ["job"]


@pytest.mark.parametrize("seconds", [0, 0.1])
def test_a_refused_request_is_freed_without_the_cycle_collector(seconds):
    """The server seldom collects, and a refused book may be tens of megabytes."""
    app, requests = create_app(Settings()), []

    @app.post("/refuse")
    @job()
    def refuse(request: CdsRequest):
        requests.append(weakref.ref(request))
        time.sleep(seconds)
        raise PricingError("No.")

    gc.disable()
    try:
        assert TestClient(app).post("/refuse", json=CDS).status_code == 422
        wait_until(lambda: requests[0]() is None, seconds=5)
    finally:
        gc.enable()
