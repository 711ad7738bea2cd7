"""The rows of an xlsx workbook, as Excel shows them.

It is read here and not by a library because a cell's number format is part of its meaning (0.011
shown as 1.1% has a unit), and because one stray cell must not allocate the range up to it.
"""

import math
import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import lru_cache, partial

from pricing.io.context import Context
from pricing.io.files.cells import Cell, Quantity, Row, Unit, convert, require_fits, tidy
from pricing.io.files.package import Attributes, Package, refusing_damage

EPOCH = date(1899, 12, 30)
UNCALCULATED = "#UNCALCULATED"

_MAC_EPOCH = date(1904, 1, 1)
_LONGEST_TEXT = 2000
_LAST_DAY = 2_900_000  # the year 9999, near enough
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"} | dict.fromkeys(
    (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)), "d"
)
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


Format = Callable[[float], Cell]


class Workbook:
    def __init__(self, data: bytes, context: Context) -> None:
        with refusing_damage():
            self._package = package = Package(data, context)
            main = dict(package.links("").values())["officeDocument"]
            links = package.links(main)
            self.epoch = EPOCH
            self.sheets: dict[str, str] = {}
            self.visible_sheets: list[str] = []
            for _, tag, attributes in package.elements(main):
                if tag == "workbookPr" and attributes.get("date1904") in ("1", "true"):
                    self.epoch = _MAC_EPOCH
                elif tag == "sheet":
                    (link,) = (value for key, value in attributes.items() if key.endswith(":id"))
                    self.sheets[attributes["name"]] = links[link][1]
                    if attributes.get("state", "visible") == "visible":
                        self.visible_sheets.append(attributes["name"])
            parts = dict(links.values())
            self._formats = self._read_formats(parts["styles"]) if "styles" in parts else {}
            self._strings = _Strings()
            if "sharedStrings" in parts:
                package.walk(parts["sharedStrings"], self._strings.start, self._strings.end)

    def rows(self, sheet: str) -> list[Row]:
        """Those that are not empty."""
        reader = _Sheet(self._strings.shared, self._formats)
        with refusing_damage():
            self._package.walk(self.sheets[sheet], reader.start, reader.end)
        return reader.rows

    def _read_formats(self, part: str) -> dict[str, Format]:
        """By the style number that cells refer to."""
        codes, styles = dict(_BUILT_IN_FORMATS), []
        for parent, tag, attributes in self._package.elements(part):
            if (parent, tag) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes["formatCode"][:255]
            elif (parent, tag) == ("cellXfs", "xf"):
                styles.append(int(attributes.get("numFmtId", 0)))
        formats = {key: _format(codes.get(key, ""), self.epoch) for key in set(styles)}
        return {str(style): formats[key] for style, key in enumerate(styles)}


def _format(code: str, epoch: date) -> Format:
    code = code.lower()
    symbols = _LITERALS.sub("", code).partition(";")[0]
    words = "".join(each for each in _LITERALS.findall(code) if each[0] in '"\\').replace("\\", "")
    if "%" in symbols:
        return lambda size: Quantity(convert(size, Unit.DECIMAL, Unit.PERCENT), Unit.PERCENT)
    if "d" in symbols or "y" in symbols:
        return lambda days: epoch + timedelta(int(days)) if 0 < days < _LAST_DAY else Quantity(days)
    if "%" in words or "bp" in words:  # only a label: the number is not scaled
        return partial(Quantity, unit=Unit.PERCENT if "%" in words else Unit.BP)
    if re.fullmatch("00+", code):  # 7 shown as 007
        return lambda size: f"{size:0{len(code)}.0f}" if size.is_integer() else Quantity(size)
    return Quantity


class _Strings:
    """Gathers text, which may be split into runs and followed by a phonetic guide."""

    def __init__(self) -> None:
        self.shared: list[str] = []
        self._runs: list[str] = []
        self._in_guide = False

    def start(self, tag: str, _: Attributes) -> None:
        self._in_guide |= tag == "rPh"

    def end(self, tag: str, text: str) -> None:
        if tag == "t" and not self._in_guide:
            self._runs.append(text)
        elif tag == "rPh":
            self._in_guide = False
        elif tag == "si":
            self.shared.append(self.take())
            require_fits(rows=0, cells=len(self.shared))

    def take(self) -> str:
        text = "".join(self._runs)
        self._runs.clear()
        if len(text) > _LONGEST_TEXT:  # any number of cells may share it
            text = text[:_LONGEST_TEXT] + "…"
        return tidy(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


class _Sheet:
    def __init__(self, shared: list[str], formats: dict[str, Format]) -> None:
        self.rows: list[Row] = []
        self._shared, self._formats, self._inline = shared, formats, _Strings()
        self._row, self._place, self._size = Row(0, []), -1, 0
        self._cell: Attributes = {}
        self._value, self._has_formula = "", False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._value, self._has_formula = attributes, "", False
            address = attributes.get("r")
            self._place = _place_of(address.rstrip("0123456789")) if address else self._place + 1
        elif tag == "row":
            self._row, self._place = Row(int(attributes.get("r", self._row.number + 1)), []), -1
            require_fits(rows=self._row.number, cells=self._size)
        elif tag == "rPh":
            self._inline.start(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self._value = text
        elif tag == "c":
            if (cell := self._read_cell()) != "":
                self._keep(cell)
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            if self._row.cells:
                self.rows.append(self._row)
        else:
            self._inline.end(tag, text)

    def _read_cell(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if kind == "inlineStr":
            return self._inline.take()
        if not value:
            # A formula that Excel has never opened has no value, which is not the same as a gap.
            return UNCALCULATED if self._has_formula and kind != "str" else ""
        if kind == "n":
            size = float(value)
            show = self._formats.get(self._cell.get("s", "0"), Quantity)
            return show(size) if math.isfinite(size) else "#NUM!"
        if kind == "s":
            return self._shared[int(value)]
        return ("TRUE" if value == "1" else "FALSE") if kind == "b" else tidy(value)

    def _keep(self, cell: Cell) -> None:
        cells = self._row.cells
        skipped = self._place - len(cells)
        if skipped < 0:
            raise ValueError("cells out of order")
        if skipped:
            cells.extend([""] * skipped)
        cells.append(cell)
        self._size += skipped + 1
        require_fits(rows=len(self.rows), cells=self._size)


@lru_cache(maxsize=1024)
def _place_of(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
