"""The rows of an xlsx workbook, as Excel shows them.

It is read here and not by a library because a cell's number format is part of its meaning (0.011
shown as 1.1% has a unit), and because one stray cell must not allocate the range up to it.
"""

import math
import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from pricing.io.context import Context
from pricing.io.files.cells import MOST_COLUMNS, Cell, Row, column_letters, require_fits, tidy
from pricing.io.files.formats import archive_error
from pricing.io.files.number_formats import BUILT_IN_FORMATS, NumberFormat, read_format
from pricing.io.files.package import Package, refusing_damage
from pricing.io.files.packed_cells import PackedCells, TextBudget
from pricing.io.files.xml_stream import Attributes

EPOCH = date(1899, 12, 30)
UNCALCULATED = "#UNCALCULATED"

_MAC_EPOCH = date(1904, 1, 1)
_LONGEST_TEXT = 2000
_MOST_ADDRESSES = 5
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_PLAIN_NUMBER = NumberFormat()


class Addresses:
    """Of some cells, for a warning that names the first few. There may be millions."""

    def __init__(self) -> None:
        self._first: list[str] = []
        self.count = 0

    def add(self, row: int, column: int) -> None:
        self.count += 1
        if self.count <= _MOST_ADDRESSES:
            self._first.append(f"{column_letters(column)}{row}")

    def __str__(self) -> str:
        more = self.count - len(self._first)
        return ", ".join(self._first) + (f" and {more:,} more" if more else "")


class Sheet(NamedTuple):
    rows: list[Row]
    """Those that are not empty."""
    hidden_rows: list[int]
    hidden_columns: set[int]
    multiplied_cells: Addresses
    """Numbers that only their format makes thousands or millions."""
    stale_cells: Addresses
    """Formulas whose saved values may be out of date."""


class Workbook:
    def __init__(self, data: bytes, context: Context) -> None:
        package = Package(data, context)
        if not package.is_office_document:
            raise archive_error(package.names)
        context.spend(package.cost)
        self._package, self._texts = package, TextBudget(context)
        self.epoch = EPOCH
        self.sheets: dict[str, str] = {}
        self.visible_sheets: list[str] = []
        self._needs_calculating = False
        with refusing_damage():
            main = dict(package.links("").values())["officeDocument"]
            links = package.links(main)
            self._read_settings(main, links)
            parts = dict(links.values())
            self._formats = self._read_formats(parts["styles"]) if "styles" in parts else {}
            self._strings = _Strings(self._texts)
            if "sharedStrings" in parts:
                package.walk(parts["sharedStrings"], self._strings.start, self._strings.end)
        if not self.sheets:
            raise archive_error(package.names)

    def read(self, sheet: str) -> Sheet:
        reader = _SheetReader(
            self._strings.shared, self._texts, self._formats, self._needs_calculating
        )
        with refusing_damage():
            self._package.walk(self.sheets[sheet], reader.start, reader.end)
        return reader.sheet

    def _read_settings(self, main: str, links: dict[str, tuple[str, str]]) -> None:
        for _, tag, attributes in self._package.elements(main):
            if tag == "workbookPr" and attributes.get("date1904") in _TRUE:
                self.epoch = _MAC_EPOCH
            elif tag == "calcPr":
                # Scripts that write formulas set the first, and Excel drops it when it saves.
                self._needs_calculating = (
                    attributes.get("fullCalcOnLoad") in _TRUE
                    or attributes.get("calcCompleted") in _FALSE
                )
            elif tag == "sheet":
                link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
                kind, part = links.get(link, ("", ""))
                # Charts and macros are sheets too, and an old macro's may have no part at all.
                if kind == "worksheet":
                    self.sheets[attributes["name"]] = part
                    if attributes.get("state", "visible") == "visible":
                        self.visible_sheets.append(attributes["name"])

    def _read_formats(self, part: str) -> dict[str, NumberFormat]:
        """By the style number that cells refer to."""
        codes, styles = dict(BUILT_IN_FORMATS), []
        for parent, tag, attributes in self._package.elements(part):
            if (parent, tag) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes["formatCode"][:255]
            elif (parent, tag) == ("cellXfs", "xf"):
                styles.append(int(attributes.get("numFmtId", 0)))
        formats = {key: read_format(codes.get(key, ""), self.epoch) for key in set(styles)}
        return {str(style): formats[key] for style, key in enumerate(styles)}


class _Strings:
    """Gathers text, which may be split into runs and followed by a phonetic guide."""

    def __init__(self, texts: TextBudget) -> None:
        self._texts = texts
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
            self.shared.append(self._texts.keep(self.take()))
            require_fits(rows=0, cells=len(self.shared))

    def take(self) -> str:
        text = "".join(self._runs)
        self._runs.clear()
        if len(text) > _LONGEST_TEXT:  # any number of cells may share it
            text = text[:_LONGEST_TEXT] + "…"
        return tidy(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


class _SheetReader:
    def __init__(
        self,
        shared: list[str],
        texts: TextBudget,
        formats: dict[str, NumberFormat],
        needs_calculating: bool,
    ) -> None:
        self.sheet = Sheet([], [], set(), Addresses(), Addresses())
        self._needs_calculating, self._is_hidden = needs_calculating, False
        self._shared, self._formats, self._inline = shared, formats, _Strings(texts)
        self._texts = texts
        self._cells, self._row_start = PackedCells(), 0
        self._row, self._column = 0, -1
        self._cell: Attributes = {}
        self._hidden_count = 0
        self._value, self._has_formula = "", False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._value, self._has_formula = attributes, "", False
            address = attributes.get("r")
            self._column = (
                _column_index(address.rstrip("0123456789")) if address else self._column + 1
            )
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            self._row_start = len(self._cells)
            require_fits(rows=self._row, cells=self._row_start)
            self._is_hidden = attributes.get("hidden") in _TRUE or attributes.get("ht") == "0"
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self._hide_columns(range(int(attributes["min"]) - 1, int(attributes["max"])))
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
            if cells := self._cells.since(self._row_start):
                self.sheet.rows.append(Row(self._row, cells))
                if self._is_hidden:
                    self.sheet.hidden_rows.append(self._row)
        else:
            self._inline.end(tag, text)

    def _read_cell(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if kind == "inlineStr":
            return self._inline.take()
        if not value:
            # A formula that Excel has never opened has no value, which is not the same as a gap.
            return UNCALCULATED if self._has_formula and kind != "str" else ""
        if self._has_formula and self._needs_calculating:
            if value in ("0", "0.0"):  # what a script saves in place of the result
                return UNCALCULATED
            self.sheet.stale_cells.add(self._row, self._column)
        if kind == "n":
            size = float(value)
            show, multiplies = self._formats.get(self._cell.get("s", "0"), _PLAIN_NUMBER)
            if multiplies:
                self.sheet.multiplied_cells.add(self._row, self._column)
            return show(size) if math.isfinite(size) else "#NUM!"
        if kind == "s":
            return self._shared[int(value)]
        return ("TRUE" if value == "1" else "FALSE") if kind == "b" else tidy(value)

    def _hide_columns(self, span: range) -> None:
        self._hidden_count += len(span)
        if self._hidden_count > MOST_COLUMNS:
            raise ValueError("more columns than a sheet has")
        self.sheet.hidden_columns.update(span)

    def _keep(self, cell: Cell) -> None:
        index = self._row_start + self._column
        skipped = index - len(self._cells)
        if skipped < 0:
            raise ValueError("cells out of order")
        require_fits(rows=len(self.sheet.rows), cells=index + 1)
        for _ in range(skipped):
            self._cells.append("")
        is_own_text = isinstance(cell, str) and self._cell.get("t") != "s"
        self._cells.append(self._texts.keep(str(cell)) if is_own_text else cell)


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
