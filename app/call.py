"""What a route may use while it answers one request."""

import decimal
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Executor
from contextlib import AbstractContextManager

from app.cluster import on_cluster
from app.settings import Settings
from app.store.curves import CurveStore
from pricing.errors import PricingWarning, Warnings
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.schemas import Curve
from pricing.io.problems import ServiceError, StoreUnavailableError

_WORK_PER_BYTE = 3e-8  # seconds to parse and validate it
_SHORT_SECONDS = 0.1  # work that a request may do without a long-job slot


class Call(Context):
    """One request's limits, curve cache and account of work."""

    def __init__(self, settings: Settings, store: CurveStore) -> None:
        self.settings, self.store = settings, store
        self.abandoned = False
        """Whether the caller has left, or the deadline has passed."""
        self.on_long_work: Callable[[Call], None] | None = None
        """Called when the declared work first passes the short allowance. It may wait or raise."""
        self._work = 0.0

    def stop_if_abandoned(self) -> None:
        if self.abandoned:
            raise CancelledError

    def spend(self, seconds: float) -> None:
        """Declare work, in seconds of one core, before doing it."""
        self.stop_if_abandoned()
        was_short = self._work <= _SHORT_SECONDS
        self._work += seconds
        if self._work > self.settings.max_work:
            raise ServiceError(
                "too_large",
                f"This request would take about {_rounded_up(self._work)} seconds of computing, "
                f"and the limit is {self.settings.max_work:g} (PRICER_MAX_WORK). Use fewer paths, "
                "exercise dates, trades or scenarios, or split it.",
            )
        if was_short and self._work > _SHORT_SECONDS and self.on_long_work is not None:
            self.on_long_work(self)

    def spend_on_bytes(self, count: int) -> None:
        self.spend(count * _WORK_PER_BYTE)

    def most(self, setting: str) -> int:
        limit: int = getattr(self.settings, setting)
        return limit

    def setting_note(self, setting: str) -> str:
        return f" (PRICER_{setting.upper()})"

    def executor(self, seconds: float) -> AbstractContextManager[Executor | None]:
        address = self.settings.dask_scheduler
        is_long = seconds >= self.settings.dask_min_work
        return on_cluster(address) if address and is_long else super().executor(seconds)

    def cached_curve(self, curve_id: str) -> BuiltCurve | None:
        return self.store.get(curve_id)

    def keep_curve(self, curve: BuiltCurve) -> None:
        self.store.put(curve)

    def shared_definition(self, curve_id: str) -> object | None:
        if self.store.shared is None:
            return None
        return self.store.shared.get(curve_id)

    def share(self, curves: Mapping[str, Curve]) -> Warnings:
        """Make these ids work on other replicas, or warn that they may not."""
        if self.store.shared is None or not curves:
            return ()
        try:
            self.store.shared.put(
                {
                    key: curve.model_dump(mode="json", exclude_none=True)
                    for key, curve in curves.items()
                }
            )
        except StoreUnavailableError:
            detail = (
                "The shared curve store cannot be reached, so this curve_id is not shared: other "
                "replicas may not know it. Send the curve inline, or bootstrap it again later."
            )
            return (PricingWarning("curve_not_shared", detail),)
        return ()


def _rounded_up(seconds: float) -> str:
    """To three digits, and never down to the limit that it has passed."""
    rounded = decimal.Context(prec=3, rounding=decimal.ROUND_CEILING).create_decimal(str(seconds))
    return f"{float(rounded):,.12g}"
