"""The choices of how an index option is priced."""

from enum import StrEnum


class IndexMethod(StrEnum):
    PEDERSEN = "pedersen"
    ADJUSTED_FORWARD = "adjusted_forward"
    COPULA = "copula"
    FORWARD_PRICE = "forward_price"


class RealisedLossIn(StrEnum):
    """Where Liu and Jäckel's two methods put the loss that is already known."""

    STRIKE = "strike"
    """As the other methods do."""
    FORWARD = "forward"
    """As the paper does, which gives known cash a volatility."""
