"""What index options are worth."""

from dataclasses import replace
from typing import Any, cast

from pricing.errors import require
from pricing.market.costs import legs_cost
from pricing.market.data import Item
from pricing.market.market import Market
from pricing.market.members import Members
from pricing.market.volatility import Correlation
from pricing.models.base import Model
from pricing.numerics.arrays import Floats, Ints
from pricing.products.index_option.contract import IndexOption, IndexOptionPrice
from pricing.products.index_option.default_counts import MOST_LISTED_STATES
from pricing.products.index_option.methods import IndexMethod
from pricing.products.index_option.resolved import ResolvedIndexOption
from pricing.products.options.pricer import Inputs, OptionPricer
from pricing.products.options.strikes import Sides
from pricing.products.pricer import Positions
from pricing.supervision import MICROSECOND

_STEPS_TO_SCALE_THE_NAMES = 10


class IndexOptionPricer(OptionPricer[IndexOption]):
    kinds_of_data = (*OptionPricer.kinds_of_data, Members, Correlation)

    @classmethod
    def member_names(cls, terms: Positions) -> set[str]:
        options = (cast(IndexOption, position.contract) for position in terms.each)
        return {name for option in options for each in option.constituents for name in each.names}

    def carried(self, option: IndexOption) -> list[Item]:
        items = super().carried(option)
        if self.market.index is None or option.constituents:
            items.append(option.members_on(self.market))
        return items if option.correlation is None else [*items, Correlation(option.correlation)]

    def depends_on(self, kind: type[Item], rows: Ints) -> Ints:
        return rows if kind is Members else super().depends_on(kind, rows)

    def premium(self, option: IndexOption, model: Model, inputs: Inputs) -> float:
        market: Market = inputs[Market]
        require(
            market.default is None,
            "An index's curve cannot default as one name. Give the curve an index, and default "
            "some of its members.",
        )
        members: Members = inputs.get(Members) or option.members_on(market)
        left = option.survivors(market, members)
        if left.share == 0:
            return self._with_no_name_left(option, market, left.loss)
        option = option.following(self.market, left.market)
        is_copula = option.correlation is not None
        if is_copula:  # no other method looks at the names, which are slow to move
            option = replace(option, correlation=inputs[Correlation].value)
        option = option.on_survivors(left, members.alive(left.gone) if is_copula else ())
        return ResolvedIndexOption(option, left.market, self.underlyings).premium(model)

    def quoted_curve(self, option: IndexOption, inputs: Inputs) -> Market:
        """The index after any shocks to its names. A default does not move the smile."""
        market: Market = inputs[Market]
        members = option.members_on(market) if market.index else None
        if members is None or not members.shocks:
            return market
        return option.survivors(market, members.without_defaults()).market

    def _with_no_name_left(self, option: IndexOption, market: Market, loss: float) -> float:
        resolved, state = ResolvedIndexOption(option, market, self.underlyings), option.index
        owed = state.realised_loss + state.factor * loss - state.struck_factor * resolved.upfront
        return Sides.of(0.0, resolved.underlying.discount_factor * owed).pick(option.option_type)

    def more_details(self, option: IndexOption, price: IndexOptionPrice) -> dict[str, Any]:
        resolved = option.resolve(self.market, self.underlyings)
        details = {"at_the_money_spread": resolved.at_the_money_spread}
        if price.pool is None:
            return details
        names = ("intrinsic_spread", "basis", "hazard_scale", "scaled_spread")
        return details | {name: getattr(price.pool, name) for name in names}

    def volatility_of(self, option: IndexOption, model: Model) -> str:
        return "price" if option.method == IndexMethod.FORWARD_PRICE else "spread"

    def live_notionals(self, rows: Ints) -> Floats:
        """A hedge on an index's curve is stated in original notional, as the option is."""
        of_the_hedge = self.market.index.factor if self.market.index else 1.0
        live = self.figures(rows, lambda trade: trade.option.notional * trade.option.index.factor)
        return live.values / of_the_hedge

    @classmethod
    def strikes_priced(cls, option: IndexOption) -> int:
        if option.correlation is None:
            return 1
        return MOST_LISTED_STATES if option.constituents else option.index.names

    @classmethod
    def model_cost(cls, option: IndexOption, model: Model, market: Market, years: float) -> float:
        scaled = option.constituents
        if market.index is not None and option.correlation is not None:
            scaled = scaled or market.index.members.given
        names = len(scaled)
        legs = sum(10 * MICROSECOND + legs_cost(each.market, years) for each in scaled)
        states = 0.0
        if option.correlation is not None:
            states = MICROSECOND * (
                20_000 + 3 * names**2 if names else 15 * option.index.names**1.2
            )
        own = super().model_cost(option, model, market, years)
        return _STEPS_TO_SCALE_THE_NAMES * legs + states + own
