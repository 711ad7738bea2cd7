"""One quote of a row: its kind, level, coupon and term."""

from pricing.errors import PricingError, PricingWarning
from pricing.indices.series import IndexSeries
from pricing.io.curves.credit import CreditQuote
from pricing.io.files.cells import BadRowError, Column, Row, Unit, convert, is_gap, shown
from pricing.io.files.headings import as_heading
from pricing.io.files.quotes.blocks import Slot
from pricing.io.files.quotes.entry import Entry, Quote, filled
from pricing.io.files.quotes.vocabulary import LEVELS
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table
from pricing.io.files.values import COUPON, PER_HUNDRED, SPREAD, UPFRONT, Measure, Values
from pricing.io.validation import Validator

_REQUEST_FIELDS = {
    "par_spread": ("par_spread_bp", SPREAD),
    "quoted_spread": ("quoted_spread_bp", SPREAD),
    "upfront": ("upfront_pct", UPFRONT),
    "price": ("price", PER_HUNDRED),
}

_validate_quote: Validator[CreditQuote] = Validator(CreditQuote)


class QuoteReader:
    def __init__(self, values: Values, table: Table, upload: QuoteUpload) -> None:
        self._values, self._table, self._upload = values, table, upload
        self.spread_types: dict[tuple[str, str], None] = {}
        """Each that was met, with what showed it."""

    def read(self, entry: Entry, row: Row, slot: Slot) -> Quote | None:
        block, level = entry.block, first_level(row, slot)
        if level is None:
            return None
        kind, column = level
        column = _with_unit(column, entry, row)
        source = "heading"
        if kind == "spread":
            kind, source = self._spread_kind(entry, row, column)
        else:
            _require_kind(kind, column, entry, row)
        name, measure = _REQUEST_FIELDS[kind]
        size = self._size(row, column, measure)
        if slot.ask:
            size = (size + self._size(row, _with_unit(slot.ask, entry, row), measure)) / 2
        terms: dict[str, object] = {name: size}
        if kind != "par_spread":
            terms["coupon_bp"] = self._coupon(entry, row, slot, column)
        end, value = ("tenor", slot.tenor) if slot.tenor else self._term(entry, row)
        try:
            quote = _validate_quote({end: value, **terms})
        except PricingError as error:
            source_column = block.fields.get("coupon") if error.path == ("coupon_bp",) else column
            raise BadRowError(error.detail, source_column, code="out_of_range") from None
        if measure is SPREAD:
            self.spread_types[kind.removesuffix("_spread"), source] = None
        return Quote(quote, row.number, column)

    def _size(self, row: Row, column: Column, measure: Measure) -> float:
        if measure is PER_HUNDRED and column.unit_from == "layout":
            column = column._replace(unit=None)  # a terminal's basis points are those of spreads
        return self._values.measure(row, column, measure)

    def _spread_kind(self, entry: Entry, row: Row, level: Column) -> tuple[str, str]:
        """For a heading that does not say: the kind of quote, and what shows it."""
        if column := filled(row, entry.block, "quote_type"):
            kind = LEVELS.meaning(as_heading(row.at(column)).key)
            if kind is None:
                detail = f"{shown(row.at(column))} is not par, quoted, upfront or price."
                raise BadRowError(detail, column, code="bad_quote_type")
            if kind != "spread":
                return kind, "cells"
        if entry.security.kind == "price":
            return "price", "heading"
        if self._upload.spread_type:
            return f"{self._upload.spread_type}_spread", "field"
        if entry.coupon:
            return "quoted_spread", "coupon"
        if entry.series is None:
            return "par_spread", "no_coupon"
        return self._index_kind(entry, entry.series, level)

    def _index_kind(self, entry: Entry, series: IndexSeries, level: Column) -> tuple[str, str]:
        """An index is quoted on its own coupon, and on a terminal as its market quotes it."""
        name = self._table.field_name
        is_terminals = level.unit_from == "layout" and level.unit is Unit.BP
        if is_terminals and series.family.quoted_in == "price" and not entry.security.kind:
            detail = f"{entry.name} was read as a price, which is how it trades."
            cure = f"If the file has spreads, set {name('spread_type')} to quoted."
            entry.warnings += (PricingWarning("price_assumed", f"{detail} {cure}"),)
            return "price", "index"
        if series.coupon is None and self._upload.coupon_bp is None:
            detail = f"The coupon of {series.name} is not known, so its spreads were read as par."
            cure = f"Add a coupon column, or set {name('coupon_bp')}."
            entry.warnings += (PricingWarning("coupon_unknown", f"{detail} {cure}"),)
            return "par_spread", "no_coupon"
        return "quoted_spread", "index"

    def _coupon(self, entry: Entry, row: Row, slot: Slot, level: Column) -> float:
        fields = entry.block.fields
        if column := filled(row, entry.block, "coupon"):
            coupon, named = self._values.measure(row, column, COUPON), entry.security.coupon_bp
            if named and float(named) != coupon:
                detail = f"The coupon is {coupon:g} bp, but the instrument's name says {named} bp."
                raise BadRowError(f"{detail} Correct one of them.", column, code="two_coupons")
            return coupon
        if entry.security.coupon_bp:
            return float(entry.security.coupon_bp)
        if entry.series and entry.series.coupon is not None:
            return convert(entry.series.coupon, Unit.DECIMAL, Unit.BP)
        if self._upload.coupon_bp is not None:
            return self._upload.coupon_bp
        detail = (
            f"The quotes under {level.heading!r} need their contract's coupon. Give it in a coupon "
            f"column, or set {self._table.field_name('coupon_bp')}, usually to 100 or 500."
        )
        is_preferred = level.index == next(iter(slot.levels.values())).index
        # Among a vendor's indices, those with a known coupon still load.
        if is_preferred and "coupon" not in fields and not entry.security.is_index:
            raise PricingError(detail, "coupon_bp")
        raise BadRowError(detail, fields.get("coupon", level), code="no_coupon")

    def _term(self, entry: Entry, row: Row) -> tuple[str, str]:
        """A maturity comes first: an old index series keeps the tenor that it was issued with."""
        fields, security = entry.block.fields, entry.security
        maturity, tenor = fields.get("maturity"), fields.get("tenor")
        if maturity and (tenor is None or not is_gap(row.at(maturity))):
            return self._values.term(row, maturity, may_be_date=True)
        if tenor:
            return self._values.term(row, tenor, may_be_date=False)
        return ("maturity", security.maturity) if security.maturity else ("tenor", security.tenor)


def first_level(row: Row, slot: Slot) -> tuple[str, Column] | None:
    """The kind and the column of the first level that the row has."""
    if slot.ask and is_gap(row.at(slot.ask)):
        return None
    return next((each for each in slot.levels.items() if not is_gap(row.at(each[1]))), None)


def _with_unit(column: Column, entry: Entry, row: Row) -> Column:
    """A row may give its level's unit in a cell of its own, which overrides a vendor's habit."""
    if units := filled(row, entry.block, "unit"):
        unit = as_heading(row.at(units)).unit
        if unit is None:
            detail = f"{shown(row.at(units))} is not bp, percent or decimal."
            raise BadRowError(detail, units, code="bad_unit")
        if column.unit_from == "heading" and column.unit not in (None, unit):
            detail = f"The row says {unit}, but the heading {column.heading!r} says {column.unit}."
            raise BadRowError(f"{detail} Correct one of them.", units, code="two_units")
        return column._replace(unit=unit, unit_from="cells")
    return column


def _require_kind(kind: str, level: Column, entry: Entry, row: Row) -> None:
    """Beside several kinds of level, a `quote_type` only tells how the contract trades."""
    column = filled(row, entry.block, "quote_type")
    if column is None or any(slot.levels.keys() != {kind} for slot in entry.block.slots):
        return
    key = as_heading(row.at(column)).key
    stated = LEVELS.meaning(key)
    if stated == "spread":  # so are words such as mid, which fit any kind
        agrees = "spread" in kind or "spread" not in key
    else:
        agrees = stated in (None, kind)
    if not agrees:
        raise BadRowError(
            f"The row says {shown(row.at(column))}, but the heading {level.heading!r} says "
            f"{kind.replace('_', ' ')}. Correct one of them, or head the column quote.",
            column,
            code="two_quote_types",
        )
