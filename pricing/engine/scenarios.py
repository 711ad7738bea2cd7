"""Named shocks to a whole book, and the moves that each one stands for."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from numbers import Real
from typing import Any, NamedTuple, cast

from pricing.arguments import as_choice, as_list_of, as_whole, require_number, set_fields
from pricing.engine.revaluation import Moves
from pricing.engine.shocks import DefaultShock, Hold, RateShock, SpreadShock, VolatilityShock
from pricing.errors import PricingError, Under, require
from pricing.lazy import lazy
from pricing.market.by_tenor import ByTenor, GivenSize, as_size
from pricing.market.data import Move
from pricing.market.defaults import DefaultInIndex, DefaultNames
from pricing.market.members import RowsByName, UnnamedDefault
from pricing.market.moves import (
    HoldQuotedSpreads,
    PassDays,
    Restate,
    ShiftRecovery,
    ShiftSpreads,
    ShiftSpreadsByTenor,
)
from pricing.wording import Text, compose

MOST_DAYS = 36_500


class Basis(Enum):
    """The method of a pricer that a step is measured with."""

    PRESENT_VALUES = "values"
    CLEAN_VALUES = "clean_values"
    GAINS = "gains"


class Step(NamedTuple):
    """A part of a profit: the change in value when `moves` follow those of `start`."""

    start: Moves
    moves: Moves
    basis: Basis = Basis.PRESENT_VALUES


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Any `days` pass, and then every shock happens at once. Curves are bootstrapped again."""

    name: str
    """What the results call it."""
    spreads: Sequence[SpreadShock] = ()
    """`SpreadShock`s, applied in order."""
    rates: GivenSize | Sequence[RateShock] = 0.0
    """One change for every currency, which may be by tenor; or a list of shocks."""
    volatility: float | Sequence[VolatilityShock] = 0.0
    """Added to every option's; or a list of shocks, applied in order."""
    recovery: float = 0.0
    """Added to every recovery, as a decimal."""
    defaults: Collection[str | DefaultShock] = ()
    """Labels of curves, or names or labels of index constituents."""
    hold: Hold = Hold.QUOTE
    """What an upfront or a price keeps when rates or recovery move."""
    days: int = 0
    """Calendar days. Quotes keep their spreads and maturities, and the profit includes carry."""
    roll_down: bool = False
    """Whether hazard curves slide forward over those days, keeping their shape."""

    def __post_init__(self) -> None:
        shock = "SpreadShock(absolute=0.001)"
        set_fields(
            self,
            spreads=as_list_of(self.spreads, SpreadShock, "spreads", shock),
            defaults=_as_defaults(self.defaults),
            hold=as_choice(self.hold, Hold, "hold"),
            days=as_whole(self.days, 0, MOST_DAYS, "days"),
        )
        require_number(self.recovery, "recovery")
        require(self.roll_down in (True, False), "roll_down must be True or False.", "roll_down")
        named = Counter(each for shock in self.rate_shocks for each in set(shock.currencies or ()))
        for currency, count in named.items():
            require(count == 1, f"{currency} is in {count} shocks of rates. Keep one.", "rates")
        _ = self.volatility_shocks, self._defaults_of_names  # so that a bad one is refused at once

    @lazy
    def rate_shocks(self) -> Sequence[RateShock]:
        if isinstance(self.rates, RateShock | list | tuple):
            return as_list_of(self.rates, RateShock, "rates", "RateShock(absolute=0.001)")
        size = as_size(cast(GivenSize, self.rates), "rates", of_spreads=False)
        return [RateShock(absolute=size)] if size else []

    @lazy
    def volatility_shocks(self) -> Sequence[VolatilityShock]:
        if isinstance(self.volatility, VolatilityShock | list | tuple):
            shock = "VolatilityShock(relative=0.2)"
            return as_list_of(self.volatility, VolatilityShock, "volatility", shock)
        require_number(self.volatility, "volatility")
        return [VolatilityShock(absolute=cast(float, self.volatility))] if self.volatility else []

    def labels(self) -> set[str]:
        """Those that its shocks name. On any other curve it takes the same steps."""
        named = {*self._shocks_on, *self._volatility_shocks_on, *self._defaults_in_indices}
        return {label for label in named if label is not None}

    def steps(
        self, curve: str, members: RowsByName | None = None, surfaces: Collection[str] = ()
    ) -> list[Step]:
        """What the scenario does to the trades on one curve. Their profit is the steps' sum.

        `members` are the curve's constituents. Their spread shocks move the index,
        unless it has a shock of its own. `surfaces` are the labels of those that its options use.
        """
        steps = self._shock_steps(curve, members or {}, surfaces)
        if not self.days:
            return steps
        time = HoldQuotedSpreads(), PassDays(self.days, self.roll_down)
        later = [Step(time + step.start, step.moves, Basis.GAINS) for step in steps]
        return [Step((), time, Basis.GAINS), *later]

    def _shock_steps(
        self, curve: str, members: RowsByName, surfaces: Collection[str]
    ) -> list[Step]:
        defaults = self._defaults_of_names + self._defaults_in_indices.get(curve, ())
        steps = [Step((), defaults, Basis.CLEAN_VALUES)] if defaults else []
        # Spreads move last, so that an upfront is held through the other shocks either way.
        shocks: list[Move] = [ShiftRecovery(self.recovery)] if self.recovery else []
        shocks += self._rate_moves
        restate: Moves = (Restate(None if shocks else curve),)
        if shocks and self.hold is Hold.QUOTED_SPREAD:
            restate += (HoldQuotedSpreads(),)
        shocks += self._spread_moves(curve) or self._member_moves(members)
        start = (*defaults, *restate) if shocks else defaults
        shocks += self._volatility_moves(curve, surfaces)
        return [*steps, Step(start, tuple(shocks))] if shocks else steps

    def check_labels(self, labels: "Labels") -> None:
        """A mistyped label would shock nothing, and look like a book without risk."""
        for i, shock in enumerate(self.spreads):
            for k, label in enumerate(shock.curves or ()):
                is_known = label in labels.curves or label in labels.members_of_curves
                require(is_known, f"No curve is labelled {label!r}.", "spreads", i, "curves", k)
        for i, rates in enumerate(self.rate_shocks):
            for k, currency in enumerate(rates.currencies or ()):
                detail = f"No curve is in {currency}."
                require(currency in labels.currencies, detail, "rates", i, "currencies", k)
        for i, volatility in enumerate(self.volatility_shocks):
            for k, label in enumerate(volatility.curves or ()):
                is_known = label in labels.curves or label in labels.surfaces
                detail = f"No curve or surface is labelled {label!r}."
                require(is_known, detail, "volatility", i, "curves", k)
        for k, default in enumerate(self._defaults):
            with Under("defaults", k):
                labels.check_default(default)

    def _member_moves(self, members: RowsByName) -> list[Move]:
        """A shock moves a constituent once, however many of its names it lists."""
        names: dict[int, list[str]] = defaultdict(list)
        for name in filter(self._shocks_on.__contains__, members):
            for row in members[name]:
                names[row].append(name)
        return [move for row, own in names.items() for move in self._spread_moves(*own, member=row)]

    def _spread_moves(self, *labels: str, member: int | None = None) -> list[Move]:
        """For one curve or constituent, which has these labels."""
        indices = {index for key in (None, *labels) for index in self._shocks_on.get(key, ())}
        shocks = tuple(self.spreads[index].sizes for index in sorted(indices))
        factor, change = 1.0, 0.0
        for relative, absolute in shocks:
            if isinstance(relative, ByTenor) or isinstance(absolute, ByTenor):
                return [ShiftSpreadsByTenor(labels[0], shocks=shocks, member=member)]
            factor *= 1 + relative
            change = change * (1 + relative) + absolute
        is_moved = (factor, change) != (1.0, 0.0)
        return [ShiftSpreads(labels[0], change, factor, member=member)] if is_moved else []

    def _volatility_moves(self, curve: str, surfaces: Collection[str]) -> list[Move]:
        if not (shocks_on := self._volatility_shocks_on):
            return []
        indices = {index for key in (None, curve, *surfaces) for index in shocks_on.get(key, ())}
        here = frozenset([curve, *surfaces])
        return [self.volatility_shocks[index].move_among(here) for index in sorted(indices)]

    @lazy
    def _rate_moves(self) -> list[Move]:
        return [shock.move for shock in self.rate_shocks if shock.absolute]

    @lazy
    def _shocks_on(self) -> dict[str | None, list[int]]:
        return _by_label(self.spreads)

    @lazy
    def _volatility_shocks_on(self) -> dict[str | None, list[int]]:
        return _by_label(self.volatility_shocks)

    @lazy
    def _defaults(self) -> list[DefaultShock]:
        return [
            DefaultShock(name=each) if isinstance(each, str) else each for each in self.defaults
        ]

    @lazy
    def _defaults_of_names(self) -> Moves:
        recoveries: dict[str, float | None] = {}
        for index, each in enumerate(self._defaults):
            if each.name is not None:
                is_same = recoveries.setdefault(each.name, each.recovery) == each.recovery
                detail = f"{each.name!r} defaults twice, with different recoveries. Keep one."
                require(is_same, detail, "defaults", index)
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


def as_scenarios(given: Any) -> Sequence[Scenario]:
    return as_list_of(given, Scenario, "scenarios", 'Scenario(name="up", ...)')


def _by_label(shocks: Sequence[SpreadShock | VolatilityShock]) -> dict[str | None, list[int]]:
    """The indices of the shocks that name each label. Those that name none are under None."""
    indices: dict[str | None, list[int]] = defaultdict(list)
    for index, shock in enumerate(shocks):
        for label in [None] if shock.curves is None else set(shock.curves):
            indices[label].append(index)
    return dict(indices)


def _as_defaults(given: Any) -> Sequence[str | DefaultShock]:
    shock = 'DefaultShock(name="ALPHA", recovery=0.3)'
    # Only a mapping's keys would be read, and its recoveries lost.
    if isinstance(given, Mapping) and any(isinstance(each, Real) for each in given.values()):
        raise PricingError(f"Give a default's recovery as {shock}.", "defaults")
    return as_list_of(given, str | DefaultShock, "defaults", shock)


class Labels(NamedTuple):
    """What the scenarios of one book may name."""

    curves: Collection[str]
    indices: Collection[str]
    members_of_curves: Collection[str]
    members_of_options: Collection[str]
    surfaces: Collection[str]
    currencies: Collection[str]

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
