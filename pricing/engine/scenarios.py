"""Named shocks to a whole book, and the moves that each one stands for."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pricing.arguments import as_labels, require_number, set_fields
from pricing.engine.revaluation import Moves
from pricing.errors import PricingError
from pricing.lazy import lazy
from pricing.market.data import Move
from pricing.market.moves import Default, Restate, ShiftRates, ShiftRecovery, ShiftSpreads
from pricing.market.volatility import ShiftVolatility


@dataclass(frozen=True, kw_only=True)
class SpreadShock:
    """Each quoted spread s becomes s (1 + relative) + absolute."""

    absolute: float = 0.0
    relative: float = 0.0
    curves: Collection[str] | None = None
    """The labels of the curves that move; by default all."""

    def __post_init__(self) -> None:
        require_number(self.absolute, "absolute")
        require_number(self.relative, "relative")
        if self.curves is not None:
            set_fields(self, curves=as_labels(self.curves))


class Step(NamedTuple):
    """A part of a profit: the change in value when `moves` follow those of `start`."""

    start: Moves
    moves: Moves
    is_clean: bool = False
    """Whether it is the change in clean values, and not in present values."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Every shock happens at once, today. Curves are bootstrapped again."""

    name: str
    spreads: Sequence[SpreadShock] = ()
    rates: float = 0.0
    volatility: float = 0.0
    recovery: float = 0.0
    defaults: Collection[str] = ()
    """Labels of curves, or names or labels of index constituents."""

    def __post_init__(self) -> None:
        spreads = [self.spreads] if isinstance(self.spreads, SpreadShock) else self.spreads
        set_fields(self, spreads=spreads, defaults=as_labels(self.defaults))
        for name in ("rates", "volatility", "recovery"):
            require_number(getattr(self, name), name)

    def steps(self, curve: str) -> list[Step]:
        """What the scenario does to the trades on one curve. Their profit is the steps' sum."""
        defaults: Moves = (Default(self._defaulting, self.recovery),) if self.defaults else ()
        steps = [Step((), defaults, is_clean=True)] if defaults else []
        # Spreads move last, so that an upfront is held through the other shocks either way.
        shocks: list[Move] = [ShiftRecovery(self.recovery)] if self.recovery else []
        shocks += [ShiftRates(self.rates)] if self.rates else []
        restate = Restate(None if shocks else curve)
        shocks += self._spread_moves(curve)
        start = (*defaults, restate) if shocks else defaults
        shocks += [ShiftVolatility(self.volatility)] if self.volatility else []
        return [*steps, Step(start, tuple(shocks))] if shocks else steps

    def check_labels(self, curves: Collection[str], members: Collection[str]) -> None:
        """A mistyped label would shock nothing, and look like a book without risk."""
        for i, shock in enumerate(self.spreads):
            for k, label in enumerate(shock.curves or ()):
                if label not in curves:
                    raise PricingError(
                        f"No curve is labelled {label!r}.", "spreads", i, "curves", k
                    )
        for k, label in enumerate(self.defaults):
            if label not in curves and label not in members:
                raise PricingError(f"No curve or constituent is named {label!r}.", "defaults", k)

    def _spread_moves(self, curve: str) -> list[Move]:
        factor, change = 1.0, 0.0
        for index in sorted([*self._shocks_on.get(curve, ()), *self._shocks_on.get(None, ())]):
            shock = self.spreads[index]
            factor *= 1 + shock.relative
            change = change * (1 + shock.relative) + shock.absolute
        return [] if (factor, change) == (1.0, 0.0) else [ShiftSpreads(curve, change, factor)]

    @lazy
    def _shocks_on(self) -> dict[str | None, list[int]]:
        """By label, the indices of the shocks that name it. Those that name none are under None."""
        indices: dict[str | None, list[int]] = defaultdict(list)
        for index, shock in enumerate(self.spreads):
            for label in [None] if shock.curves is None else set(shock.curves):
                indices[label].append(index)
        return dict(indices)

    @lazy
    def _defaulting(self) -> frozenset[str]:
        return frozenset(self.defaults)
