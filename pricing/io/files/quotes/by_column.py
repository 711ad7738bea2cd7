"""The layouts in which a column is a security or a name, with dates or tenors down the side."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning
from pricing.io.files import numbers
from pricing.io.files.cells import Cell, Column, Row, Unit, as_text, column_letters, is_gap
from pricing.io.files.headings import Heading, as_heading, read_heading, read_tenor, squash
from pricing.io.files.quotes.blocks import (
    MID_ASSUMED,
    ROWS_SAMPLED,
    Block,
    Layout,
    Slot,
    first_value,
    is_date,
)
from pricing.io.files.quotes.securities import Security, read_name, read_security
from pricing.io.files.quotes.vocabulary import FIELDS, LABELS
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table
from pricing.wording import some_of

_MOST_LABEL_ROWS = 10
_GRID_FIELDS = ("date", "tenor", "maturity", "currency", "recovery", "coupon")


class _Series(NamedTuple):
    """One column of values."""

    column: Column
    label: str
    """The key of its field, such as `pxbid`; empty if it has none."""
    dates: Column | None


def column_per_security(table: Table, upload: QuoteUpload) -> Layout:
    securities = {each.index: read_security(each.name) for each in table.headings}
    known = {index: security for index, security in securities.items() if security}
    return _Columns(table, known, {}).layout("column_per_security")


def column_per_name(table: Table, upload: QuoteUpload) -> Layout:
    """Dates or tenors stand under their usual headings, or in the first column under any."""
    chosen = FIELDS.choose(each for each in table.headings if each.index or _is_term(each))
    fields = {field: chosen[field].column for field in _GRID_FIELDS if field in chosen}
    first = table.headings[0].column
    if first not in fields.values() and is_tenor(first_value(first, table.rows)):
        fields.setdefault("tenor", first)
    is_placed = bool(fields.keys() & {"date", "tenor", "maturity"}) and not is_date(
        first_value(first, table.rows)
    )
    taken = {column.index for column in fields.values()}
    names = {
        heading.index: read_name(_without_unit(heading))
        for heading in table.headings[0 if is_placed else 1 :]
        if heading.key
        and heading.index not in taken
        and FIELDS.meaning(heading.key) != "date"
        and not _holds_words(heading.column, table.rows)
    }
    return _Columns(table, names, fields).layout("column_per_name")


def is_tenor(cell: Cell) -> bool:
    return read_tenor(squash(as_text(cell))) is not None


def is_figure(cell: Cell) -> bool:
    """A number or a date, as against a word or a gap."""
    return not isinstance(cell, str) or bool(numbers.readings(cell)) or is_date(cell)


def _holds_words(column: Column, rows: list[Row]) -> bool:
    """Such as notes. A column of gaps is a name all the same."""
    cells = [cell for row in rows[-ROWS_SAMPLED:] if not is_gap(cell := row.at(column))]
    is_label = (LABELS.meaning(as_heading(cell).key) or as_text(cell)[0] == "#" for cell in cells)
    return bool(cells) and not any(map(is_figure, cells)) and not any(is_label)


def _is_term(heading: Heading) -> bool:
    return FIELDS.meaning(heading.key) in ("tenor", "maturity", "currency")


def _without_unit(heading: Heading) -> str:
    name, bracket, _ = heading.name.rpartition("(")
    return name.strip() if heading.unit and bracket and name.strip() else heading.name


class _Columns:
    """A security's heading stands over all its columns, or over the first of them only."""

    def __init__(
        self, table: Table, securities: Mapping[int, Security], fields: dict[str, Column]
    ) -> None:
        self._table, self._securities, self._fields = table, securities, fields
        self._label_rows, self._rows = _split_labels(table.rows)
        # The last pair's values may stand past the last heading.
        self._width = max([len(table.headings) + 1, *(len(row.cells) for row in self._label_rows)])
        self._passed_over: set[int] = set()
        self._warnings: list[PricingWarning] = []

    def layout(self, name: str) -> Layout:
        by_security: dict[Security, list[_Series]] = defaultdict(list)
        for security, series in self._all_series():
            by_security[security._replace(label="")].append(series)
        blocks = [
            Block(self._fields | ({"date": dates} if dates else {}), [slot], security, True)
            for security, series in by_security.items()
            for slot, dates in self._choose(security, series)
        ]
        if not blocks:
            raise PricingError(
                "No column holds a last price, a mid, or a bid and an ask. Export PX_LAST.", "file"
            )
        width = max(len(self._table.headings), max(self._passed_over) + 1)
        warnings = tuple(dict.fromkeys(self._warnings))
        return Layout(name, blocks, self._rows, width, frozenset(self._passed_over), warnings)

    def _all_series(self) -> Iterator[tuple[Security, _Series]]:
        """Dates stand in one column, or in one before each security."""
        date_columns = [index for index in range(self._width) if self._holds_dates(index)]
        dates = self._fields.get("date") or next(map(self._column, date_columns), None)
        are_dates, owner = set(date_columns), None
        for index in range(self._width):
            if self._heading(index).text:
                owner = self._heading(index) if index in self._securities else None
            if index in are_dates:
                dates = self._column(index)
                self._passed_over.add(index)
            elif owner:
                security = self._securities[owner.index]
                label = security.label or self._label(index)
                is_first = index - owner.index == (owner.index in are_dates)
                # Values with no label cannot be told apart, so they are all rivals of the first.
                has_values = index < len(self._table.headings) and self._holds_figures(index)
                if label or is_first or has_values:
                    column = _values_column(index, owner, security, label)
                    yield security, _Series(column, label, dates)

    def _choose(
        self, security: Security, series: list[_Series]
    ) -> Iterator[tuple[Slot, Column | None]]:
        """The last price or the mid; failing that, the mean of bid and ask."""
        by_meaning = defaultdict(list)
        for each in series:
            by_meaning[LABELS.meaning(each.label) if each.label else "value"].append(each)
        bids, asks, ask = by_meaning["bid"], by_meaning["ask"], None
        if values := by_meaning["value"]:
            best = min(LABELS.rank(each.label) for each in values)
            chosen = [each for each in values if LABELS.rank(each.label) == best]
        elif len(bids) == len(asks) == 1 and bids[0].dates == asks[0].dates:
            chosen, ask = bids, asks[0].column
            self._warnings.append(MID_ASSUMED)
        else:
            chosen = bids + asks or (by_meaning[None] if len(by_meaning[None]) == 1 else [])
            if chosen:
                labels = some_of([each.label for each in chosen])
                detail = f"Where there is no last price or mid, {labels} was read as the quote."
                self._warnings.append(PricingWarning("field_assumed", detail))
        if chosen:
            self._passed_over.update(each.column.index for each in series)
        for each in chosen:
            yield Slot(security.tenor or None, {"spread": each.column}, ask), each.dates

    def _heading(self, index: int) -> Heading:
        headings = self._table.headings
        return headings[index] if index < len(headings) else read_heading(index, "", {})

    def _column(self, index: int) -> Column:
        return self._heading(index).column

    def _label(self, index: int) -> str:
        """Of a description and a field's code, whichever is known."""
        cells = (row.at(self._column(index)) for row in reversed(self._label_rows))
        keys = [as_heading(cell).key for cell in cells if not is_gap(cell)]
        known = (key for key in keys if LABELS.meaning(key) or FIELDS.meaning(key) == "date")
        is_code = self._label_rows and as_heading(self._label_rows[0].cells[0]).key == "code"
        return next(known, "" if is_code or not keys else keys[0])

    def _holds_figures(self, index: int) -> bool:
        return is_figure(first_value(self._column(index), self._rows))

    def _holds_dates(self, index: int) -> bool:
        heading, column = self._heading(index), self._column(index)
        if column in self._fields.values():
            return False
        if "date" in (FIELDS.meaning(heading.key), FIELDS.meaning(self._label(index))):
            return True
        first = first_value(column, self._rows)
        if index in self._securities:
            # The heading may stand over the dates of its pair, with the values under none.
            beside = self._heading(index + 1)
            has_pair = not beside.text and first_value(beside.column, self._rows) != ""
            return has_pair and not self._label(index) and is_date(first, may_be_serial=True)
        is_expected = index == 0 or (index + 1 in self._securities and not heading.text)
        is_numbered = heading.key.rstrip("0123456789") in ("date", "dates")
        may_be_dates = is_expected or not heading.text
        return is_numbered or (may_be_dates and is_date(first, may_be_serial=is_expected))


def _values_column(index: int, owner: Heading, security: Security, label: str) -> Column:
    """Each column of a security gets a heading of its own, for errors to point at."""
    is_first = index == owner.index or LABELS.meaning(label) not in ("bid", "ask")
    heading = owner.text if is_first else f"{owner.text} ({column_letters(index)})"
    if owner.unit and not security.unit:
        return Column(index, heading, owner.unit)
    is_terminal = label.startswith("px")
    return Column(index, heading, security.unit or (Unit.BP if is_terminal else None), "layout")


def _split_labels(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows of labels between the securities and their values, and the rows of values."""
    count = 0
    for index, row in enumerate(rows[:_MOST_LABEL_ROWS]):
        if not any(is_figure(cell) or is_tenor(cell) for cell in row.cells):
            has_field = any(LABELS.meaning(as_heading(cell).key) for cell in row.cells)
            if index == count or has_field:
                count = index + 1
    # Settings such as a start date may stand among the labels.
    labels = [row for row in rows[:count] if not any(map(is_figure, row.cells))]
    return labels, rows[count:]
