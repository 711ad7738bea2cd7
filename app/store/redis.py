"""Curve definitions in Redis, as versioned JSON with a lifetime."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock
from typing import TypeVar

import orjson
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from pricing.io.problems import StoreUnavailableError

Result = TypeVar("Result")

FORMAT_VERSION = 1
_PREFIX = "cds-pricer:curve:"
_REST_SECONDS = 1.0
_UNAVAILABLE = (
    "The shared curve store cannot be reached, so this id cannot be looked up. Try again shortly, "
    "or send the curve inline."
)

logger = logging.getLogger(__name__)


class RedisStore:
    """After a failure Redis is left alone for a second, so that few callers wait on it."""

    def __init__(self, url: str, *, ttl_seconds: int, timeout_seconds: float) -> None:
        self._ttl = ttl_seconds
        self._client = redis.Redis.from_url(
            url,
            socket_timeout=timeout_seconds,
            socket_connect_timeout=timeout_seconds,
            # Once more on a dropped connection, as after a restart; never after a timeout.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
        )
        # An option in the URL is first used when a connection is made. This opens no socket.
        pool = self._client.connection_pool
        pool.connection_class(**pool.connection_kwargs).pack_command("PING", _PREFIX)
        self._resting_until: float | None = None
        self._probe = Lock()

    def put(self, definitions: dict[str, object]) -> None:
        def write() -> None:
            batch = self._client.pipeline(transaction=False)
            for curve_id, curve in definitions.items():
                entry = orjson.dumps({"version": FORMAT_VERSION, "curve": curve})
                batch.set(_PREFIX + curve_id, entry, ex=self._ttl)
            batch.execute()

        with self._attempt():
            self._on_primary(write)

    def get(self, curve_id: str) -> object | None:
        """The definition, whose lifetime starts again. An entry that cannot be read is absent."""
        with self._attempt():
            key = _PREFIX + curve_id
            try:
                stored = self._on_primary(lambda: self._client.getex(key, ex=self._ttl))
            except redis.ReadOnlyError:  # a replica cannot renew the entry, but it has it
                stored = self._client.get(key)
        if not isinstance(stored, bytes | str):
            return None
        try:
            entry = orjson.loads(stored)
            curve: object = entry["curve"] if entry["version"] == FORMAT_VERSION else None
        except (ValueError, LookupError, TypeError):
            return None
        return curve

    def _on_primary(self, command: Callable[[], Result]) -> Result:
        """A failover leaves connections open to the demoted node. New ones find the promoted."""
        try:
            return command()
        except redis.ReadOnlyError:
            self._client.connection_pool.disconnect(inuse_connections=False)
            return command()

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        was_down = self._resting_until is not None
        if was_down and not self._may_probe():
            raise StoreUnavailableError(_UNAVAILABLE)
        try:
            yield
        except redis.ResponseError as error:
            # It answers promptly, and a Redis that is too full to write can still be read.
            self._resting_until = None
            logger.warning("Redis refused a command (%s)", type(error).__name__)
            raise StoreUnavailableError(_UNAVAILABLE) from None
        except (redis.RedisError, OSError) as error:
            if self._resting_until is None:
                logger.warning("Redis is unavailable (%s)", type(error).__name__)
            self._resting_until = time.monotonic() + _REST_SECONDS
            raise StoreUnavailableError(_UNAVAILABLE) from None
        else:
            if was_down:
                self._resting_until = None
                logger.info("Redis is available again")
        finally:
            if was_down:
                self._probe.release()

    def _may_probe(self) -> bool:
        """One caller at a time: no timeout covers looking up Redis's name, which can hang too."""
        rested = time.monotonic() >= (self._resting_until or 0.0)
        return rested and self._probe.acquire(blocking=False)
