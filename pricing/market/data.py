"""Market data by name, and moves on it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self, TypeVar, cast

from pricing.errors import PricingError, as_pricing_error

Names = frozenset[str]
"""What a move may call an item: its label, or an index member's names."""

UNNAMED: Names = frozenset()


class Item:
    """One piece of market data, such as a name's curves. It is immutable."""

    kind: ClassVar[str]
    """The word for it in messages. Items of different kinds may share a label."""

    def moved(self, move: "Move", names: Names) -> Self:
        """This item after a move; itself, if the move does not touch it.

        An item that holds other items overrides this, to pass the move on.
        """
        return cast(Self, move.apply(self, names)) if isinstance(self, move.acts_on) else self


class Move(ABC):
    """A change to market data: a bump, a scenario's shock, or time passing. It is hashable."""

    acts_on: ClassVar[type[Item] | tuple[type[Item], ...]]

    @abstractmethod
    def apply(self, item: Any, names: Names) -> Item:
        """The moved item. Raises `PricingError` if it cannot be built."""


class Key(NamedTuple):
    kind: str
    label: str


@dataclass(frozen=True)
class Unavailable:
    """Stands under the label of an item that did not build. The trades that need it fail."""

    kind: str
    error: PricingError
    currency: str | None = None
    """If it can be told, so that totals can say what they leave out."""


AnyItem = TypeVar("AnyItem", bound=Item)


class MarketData(Mapping[Key, Item | Unavailable]):
    """An immutable mapping of named items: `MarketData({"ALPHA": market})`.

    Give one mapping for each kind of item, if their labels overlap.
    """

    def __init__(self, *by_label: Mapping[str, Item | Unavailable]) -> None:
        self._items: dict[Key, Item | Unavailable] = {}
        for items in by_label:
            if not isinstance(items, (dict, Mapping)):
                detail = 'Give the market data by label, such as {"ALPHA": market}.'
                raise PricingError(detail, "market_data")
            for label, item in items.items():
                if not isinstance(item, (Item, Unavailable)):
                    raise PricingError(
                        f"{label!r} is a {type(item).__name__}, not market data. Make a curve "
                        "with build_market.",
                        "market_data",
                        label,
                    )
                self._items[Key(item.kind, label)] = item

    def __getitem__(self, key: Key) -> Item | Unavailable:
        item = self._items[key]
        return item if isinstance(item, Unavailable) else self.follow(item, frozenset([key.label]))

    def __iter__(self) -> Iterator[Key]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __contains__(self, key: object) -> bool:
        return key in self._items

    def item(self, kind: type[AnyItem], label: str) -> AnyItem:
        """The item of this kind and label. Raises `PricingError` if there is none to be had."""
        item = self._items.get(Key(kind.kind, label))
        if item is None:
            raise PricingError(f"No {kind.kind} is labelled {label!r}.", kind.kind)
        if isinstance(item, Unavailable):
            raise item.error.under()
        return cast(AnyItem, self.follow(item, frozenset([label])))

    def follow(self, item: AnyItem, names: Names = UNNAMED) -> AnyItem:
        """An item that a trade carries itself, after the moves that this data has been through."""
        return item

    def moved(self, move: Move) -> "MarketData":
        """This data after a move. Each item is built once, and only when it is asked for."""
        return _MovedData(self, move)

    def only(self, keys: "set[Key]") -> "MarketData":
        """The part that a task needs, to send to another process."""
        part = MarketData()
        part._items = {key: self[key] for key in keys if key in self}
        return part


class _MovedData(MarketData):
    def __init__(self, before: MarketData, move: Move) -> None:
        self._items, self._before, self._move = before._items, before, move
        self._built: dict[tuple[Item, Names], Item | PricingError] = {}

    def follow(self, item: AnyItem, names: Names = UNNAMED) -> AnyItem:
        built = self._built.get((item, names))
        if built is None:
            try:
                built = self._before.follow(item, names).moved(self._move, names)
            except (PricingError, ArithmeticError) as error:
                built = as_pricing_error(error)
            self._built[item, names] = built
        if isinstance(built, PricingError):
            raise built.under()  # a copy, so that the one kept here gathers no traceback
        return cast(AnyItem, built)
