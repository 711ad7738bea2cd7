"""The engine's figures as tuples, for one trade or for a list of `Trade`s.

These types never gain a field, because callers unpack them. New figures are columns of `Results`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pricing.arguments import require_instance
from pricing.engine.bumps import Pillar
from pricing.engine.evaluation import evaluate
from pricing.engine.measures import MEASURES
from pricing.engine.results import Part
from pricing.engine.revaluation import MovedMarkets, Revaluation
from pricing.engine.scenarios import Scenario
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.market.market import Market
from pricing.numerics.arrays import Floats
from pricing.products.bond.contract import Bond
from pricing.products.bond.pricer import BondPrice
from pricing.products.cds.contract import AnyCds
from pricing.products.cds.functions import ONLY_CURVE, cds_pricer
from pricing.products.cds.results import CdsPrice
from pricing.products.figures import Buckets, entries
from pricing.products.option_prices import ModelOrSurface
from pricing.products.options.contract import Option, OptionPrice
from pricing.products.position import Position

_RISK_WARNINGS = ("bumped_down", "risk_left_out")


class Risk(NamedTuple):
    """What `cds_risk` and `bond_risk` answer: one-sided changes in value, as amounts.

    A figure is None where the curve cannot be bumped either way.
    """

    cs01: float | None
    """For +1 bp on every credit quote."""
    ir01: float | None
    """For +1 bp on every rate input."""
    recovery01: float | None
    """For +1 point of recovery."""
    jump_to_default: float
    """For a default today."""
    cs01_buckets: Sequence[float | None]
    """For +1 bp on each quote alone, in the order of `pillars`."""
    pillars: Sequence[Pillar]
    """The quotes that the buckets stand for."""
    warnings: Warnings
    """About bumps that had to change, or be left out."""


class Greeks(NamedTuple):
    """What `option_greeks` answers, as amounts for the position.

    A figure that cannot be measured is None, with a warning.
    """

    delta: float | None
    """The notional of bought protection, spot and to the same maturity, with the same risk."""
    gamma: float | None
    """The change in delta for +10 bp on every credit quote."""
    vega: float | None
    """For one point more of volatility."""
    theta: float | None
    """For one calendar day, with the same quotes."""
    cs01: float | None
    """For +1 bp on every credit quote."""
    ir01: float | None
    """For +1 bp on every rate input."""
    correlation01: float | None = None
    """For +0.01 of correlation, under the copula method."""
    one_default: float | None = None
    """For the default today of one member of an index."""
    warnings: Warnings = ()
    """About bumps that had to change, or be left out."""


class OptionRisk(NamedTuple):
    """An option's risk in a `BookValuation`."""

    greeks: Greeks
    """As `option_greeks` gives them."""
    cs01_buckets: Sequence[float | None]
    """An amount for +1 bp on each quote alone, in the order of the curve's `pillars`."""


class Trade(NamedTuple):
    """A position, as `value_book` takes it."""

    curve: str
    """A label among the book's markets."""
    contract: AnyCds | Option | Bond
    """A `Cds` or `CreditDefaultSwap`, a `Bond`, a `Swaption` or an `IndexOption`."""
    model: ModelOrSurface | None = None
    """For an option."""
    risk: bool = False
    """Whether to find its risk too."""


@dataclass(frozen=True, kw_only=True)
class BookValuation:
    """What `value_book` answers. Each list has an entry for each trade, in order."""

    prices: list[CdsPrice | OptionPrice | BondPrice | PricingError]
    """The trade's price, or the error that it failed with."""
    risks: list[Risk | OptionRisk | None]
    """Its risk, if that was asked for."""
    pillars: dict[str, Sequence[Pillar]]
    """By curve, what the CS01 buckets stand for."""
    profits: Floats
    """[scenario, trade]: the change in present value; NaN where there is none."""
    scenario_refusals: dict[tuple[int, int], PricingError]
    """By (scenario, trade), for trades that have a price but no profit."""
    scenario_warnings: list[list[PricingWarning]]
    """The warnings of each scenario."""


_RISK = Risk._fields[:-2]
_GREEKS = Greeks._fields[:-1]


def cds_risk(contract: AnyCds, market: Market) -> Risk:
    """The change in clean upfront for +1 bp of spread or rate, +1 point of recovery, or default."""
    return _risks(_alone(contract, market, _RISK))[0]


def bond_risk(bond: Bond, market: Market, *, bumps: object = None) -> Risk:
    """Changes in present value, with the bumps of a CDS's risk. `bumps` has no effect."""
    return _risks(_alone(bond, market, _RISK))[0]


def option_greeks(option: Option, market: Market, model: ModelOrSurface) -> Greeks:
    """An option's Greeks, each found by moving an input and pricing again."""
    require_instance(option, Option, "option", "a Swaption or an IndexOption")
    return _greeks(_alone(option, market, _GREEKS, model))[0]


def cs01_by_quote(contracts: Sequence[AnyCds], market: Market) -> Floats:
    """The CS01 of many CDS on one curve: a row for each contract and a column for each quote, by
    maturity. It is NaN if no bump builds."""
    pricer = cds_pricer(contracts, market)
    trades = Revaluation(pricer, MovedMarkets(pricer.data), np.arange(pricer.count))
    buckets, _ = MEASURES["cs01_buckets"].measure(trades)
    assert isinstance(buckets, Buckets)
    return buckets.values


def value_book(
    trades: Sequence[Trade],
    markets: Mapping[str, Market],
    *,
    scenarios: Sequence[Scenario] = (),
    on_progress: Callable[[int], None] | None = None,
) -> BookValuation:
    """`evaluate`, with an object for each trade. `on_progress` is told how many more are done."""
    detail = "value_book takes a list of Trades. For Positions, call evaluate."
    trades = list(trades)
    require(not any(isinstance(each, Position) for each in trades[:1]), detail, "trades")
    positions = [
        Position(
            curve=curve,
            contract=contract,
            model=model,
            measures=((*_GREEKS, "cs01_buckets") if isinstance(contract, Option) else _RISK)
            if risk
            else (),
        )
        for curve, contract, model, risk in trades
    ]
    results = evaluate(positions, markets, scenarios=scenarios, on_progress=on_progress)
    prices: list[Any] = [results.errors.get(row) for row in range(len(results))]
    risks: list[Risk | OptionRisk | None] = [None] * len(results)
    pillars = {}
    for part in results.parts:
        rows = part.rows.tolist()
        for row, price in zip(rows, part.pricer.price_objects(part.columns)):
            prices[row] = price
        if "cs01_buckets" in part.columns:
            pillars[part.curve] = _pillars(part)
            for row, risk in zip(rows, _any_risks(part)):
                risks[row] = risk
    return BookValuation(
        prices=prices,
        risks=risks,
        pillars=pillars,
        profits=results.pnl,
        scenario_refusals={
            (index, row): error
            for index, errors in enumerate(results.scenario_errors)
            for row, error in errors.items()
        },
        scenario_warnings=list(map(list, results.scenario_warnings)),
    )


def _alone(
    contract: object, market: Market, measures: Sequence[str], model: ModelOrSurface | None = None
) -> Part:
    position = Position(curve=ONLY_CURVE, contract=contract, model=model)
    results = evaluate([position], {ONLY_CURVE: market}, measures=measures)
    if results.errors:
        raise results.errors[0]
    return results.parts[0]


def _risks(part: Part) -> list[Risk]:
    pillars = _pillars(part)
    return [Risk._make([*row[:-1], pillars, row[-1]]) for row in _rows(part, _RISK)]


def _greeks(part: Part) -> list[Greeks]:
    return list(map(Greeks._make, _rows(part, _GREEKS)))


def _any_risks(part: Part) -> Sequence[Risk | OptionRisk]:
    if "delta" not in part.columns:
        return _risks(part)
    return list(map(OptionRisk, _greeks(part), entries(part.columns["cs01_buckets"])))


def _pillars(part: Part) -> Sequence[Any]:
    buckets = part.columns["cs01_buckets"]
    assert isinstance(buckets, Buckets)
    return buckets.buckets


def _rows(part: Part, names: Sequence[str]) -> list[tuple[Any, ...]]:
    """Each trade's figures, and last the warnings about them."""
    absent = [None] * len(part.rows)
    columns = [entries(part.columns.get(name, absent)) for name in names]
    warnings = [
        tuple(each for each in part.warnings_of(row) if each.code in _RISK_WARNINGS)
        for row in part.rows.tolist()
    ]
    return list(zip(*columns, warnings))
