"""A Dask cluster, as an executor for one run. It needs the extra `dask`."""

import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from pricing.engine.workers import build_id
from pricing.errors import WorkerError
from pricing.io.problems import ServiceError
from pricing.supervision import supervised

NEEDS_THE_EXTRA = "A Dask scheduler needs the dask extra: pip install 'cds-pricer[dask]'."

_CONNECT_SECONDS = 3
_SECONDS_BETWEEN_CHECKS = 0.25


@contextmanager
def on_cluster(address: str) -> Iterator[Executor]:
    """Leaving the block cancels whatever is still waiting or running."""
    try:
        import distributed
    except ImportError:
        raise _unavailable(NEEDS_THE_EXTRA) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise _unavailable(
            "The Dask scheduler does not answer. Start it, or correct its address."
        ) from None
    executor = _Cluster(client)
    try:
        executor.start()
        yield executor
    except WorkerError as error:
        raise _unavailable(str(error)) from None
    except distributed.KilledWorker:
        raise _unavailable(
            "Several Dask workers died on one task. Give them more memory."
        ) from None
    except (OSError, CancelledError):
        # If it is the caller who left, no one reads this.
        raise _unavailable("The Dask scheduler was lost during the run. Try again.") from None
    finally:
        executor.shutdown()


class _Cluster(Executor):
    """Dask cancels only tasks that have not started. Running ones watch an event, and stop."""

    def __init__(self, client: Any) -> None:
        from distributed import Event

        self._client, self._executor = client, client.get_executor(pure=False)
        self._is_wanted = Event(f"cds-pricer-{uuid.uuid4()}", client)

    def start(self) -> None:
        # A local function is sent whole, so it runs even where this package is absent.
        def worker_build() -> str:
            try:
                from pricing.engine import workers
            except ImportError:
                return "none that takes tasks"
            return workers.build_id()

        builds = set(self._client.run(worker_build, on_error="ignore").values())
        if not builds:
            raise WorkerError("The Dask scheduler has no workers. Start some with `dask worker`.")
        for other in builds - {build_id()}:
            raise WorkerError(
                f"A Dask worker has another version of cds-pricer or its libraries ({other}) than "
                f"the caller ({build_id()}). Install the same on every machine."
            )
        self._is_wanted.set()

    def submit(self, function: Callable[..., Any], /, *given: Any, **named: Any) -> Future[Any]:
        work = _Watched(self._is_wanted.name, partial(function, *given, **named))
        future: Future[Any] = self._executor.submit(work)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._is_wanted.clear()
        self._client.close(timeout=_CONNECT_SECONDS)


class _Watched:
    def __init__(self, event: str, work: Callable[[], Any]) -> None:
        self._event, self._work, self._checked = event, work, 0.0

    def __call__(self) -> Any:
        self._checked = time.monotonic()
        with supervised(check=self._stop_if_unwanted, threads=1):
            return self._work()

    def _stop_if_unwanted(self) -> None:
        from distributed import Event

        if time.monotonic() - self._checked > _SECONDS_BETWEEN_CHECKS:
            if not Event(self._event).is_set():
                raise CancelledError
            self._checked = time.monotonic()


def _unavailable(detail: str) -> ServiceError:
    return ServiceError("cluster_unavailable", detail)
