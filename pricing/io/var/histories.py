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
from pricing.dates.tenors import Tenor, parse_tenor, tenor_label
from pricing.errors import PricingWarning, Warnings
from pricing.io import arrow
from pricing.io.context import Context
from pricing.io.curves.discount import QuotedRates, ZeroRates
from pricing.io.files.bad_rows import describe
from pricing.io.files.curves import build_curves
from pricing.io.files.quotes.history import CurveQuotes, QuoteHistory, read_history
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


def history_of_file(upload: QuoteUpload, context: Context) -> ReadHistory:
    """Up to the upload's `as_of`, if it has one."""
    if arrow.format_of(upload.file):
        frame = arrow.read_frame(upload.file, context)
        if is_table_of_levels(frame):
            return ReadHistory(history_of_levels(frame, upload, context))
    quotes = read_history(upload.model_copy(update={"as_of": None}), context)
    history, warnings = history_of_quotes(quotes, upload, context)
    return ReadHistory(history, (*quotes.warnings, *warnings))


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
    )
    errors = [*map(describe, quotes.errors), *unconverted]
    detail = f"Bad rows of the history count as gaps. {' '.join(errors[:_MOST_ERRORS_SHOWN])}"
    about_rows = [PricingWarning("row_left_out", detail)] if errors else []
    return ReadHistory(history, (*rates.warnings, *about_rows))


def _on_dates(
    dated: _Dated, dates: list[date], context: Context
) -> dict[str, dict[str, list[float | None]]]:
    declare_levels(sum(map(len, dated.values())), len(dates), context)
    return {
        label: {tenor: list(map(levels.get, dates)) for tenor, levels in own.items()}
        for label, own in dated.items()
    }


def _spreads(curves: list[CurveQuotes], converted: Mapping[tuple[str, date], float]) -> _Dated:
    """A contract that is still quoted on its curve's last day keeps that day's tenor throughout.

    Otherwise it would change tenor at each roll, and its move on that day would be lost.
    """
    last = {curve.label: curve for curve in sorted(curves, key=attrgetter("day"))}
    spreads: _Dated = defaultdict(lambda: defaultdict(dict))
    for curve in curves:
        checkpoint()
        latest = last[curve.label]
        # Those that are still quoted come last, so that they keep a tenor that two could have.
        for maturity in sorted(curve.quotes, key=latest.quotes.__contains__):
            terms = curve.quotes[maturity].terms
            given = (
                terms.par_spread_bp if terms.quoted_spread_bp is None else terms.quoted_spread_bp
            )
            level = converted.get((curve.name, maturity)) if given is None else given / 1e4
            day = latest.day if maturity in latest.quotes else curve.day
            tenor = terms.tenor or _tenor_of(maturity, day, latest.day)
            if level is not None and tenor:
                spreads[curve.label][str(parse_tenor(tenor))][curve.day] = level
    return spreads


def _tenor_of(maturity: date, day: date, last_day: date) -> str | None:
    """A contract with no standard tenor counts as the months that it has left on the last day."""
    label = tenor_label(maturity, day)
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
                for tenor, levels in spreads[earlier].items():
                    spreads[later][tenor] = levels | spreads[later][tenor]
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
