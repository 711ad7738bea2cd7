"""An index option after some of its names default."""

from dataclasses import replace

from pricing.market.market import Market
from pricing.market.members import Members
from pricing.models.base import Model
from pricing.products.index_option.contract import IndexOption
from pricing.products.index_option.state import IndexState
from pricing.products.options.contract import Sides, Underlyings


def premium_after_defaults(
    option: IndexOption, members: Members, market: Market, model: Model, underlyings: Underlyings
) -> float:
    """The premium per unit notional of the option on the survivors. The index keeps its curve."""
    state = option.index
    survivors = [each for each in members.constituents if each.market.default is None]
    total = sum(each.weight for each in members.constituents) or state.names
    defaults = [
        (each.weight, event.recovery)
        for each in members.constituents
        if (event := each.market.default)
    ]
    defaults += [(1.0, market.recovery)] * members.unlisted_defaults
    if not defaults:
        if members.constituents is not option.constituents:
            option = replace(option, constituents=survivors)
        return option.resolve(market, underlyings).premium(model)
    loss = sum(weight * (1 - recovery) for weight, recovery in defaults)
    realised = state.realised_loss + state.factor * loss / total
    names = (len(members.constituents) or state.names) - len(defaults)
    if not names:
        resolved = option.resolve(market, underlyings)
        owed = realised - state.struck_factor * resolved.upfront
        return Sides.of(0.0, resolved.underlying.discount_factor * owed).pick(option.option_type)
    after = IndexState(
        names=names,
        factor=state.factor * (1 - sum(weight for weight, _ in defaults) / total),
        factor_at_trade=state.struck_factor,
        realised_loss=realised,
    )
    option = replace(option, index=after, constituents=survivors)
    return option.resolve(market, underlyings).premium(model)
