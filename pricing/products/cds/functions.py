"""One CDS, or many on one market, without a book."""

from collections.abc import Sequence

from pricing.errors import too_extreme
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.numerics.arrays import Floats
from pricing.products.cds.columns import cds_columns
from pricing.products.cds.contract import AnyCds
from pricing.products.cds.pricer import CdsPricer
from pricing.products.cds.results import Cashflow, CdsPrice

ONLY_CURVE = "curve"
"""The label of a market that is given on its own."""


def price_cds(contract: AnyCds, market: Market) -> CdsPrice:
    """A CDS's upfront, accrued premium, present value, spreads and dates."""
    price: CdsPrice = CdsPricer.price_objects(cds_pricer([contract], market).details().columns)[0]
    if price.present_value is None:
        raise too_extreme()
    return price


def clean_upfronts(contracts: Sequence[AnyCds], market: Market) -> Floats:
    """The clean upfront of each contract, for when that is all that is wanted of many."""
    return cds_pricer(contracts, market).clean_upfronts(market)


def cds_cashflows(contract: AnyCds, market: Market) -> list[Cashflow]:
    """The coupons still to be paid, the current one in full."""
    return cds_pricer([contract], market).cashflows(0)


def cds_pricer(contracts: Sequence[AnyCds], market: Market) -> CdsPricer:
    """Raises the first error of any contract."""
    columns, errors = cds_columns(contracts)
    pricer = CdsPricer(columns, ONLY_CURVE, MarketData({ONLY_CURVE: market}))
    if errors or pricer.errors:
        raise next(iter((errors or pricer.errors).values()))
    return pricer
