"""A history of levels, from a quote file with many dates or from a table with a row a level."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

import pricing
from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.reading import as_date
from pricing.dates.tenors import Tenor, parse_tenor, tenor_label
from pricing.errors import PricingError, PricingWarning, Warnings, require
from pricing.io import arrow
from pricing.io.book.groups import combined, distinct, rows_by_value
from pricing.io.context import Context
from pricing.io.curves.discount import QuotedRates
from pricing.io.files.bad_rows import describe
from pricing.io.files.cells import as_text
from pricing.io.files.curves import build_curves
from pricing.io.files.frames import Frame, coded, floats
from pricing.io.files.quotes.history import CurveQuotes, QuoteHistory, read_history
from pricing.io.files.rates.files import read_rates
from pricing.io.files.schemas import QuoteUpload
from pricing.market.cds_quotes import KIND, LEVEL, UPFRONT
from pricing.market.shifts import quotes_of, with_quoted_spreads
from pricing.numerics.arrays import Floats, Ints
from pricing.supervision import MICROSECOND, checkpoint

_KEYS = ("date", "name", "tenor")
_LEVELS = {"spread_bp": 1e4, "rate": 1.0, "volatility": 1.0}
_MOST_ERRORS_SHOWN = 3
_BYTES_OF_A_LEVEL = 8
_COST_OF_A_LEVEL, _COST_OF_A_SERIES = 0.3 * MICROSECOND, 20 * MICROSECOND

_Dated = dict[str, dict[str, dict[date, float]]]
"""By label, tenor and day."""


class ReadHistory(NamedTuple):
    history: pricing.History
    warnings: Warnings = ()


def history_of_file(upload: QuoteUpload, context: Context) -> ReadHistory:
    """Up to the upload's `as_of`, if it has one."""
    if arrow.format_of(upload.file):
        frame = arrow.read_frame(upload.file, context)
        if is_table_of_levels(frame):
            return ReadHistory(history_of_levels(frame, context, until=upload.as_of))
    quotes = read_history(upload.model_copy(update={"as_of": None}), context)
    history, warnings = history_of_quotes(quotes, upload, context)
    return ReadHistory(history, (*quotes.warnings, *warnings))


def history_of_quotes(quotes: QuoteHistory, upload: QuoteUpload, context: Context) -> ReadHistory:
    """Rates have a history too, where the upload's files of rates have several dates."""
    last = upload.as_of or date.max
    dates = [day for day in quotes.dates if day <= last]
    curves = [curve for curve in quotes.curves if curve.day <= last]
    converted, unconverted = _quoted_spreads(replace(quotes, curves=curves), upload, context)
    spreads: _Dated = defaultdict(lambda: defaultdict(dict))
    for curve in curves:
        checkpoint()
        for maturity, (terms, *_) in curve.quotes.items():
            given = (
                terms.par_spread_bp if terms.quoted_spread_bp is None else terms.quoted_spread_bp
            )
            level = converted.get((curve.name, maturity)) if given is None else given / 1e4
            tenor = terms.tenor or _tenor_of(maturity, curve, dates[-1])
            if level is not None and tenor:
                spreads[curve.label][str(parse_tenor(tenor))][curve.day] = level
    history = pricing.History(
        dates=dates,
        spreads=_on_dates(spreads, dates, context),
        rates=_on_dates(_rates(upload, context), dates, context),
    )
    errors = [*map(describe, quotes.errors), *unconverted]
    detail = f"Bad rows of the history count as gaps. {' '.join(errors[:_MOST_ERRORS_SHOWN])}"
    return ReadHistory(history, (PricingWarning("row_left_out", detail),) if errors else ())


def is_table_of_levels(frame: Frame) -> bool:
    names = set(frame.columns)
    return names > set(_KEYS) and names <= {*_KEYS, *_LEVELS}


def history_of_levels(
    frame: Frame, context: Context, *, until: date | None = None
) -> pricing.History:
    """Read by its columns, so that millions of rows take about a second."""
    cells, cell_of_row = coded(frame.get_column("date"))
    days = [as_date(cell, "file") for cell in cells]
    dates = sorted(set(days))
    index_of = {day: index for index, day in enumerate(dates)}
    date_of_row = np.array([index_of[day] for day in days], np.int64)[cell_of_row]
    (names, name_of_row), (tenors, tenor_of_row) = (_texts(frame, key) for key in _KEYS[1:])
    firsts, series_of_row = combined([name_of_row, tenor_of_row], len(frame))
    _declare(len(firsts), len(dates), context)
    kept = sum(day <= (until or date.max) for day in dates)

    found: dict[str, dict[str, dict[str, Floats]]] = {key: defaultdict(dict) for key in _LEVELS}
    for heading in _LEVELS.keys() & set(frame.columns):
        column = frame.get_column(heading)
        is_numeric = column.dtype.is_numeric() or column.null_count() == len(column)
        require(is_numeric, f"The column {heading} must hold numbers.", "file")
        values = floats(column) / _LEVELS[heading]
        filled = np.flatnonzero(~np.isnan(values))
        for own in rows_by_value(series_of_row[filled]):
            checkpoint()
            rows, levels = filled[own], np.full(len(dates), np.nan)
            name, tenor = names[name_of_row[rows[0]]], tenors[tenor_of_row[rows[0]]]
            levels[date_of_row[rows]] = values[rows]
            if (differs := levels[date_of_row[rows]] != values[rows]).any():
                day = dates[date_of_row[rows[differs.argmax()]]]
                detail = f"{name} {tenor} has two values of {heading} on {day}. Keep one."
                raise PricingError(detail, "file")
            found[heading][name][tenor] = levels[:kept]
    for name, by_tenor in found["volatility"].items():
        require(len(by_tenor) == 1, f"{name} has several volatilities a day. Keep one.", "file")
    return pricing.History(
        dates=dates[:kept],
        spreads=found["spread_bp"],
        rates=found["rate"],
        volatilities={name: own.popitem()[1] for name, own in found["volatility"].items()},
    )


def _texts(frame: Frame, heading: str) -> tuple[list[str], Ints]:
    cells, cell_of_row = coded(frame.get_column(heading))
    texts, text_of_cell = distinct([as_text(cell) for cell in cells])
    return texts, text_of_cell[cell_of_row]


def _declare(series: int, dates: int, context: Context) -> None:
    """Each series is held with a level for every date, however few the file gives."""
    context.limit(dates, "max_points", "dates", "file")
    size = series * dates * _BYTES_OF_A_LEVEL
    context.limit(size, "max_unpacked_bytes", "bytes of levels and gaps", "file")
    context.spend(series * (_COST_OF_A_SERIES + dates * _COST_OF_A_LEVEL))


def _on_dates(
    dated: _Dated, dates: list[date], context: Context
) -> dict[str, dict[str, list[float | None]]]:
    _declare(sum(map(len, dated.values())), len(dates), context)
    return {
        label: {tenor: list(map(levels.get, dates)) for tenor, levels in own.items()}
        for label, own in dated.items()
    }


def _tenor_of(maturity: date, curve: CurveQuotes, today: date) -> str | None:
    """A contract with no standard tenor counts as the months that it has left today."""
    label = tenor_label(maturity, curve.day)
    if label != maturity.isoformat():
        return label
    months = round(12 * (maturity - today).days / DAYS_PER_YEAR)
    return str(Tenor(months)) if months > 0 else None


def _quoted_spreads(
    quotes: QuoteHistory, upload: QuoteUpload, context: Context
) -> tuple[Mapping[tuple[str, date], float], list[str]]:
    """Of each upfront and price, by its curve's name and its maturity, on that day's rates."""

    def has_upfronts(curve: CurveQuotes) -> bool:
        terms = (quote.terms for quote in curve.quotes.values())
        return any(each.par_spread_bp is None and each.quoted_spread_bp is None for each in terms)

    curves = list(filter(has_upfronts, quotes.curves))
    if not curves:
        return {}, []
    built = build_curves(replace(quotes, curves=curves, bad_rows=[]), upload, context)
    spreads = {}
    for name, curve in built.curves.items():
        table = quotes_of(with_quoted_spreads(curve.built.market))
        for maturity, terms in zip(table.maturities, table.terms.tolist()):
            if terms[KIND] != UPFRONT:
                spreads[name, maturity] = terms[LEVEL]
    return spreads, list(map(describe, built.errors))


def _rates(upload: QuoteUpload, context: Context) -> _Dated:
    """Of the currencies whose rate quotes are there for more than one day."""
    rates: _Dated = defaultdict(lambda: defaultdict(dict))
    for currency, day, discount in read_rates(upload, context)[0]:
        currency = currency or upload.defaults.currency
        if currency and day and isinstance(discount, QuotedRates):
            for quote in discount.quotes:
                rates[currency][str(parse_tenor(quote.tenor))][day] = quote.rate
    return {key: own for key, own in rates.items() if max(map(len, own.values())) > 1}
