import compileall
import gc
import os
import threading

import pytest
from hypothesis import HealthCheck, settings

from app.collector import collect_rarely
from pricing.supervision import thread_count
from pricing.warm_up import warm_up
from tests.service import ROOT, Service, in_process, serving

collect_rarely()

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

for variable in [name for name in os.environ if name.startswith("PRICER_")]:
    del os.environ[variable]
# The tests start many processes, and each would start a pool of threads that it never uses.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a server or a browser."""
    return thread_count() + 1


def pytest_sessionstart(session):
    """Compile the source and the kernels once, before any parallel worker starts.

    Workers, and the servers that tests start, then load them from disk.
    """
    if not session.config.option.collectonly:
        for package in ("app", "pricing"):
            compileall.compile_dir(ROOT / package, quiet=1)
        warm_up()


def pytest_collection_finish():
    """All that has been imported stays, so the garbage collector need not walk it again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _no_warm_up_while_memory_is_traced(request):
    """CPython can crash if tracemalloc stops while a kernel allocates on another thread."""
    if hasattr(request.module, "tracemalloc"):
        for thread in threading.enumerate():
            if thread.name == "warm-up":
                thread.join()


@pytest.fixture(scope="session")
def api() -> Service:
    """The application in this process, with default settings."""
    with in_process() as service:
        yield service


@pytest.fixture(scope="session")
def live() -> Service:
    """A real server on loopback, with default settings."""
    with serving() as service:
        yield service
