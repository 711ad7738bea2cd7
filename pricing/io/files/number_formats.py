"""What a workbook's number format says about a cell: 0.011 shown as 1.1% has a unit."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from pricing.io.files.cells import Cell, Quantity, Unit, convert
from pricing.io.files.numbers import MULTIPLES

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"} | dict.fromkeys(
    (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "d"
)

_LAST_DAY = 2_900_000  # the year 9999, near enough
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')
_DIVIDES_BY_THOUSANDS = re.compile(r"[0#?],+(?![0#?,])")
_LONG_MULTIPLES = {"mio": "mm", "mln": "mm", "mil": "mm", "million": "mm", "billion": "bn"}


class NumberFormat(NamedTuple):
    show: Callable[[float], Cell] = Quantity
    multiplies: bool = False
    """Whether a label alone makes the number larger, as when 10 is shown as 10mm."""


def read_format(code: str, epoch: date) -> NumberFormat:
    code = code.lower()
    symbols = _LITERALS.sub("", code).partition(";")[0]
    label = "".join(each for each in _LITERALS.findall(code) if each[0] in '"\\').replace("\\", "")
    words = [_LONG_MULTIPLES.get(word, word) for word in re.findall("[a-z]+", label)]
    if "%" in symbols:
        return NumberFormat(_as_percent)
    if "d" in symbols or "y" in symbols:
        return NumberFormat(partial(_as_date, epoch=epoch))
    if "%" in label:  # only a label: the number is not scaled
        return NumberFormat(partial(Quantity, unit=Unit.PERCENT))
    if {"bp", "bps"} & set(words):
        return NumberFormat(partial(Quantity, unit=Unit.BP))
    # 0,,"mm" shows 10,000,000 as 10mm, and then the cell holds the whole amount.
    suffix = next((word for word in words if word in MULTIPLES), None)
    if suffix and not _DIVIDES_BY_THOUSANDS.search(symbols):
        return NumberFormat(partial(_as_multiple, suffix=suffix), multiplies=True)
    if re.fullmatch("00+", code):
        return NumberFormat(partial(_with_zeros, digits=len(code)))
    return NumberFormat()


def _as_percent(size: float) -> Cell:
    return Quantity(convert(size, Unit.DECIMAL, Unit.PERCENT), Unit.PERCENT)


def _as_date(days: float, epoch: date) -> Cell:
    return epoch + timedelta(int(days)) if 0 < days < _LAST_DAY else Quantity(days)


def _as_multiple(size: float, suffix: str) -> Cell:
    """As text, since 6m is six million in one column and six months in another."""
    # So many decimals cannot be taken for a group of thousands.
    return f"{size:.0f}{suffix}" if size.is_integer() else f"{size:.12f}{suffix}"


def _with_zeros(size: float, digits: int) -> Cell:
    """7 shown as 007."""
    return f"{size:0{digits}.0f}" if size.is_integer() else Quantity(size)
