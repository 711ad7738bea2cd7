"""Discount rates as a table: a row for each tenor, or a row for each day."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from pricing.errors import PricingError, PricingWarning
from pricing.io.context import Context
from pricing.io.files.bad_rows import failing_the_file
from pricing.io.files.cells import BadRowError, Column, Row, Unit, as_text, is_gap, shown
from pricing.io.files.headings import Heading, Vocabulary, read_tenor, squash
from pricing.io.files.rates.dated import DatedRates, RateFile, validate_discount
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Subject, Table, read_table
from pricing.io.files.values import DECIMAL, Values
from pricing.supervision import checkpoint
from pricing.wording import some_of

_FIELDS = Vocabulary(
    tenor="tenor term maturity tenoryears tenory years period",
    type="type instrumenttype instrument kind",
    date="valuationdate date dates asof asofdate tradedate effectiveasof datum",
    currency="currency ccy curveconvention",
)
_RATE_HEADINGS = {
    "zero": re.compile("zero(coupon)?(rates?)?"),
    "ois": re.compile("(ois|sofr|estr|str|sonia|saron|tona|aonia)+(swap)?(par)?(rates?)?"),
    "swap": re.compile("(par)?swaprates?"),
    "unstated": re.compile("(par|interest|mid)?rates?|mid|quote|value|pxlast"),
}
_TYPES = Vocabulary(
    ois="ois o sofr estr sonia saron tona aonia oisswap",
    deposit="deposit deposits m mm moneymarket cash depo d",
    swap="swap swaps s irs",
    zero="zero zerorate",
)
_SHORT_TENOR = re.compile(r"(\d{1,3})([dw])(?:ays?|ks?|eeks?)?")
_CURRENCY = re.compile(r"([A-Z]{3})(-.*)?")  # Strata writes USD-ISDA
_BEFORE_SPOT = ("on", "tn", "overnight")
_LARGEST_DECIMAL = 0.25


def _tenor(key: str) -> str | None:
    short = _SHORT_TENOR.fullmatch(key)
    return short[1] + short[2].upper() if short else read_tenor(key)


def _kind_of_rate(heading: Heading) -> str | None:
    return next((kind for kind, key in _RATE_HEADINGS.items() if key.fullmatch(heading.key)), None)


def _score(headings: Sequence[Heading]) -> int:
    fields = {_FIELDS.meaning(each.key) for each in headings} - {None}
    if "tenor" in fields:
        return len(fields) + 1 if any(map(_kind_of_rate, headings)) else 0
    tenors = sum(bool(_tenor(each.key)) for each in headings)
    is_data = any(each.is_figure for each in headings)
    return tenors + len(fields) if tenors > 1 and not is_data else 0


RATES = Subject(
    _score, "A table of rates has the columns tenor and rate, or a column for each tenor."
)


def read_rate_table(data: bytes, upload: QuoteUpload, context: Context) -> RateFile:
    """A bad row refuses the file, since a curve without it would give other prices."""
    upload = upload.model_copy(update={"file": data, "sheet": None})
    return _RateTable(read_table(upload, RATES, context), upload).read()


class _RateTable:
    def __init__(self, table: Table, upload: QuoteUpload) -> None:
        self._table, self._unit = table, upload.rate_unit
        self._fields = {key: each.column for key, each in _FIELDS.choose(table.headings).items()}
        self._kind = "unstated"
        self._rates: dict[Column, str | None]
        if "tenor" in self._fields:
            self._kind, heading = self._one_rate_column()
            self._rates = {heading.column: None}
        else:
            self._rates = {
                each.column: tenor for each in table.headings if (tenor := _tenor(each.key))
            }
        dated = [self._fields["date"]] if "date" in self._fields else []
        self._values = Values(table, upload, numeric=self._rates, dated=dated)
        self._assumed: dict[str, str] = {}

    def _one_rate_column(self) -> tuple[str, Heading]:
        columns = [(kind, each) for each in self._table.headings if (kind := _kind_of_rate(each))]
        if len(columns) > 1:
            headings = some_of([each.text for _, each in columns])
            raise PricingError(f"It has several columns of rates: {headings}. Keep one.", "file")
        return columns[0]

    def read(self) -> RateFile:
        curves: dict[tuple[str | None, date | None], dict[str, tuple[str, float]]]
        curves = defaultdict(dict)
        for row in self._table.rows:
            checkpoint()
            with failing_the_file(row):
                self._table.require_aligned(row)
                for tenor, quote in self._quotes(row):
                    if curves[self._key(row)].setdefault(tenor, quote) != quote:
                        raise BadRowError(f"An earlier row has another {tenor} rate. Remove one.")
        if not curves:
            raise PricingError("It has no rates: every value is a gap.", "file")
        rates = [
            DatedRates(currency, day, validate_discount(_as_request(quotes)))
            for (currency, day), quotes in curves.items()
        ]
        assumed = (PricingWarning(code, detail) for code, detail in self._assumed.items())
        unread = self._table.unread_warnings([*self._fields.values(), *self._rates], "rates")
        return RateFile(rates, [*self._table.warnings, *assumed, *unread])

    def _key(self, row: Row) -> tuple[str | None, date | None]:
        currency = None
        if column := self._fields.get("currency"):
            match = _CURRENCY.fullmatch(as_text(row.at(column)).upper())
            if match is None:
                detail = f"{shown(row.at(column))} is not a currency code such as USD."
                raise BadRowError(detail, column)
            currency = match[1]
        dates = self._fields.get("date")
        return currency, self._values.day(row, dates) if dates else None

    def _quotes(self, row: Row) -> Iterator[tuple[str, tuple[str, float]]]:
        for column, tenor in self._rates.items():
            if tenor is None and squash(as_text(row.at(self._fields["tenor"]))) in _BEFORE_SPOT:
                self._assumed["rates_before_spot"] = (
                    "Overnight rates were left out: the standard model's instruments start on the "
                    "spot date."
                )
            elif not is_gap(row.at(column)):
                yield tenor or self._tenor(row), (self._instrument(row), self._rate(row, column))
            else:
                self._assumed["rates_left_out"] = "Tenors with no rate were left out."

    def _tenor(self, row: Row) -> str:
        column = self._fields["tenor"]
        text = as_text(row.at(column))
        tenor = None if text.startswith("-") else _tenor(squash(text))
        return tenor or self._values.term(row, column, may_be_date=False)[1]

    def _instrument(self, row: Row) -> str:
        column = self._fields.get("type")
        if column:
            kind = _TYPES.meaning(squash(as_text(row.at(column))))
            if self._kind in ("unstated", "swap"):
                if kind:
                    return kind
                detail = f"{shown(row.at(column))} is not ois, deposit, swap or zero."
                raise BadRowError(detail, column)
            # An OIS is a swap, and a zero rate may name the instrument that it came from.
            if (self._kind, kind) == ("ois", "zero"):
                detail = "The row says zero, but the heading says OIS. Correct one of them."
                raise BadRowError(detail, column)
        if self._kind != "unstated":
            return self._kind
        self._assumed["rate_type_assumed"] = (
            "The table of rates does not say their type, so they were read as OIS. To say so, or "
            "otherwise, add a type column: ois, deposit, swap or zero."
        )
        return "ois"

    def _rate(self, row: Row, column: Column) -> float:
        size, unit = self._values.quantity(row, column)
        if not (unit or column.unit or self._unit):
            field = self._table.field_name("rate_unit")
            if abs(size) > _LARGEST_DECIMAL:
                raise PricingError(
                    f"The rate {shown(row.at(column))} in row {row.number} has no unit, and is too "
                    f"large for a decimal. Set {field}, or add (%) to the heading.",
                    "rate_unit",
                )
            self._assumed["rate_unit_assumed"] = (
                f"The table of rates states no unit, so 0.03 was read as 3%. Set {field} to say so."
            )
        if column.unit is None:
            column = column._replace(unit=self._unit or Unit.DECIMAL, unit_from="field")
        return self._values.measure(row, column, DECIMAL)


def _as_request(quotes: dict[str, tuple[str, float]]) -> dict[str, object]:
    kinds = {kind for kind, _ in quotes.values()}
    if kinds == {"zero"}:
        return {"zero_rates": [{"tenor": key, "rate": rate} for key, (_, rate) in quotes.items()]}
    return {
        "quotes": [
            {"instrument": kind, "tenor": tenor, "rate": rate}
            for tenor, (kind, rate) in quotes.items()
        ]
    }
