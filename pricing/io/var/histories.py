"""A history of levels, from a quote file with many dates or from a table with a row a level."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import pricing
from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.tenors import Tenor, parse_tenor
from pricing.errors import PricingWarning, Warnings
from pricing.indices.series import IndexSeries, tenor_of
from pricing.io import arrow
from pricing.io.context import Context
from pricing.io.curves.discount import QuotedRates, ZeroRates
from pricing.io.files.bad_rows import describe
from pricing.io.files.curves import build_curves
from pricing.io.files.quotes.history import Contracts, CurveQuotes, QuoteHistory, read_history
from pricing.io.files.rates.dated import DatedRates
from pricing.io.files.rates.files import read_rates
from pricing.io.files.schemas import QuoteUpload
from pricing.io.var.level_tables import declare_levels, history_of_levels, is_table_of_levels
from pricing.market.bootstrap import KIND, LEVEL, UPFRONT
from pricing.market.market import USUAL_CURRENCY
from pricing.market.shifts import quotes_of, with_quoted_spreads
from pricing.supervision import checkpoint

_MOST_ERRORS_SHOWN = 3

_Dated = dict[str, dict[str, dict[date, float]]]
"""By label, tenor and day."""


class ReadHistory(NamedTuple):
    history: pricing.History
    warnings: Warnings = ()
    contracts: Contracts = {}


def history_of_file(upload: QuoteUpload, context: Context) -> ReadHistory:
    """Up to the upload's `as_of`, if it has one."""
    if arrow.format_of(upload.file):
        frame = arrow.read_frame(upload.file, context)
        if is_table_of_levels(frame):
            return ReadHistory(history_of_levels(frame, upload, context))
    quotes = read_history(upload.model_copy(update={"as_of": None}), context)
    read = history_of_quotes(quotes, upload, context)
    return read._replace(warnings=(*quotes.warnings, *read.warnings))


def history_of_quotes(quotes: QuoteHistory, upload: QuoteUpload, context: Context) -> ReadHistory:
    """Rates have a history too, where the upload's files of rates have several dates."""
    last = upload.as_of or date.max
    dates = [day for day in quotes.dates if day <= last]
    curves = [curve for curve in quotes.curves if curve.day <= last]
    converted, unconverted = _quoted_spreads(replace(quotes, curves=curves), upload, context)
    spreads = _with_earlier_versions(_spreads(curves, converted), curves)
    rates = read_rates(upload, context)
    history = pricing.History(
        dates=dates,
        spreads=_on_dates(spreads, dates, context),
        rates=_on_dates(_rates(rates.curves, _unnamed_currency(curves, upload)), dates, context),
        series=_series(curves),
    )
    errors = [*map(describe, quotes.errors), *unconverted]
    detail = f"Bad rows of the history count as gaps. {' '.join(errors[:_MOST_ERRORS_SHOWN])}"
    about_rows = [PricingWarning("row_left_out", detail)] if errors else []
    return ReadHistory(history, (*rates.warnings, *about_rows), quotes.contracts)


def _series(curves: list[CurveQuotes]) -> dict[str, IndexSeries]:
    """The series on the run changes from day to day, and is left out."""
    found = defaultdict(set)
    for curve in curves:
        if curve.series:
            found[curve.label].add(curve.series)
    return {label: own.pop() for label, own in found.items() if len(own) == 1}


def _on_dates(
    dated: _Dated, dates: list[date], context: Context
) -> dict[str, dict[str, list[float | None]]]:
    declare_levels(sum(map(len, dated.values())), len(dates), context)
    return {
        label: {tenor: list(map(levels.get, dates)) for tenor, levels in own.items()}
        for label, own in dated.items()
    }


class _Place(NamedTuple):
    """Where a contract that is quoted by maturity goes in its curve's history."""

    own_tenor: str
    """On the day of the quote."""
    listed_under: str
    """The tenor of the series of levels that it continues."""


def _spreads(curves: list[CurveQuotes], converted: Mapping[tuple[str, date], float]) -> _Dated:
    spreads: _Dated = defaultdict(lambda: defaultdict(dict))
    later_places: dict[str, dict[date, _Place]] = defaultdict(dict)
    last_day = max((curve.day for curve in curves), default=date.min)
    for curve in sorted(curves, key=attrgetter("day"), reverse=True):
        checkpoint()
        later = later_places[curve.label]
        places = _places(curve, later, last_day)
        for maturity, (terms, *_) in curve.quotes.items():
            tenor = terms.tenor and str(parse_tenor(terms.tenor))
            if maturity in places:
                later.pop(maturity, None)  # so that the nearest day's places come last
                later[maturity], tenor = places[maturity], places[maturity].listed_under
            given = (
                terms.par_spread_bp if terms.quoted_spread_bp is None else terms.quoted_spread_bp
            )
            level = converted.get((curve.name, maturity)) if given is None else given / 1e4
            if level is not None and tenor:
                spreads[curve.label][tenor][curve.day] = level
    return spreads


def _places(curve: CurveQuotes, later: Mapping[date, _Place], last_day: date) -> dict[date, _Place]:
    """Each quote by maturity continues the later days' of its tenor, or else of its contract.

    A roll changes the tenor of such a quote, and its move on that day would otherwise be lost. One
    that has matured, or whose places are both taken, has none.
    """
    tenors = {
        maturity: tenor
        for maturity, quote in curve.quotes.items()
        if quote.terms.tenor is None and (tenor := _tenor_of(maturity, curve, last_day))
    }
    of_tenor = dict(later.values())
    places = {
        maturity: _Place(tenor, of_tenor[tenor])
        for maturity, tenor in tenors.items()
        if tenor in of_tenor
    }
    for maturity in sorted(tenors.keys() - places.keys()):
        taken = {place.listed_under for place in places.values()}
        of_contract = [later[maturity].listed_under] if maturity in later else []
        if free := [each for each in (*of_contract, tenors[maturity]) if each not in taken]:
            places[maturity] = _Place(tenors[maturity], free[0])
    return places


def _tenor_of(maturity: date, curve: CurveQuotes, last_day: date) -> str | None:
    """A contract with no standard tenor counts as the months that it has left on the last day."""
    label = tenor_of(maturity, curve.day, curve.series)
    if label != maturity.isoformat():
        return label
    months = round(12 * (maturity - last_day).days / DAYS_PER_YEAR)
    return str(Tenor(months)) if months > 0 else None


def _with_earlier_versions(spreads: _Dated, curves: list[CurveQuotes]) -> _Dated:
    """A default gives an index a new version, and so a new label, but its past is the same."""
    versions: dict[object, dict[str, int]] = defaultdict(dict)
    for curve in curves:
        if curve.series and curve.label in spreads:
            key = replace(curve.series, version=1).name, curve.series.tenor
            versions[key][curve.label] = curve.series.version
    for own in versions.values():
        for earlier, later in pairwise(sorted(own, key=own.__getitem__)):
            if own[earlier] < own[later]:
                began = min(map(min, spreads[later].values()))
                for tenor, levels in spreads[earlier].items():
                    spreads[later][tenor] |= {day: levels[day] for day in levels if day < began}
    return spreads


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
    # An index's members play no part in its quoted spread, and need not be quoted on each day.
    upload = upload.model_copy(update={"members": None})
    built = build_curves(replace(quotes, curves=curves, bad_rows=[]), upload, context)
    spreads = {}
    for name, curve in built.curves.items():
        table = quotes_of(with_quoted_spreads(curve.built.market))
        for maturity, terms in zip(table.maturities, table.terms.tolist()):
            if terms[KIND] != UPFRONT:
                spreads[name, maturity] = terms[LEVEL]
    return spreads, list(map(describe, built.errors))


def _unnamed_currency(curves: list[CurveQuotes], upload: QuoteUpload) -> str | None:
    """That of rates which name none: the default, or else the only one that is quoted."""
    quoted = {curve.currency or USUAL_CURRENCY for curve in curves}
    return upload.defaults.currency or (quoted.pop() if len(quoted) == 1 else None)


def _rates(curves: list[DatedRates], unnamed_currency: str | None) -> _Dated:
    """Of the currencies whose rates are there for more than one day."""
    rates: _Dated = defaultdict(lambda: defaultdict(dict))
    for currency, day, discount in curves:
        currency = currency or unnamed_currency
        if currency and day and isinstance(discount, QuotedRates | ZeroRates):
            for point in (
                discount.quotes if isinstance(discount, QuotedRates) else discount.zero_rates
            ):
                rates[currency][str(parse_tenor(point.tenor or ""))][day] = point.rate
    return {key: own for key, own in rates.items() if max(map(len, own.values())) > 1}
