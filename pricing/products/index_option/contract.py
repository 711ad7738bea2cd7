"""A CDS index option: its terms, and its price under each method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Self

from pricing.arguments import as_choice, require_number, set_fields
from pricing.dates.tenors import TENOR_FIELD
from pricing.errors import PricingError, Warnings, require, require_within
from pricing.lazy import lazy
from pricing.legs.annuity_table import annuity_at
from pricing.market.market import Market
from pricing.market.members import Constituent
from pricing.models.base import Model, SpreadModel
from pricing.models.black import Black
from pricing.products.index_option import checks
from pricing.products.index_option.adjusted_forward import adjusted_forward_values
from pricing.products.index_option.constituents import Pool, build_pool
from pricing.products.index_option.copula import Copula
from pricing.products.index_option.forward_price import forward_price_values
from pricing.products.index_option.payoff import (
    IndexPayoff,
    black_only,
    curve_forward_upfront,
    expected_loss,
)
from pricing.products.index_option.pedersen import pedersen_values
from pricing.products.index_option.state import NO_DEFAULTS, IndexState
from pricing.products.options.bounds import UpfrontRange, bound_warnings
from pricing.products.options.checks import strike_warnings
from pricing.products.options.contract import Option, OptionPrice, Resolved, Underlyings
from pricing.products.options.implied import black_equivalent
from pricing.units import coupon_warnings
from pricing.wording import compose, in_bp


class IndexMethod(StrEnum):
    PEDERSEN = "pedersen"
    ADJUSTED_FORWARD = "adjusted_forward"
    COPULA = "copula"
    FORWARD_PRICE = "forward_price"


class RealisedLossIn(StrEnum):
    """Where Liu and Jäckel's two methods put the loss that is already known."""

    STRIKE = "strike"
    """As the other methods do."""
    FORWARD = "forward"
    """As the paper does, which gives known cash a volatility."""


_LIU_AND_JACKEL = (IndexMethod.ADJUSTED_FORWARD, IndexMethod.COPULA)


@dataclass(frozen=True, kw_only=True)
class IndexOptionPrice(OptionPrice):
    forward_price: float
    adjusted_forward_spread: float
    default_count_probabilities: Sequence[float] | None
    pool: Pool | None


@dataclass(frozen=True, kw_only=True)
class IndexOption(Option):
    """Defaults never cancel it: a payer who exercises collects them. `notional` is the original."""

    method: IndexMethod = IndexMethod.PEDERSEN
    index: IndexState = NO_DEFAULTS
    forward_price: float | None = None
    """Per 100, front-end protection included, in place of the curve's."""
    at_the_money_spread: float | None = None
    """The same, as the spread strike at which a payer and a receiver traded today are equal."""
    realised_loss_in: RealisedLossIn = RealisedLossIn.STRIKE
    correlation: float | None = None
    constituents: Sequence[Constituent] = ()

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
        require(
            isinstance(self.maturity, date),
            "An index keeps its series' maturity: give that date as maturity, in place of a tenor.",
            TENOR_FIELD,
        )
        if (self.method == IndexMethod.COPULA) == (self.correlation is None):
            raise PricingError(
                "The copula method needs a correlation, and no other method uses one. Give both, "
                "or neither.",
                "correlation",
            )
        if self.correlation is not None:
            require_within(self.correlation, 0, 1, "correlation")

    def resolve(self, market: Market, underlyings: Underlyings) -> "ResolvedIndexOption":
        return ResolvedIndexOption(self, market, underlyings)

    def price(self, market: Market, model: Model, underlyings: Underlyings) -> IndexOptionPrice:
        resolved = self.resolve(market, underlyings)
        premium, cds, payoff = resolved.premium(model), resolved.underlying, resolved.payoff
        counts = None if self.correlation is None else resolved.copula.count_probabilities.tolist()
        front_end = self.index.factor * cds.discount_factor * expected_loss(cds)
        return IndexOptionPrice(
            **self.figures(resolved, premium),
            front_end_protection=self.notional * front_end,
            maturity=resolved.maturity,
            black_equivalent_volatility=black_equivalent(resolved, model, premium),
            warnings=resolved.term_warnings() + resolved.model_warnings(model, premium),
            forward_price=100 * (1 - payoff.forward_upfront),
            adjusted_forward_spread=payoff.adjusted_forward_spread,
            default_count_probabilities=counts,
            pool=resolved.pool if self.constituents else None,
        )

    def following(self, market: Market, moved: Market) -> Self:
        """These terms on a moved market. A caller's forward keeps its gap to the curve's."""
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


class ResolvedIndexOption(Resolved):
    def __init__(self, option: IndexOption, market: Market, underlyings: Underlyings) -> None:
        self.option, self.market = option, market
        self.maturity = option.maturity_date(market)
        self.coupon = option.running_coupon
        self.underlying = cds = underlyings.get(market, option.expiry, self.maturity, option.legs)
        self.upfront = option.strike_upfront(cds)
        self.curve_forward = curve_forward_upfront(cds, self.coupon)
        state = option.index
        self.payoff = IndexPayoff(
            underlying=cds,
            coupon=self.coupon,
            forward_upfront=self._forward_upfront(),
            strike_upfront=self.upfront * state.struck_factor / state.factor,
            realised_loss=state.realised_loss / state.factor,
        )
        is_in_forward = option.realised_loss_in == RealisedLossIn.FORWARD
        self._diffused = self.payoff if is_in_forward else self.payoff.with_loss_off_the_strike()

    def premium(self, model: Model) -> float:
        method = self.option.method
        if method == IndexMethod.PEDERSEN:
            values = pedersen_values(self.payoff, black_only(_spread_model(model), method))
        elif method == IndexMethod.FORWARD_PRICE:
            values = forward_price_values(self.payoff, black_only(_spread_model(model), method))
        elif method == IndexMethod.ADJUSTED_FORWARD:
            values = adjusted_forward_values(self._diffused, self.bound(_spread_model(model)))
        else:
            values = self.copula.values(self.bound(_spread_model(model)))
        return self.option.index.factor * values.pick(self.option.option_type)

    def term_warnings(self) -> Warnings:
        option, cds = self.option, self.underlying
        curve_spread = self._as_strike_spread(self.curve_forward)
        warnings = coupon_warnings(option.coupon) + option.index.warnings
        warnings += checks.quote_warnings(self.market, maturity=self.maturity, coupon=option.coupon)
        if option.has_own_forward:
            warnings += checks.forward_warnings(
                price=option.forward_price,
                spread=self.at_the_money_spread,
                curve_price=100 * (1 - self.curve_forward),
                curve_spread=curve_spread,
            )
        if option.realised_loss_in == RealisedLossIn.FORWARD and option.index.realised_loss:
            warnings += () if option.method in _LIU_AND_JACKEL else (checks.LOSS_OFF_THE_STRIKE,)
        about_strike = strike_warnings(
            option.strike,
            cds,
            coupon=option.coupon,
            forward_spread=curve_spread or cds.par_spread,
            forward_upfront=self.curve_forward,
        )
        return warnings + (about_strike or checks.strike_range_warnings(self.upfront, self._range))

    def model_warnings(self, model: Model, premium: float) -> Warnings:
        option, cds, law = self.option, self.underlying, _spread_model(model)
        warnings = law.warnings(cds.par_spread, cds.start)
        if option.method in _LIU_AND_JACKEL:
            warnings += law.strike_warnings(
                forward=self._diffused.adjusted_forward_spread,
                strike=self._diffused.as_spread(self._diffused.strike_upfront),
                expiry=cds.start,
            )
        if isinstance(law, Black) and option.method == IndexMethod.FORWARD_PRICE:
            warnings += checks.price_volatility_warnings(law.volatility, self.payoff)
        elif isinstance(law, Black):
            warnings += checks.spread_volatility_warnings(law.volatility)
        bound = option.index.factor * self.payoff.most_values(self._range).pick(option.option_type)
        cure = "This method lets the index go further than it can; pedersen does not."
        return warnings + bound_warnings(premium=premium, excess=premium - bound, cure=cure)

    @lazy
    def at_the_money_spread(self) -> float | None:
        given = self.option.at_the_money_spread
        return self._as_strike_spread(self.payoff.forward_upfront) if given is None else given

    @lazy
    def pool(self) -> Pool:
        return build_pool(
            self.option.constituents,
            index=self.market,
            underlying=self.underlying,
            maturity=self.maturity,
            coupon=self.option.coupon,
        )

    @lazy
    def copula(self) -> Copula:
        option, correlation = self.option, self.option.correlation or 0.0
        if option.constituents:
            return Copula.uneven(self._diffused, pool=self.pool, correlation=correlation)
        return Copula.homogeneous(self._diffused, names=option.index.names, correlation=correlation)

    @lazy
    def _range(self) -> UpfrontRange:
        cds = self.underlying
        loss = float(self.pool.weights @ self.pool.losses) if self.option.constituents else 0.0
        return UpfrontRange.of(cds, coupon=self.coupon, loss=max(cds.loss, loss))

    def _as_strike_spread(self, upfront: float) -> float | None:
        """With no coupon the strike is the coupon, so it is paid on the curve's own annuity."""
        if self.option.coupon is None:
            return self.payoff.as_spread(upfront)
        return self.underlying.spread_at(upfront, coupon=self.coupon)

    def _forward_upfront(self) -> float:
        option, cds, spread = self.option, self.underlying, self.option.at_the_money_spread
        if option.forward_price is not None:
            return self._checked_forward(option.forward_price)
        if spread is None:
            return self.curve_forward - option.gap_before_expiry(cds)
        if option.coupon is None:
            return (spread - self.coupon) * cds.annuity / cds.discount_factor
        try:
            return cds.upfront_at(spread, coupon=self.coupon)
        except PricingError:
            detail = compose("No hazard rate gives a spread of {spread}.", spread=in_bp(spread))
            raise PricingError(detail, checks.AT_THE_MONEY_SPREAD) from None

    def _checked_forward(self, price: float) -> float:
        cds = self.underlying
        lowest, highest = (
            100 * (1 - cds.loss),
            100 * (1 + self.coupon * annuity_at(cds.annuity_table, 0.0)),
        )
        if not lowest < price < highest:
            detail = compose(
                "No spread gives a forward price of {price}. With this coupon and recovery it must "
                "be between {limits}, per 100. If it is a spread, give it as {field}.",
                price=f"{price:g}",
                limits=f"{lowest:.4f} and {highest:.4f}",
                field=checks.AT_THE_MONEY_SPREAD,
            )
            raise PricingError(detail, "forward_price")
        return 1 - price / 100


def _spread_model(model: Model) -> SpreadModel:
    if not isinstance(model, SpreadModel):
        raise PricingError(
            "This model follows one name's default, so it cannot value an index option. Use black, "
            'or with method "adjusted_forward" or "copula", any spread model.',
            "model",
        )
    return model
