"""What defaults have done to an index."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Self

from pricing.errors import PricingWarning, require, require_within
from pricing.lazy import lazy
from pricing.market.index import USUAL_NAMES
from pricing.market.live_index import IndexDefault, LiveIndex
from pricing.market.survivors import Survivors
from pricing.wording import Text, compose

_LEAST_USUAL_LOSS = 0.02  # on a default


@dataclass(frozen=True, kw_only=True)
class IndexState:
    """What defaults have done to the index. Factors and the loss are of the original notional."""

    names: int = USUAL_NAMES
    """The number of live names. With constituents, their number counts instead."""
    factor: float = 1.0
    """The live share today."""
    factor_at_trade: float | None = None
    """The factor on the option's trade date; by default today's."""
    realised_loss: float = 0.0
    """The loss since the option's trade date."""

    def __post_init__(self) -> None:
        require(self.names >= 1, "At least one name must be alive.", "names")
        require(0 < self.factor <= 1, "factor must be above 0 and at most 1.", "factor")
        require(
            self.factor <= self.struck_factor <= 1,
            f"factor_at_trade must be from today's factor, {self.factor:g}, to 1: defaults only "
            "lower the factor.",
            "factor_at_trade",
        )
        require_within(self.realised_loss, 0, 1, Text("realised_loss", "realised_loss_pct"))

    @classmethod
    def of(cls, index: LiveIndex, trade_date: date | None) -> Self:
        """For an option traded on that day; by default today."""
        at_trade, loss = index.since(trade_date) if trade_date else (index.factor, 0.0)
        return cls(
            names=index.names or USUAL_NAMES,
            factor=index.factor,
            factor_at_trade=at_trade,
            realised_loss=loss,
        )

    def after(self, left: Survivors) -> "IndexState":
        """Once more names have gone. Some must be left."""
        if not left.gone:
            return self
        return IndexState(
            names=max(self.names - len(left.gone), 1),
            factor=self.factor * left.share,
            factor_at_trade=self.struck_factor,
            realised_loss=self.realised_loss + self.factor * left.loss,
        )

    def after_auctions(self, gone: Sequence[IndexDefault]) -> "IndexState":
        """Once these names have left the index."""
        loss = sum((each.weight or 0.0) * (1 - each.recovery) for each in gone)
        return IndexState(
            names=max(self.names - len(gone), 1),
            factor=self.factor - sum(each.weight or 0.0 for each in gone),
            factor_at_trade=self.struck_factor,
            realised_loss=self.realised_loss + loss,
        )

    @lazy
    def warnings(self) -> tuple[PricingWarning, ...]:
        gone = self.struck_factor - self.factor
        if _LEAST_USUAL_LOSS * gone <= self.realised_loss <= gone + 1e-9:
            return ()
        detail = compose(
            "The factors say that {gone} of the index has defaulted since the trade, which does "
            "not fit a realised loss of {loss}. Check factor_at_trade, and that {unit}.",
            gone=Text(f"{gone:.6f}", f"{gone:.4%}"),
            loss=Text(f"{self.realised_loss:.6f}", f"{self.realised_loss:.4%}"),
            unit=Text("realised_loss is a decimal", "realised_loss_pct is in percent"),
        )
        return (PricingWarning("loss_and_factors_disagree", detail),)

    @property
    def counts_its_names(self) -> bool:
        """Not public: whether `names` was surely given, and is not just the default."""
        return self.names != USUAL_NAMES

    @property
    def struck_factor(self) -> float:
        return self.factor if self.factor_at_trade is None else self.factor_at_trade


NO_DEFAULTS = IndexState()
