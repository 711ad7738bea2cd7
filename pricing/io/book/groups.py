"""Trades in groups that differ only in id, curve and notional.

A large book repeats a few sets of terms. Each set is validated once, on a sample of its group, and
the three fields that vary are kept as columns. A trade in which one of those three is at all odd
is a group of its own, so the ordinary validator sees it and words its error.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import orjson

from pricing.errors import PricingError, Warnings
from pricing.io.fields import LARGEST_NOTIONAL, LONGEST_LABEL
from pricing.numerics.arrays import Floats, Ints
from pricing.supervision import checkpoint

Value = TypeVar("Value", bound=Hashable)
TradeId = str | int | None

_ID_LIMIT = 2**63
_ROWS_BETWEEN_CHECKPOINTS = 4096


@dataclass(frozen=True, kw_only=True, eq=False)
class TradeGroups:
    samples: Sequence[object]
    """One trade of each group, as JSON gives it."""
    group_of_trade: Ints
    ids: Sequence[TradeId]
    labels: Sequence[str | None]
    """Of the curves that the trades name."""
    label_of_trade: Ints
    notionals: Floats
    """NaN where the sample's applies."""
    errors: Mapping[int, PricingError] = field(default_factory=dict)
    """By row, for the trades already known to be bad."""
    currencies: Mapping[int, str] = field(default_factory=dict)
    """By group, where a table states one. It must be that of the trade's curve."""
    warnings: Warnings = ()
    """About the file or table that the trades came from."""

    def __len__(self) -> int:
        return len(self.ids)

    def curves(self) -> list[str | None]:
        return _by_trade(self.labels, self.label_of_trade)

    def kinds(self) -> list[TradeId]:
        """As each trade gave it."""
        return _by_trade([given(each, "kind") for each in self.samples], self.group_of_trade)


def group_trades(trades: Sequence[object], currencies: Sequence[str | None] = ()) -> TradeGroups:
    """Of trades as JSON gives them. A file may also state each one's currency."""
    samples: list[object] = []
    groups: dict[bytes | None, int] = {}
    group_of_trade, ids, curves, notionals = [], [], [], []
    for row, trade in enumerate(trades):
        if not row % _ROWS_BETWEEN_CHECKPOINTS:
            checkpoint()
        trade_id, curve, notional, terms = _split(trade)
        if terms and currencies:
            terms += str(currencies[row]).encode()
        group = groups.get(terms)
        if group is None:
            group = len(samples)
            samples.append(trade)
            if terms is not None and b"null" not in terms:  # NaN is written as null too
                groups[terms] = group
        group_of_trade.append(group)
        ids.append(trade_id)
        curves.append(curve)
        notionals.append(notional)
    labels, label_of_trade = distinct(curves)
    return TradeGroups(
        samples=samples,
        group_of_trade=np.array(group_of_trade, np.int64),
        ids=ids,
        labels=labels,
        label_of_trade=label_of_trade,
        notionals=np.array(notionals, float),
        currencies={group: each for group, each in zip(group_of_trade, currencies) if each},
    )


def _split(trade: Any) -> tuple[TradeId, str | None, float, bytes | None]:
    """The id, curve and notional, and the other terms as text: None if it must be read alone."""
    if type(trade) is dict and trade.get("kind") == "cds":
        terms = trade.copy()
        trade_id, curve = terms.pop("id", None), terms.pop("curve", None)
        notional = terms.get("notional")
        if (type(notional) is float or type(notional) is int) and 0 < notional <= LARGEST_NOTIONAL:
            terms["notional"] = 1
        else:
            notional = math.nan
        # This runs for every trade, so `is_label` is written out.
        has_label = type(curve) is str and 0 < len(curve) <= LONGEST_LABEL
        has_text_id = type(trade_id) is str and 0 < len(trade_id) <= LONGEST_LABEL
        if has_label and (has_text_id or is_id(trade_id)):
            try:
                return trade_id, curve, notional, orjson.dumps(terms)  # as text, true is not 1
            except orjson.JSONEncodeError:
                pass
    label = given(trade, "curve")
    return given(trade, "id"), label if isinstance(label, str) else None, math.nan, None


def is_label(value: Any) -> bool:
    return type(value) is str and 0 < len(value) <= LONGEST_LABEL


def is_id(value: Any) -> bool:
    return is_label(value) or (type(value) is int and 0 <= value < _ID_LIMIT)


def given(trade: object, name: str) -> TradeId:
    """A field of a trade as it was sent, even if the trade is not valid."""
    value = trade.get(name) if isinstance(trade, dict) else None
    return value if type(value) is str or (type(value) is int and abs(value) < _ID_LIMIT) else None


def distinct(values: Sequence[Value]) -> tuple[list[Value], Ints]:
    """Each value once, and the index among those of each that was given."""
    index_of = {value: index for index, value in enumerate(dict.fromkeys(values))}
    return list(index_of), np.fromiter(map(index_of.__getitem__, values), np.int64, len(values))


def combined(columns: Iterable[Ints], count: int) -> tuple[Ints, Ints]:
    """The first row of each set of rows that agree in every column, and the set of each row.

    The columns hold indices, from 0.
    """
    keys, size = np.zeros(count, np.int64), 1
    for column in columns:
        choices = int(column.max(initial=0)) + 1
        if size * choices >= _ID_LIMIT:
            keys, size = np.unique(keys, return_inverse=True)[1], count
        keys, size = keys * choices + column, size * choices
    if size > count:
        keys, size = np.unique(keys, return_inverse=True)[1], count
    first_rows = np.full(size, count)
    np.minimum.at(first_rows, keys, np.arange(count))
    is_used = first_rows < count
    return first_rows[is_used], (np.cumsum(is_used) - 1)[keys]


def rows_by_value(values: Ints) -> Iterator[Ints]:
    """The rows that hold each value, in order."""
    order = np.argsort(values, kind="stable")
    return iter(np.split(order, np.flatnonzero(np.diff(values[order])) + 1) if len(values) else ())


def _by_trade(values: Sequence[Any], index_of_trade: Ints) -> list[Any]:
    spread: list[Any] = np.fromiter(values, object, len(values))[index_of_trade].tolist()
    return spread
