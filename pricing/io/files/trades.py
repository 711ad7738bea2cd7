"""A trade file as the trades of a book."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from pricing.errors import PricingError, PricingWarning
from pricing.indices.spellings import read_index_name
from pricing.io.context import Context
from pricing.io.files.cells import BadRowError, Column, Row, is_gap, shown
from pricing.io.files.schemas import ReadAs, RowError, TradeUpload
from pricing.io.files.table import Table, read_table
from pricing.io.files.trade_cells import TradeCells
from pricing.io.files.trade_columns import (
    FIELDS,
    HEADINGS,
    TRADES,
    Holds,
    has_field,
)
from pricing.io.files.trade_lives import (
    LIFE_FIELDS,
    TRADE_DATE,
    TRADED_LEVELS,
    UnreadCells,
    can_do_without_date,
    has_level,
)
from pricing.io.files.values import (
    is_not,
    row_error,
)
from pricing.io.files.workbook import UNCALCULATED
from pricing.io.hints import suggest
from pricing.io.problems import UnknownFieldError, all_of, errors_in
from pricing.io.products.registry import Trade
from pricing.io.products.trade import Booked
from pricing.io.validation import Validator
from pricing.supervision import checkpoint
from pricing.wording import in_request

_SCALE = re.compile(
    r"[\W_]+(in )?(k|mm?|mn|mio|bn|0{3}s?|(thousand|[mb]illion)s?)\W*$", re.IGNORECASE
)
_USUAL = {"notional": "is for 10,000,000", "side": "is bought"}
_CURRENCY_SIGNS = {"€": "EUR", "£": "GBP", "$": None, "¥": None}  # None: it stands for several
_IDENTITY = ("id", "kind", "curve")

validate_trade: Validator[Booked] = Validator(Trade)


class TradeRow(NamedTuple):
    number: int
    trade: dict[str, Any]
    """As `/portfolio/price` takes it. After an error, only its id, kind and curve."""
    error: RowError | None
    currency: str | None
    """What the file says. A trade has none of its own: it takes its curve's."""


class TradeFile(NamedTuple):
    rows: list[TradeRow]
    warnings: list[PricingWarning]
    read_as: ReadAs


def read_trades(upload: TradeUpload, context: Context) -> TradeFile:
    return read_trade_table(read_table(upload, TRADES, context), upload, context)


def read_trade_table(table: Table, upload: TradeUpload, context: Context) -> TradeFile:
    context.limit(table.rows, "max_trades", "trades", "file")
    reader = TradeReader(table, upload)
    rows = [reader.read(row) for row in table.rows]
    if unsettled := reader.values.missing_units():
        raise all_of(unsettled)
    meanings = {column: name for name, column in reader.columns.items()}
    read_as = reader.values.read_as("row_per_trade", meanings)
    warnings = [
        *reader.values.warnings(),
        *reader.unread.warnings(),
        *_warnings(reader.columns, read_as["ignored_columns"]),
    ]
    return TradeFile(rows, warnings, read_as)


def _warnings(columns: dict[str, Column], ignored: list[str]) -> Iterator[PricingWarning]:
    for name, usual in _USUAL.items():
        if name not in columns:
            yield PricingWarning(
                "column_missing", f"There is no {name} column, so every trade {usual}."
            )
    if ignored:
        # A misspelt heading would otherwise leave its field at the default, unseen.
        absent = [name for name in FIELDS if name not in columns and "." not in name]
        hints = "".join(
            f" {each!r}:{hint}" for each in ignored[:50] if (hint := _hint(each, absent))
        )
        detail = f"These columns were not read: {', '.join(ignored)[:300]}.{hints}"
        yield PricingWarning("columns_ignored", detail)


def _hint(heading: str, absent: list[str]) -> str:
    """Renaming `notional (mm)` and no more would price 25 in place of 25 million."""
    unscaled = _SCALE.sub("", heading)
    hint = suggest(unscaled, absent)
    if hint and unscaled != heading:
        return f"{hint} Move the scale from the heading to each cell, as in 25m."
    return hint


class TradeReader:
    def __init__(
        self,
        table: Table,
        upload: TradeUpload,
        *,
        more_numbers: Iterable[Column] = (),
        knows_curves: bool = False,
    ) -> None:
        """`more_numbers` are columns beside the trade's that the caller reads through `values`.

        A caller that `knows_curves` finds out for itself whether a trade is on an index.
        """
        self._knows_curves = knows_curves
        self._table, self._upload = table, upload
        chosen = HEADINGS.choose(table.headings)
        # In the order of FIELDS, so that a trade's kind is known before its terms are read.
        self.columns = {name: chosen[name].column for name in FIELDS if name in chosen}
        self._cells = TradeCells(table, upload, self.columns, more_numbers)
        self.values = self._cells.values
        self.unread = UnreadCells()
        self._life_fields = [name for name in LIFE_FIELDS if name in self.columns]
        self._index_names = cache(read_index_name)

    def read(self, row: Row) -> TradeRow:
        checkpoint()
        trade: dict[str, Any] = {"id": f"row {row.number}", "kind": self._upload.kind}
        try:
            currency = self.fill(trade, row)
            self._table.require_aligned(row)
        except BadRowError as error:
            known = {field: value for field, value in trade.items() if field in _IDENTITY}
            return TradeRow(row.number, known, row_error(row.number, self._cause(row, error)), None)
        return TradeRow(row.number, trade, None, currency)

    def fill(self, trade: dict[str, Any], row: Row) -> str | None:
        """Adds the row's terms to the trade, and checks them. Returns the row's currency."""
        sources: dict[str, Column] = {}
        for name, column in self.columns.items():
            if name not in LIFE_FIELDS or self._knows_curves:
                self._take(row, name, column, trade, sources)
        for name in () if self._knows_curves else self._life_fields:
            self._take_if_readable(row, name, trade, sources)
        currency: str | None = trade.pop("currency", None)
        self._validate(trade, sources)
        return currency.upper() if currency else self._currency_of_notional(row)

    def _currency_of_notional(self, row: Row) -> str | None:
        column = self.columns.get("notional")
        for written in (str(row.at(column)), column.heading) if column else ():
            if codes := [code for sign, code in _CURRENCY_SIGNS.items() if sign in written]:
                return codes[0] if len(codes) == 1 else None
        return None

    def _cause(self, row: Row, error: BadRowError) -> BadRowError:
        """Cells that have slipped explain any other error of their row."""
        try:
            self._table.require_aligned(row)
        except BadRowError as slipped:
            return slipped
        return error

    def _take_if_readable(
        self, row: Row, name: str, trade: dict[str, Any], sources: dict[str, Column]
    ) -> None:
        column = self.columns[name]
        if is_gap(row.at(column)) or (name in TRADED_LEVELS and has_level(trade)):
            return
        try:
            if not has_field(trade["kind"], name):
                raise BadRowError(f"A {trade['kind']} has no {name}.", column)
            self._cells.require_unit(row, name, column)
            self._take(row, name, column, trade, sources)
        except (BadRowError, PricingError) as error:
            is_on_index = self._index_names(trade.get("curve", "")) is not None
            if name == TRADE_DATE and not can_do_without_date(
                trade, error, is_on_index=is_on_index
            ):
                raise
            self.unread.add(row, column, error)

    def _take(
        self,
        row: Row,
        name: str,
        column: Column,
        trade: dict[str, Any],
        sources: dict[str, Column],
    ) -> None:
        cell = row.at(column)
        if isinstance(cell, str):
            if cell == UNCALCULATED:
                raise is_not("a value", row, column)
            if cell.startswith("#") and name != "id":
                raise BadRowError(f"{shown(cell)} is a formula that failed, not a value.", column)
            if cell == "" or (is_gap(cell) and name not in ("id", "curve")):
                if name in ("kind", "curve", *_USUAL):
                    raise BadRowError(f"Give the trade's {name}.", column)
                return
        if name == "tenor" and "maturity" in trade:
            return  # the tenor is the one it was dealt at; the maturity still holds
        name, value = self._cells.read(row, name, column, trade["kind"])
        path = FIELDS[name].path
        if earlier := sources.get(name):
            raise BadRowError(f"{earlier.heading!r} already gives this. Keep one.", column)
        sources[name] = column
        parent = trade.setdefault(path[0], {}) if len(path) > 1 else trade
        parent[path[-1]] = value

    def _validate(self, trade: dict[str, Any], sources: dict[str, Column]) -> None:
        index = self._index_names(trade.get("curve", ""))
        if index and index.tenor and not trade.keys() & {"tenor", "maturity"}:
            trade["tenor"] = index.tenor
        # An option may leave its model to a surface, but an empty volatility alone is a slip.
        needs_a_cell = "model.volatility" in self.columns and "model.surface" not in self.columns
        if has_field(trade["kind"], "model") and (needs_a_cell or "model" in trade):
            model = trade.setdefault("model", {})
            model.setdefault("name", "surface" if "surface" in model else "black")
        try:
            booked = validate_trade(trade)
            if index is None and not self._knows_curves:
                booked.require_own_terms()
        except PricingError as failure:
            error = errors_in(failure)[0]
            path = tuple(in_request(part) for part in error.path if isinstance(part, str))
            # The cell that gave the bad value, or else the empty one that should have.
            columns = (*sources.items(), *self.columns.items())
            column = next((each for name, each in columns if _is_under(name, path)), None)
            raise BadRowError(_in_file_terms(error, trade), column) from None


def _is_under(name: str, path: tuple[str, ...]) -> bool:
    """An error with no path is the one that wants a tenor or a maturity."""
    return FIELDS[name].path[: len(path)] == path if path else FIELDS[name].holds is Holds.TERM


def _in_file_terms(error: PricingError, trade: dict[str, Any]) -> str:
    if not isinstance(error, UnknownFieldError):
        return in_request(error.detail)
    if len(error.path) > 1:
        part = str(error.path[0])
        choice = trade[part].get("name") or trade[part].get("style")
        return f"The {part} {choice!r} has no {error.path[-1]}. Leave it empty."
    return f"A {trade['kind']} has no {error.path[0]}. Leave it empty, or correct the kind."
