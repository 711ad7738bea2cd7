"""Files and data frames for a Python caller, with no server, settings or form."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

import narwhals as nw

import pricing
from pricing.curves.inputs import RateInput
from pricing.dates.reading import as_date
from pricing.engine.book import Book
from pricing.engine.results import Array
from pricing.errors import PricingError, PricingWarning, require
from pricing.io.book.groups import TradeGroups
from pricing.io.book.reading import read_groups
from pricing.io.book.table import book_table
from pricing.io.book.valuation import price_trades
from pricing.io.context import BuiltCurve
from pricing.io.explain.answers import explained_table
from pricing.io.explain.files import market_of_day
from pricing.io.explain.valuation import explain_trades
from pricing.io.files import trades as trade_files
from pricing.io.files.bad_rows import describe
from pricing.io.files.book import on_quotes
from pricing.io.files.curves import QuoteFile, read_curves
from pricing.io.files.frames import Frame, as_frame
from pricing.io.files.schemas import ReadAs, TradeUpload
from pricing.io.files.trade_frames import file_groups, read_trade_frame
from pricing.io.market import RequestMarket
from pricing.io.python_caller import (
    Caller,
    Source,
    bytes_of,
    in_python_terms,
    quote_upload,
    upload_of,
    warn,
    worth_a_warning,
)
from pricing.io.surfaces import files as surface_files
from pricing.io.surfaces.file_schemas import SurfaceUpload
from pricing.io.surfaces.schemas import ReadSurface
from pricing.io.var.histories import history_of_file, history_of_levels, is_table_of_levels
from pricing.wording import some_of


class Quotes(Mapping[str, pricing.Market]):
    """A quote file's curves by name. One that has a bad row is left out."""

    def __init__(self, file: QuoteFile) -> None:
        self._file = file
        sound = {name: each for name, each in file.curves.items() if name not in file.first_errors}
        self._markets = {name: curve.built.market for name, curve in sound.items()}
        about_curves = (each for curve in sound.values() for each in curve.warnings)
        self.errors = file.errors
        """The `row`, `column` and `detail` of each row that did not load."""
        self.warnings = tuple(dict.fromkeys([*file.warnings, *about_curves]))
        """What was assumed in reading the file and building its curves."""
        self.read_as = file.read_as
        """How the file was read: its encoding, units and the meaning of each column."""

    def __getitem__(self, name: str) -> pricing.Market:
        if name not in self._markets:
            raise KeyError(f"No curve is named {name!r}. The curves are {some_of(list(self))}.")
        return self._markets[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._markets)

    def __len__(self) -> int:
        return len(self._markets)

    def __repr__(self) -> str:
        return f"<Quotes: {len(self):,} curves, {len(self.errors):,} bad rows>"


class Trades:
    """A trade file's rows. `price_table` takes it as it is, bad rows included."""

    def __init__(self, file: trade_files.TradeFile) -> None:
        self._file = file
        self.errors = [row.error for row in file.rows if row.error]
        """The `row`, `column` and `detail` of each row that did not load."""
        self.warnings = tuple(file.warnings)
        """What was assumed in reading the file."""
        self.read_as = file.read_as
        """How the file was read: its encoding, units and the meaning of each column."""

    def __len__(self) -> int:
        return len(self._file.rows)

    def __repr__(self) -> str:
        return f"<Trades: {len(self):,} rows, {len(self.errors):,} bad>"

    def to_dict(self) -> dict[str, list[Any]]:
        """The rows that loaded, as columns under their standard headings, for a data frame."""
        rows = [
            dict(_flattened(row.trade)) | ({"currency": row.currency} if row.currency else {})
            for row in self._file.rows
            if row.error is None
        ]
        names = dict.fromkeys(name for row in rows for name in row)
        return {name: [row.get(name) for row in rows] for name in names}


def read_quotes(
    file: Source,
    *,
    discount: RateInput | Mapping[str, RateInput] | None = None,
    rates: Source | Sequence[Source] = (),
    members: Source | Sequence[Source] = (),
    currency: str | None = None,
    valuation_date: object = None,
    recovery: float | None = None,
    on_negative_hazard: pricing.OnNegativeHazard | str = pricing.OnNegativeHazard.FAIL,
    **options: Any,
) -> Quotes:
    """Bootstrap every curve of a quote file.

    `discount` is such as `pricing.FlatRate(0.03)`, for `currency`, or a dict of those by currency.
    `rates` are files of them, and `members` files of indices' names and defaults. The other
    arguments supply what the file lacks, and `options` settle what it leaves open, as
    `spread_unit="bp"` does.
    """
    require(
        discount is not None or rates,
        "Give discount, such as pricing.FlatRate(0.03), or a file of rates as rates.",
        "discount",
    )
    with in_python_terms():
        upload = quote_upload(
            file,
            discount=discount,
            rates=rates,
            members=members,
            currency=currency,
            valuation_date=valuation_date,
            recovery=recovery,
            on_negative_hazard=on_negative_hazard,
            **options,
        )
        quotes = Quotes(read_curves(upload, Caller()))
    warn(quotes.warnings, [describe(error) for error in quotes.errors])
    return quotes


def read_trades(file: Source, **options: Any) -> Trades:
    """Read a file with a row for each trade. `options` settle what it leaves open."""
    with in_python_terms():
        upload = upload_of(TradeUpload, bytes_of(file, "file"), options)
        trades = Trades(trade_files.read_trades(upload, Caller()))
    warn(worth_a_warning(trades.warnings, trades.read_as), list(map(describe, trades.errors)))
    return trades


def read_surfaces(file: Source, **options: Any) -> dict[str, pricing.Surface]:
    """Read a file of option quotes into surfaces, by name. `options` settle what it leaves open."""
    with in_python_terms():
        upload = upload_of(SurfaceUpload, bytes_of(file, "file"), options)
        read = surface_files.read_surfaces(upload, Caller())
        surfaces = {name: each.read().surface for name, each in read.surfaces.items()}
    left_out = [PricingWarning("row_left_out", describe(error)) for error in read.errors]
    warn([*read.warnings, *left_out], [])
    return surfaces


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


def read_history(source: Any, **options: Any) -> pricing.History:
    """Past levels for `pricing.value_at_risk`, from a quote file with many dates.

    It takes the arguments of `read_quotes`, and needs rates only for upfronts and prices. Or give a
    table with the columns `date`, `name`, `tenor` and any of `spread_bp`, `rate` and `volatility`.
    """
    with in_python_terms(file="source"):
        if isinstance(source, str | os.PathLike | bytes) or hasattr(source, "read"):
            history, found = history_of_file(quote_upload(source, **options), Caller())
            warn(found, [])
            return history
        frame = as_frame(source, "source")
        for name in options.keys() - {"as_of"}:
            raise PricingError(f"{name} is for a file, not a table.", name)
        detail = "Give the columns date, name, tenor and any of spread_bp, rate and volatility."
        require(is_table_of_levels(frame), detail, "source")
        until = as_date(options["as_of"], "as_of") if options.get("as_of") else None
        return history_of_levels(frame, Caller(), until=until)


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


def _flattened(trade: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in trade.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
