"""What the functions on one CDS answer."""

from datetime import date
from typing import NamedTuple


class CdsPrice(NamedTuple):
    """Amounts are positive when this side pays, which is also what the position is worth to it."""

    clean_upfront: float
    accrued: float
    cash_settlement: float
    present_value: float
    clean_price: float
    par_spread: float | None
    quoted_spread: float | None
    """None, like `par_spread`, in the rare case that no spread stands for the upfront."""
    accrued_days: int
    maturity: date
    accrual_start: date
    step_in_date: date
    cash_settlement_date: date


class Cashflow(NamedTuple):
    first_day: date
    last_day: date
    days: int
    pay_date: date
    amount: float
    """Positive when this side pays."""
    discount_factor: float
    survival_probability: float
