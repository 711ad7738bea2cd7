"""Tells the layouts of quote files apart, and completes them with what the caller gives."""

from collections.abc import Callable, Iterator, Sequence

from pricing.errors import PricingError, PricingWarning
from pricing.io.files.cells import Row, as_text, is_gap
from pricing.io.files.headings import Heading, as_heading
from pricing.io.files.quotes import by_column, by_row
from pricing.io.files.quotes.blocks import Block, Layout, first_value, is_date
from pricing.io.files.quotes.securities import Security, read_security
from pricing.io.files.quotes.vocabulary import DESCRIPTIVE, FIELDS, LABELS, LEVELS, level_at_tenor
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Subject, Table
from pricing.wording import some_of

_MOST_COLUMNS_NAMED = 20


def _fields(headings: Sequence[Heading]) -> set[str | None]:
    return {FIELDS.meaning(each.key) for each in headings} - {None}


def _unknown(headings: Sequence[Heading]) -> int:
    """How many headings, after the first, could be the names of issuers."""
    keys = [each.key for each in headings[1:] if each.key and not level_at_tenor(each)]
    return sum(not any(words.meaning(key) for words in (FIELDS, LEVELS, LABELS)) for key in keys)


def _has_securities(headings: Sequence[Heading], upload: QuoteUpload) -> bool:
    return any(read_security(each.name) for each in headings)


def _has_term_and_level(headings: Sequence[Heading], upload: QuoteUpload) -> bool:
    has_level = any(LEVELS.meaning(each.key) for each in headings)
    return has_level and bool(_fields(headings) & {"tenor", "maturity"})


def _has_tenor_columns(headings: Sequence[Heading], upload: QuoteUpload) -> bool:
    """3M is also a company, if it stands among others and the caller gives a tenor."""
    count = sum(bool(level_at_tenor(each)) for each in headings)
    is_grid = upload.tenor and "name" not in _fields(headings) and _unknown(headings) >= count
    return count > 0 and not is_grid


def _has_level(headings: Sequence[Heading], upload: QuoteUpload) -> bool:
    if by_row.website_columns(headings):
        return True
    is_named = upload.name or _fields(headings) & {"name", "instrument"}
    return by_row.has_levels(headings) and bool(is_named or _unknown(headings) < len(headings) / 2)


_LAYOUTS: tuple[
    tuple[Callable[[Sequence[Heading], QuoteUpload], bool], Callable[[Table, QuoteUpload], Layout]],
    ...,
] = (
    (_has_securities, by_column.column_per_security),
    (_has_term_and_level, by_row.row_per_quote),
    (_has_tenor_columns, by_row.row_per_curve),
    (_has_level, by_row.row_per_quote),
)
"""The first that fits is taken. A table that fits none has a column for each name."""


def _score(headings: Sequence[Heading]) -> int:
    fields = _fields(headings)
    quotes = sum(bool(read_security(each.name) or level_at_tenor(each)) for each in headings)
    if fields & {"tenor", "maturity"}:
        quotes += sum(bool(LEVELS.meaning(each.key)) for each in headings)
    # A row of data may have a tenor in it too, but beside numbers.
    numbers = sum(each.is_figure for each in headings)
    if quotes:
        return max(quotes + len(fields - {"instrument"}) - numbers, 0)
    return int(bool(fields & {"name", "instrument"}) and by_row.has_levels(headings))


def _heads_a_grid(headings: Sequence[Heading], below: Row) -> bool:
    """Words, of which one means a date or a tenor, or stands over one; or over a row of fields."""
    texts = [each.text for each in headings if each.text]
    if not any(each.key for each in headings[1:]) or any(map(by_column.is_figure, texts)):
        return False
    labels = [each.key for each in headings if LABELS.meaning(each.key)]
    if len(labels) > len(set(labels)) or by_column.is_tenor(headings[0].text):
        return False
    if sum(LABELS.meaning(as_heading(cell).key) == "value" for cell in below.cells) > 1:
        return True
    if _fields(headings) & {"date", "tenor", "maturity"}:
        return not _fields(headings) & {"name", "instrument"}
    if not any(by_column.is_figure(cell) or is_gap(cell) for cell in below.cells[1:] or [""]):
        return False
    side = below.cells[0]
    return is_date(side, may_be_serial=not headings[0].text) or by_column.is_tenor(side)


QUOTES = Subject(
    _score,
    "A quote file has a column for each tenor (name, 1Y, 5Y), or a row for each quote (name, "
    "tenor, spread), or dates or tenors down the side and a column for each name or security.",
    _heads_a_grid,
)


def find_layout(table: Table, upload: QuoteUpload) -> Layout:
    readers = (read for fits, read in _LAYOUTS if fits(table.headings, upload))
    layout = next(readers, by_column.column_per_name)(table, upload)
    warnings = (*layout.warnings, *_unused_fields(layout, table, upload), *_unread(layout, table))
    blocks = [_completed(block, upload) for block in layout.blocks]
    return layout._replace(blocks=blocks, warnings=warnings)


def missing_fields(layout: Layout, table: Table) -> Iterator[PricingError]:
    """What neither the file nor the caller has said."""
    if any(map(_lacks_tenor, layout.blocks)):
        field = table.field_name("tenor")
        unread = "".join(f" {warning.detail}" for warning in _unread(layout, table))
        detail = f"The file does not say its tenor. Set {field}, such as 5Y.{unread}"
        yield PricingError(detail, "tenor")
    if layout.asks_for_name and any(map(_lacks_name, layout.blocks)):
        field = table.field_name("name")
        yield PricingError(f"The file does not say whose quotes these are. Set {field}.", "name")


def _lacks_tenor(block: Block) -> bool:
    has_column = block.fields.keys() & {"tenor", "maturity", "instrument"}
    return not (has_column or block.slots[0].tenor or block.security.maturity)


def _lacks_name(block: Block) -> bool:
    return not (block.security.name or block.fields.keys() & {"name", "instrument"})


def _completed(block: Block, upload: QuoteUpload) -> Block:
    if upload.name and _lacks_name(block):
        block = block._replace(security=read_security(upload.name) or Security(name=upload.name))
    if _lacks_tenor(block):
        tenor = upload.tenor or block.security.tenor or None
        block = block._replace(slots=[block.slots[0]._replace(tenor=tenor)])
    return block


def _unused_fields(layout: Layout, table: Table, upload: QuoteUpload) -> Iterator[PricingWarning]:
    tenors = {slot.tenor for block in layout.blocks for slot in block.slots}
    names = {block.security.name for block in layout.blocks}
    for field, own, is_lacking in (("tenor", tenors, _lacks_tenor), ("name", names, _lacks_name)):
        given = getattr(upload, field)
        if given and own != {given} and not any(map(is_lacking, layout.blocks)):
            detail = f"{table.field_name(field)} was not used, since the file has its own {field}s."
            yield PricingWarning("field_not_used", detail)


def _unread(layout: Layout, table: Table) -> Iterator[PricingWarning]:
    """Any of them might hold the dates, or tell two curves apart."""
    known = {column.index for column in layout.meanings()} | layout.passed_over
    unread = [
        each.text or f"column {each.column.heading}"
        for each in table.headings
        if each.index not in known
        and not DESCRIPTIVE.fullmatch(each.key)
        and (each.name or (each.index and not each.text))
        and as_text(first_value(each.column, layout.rows))
    ]
    if unread:
        yield PricingWarning(
            "columns_ignored",
            f"These columns were not read: {some_of(unread, _MOST_COLUMNS_NAMED)}. "
            f'To read one, or to ignore it as "", rename it with {table.field_name("headings")}.',
        )
