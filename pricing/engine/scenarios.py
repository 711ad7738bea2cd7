"""Named shocks to a whole book, and the moves that each one stands for."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pricing.arguments import as_labels, require_number, set_fields
from pricing.engine.revaluation import Moves
from pricing.errors import PricingError, Under, require, require_within
from pricing.lazy import lazy
from pricing.market.data import Move
from pricing.market.defaults import DefaultInIndex, DefaultNames
from pricing.market.members import UnnamedDefault
from pricing.market.moves import Restate, ShiftRates, ShiftRecovery, ShiftSpreads
from pricing.market.volatility import ShiftVolatility
from pricing.wording import Text, compose

_MOST_MEMBERS = 10_000


@dataclass(frozen=True, kw_only=True)
class SpreadShock:
    """Each quoted spread s becomes s (1 + relative) + absolute."""

    absolute: float = 0.0
    relative: float = 0.0
    curves: Collection[str] | None = None
    """The labels of the curves that move, or names of their constituents; by default all curves."""

    def __post_init__(self) -> None:
        require_number(self.absolute, "absolute")
        require_number(self.relative, "relative")
        if self.curves is not None:
            set_fields(self, curves=as_labels(self.curves))


@dataclass(frozen=True, kw_only=True)
class DefaultShock:
    """The default of one `name`, or of `count` members of the index on `curve`."""

    name: str | None = None
    curve: str | None = None
    count: int = 1
    recovery: float | None = None
    """The auction's. It moves nothing else. By default the name's own."""

    def __post_init__(self) -> None:
        require((self.name is None) != (self.curve is None), "Give either name or curve.", "name")
        require(self.count == 1 or self.curve, "count goes with curve, not with name.", "count")
        require_within(self.count, 1, _MOST_MEMBERS, "count")
        if self.recovery is not None:
            require_within(self.recovery, 0, 1, "recovery")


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
    defaults: Collection[str | DefaultShock] = ()
    """Labels of curves, or names or labels of index constituents."""

    def __post_init__(self) -> None:
        spreads = [self.spreads] if isinstance(self.spreads, SpreadShock) else self.spreads
        is_one = isinstance(self.defaults, str | DefaultShock)
        set_fields(self, spreads=spreads, defaults=(self.defaults,) if is_one else self.defaults)
        for name in ("rates", "volatility", "recovery"):
            require_number(getattr(self, name), name)

    def steps(self, curve: str, members: Collection[str] = ()) -> list[Step]:
        """What the scenario does to the trades on one curve. Their profit is the steps' sum.

        `members` are the names of the curve's constituents. Their spread shocks move the index,
        unless it has a shock of its own.
        """
        defaults = self._defaults_of_names + self._defaults_in_indices.get(curve, ())
        steps = [Step((), defaults, is_clean=True)] if defaults else []
        # Spreads move last, so that an upfront is held through the other shocks either way.
        shocks: list[Move] = [ShiftRecovery(self.recovery)] if self.recovery else []
        shocks += [ShiftRates(self.rates)] if self.rates else []
        restate = Restate(None if shocks else curve)
        shocks += self._spread_moves(curve) or [
            move for name in members if name in self._shocks_on for move in self._spread_moves(name)
        ]
        start = (*defaults, restate) if shocks else defaults
        shocks += [ShiftVolatility(self.volatility)] if self.volatility else []
        return [*steps, Step(start, tuple(shocks))] if shocks else steps

    def check_labels(self, labels: "Labels") -> None:
        """A mistyped label would shock nothing, and look like a book without risk."""
        for i, shock in enumerate(self.spreads):
            for k, label in enumerate(shock.curves or ()):
                is_known = label in labels.curves or label in labels.members_of_curves
                require(is_known, f"No curve is labelled {label!r}.", "spreads", i, "curves", k)
        for k, default in enumerate(self._defaults):
            with Under("defaults", k):
                labels.check_default(default)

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
    def _defaults(self) -> list[DefaultShock]:
        return [
            DefaultShock(name=each) if isinstance(each, str) else each for each in self.defaults
        ]

    @lazy
    def _defaults_of_names(self) -> Moves:
        recoveries = {each.name: each.recovery for each in self._defaults if each.name is not None}
        return (DefaultNames(recoveries, self.recovery),) if recoveries else ()

    @lazy
    def _defaults_in_indices(self) -> dict[str, Moves]:
        moves: dict[str, Moves] = {}
        for each in self._defaults:
            if each.curve is not None:
                move = DefaultInIndex(
                    each.curve, UnnamedDefault(each.recovery, self.recovery), each.count
                )
                moves[each.curve] = (*moves.get(each.curve, ()), move)
        return moves


class Labels(NamedTuple):
    """What the scenarios of one book may name."""

    curves: Collection[str]
    indices: Collection[str]
    members_of_curves: Collection[str]
    members_of_options: Collection[str]

    def check_default(self, default: DefaultShock) -> None:
        name = default.name
        if name is None:
            require(
                default.curve in self.curves, f"No curve is labelled {default.curve!r}.", "curve"
            )
            return
        known = (self.curves, self.members_of_curves, self.members_of_options)
        require(any(name in each for each in known), f"No curve or constituent is named {name!r}.")
        if name in self.indices:
            cure = Text(f"DefaultShock(curve={name!r})", f'{{"curve": "{name}"}}')
            template = "{name} is an index, which cannot default. For one member, write {cure}."
            raise PricingError(compose(template, name=repr(name), cure=cure))
