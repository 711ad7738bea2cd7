"""What is particular to a CDS on an index curve, which is the index trade."""

from collections.abc import Container
from dataclasses import replace
from datetime import date

import numpy as np

from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.market.basis import index_basis
from pricing.market.index_checks import trade_warnings
from pricing.market.live_index import LiveIndex
from pricing.market.market import Market
from pricing.market.survivors import survivors_of
from pricing.numerics.arrays import Floats
from pricing.products.cds.columns import CdsColumns
from pricing.products.cds.schedules import MATURITY, TRADE_DAY, Schedules
from pricing.products.figures import Column
from pricing.wording import compose


def with_index_terms(terms: CdsColumns, index: LiveIndex) -> CdsColumns:
    """With the index's coupon where a trade has none, and with each notional cut by the factor."""
    coupons = terms.coupons
    if index.coupon is not None:
        coupons = np.where(np.isnan(coupons), index.coupon, coupons)
    return replace(terms, coupons=coupons, notionals=terms.notionals * index.factor)


class IndexTrades:
    """The distinct contracts among some trades, each with the rows that hold it."""

    def __init__(self, terms: CdsColumns, schedules: Schedules, left_out: Container[int]) -> None:
        self._schedules, self._count = schedules, len(terms)
        self._rows: dict[tuple[int, float], list[int]] = {}
        for row, contract in enumerate(zip(terms.legs_of_trade.tolist(), terms.coupons.tolist())):
            if row not in left_out:
                self._rows.setdefault(contract, []).append(row)

    def details(
        self, market: Market, index: LiveIndex
    ) -> tuple[dict[str, Column], dict[int, Warnings]]:
        """The factor; and with constituents, the intrinsic spread and the basis."""
        intrinsic, basis = np.full((2, self._count), np.nan)
        warnings: dict[int, Warnings] = {}
        for (schedule, coupon), rows in self._rows.items():
            maturity = self._maturity(schedule)
            own = trade_warnings(index, maturity=maturity, coupon=coupon)
            if names := index.members.constituents:
                try:
                    found = index_basis(market, names, maturity=maturity, coupon=coupon)
                except PricingError as error:
                    detail = compose("No basis is given. {cause}", cause=error.detail)
                    own += (PricingWarning("basis_left_out", detail),)
                else:
                    intrinsic[rows] = found.intrinsic_spread
                    basis[rows] = found.index_spread - found.intrinsic_spread
            warnings |= dict.fromkeys(rows, own) if own else {}
        columns: dict[str, Column] = {"factor": np.full(self._count, index.factor)}
        if index.members.given:
            columns |= {"intrinsic_spread": intrinsic, "basis": basis}
        return columns, warnings

    def upfronts(self, market: Market, index: LiveIndex) -> Floats:
        """For each unit of the notional that was live: the survivors' upfront, and the losses."""
        upfronts = np.zeros(self._count)
        for (schedule, coupon), rows in self._rows.items():
            left = survivors_of(
                market,
                index.members,
                names=index.names,
                maturity=self._maturity(schedule),
                coupon=coupon,
            )
            protection, annuity, _ = self._schedules.legs(left.market)[:, schedule]
            loss, fixed_recovery = left.loss, self._schedules.fixed_recoveries[schedule]
            if self._schedules.days[schedule, TRADE_DAY] > market.valuation_date.toordinal():
                loss = 0.0  # a forward does not cover a default before its start
            elif not np.isnan(fixed_recovery):
                loss = (1 - left.share) * (1 - fixed_recovery)
            upfronts[rows] = left.share * (protection - coupon * annuity) + loss
        return upfronts

    def _maturity(self, schedule: int) -> date:
        return date.fromordinal(self._schedules.days.item(schedule, MATURITY))
