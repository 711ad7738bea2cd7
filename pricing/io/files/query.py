"""One row of a trade file as a URL's query, which is all that a worksheet's cell can send."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any, get_type_hints

from pydantic import ConfigDict, Field

from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingError, Under
from pricing.indices.series import USUAL_TENOR
from pricing.indices.spellings import read_index_name
from pricing.io.context import Context
from pricing.io.curves.lookup import find_curve, validate_curve
from pricing.io.curves.schemas import Curve
from pricing.io.fields import Schema
from pricing.io.files.cells import BadRowError, Column, Row, as_text, is_gap, tidy
from pricing.io.files.headings import read_heading
from pricing.io.files.schemas import TradeUpload
from pricing.io.files.table import Table
from pricing.io.files.trade_columns import FIELDS, HEADINGS
from pricing.io.files.trades import TradeReader, validate_trade
from pricing.io.files.values import DECIMAL, PER_HUNDRED, SPREAD, UPFRONT
from pricing.io.hints import suggest
from pricing.io.problems import errors_in
from pricing.io.products.registry import KINDS
from pricing.io.single_trades import answer_trade
from pricing.io.validation import Validator
from pricing.wording import in_request

_LEVELS = {"quoted_spread_bp": SPREAD, "upfront_pct": UPFRONT, "price": PER_HUNDRED}
_CURVE_NUMBERS = {"flat_rate": DECIMAL, "recovery": DECIMAL, "factor": DECIMAL, **_LEVELS}
_CURVE_FIELDS = ("valuation_date", "index", *_CURVE_NUMBERS)
_SETTINGS = (
    "spread_unit",
    "coupon_unit",
    "upfront_unit",
    "strike_type",
    "date_order",
    "decimal_mark",
)
_RISK_FLAGS = ("risk", "greeks")
_INLINE = "inline"  # stands in the trade for a curve that the query itself gives
_MOST_PARAMETERS = 100
_WITH_POINT = re.compile(r"-?\d*\.\d+%?")
_WITH_OPEN_COMMA = re.compile(r"-?[1-9]\d{0,2},\d{3}%?")

_validate_settings: Validator[TradeUpload] = Validator(TradeUpload)


def _shown(example: str) -> Any:
    """Optional, and filled in on the API page so that it runs as it is."""
    return Field(None, json_schema_extra={"example": example})


class PriceQuery(Schema):
    """Any other column of a trade file is a parameter too. Values are read as its cells are."""

    model_config = ConfigDict(extra="allow")

    field: str | None = _shown("clean_upfront")
    """The one figure to answer, as plain text, such as `clean_upfront`, `premium` or `cs01`. With
    `check`, the text is `OK`, or the warnings, or why the trade cannot be priced."""
    kind: str | None = None
    """`cds` (the default), `swaption`, `index_swaption` or `bond`."""
    curve: str | None = None
    """A `curve_id`. Or give `valuation_date`, `flat_rate` and one quote."""
    valuation_date: str | None = _shown("2026-12-18")
    """ISO, or a spreadsheet's serial number."""
    flat_rate: str | None = _shown("0.037")
    """The discount rate, as a decimal, continuously compounded."""
    recovery: str | None = None
    """A decimal. By default 0.4, or the index's."""
    currency: str | None = None
    """By default USD, or the index's."""
    index: str | None = None
    """The name of the index that is quoted, such as `CDX.NA.IG.47`."""
    factor: str | None = None
    """The index's live share, as a decimal. By default 1."""
    quoted_spread_bp: str | None = _shown("150")
    """The quote for the trade's own maturity and coupon, in basis points."""
    upfront_pct: str | None = None
    """The same quote as a clean upfront, in percent."""
    price: str | None = None
    """The same quote as a clean price, per 100."""
    tenor: str | None = _shown("5Y")
    """Such as `5Y`. Or give `maturity`."""
    maturity: str | None = None
    """The last day of protection."""
    coupon_bp: str | None = _shown("100")
    """The fixed coupon, in basis points."""
    notional: str | None = None
    """Such as `25m`. By default 10,000,000."""
    side: str | None = None
    """`buy` (the default) or `sell`."""


def answer_query(query: PriceQuery, context: Context, *, figure: str | None) -> Any:
    """What the trade's own route answers, with its risk if `figure` is among that."""
    given = {name: tidy(text) for name, text in query if text is not None and name != "field"}
    row = _QueryRow(given)
    try:
        terms, currency = row.trade()
        curve = row.curve(terms, currency, context)
    except BadRowError as error:
        path = [error.column.heading] if error.column else []
        prefix = f"{path[0]}: " if path and not error.detail.startswith(path[0]) else ""
        raise PricingError(prefix + error.detail, *path) from None
    if figure and figure not in get_type_hints(KINDS[terms["kind"]].answer):
        fields = KINDS[terms["kind"]].trade.model_fields
        terms |= {flag: True for flag in _RISK_FLAGS if flag in fields}
    try:
        return answer_trade(validate_trade(terms).model_copy(update={"curve": curve}), context)
    except PricingError as error:
        raise row.at_its_parameter(error) from None


def check_query(query: PriceQuery, context: Context) -> str:
    """A cell shows neither the body of an error nor a warning, so here they are the answer."""
    try:
        warnings = answer_query(query, context, figure=None)["warnings"]
    except PricingError as error:
        return f"Error: {in_request(error.detail)}"
    return " ".join(f"Warning: {warning['detail']}" for warning in warnings) or "OK"


def figure_as_text(answer: Mapping[str, Any], figure: str) -> str:
    """A nested figure is known by its path, as `risk.cs01`, and by its own name."""
    figures = {
        name: value
        for group, part in answer.items()
        if isinstance(part, dict)
        for key, value in part.items()
        for name in (key, f"{group}.{key}")
    } | dict(answer)
    single = {name: each for name, each in figures.items() if not isinstance(each, dict | list)}
    if figure not in single:
        known = [name for name in single if "." not in name]
        cure = suggest(figure[:60], known) or f" Its figures are {', '.join(known)}."
        raise PricingError(f"{figure[:60]!r} is not a figure of this trade.{cure}", "field")
    if single[figure] is None:
        reasons = "".join(f" {warning['detail']}" for warning in answer["warnings"])
        raise PricingError(f"This trade has no {figure}.{reasons}", "field")
    return str(single[figure])


class _QueryRow:
    def __init__(self, given: dict[str, str]) -> None:
        if len(given) > _MOST_PARAMETERS:
            raise PricingError(f"There are more than {_MOST_PARAMETERS} parameters.")
        settings = {name: given.pop(name) for name in _SETTINGS if name in given}
        if "decimal_mark" not in settings:
            _require_clear_commas(given)
        self._curve_id = given.pop("curve", "")
        cells = {"curve": self._curve_id or _INLINE, **given}
        headings = [read_heading(index, name, {}) for index, name in enumerate(cells)]
        self._row = Row(0, list(cells.values()))
        # With no index named, a factor is an index option's own.
        curve_fields = set(_CURVE_FIELDS) - (set() if given.get("index") else {"factor"})
        self._columns = {
            each.text: each.column
            for each in headings
            if each.text in curve_fields and not is_gap(self._row.at(each.column))
        }
        own = [each for each in headings if each.text not in curve_fields]
        # The delimiter makes a point the decimal mark, unless some number shows otherwise.
        table = Table(header_row=0, headings=own, rows=[self._row], delimiter=",")
        self._reader = TradeReader(
            table,
            _validate_settings({"file": b"", **settings}),
            knows_curves=True,
            more_numbers=[self._columns[name] for name in _CURVE_NUMBERS if name in self._columns],
        )
        read = {column.index for column in self._reader.columns.values()}
        for heading in own:
            if heading.index not in read:
                raise _not_a_parameter(heading.text, is_repeat=bool(HEADINGS.meaning(heading.key)))
        # An empty cell may leave a default to stand, but a failed lookup may not.
        for name in _CURVE_FIELDS:
            if given.get(name, "").startswith("#"):
                raise PricingError(f"{name} is {given[name][:40]!r}, which is not a value.", name)

    def trade(self) -> tuple[dict[str, Any], str | None]:
        """With the currency that the query states."""
        trade: dict[str, Any] = {"id": "query", "kind": "cds"}
        return trade, self._reader.fill(trade, self._row)

    def curve(self, trade: dict[str, Any], currency: str | None, context: Context) -> Curve | str:
        if not self._curve_id:
            return self._inline_curve(trade, currency)
        for name in self._columns:
            raise PricingError(f"Give curve or {name}, not both: the curve has its own.", name)
        market = find_curve(self._curve_id, context, "curve").market
        if currency not in (None, market.currency):
            detail = f"The trade is in {currency}, and the curve is in {market.currency}."
            raise PricingError(detail, "currency")
        return self._curve_id

    def _inline_curve(self, trade: dict[str, Any], currency: str | None) -> Curve:
        """Flat, through one quote for the trade's own contract."""
        columns, values = self._columns, self._reader.values
        levels = [name for name in _LEVELS if name in columns]
        missing = [name for name in ("valuation_date", "flat_rate") if name not in columns]
        if missing or len(levels) != 1:
            raise PricingError(
                "Give curve, as a curve_id; or valuation_date, flat_rate and exactly one of "
                f"{', '.join(_LEVELS)}.",
                [*missing, *levels[1:], "quoted_spread_bp"][0],
            )
        numbers = {
            name: values.measure(self._row, columns[name], measure)
            for name, measure in _CURVE_NUMBERS.items()
            if name in columns
        }
        today = values.day(self._row, columns["valuation_date"])
        index = as_text(self._row.at(columns["index"])) if "index" in columns else None
        quote = _quote(trade, levels[0], numbers[levels[0]], index, today)
        if "factor" in numbers and "index" in trade:
            trade["index"]["factor"] = numbers["factor"]
        curve = {
            "valuation_date": str(today),
            "currency": currency,
            "recovery": numbers.get("recovery"),
            "index": index and {"name": index, "factor": numbers.get("factor")},
            "discount": {"flat_rate": numbers["flat_rate"]},
            "credit": {"quotes": [quote]},
        }
        try:
            with Under("curve"):
                return validate_curve(
                    {key: each for key, each in curve.items() if each is not None}
                )
        except PricingError as error:
            raise self.at_its_parameter(error) from None

    def at_its_parameter(self, error: PricingError) -> PricingError:
        """The error's path leads into a JSON request, which the caller never wrote."""
        error = errors_in(error)[0]
        path = [part for part in error.path if isinstance(part, str)]
        columns: dict[str, Column] = self._reader.columns | self._columns
        names = [".".join(path), *reversed(path[1:] if self._columns else path)]
        if "credit" in path:
            names += _LEVELS
        found = [columns[name].heading for name in names if name in columns]
        return type(error)(error.detail, *(found or path)[:1])


def _quote(
    trade: dict[str, Any], level: str, size: float, index: str | None, today: date
) -> dict[str, Any]:
    quote: dict[str, Any] = {key: trade[key] for key in ("tenor", "maturity") if key in trade}
    quote[level] = size
    # A tenor counts from the day that the CDS is traded, which need not be the day of the quote.
    start = trade.get("expiry") or trade.get("forward_start") or trade.get("trade_date")
    if start and "tenor" in trade and index is None:
        quote["maturity"] = str(cds_maturity(quote.pop("tenor"), date.fromisoformat(start)))
    if "trade_date" in trade and "maturity" in quote and quote["maturity"] <= today.isoformat():
        del quote["maturity"]  # the trade has matured, so a curve of any length will do
    if "coupon_bp" in trade:
        quote["coupon_bp"] = trade["coupon_bp"]
    elif index is None:
        if level != "quoted_spread_bp":
            detail = f"{level} quotes a CDS with a coupon_bp, and this trade has none."
            raise PricingError(f"{detail} Give one, or quoted_spread_bp, or a curve_id.", level)
        quote["coupon_bp"] = size  # any coupon gives the same flat curve
    if not quote.keys() & {"tenor", "maturity"}:
        # As for the trade, which only an index may leave without one.
        name = read_index_name(index or "")
        quote["tenor"] = (name and name.tenor) or USUAL_TENOR
    return quote


def _require_clear_commas(given: dict[str, str]) -> None:
    """A formula joins typed numbers to those of cells, so one's point does not settle the other."""
    if any(_WITH_POINT.fullmatch(text) for text in given.values()):
        for name, text in given.items():
            if _WITH_OPEN_COMMA.fullmatch(text):
                detail = f"{name[:60]}: {text!r} could be thousands or decimals. Set decimal_mark."
                raise PricingError(detail, "decimal_mark")


def _not_a_parameter(name: str, *, is_repeat: bool) -> PricingError:
    name = name[:60]
    if is_repeat:
        return PricingError(f"{name} repeats another parameter. Keep one.", name)
    if any(word in name.lower() for word in ("key", "token")):
        return PricingError("A key is never taken from a URL. Send it in a header.", name)
    known = [*PriceQuery.model_fields, *_SETTINGS, *(path for path in FIELDS if "." not in path)]
    cure = (
        suggest(name, list(dict.fromkeys(known)))
        or " The parameters are the columns of a trade file."
    )
    return PricingError(f"{name!r} is not a parameter here.{cure}", name)
