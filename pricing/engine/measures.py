"""Every measure, by name. docs/risk.md says what each means."""

from collections.abc import Collection
from typing import Any, cast

from pricing.arguments import as_labels
from pricing.engine.bumps import (
    CorrelationBump,
    Cs01ByQuote,
    CurveBump,
    JumpToDefault,
    OneDefault,
    Theta,
    Vega,
)
from pricing.engine.by_name import ByName, cs01_of, jump_to_default_of
from pricing.engine.deltas import Delta, Gamma, LocalGamma
from pricing.engine.measure import Measure, Measured, Summed, own_quotes, quoted_spreads
from pricing.engine.revaluation import Revaluation
from pricing.engine.vega_by_expiry import VegaByExpiry
from pricing.errors import PricingError
from pricing.market.cds_quotes import BASIS_POINT
from pricing.market.members import Members
from pricing.market.moves import (
    ShiftRates,
    ShiftRecovery,
    ShiftSpreads,
)
from pricing.market.volatility import Correlation, ShiftVolatility, Volatility
from pricing.numerics.arrays import Ints
from pricing.products.cds.pricer import CdsPricer
from pricing.products.options.surface import VolatilitySurface
from pricing.products.pricer import Pricer

RECOVERY_POINT = VOLATILITY_POINT = 0.01


class Cashflows(Measure):
    """A CDS's coupons, as a list."""

    def measure(self, trades: Revaluation) -> Measured:
        pricer, wanted = cast(CdsPricer, trades.pricer), set(trades.rows.tolist())
        flows = [pricer.cashflows(row) if row in wanted else None for row in range(pricer.count)]
        return Measured(flows, {})

    def rows(self, pricer: Pricer[Any], rows: Ints) -> Ints:
        return rows if isinstance(pricer, CdsPricer) else rows[:0]


_RISK = (
    Delta(name="delta", needs=Volatility, summed=Summed.BY_CURVE, valuations=2),
    Delta(name="unit_delta", per_unit=True, needs=Volatility, summed=Summed.NEVER, valuations=0),
    Gamma(name="gamma", needs=Volatility, summed=Summed.BY_CURVE, valuations=2),
    LocalGamma(
        name="unit_gamma", per_unit=True, needs=Volatility, summed=Summed.NEVER, valuations=0
    ),
    Vega(name="vega", needs=Volatility, move=ShiftVolatility(VOLATILITY_POINT)),
    VegaByExpiry(
        name="vega_buckets",
        needs=VolatilitySurface,
        summed=Summed.BY_CURVE,
        valuations=0,
        move=ShiftVolatility(VOLATILITY_POINT),
    ),
    Theta(name="theta", needs=Volatility),
    CurveBump(name="cs01", start=own_quotes, move=ShiftSpreads, size=BASIS_POINT),
    CurveBump(
        name="ir01", start=quoted_spreads, move=lambda _, size: ShiftRates(size), size=BASIS_POINT
    ),
    CurveBump(
        name="recovery01",
        start=quoted_spreads,
        move=lambda _, size: ShiftRecovery(size),
        size=RECOVERY_POINT,
    ),
    Cs01ByQuote(name="cs01_buckets", summed=Summed.BY_CURVE),
    JumpToDefault(name="jump_to_default", summed=Summed.BY_CURVE, valuations=0),
    CorrelationBump(name="correlation01", needs=Correlation),
    OneDefault(name="one_default", needs=Members, summed=Summed.BY_CURVE),
)

_BY_NAME = (
    ByName(name="cs01_by_name", summed=Summed.NEVER, figure="cs01", change=cs01_of),
    ByName(
        name="jump_to_default_by_name",
        summed=Summed.NEVER,
        figure="jump_to_default",
        change=jump_to_default_of,
    ),
)

MEASURES: dict[str, Measure] = {
    measure.name: measure
    for measure in (*_RISK, *_BY_NAME, Cashflows(name="cashflows", summed=Summed.NEVER))
}

RISK_BY_NAME = tuple(measure.name for measure in _BY_NAME)
"""The measures that `totals_by_name` adds up. They take two valuations for each name in an
index."""

RISK = tuple(measure.name for measure in _RISK)
"""The names of all the measures of risk. Each trade gets those that apply to it."""


def measure_names(given: Collection[str]) -> tuple[str, ...]:
    """Each once, in the order of `MEASURES`."""
    given = as_labels(given, "measures")
    for name in given:
        if not isinstance(name, str) or name not in MEASURES:
            raise PricingError(
                f"{name!r:.60} is not a measure. They are {', '.join(MEASURES)}.", "measures"
            )
    return tuple(name for name in MEASURES if name in given)
