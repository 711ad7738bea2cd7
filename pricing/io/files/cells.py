"""What a table is made of, whichever kind of file it came from."""

import math
import unicodedata
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pricing.io.problems import TooLargeError

MOST_ROWS = 1_048_576  # as in Excel
MOST_COLUMNS = 16_384
MOST_CELLS = 5_000_000
LARGEST_EXACT_INTEGER = 2**53

_GAPS = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "nan", "null", "none", "#nv", "#n/d"}
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}


class Unit(StrEnum):
    BP = "bp"
    PERCENT = "percent"
    DECIMAL = "decimal"


_DIGITS = {Unit.BP: 4, Unit.PERCENT: 2, Unit.DECIMAL: 0}


class Quantity(NamedTuple):
    """A number, with the unit that its own cell shows, if any."""

    size: float
    unit: Unit | None = None


Cell = str | Quantity | date


class Column(NamedTuple):
    index: int  # type: ignore[assignment]  # it hides a method of tuples
    heading: str
    unit: Unit | None = None
    """That of numbers with none of their own."""
    unit_from: str = "heading"


class Row(NamedTuple):
    number: int
    """From 1, as a spreadsheet shows it."""
    cells: Sequence[Cell]

    def at(self, column: Column) -> Cell:
        return self.cells[column.index] if column.index < len(self.cells) else ""


class BadRowError(Exception):
    """Fails one row. A `PricingError`, by contrast, refuses the whole file."""

    def __init__(self, detail: str, column: Column | None = None, *, code: str = "") -> None:
        """Errors with the same `code` have the same cause, so that many can be summed up."""
        self.detail, self.column, self.code = detail, column, code


def convert(size: float, unit: Unit, to: Unit) -> float:
    """Moves the decimal point, so that 1.1025% is exactly 110.25 bp and gets the same curve id."""
    if unit is to:
        return size
    return float(Decimal(f"{size:.15g}").scaleb(_DIGITS[to] - _DIGITS[unit]))


def as_cell(value: Any) -> Cell:
    """A value from JSON or from a data frame."""
    match value:
        case None:
            return ""
        case str():
            return tidy(value.rstrip("\0"))  # fixed-width exports pad with zeros
        case bytes():  # some writers of Parquet do not mark text as text
            return as_cell(value.decode(errors="replace"))
        case Quantity():
            return value
        case bool() | np.bool_():
            return str(value).upper()
        case int() if abs(value) >= LARGEST_EXACT_INTEGER:
            return str(value)
        case float() | int() | Real() | Decimal():
            if math.isfinite(value):
                return Quantity(float(value))
            return "" if math.isnan(value) else str(value)
        case np.datetime64():
            return as_cell(value.astype("datetime64[D]").item())
        case date():
            return date(value.year, value.month, value.day)
        case list() | tuple() | np.ndarray():
            return ";".join(as_text(as_cell(item)) for item in value)
    return tidy(str(value))


def as_text(cell: Cell) -> str:
    if isinstance(cell, Quantity):
        sign = {Unit.PERCENT: "%", Unit.BP: " bp"}.get(cell.unit or Unit.DECIMAL, "")
        return repr(cell.size).removesuffix(".0") + sign
    return str(cell)


def as_name(cell: Cell) -> str:
    """With single spaces between its words."""
    return " ".join(as_text(cell).split())


def name_key(name: str) -> str:
    """The same for a name in any letter case, and however its accents and widths are encoded."""
    return unicodedata.normalize("NFKC", name).casefold()


def shown(cell: Cell) -> str:
    return repr(as_text(cell)[:40])


def is_gap(cell: Cell) -> bool:
    """Empty, or one of the ways to write that there is no value."""
    return isinstance(cell, str) and (cell.lower() in _GAPS or cell[:4].upper() == "#N/A")


def tidy(text: str) -> str:
    """Without the padding and invisible characters that copying and pasting leaves."""
    if not text.isascii():
        text = text.replace("\u200b", "").replace("\ufeff", "").replace("\xa0", " ")
    text = text.strip()
    # ="007" is how exports stop Excel from dropping the zeros.
    return text[2:-1] if text[:2] == '="' and text[-1] == '"' else text


def narrow(text: str) -> str:
    """East Asian keyboards type letters and digits at full width."""
    return text if text.isascii() else text.translate(_NARROW)


def without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def column_letters(index: int) -> str:
    above, letter = divmod(index, 26)
    return (column_letters(above - 1) if above else "") + chr(ord("A") + letter)


def require_fits(*, rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise TooLargeError(
            f"The table has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. "
            "Split it, or clear what lies outside it.",
            "file",
        )
