"""A Python caller's table of trades, valued into a table of the same kind."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

import narwhals as nw

import pricing
from pricing.engine.book import Book
from pricing.engine.results import Array
from pricing.engine.scenarios import as_scenarios
from pricing.errors import PricingError, require
from pricing.io.book.groups import TradeGroups
from pricing.io.book.reading import read_groups
from pricing.io.book.table import book_table
from pricing.io.book.valuation import price_trades
from pricing.io.context import BuiltCurve
from pricing.io.explain.answers import explained_table
from pricing.io.explain.files import market_of_day
from pricing.io.explain.valuation import explain_trades
from pricing.io.files.book import on_quotes
from pricing.io.files.frames import Frame, as_frame
from pricing.io.files.quotes.history import other_contract_warnings
from pricing.io.files.schemas import ReadAs, TradeUpload
from pricing.io.files.trade_frames import file_groups, read_trade_frame
from pricing.io.market import RequestMarket
from pricing.io.notebook.files import Quotes, Trades
from pricing.io.python_caller import (
    Caller,
    in_python_terms,
    upload_of,
    warn,
    worth_a_warning,
)
from pricing.io.surfaces.schemas import ReadSurface


def price_table(
    table: Any,
    curves: Mapping[str, pricing.Market],
    *,
    surfaces: Mapping[str, pricing.Surface] | None = None,
    risk: bool = False,
    scenarios: Sequence[pricing.Scenario] = (),
    executor: Executor | None = None,
    **options: Any,
) -> Any:
    """Price a pandas, polars or Arrow table of trades into a table of the same kind.

    Its columns are those of a trade file. The answer has a row for each of its rows, with the same
    index and any columns that were not read. A bad row has an `error`, and no figures. For `Trades`
    the answer is a dict of arrays.
    """
    scenarios = as_scenarios(scenarios)
    groups, market, read_as = _read(table, curves, surfaces or {}, options)
    book = price_trades(groups, market, risk=risk, scenarios=scenarios, executor=executor)
    for name, own in zip(book.results.scenarios, book.results.scenario_warnings):
        warn([each._replace(detail=f"{name}: {each.detail}") for each in own], [])
    columns = book_table(book)
    if isinstance(table, Trades):
        return columns
    return _with_results(as_frame(table), columns, read_as).to_native()


def explain_table(
    table: Any,
    *,
    before: Mapping[str, pricing.Market],
    after: Mapping[str, pricing.Market],
    surfaces_before: Mapping[str, pricing.Surface] | None = None,
    surfaces_after: Mapping[str, pricing.Surface] | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Any:
    """Each trade's profit between two days' curves, in parts. It answers as `price_table` does."""
    groups, read_as = _read_groups(table, options)

    def market(curves: Mapping[str, pricing.Market], surfaces: object, name: str) -> RequestMarket:
        by_label = _read_surfaces(surfaces or {}, f"surfaces_{name}")
        if isinstance(curves, Quotes):
            return market_of_day(groups.labels, curves._file, by_label, Caller(), name)
        return RequestMarket(_built(curves, name), Caller(), by_label)

    if isinstance(before, Quotes) and isinstance(after, Quotes):
        warn(list(other_contract_warnings(before._file.contracts, after._file.contracts)), [])
    markets = market(before, surfaces_before, "before"), market(after, surfaces_after, "after")
    columns = explained_table(explain_trades(groups, *markets, executor=executor))
    if isinstance(table, Trades):
        return columns
    return _with_results(as_frame(table), columns, read_as).to_native()


def read_book(
    table: Any,
    curves: Mapping[str, pricing.Market],
    *,
    surfaces: Mapping[str, pricing.Surface] | None = None,
    **options: Any,
) -> Book:
    """A table of trades as a book for `pricing.evaluate`. Its bad rows keep their errors."""
    groups, market, _ = _read(table, curves, surfaces or {}, options)
    return read_groups(groups, market)[0]


def _read(
    table: Any,
    curves: Mapping[str, pricing.Market],
    surfaces: Mapping[str, pricing.Surface],
    options: Mapping[str, Any],
) -> tuple[TradeGroups, RequestMarket, ReadAs]:
    by_label = _read_surfaces(surfaces, "surfaces")
    groups, read_as = _read_groups(table, options, depth=5)
    if isinstance(curves, Quotes):
        groups, market = on_quotes(groups, curves._file, Caller(), by_label)
        return groups, market, read_as
    return groups, RequestMarket(_built(curves, "curves"), Caller(), by_label), read_as


def _read_groups(
    table: Any, options: Mapping[str, Any], depth: int = 4
) -> tuple[TradeGroups, ReadAs]:
    """`depth` is that of the caller, for a warning to point at."""
    if isinstance(table, Trades):
        for name in options:
            raise PricingError(f"{name} belongs to read_trades, which has read these.", name)
        return file_groups(table._file), table.read_as
    with in_python_terms(file="table"):
        upload = upload_of(TradeUpload, b"", options)
        groups, found, read_as = read_trade_frame(as_frame(table, "table"), upload, Caller())
    warn(worth_a_warning(found, read_as), [], depth=depth)
    return groups, read_as


def _read_surfaces(surfaces: Any, argument: str) -> dict[str, ReadSurface]:
    is_mapping = isinstance(surfaces, Mapping)
    require(
        is_mapping and all(isinstance(each, pricing.Surface) for each in surfaces.values()),
        f"{argument} must be a dict of pricing.Surface by label.",
        argument,
    )
    return {label: ReadSurface(surface, ()) for label, surface in surfaces.items()}


def _built(curves: Mapping[str, pricing.Market], argument: str) -> dict[str, BuiltCurve]:
    require(
        isinstance(curves, Mapping), f"{argument} must be a dict of markets by label.", argument
    )
    for label, curve in curves.items():
        detail = f"{label!r} is not a market. Make one with pricing.build_market."
        require(isinstance(curve, pricing.Market), detail, argument, label)
    return {label: BuiltCurve("", each, each.warnings, 0) for label, each in curves.items()}


def _with_results(frame: Frame, columns: dict[str, Array], read_as: ReadAs) -> Frame:
    """The results are added to the table itself, so that pandas keeps its index."""
    meanings = {name: read_as["columns"].get(" ".join(str(name).split())) for name in frame.columns}
    ids = [name for name, meaning in meanings.items() if meaning == "id"]
    unread = [name for name, meaning in meanings.items() if not meaning and name not in columns]
    del columns["id"]
    added = [_series(name, column, frame) for name, column in columns.items()]
    return frame.with_columns(*added)[:, [*ids, *columns, *unread]]


def _series(name: str, column: Array, frame: Frame) -> nw.Series[Any]:
    backend = frame.implementation
    if column.dtype != object:
        series = nw.Series.from_numpy(name, column, backend=backend)
        return series.fill_nan(None) if series.dtype.is_float() else series
    values = column.tolist()
    is_text = all(value is None or isinstance(value, str) for value in values)
    if backend.is_pandas_like():
        return nw.new_series(name, values, backend=backend)
    return nw.new_series(name, values, nw.String() if is_text else None, backend=backend)
