"""A quote file's quotes for all its curves and days, with no curve built."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Self, cast

from pricing.dates.calendars import Calendar
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.indices.series import IndexSeries
from pricing.io.context import Context
from pricing.io.files.bad_rows import BadRow, summed_up
from pricing.io.files.cells import Column, name_key
from pricing.io.files.quotes.blocks import ROWS_SAMPLED, Layout
from pricing.io.files.quotes.entry import Entry, Key, Quote
from pricing.io.files.quotes.groups import Group, named_groups
from pricing.io.files.quotes.layouts import QUOTES, find_layout, missing_fields
from pricing.io.files.quotes.rows import EntryReader
from pricing.io.files.schemas import QuoteUpload, ReadAs, RowError
from pricing.io.files.table import Table, read_table
from pricing.io.files.values import listed, row_error
from pricing.io.problems import TooLargeError, all_of
from pricing.supervision import checkpoint
from pricing.wording import some_of

Contracts = Mapping[str, tuple[str, ...]]
"""`CurveQuotes.contract`, by label."""

_QUOTES_PER_CURVE = 50  # the limit on quotes is this times the limit on curves


@dataclass(frozen=True, kw_only=True, slots=True)
class CurveQuotes:
    """One curve on one day, as the file has it."""

    name: str
    """Unique in the file. Where the file has several days, it ends in the date."""
    label: str
    """The name without the date, which is the same on every day."""
    day: date
    currency: str | None
    contract: tuple[str, ...]
    """Its tier, currency and clause. Each is empty if the file does not say."""
    recovery: float | None
    calendars: frozenset[Calendar] | None
    series: IndexSeries | None
    """If it is an index in the catalogue. One that is on the run changes from day to day."""
    factor: float | None
    quotes: dict[date, Quote]
    """By maturity, in order. Empty if all its rows are bad."""
    first_error: RowError | None
    """If set, a row that may belong to this curve was left out."""
    warnings: Warnings
    currency_column: Column | None


@dataclass(frozen=True, kw_only=True)
class QuoteHistory:
    curves: list[CurveQuotes]
    """In the order of the file."""
    bad_rows: list[BadRow]
    unplaced: dict[str, RowError]
    """By name, the first row whose date or currency cannot be read."""
    warnings: Warnings
    read_as: ReadAs

    @property
    def errors(self) -> list[RowError]:
        return summed_up(self.bad_rows)

    @property
    def dates(self) -> list[date]:
        return sorted({curve.day for curve in self.curves})

    @property
    def contracts(self) -> Contracts:
        return {curve.label: curve.contract for curve in self.curves}

    def on(self, day: date) -> Self:
        """One day's curves, named by their labels."""
        return replace(
            self,
            curves=[replace(curve, name=curve.label) for curve in self.curves if curve.day == day],
            bad_rows=[bad for bad in self.bad_rows if bad.day in (None, day)],
        )


def read_history(
    upload: QuoteUpload, context: Context, *, most_curves: int = sys.maxsize
) -> QuoteHistory:
    """Needs no discount rates, and takes time in proportion to the file's size."""
    table = read_table(upload, QUOTES, context)
    layout = find_layout(table, upload)
    reader = EntryReader(table, layout, upload)
    if missing := list(missing_fields(layout, table)):
        raise all_of([*missing, *_missing_units(table, layout, upload)])
    entries, by_key = _gather(reader, most_curves, context)
    _require_settled(reader, entries, upload, context)

    groups = named_groups(by_key)
    for group in groups:
        checkpoint()
        group.merge(cast(date, group.key.date))  # a file without dates was refused
    unplaced = {name_key(each.name): each for each in reversed(entries) if each.key is None}
    read_as = reader.values.read_as(layout.name, layout.meanings())
    read_as["spread_type"] = listed(kind for kind, _ in reader.quotes.spread_types)
    read_as["spread_type_from"] = listed(source for _, source in reader.quotes.spread_types)
    return QuoteHistory(
        curves=[_curve_quotes(group, unplaced.get(group.key.name)) for group in groups],
        bad_rows=[
            BadRow(entry.row, entry.error, entry.key.date if entry.key else None)
            for entry in entries
            if entry.error
        ],
        unplaced={
            each.name: row_error(each.row, each.error) for each in unplaced.values() if each.error
        },
        warnings=(
            *reader.values.warnings(),
            *layout.warnings,
            *_unused_fields(upload, groups, read_as, context),
            *_absent_on_the_day(layout, entries, upload),
        ),
        read_as=read_as,
    )


def other_contract_warnings(one: Contracts, other: Contracts) -> Iterator[PricingWarning]:
    """A label only tells a file's own curves apart, so two files may give it to different ones."""
    others = {name_key(label): contract for label, contract in other.items()}
    for label in sorted(one):
        contracts = one[label], others.get(name_key(label), ())
        if any(all(pair) and len(set(pair)) > 1 for pair in zip(*contracts)):
            first, second = (" ".join(filter(None, each)) for each in contracts)
            detail = f"{label} is {first} in one file and {second} in the other"
            yield PricingWarning("contracts_differ", f"{detail}, but is taken as one curve.")


def _gather(
    reader: EntryReader, most_curves: int, context: Context
) -> tuple[list[Entry], dict[Key, list[Entry]]]:
    """However long the file, it stops at the limits."""
    entries, by_key, quotes = [], defaultdict(list), 0
    most_quotes = context.most("max_curves") * _QUOTES_PER_CURVE
    for entry in reader:
        entries.append(entry)
        if entry.key:
            by_key[entry.key].append(entry)
        quotes += len(entry.quotes) or 1
        if len(by_key) > most_curves or quotes > most_quotes:
            limit = f"{most_quotes:,} quotes" if quotes > most_quotes else f"{most_curves:,} curves"
            raise TooLargeError(
                f"The file has more than {limit}{context.setting_note('max_curves')}. "
                f"Split it, or set {context.field_name('as_of')} to read one day.",
                "file",
            )
    return entries, by_key


def _missing_units(table: Table, layout: Layout, upload: QuoteUpload) -> list[PricingError]:
    """Tries the first rows with any tenor, so that the caller is asked everything at once."""
    blocks = [
        block._replace(slots=[block.slots[0]._replace(tenor="5Y")]) for block in layout.blocks
    ]
    sample = layout._replace(blocks=blocks, rows=layout.rows[:ROWS_SAMPLED])
    reader = EntryReader(table, sample, upload.model_copy(update={"as_of": None}))
    try:
        list(reader)
    except PricingError as error:
        return [error]
    return reader.values.missing_units()


def _require_settled(
    reader: EntryReader, entries: list[Entry], upload: QuoteUpload, context: Context
) -> None:
    missing = reader.values.missing_units()
    if any(entry.key and entry.key.date is None for entry in entries):
        field = context.field_name("defaults.valuation_date")
        detail = f"The file has no date column. Set {field}."
        missing.append(PricingError(detail, "defaults", "valuation_date"))
    if missing:
        raise all_of(missing)
    if not entries and upload.as_of:
        days = reader.values.days_read()
        span = f" Its dates run from {min(days)} to {max(days)}." if days else ""
        raise PricingError(f"The file has no quotes for {upload.as_of}.{span}", "as_of")
    if not entries:
        raise PricingError("The file has no quotes: every value is a gap.", "file")


def _curve_quotes(group: Group, unplaced: Entry | None) -> CurveQuotes:
    suspects = list(group.entries)
    # A row that cannot be placed may belong to any curve of its name, unless it is another day's.
    if unplaced and not (unplaced.block.is_series and unplaced.block.slots[0].tenor):
        suspects.append(unplaced)
    errors = (row_error(entry.row, entry.error) for entry in suspects if entry.error)
    return CurveQuotes(
        name=group.name,
        label=group.label,
        day=cast(date, group.key.date),
        currency=group.key.currency,
        contract=(group.key.tier, group.key.currency or "", group.key.clause),
        recovery=group.recovery,
        calendars=group.calendars,
        series=group.entries[0].series,
        factor=group.factor,
        quotes=dict(sorted(group.quotes.items())),
        first_error=next(errors, None),
        warnings=tuple(dict.fromkeys(group.warnings)),
        currency_column=group.entries[0].block.fields.get("currency"),
    )


def _unused_fields(
    upload: QuoteUpload, groups: list[Group], read_as: ReadAs, context: Context
) -> Iterator[PricingWarning]:
    given = upload.defaults.valuation_date
    if given and groups and all(group.key.date != given for group in groups):
        field = context.field_name("defaults.valuation_date")
        detail = f"{field} is {given}, but the file's own dates were used."
        yield PricingWarning("field_not_used", detail)
    read = read_as["spread_type"]
    if upload.spread_type and read and upload.spread_type not in read:
        field = context.field_name("spread_type")
        detail = f"{field} is {upload.spread_type}, but the file's spreads are headed {read}."
        yield PricingWarning("field_not_used", detail)


def _absent_on_the_day(
    layout: Layout, entries: list[Entry], upload: QuoteUpload
) -> Iterator[PricingWarning]:
    """A name whose columns are all gaps would otherwise vanish."""
    present = {entry.security.name for entry in entries}
    names = dict.fromkeys(block.security.name for block in layout.blocks if block.is_series)
    if absent := [name for name in names if name not in present]:
        day = f" on {upload.as_of}" if upload.as_of else ""
        yield PricingWarning("no_quotes", f"There are only gaps for {some_of(absent)}{day}.")
