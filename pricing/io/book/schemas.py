"""A book, as a request gives it and as its answer shows it."""

from collections.abc import Callable
from typing import Annotated, Any, NotRequired

from pydantic import (
    ConfigDict,
    Field,
    SkipValidation,
    with_config,
)

from pricing.engine.measure import Summed
from pricing.engine.measures import MEASURES
from pricing.io.attachments import OrAttached
from pricing.io.book.scenarios import Scenario
from pricing.io.curves.schemas import CurveOrId
from pricing.io.fields import (
    LONGEST_LIST,
    Answer,
    AnswerWarning,
    Flag,
    Label,
    Schema,
)
from pricing.io.problems import Problem
from pricing.io.products.cds import Cs01Bucket
from pricing.io.products.option_answers import VegaBucket
from pricing.io.products.registry import Trade, TradeAnswer
from pricing.io.surfaces.schemas import Surface


class BookRequest(Schema):
    # Each curve and trade is validated on its own later, so that a bad one fails alone.
    curves: dict[Label, SkipValidation[CurveOrId]]
    """Whole curves or `curve_id`s, each under a label of your choice."""
    surfaces: dict[Label, SkipValidation[Surface]] = {}
    """Volatility surfaces. An option names one in its `model`; with no `model` at all, it takes the
    one that has its curve's label."""
    trades: Annotated[list[SkipValidation[Trade]], OrAttached]
    """Of any kinds."""


class PortfolioRequest(BookRequest):
    risk: Flag = False
    """Whether to answer every trade's risk or Greeks, and sum them by currency and by curve."""
    risk_by_name: Flag = False
    """Whether to answer CS01 and jump to default for each name, looking through index trades and
    options to the constituents on their curves."""
    scenarios: Annotated[list[Scenario], Field(max_length=LONGEST_LIST)] = []
    """Each is answered with its profit and loss."""


class TradeResult(Answer):
    """Has `result` or `error`."""

    id: str | int | None
    """The trade's. Null if it has no usable one."""
    result: NotRequired[TradeAnswer]
    """What the trade's own route answers."""
    error: NotRequired[Problem]
    """Why it failed. Its pointers lead to the trade, or to its curve."""


def _with_sums(*summed: Summed) -> Callable[[Any], Any]:
    """Describes the sum of each measure that the class does not describe itself."""

    def add(schema: dict[str, Any]) -> None:
        for name in (name for name, measure in MEASURES.items() if measure.summed in summed):
            description = f"With `risk`: the sum of `{name}` over the trades that have one."
            schema["properties"].setdefault(name, {"type": "number", "description": description})

    return with_config(ConfigDict(use_attribute_docstrings=True, json_schema_extra=add))


@_with_sums(Summed.BY_CURRENCY)
class Totals(Answer):
    """Of one currency."""

    present_value: float
    """The sum over the trades that were priced, an amount."""
    trades: int
    """How many are in it."""
    left_out: int
    """How many failed, and so are not."""
    cs01: NotRequired[float]
    """With `risk`: the amount gained for +1 bp on every credit quote."""
    ir01: NotRequired[float]
    """With `risk`: the amount gained for +1 bp on every rate input."""
    risk_left_out: NotRequired[int]
    """With `risk`: how many trades are missing from `cs01` or `ir01`."""
    price_vega: NotRequired[float]
    """The vega of options with a price volatility. `vega` holds only those with a spread's."""
    intensity_vega: NotRequired[float]
    """The vega of options under `cir_plus_plus`, which is for a point of its sigma."""
    since_trade_pnl: NotRequired[float]
    """The sum of `since_trade.pnl` over the trades that have one."""
    figures_left_out: NotRequired[dict[str, int]]
    """For each sum that lacks the figure of some priced trades, how many."""


@_with_sums(Summed.BY_CURRENCY, Summed.BY_CURVE)
class CurveRisk(Answer):
    currency: str
    """Of the amounts."""
    present_value: float
    """The sum over this curve's trades that were priced, an amount."""
    cs01: float
    """The amount gained on this curve's trades for +1 bp on all its quotes."""
    cs01_buckets: list[Cs01Bucket]
    """The same for each quote alone. Null if any priced trade lacks the figure."""
    vega_buckets: NotRequired[list[VegaBucket]]
    """The vega of this curve's options that are priced on surfaces, by quoted expiry."""
    ir01: float
    """The amount gained for +1 bp on every rate input."""
    left_out: int
    """How many of the curve's trades are missing from `cs01` or `ir01`."""
    price_vega: NotRequired[float]
    """The vega of options with a price volatility. `vega` holds only those with a spread's."""
    intensity_vega: NotRequired[float]
    """The vega of options under `cir_plus_plus`, which is for a point of its sigma."""
    since_trade_pnl: NotRequired[float]
    """The sum of `since_trade.pnl` over the trades that have one."""
    figures_left_out: NotRequired[dict[str, int]]
    """For each sum that lacks the figure of some priced trades, how many."""


class NameRisk(Answer):
    """A figure is null if any trade on the name lacks it."""

    cs01: float | None
    """The amount gained for +1 bp on this name's quotes, which moves each index by its share."""
    jump_to_default: float | None
    """The amount gained if this name defaults today."""


class ScenarioTotals(Answer):
    """Of one currency."""

    pnl: float
    """The change in present value, an amount. Positive is a gain."""
    trades: int
    """How many are in it."""
    left_out: int
    """How many are not."""


class ScenarioFailure(Answer):
    positions: list[int]
    """The rows of `results`, from 0, of trades with a price but no figure in this scenario."""
    error: Problem
    """Why."""


class ScenarioResult(Answer):
    name: str
    """As given."""
    totals: dict[str, ScenarioTotals]
    """By currency."""
    pnl: list[float | None]
    """Each trade's change in present value, in the order of `results`. Null if there is none."""
    failures: list[ScenarioFailure]
    """The reasons for nulls among trades that were priced."""
    warnings: list[AnswerWarning]
    """Curves that took the shock only by flooring a hazard rate."""


class PortfolioAnswer(Answer):
    failed: int
    """How many trades have an `error`."""
    totals: dict[str, Totals]
    """By currency. Currencies are never added together."""
    risk_by_curve: NotRequired[dict[str, CurveRisk]]
    """With `risk`: by label."""
    risk_by_name: NotRequired[dict[str, dict[str, NameRisk]]]
    """When asked for: by currency, then by a curve's label or a constituent's name."""
    scenarios: NotRequired[list[ScenarioResult]]
    """When asked for, in order."""
    curve_errors: dict[str, Problem]
    """By label, the curves that did not build, whether or not a trade uses them."""
    surface_errors: NotRequired[dict[str, Problem]]
    """With `surfaces`: by label, those that could not be read."""
    warnings: list[AnswerWarning]
    """About the book as a whole."""
    results: list[TradeResult]
    """One for each trade, in order."""
