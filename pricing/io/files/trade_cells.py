"""The cells of a trade file as the values of a trade's fields."""

import re
from collections.abc import Iterable

from pricing.dates.expiries import month_expiry
from pricing.errors import PricingError
from pricing.io.files.cells import (
    LARGEST_EXACT_INTEGER,
    BadRowError,
    Column,
    Row,
    Unit,
    as_name,
    as_text,
    shown,
)
from pricing.io.files.headings import squash
from pricing.io.files.schemas import TradeUpload
from pricing.io.files.table import Table
from pricing.io.files.trade_columns import FIELDS, FLAGS, SYNONYMS, Holds, has_field
from pricing.io.files.values import (
    COUPON,
    DECIMAL,
    PER_HUNDRED,
    SPREAD,
    UPFRONT,
    Measure,
    Values,
    locate,
)

_MEASURES = {
    Holds.DECIMAL: DECIMAL,
    Holds.DECIMALS: DECIMAL,
    Holds.PER_HUNDRED: PER_HUNDRED,
    Holds.SPREAD: SPREAD,
    Holds.SPREADS: SPREAD,
    Holds.UPFRONT: UPFRONT,
    Holds.COUPON: COUPON,
}
_NUMERIC = {*_MEASURES, Holds.AMOUNT, Holds.SIGNED_AMOUNT, Holds.COUNT, Holds.STRIKE}
_DATED = {Holds.DATE, Holds.DATES, Holds.EXPIRY, Holds.TERM}
_BOND_COUPON = Measure(Unit.DECIMAL, COUPON.field)
_STRIKES = {"spread": "strike.spread_bp", "upfront": "strike.upfront_pct", "price": "strike.price"}
_MOST_LIST_ITEMS = 500


class TradeCells:
    def __init__(
        self,
        table: Table,
        upload: TradeUpload,
        columns: dict[str, Column],
        more_numbers: Iterable[Column],
    ) -> None:
        self._strike_type, self._field_name = upload.strike_type, table.field_name
        numeric = [each for name, each in columns.items() if FIELDS[name].holds in _NUMERIC]
        self.values = Values(
            table,
            upload,
            numeric=[*numeric, *more_numbers],
            dated=[each for name, each in columns.items() if FIELDS[name].holds in _DATED],
        )
        self._words: dict[tuple[str, str], str] = {}

    def require_unit(self, row: Row, name: str, column: Column) -> None:
        if measure := _MEASURES.get(FIELDS[name].holds):
            self.values.require_unit(row, column, measure)

    def read(self, row: Row, name: str, column: Column, kind: str) -> tuple[str, object]:
        """The cell's field and value. The field may depend on the cell or the kind of trade."""
        values, holds, cell = self.values, FIELDS[name].holds, row.at(column)
        match holds:
            case Holds.TEXT:
                return name, as_name(cell) if name == "curve" else as_text(cell)
            case Holds.WORD:
                return name, self._word(name, as_text(cell))
            case Holds.AMOUNT | Holds.COUNT:
                size = values.number(row, column, is_amount=holds is Holds.AMOUNT)
                if size < 0 and holds is Holds.AMOUNT:
                    detail = "A notional is positive. Give the direction as side: buy or sell."
                    raise BadRowError(detail, column)
                is_whole = size.is_integer() and abs(size) < LARGEST_EXACT_INTEGER
                return name, int(size) if is_whole else size
            case Holds.SIGNED_AMOUNT:
                return name, values.number(row, column, is_amount=True)
            case Holds.TERM:
                return values.term(row, column, may_be_date=name == "maturity")
            case Holds.DATE:
                return name, values.day(row, column).isoformat()
            case Holds.EXPIRY:
                return name, (month_expiry(as_text(cell)) or values.day(row, column)).isoformat()
            case Holds.FLAG:
                return name, FLAGS.get(as_text(cell).lower(), as_text(cell))
            case Holds.COUPON if has_field(kind, "coupon_rate"):
                return "coupon_rate", values.measure(row, column, _BOND_COUPON)
            case Holds.STRIKE:
                return self.read(row, self._strike_field(row, column), column, kind)
            case Holds.DATES:
                return name, [values.day(*item).isoformat() for item in _items(row, column)]
            case Holds.DECIMALS | Holds.SPREADS:
                measure = _MEASURES[holds]
                return name, [values.measure(*item, measure) for item in _items(row, column)]
        return name, values.measure(row, column, _MEASURES[holds])

    def _word(self, name: str, text: str) -> str:
        if (name, text) not in self._words:
            synonym = SYNONYMS[name].meaning(squash(text)) if name in SYNONYMS else None
            self._words[name, text] = synonym or re.sub(r"[\s-]+", "_", text.lower())
        return self._words[name, text]

    def _strike_field(self, row: Row, column: Column) -> str:
        if (self.values.quantity(row, column).unit or column.unit) is Unit.BP:
            return _STRIKES["spread"]
        if self._strike_type is None:
            raise PricingError(
                f"{locate(row, column)}{shown(row.at(column))} could be a spread, an upfront or a "
                f"price. Set {self._field_name('strike_type')}, or rename it strike_bp, "
                "strike_upfront_pct or strike_price.",
                "strike_type",
            )
        return _STRIKES[self._strike_type]


def _items(row: Row, column: Column) -> list[tuple[Row, Column]]:
    """The parts of a cell that lists several values, each as a row of its own."""
    cell = row.at(column)
    parts = re.split(r"[;|]", cell, maxsplit=_MOST_LIST_ITEMS) if isinstance(cell, str) else [cell]
    cells = [part.strip() if isinstance(part, str) else part for part in parts]
    return [(Row(row.number, [each]), column._replace(index=0)) for each in cells if each != ""]
