"""The choices of how an index option is priced."""

from enum import StrEnum


class IndexMethod(StrEnum):
    """How an index option is valued."""

    PEDERSEN = "pedersen"
    """A lognormal spread through the upfront converter, as dealers quote (Pedersen 2003)."""
    ADJUSTED_FORWARD = "adjusted_forward"
    """One option on the loss-adjusted forward spread, under any spread model (Liu and Jäckel)."""
    COPULA = "copula"
    """An option for each number of defaults, under a Gaussian copula (Liu and Jäckel)."""
    FORWARD_PRICE = "forward_price"
    """Black's formula on the forward price, for a price volatility."""


class RealisedLossIn(StrEnum):
    """Where Liu and Jäckel's two methods put the loss that is already known."""

    STRIKE = "strike"
    """As the other methods do."""
    FORWARD = "forward"
    """As the paper does, which gives known cash a volatility."""
