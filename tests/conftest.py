import os
import threading

import pytest
from hypothesis import HealthCheck, settings

from pricing.warm_up import warm_up
from tests.service import Service, in_process, serving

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


def pytest_sessionstart(session):
    """Compile the kernels once, before any parallel worker starts.

    Workers, and the servers that tests start, then load them from disk.
    """
    if not session.config.option.collectonly:
        warm_up()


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
