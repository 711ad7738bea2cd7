"""What the answers for both kinds of option share."""

from datetime import date
from typing import Annotated, Literal, NotRequired

from pydantic import Field

import pricing
from pricing.io.answers import FromColumn, Prefixed
from pricing.io.fields import (
    Answer,
    AnswerWarning,
)
from pricing.io.products.life import LifeAnswer


class ImpliedVolatility(Answer):
    volatility: float
    """Per year, as a decimal."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped."""


class VegaBucket(Answer):
    expiry: date
    """One that the surface quotes."""
    volatility_of: Literal["spread", "price"]
    """The surface's."""
    vega: float | None
    """The amount for +0.01 on that expiry's volatilities."""


class Greeks(Answer):
    """Changes in `present_value`, by repricing. Positive is a gain. A caller's own forward
    keeps its gap to the curve's. A figure that cannot be measured is null, with a warning."""

    delta: float | None
    """An amount of notional: the bought protection that moves with spreads as this option does, on
    the spot CDS with the option's maturity and coupon. To hedge, sell that much protection."""
    delta_pct: Annotated[float | None, FromColumn("unit_delta")]
    """`delta` in percent of the live notional. A payer's is positive for its holder."""
    gamma: float | None
    """The change in `delta`, an amount of notional, for +10 bp on every credit quote."""
    gamma_pct: Annotated[float | None, FromColumn("unit_gamma")]
    """The rate at which `delta_pct` changes today, for each +1 bp."""
    vega: float | None
    """The amount for +0.01 of `volatility`. For `sabr`, alpha rises by 0.01 × forward^(1 - beta);
    for `heston`, the roots of both variances by 0.01; for `cir_plus_plus`, sigma by 0.01. Ratings'
    spreads are stretched until their standard deviation is 0.01 × forward × √time greater."""
    vega_buckets: NotRequired[list[VegaBucket]]
    """On a surface: `vega` split between its expiries."""
    theta: float | None
    """The amount for one calendar day later, with the same spreads at the same maturities."""
    cs01: float | None
    """The amount for +1 bp on every credit quote."""
    ir01: float | None
    """The amount for +1 bp on every rate input, with quoted spreads held."""
    recovery01: float | None
    """The amount for +1 point of recovery, with quoted spreads held."""
    jump_to_default: NotRequired[float | None]
    """The amount if the name defaults today. On a curve with an `index`, for the same member as a
    CDS's."""
    correlation01: NotRequired[float | None]
    """Copula only: the amount for +0.01 of correlation."""
    one_default: NotRequired[float | None]
    """Indices: the amount if one name defaults today. With constituents it is the name likeliest
    to default before expiry."""


class Exercise(Answer):
    """The cash that changes hands on exercise. `cash_settlement` has the sign of a CDS's."""

    side: pricing.Side
    """Of the protection that this position then holds."""
    strike_upfront: float
    """An amount. Positive: this side pays."""
    accrued: float
    """The CDS's accrued premium, an amount. Positive: this side receives it."""
    realised_loss: float
    """On an index, the losses since the trade date, an amount. Positive: this side receives it."""
    cash_settlement: float
    """`strike_upfront` - `accrued` - `realised_loss`. Positive: this side pays."""


class OptionAnswer(LifeAnswer):
    """Once it has expired or its name has defaulted, the figures of its underlying are null."""

    # Docstrings of a TypedDict's fields are not inherited, so these are described in place.
    premium: Annotated[
        float, Field(description="An amount, on the valuation date. Never negative.")
    ]
    premium_bp: Annotated[
        float, Field(description="In basis points of `notional`."), FromColumn("unit_premium")
    ]
    present_value: Annotated[
        float, Field(description="What the position is worth: `premium`, negative for `sell`.")
    ]
    volatility: NotRequired[
        Annotated[float, Field(description="Under `black` or a `surface`: the one that was used.")]
    ]
    black_equivalent_volatility: Annotated[
        float | None,
        Field(
            description="The decimal volatility at which `black` gives this request the same "
            "premium. Null if none does, or with early exercise."
        ),
    ]
    forward_spread_bp: Annotated[
        float | None,
        Field(description="The par spread of the CDS that starts at expiry, in basis points."),
    ]
    risky_annuity: Annotated[
        float | None,
        Field(description="That CDS's clean annuity on the valuation date, per unit notional."),
    ]
    survival_probability: Annotated[float | None, Field(description="To expiry.")]
    discount_factor: Annotated[
        float | None, Field(description="To the cash settlement of an exercise at expiry.")
    ]
    time_to_expiry: Annotated[float | None, Field(description="Days / 365.")]
    strike_upfront_pct: Annotated[
        float | None,
        Field(
            description="The clean upfront that the buyer of protection pays at expiry, in "
            "percent of notional."
        ),
    ]
    front_end_protection: Annotated[
        float | None,
        Field(
            description="An amount, on the valuation date. For one name, the part of a "
            "European premium that comes from default before expiry: 0 if knocked out. For an "
            "index, the losses expected by expiry."
        ),
    ]
    exercise_value: NotRequired[
        Annotated[
            float,
            Field(
                description="From its expiry day: what exercise gains, an undiscounted amount, "
                "negative for `sell`. That is the CDS's clean value and any realised loss, less "
                "the strike."
            ),
        ]
    ]
    exercise: NotRequired[
        Annotated[Exercise, Field(description="On its expiry day, if in the money."), Prefixed()]
    ]
    expiry: Annotated[date, Field(description="The option's, as a date.")]
    maturity: Annotated[date, Field(description="Of the CDS.")]
    greeks: NotRequired[Annotated[Greeks, Field(description="When asked for.")]]
    warnings: Annotated[
        list[AnswerWarning],
        Field(
            description="Inputs that look mistyped, limits of the model, and bumps that had to "
            "change."
        ),
    ]
