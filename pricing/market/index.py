"""An index as a property of its curve: its series, its past defaults and its names."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pricing.arguments import set_fields
from pricing.dates.reading import as_date, as_maturity
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, Under, require, require_within
from pricing.indices.series import IndexSeries, index_series
from pricing.market.cds_quotes import COUPON, KIND, PAR_SPREAD, CdsQuotes, ParSpread, QuoteTable
from pricing.market.index_checks import index_warnings
from pricing.market.market import (
    USUAL_CURRENCY,
    USUAL_RECOVERY,
    Credit,
    Market,
    Rates,
    build_market,
)
from pricing.market.members import Constituent, Members

USUAL_NAMES = 125

_ROUNDING = 1e-4  # vendors publish factors to four places


@dataclass(frozen=True, kw_only=True)
class IndexDefault:
    """A credit event whose auction is over, so that the name has left the index."""

    date: datetime.date
    """The day of the credit event."""
    recovery: float
    """The auction's, as a decimal."""
    weight: float | None = None
    """Of the original notional; by default an equal share."""
    name: str | None = None
    """The name that defaulted."""
    auction_date: datetime.date | None = None
    """A trade done before this day holds the name. By default it is the day of the event."""

    def __post_init__(self) -> None:
        set_fields(self, date=as_date(self.date, "date"))
        if self.auction_date is not None:
            set_fields(self, auction_date=as_date(self.auction_date, "auction_date"))
        require(
            self.date <= self.removal_date,
            f"auction_date must be on or after the credit event of {self.date}.",
            "auction_date",
        )
        require_within(self.recovery, 0, 1, "recovery")
        require(
            self.weight is None or 0 < self.weight < 1,
            "weight must be above 0 and below 1.",
            "weight",
        )

    @property
    def removal_date(self) -> datetime.date:
        """The first day on which the index trades without this name."""
        return self.auction_date or self.date


@dataclass(frozen=True, kw_only=True, eq=False)
class LiveIndex:
    """An `Index` on one day, with nothing left to a default."""

    series: IndexSeries | None
    coupon: float | None
    factor: float
    names: int | None
    """None if the catalogue does not know."""
    defaults: Sequence[IndexDefault]
    """Each has its weight."""
    members: Members

    def maturity(self, given: Maturity | None) -> Maturity:
        """On a named index a tenor is the series', and a trade that gives none takes its usual."""
        if self.series is not None and not isinstance(given, datetime.date):
            return self.series.maturity(given)
        if given is None:
            raise PricingError(
                "Give the maturity, or else give the curve's index its name.", "maturity"
            )
        return given

    def since(self, trade_date: datetime.date) -> tuple[float, float]:
        """The factor on that day, and the loss on defaults after it, of the original notional."""
        later = [
            (each.weight or 0.0, each.recovery)
            for each in self.defaults
            if each.removal_date > trade_date
        ]
        factor = min(self.factor + sum(weight for weight, _ in later), 1.0)
        return factor, sum(weight * (1 - recovery) for weight, recovery in later)

    @property
    def has_unlisted_defaults(self) -> bool:
        """Whether the factor is lower than `defaults` account for."""
        return self.factor < 1 - sum(each.weight or 0.0 for each in self.defaults) - _ROUNDING

    def defaults_since(self, earlier: "LiveIndex") -> list[IndexDefault]:
        """Those that took the factor down from the earlier one's.

        Their dates cannot tell, since a name stays in the index from its event to its auction.
        """
        if self.defaults is earlier.defaults:
            return []
        unseen = list(self.defaults)
        for seen in earlier.defaults:
            same_day = [each for each in unseen if each.date == seen.date]
            same_day.sort(key=lambda each: (each.name != seen.name, each.recovery != seen.recovery))
            if same_day:
                unseen.remove(same_day[0])
        new, fall = [], earlier.factor - self.factor
        for each in sorted(unseen, key=lambda each: each.date, reverse=True):
            if fall > _ROUNDING:
                new.append(each)
                fall -= each.weight or 0.0
        require(
            abs(fall) <= 2 * _ROUNDING,
            f"The index's factor goes from {earlier.factor:g} to {self.factor:g}, which its new "
            "defaults do not account for. List each in the later curve's defaults, with its "
            "recovery.",
            "curve",
        )
        return new


@dataclass(frozen=True, kw_only=True)
class Index:
    """What makes a curve an index's.

    Give it to `build_index_market`, where a name alone will also do.
    """

    name: str | None = None
    """In any vendor's spelling. It gives the currency, the recovery, the coupon and the tenors."""
    defaults: Sequence[IndexDefault] = ()
    """Past credit events whose auctions are over."""
    factor: float | None = None
    """The live share of the original notional; by default, what `defaults` leave."""
    names: int | None = None
    """The number of live names; by default, what `defaults` leave."""
    constituents: Sequence[Constituent] = ()
    """The live names."""
    coupon: float | None = None
    """By default that of the quotes, or else the series'."""

    def series(self, valuation_date: datetime.date) -> IndexSeries | None:
        return None if self.name is None else index_series(self.name, on=valuation_date)

    def quotes(self, credit: Credit, valuation_date: datetime.date) -> Credit:
        """The credit, with the series' maturities for tenors and its coupon where there is none."""
        if not isinstance(credit, CdsQuotes):
            return credit
        series = self.series(valuation_date)
        coupon = series.coupon if series and self.coupon is None else self.coupon
        quotes = []
        for row, quote in enumerate(credit.quotes):
            try:
                maturity = as_maturity(quote.maturity, "maturity")
                if series and isinstance(maturity, str):
                    quote = replace(quote, maturity=series.maturity(maturity))
            except PricingError as error:
                raise error.under("quotes", row) from None
            if not isinstance(quote, ParSpread) and quote.coupon is None:
                quote = replace(quote, coupon=coupon)
            quotes.append(quote)
        return replace(credit, quotes=quotes)

    def on(self, market: Market) -> Market:
        """The market, as this index's."""
        require(market.default is None, "An index cannot default as one name. List its defaults.")
        series = self.series(market.valuation_date)
        self._check_defaults(market.valuation_date, series)
        share = self._equal_share(series)
        defaults = [self._weighted(row, share) for row in range(len(self.defaults))]
        left = 1 - sum(each.weight or 0.0 for each in defaults)
        factor = left if self.factor is None else self.factor
        require(left > 0, "The defaults' weights add up to the whole index.", "defaults")
        require(
            0 < factor <= left + _ROUNDING and factor <= 1,
            f"factor must be above 0 and at most {left:g}, which is what the defaults leave.",
            "factor",
        )
        known = (self.coupon, _common_coupon(market), series and series.coupon)
        index = LiveIndex(
            series=series,
            coupon=next((each for each in known if isinstance(each, float | int)), None),
            factor=factor,
            names=self._live_names or (max(round(factor / share), 1) if share else None),
            defaults=defaults,
            members=Members.of(self.constituents, market, moves_the_index=True),
        )
        warnings = index_warnings(
            market,
            index,
            states_factor=self.factor is not None,
            states_coupon=self.coupon is not None,
        )
        return replace(market, index=index, warnings=market.warnings + warnings)

    @property
    def _live_names(self) -> int | None:
        listed = len(self.constituents)
        require(self.names is None or self.names >= 1, "At least one name must be alive.", "names")
        require(
            not listed or self.names in (None, listed),
            f"names is {self.names}, but {listed} constituents are given. Leave names out.",
            "names",
        )
        return listed or self.names

    def _equal_share(self, series: IndexSeries | None) -> float | None:
        """Of the original notional, for one name."""
        if live := self._live_names:
            return 1 / (live + len(self.defaults)) if self.factor is None else self.factor / live
        original = USUAL_NAMES if series is None else series.names
        return 1 / original if original else None

    def _weighted(self, row: int, share: float | None) -> IndexDefault:
        default = self.defaults[row]
        require(
            default.weight or share,
            "The catalogue does not know how many names this series has. Give the weight of this "
            "default, or the index's names.",
            "defaults",
            row,
            "weight",
        )
        return replace(default, weight=default.weight or share)

    def _check_defaults(self, today: datetime.date, series: IndexSeries | None) -> None:
        seen = {name for each in self.constituents for name in each.names}
        for row, default in enumerate(self.defaults):
            require(
                default.date <= today,
                f"The credit event of {default.date} is after the valuation date {today}. Leave it "
                "out; to ask what a default would do, use a scenario.",
                "defaults",
                row,
                "date",
            )
            require(
                default.removal_date <= today,
                f"The auction of {default.auction_date} is after the valuation date {today}. Until "
                "then, give the name as a constituent that has defaulted.",
                "defaults",
                row,
                "auction_date",
            )
            require(
                default.name not in seen,
                f"{default.name!r} is given twice among the defaults and the constituents, so its "
                "loss would be counted twice. Keep one: it is a constituent until its auction.",
                "defaults",
                row,
                "name",
            )
            seen |= {default.name} if default.name else set()
        if series and self.factor is None and len(self.defaults) < series.version - 1:
            raise PricingError(
                f"{series.name} has had defaults, and its factor cannot be told from its version. "
                "Give the index's factor, or all its defaults.",
                "factor",
            )


def build_index_market(
    *,
    index: Index | str,
    valuation_date: datetime.date,
    discount: Rates,
    credit: Credit,
    currency: str | None = None,
    recovery: float | None = None,
    **holidays: Any,
) -> Market:
    """Bootstrap an index's curves, as `build_market` does a name's.

    `index` is a name such as `"CDX.NA.IG.47"`, which gives the currency and recovery, or an
    `Index`. `holidays` are `coupon_holidays` or `calendars`.
    """
    index = Index(name=index) if isinstance(index, str) else index
    today = as_date(valuation_date, "valuation_date")
    with Under("index"):
        series = index.series(today)
    with Under("credit"):
        quotes = index.quotes(credit, today)
    usual_recovery = series.recovery if series else USUAL_RECOVERY
    market = build_market(
        valuation_date=today,
        discount=discount,
        credit=quotes,
        currency=currency or (series.currency if series else USUAL_CURRENCY),
        recovery=usual_recovery if recovery is None else recovery,
        **holidays,
    )
    with Under("index"):
        return index.on(market)


def _common_coupon(market: Market) -> float | None:
    if not isinstance(market.credit, QuoteTable):
        return None
    coupons = {row[COUPON] for row in market.credit.terms.tolist() if row[KIND] != PAR_SPREAD}
    return coupons.pop() if len(coupons) == 1 else None
