"""A Python caller's files, read into curves, trades, surfaces and histories."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pricing
from pricing.curves.inputs import RateInput
from pricing.errors import PricingError, PricingWarning, require
from pricing.io.files import trades as trade_files
from pricing.io.files.bad_rows import describe
from pricing.io.files.book import QuotedCurves
from pricing.io.files.curves import QuoteFile, read_curves
from pricing.io.files.frames import as_frame
from pricing.io.files.schemas import QuoteUpload, TradeUpload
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
from pricing.io.var.histories import history_of_file
from pricing.io.var.level_tables import history_of_levels, is_table_of_levels
from pricing.wording import some_of


class Quotes(Mapping[str, pricing.Market]):
    """A quote file's curves by name. One that has a bad row is left out."""

    def __init__(self, file: QuoteFile) -> None:
        self._file, self._labels = file, QuotedCurves(file, Caller())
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
            reason = self._labels.why_unusable(str(name))
            raise KeyError(f"{reason} The curves are {some_of(list(self))}.")
        return self._markets[name]

    def __contains__(self, name: object) -> bool:
        return name in self._markets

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


def read_history(source: Any, **options: Any) -> pricing.History:
    """Past levels for `pricing.value_at_risk`, from a quote file with many dates.

    It takes the arguments of `read_quotes`, and needs rates only for upfronts and prices. Or give a
    table with the columns `date`, `name`, `tenor` and any of `spread_bp`, `rate` and `volatility`.
    """
    with in_python_terms(file="source"):
        if isinstance(source, str | os.PathLike | bytes) or hasattr(source, "read"):
            read = history_of_file(quote_upload(source, **options), Caller())
            warn(read.warnings, [])
            return read.history
        frame = as_frame(source, "source")
        for name in options.keys() - {"as_of", "date_order"}:
            raise PricingError(f"{name} is for a file, not a table.", name)
        detail = "Give the columns date, name, tenor and any of spread_bp, rate and volatility."
        require(is_table_of_levels(frame), detail, "source")
        return history_of_levels(frame, upload_of(QuoteUpload, b"", options), Caller())


def _flattened(trade: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in trade.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
