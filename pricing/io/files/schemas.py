"""The forms that carry a file, and the answers."""

from typing import Annotated, Any, ClassVar, Literal, NotRequired, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    WithJsonSchema,
    model_validator,
    with_config,
)

import pricing
from pricing.io.curves.discount import Discount
from pricing.io.curves.schemas import Curve, CurveAnswer
from pricing.io.fields import (
    Answer,
    AnswerWarning,
    AnyCase,
    Calendars,
    Currency,
    Date,
    Recovery,
    Schema,
    field_error,
)
from pricing.io.files.cells import Unit
from pricing.io.files.dates import DateOrder
from pricing.io.files.headings import written_tenor
from pricing.io.files.numbers import DecimalMark
from pricing.io.json_text import parse_json
from pricing.io.problems import ServiceError
from pricing.io.products.registry import KindName, Trade

FileFormat = Literal["csv", "xlsx", "json", "parquet", "arrow"]

_MOST_NESTING = 10
_MOST_JSON_BYTES = 8 * 2**20
_JSON_FIELDS = ("defaults", "headings")
_MOST_FILES = 50
_SHORT_FORMS = {".": "point", ",": "comma", "%": "percent", "pct": "percent", "bps": "bp"}

Spelt = BeforeValidator(lambda value: _SHORT_FORMS.get(word := str(value).strip().lower(), word))
Short = Annotated[str, Field(max_length=100)]
AnyUnit = Annotated[Unit, Spelt]
_BINARY = WithJsonSchema({"type": "string", "format": "binary"})
Files = Annotated[list[bytes], Field(max_length=_MOST_FILES), _BINARY]


def _standard_tenor(text: str) -> str:
    if tenor := written_tenor(text):
        return tenor
    raise field_error(f"tenor must be written like 6M or 5Y, not {text!r}.")


def _json_text(example: str) -> WithJsonSchema:
    return WithJsonSchema(
        {"type": "string", "contentMediaType": "application/json", "examples": [example]}
    )


class Upload(Schema):
    repeatable: ClassVar[tuple[str, ...]] = ()
    """The fields that take further files, any number of times."""

    file: Annotated[bytes, _BINARY]
    """CSV, xlsx, Parquet, Arrow, or a JSON array with an object for each row."""
    spread_unit: AnyUnit | None = None
    """Of spreads whose cells and headings do not say."""
    coupon_unit: AnyUnit | None = None
    """Of coupons whose cells and headings do not say."""
    upfront_unit: AnyUnit | None = None
    """Of upfronts whose cells and headings do not say."""
    date_order: Annotated[DateOrder, AnyCase] | None = None
    """For dates such as 01/02/2026, if no date in the file shows the order."""
    decimal_mark: Annotated[DecimalMark, Spelt] | None = None
    """For numbers such as 1,250, if no number in the file shows the mark."""
    encoding: Short | None = None
    """Of a CSV file with no byte-order mark, such as `cp1250`. By default it is detected."""
    sheet: Short | None = None
    """The name of the sheet. By default the first visible one that has such a table."""
    headings: Annotated[dict[Short, Short], _json_text("{}")] | None = None
    """JSON text that renames the file's columns: `{"Emittent": "name"}`. To ignore a column,
    rename it to `""`."""

    @model_validator(mode="before")
    @classmethod
    def _from_form(cls, form: dict[str, Any]) -> dict[str, Any]:
        """A browser sends the fields left empty, and any field may come as a file part."""
        # Changed in place, since the pointers of errors are traced through this very form.
        for name in [name for name in form if name != "file"]:
            value = form.pop(name)
            if name in cls.repeatable:
                files = value if isinstance(value, list) else [value]
                value = [each for each in files if each not in ("", None)] or None
            if isinstance(value, bytes):
                value = value.decode("utf-16" if value[:2] == b"\xff\xfe" else "utf-8", "replace")
            if isinstance(value, str):
                value = value.strip() or None
            if name in _JSON_FIELDS and isinstance(value, str):
                value = _parse(name, value)
            if value is not None:
                form[name] = value
        return form


def _parse(field: str, text: str) -> object:
    if len(text) > _MOST_JSON_BYTES:
        raise field_error(f"{field} is longer than {_MOST_JSON_BYTES:,} characters.", field)
    try:
        return parse_json(text.encode(errors="replace"), max_nesting=_MOST_NESTING)
    except ServiceError as error:
        raise field_error(error.detail.replace("The body", field), field) from None


class CreditDefaults(Schema):
    on_negative_hazard: Annotated[pricing.OnNegativeHazard, AnyCase] = pricing.OnNegativeHazard.FAIL
    """For a quote that is an arbitrage: refuse its curve, or use a zero hazard rate and warn."""


class Defaults(Schema):
    """The fields of a curve that the file lacks. What the file has comes first."""

    valuation_date: Date | None = None
    """For rows with no date."""
    currency: Currency | None = None
    """That of `discount`, and of rows with no currency."""
    recovery: Recovery | None = None
    """For rows with no recovery, as a decimal."""
    discount: Discount | None = None
    """For rows in `currency`; without that, for a file that is all in one currency."""
    discounts: dict[Currency, Discount] = {}
    """A discount curve for each currency."""
    credit: CreditDefaults = CreditDefaults()
    """How to bootstrap the file's quotes."""
    coupon_holidays: Annotated[list[Date], Field(max_length=10_000)] | None = None
    """For curves with no calendars in the file."""
    calendars: Calendars | None = None
    """The same, by name. Give this or `coupon_holidays`."""

    @model_validator(mode="after")
    def _has_one_kind_of_holidays(self) -> Self:
        if self.calendars is not None and self.coupon_holidays is not None:
            raise field_error("Give calendars or coupon_holidays, not both.", "calendars")
        return self

    @model_validator(mode="after")
    def _has_one_curve_a_currency(self) -> Self:
        if self.discount is not None and self.currency in self.discounts:
            raise field_error(f"discounts has {self.currency} too. Keep one of them.", "discount")
        return self


class QuoteUpload(Upload):
    repeatable = ("rates", "members")

    defaults: Annotated[Defaults, _json_text('{"discount": {"flat_rate": 0.03}}')] = Defaults()
    """JSON text with the fields of a curve that the file lacks: `valuation_date`, `currency`,
    `recovery`, `calendars`, `coupon_holidays`, `credit: {on_negative_hazard}`, and `discount`,
    which is for that one currency. For several, give `discounts: {"USD": ..., "EUR": ...}`. With
    `rates` it may be left out."""
    rates: Files | None = None
    """A file of discount rates: ISDA's daily XML or its zip, or a table of tenors and rates.
    Repeat the field for several currencies or days."""
    members: Files | None = None
    """A file of the names in indices: `index`, `name`, and any `weight`, `default date` and
    `recovery`. The live names are curves of the quote file. The field may be repeated."""
    rate_unit: AnyUnit | None = None
    """Of a table of rates whose cells and headings do not say. By default they are decimals."""
    tenor: Annotated[Short, AfterValidator(_standard_tenor)] | None = None
    """Of every quote, such as `5Y`, for a file that has no tenors."""
    name: Short | None = None
    """Of the curve, for a file that has no names."""
    spread_type: Annotated[Literal["par", "quoted"], AnyCase] | None = None
    """Of spreads whose heading does not say, and which to read if the file has both. By default a
    spread is quoted if a coupon stands beside it, and otherwise par."""
    prefer: Annotated[Literal["spread", "upfront", "price"], AnyCase] = "spread"
    """What to read where the file quotes one contract in several ways."""
    coupon_bp: Annotated[float, Field(ge=0, le=1e6)] | None = None
    """In basis points, for quoted spreads, upfronts and prices with no coupon beside them."""
    as_of: Date | None = None
    """Reads only this day of a file that has several."""


class TradeUpload(Upload):
    kind: Annotated[KindName, AnyCase] = "cds"
    """Of every trade, if the file has no such column."""
    strike_type: Annotated[Literal["spread", "upfront", "price"], AnyCase] | None = None
    """What a column headed only `strike` holds. One in basis points is a spread."""


class RowError(Answer):
    row: int
    """From 1, as a spreadsheet shows it."""
    column: str | None
    """The heading. Null if the error is not in one column."""
    detail: str
    """What is wrong, and the cure."""
    repeats: NotRequired[int]
    """How many later errors in a quote file have the same cause, and are not listed."""


class ReadAs(Answer):
    """How the file was read. Null means that the question did not arise. Where a file mixes
    conventions, they are listed with commas."""

    format: FileFormat
    """Told from the content, not the file's name."""
    sheet: str | None
    """Of a workbook."""
    encoding: str | None
    """Of a CSV file."""
    delimiter: str | None
    """Of a CSV file."""
    header_row: int
    """From 1. The rows above it are skipped. For JSON, Parquet and Arrow it is 0."""
    layout: str
    """`row_per_curve`, `row_per_quote`, `column_per_security`, `column_per_name` or
    `row_per_trade`."""
    decimal_mark: str | None
    """`point` or `comma`."""
    date_order: str | None
    """`day_first`, `month_first` or `year_first`."""
    spread_unit: str | None
    """`bp`, `percent` or `decimal`."""
    spread_unit_from: str | None
    """`cells`, `heading`, a vendor's known `layout`, or the form's `field`."""
    spread_type: NotRequired[str | None]
    """Of quotes: `par` or `quoted`."""
    spread_type_from: NotRequired[str | None]
    """`cells`, `heading`, the form's `field`, a `coupon` beside the spread, an `index`'s
    coupon, or `no_coupon`."""
    coupon_unit: str | None
    """`bp`, `percent` or `decimal`."""
    upfront_unit: str | None
    """`bp`, `percent` or `decimal`."""
    columns: dict[str, str]
    """By heading, what each column was taken for."""
    ignored_columns: list[str]
    """The other headings."""


def _describe_inherited(schema: dict[str, Any]) -> None:
    """The docstrings of a TypedDict's fields are not inherited."""
    for name, field in TypeAdapter(CurveAnswer).json_schema()["properties"].items():
        schema["properties"][name]["description"] = field["description"]


@with_config(ConfigDict(use_attribute_docstrings=True, json_schema_extra=_describe_inherited))
class ImportedCurve(CurveAnswer):
    name: str
    """Unique in the answer: the file's name, then whatever tells its curves apart."""
    definition: Curve
    """The whole curve as a request, to send inline or to bootstrap again."""


class ImportedCurves(Answer):
    curves: list[ImportedCurve]
    """In the order of the file."""
    errors: list[RowError]
    """The rows that did not load."""
    warnings: list[AnswerWarning]
    """What was assumed about the file as a whole."""
    read_as: ReadAs
    """How the file was read."""


class ImportedTrades(Answer):
    trades: list[Trade]
    """In the order of the file, ready for `/portfolio/price`."""
    rows: list[int]
    """The row that each trade came from."""
    errors: list[RowError]
    """The rows that did not load."""
    warnings: list[AnswerWarning]
    """What was assumed about the file as a whole."""
    read_as: ReadAs
    """How the file was read."""
