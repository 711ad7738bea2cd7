"""Warnings for a surface file whose quotes are taken together, but may not belong together."""

from collections import defaultdict
from collections.abc import Iterator

from pricing.errors import PricingWarning
from pricing.indices.spellings import IndexName, read_index_name
from pricing.io.files.cells import Cell, Column, as_text, shown
from pricing.io.files.quotes.vocabulary import FIELDS
from pricing.io.files.table import Table
from pricing.io.surfaces.file_layouts import Layout

_SEVERAL_CONTRACTS = "several_contracts"
_MOST_WORDS_IN_A_NAME = 6


def mixture_warnings(table: Table, layout: Layout) -> Iterator[PricingWarning]:
    for heading in table.headings:
        meaning = None if heading.column in layout.columns else FIELDS.meaning(heading.key)
        if meaning == "date" and _varies(heading.column, layout, within=()):
            yield PricingWarning(
                "several_dates",
                f"The column {heading.text!r} has several dates, and the quotes of all were taken "
                "together. Keep one day's.",
            )
        # A tenor that only changes with the expiry is the option's own, and not its CDS's.
        within = ("name", "expiry") if meaning == "tenor" else ("name",)
        if meaning in ("series", "version", "tenor") and _varies(heading.column, layout, within):
            yield PricingWarning(
                _SEVERAL_CONTRACTS,
                f"The column {heading.text!r} varies within one surface, and its quotes were taken "
                "together. Give each contract a name of its own, in a column headed name.",
            )
    if "name" not in layout.columns.values():
        yield from _title_warnings(table, layout)


def _varies(column: Column, layout: Layout, within: tuple[str, ...]) -> bool:
    """Whether entries that agree in the fields `within` differ in this column."""
    found: dict[tuple[Cell, ...], set[str]] = defaultdict(set)
    for entry in layout.entries:
        if text := as_text(entry.row.at(column)).casefold():
            found[tuple(getattr(entry, name) for name in within)].add(text)
    return any(len(texts) > 1 for texts in found.values())


def _title_warnings(table: Table, layout: Layout) -> Iterator[PricingWarning]:
    """For a title between two blocks of quotes that names another index than the one before it."""
    if not layout.entries:
        return
    first, last = layout.entries[0].row.number, layout.entries[-1].row.number
    named = None
    for row in (*table.titles, *table.rows):
        filled = [cell for cell in row.cells if cell != ""]
        index = _index_in(as_text(filled[0])) if len(filled) == 1 else None
        if index is not None and index != named and first < row.number < last:
            yield PricingWarning(
                _SEVERAL_CONTRACTS,
                f"Row {row.number} is the title {shown(filled[0])}, but the quotes below it were "
                "taken together with those above. Give each index a file of its own, or name it in "
                "a column headed name.",
            )
            return
        named = index or named


def _index_in(title: str) -> IndexName | None:
    """The longest name of an index that it starts with."""
    words = title.split()[:_MOST_WORDS_IN_A_NAME]
    names = (read_index_name(" ".join(words[:end])) for end in range(len(words), 0, -1))
    return next(filter(None, names), None)
