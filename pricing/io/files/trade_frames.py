"""A pandas, polars or Arrow table of trades, read by its columns.

Its headings, units and cells mean what they do in a trade file, because the reader of those files
reads one row of each group of trades.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import narwhals as nw
import numpy as np

from pricing.errors import PricingError, PricingWarning
from pricing.indices.spellings import read_index_name
from pricing.io import arrow
from pricing.io.book.groups import TradeGroups, TradeId, combined, group_trades, is_id, is_label
from pricing.io.context import Context
from pricing.io.fields import LARGEST_NOTIONAL, LONGEST_LABEL
from pricing.io.files.bad_rows import describe
from pricing.io.files.cells import as_cell, as_name, as_text
from pricing.io.files.frames import Coded, Frame, coded, floats, plain_values, rows_at
from pricing.io.files.headings import Heading
from pricing.io.files.schemas import ReadAs, RowError, TradeUpload
from pricing.io.files.table import Table, headings_of
from pricing.io.files.trade_columns import HEADINGS
from pricing.io.files.trades import TradeFile, read_trade_table, read_trades
from pricing.supervision import MICROSECOND
from pricing.wording import some_of

_COST_OF_A_CELL = 0.2 * MICROSECOND


class TradeFrame(NamedTuple):
    groups: TradeGroups
    warnings: list[PricingWarning]
    read_as: ReadAs


def read_trade_groups(upload: TradeUpload, context: Context) -> TradeGroups:
    """The trades of a file in any format."""
    if arrow.format_of(upload.file):
        groups, warnings, _ = read_trade_frame(
            arrow.read_frame(upload.file, context), upload, context
        )
    else:
        file = read_trades(upload, context)
        groups, warnings = file_groups(file), file.warnings
    return replace(groups, warnings=tuple(warnings))


def file_groups(trades: TradeFile) -> TradeGroups:
    rows = trades.rows
    groups = group_trades([row.trade for row in rows], [row.currency for row in rows])
    errors = {i: PricingError(describe(row.error)) for i, row in enumerate(rows) if row.error}
    return replace(groups, errors=errors)


def read_trade_frame(frame: Frame, upload: TradeUpload, context: Context) -> TradeFrame:
    """`upload` says what the table leaves open, such as a unit. Its `file` is not read."""
    count = len(frame)
    context.limit(count, "max_trades", "trades", "file")
    headings = headings_of([str(name) for name in frame.columns], upload)
    chosen = HEADINGS.choose(headings)
    if "curve" not in chosen:
        raise PricingError(
            "No column names each trade's curve. Call one curve, or rename it with "
            f"{context.field_name('headings')}. The columns are {some_of(frame.columns, 20)}.",
            "file",
        )
    context.spend(_COST_OF_A_CELL * count * len(chosen))

    def column(heading: Heading) -> nw.Series[Any]:
        return frame.get_column(frame.columns[heading.index])

    ids, is_odd = _ids(column(chosen["id"]) if "id" in chosen else None, count)
    notionals = np.full(count, np.nan)
    varying = {"id", "curve"}
    if "notional" in chosen and column(chosen["notional"]).dtype.is_numeric():
        notionals = floats(column(chosen["notional"]))
        is_odd |= ~((notionals > 0) & (notionals <= LARGEST_NOTIONAL))
        varying.add("notional")
    cells = {name: coded(column(chosen[name])) for name in chosen.keys() - varying | {"curve"}}
    names, label_of_trade = cells["curve"]
    labels = list(map(as_name, names))
    is_odd |= np.array([not is_label(each) or each[0] == "#" for each in labels], bool)[
        label_of_trade
    ]
    terms = [cells[name][1] for name in chosen if name not in varying]
    # An index's name may stand for a trade's terms, so its trades share a group with no others.
    is_index = np.array([read_index_name(each) is not None for each in labels], bool)
    if is_index.any():
        terms.append((np.cumsum(is_index) * is_index)[label_of_trade])
    firsts, group_of_trade = combined([*terms, np.cumsum(is_odd) * is_odd], count)

    # The table that the file reader sees has the first row of each group.
    own = np.arange(len(firsts))
    shown: dict[str, Coded] = {name: (each, rows[firsts]) for name, (each, rows) in cells.items()}
    shown["id"] = [str(ids[row]) for row in firsts.tolist()], own
    if "notional" in varying:
        shown["notional"] = [as_cell(each) for each in notionals[firsts].tolist()], own
    by_index = {heading.index: shown[name] for name, heading in chosen.items()}
    unread: Coded = [""], own * 0
    rows = rows_at([by_index.get(each.index, unread) for each in headings], own)
    table = Table(
        header_row=0,
        headings=headings,
        rows=[row._replace(number=first + 1) for row, first in zip(rows, firsts.tolist())],
        format="json",
        field_name=context.field_name,
    )
    read = read_trade_table(table, upload, context)
    errors = {group: _error(row.error) for group, row in enumerate(read.rows) if row.error}
    failed = np.flatnonzero(np.isin(group_of_trade, list(errors)))
    groups = TradeGroups(
        samples=[row.trade for row in read.rows],
        group_of_trade=group_of_trade,
        ids=ids,
        labels=[label or None for label in labels],
        label_of_trade=label_of_trade,
        notionals=notionals,
        errors={row: errors[group_of_trade.item(row)] for row in failed.tolist()},
        currencies={group: row.currency for group, row in enumerate(read.rows) if row.currency},
    )
    return TradeFrame(groups, read.warnings, read.read_as)


def _ids(column: nw.Series[Any] | None, count: int) -> tuple[list[TradeId], Any]:
    """Each trade's id, and whether it is too long. A trade with none is named by its row."""
    values: list[Any] = [None] * count if column is None else plain_values(column)
    if set(map(type, values)) != {str} or not all(values):
        values = [
            value if is_id(value) else as_text(as_cell(value)) or f"row {row}"
            for row, value in enumerate(values, start=1)
        ]
    elif max(map(len, values)) <= LONGEST_LABEL:
        return values, np.zeros(count, bool)
    return values, np.array([not is_id(value) for value in values], bool)


def _error(error: RowError) -> PricingError:
    """It names no row, since it is answered in its own."""
    where = f"Column {error['column']!r}: " if error["column"] else ""
    return PricingError(where + error["detail"])
