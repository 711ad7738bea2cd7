"""A holding in a book."""

from collections.abc import Collection
from dataclasses import dataclass

from pricing.models.base import Model
from pricing.products.options.surface import VolatilitySurface


@dataclass(frozen=True, kw_only=True, slots=True)
class Position:
    """A contract, with the label of the market data that it is valued on."""

    curve: str
    """The label of its market."""
    contract: object
    """A `CreditDefaultSwap` or `Cds`, a `Bond`, a `Swaption` or an `IndexOption`."""
    model: Model | VolatilitySurface | str | None = None
    """For an option: a model, a `Surface`, or the label of one. By default, the surface that has
    the curve's label."""
    id: str | int | None = None
    """Your own name for it, which the results repeat."""
    measures: Collection[str] = ()
    """Measures to give for this position, beyond those asked of the whole book."""
