"""What a route may use while it answers one request."""

import math
from collections.abc import Mapping

from app.settings import Settings
from app.store.curves import CurveStore
from pricing.errors import PricingWarning, Warnings
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.schemas import Curve
from pricing.io.problems import ServiceError, StoreUnavailableError

_NETWORK_WORK = 0.002  # enough to take the call off the event loop


class OutgrownError(Exception):
    """The request is heavier than the place it runs in allows. It is started again elsewhere."""

    def __init__(self, work: float) -> None:
        self.work = work


class Call(Context):
    def __init__(
        self, settings: Settings, store: CurveStore, *, allowance: float = math.inf
    ) -> None:
        self.settings, self.store = settings, store
        self._allowance, self._work = allowance, 0.0

    def spend(self, seconds: float) -> None:
        """Declare work, in seconds of one core, before doing it."""
        self._work += seconds
        if self._work > self.settings.max_work:
            raise ServiceError(
                "too_large",
                f"This request would take about {self._work:,.3g} seconds of computing, and the "
                f"limit is {self.settings.max_work:g} (PRICER_MAX_WORK). Use fewer paths, exercise "
                "dates, trades or scenarios, or split it.",
            )
        if self._work > self._allowance:
            raise OutgrownError(self._work)

    def most(self, setting: str) -> int:
        limit: int = getattr(self.settings, setting)
        return limit

    def setting_note(self, setting: str) -> str:
        return f" (PRICER_{setting.upper()})"

    def cached_curve(self, curve_id: str) -> BuiltCurve | None:
        return self.store.get(curve_id)

    def keep_curve(self, curve: BuiltCurve) -> None:
        self.store.put(curve)

    def shared_definition(self, curve_id: str) -> object | None:
        if self.store.shared is None:
            return None
        self.spend(_NETWORK_WORK)
        return self.store.shared.get(curve_id)

    def share(self, curves: Mapping[str, Curve]) -> Warnings:
        """Make these ids work on other replicas, or warn that they may not."""
        if self.store.shared is None or not curves:
            return ()
        self.spend(_NETWORK_WORK)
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
