"""Hull and White's (2000) survival curve: a constant default density between bond maturities."""

from dataclasses import dataclass

import numpy as np

from pricing.curves.curve import Curve
from pricing.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class DensityCurve(Curve):
    """Survival is linear between `times`, which start at 0.

    Past the last time the hazard rate carries on, since a constant density would take survival
    below zero.
    """

    times: Floats
    survival: Floats

    @property
    def densities(self) -> Floats:
        return -np.diff(self.survival) / np.diff(self.times)

    @property
    def breaks(self) -> Floats:
        return self.times[1:]

    def after(self, time: float) -> "DensityCurve":
        """As seen from a time before the last, if the name is then alive."""
        is_later = self.times > time
        return DensityCurve(
            times=np.append(0.0, self.times[is_later] - time),
            survival=np.append(1.0, self.survival[is_later] / self.value(time)),
        )

    def exponents(self, times: Floats) -> Floats:
        last_hazard = self.densities[-1] / self.survival[-1]
        beyond = np.maximum(times - self.times[-1], 0)
        exponents: Floats = last_hazard * beyond - np.log(
            np.interp(times, self.times, self.survival)
        )
        return exponents

    def rates(self, times: Floats) -> Floats:
        interval = np.searchsorted(self.times[1:-1], times)
        rates: Floats = self.densities[interval] / np.interp(times, self.times, self.survival)
        return rates
