"""The request for a whole run of index options, and the answer."""

from datetime import date
from typing import Annotated, Any, cast

from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

import pricing
from pricing.engine.evaluation import Plan
from pricing.io.context import Context
from pricing.io.curves.lookup import find_curve
from pricing.io.fields import Answer, AnswerWarning, Expiry, answer_warnings, field_error
from pricing.io.market import RequestMarket
from pricing.io.products.index_option import IndexSwaptionRequest
from pricing.io.products.strikes import Strike, strike_answer
from pricing.io.surfaces.fit import by_strike_csv
from pricing.io.units import to_bp, to_percent
from pricing.products.cds.functions import ONLY_CURVE
from pricing.products.option_prices import ModelOrSurface

_MOST_EXPIRIES, _MOST_STRIKES = 200, 5000
_NOT_FOR_A_GRID = {
    "expiry": "Give a list, as expiries.",
    "strike": "Give a list, as strikes.",
    "option_type": "It answers both payers and receivers.",
}


class GridRequest(IndexSwaptionRequest):
    """An index option's request, with lists of expiries and strikes. The answer is per unit of
    notional and for a holder, whatever `notional`, `side` and `greeks` are."""

    expiries: Annotated[list[Expiry], Field(min_length=1, max_length=_MOST_EXPIRIES)]
    """Dates, or months (`2027-03`, `Mar27`) for their third Wednesdays."""
    strikes: Annotated[list[Strike], Field(min_length=1, max_length=_MOST_STRIKES)]
    """Spreads, upfronts or prices."""
    expiry: SkipJsonSchema[Any] = None
    strike: SkipJsonSchema[Any] = None
    option_type: SkipJsonSchema[Any] = None

    @model_validator(mode="before")
    @classmethod
    def _is_not_one_option(cls, given: Any) -> Any:
        for field, cure in _NOT_FOR_A_GRID.items():
            if isinstance(given, dict) and field in given:
                raise field_error(f"A grid has no {field}. {cure}", field)
        return given

    def needs_volatility(self, market: pricing.Market) -> bool:
        """Even if its first expiry is today's, since the others may be later."""
        return True


class GridStrike(Answer):
    strike: Strike
    """As given."""
    payer_bp: float
    """The premium, in basis points of notional, which are cents."""
    receiver_bp: float
    """The same for the receiver."""
    volatility: float | None
    """The one that was used or, under a model other than `black`, its Black equivalent."""
    payer_delta_pct: float | None
    """As `delta_pct` in an option's Greeks: positive."""
    receiver_delta_pct: float | None
    """The same for the receiver: negative."""


class GridExpiry(Answer):
    expiry: date
    """As a date."""
    forward_price: float
    """Per 100, with front-end protection."""
    at_the_money_spread_bp: float | None
    """The spread strike at which a payer and a receiver traded today are worth the same."""
    strikes: list[GridStrike]
    """In the order given."""


class GridAnswer(Answer):
    expiries: list[GridExpiry]
    """In the order given."""
    warnings: list[AnswerWarning]
    """Inputs that look mistyped, quotes that were left out, and arbitrage in the surface."""


def answer_grid(request: GridRequest, context: Context) -> GridAnswer:
    curve = find_curve(request.curve, context, "curve")
    market, expiries = RequestMarket({}, context), request.expiries
    context.limit(len(expiries) * len(request.strikes), "max_trades", "options", "strikes")
    first = {"expiry": expiries[0], "strike": request.strikes[0], "option_type": "payer"}
    contract, given, warnings = request.model_copy(update=first).read(curve, market)
    option, model = cast(pricing.IndexOption, contract), cast(ModelOrSurface, given)
    warnings += next(filter(None, (strike.warnings() for strike in request.strikes)), ())
    strikes = [strike.to_core() for strike in request.strikes]

    if isinstance(model, pricing.Surface):
        market.declare_fit(model, curve, pricing.SurfaceUnderlying.of(option), expiries, "model")
    sample = pricing.Position(curve=ONLY_CURVE, contract=option, model=model)
    plan = Plan.of([sample] * len(strikes), {ONLY_CURVE: curve.market}, measures=["delta"])
    context.spend(len(expiries) * plan.cost())

    grid = pricing.price_grid(option, curve.market, model, expiries=expiries, strikes=strikes)
    return {
        "expiries": [
            {
                "expiry": row.expiry,
                "forward_price": row.forward_price,
                "at_the_money_spread_bp": to_bp(row.at_the_money_spread),
                "strikes": list(map(_cell, row.strikes)),
            }
            for row in grid.expiries
        ],
        "warnings": answer_warnings(dict.fromkeys(curve.warnings + warnings + grid.warnings)),
    }


def grid_csv(answer: GridAnswer) -> bytes:
    return by_strike_csv(dict(answer), "strikes")


def _cell(cell: pricing.GridStrike) -> GridStrike:
    return {
        "strike": strike_answer(cell.strike),
        "payer_bp": 1e4 * cell.payer,
        "receiver_bp": 1e4 * cell.receiver,
        "volatility": cell.volatility,
        "payer_delta_pct": to_percent(cell.payer_delta),
        "receiver_delta_pct": to_percent(cell.receiver_delta),
    }
