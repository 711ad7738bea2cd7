"""The moves from one day's market data to a later day's, a part at a time."""

from abc import abstractmethod
from copy import copy
from dataclasses import dataclass, replace
from datetime import date

from pricing.errors import PricingWarning, Warnings, require
from pricing.indices.series import tenor_of
from pricing.market import shifts
from pricing.market.cds_quotes import QuoteTable
from pricing.market.data import Item, MarketData, Move, Names
from pricing.market.index_checks import DEFAULTS_NOT_LISTED
from pricing.market.market import Market
from pricing.market.moves import CurveMove
from pricing.wording import some_of


def require_same_credit(earlier: Market, later: Market) -> None:
    """That the two are one name or one series, so that a trade can be held across them."""

    def require_same(what: str, first: object, second: object, cure: str = "") -> None:
        detail = f"The curve's {what} is {first} before, but {second} after.{cure}"
        require(first == second, detail, "curve")

    require(
        earlier.valuation_date <= later.valuation_date,
        f"The curve is for {earlier.valuation_date} before, but {later.valuation_date} after. "
        "Give the earlier market as before.",
        "curve",
    )
    require_same("currency", earlier.currency, later.currency)
    cure = " Each series is an instrument of its own: give the one that was traded on both days."
    require_same("index", _series(earlier), _series(later), cure)
    require(
        earlier.default is None or later.default is not None,
        "The name has defaulted before, but not after. Give it as defaulted on both days.",
        "curve",
    )
    if earlier.index is not None and later.index is not None:
        later.index.defaults_since(earlier.index)


def quote_warnings(earlier: Market, later: Market) -> Warnings:
    """A quote that comes or goes changes the curve's shape, though no spread has moved."""
    if not (isinstance(earlier.credit, QuoteTable) and isinstance(later.credit, QuoteTable)):
        return ()
    if earlier.node_dates == later.node_dates:
        return ()
    before, after = _tenors(earlier), _tenors(later)
    running = {day: tenor for day, tenor in before.items() if day > later.valuation_date}
    # Across a roll, a quote goes on either as the same contract or as the same tenor.
    changes = [
        f"{tenor} only {when}"
        for when, own, other in (("before", running, after), ("after", after, before))
        for day, tenor in own.items()
        if day not in other and tenor not in other.values()
    ]
    if not (running and changes):
        return ()
    detail = (
        f"The curve has a quote for {some_of(changes)}. Any change that this makes to its shape is "
        "counted in spreads."
    )
    return (PricingWarning("quotes_differ", detail),)


def _tenors(market: Market) -> dict[date, str]:
    """Of its quotes, by maturity."""
    series = market.index.series if market.index else None
    return {day: tenor_of(day, market.valuation_date, series) for day in market.node_dates}


def index_warnings(earlier: Market, later: Market, traded_on: date | None) -> Warnings:
    """Where the two days do not agree on the defaults that a trade held across them has had."""
    first, second = earlier.index, later.index
    if first is None or second is None:
        return ()
    new = second.defaults_since(first)
    before, after = len(first.members.given), len(second.members.given)
    warnings = []
    if 0 < after < before - len(new):
        detail = (
            f"The index goes from {before} constituents to {after}, but has {len(new)} new "
            "default(s). No loss is counted on the other names that left: list any that defaulted "
            "in the later curve's defaults."
        )
        warnings.append(PricingWarning(DEFAULTS_NOT_LISTED, detail))
    if uncounted := second.uncounted_since(first, earlier.valuation_date):
        detail = (
            f"The default of {uncounted[0].date} is after the earlier day, but that day's factor "
            f"is already {first.factor:g}, so no loss is counted on it. Check that factor."
        )
        warnings.append(PricingWarning(DEFAULTS_NOT_LISTED, detail))
    if traded_on is None and (revised := second.revised_since(first)):
        detail = (
            f"The recovery on the default of {revised[0][1].date} has changed. That is counted "
            "only for a trade that held the name, so give this one its trade_date."
        )
        warnings.append(PricingWarning("trade_date_missing", detail))
    if early := [each.date for each in new if traded_on and each.removal_date <= traded_on]:
        detail = (
            f"The default of {early[0]} is not after the trade date {traded_on}, but the name was "
            "still in the index on the earlier day. Its loss is counted here, and is left out when "
            "the trade is priced on the later curve. Give that default its auction_date."
        )
        warnings.append(PricingWarning("default_before_trade", detail))
    if traded_on and (loss := second.restated_loss(first, traded_on)):
        detail = (
            "The two days list the index's past defaults differently, which changes this trade's "
            f"loss by {loss:+.4%} of its notional. That is not in its profit. Give both days the "
            "same dates, weights and names for them."
        )
        warnings.append(PricingWarning("defaults_differ", detail))
    return tuple(warnings)


def _series(market: Market) -> str:
    if market.index is None:
        return "none"
    series = market.index.series
    return "unnamed" if series is None else replace(series, version=1).name


@dataclass(frozen=True)
class RollTo(CurveMove):
    """Time passes on the curves that are behind this day."""

    day: date

    moves_past_defaults = True

    def leaves_alone(self, market: Market) -> bool:
        return market.valuation_date >= self.day

    def rebuild(self, market: Market) -> Market:
        return market if self.leaves_alone(market) else shifts.rolled_to(market, self.day)


@dataclass(frozen=True)
class TakeFromLater(Move):
    """One curve takes a part of the later day's. It must be on that day already."""

    label: str
    later: Market

    acts_on = Market

    def apply(self, item: Market, names: Names) -> Market:
        return self.take(item) if self.label in names else item

    @abstractmethod
    def take(self, market: Market) -> Market: ...


class TakeDefaults(TakeFromLater):
    def take(self, market: Market) -> Market:
        later = self.later
        if later.default is not None:
            return replace(
                market, default=later.default, credit=later.credit, bond_claim=later.bond_claim
            )
        if market.index is None or later.index is None:
            return market
        differs = market.index.factor != later.index.factor or later.index.revised_since(
            market.index
        )
        return replace(market, index=later.index) if differs else market


class TakeRates(TakeFromLater):
    def take(self, market: Market) -> Market:
        return shifts.with_rates(market, self.later.rates)


class TakeRecovery(TakeFromLater):
    def take(self, market: Market) -> Market:
        recovery = self.later.recovery
        return market if recovery == market.recovery else shifts.with_recovery(market, recovery)


class TakeCurve(TakeFromLater):
    def take(self, market: Market) -> Market:
        return self.later


@dataclass(frozen=True, eq=False)
class TakeItems(Move):
    """Each item of one kind becomes the later day's.

    One that a trade carries has no later form. It is copied, so that it is read afresh.
    """

    kind: type[Item]
    later: MarketData

    acts_on = Item

    def apply(self, item: Item, names: Names) -> Item:
        if not isinstance(item, self.kind):
            return item
        return copy(self.later.item(self.kind, *names) if names else item)
