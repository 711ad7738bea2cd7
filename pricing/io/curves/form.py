"""What the forms of a discount or credit curve have in common."""

from collections.abc import Sequence
from datetime import date

from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, Warnings
from pricing.io.context import Context
from pricing.io.fields import Schema


class CurveForm(Schema):
    """One way to give half of a curve. Its `to_core` answers the library's input."""

    def check_limits(self, today: date, context: Context) -> None:
        """Refuse more inputs, or longer ones, than the context allows."""

    def warnings(self) -> Warnings:
        """About values that were probably typed in another unit."""
        return ()


def check_quotes(ends: Sequence[Maturity], field: str, today: date, context: Context) -> None:
    context.limit(ends, "max_quotes", field, field)
    for index, end in enumerate(ends):
        try:
            context.horizon(today, end)
        except PricingError as error:
            raise error.under(field, index) from None
