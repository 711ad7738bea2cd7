"""A real `dask scheduler` and two `dask worker` processes, on loopback."""

import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest
from distributed import Client

from app.cli import main
from tests.service import ROOT, free_port, in_process, serving, wait_until

ROUTE = "/portfolio/price"
QUIET = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*arguments, source=ROOT):
    process = subprocess.Popen(
        [sys.executable, "-m", "dask", *arguments, *QUIET],
        cwd=source,
        env=os.environ | {"PYTHONPATH": str(source)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def worker(address, source=ROOT):
    return dask("worker", address, "--nthreads", "1", "--no-nanny", source=source)


@pytest.fixture(scope="module")
def client():
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with (
        dask("scheduler", "--port", str(port)),
        worker(address),
        worker(address),
        Client(address, timeout=60, set_as_default=False) as client,
    ):
        client.wait_for_workers(2, timeout=60)
        yield client


@pytest.fixture(scope="module")
def service(client):
    with serving(dask_scheduler=client.scheduler.address, dask_min_work=0.05, max_work=1e5) as own:
        yield own


def simulations(count, paths):
    curve = {
        "valuation_date": "2026-12-18",
        "discount": {"flat_rate": 0.037},
        "credit": {"quotes": [{"tenor": "5Y", "par_spread_bp": 100}]},
    }
    option = {
        "kind": "swaption",
        "option_type": "payer",
        "expiry": "2029-12-20",
        "maturity": "2031-12-20",
        "strike": {"spread_bp": 110},
        "legs": "postponed",
        "exercise": {"style": "american", "first_date": "2027-03-22"},
        "model": {"name": "market_model", "volatility": 0.5, "paths": paths},
    }
    return {
        "curves": {f"C{row}": curve for row in range(count)},
        "trades": [option | {"id": row, "curve": f"C{row}"} for row in range(count)],
    }


def running(client):
    """By worker, how many tasks it is in the middle of."""
    return client.run(lambda dask_worker: len(dask_worker.active_keys), on_error="ignore")


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def price_examples(output, *more):
    inputs = "trades.csv --quotes quotes.csv --defaults rates.json --scenarios scenarios.json"
    given = [each if "--" in each else str(ROOT / "examples" / each) for each in inputs.split()]
    return main(["price", *given, "--risk", "-o", str(output), *more])


def test_the_command_line_gives_a_local_runs_digits(client, tmp_path):
    before = tasks_done(client)
    assert price_examples(tmp_path / "here.csv") == 0
    assert price_examples(tmp_path / "there.csv", "--scheduler", client.scheduler.address) == 0
    assert (tmp_path / "there.csv").read_bytes() == (tmp_path / "here.csv").read_bytes()
    assert tasks_done(client) > before


def test_a_short_book_stays_in_the_service(client, service):
    before = tasks_done(client)
    cds = {"id": 1, "kind": "cds", "curve": "C0", "tenor": "5Y", "coupon_bp": 100}
    assert service.ok(ROUTE, simulations(1, 0) | {"trades": [cds]})["failed"] == 0
    assert tasks_done(client) == before


def test_a_callers_leaving_cancels_the_work(client, service):
    def send():
        with pytest.raises(httpx.ReadTimeout):
            service.client.post(ROUTE, json=simulations(20, 2_000_000), timeout=3)

    with ThreadPoolExecutor() as pool:
        sent = pool.submit(send)
        wait_until(lambda: any(running(client).values()))
        sent.result()
    # One task alone would take far longer than this.
    wait_until(lambda: not any(running(client).values()), seconds=5)
    assert client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) == 0


def test_a_worker_of_another_version(client, service, tmp_path):
    shutil.copytree(ROOT / "pricing", tmp_path / "pricing")
    with (tmp_path / "pricing/errors.py").open("a") as file:
        file.write("# another version\n")
    with worker(client.scheduler.address, tmp_path):
        client.wait_for_workers(3, timeout=60)
        problem = service.refused(ROUTE, simulations(4, 20_000), "cluster_unavailable")
    assert "another version" in problem["detail"]
    wait_until(lambda: len(client.nthreads()) == 2)


def test_a_worker_killed_in_mid_run_loses_nothing(api, client, service):
    book, pids = simulations(4, 10_000), client.run(os.getpid)
    victim = next(iter(pids))
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(service.ok, ROUTE, book)
        wait_until(lambda: running(client)[victim])
        os.kill(pids[victim], 9)
        assert not answer.done()
        assert answer.result() == api.ok(ROUTE, book)
    assert len(client.nthreads()) == 1


def test_an_absent_scheduler(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("app.cluster._CONNECT_SECONDS", 0.3)
    address = f"tcp://127.0.0.1:{free_port()}"
    assert price_examples(tmp_path / "results.csv", "--scheduler", address) == 2
    assert f"{address}: The Dask scheduler does not answer" in capsys.readouterr().err
    with in_process(dask_scheduler=address, dask_min_work=0) as api:
        problem = api.refused(ROUTE, simulations(2, 100), "cluster_unavailable")
    assert address not in json.dumps(problem)


def test_a_scheduler_that_has_no_workers_or_is_lost():
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with (
        dask("scheduler", "--port", str(port)) as scheduler,
        Client(address, timeout=60, set_as_default=False) as client,
        in_process(dask_scheduler=address, dask_min_work=0, max_work=1e5) as api,
    ):
        book = simulations(20, 2_000_000)
        assert "no workers" in api.refused(ROUTE, book, "cluster_unavailable")["detail"]
        with worker(address), ThreadPoolExecutor() as pool:
            client.wait_for_workers(1, timeout=60)
            problem = pool.submit(api.refused, ROUTE, book, "cluster_unavailable")
            wait_until(lambda: any(running(client).values()))
            client.close()
            scheduler.kill()
            assert "was lost" in problem.result(timeout=60)["detail"]
