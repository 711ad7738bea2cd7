"""Loads the kernels in the background, and knows how far that has got."""

import logging
import threading
import time

from app.hooks import Hooks
from pricing.warm_up import warm_up, warm_up_main_kernels

logger = logging.getLogger(__name__)


class WarmUp:
    def __init__(self, hooks: Hooks) -> None:
        self.ready = threading.Event()
        """Set once the main routes' kernels are there. Other requests wait for their own."""
        self.has_failed = False
        self._hooks = hooks
        self._not_started = threading.Lock()

    def start(self) -> None:
        """Only the first call does anything."""
        if self._not_started.acquire(blocking=False):
            threading.Thread(target=self._run, name="warm-up", daemon=True).start()

    def _run(self) -> None:
        started = time.perf_counter()
        logger.info("loading kernels; the very first start compiles them, which takes longer")
        try:
            warm_up_main_kernels()
            self.ready.set()
            logger.info("ready after %.1f s", time.perf_counter() - started)
            warm_up()
        except Exception as error:
            # No request is involved, so the error's text is safe to log.
            logger.exception("warm-up failed, so the service cannot price: %s", error)
            self.has_failed = True
            self._hooks.on_warm_up_failure()
        else:
            self._hooks.on_warm()
            logger.info("all kernels loaded after %.1f s", time.perf_counter() - started)
