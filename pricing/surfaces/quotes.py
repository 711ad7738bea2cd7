"""A volatility surface as it is quoted."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from pricing.arguments import as_choice, as_list_of, as_number, set_fields
from pricing.dates.expiries import as_expiry
from pricing.errors import PricingError, Under, require, require_within
from pricing.lazy import lazy
from pricing.products.options.strikes import PriceStrike, SpreadStrike, Strike
from pricing.wording import Text, compose, in_bp, in_percent

_HIGHEST_VOLATILITY = 200.0  # so that one typed in percent still gets its warning


class VolatilityOf(StrEnum):
    """What is lognormal. It does not depend on what the strikes are in."""

    SPREAD = "spread"
    PRICE = "price"


class Sticky(StrEnum):
    """What keeps its volatility when the curve moves."""

    STRIKE = "strike"
    """Each strike, as in dealers' deltas."""
    MONEYNESS = "moneyness"
    """The ratio of the strike to the forward."""


class BidAsk(NamedTuple):
    """Premiums per unit notional. Without a bid it is 0, and without an ask it is infinite."""

    bid: float = 0.0
    """The premium at which the dealer buys."""
    ask: float = math.inf
    """The premium at which the dealer sells."""

    @classmethod
    def of(cls, premium: "Premium") -> "BidAsk":
        if isinstance(premium, float):
            return cls(premium, premium)
        pair = list(premium) if isinstance(premium, Iterable) else [premium, premium]
        require(len(pair) == 2, "A premium is one number, or a pair of bid and ask.")
        return cls(
            *(usual if each is None else as_number(each) for each, usual in zip(pair, cls()))
        )

    @property
    def mid(self) -> float | None:
        """None for a zero bid, which is only a floor, and for a missing ask."""
        return 0.5 * (self.bid + self.ask) if self.bid > 0 and self.ask < math.inf else None


Premium = float | BidAsk | tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class SurfaceQuote:
    """A volatility, or the premiums of the payer, the receiver or both, per unit notional."""

    strike: Strike
    """A `SpreadStrike`, a `PriceStrike` or an `UpfrontStrike`."""
    volatility: float | None = None
    """Black's, per year, as a decimal."""
    payer: Premium | None = None
    """The payer's premium: a number, a `BidAsk`, or a pair of bid and ask."""
    receiver: Premium | None = None
    """The same for the receiver."""

    def __post_init__(self) -> None:
        detail = "strike must be a SpreadStrike, a PriceStrike or an UpfrontStrike."
        require(isinstance(self.strike, Strike), detail, "strike")
        if (self.volatility is None) == (self.payer is None and self.receiver is None):
            premiums = Text("payer, receiver", "payer_bp, receiver_bp")
            raise PricingError(
                compose("Give either volatility or premiums ({names} or both).", names=premiums)
            )
        if self.volatility is not None:
            set_fields(self, volatility=as_number(self.volatility, "volatility"))
            detail = f"volatility must be a decimal, above 0 and at most {_HIGHEST_VOLATILITY:g}."
            require(0 < self.volatility <= _HIGHEST_VOLATILITY, detail, "volatility")
        for side, premium in self.premiums.items():
            require_within(premium.bid, 0, math.inf, side)
            require(premium.ask >= 0, f"The {side}'s ask must be at least 0.", side)

    @lazy
    def premiums(self) -> dict[str, BidAsk]:
        premiums = {}
        for side, given in (("payer", self.payer), ("receiver", self.receiver)):
            if given is not None:
                with Under(side):
                    premiums[side] = BidAsk.of(given)
        return premiums


@dataclass(frozen=True, kw_only=True)
class SurfaceExpiry:
    """One expiry's quotes. Its forward is the one given, else parity's, else the curve's."""

    expiry: date
    """A date, or a month such as `"Mar27"`."""
    quotes: Sequence[SurfaceQuote]
    """One for each strike."""
    forward_price: float | None = None
    """The forward, per 100."""
    at_the_money_spread: float | None = None
    """The spread strike at which the payer and the receiver are worth the same."""
    forward_gap: float | None = None
    """The forward price less the curve's, per unit notional. This form follows the market."""

    def __post_init__(self) -> None:
        quote = "SurfaceQuote(strike=PriceStrike(107), volatility=0.45)"
        quotes = tuple(as_list_of(self.quotes, SurfaceQuote, "quotes", quote))
        set_fields(self, expiry=as_expiry(self.expiry, "expiry"), quotes=quotes)
        require(self.quotes, f"The expiry {self.expiry} has no quotes.", "quotes")
        forwards = self.forward_price, self.at_the_money_spread, self.forward_gap
        given = [as_number(forward) for forward in forwards if forward is not None]
        names = Text(
            "forward_price, at_the_money_spread and forward_gap",
            "forward_price, at_the_money_spread_bp and forward_gap_bp",
        )
        require(len(given) <= 1, compose("Give at most one of {names}.", names=names))
        require(math.isfinite(sum(given)), "The forward must be a finite number.")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SurfaceQuotes:
    """The fields of a `Surface`."""

    expiries: Sequence[SurfaceExpiry]
    """The quotes of each expiry."""
    volatility_of: VolatilityOf = VolatilityOf.SPREAD
    """What its volatilities are of."""
    sticky: Sticky = Sticky.STRIKE
    """What keeps its volatility when the curve moves."""

    def __post_init__(self) -> None:
        set_fields(self, volatility_of=as_choice(self.volatility_of, VolatilityOf, "volatility_of"))
        set_fields(self, sticky=as_choice(self.sticky, Sticky, "sticky"))
        example = 'SurfaceExpiry(expiry="Mar27", quotes=[...])'
        set_fields(self, expiries=as_list_of(self.expiries, SurfaceExpiry, "expiries", example))
        require(self.expiries, "A surface needs at least one expiry.", "expiries")
        seen = set()
        for index, quoted in enumerate(self.expiries):
            detail = f"The expiry {quoted.expiry} is given twice. Put its quotes in one list."
            require(quoted.expiry not in seen, detail, "expiries", index, "expiry")
            seen.add(quoted.expiry)

    def __repr__(self) -> str:
        quotes = sum(len(each.quotes) for each in self.expiries)
        return f"<Surface: {len(self.expiries)} expiries, {quotes} quotes>"


def describe_strike(strike: Strike) -> Text:
    """A strike as a message names it."""
    if isinstance(strike, SpreadStrike):
        return in_bp(strike.spread, 6)
    if isinstance(strike, PriceStrike):
        return compose("price {price}", price=f"{strike.price:.6g}")
    return compose("upfront {upfront}", upfront=in_percent(strike.upfront, 6))
