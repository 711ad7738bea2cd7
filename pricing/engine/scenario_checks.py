"""Warnings for a scenario that is run as given, but is probably not the one meant."""

from collections.abc import Collection, Iterator, Mapping
from typing import cast

from pricing.engine.scenarios import Scenario
from pricing.engine.shocks import DefaultShock
from pricing.errors import PricingWarning
from pricing.market.by_tenor import ByTenor, Size
from pricing.units import SUSPICIOUS_UNIT
from pricing.wording import Text, compose, in_bp, some_of

_HUGE_SPREAD_SHOCK, _HUGE_RATE_SHOCK = 1.0, 0.25


def unit_warnings(scenario: Scenario) -> Iterator[PricingWarning]:
    for name, shocks, huge in (
        ("spreads", scenario.spreads, _HUGE_SPREAD_SHOCK),
        ("rates", scenario.rate_shocks, _HUGE_RATE_SHOCK),
    ):
        largest = max((_largest(cast(Size, each.absolute)) for each in shocks), default=0.0)
        if largest >= huge:
            detail = compose(
                "A shock of {size} moves {name} by {percent} a year. {unit}",
                size=in_bp(largest),
                name=name,
                percent=f"{largest:.0%}",
                unit=Text(f"For {largest:g} bp, write {largest / 1e4:g}.", "Check its unit."),
            )
            yield PricingWarning(SUSPICIOUS_UNIT, detail)


def _largest(size: Size) -> float:
    return max(map(abs, size.sizes)) if isinstance(size, ByTenor) else abs(size)


def volatility_warnings(
    scenario: Scenario, kinds: Mapping[str, set[str]]
) -> Iterator[PricingWarning]:
    """`kinds` says, by label, what the options there have the volatility of."""
    for shock in scenario.volatility_shocks:
        labels = kinds if shock.curves is None else shock.curves
        reached = {kind for label in labels for kind in kinds.get(label, ())}
        if shock.absolute and {"price", "spread"} <= reached:
            detail = (
                f"{shock.absolute:g} is added both to volatilities of spreads and to those of "
                "prices, which are about a tenth as large. Give a relative shock, or name the "
                "curves of each."
            )
            yield PricingWarning("unlike_volatilities", detail)
            return


def unnamed_default_warnings(
    scenario: Scenario, traded_members: Mapping[str, Collection[str]]
) -> Iterator[PricingWarning]:
    """`traded_members` are, by an index's label, its constituents that have trades of their own."""
    indices = (each.curve for each in scenario.defaults if isinstance(each, DefaultShock))
    for index in dict.fromkeys(filter(None, indices)):
        if traded := traded_members.get(index):
            detail = (
                f"{index}: a default that names no member happens within the index alone, so the "
                f"trades on {some_of(sorted(traded))} feel nothing. For them to, name the member."
            )
            yield PricingWarning("default_misses_trades", detail)


def member_shock_warnings(
    scenario: Scenario, members: Mapping[str, Collection[str]]
) -> Iterator[PricingWarning]:
    """`members` are, by label, the constituents of each index that has options under a copula."""
    named = {label for shock in scenario.spreads for label in shock.curves or ()}
    shocks_all = any(shock.curves is None for shock in scenario.spreads)
    for index, own in members.items():
        if (shocks_all or index in named) and (shocked := named.intersection(own)):
            detail = (
                f"{index} is shocked itself, so its options under the copula do not feel the shock "
                f"to {some_of(sorted(shocked))}. For them to, shock only the constituents."
            )
            yield PricingWarning("member_shock_not_used", detail)
