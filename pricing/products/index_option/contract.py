"""A CDS index option: its terms, and its price under each method."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Self

from pricing.arguments import as_choice, set_fields
from pricing.dates.tenors import TENOR_FIELD
from pricing.errors import PricingError, PricingWarning, require, require_within
from pricing.lazy import lazy
from pricing.legs.annuity_table import annuity_at
from pricing.market.market import Market
from pricing.market.members import Constituent
from pricing.models.base import Model, SpreadModel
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
from pricing.products.options.contract import Option, OptionPrice, Resolved, Underlyings
from pricing.products.options.implied import black_equivalent
from pricing.wording import Text, compose

_LEAST_USUAL_LOSS = 0.02  # on a default


class IndexMethod(StrEnum):
    PEDERSEN = "pedersen"
    ADJUSTED_FORWARD = "adjusted_forward"
    COPULA = "copula"
    FORWARD_PRICE = "forward_price"


@dataclass(frozen=True, kw_only=True)
class IndexState:
    """What defaults have done to the index. Factors and the loss are of the original notional."""

    names: int = 125
    """Those alive. With constituents, their number counts instead."""
    factor: float = 1.0
    factor_at_trade: float | None = None
    """On the option's trade date; by default today's."""
    realised_loss: float = 0.0
    """Since the option's trade date."""

    def __post_init__(self) -> None:
        require(self.names >= 1, "At least one name must be alive.", "names")
        require(0 < self.factor <= 1, "factor must be above 0 and at most 1.", "factor")
        require(
            self.factor <= self.struck_factor <= 1,
            f"factor_at_trade must be from today's factor, {self.factor:g}, to 1: defaults only "
            "lower the factor.",
            "factor_at_trade",
        )
        require_within(self.realised_loss, 0, 1, Text("realised_loss", "realised_loss_pct"))

    @property
    def warnings(self) -> tuple[PricingWarning, ...]:
        gone = self.struck_factor - self.factor
        if _LEAST_USUAL_LOSS * gone <= self.realised_loss <= gone + 1e-9:
            return ()
        detail = compose(
            "The factors say that {gone} of the index has defaulted since the trade, which does "
            "not fit a realised loss of {loss}. Check factor_at_trade, and that {unit}.",
            gone=Text(f"{gone:.6f}", f"{gone:.4%}"),
            loss=Text(f"{self.realised_loss:.6f}", f"{self.realised_loss:.4%}"),
            unit=Text("realised_loss is a decimal", "realised_loss_pct is in percent"),
        )
        return (PricingWarning("loss_and_factors_disagree", detail),)

    @property
    def struck_factor(self) -> float:
        return self.factor if self.factor_at_trade is None else self.factor_at_trade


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
    index: IndexState = IndexState()
    forward_price: float | None = None
    """Per 100, front-end protection included, in place of the curve's."""
    correlation: float | None = None
    constituents: Sequence[Constituent] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        set_fields(self, method=as_choice(self.method, IndexMethod, "method"))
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
            warnings=_spread_model(model).warnings(cds.par_spread, cds.start) + self.index.warnings,
            forward_price=100 * (1 - payoff.forward_upfront),
            adjusted_forward_spread=payoff.adjusted_forward_spread,
            default_count_probabilities=counts,
            pool=resolved.pool if self.constituents else None,
        )

    def following(self, market: Market, moved: Market) -> Self:
        """These terms on a moved market. A caller's forward keeps its gap to the curve's."""
        if self.forward_price is None or moved is market:
            return self
        before, after = (self._curve_forward(each) for each in (market, moved))
        return replace(self, forward_price=self.forward_price - 100 * (after - before))

    def _curve_forward(self, market: Market) -> float:
        underlying = Underlyings().get(market, self.expiry, self.maturity_date(market), self.legs)
        return curve_forward_upfront(underlying, self.running_coupon)


class ResolvedIndexOption(Resolved):
    def __init__(self, option: IndexOption, market: Market, underlyings: Underlyings) -> None:
        self.option, self.market = option, market
        self.maturity = option.maturity_date(market)
        self.coupon = option.running_coupon
        self.underlying = cds = underlyings.get(market, option.expiry, self.maturity, option.legs)
        self.upfront = option.strike_upfront(cds)
        if option.forward_price is None:
            forward = curve_forward_upfront(cds, self.coupon) - option.gap_before_expiry(cds)
        else:
            forward = self._checked_forward(option.forward_price)
        state = option.index
        self.payoff = IndexPayoff(
            underlying=cds,
            coupon=self.coupon,
            forward_upfront=forward,
            strike_upfront=self.upfront * state.struck_factor / state.factor,
            realised_loss=state.realised_loss / state.factor,
        )

    def premium(self, model: Model) -> float:
        method = self.option.method
        if method == IndexMethod.PEDERSEN:
            values = pedersen_values(self.payoff, black_only(_spread_model(model), method))
        elif method == IndexMethod.FORWARD_PRICE:
            values = forward_price_values(self.payoff, black_only(_spread_model(model), method))
        elif method == IndexMethod.ADJUSTED_FORWARD:
            values = adjusted_forward_values(self.payoff, self.bound(_spread_model(model)))
        else:
            values = self.copula.values(self.bound(_spread_model(model)))
        return self.option.index.factor * values.pick(self.option.option_type)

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
            return Copula.uneven(self.payoff, pool=self.pool, correlation=correlation)
        return Copula.homogeneous(self.payoff, names=option.index.names, correlation=correlation)

    def _checked_forward(self, price: float) -> float:
        cds = self.underlying
        lowest, highest = (
            100 * (1 - cds.loss),
            100 * (1 + self.coupon * annuity_at(cds.annuity_table, 0.0)),
        )
        if not lowest < price < highest:
            raise PricingError(
                f"No spread gives a forward price of {price:g}. With this coupon and recovery it "
                f"must be between {lowest:.4f} and {highest:.4f}, per 100.",
                "forward_price",
            )
        return 1 - price / 100


def _spread_model(model: Model) -> SpreadModel:
    if not isinstance(model, SpreadModel):
        raise PricingError(
            "This model follows one name's default, so it cannot value an index option. Use black, "
            'or with method "adjusted_forward" or "copula", any spread model.',
            "model",
        )
    return model
