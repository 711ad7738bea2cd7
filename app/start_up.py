"""Loads the kernels in the background, and knows how far that has got."""

import logging
import threading
import time
from collections.abc import Callable

from pricing.warm_up import warm_up

logger = logging.getLogger(__name__)


class WarmUp:
    def __init__(self, on_ready: Callable[[], None] | None = None) -> None:
        self.ready = threading.Event()
        self._on_ready = on_ready
        self._not_started = threading.Lock()

    def start(self) -> None:
        """Only the first call does anything."""
        if self._not_started.acquire(blocking=False):
            threading.Thread(target=self._run, name="warm-up", daemon=True).start()

    def _run(self) -> None:
        started = time.perf_counter()
        logger.info("loading kernels; the very first start compiles them, which takes longer")
        warm_up()
        if self._on_ready is not None:
            self._on_ready()
        self.ready.set()
        logger.info("ready after %.1f s", time.perf_counter() - started)
