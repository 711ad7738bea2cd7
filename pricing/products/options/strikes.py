"""The right that an option gives, and its strike."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, Self

from pricing.arguments import as_choice, require_number, set_fields
from pricing.errors import (
    PricingError,
)
from pricing.wording import Text, compose


class OptionType(StrEnum):
    """Which right an option gives."""

    PAYER = "payer"
    """The right to buy protection."""
    RECEIVER = "receiver"
    """The right to sell protection."""
    STRADDLE = "straddle"
    """A payer and a receiver with the same strike."""


class Sides(NamedTuple):
    """One figure for the payer and for the receiver."""

    payer: float
    receiver: float

    @classmethod
    def of(cls, time_value: float, forward_value: float) -> Self:
        """Both sides from their shared time value, so that put-call parity is exact."""
        return cls(time_value + max(forward_value, 0.0), time_value + max(-forward_value, 0.0))

    def pick(self, option_type: OptionType) -> float:
        if option_type == OptionType.STRADDLE:
            return self.payer + self.receiver
        return self.payer if option_type == OptionType.PAYER else self.receiver


@dataclass(frozen=True)
class SpreadStrike:
    """A strike in spread."""

    spread: float
    """As a decimal."""


@dataclass(frozen=True)
class UpfrontStrike:
    """A strike in upfront."""

    upfront: float
    """Clean, as a fraction of notional."""


@dataclass(frozen=True)
class PriceStrike(UpfrontStrike):
    """A strike in price. It is the upfront 1 - price / 100, on which a `"put"` is a payer."""

    upfront: float = field(init=False, repr=False)
    price: float
    """Clean, per 100."""

    def __post_init__(self) -> None:
        require_number(self.price, "strike")
        set_fields(self, upfront=(100 - self.price) / 100)


Strike = SpreadStrike | UpfrontStrike

_ON_A_PRICE = {"put": OptionType.PAYER, "call": OptionType.RECEIVER}


def as_option_type(value: object, strike: Strike) -> OptionType:
    """Also reads `put` and `call`, which mean one thing only if the strike is a price."""
    name = str(value).strip().lower()
    if name not in _ON_A_PRICE:
        return as_choice(value, OptionType, "option_type")
    if not isinstance(strike, PriceStrike):
        detail = compose(
            "A {name} is ambiguous unless the strike is {a_price}: a payer is a put on the price, "
            "but a call on the spread or upfront. Say payer, to buy protection, or receiver.",
            name=name,
            a_price=Text("a PriceStrike", "a price"),
        )
        raise PricingError(detail, "option_type")
    return _ON_A_PRICE[name]
