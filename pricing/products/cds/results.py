"""What the functions on one CDS answer."""

from datetime import date
from typing import NamedTuple


class CdsPrice(NamedTuple):
    """A CDS's value.

    An amount is positive when this side pays, which is also what the position is worth to it.
    """

    clean_upfront: float
    """The upfront without accrued premium, an amount at cash settlement."""
    accrued: float
    """The accrued premium, an amount. Unlike the others, it is positive when this side receives
    it."""
    cash_settlement: float
    """`clean_upfront` less `accrued`: the amount that changes hands."""
    present_value: float
    """`cash_settlement`, discounted to the valuation date."""
    clean_price: float
    """100 less the buyer's clean upfront in percent."""
    par_spread: float | None
    """The coupon at which the clean upfront would be zero."""
    quoted_spread: float | None
    """The spread that stands for the upfront on a flat curve. In the rare case that there is none
    it is None, as `par_spread` may be."""
    accrued_days: int
    """The number of days in `accrued`."""
    maturity: date
    """The last day of protection."""
    accrual_start: date
    """The day from which the first coupon accrues."""
    step_in_date: date
    """The day after the trade."""
    cash_settlement_date: date
    """The day on which the upfront is paid."""


class Cashflow(NamedTuple):
    """One coupon of a CDS."""

    first_day: date
    """The first day that accrues."""
    last_day: date
    """The last day that accrues."""
    days: int
    """The number of days that accrue, with both ends."""
    pay_date: date
    """The day on which it is paid, if there has been no default."""
    amount: float
    """Positive when this side pays."""
    discount_factor: float
    """To the pay date."""
    survival_probability: float
    """To the last day."""
