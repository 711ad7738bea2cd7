"""The standard model's discount curve from OIS, or from deposits and swaps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import NamedTuple, Self

import numpy as np

from pricing.arguments import as_choice, as_list_of, as_number, require_instance, set_fields
from pricing.curves.curve import Knots, PiecewiseCurve, exponent_at
from pricing.curves.inputs import Identity, RateInput, TenorShift
from pricing.dates.day_counts import DayCount, year_fraction
from pricing.dates.days import DAYS_PER_YEAR, add_months, add_weekdays, modified_following
from pricing.dates.tenors import parse_tenor
from pricing.errors import PricingError, require
from pricing.lazy import lazy
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel
from pricing.numerics.roots import FOUND, SEARCHING, advance, start_search

_WIDEST_FORWARD = 5.0


class Instrument(StrEnum):
    """What a rate quote is the rate of."""

    OIS = "ois"
    DEPOSIT = "deposit"
    SWAP = "swap"


@dataclass(frozen=True, kw_only=True, slots=True)
class RateQuote:
    """The market rate of one deposit or swap."""

    instrument: Instrument
    """What it is the rate of."""
    tenor: str
    """Such as `"6M"` or `"5Y"`."""
    rate: float
    """As a decimal."""

    def __post_init__(self) -> None:
        if type(self.instrument) is not Instrument:
            set_fields(self, instrument=as_choice(self.instrument, Instrument, "instrument"))
        if type(self.rate) is not float or type(self.tenor) is not str:  # every bump comes by here
            set_fields(self, rate=as_number(self.rate, "rate"), tenor=str(self.tenor))


class Conventions(NamedTuple):
    """How rate instruments accrue. None leaves a field to the currency's standard."""

    spot_lag_days: int | None = None
    """The weekdays from the valuation date to an instrument's start."""
    deposit_day_count: DayCount | None = None
    """The day count of deposits."""
    fixed_day_count: DayCount | None = None
    """The day count of a swap's fixed leg."""
    fixed_period_months: int | None = None
    """The months between a swap's fixed payments."""


_360, _365, _ACT, _BOND = DayCount.ACT_360, DayCount.ACT_365F, DayCount.ACT_ACT, DayCount.THIRTY_360
# Where the model's specification says ACT/365 of a fixed leg, its calculator applies ACT/ACT.
_OIS = {
    "USD": Conventions(2, None, _360, 12),
    "EUR": Conventions(2, None, _360, 12),
    "CHF": Conventions(2, None, _360, 12),
    "GBP": Conventions(0, None, _ACT, 12),
    "JPY": Conventions(2, None, _ACT, 12),
    "AUD": Conventions(1, None, _ACT, 12),
}
_DEPOSITS_AND_SWAPS = {
    "USD": Conventions(2, _360, _BOND, 6),
    "EUR": Conventions(2, _360, _BOND, 12),
    "CHF": Conventions(2, _360, _BOND, 12),
    "GBP": Conventions(0, _365, _ACT, 6),
    "JPY": Conventions(2, _360, _ACT, 6),
    "CAD": Conventions(0, _365, _ACT, 6),
    "HKD": Conventions(0, _365, _ACT, 3),
    "SGD": Conventions(2, _365, _ACT, 6),
}


@dataclass(frozen=True, kw_only=True)
class RateQuotes(RateInput):
    """A discount curve bootstrapped from OIS, or from deposits and swaps."""

    quotes: Sequence[RateQuote]
    """One quote for each tenor."""
    conventions: Conventions = Conventions()
    """Whatever differs from the currency's standard."""

    def __post_init__(self) -> None:
        quote = 'RateQuote(instrument="ois", tenor="5Y", rate=0.03)'
        set_fields(self, quotes=tuple(as_list_of(self.quotes, RateQuote, "quotes", quote)))
        require_instance(self.conventions, tuple, "conventions", "Conventions(...)")

    @property
    def size(self) -> int:
        return len(self.quotes)

    def identity(self, currency: str) -> Identity:
        conventions = [str(each) for each in self.conventions_in(currency)]
        quotes = [
            (*parse_tenor(each.tenor), str(each.instrument), each.rate + 0.0)
            for each in self.quotes
        ]
        return "rates", conventions, sorted(quotes)

    def shifted(self, change: float, valuation_date: date) -> Self:
        quotes = tuple(replace(quote, rate=quote.rate + change) for quote in self.quotes)
        return replace(self, quotes=quotes)

    def shifted_by_tenor(self, shift: TenorShift, valuation_date: date, currency: str) -> Self:
        changes = shift.at_months(np.array([parse_tenor(q.tenor).in_months for q in self.quotes]))
        moved = zip(self.quotes, changes.tolist())
        return replace(self, quotes=tuple(replace(q, rate=q.rate + change) for q, change in moved))

    def conventions_in(self, currency: str) -> Conventions:
        """The conventions that these instruments use: the currency's, with any overrides."""
        kinds = {quote.instrument for quote in self.quotes}
        require(kinds, "Give at least one rate quote.", "quotes")
        is_ois = Instrument.OIS in kinds
        require(
            not is_ois or len(kinds) == 1,
            "These quotes mix ois with deposits or swaps. One curve takes ois quotes alone, or "
            "deposits and swaps.",
            "quotes",
        )
        table = _OIS if is_ois else _DEPOSITS_AND_SWAPS
        standard = table.get(currency, Conventions(fixed_period_months=12 if is_ois else None))
        has_fixed_leg = kinds != {Instrument.DEPOSIT}
        needed = (True, Instrument.DEPOSIT in kinds, has_fixed_leg, has_fixed_leg)
        chosen = [usual if own is None else own for own, usual in zip(self.conventions, standard)]
        missing = [
            name
            for name, value, need in zip(Conventions._fields, chosen, needed)
            if need and value is None
        ]
        if missing:
            raise PricingError(
                f"No standard conventions are known for {currency} "
                f"{'OIS' if is_ois else 'deposits and swaps'} (only for {', '.join(table)}). "
                f"Give {', '.join(missing)} in conventions.",
                "conventions",
            )
        return Conventions._make(value if need else None for value, need in zip(chosen, needed))

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        """The last one is kept, since the names of one currency are built one after another."""
        key, last = (valuation_date, currency), self._last_built
        built = last.get(key)
        if built is None:
            built = self._bootstrapped(valuation_date, currency)
            last.clear()
            last[key] = built
        return built

    @lazy
    def _last_built(self) -> dict[tuple[date, str], PiecewiseCurve]:
        return {}

    def _bootstrapped(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        lag, deposit_day_count, fixed_day_count, period = self.conventions_in(currency)
        deposit = (0, _day_count_code(deposit_day_count, "deposit_day_count"))
        fixed = (period or 0, _day_count_code(fixed_day_count, "fixed_day_count"))
        terms = []
        for i, quote in enumerate(self.quotes):
            try:
                tenor = parse_tenor(quote.tenor)
                require(any(tenor), "A rate quote needs a tenor longer than zero.", "tenor")
            except PricingError as error:
                raise error.under("quotes", i) from None
            terms.append(tenor + (deposit if quote.instrument == Instrument.DEPOSIT else fixed))

        rates = np.array([quote.rate for quote in self.quotes], dtype=float)
        knots, failed, twin = _bootstrap(
            valuation_date.toordinal(), lag or 0, np.array(terms, dtype=np.int64), rates
        )
        if failed < 0:
            return PiecewiseCurve(knots)
        quote = self.quotes[failed]
        name = f"The {parse_tenor(quote.tenor)} {quote.instrument}"
        if twin >= 0:
            other = f"{parse_tenor(self.quotes[twin].tenor)} {self.quotes[twin].instrument}"
            detail = f"{name} ends on the same day as the {other}. Keep one of them."
        else:
            detail = (
                f"{name} at {quote.rate:g} fits no discount factor beside the shorter quotes. "
                "Check its tenor, and that every rate is a decimal."
            )
        raise PricingError(detail, "quotes", failed)


def _day_count_code(given: DayCount | None, name: str) -> int:
    return as_choice(given or _360, DayCount, "conventions", name).code


@kernel
def _bootstrap(today: int, lag: int, terms: Ints, rates: Floats) -> tuple[Knots, int, int]:
    """Flat forwards that put each instrument at par; or the one that failed, and any duplicate.

    A row of `terms` is (months, days, months per payment or 0 for one payment, day count).
    """
    spot = add_weekdays(today, lag)
    count = len(rates)
    ends = np.empty(count, np.int64)
    order = np.empty(count, np.int64)
    for i in range(count):
        ends[i] = modified_following(add_months(spot, terms[i, 0]) + terms[i, 1])
        rank = i
        while rank > 0 and ends[order[rank - 1]] > ends[i]:
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = i

    knots = np.zeros((2, 1))
    for rank in range(count):
        i = order[rank]
        if rank > 0 and ends[i] == ends[order[rank - 1]]:
            return knots, i, order[rank - 1]
        known = knots
        knots = np.empty((2, rank + 2))
        for k in range(rank + 1):
            knots[0, k], knots[1, k] = known[0, k], known[1, k]
        knots[0, -1] = (ends[i] - today) / DAYS_PER_YEAR
        flows = _par_flows(today, spot, ends[i], terms[i], rates[i])
        if ends[i] <= spot or not _fit_last_forward(knots, flows, rates[i]):
            return knots, i, -1
    return knots, -1, -1


@kernel
def _par_flows(today: int, spot: int, end: int, terms: Ints, rate: float) -> Floats:
    """Rows of (time, amount), latest first, for borrowing 1 at spot. They are worth zero."""
    months, period, day_count = terms[0], terms[2], terms[3]
    payments = max(-(-months // period), 1) if period else 1
    flows = np.empty((payments + 1, 2))
    for k in range(payments):
        is_first = k == payments - 1
        start = (
            spot if is_first else modified_following(add_months(spot, months - (k + 1) * period))
        )
        flows[k, 0] = (end - today) / DAYS_PER_YEAR
        flows[k, 1] = -rate * year_fraction(start, end, day_count)
        end = start
    flows[0, 1] -= 1
    flows[payments, 0], flows[payments, 1] = (spot - today) / DAYS_PER_YEAR, 1.0
    return flows


@kernel
def _fit_last_forward(knots: Knots, flows: Floats, guess: float) -> bool:
    since, known = knots[0, -2], knots[1, -2]
    span = knots[0, -1] - since
    knots[1, -1] = known
    moving, fixed = len(flows), 0.0
    while flows[moving - 1, 0] <= since:
        moving -= 1
        fixed += flows[moving, 1] * math.exp(-exponent_at(knots, flows[moving, 0]))
    slope = span * math.exp(-known - guess * span)
    search = start_search(guess, slope, -_WIDEST_FORWARD, _WIDEST_FORWARD, 0.01, 2e-16)
    while search.status == SEARCHING:
        value = fixed
        for k in range(moving):
            value += flows[k, 1] * math.exp(-known - search.x * (flows[k, 0] - since))
        search = advance(search, value)
    knots[1, -1] = known + search.x * span
    return search.status == FOUND
