"""An index option on one market, under each method."""

from typing import TYPE_CHECKING

from pricing.errors import PricingError, Warnings
from pricing.lazy import lazy
from pricing.legs.annuity_table import annuity_at
from pricing.market.market import Market
from pricing.market.survivors import Survivors
from pricing.models.base import Model, SpreadModel
from pricing.models.black import Black
from pricing.products.index_option import checks
from pricing.products.index_option.adjusted_forward import adjusted_forward_values
from pricing.products.index_option.constituents import Pool, build_pool
from pricing.products.index_option.copula import Copula
from pricing.products.index_option.forward import IndexForward
from pricing.products.index_option.forward_price import forward_price_values
from pricing.products.index_option.methods import IndexMethod, RealisedLossIn
from pricing.products.index_option.payoff import (
    IndexPayoff,
    black_only,
)
from pricing.products.index_option.pedersen import pedersen_values
from pricing.products.options.bounds import UpfrontRange, bound_warnings
from pricing.products.options.checks import strike_warnings
from pricing.products.options.contract import Delivery, Resolved
from pricing.products.options.strikes import SpreadStrike
from pricing.products.options.underlyings import Underlyings
from pricing.wording import compose, in_bp

if TYPE_CHECKING:
    from pricing.products.index_option.contract import IndexOption

_LIU_AND_JACKEL = (IndexMethod.ADJUSTED_FORWARD, IndexMethod.COPULA)


class ResolvedIndexOption(Resolved):
    def __init__(
        self,
        option: "IndexOption",
        market: Market,
        underlyings: Underlyings,
        left: Survivors | None = None,
    ) -> None:
        """`left` is set if the option and the market are those of a quoted index's survivors.

        A forward that is given or answered is then still that of the index as it is quoted, which
        holds the loss on any name that awaits its auction.
        """
        self.option, self.market = option, market
        self._live_share, self._awaited_loss = (left.share, left.loss) if left else (1.0, 0.0)
        self.maturity = option.maturity_date(market)
        self.coupon = option.running_coupon
        self.underlying = cds = underlyings.get(market, option.expiry, self.maturity, option.legs)
        self.upfront = option.strike_upfront(cds)
        self._forward = underlyings.shared(
            IndexForward, market, cds, self.maturity, self.coupon, option.coupon is not None
        )
        self.curve_forward = self._forward.upfront
        state = option.index
        self.payoff = IndexPayoff(
            underlying=cds,
            coupon=self.coupon,
            forward_upfront=self._forward_upfront(),
            strike_upfront=self.upfront * state.struck_factor / state.factor,
            realised_loss=state.realised_loss / state.factor,
        )

    def premium(self, model: Model) -> float:
        method, law = self.option.method, _spread_model(model)
        if method == IndexMethod.PEDERSEN:
            values = pedersen_values(self.payoff, black_only(law, method))
        elif method == IndexMethod.FORWARD_PRICE:
            values = forward_price_values(self.payoff, black_only(law, method))
        elif method == IndexMethod.ADJUSTED_FORWARD:
            values = adjusted_forward_values(self._diffused, self.bound(law))
        else:
            values = self.copula.values(self.bound(law))
        return self.option.index.factor * values.pick(self.option.option_type)

    @property
    def delivery(self) -> Delivery:
        state = self.option.index
        return Delivery(
            factor=state.factor,
            strike_upfront=state.struck_factor * self.upfront,
            realised_loss=state.realised_loss,
            is_payers=self.payoff.forward_value > 0,
        )

    def term_warnings(self) -> Warnings:
        option, cds = self.option, self.underlying
        warnings = self._forward.warnings + option.index.warnings
        warnings += checks.factor_warnings(self.market, option.index)
        warnings += checks.history_warnings(self.market, option.index, option.trade_date)
        if option.has_own_forward:
            warnings += self._forward_warnings()
        if option.index.realised_loss and option.realised_loss_in == RealisedLossIn.FORWARD:
            warnings += () if option.method in _LIU_AND_JACKEL else (checks.LOSS_OFF_THE_STRIKE,)
        about_strike = strike_warnings(
            option.strike,
            cds,
            coupon=option.coupon,
            forward_spread=self._forward.spread or cds.par_spread,
            forward_upfront=self.curve_forward,
        )
        if about_strike or isinstance(option.strike, SpreadStrike):  # a spread is always in range
            return warnings + about_strike
        return warnings + checks.strike_range_warnings(self.upfront, self._range)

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
        if option.method == IndexMethod.PEDERSEN:  # its index stays within the range
            return warnings
        bound = option.index.factor * self.payoff.most_values(self._range).pick(option.option_type)
        cure = "This method lets the index go further than it can; pedersen does not."
        return warnings + bound_warnings(premium=premium, excess=premium - bound, cure=cure)

    @property
    def forward_price(self) -> float:
        return 100 * (1 - self._as_quoted(self.payoff.forward_upfront))

    @lazy
    def at_the_money_spread(self) -> float | None:
        if (given := self.option.at_the_money_spread) is not None:
            return given
        return self._forward.as_strike_spread(self._as_quoted(self.payoff.forward_upfront))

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
    def _diffused(self) -> IndexPayoff:
        """What Liu and Jäckel's methods give a volatility to."""
        is_in_forward = self.option.realised_loss_in == RealisedLossIn.FORWARD
        return self.payoff if is_in_forward else self.payoff.with_loss_off_the_strike()

    @property
    def _range(self) -> UpfrontRange:
        if not self.option.constituents:
            return self._forward.range
        loss = max(self.underlying.loss, float(self.pool.weights @ self.pool.losses))
        return UpfrontRange.of(self.underlying, coupon=self.coupon, loss=loss)

    def _as_quoted(self, upfront: float) -> float:
        return self._live_share * upfront + self._awaited_loss

    def _forward_warnings(self) -> Warnings:
        of_the_curve = self._as_quoted(self.curve_forward)
        curve_price = 100 * (1 - of_the_curve)
        return checks.forward_warnings(
            price=self.option.forward_price,
            spread=self.at_the_money_spread,
            curve_price=curve_price,
            curve_spread=self._forward.as_strike_spread(of_the_curve),
        ) or checks.expiry_day_warnings(
            self.underlying, price=self.forward_price, curve_price=curve_price
        )

    def _forward_upfront(self) -> float:
        option = self.option
        if option.forward_price is not None:
            quoted = self._checked_forward(option.forward_price)
        elif option.at_the_money_spread is not None:
            quoted = self._upfront_at_the_money(option.at_the_money_spread)
        else:
            return self.curve_forward - option.gap_before_expiry(self.underlying)
        return (quoted - self._awaited_loss) / self._live_share

    def _upfront_at_the_money(self, spread: float) -> float:
        cds = self.underlying
        if self.option.coupon is None:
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
    if not isinstance(model, (Black, SpreadModel)):  # the usual one is far quicker to tell
        raise PricingError(
            "This model follows one name's default, so it cannot value an index option. Use black, "
            'or with method "adjusted_forward" or "copula", any spread model.',
            "model",
        )
    return model
