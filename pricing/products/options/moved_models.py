"""An option's model after a move in volatility."""

from pricing.errors import PricingError
from pricing.market.volatility import Volatility
from pricing.models.base import Model, SpreadModel
from pricing.models.black import Black
from pricing.products.options.contract import Resolved
from pricing.products.options.implied import black_equivalent


def moved_models(
    resolved: Resolved, model: Model, volatility: Volatility
) -> list[tuple[int, Model]]:
    """Models with their signs. The moved premium is the signed sum of theirs.

    An absolute move goes to the model's own parameters. A relative one multiplies the Black
    volatility, to which those are not proportional, so Black's change is added to the premium.
    """
    if not isinstance(model, Black) and any(shift.factor != 1 for shift in volatility.shifts):
        level = black_equivalent(resolved, model, resolved.premium(model))
        if level is None:
            raise PricingError("This option has no Black volatility to take a share of.")
        black = Black(volatility=level)
        return [(1, model), (-1, black), *moved_models(resolved, black, volatility)]
    change = volatility.change_from(model.volatility if isinstance(model, Black) else 0.0)
    bound = resolved.bound(model) if isinstance(model, SpreadModel) else model
    cds = resolved.underlying
    return [(1, bound.with_volatility_moved(change, forward=cds.par_spread, expiry=cds.start))]
