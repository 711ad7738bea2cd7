"""The forward CDS that the options of a ladder or a book share."""

from collections.abc import Callable, Hashable
from datetime import date
from typing import Any, TypeVar

from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.market import Market
from pricing.products.cds.forward import forward_cds

Shared = TypeVar("Shared")

_MOST_UNDERLYINGS = 10_000  # about 50 MB


class Underlyings:
    """Forward CDS built so far, so that the options of a ladder or a book share them."""

    def __init__(self) -> None:
        self._built: dict[tuple[Market, date, date, Legs], ForwardCds] = {}
        self._shared: dict[Hashable, Any] = {}

    def shared(self, make: Callable[..., Shared], *arguments: Hashable) -> Shared:
        """What a product builds on an underlying, made once for equal arguments."""
        key = make, arguments
        found: Shared | None = self._shared.get(key)
        if found is None:
            if len(self._shared) == _MOST_UNDERLYINGS:
                self._shared.clear()
            found = self._shared[key] = make(*arguments)
        return found

    def get(self, market: Market, start: date, maturity: date, legs: Legs) -> ForwardCds:
        key = market, start, maturity, legs
        if key not in self._built:
            if len(self._built) == _MOST_UNDERLYINGS:
                self._built.clear()
            self._built[key] = forward_cds(market, maturity=maturity, start=start, legs=legs)
        return self._built[key]
