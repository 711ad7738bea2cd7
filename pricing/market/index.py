"""An index as a caller gives it, and the building of its curve."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pricing.arguments import as_list_of, as_number, as_whole, require_instance, set_fields
from pricing.dates.reading import as_date, as_maturity
from pricing.dates.tenors import TENOR_FIELD
from pricing.errors import PricingError, Under, require
from pricing.indices.series import IndexSeries, index_series
from pricing.market.bootstrap import COUPON, KIND, PAR_SPREAD
from pricing.market.cds_quotes import CdsQuotes, ParSpread, QuoteTable
from pricing.market.index_checks import index_warnings
from pricing.market.live_index import FACTOR_ROUNDING, IndexDefault, LiveIndex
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

    def __post_init__(self) -> None:
        default = 'IndexDefault(date="2026-11-05", recovery=0.2)'
        member = 'Constituent(market=market, names="ALPHA")'
        set_fields(
            self,
            defaults=as_list_of(self.defaults, IndexDefault, "defaults", default),
            constituents=as_list_of(self.constituents, Constituent, "constituents", member),
        )
        if self.names is not None:
            set_fields(self, names=as_whole(self.names, 1, math.inf, "names"))
        for name in ("factor", "coupon"):
            if (given := getattr(self, name)) is not None:
                set_fields(self, **{name: as_number(given, name)})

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
                    day = series.maturity(maturity)
                    detail = f"The {maturity} of {series.name} matured on {day}."
                    require(day > valuation_date, f"{detail} Leave this quote out.", TENOR_FIELD)
                    quote = replace(quote, maturity=day)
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
            0 < factor <= left + FACTOR_ROUNDING and factor <= 1,
            f"factor must be above 0 and at most {left:g}, which is what the defaults leave.",
            "factor",
        )
        known = (self.coupon, _common_coupon(market), series.coupon if series else None)
        index = LiveIndex(
            series=series,
            coupon=next((each for each in known if each is not None), None),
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
    require_instance(index, Index | str, "index", 'an Index, or a name such as "CDX.NA.IG.47"')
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
