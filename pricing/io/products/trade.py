"""What every kind of trade has in common, alone or in a book."""

from abc import abstractmethod
from typing import Annotated, Any, NamedTuple

from pydantic import Discriminator, Field, Tag

import pricing
from pricing.errors import Warnings
from pricing.io.context import BuiltCurve
from pricing.io.fields import Label, Schema
from pricing.io.market import RequestMarket
from pricing.models.base import Model

TradeId = Annotated[
    Annotated[Label, Tag("<text>")]
    | Annotated[int, Field(strict=True, ge=0, lt=2**63), Tag("<number>")],
    Discriminator(lambda value: "<number>" if type(value) is int else "<text>"),
]


class ReadTrade(NamedTuple):
    contract: object
    model: Model | pricing.Surface | str | None = None
    warnings: Warnings = ()
    """About its terms."""


class TradeTerms(Schema):
    @abstractmethod
    def read(self, curve: BuiltCurve, market: RequestMarket) -> ReadTrade:
        """The trade in the library's terms, once it has passed the limits."""

    @abstractmethod
    def measures(self) -> tuple[str, ...]:
        """Those that the trade's own flags ask for."""

    def require_own_terms(self) -> None:
        """Refuses a trade that leaves terms to an index, for a reader that sees no curves."""

    def position(
        self,
        label: str,
        curve: BuiltCurve,
        market: RequestMarket,
        trade_id: str | int | None = None,
    ) -> tuple[pricing.Position, Warnings]:
        contract, model, warnings = self.read(curve, market)
        position = pricing.Position(
            curve=label, contract=contract, model=model, id=trade_id, measures=self.measures()
        )
        return position, warnings


class Booked(TradeTerms):
    id: TradeId
    """Your own name for the trade. It is answered as it is."""
    curve: Label
    """A label in `curves`."""


class Kind(NamedTuple):
    """A kind of trade, as books and files know it."""

    name: str
    trade: type[Booked]
    answer: Any
    """The `Answer` type of its own route, which also shapes its row of a table."""
    pricer: type[Any]
    spellings: str = ""
    """What else a file may call it."""
