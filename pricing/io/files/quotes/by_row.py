"""The layouts in which a row is a curve, or one quote of a curve."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pricing.io.files.cells import Column, Unit, as_text
from pricing.io.files.headings import Heading, repeated
from pricing.io.files.quotes.blocks import (
    MID_ASSUMED,
    ROWS_SAMPLED,
    Block,
    Layout,
    Slot,
    first_value,
    is_date,
)
from pricing.io.files.quotes.securities import read_security
from pricing.io.files.quotes.vocabulary import (
    FIELDS,
    LABELS,
    LEVELS,
    VENDORS,
    WORDS_FOR_DATE,
    level_at_tenor,
)
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Table

_WEBSITE_WIDTHS = (6, 7)  # without and with a volume
_CHANGE_IN_CHINESE = "涨跌幅"
_UNIT_FIELDS = {"upfront": "upfront_unit", "coupon": "coupon_unit"}


def row_per_quote(table: Table, upload: QuoteUpload) -> Layout:
    """The tenor stands in a column or in the instrument's name, or the caller gives it."""
    if columns := website_columns(table.headings):
        day, last = columns
        block = Block({"date": day}, [Slot(None, {"spread": last})], is_series=True)
        width = len(table.headings)
        others = frozenset(range(width))
        return Layout("row_per_quote", [block], table.rows, width, others, asks_for_name=True)
    fields = find_fields(table)
    has_term = bool(fields.keys() & {"tenor", "maturity"})
    instrument = fields.pop("instrument", None)
    if not has_term:
        for column in filter(None, (instrument, fields.get("name"))):
            if any(read_security(as_text(row.at(column))) for row in table.rows[:ROWS_SAMPLED]):
                fields.pop("name", None)
                fields["instrument"] = column
                break
        else:
            fields = {"name": instrument} | fields if instrument else fields
    slot = _slot(None, LEVELS.choose(table.headings), upload) or _labelled_slot(table.headings)
    is_series = not fields.keys() & {"tenor", "maturity", "instrument", "name"}
    layout = _layout("row_per_quote", Block(fields, [slot], is_series=is_series), table, upload)
    return layout._replace(warnings=(MID_ASSUMED,) if slot.ask else (), asks_for_name=is_series)


def row_per_curve(table: Table, upload: QuoteUpload) -> Layout:
    fields = find_fields(table)
    for unused in ("tenor", "maturity", "instrument"):
        fields.pop(unused, None)
    by_tenor: dict[str, dict[str, Heading]] = defaultdict(dict)
    for heading in table.headings:
        if found := level_at_tenor(heading):
            kind, tenor = found
            if by_tenor[tenor].setdefault(kind, heading) is not heading:
                raise repeated(by_tenor[tenor][kind], heading)
    slots = [slot for tenor, kinds in by_tenor.items() if (slot := _slot(tenor, kinds, upload))]
    return _layout("row_per_curve", Block(fields, slots), table, upload)


def website_columns(headings: Sequence[Heading]) -> tuple[Column, Column] | None:
    """The dates and the spreads, if the headings are date, price, open, high, low and change."""
    named = [each for each in headings if each.name]
    if any(
        level_at_tenor(each) or FIELDS.meaning(each.key) not in (None, "date") for each in named
    ):
        return None
    by_key = {each.key: each.column for each in named}
    if by_key.keys() >= {"date", "price", "open", "high", "low"}:
        return by_key["date"], by_key["price"]
    # In other languages, the order shows it: only the change, which comes last, is in percent.
    in_percent = [each for each in named if "%" in each.name or each.key == _CHANGE_IN_CHINESE]
    if len(named) in _WEBSITE_WIDTHS and in_percent == named[-1:]:
        is_level = LEVELS.meaning(named[-1].key) or LEVELS.meaning(named[0].key)
        return None if is_level else (named[0].column, named[1].column)
    return None


def has_levels(headings: Sequence[Heading]) -> bool:
    labels = {LABELS.meaning(each.key) for each in headings}
    is_labelled = "value" in labels or labels >= {"bid", "ask"}
    return is_labelled or any(LEVELS.meaning(each.key) for each in headings)


def find_fields(table: Table) -> dict[str, Column]:
    """By their headings. Dates and names may also stand under a vague heading, or none."""
    fields = {field: each.column for field, each in FIELDS.choose(table.headings).items()}
    first = table.headings[0]
    for heading in table.headings:
        is_vague = heading.key in WORDS_FOR_DATE or (heading is first and not first.text)
        if is_vague and is_date(first_value(heading.column, table.rows)):
            fields.setdefault("date", heading.column)
    if not first.text and first.column not in fields.values():
        names = (row.at(first.column) for row in table.rows)
        if all(isinstance(name, str) and name[:1].isalpha() for name in names):
            fields.setdefault("name", first.column)
    return fields


def _slot(tenor: str | None, levels: dict[str, Heading], upload: QuoteUpload) -> Slot | None:
    kinds = ["par_spread", "spread", "quoted_spread", "upfront", "price"]
    if upload.spread_type == "quoted":
        kinds[:3] = reversed(kinds[:3])
    kinds.sort(key=lambda kind: not kind.endswith(upload.prefer))
    columns = {kind: levels[kind].column for kind in kinds if kind in levels}
    return Slot(tenor, columns) if columns else None


def _labelled_slot(headings: Sequence[Heading]) -> Slot:
    columns = {label: each.column for label, each in LABELS.choose(headings).items()}
    if "value" in columns:
        return Slot(None, {"spread": columns["value"]})
    return Slot(None, {"spread": columns["bid"]}, ask=columns["ask"])


def _layout(name: str, block: Block, table: Table, upload: QuoteUpload) -> Layout:
    block = _with_recovery(block)
    names = {heading.name.lower() for heading in table.headings}
    for vendor in VENDORS:
        if any(mark <= names for mark in vendor.marks):
            _state_units(block, vendor.units, upload)
            if vendor.has_indices:
                block = block._replace(security=block.security._replace(is_index=True))
    passed_over = frozenset(each.index for each in table.headings if _is_alternative(each, block))
    return Layout(name, [block], table.rows, len(table.headings), passed_over)


def _is_alternative(heading: Heading, block: Block) -> bool:
    """A second name or recovery, or the bid and ask beside a level that is read."""
    if FIELDS.meaning(heading.key) in ("name", "real_recovery", "assumed_recovery"):
        return True
    return block.slots[0].tenor is None and LABELS.meaning(heading.key) is not None


def _with_recovery(block: Block) -> Block:
    """Markit derives par spreads at the real recovery, and converts upfronts at the assumed one."""
    fields = block.fields
    real, assumed = fields.pop("real_recovery", None), fields.pop("assumed_recovery", None)
    is_par = next(iter(block.slots[0].levels)) in ("par_spread", "spread")
    if real and assumed and "recovery" not in fields:
        block = block._replace(recoveries=(real, assumed))
    if column := (real or assumed) if is_par else (assumed or real):
        fields.setdefault("recovery", column)
    return block


def _state_units(block: Block, units: Mapping[str, Unit], upload: QuoteUpload) -> None:
    """The caller comes first, who may know that the numbers have been scaled since."""
    for columns in (block.fields, block.slots[0].levels):
        for key in columns.keys() & units.keys():
            if not (columns[key].unit or getattr(upload, _UNIT_FIELDS.get(key, "spread_unit"))):
                columns[key] = columns[key]._replace(unit=units[key], unit_from="layout")
