"""Prometheus metrics. Every label comes from a fixed set, never from a request."""

import os

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from app.settings import METRICS_FOLDER_VARIABLE
from app.store.curves import CurveStore

_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 60, 300)


class Metrics:
    def __init__(self, store: CurveStore) -> None:
        self._store = store
        self._registry = registry = CollectorRegistry()
        self._latency = Histogram(
            "pricer_request_duration_seconds",
            "Time to answer a request.",
            ["route", "status"],
            buckets=_BUCKETS,
            registry=registry,
        )
        self._errors = Counter("pricer_errors", "Refused requests.", ["code"], registry=registry)
        lookups = Counter(
            "pricer_curve_cache_lookups", "Curves sought in memory.", ["result"], registry=registry
        )
        evictions = Counter(
            "pricer_curve_cache_evictions", "Curves dropped to make room.", registry=registry
        )
        self._cache_counters = lookups.labels("hit"), lookups.labels("miss"), evictions
        self._series: dict[tuple[str, int], Histogram] = {}

    def record(self, *, route: str, status: int, seconds: float, code: str | None) -> None:
        if (route, status) not in self._series:
            self._series[route, status] = self._latency.labels(route, status)
        self._series[route, status].observe(seconds)
        if code:
            self._errors.labels(code).inc()
        for counter, count in zip(self._cache_counters, self._store.take_counts()):
            if count:
                counter.inc(count)

    def exposition(self) -> bytes:
        """With several workers, the sum over all of them."""
        registry = self._registry
        if os.environ.get(METRICS_FOLDER_VARIABLE):
            registry = CollectorRegistry()
            MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
        return generate_latest(registry)
