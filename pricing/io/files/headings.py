"""Headings and other words, reduced so that their many spellings compare equal."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pricing.errors import PricingError
from pricing.io.files.cells import Cell, Column, Unit, as_text, column_letters, without_accents

UNIT_WORDS = {
    **dict.fromkeys(("bp", "bps"), Unit.BP),
    **dict.fromkeys(("pct", "percent", "points", "pts"), Unit.PERCENT),
    **dict.fromkeys(("decimal", "decimals"), Unit.DECIMAL),
}
# A number keeps what stands between its digits, so that 1-3Y does not become 13Y.
_WORD = re.compile(r"\d+(?:[^a-z\d]+\d+)*|[^\W\d_]+")
_JOINED_UNIT = re.compile(r"(?<=[a-z]{4})(bps?|pct)\b")
_TENOR = re.compile(r"p?(\d{1,3}(?:\.\d{1,2})?)(?:(y|yrs?|years?)|m|mos?|mths?|months?)")
_LONGEST = 120


class Heading(NamedTuple):
    index: int  # type: ignore[assignment]  # it hides a method of tuples
    text: str
    """As the file has it."""
    name: str
    """The same, unless the caller renamed it."""
    key: str
    """`Par Spread (bp)` is `parspread`."""
    unit: Unit | None

    @property
    def is_figure(self) -> bool:
        """Whether it looks like a number or a date, as the cells of a row of data do."""
        return self.key[:1].isdigit() and self.key[-1].isdigit()

    @property
    def column(self) -> Column:
        return Column(self.index, self.text or column_letters(self.index), self.unit)


def read_heading(index: int, text: str, renamed: Mapping[str, str]) -> Heading:
    text = " ".join(text[:_LONGEST].split())
    name = renamed.get(text.casefold(), text)
    words = _words(name)
    units = [UNIT_WORDS[word] for word in words if word in UNIT_WORDS]
    if units:
        words = [word for word in words if word not in UNIT_WORDS and word != "in"]
    return Heading(index, text, name, "".join(words), units[0] if len(set(units)) == 1 else None)


def as_heading(cell: Cell) -> Heading:
    """A cell that is worded as headings are, such as `PX_LAST` or `ATM spread (bp)`."""
    return read_heading(0, as_text(cell), {})


def squash(text: str) -> str:
    return "".join(_words(text[:_LONGEST]))


def _words(text: str) -> list[str]:
    text = without_accents(text).casefold()
    text = re.sub(r"basis[ _]?points?", " bp ", text.replace("%", " pct "))
    return _WORD.findall(_JOINED_UNIT.sub(r" \1", re.sub(r"(?<=\d),(?=\d)", ".", text)))


def read_tenor(key: str) -> str | None:
    """`5yr`, `60m`, `p5y` and `5years` are all `5Y`."""
    if both := re.fullmatch(r"p?(\d{1,2})y(\d{1,2})m", key):
        months = 12.0 * int(both[1]) + int(both[2])
    elif one := _TENOR.fullmatch(key):
        months = float(one[1]) * (12 if one[2] else 1)
    else:
        return None
    if not months.is_integer():
        return None
    return f"{months:.0f}M" if months % 12 or not months else f"{months / 12:.0f}Y"


def written_tenor(text: str) -> str | None:
    """The same for a cell's text, in which `-5Y` is no tenor."""
    return None if text.startswith("-") else read_tenor(squash(text))


def tenor_unit(heading: str) -> str:
    """The letter that a heading such as `tenor (y)` adds to the bare numbers below it, if any."""
    words = set(_words(heading))
    if "year" in heading.lower() or words & {"y", "yr", "yrs"}:
        return "y"
    return "m" if "month" in heading.lower() or "m" in words else ""


class Vocabulary:
    """What headings mean. Each meaning has its keys, the most trusted first."""

    def __init__(self, **keys: str) -> None:
        self._meanings = {
            key: (meaning, rank)
            for meaning, spellings in keys.items()
            for rank, key in enumerate(spellings.split())
        }

    def meaning(self, key: str) -> str | None:
        return self._meanings[key][0] if key in self._meanings else None

    def rank(self, key: str) -> int:
        """Among the keys with its meaning, from 0. An unknown key has 0 too."""
        return self._meanings[key][1] if key in self._meanings else 0

    def choose(self, headings: Iterable[Heading]) -> dict[str, Heading]:
        """One heading for each meaning that the table has."""
        known = [each for each in headings if each.key in self._meanings]
        chosen: dict[str, Heading] = {}
        for heading in sorted(known, key=lambda each: self._meanings[each.key][1]):
            first = chosen.setdefault(self._meanings[heading.key][0], heading)
            if first is not heading and first.key == heading.key:
                raise repeated(first, heading)
        return chosen


def repeated(first: Heading, second: Heading) -> PricingError:
    return PricingError(
        f"Columns {column_letters(first.index)} ({first.text!r}) and "
        f"{column_letters(second.index)} ({second.text!r}) hold the same thing. Remove one.",
        "file",
    )
