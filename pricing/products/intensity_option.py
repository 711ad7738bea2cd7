"""Calls and puts on a CIR default intensity, knocked out by default."""

from typing import NamedTuple

import numpy as np

from pricing.arguments import require_number
from pricing.curves.cir import Cir
from pricing.curves.curve import Curves
from pricing.errors import PricingError, require, require_finite
from pricing.wording import Text, compose


class IntensityOptions(NamedTuple):
    """What `price_intensity_options` answers. Present values are per unit notional."""

    call: float
    """The value of the intensity's excess over the strike, paid at expiry if the name is alive."""
    put: float
    """The same for its shortfall."""
    defaultable_discount_factor: float
    """The value of 1 paid at expiry if the name is alive."""
    forward_intensity: float
    """The mean of the intensity at expiry under the survival measure."""
    kappa: float
    """Today's speed of mean reversion under the survival measure."""
    theta: float
    """Today's long-run level under that measure. Both change with time, and the price allows for
    it."""


def price_intensity_options(curves: Curves, *, expiry: float, strike: float) -> IntensityOptions:
    """A call and a put on a CIR intensity. `expiry` is in years, and `strike` is a hazard rate."""
    cir = curves.survival
    if not isinstance(cir, Cir):
        detail = compose(
            "An option on the intensity needs a curve whose credit is {cir}: other curves give the "
            "intensity no volatility. {fit} fits one to CDS quotes.",
            cir=Text("Cir", "cir"),
            fit=Text("calibrate_cir", "/intensity/calibrate"),
        )
        raise PricingError(detail, "curve")
    require_number(strike, "strike")
    require(expiry >= 0, "expiry is before the valuation date.", "expiry")
    bond = curves.discount.value(expiry) * cir.value(expiry)
    forward = float(cir.rates(np.array([expiry], dtype=float))[0])
    time_value = 0.0
    if expiry > 0 and strike > 0 and not cir.is_deterministic:
        # Price the side that is out of the money, from that tail of the chi-square.
        law, is_call = cir.law_at(expiry, surviving=np.zeros(1)), strike >= forward
        tails = [law.tail(strike, upper=is_call, extra_degrees=extra) for extra in (0, 2, 4)]
        partial_mean = (law.degrees * tails[1] + law.noncentrality * tails[2]) / law.scale
        time_value = max((1 if is_call else -1) * float((partial_mean - strike * tails[0])[0]), 0.0)
    require_finite(bond, time_value)
    kappa, theta = cir.survival_measure(expiry)
    return IntensityOptions(
        call=bond * (time_value + max(forward - strike, 0)),
        put=bond * (time_value + max(strike - forward, 0)),
        defaultable_discount_factor=bond,
        forward_intensity=forward,
        kappa=kappa,
        theta=theta,
    )
