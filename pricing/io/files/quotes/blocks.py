"""Where in a table each curve's quotes stand. Every layout is reduced to this."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from pricing.errors import PricingWarning
from pricing.io.files import dates
from pricing.io.files.cells import Cell, Column, Row, as_text, is_gap
from pricing.io.files.quotes.securities import Security
from pricing.io.files.workbook import EPOCH

ROWS_SAMPLED = 20
"""How many rows are enough to show what a column holds."""


class Slot(NamedTuple):
    """Where one contract's quote stands."""

    tenor: str | None
    """None if the row gives it."""
    levels: dict[str, Column]
    """By kind of quote, the preferred one first."""
    ask: Column | None = None
    """If given, the one level is a bid, and the quote is their mean."""


class Block(NamedTuple):
    """The cells of a row that concern one curve."""

    fields: dict[str, Column]
    slots: list[Slot]
    security: Security = Security()
    """What a heading or the caller says of every row."""
    is_series: bool = False
    """Whether it is one name's column of values, in which a gap is not a bad row."""
    recoveries: tuple[Column, Column] | None = None
    """For par spreads and for other quotes, if the file has a column for each."""


class Layout(NamedTuple):
    name: str
    blocks: list[Block]
    rows: list[Row]
    width: int
    """How many cells a row may have."""
    passed_over: frozenset[int] = frozenset()
    """Columns that are understood and not needed, such as a bid beside the last price."""
    warnings: tuple[PricingWarning, ...] = ()
    asks_for_name: bool = False
    """Whether the caller must give a name that the file lacks."""

    def meanings(self) -> dict[Column, str]:
        meanings: dict[Column, str] = {}
        for block in self.blocks:
            meanings |= {column: field for field, column in block.fields.items()}
            for tenor, levels, ask in block.slots:
                meanings |= {each: f"{tenor or ''} {kind}".strip() for kind, each in levels.items()}
                if ask:
                    meanings[ask] = f"{tenor or ''} ask".strip()
        return meanings


MID_ASSUMED = PricingWarning(
    "mid_assumed", "Where the file has only a bid and an ask, their mean was used."
)


def first_value(column: Column, rows: Iterable[Row]) -> Cell:
    return next((cell for row in rows if not is_gap(cell := row.at(column))), "")


def is_date(cell: Cell, *, may_be_serial: bool = False) -> bool:
    """A serial number passes for a date only where one is expected, since a spread looks alike."""
    if isinstance(cell, date):
        return True
    text = as_text(cell)
    is_serial = len(text.replace(",", ".").partition(".")[0]) == len("46374") and text[:5].isdigit()
    return (may_be_serial or not is_serial) and bool(dates.readings(text, EPOCH))
