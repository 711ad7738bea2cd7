"""The terms of a CDS index option."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

from pricing.arguments import as_choice, require_number, set_fields
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, Warnings, require, require_within
from pricing.market.live_index import LiveIndex
from pricing.market.market import Market
from pricing.market.members import Constituent, Members
from pricing.market.survivors import Survivors, survivors_of
from pricing.models.base import Model
from pricing.products.index_option import checks
from pricing.products.index_option.constituents import Pool
from pricing.products.index_option.methods import IndexMethod, RealisedLossIn
from pricing.products.index_option.payoff import (
    curve_forward_upfront,
    expected_loss,
)
from pricing.products.index_option.resolved import ResolvedIndexOption
from pricing.products.index_option.state import NO_DEFAULTS, IndexState
from pricing.products.options.contract import Option, OptionPrice
from pricing.products.options.implied import black_equivalent
from pricing.products.options.underlyings import Underlyings
from pricing.wording import compose

USUAL = "usual"
"""In place of a maturity: the tenor that the index's name gives, or else its 5Y."""


@dataclass(frozen=True, kw_only=True)
class IndexOptionPrice(OptionPrice):
    """What `price_option` answers for an `IndexOption`."""

    forward_price: float
    """The index's clean forward price at expiry, per 100, with front-end protection."""
    adjusted_forward_spread: float
    """The forward spread with expected and realised losses spread over the annuity."""
    default_count_probabilities: Sequence[float] | None
    """Under `copula`: the probability of 0, 1, 2, ... defaults before expiry."""
    pool: Pool | None
    """With constituents: their `intrinsic_spread`, `hazard_scale` and `scaled_spread`, and the
    `index_spread`."""


@dataclass(frozen=True, kw_only=True)
class IndexOption(Option):
    """A European option on an index.

    Defaults never cancel it: a payer who exercises collects them. `notional` is the original one.
    """

    maturity: Maturity = USUAL
    """The series' date. A named index also takes a tenor, and by default its 5Y."""
    method: IndexMethod = IndexMethod.PEDERSEN
    """How it is valued."""
    index: IndexState = NO_DEFAULTS
    """What defaults have done to the index. By default it is read from the curve's index."""
    forward_price: float | None = None
    """Per 100, front-end protection included, in place of the curve's."""
    at_the_money_spread: float | None = None
    """The same, as the spread strike at which a payer and a receiver traded today are equal."""
    realised_loss_in: RealisedLossIn = RealisedLossIn.STRIKE
    """For `adjusted_forward` and `copula`: where the known loss goes."""
    correlation: float | None = None
    """For `copula`, from 0 to 1."""
    constituents: Sequence[Constituent] = ()
    """The live names, if they are not those of the curve's index."""

    def __post_init__(self) -> None:
        super().__post_init__()
        set_fields(
            self,
            method=as_choice(self.method, IndexMethod, "method"),
            realised_loss_in=as_choice(self.realised_loss_in, RealisedLossIn, "realised_loss_in"),
        )
        if self.at_the_money_spread is not None:
            field = checks.AT_THE_MONEY_SPREAD
            require_number(self.at_the_money_spread, field)
            require(
                self.at_the_money_spread > 0,
                compose("{field} must be above zero.", field=field),
                field,
            )
            require(
                self.forward_price is None,
                compose(
                    "Give forward_price or {field}, not both: each sets the forward.", field=field
                ),
                field,
            )
        if (self.method == IndexMethod.COPULA) == (self.correlation is None):
            raise PricingError(
                "The copula method needs a correlation, and no other method uses one. Give both, "
                "or neither.",
                "correlation",
            )
        if self.correlation is not None:
            require_within(self.correlation, 0, 1, "correlation")

    def on(self, market: Market) -> Self:
        index = market.index
        filled: dict[str, Any] = {}
        if not isinstance(self.maturity, date):
            if index is None or index.series is None:
                raise checks.no_series_maturity(has_tenor=self.maturity != USUAL)
            tenor = None if self.maturity == USUAL else self.maturity
            filled["maturity"] = index.series.maturity(tenor)
        if index is not None:
            needs_names = self.correlation is not None and not self.index.counts_its_names
            checks.require_fits(index, constituents=self.constituents, needs_names=needs_names)
            if self.coupon is None and index.coupon is not None:
                filled["coupon"] = index.coupon
            if self.index == NO_DEFAULTS:
                filled["index"] = IndexState.of(index, self.trade_date)
        return replace(self, **filled) if filled else self

    def held_to(self, market: Market, later: Market) -> Self:
        if market.index is None or later.index is None:
            return self
        gone = [
            each for each in later.index.defaults_since(market.index) if each.date <= self.expiry
        ]
        state = self.index.after_auctions(gone) if gone else self.index
        if revision := self._revision_of_loss(market.index, later.index):
            state = replace(state, realised_loss=max(state.realised_loss + revision, 0.0))
        return self if state is self.index else replace(self, index=state)

    def _revision_of_loss(self, earlier: LiveIndex, later: LiveIndex) -> float:
        """From recoveries that were corrected. A loss that the option states itself stays."""
        revised, traded_on = later.revised_since(earlier), self.trade_date
        if not (revised and traded_on and self.index.realised_loss == earlier.since(traded_on)[1]):
            return 0.0
        return sum(
            (new.weight or 0.0) * (old.recovery - new.recovery)
            for old, new in revised
            if traded_on < new.removal_date and new.date <= self.expiry
        )

    def time_warnings(self, today: date, later: date) -> Warnings:
        is_held_to_expiry = self.has_own_forward and today < later == self.expiry
        return (checks.OWN_FORWARD_AT_EXPIRY,) if is_held_to_expiry else ()

    def expiring_on(self, day: date, market: Market) -> Self:
        option = super().expiring_on(day, market)
        if day != self.expiry:
            option = replace(option, forward_price=None, at_the_money_spread=None)
        return replace(option, method=IndexMethod.PEDERSEN, correlation=None)

    def maturity_date(self, market: Market) -> date:
        filled = self if isinstance(self.maturity, date) else self.on(market)
        return Option.maturity_date(filled, market)

    def members_on(self, market: Market) -> Members:
        """The option's own constituents, or else the curve's names."""
        if market.index is not None and not self.constituents:
            return market.index.members
        return Members.of(self.constituents, market, moves_the_index=False)

    def resolve(self, market: Market, underlyings: Underlyings) -> "ResolvedIndexOption":
        """A name that awaits its auction is a known loss, so the option is on the others."""
        option = self.on(market)
        if market.index is None and not option.constituents:
            return ResolvedIndexOption(option, market, underlyings)
        members = option.members_on(market)
        left = option.survivors(market, members)
        require(left.share > 0, "Every name in this index has defaulted.", "constituents")
        option = option.on_survivors(left, members.alive(left.gone))
        return ResolvedIndexOption(option, left.market, underlyings, left)

    def survivors(self, market: Market, members: Members) -> Survivors:
        is_counted = market.index is None or market.index.names or self.index.counts_its_names
        return survivors_of(
            market,
            members,
            names=self.index.names if is_counted else None,
            maturity=self.maturity_date(market),
            coupon=self.running_coupon,
            expiry=self.expiry,
        )

    def on_survivors(self, left: Survivors, constituents: Sequence[Constituent]) -> Self:
        if not left.gone and not constituents:
            return self
        return replace(self, index=self.index.after(left), constituents=constituents)

    def price(self, market: Market, model: Model, underlyings: Underlyings) -> IndexOptionPrice:
        resolved = self.resolve(market, underlyings)
        premium, cds, payoff = resolved.premium(model), resolved.underlying, resolved.payoff
        counts = None if self.correlation is None else resolved.copula.count_probabilities.tolist()
        front_end = resolved.option.index.factor * cds.discount_factor * expected_loss(cds)
        return self.price_as(
            IndexOptionPrice,
            resolved,
            premium,
            front_end_protection=self.notional * front_end,
            maturity=resolved.maturity,
            black_equivalent_volatility=black_equivalent(resolved, model, premium),
            warnings=resolved.term_warnings() + resolved.model_warnings(model, premium),
            forward_price=resolved.forward_price,
            adjusted_forward_spread=payoff.adjusted_forward_spread,
            default_count_probabilities=counts,
            pool=resolved.pool if resolved.option.constituents else None,
        )

    def following(self, market: Market, moved: Market) -> Self:
        """These terms on the survivors' moved curve. A caller's forward keeps its gap to it."""
        if not self.has_own_forward or moved is market:
            return self
        own = self.resolve(market, Underlyings())
        underlying = Underlyings().get(moved, self.expiry, self.maturity_date(moved), self.legs)
        change = curve_forward_upfront(underlying, own.coupon) - own.curve_forward
        price = 100 * (1 - own.payoff.forward_upfront - change)
        return replace(self, forward_price=price, at_the_money_spread=None)

    @property
    def has_own_forward(self) -> bool:
        return self.forward_price is not None or self.at_the_money_spread is not None


def at_the_money_spread(option: IndexOption, market: Market) -> float | None:
    """The spread strike at which a payer and a receiver traded today are worth the same.

    It is the option's forward as a spread, without realised loss. None if no spread gives it.
    """
    return option.resolve(market, Underlyings()).at_the_money_spread
