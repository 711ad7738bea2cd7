"""Finds each curve of a quote file its discount rates, in the rate files or the defaults."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from pricing.errors import PricingError, PricingWarning
from pricing.io.context import Context
from pricing.io.curves.discount import Discount
from pricing.io.files.quotes.history import CurveQuotes
from pricing.io.files.rates.dated import DatedRates
from pricing.io.files.rates.files import read_rates
from pricing.io.files.schemas import QuoteUpload
from pricing.market.market import USUAL_CURRENCY
from pricing.wording import some_of


def require_rates(upload: QuoteUpload, context: Context) -> None:
    defaults, name = upload.defaults, context.field_name
    if not (upload.rates or defaults.discount or defaults.discounts):
        path = ("defaults", "discount") if defaults.model_fields_set else ("defaults",)
        raise PricingError(
            f"Give discount rates: a file as {name('rates')}, or {name('defaults.discount')}, "
            'such as {"flat_rate": 0.03}.',
            *path,
        )


class Discounts:
    """A file of rates comes before the defaults. No currency is ever given another's rates."""

    def __init__(
        self, upload: QuoteUpload, curves: Sequence[CurveQuotes], context: Context
    ) -> None:
        require_rates(upload, context)
        self._defaults, self._name = upload.defaults, context.field_name
        from_files, self._warnings = read_rates(upload, context)
        stated = {rates.currency for rates in from_files if rates.currency}
        self._usual_currency = next(iter(stated)) if len(stated) == 1 else USUAL_CURRENCY
        if any(curve.currency is None for curve in curves):
            self._warn(
                "currency_assumed",
                f"Neither the file nor {self._name('defaults.currency')} names a currency, "
                f"so it is {self._usual_currency}.",
            )
        self._currencies = {self.currency_of(curve) for curve in curves}
        self._uncovered = sorted(self._currencies - stated - self._defaults.discounts.keys())
        self._is_currency_stated = all(curve.currency for curve in curves)
        self._has_unnamed = self._defaults.discount or any(not each.currency for each in from_files)
        self._by_currency = self._from_defaults()
        self._add(from_files)
        self._days_served: dict[tuple[str, date | None], set[date]] = defaultdict(set)

    def currency_of(self, curve: CurveQuotes) -> str:
        return curve.currency or self._usual_currency

    def find(self, currency: str, day: date) -> Discount | None:
        """That day's rates; or else the latest before it, or the earliest."""
        history = self._by_currency.get(currency)
        if history is None:
            return None
        rates = history[max(bisect_right(history, day, key=_day) - 1, 0)]
        self._days_served[currency, rates.date].add(day)
        return rates.discount

    def why_none(self, currency: str) -> str:
        name, given_for = self._name, self._defaults.currency
        cure = f"Give one in {name('rates')}, or under {currency} in {name('defaults.discounts')}."
        if not self._has_unnamed:
            return f"There is no discount curve for {currency}. {cure}"
        if given_for:
            return f"The discount curve is for {given_for}, not {currency}. {cure}"
        return (
            f"The file has {some_of(self._uncovered)}, and the discount curve does not say whether "
            f"it is for {currency}. Set {name('defaults.currency')}, or give a curve for each "
            f"currency in {name('defaults.discounts')}."
        )

    def warnings(self) -> Iterator[PricingWarning]:
        """Complete once every curve has been looked up."""
        yield from self._warnings
        undated: set[date] = set()
        stale = []
        for (currency, rates_date), days in self._days_served.items():
            if rates_date is None:
                undated |= days
            elif others := sorted(days - {rates_date}):
                stale.append(f"{currency} of {rates_date} for {some_of(others, 1)}")
        if stale:
            detail = f"Rates for another day than the quotes' were used: {some_of(stale)}."
            yield PricingWarning("rates_date_differs", f"{detail} Give each day's own.")
        if len(undated) > 1:
            detail = f"The file has {len(undated):,} dates, and all use the same discount inputs."
            cure = f"Set {self._name('as_of')} to read one day."
            yield PricingWarning("several_dates", f"{detail} {cure}")

    def _from_defaults(self) -> dict[str, list[DatedRates]]:
        discounts = dict(self._defaults.discounts)
        if self._defaults.discount and (currency := self._unnamed_currency(self._uncovered)):
            discounts[currency] = self._defaults.discount
        return {key: [DatedRates(key, None, discount)] for key, discount in discounts.items()}

    def _add(self, from_files: list[DatedRates]) -> None:
        unnamed = None
        if any(rates.currency is None for rates in from_files):
            unnamed = self._unnamed_currency(self._uncovered or sorted(self._currencies))
            if unnamed is None:
                detail = "The table of rates was not used, since it does not say its currency."
                self._warn("field_not_used", f"{detail} Add a currency column.")
        by_day: dict[str, dict[date | None, DatedRates]] = defaultdict(dict)
        for rates in from_files:
            currency = rates.currency or unnamed
            if currency and by_day[currency].setdefault(rates.date, rates) != rates:
                day = f" on {rates.date}" if rates.date else ""
                raise PricingError(f"There are two sets of rates for {currency}{day}.", "rates")
        if by_day and self._currencies and self._currencies.isdisjoint(by_day):
            self._warn(
                "rates_currency_differs",
                f"The file of rates is for {some_of(sorted(by_day))} and the quotes are in "
                f"{some_of(sorted(self._currencies))}, so it was not used.",
            )
        if replaced := sorted(self._currencies & by_day.keys() & self._by_currency.keys()):
            detail = f"For {some_of(replaced)}, the file of rates was used, not the default curve."
            self._warn("field_not_used", detail)
        self._by_currency |= {key: sorted(days.values(), key=_day) for key, days in by_day.items()}

    def _unnamed_currency(self, candidates: list[str]) -> str | None:
        """That of rates which name none."""
        if self._defaults.currency or len(candidates) != 1:
            return self._defaults.currency
        if self._is_currency_stated:
            self._warn(
                "discount_currency_assumed",
                f"The discount curve names no currency, so it was taken to be for {candidates[0]}, "
                f"as the rows are. Set {self._name('defaults.currency')} to say so.",
            )
        return candidates[0]

    def _warn(self, code: str, detail: str) -> None:
        if (warning := PricingWarning(code, detail)) not in self._warnings:
            self._warnings.append(warning)


def _day(rates: DatedRates) -> date:
    return rates.date or date.min
