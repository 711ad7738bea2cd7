"""The names in an index, as market data."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from pricing.arguments import as_labels, as_number, require_instance, set_fields
from pricing.errors import PricingError, require
from pricing.lazy import lazy
from pricing.market.data import UNNAMED, Item, Move, Names
from pricing.market.market import Market
from pricing.market.moves import CurveMove, Restate, ShiftSpreads
from pricing.supervision import checkpoint
from pricing.wording import compose

RowsByName = Mapping[str, Sequence[int]]
"""A constituent may have several names, and a name several constituents."""


@dataclass(frozen=True, kw_only=True)
class Constituent:
    """A name in an index. One that awaits its auction has a market whose credit is `Defaulted`."""

    market: Market
    """The name's own curves."""
    weight: float = 1.0
    """Only its share of the total matters."""
    names: Collection[str] = ()
    """What a scenario may call it."""

    def __post_init__(self) -> None:
        require_instance(self.market, Market, "market", "what build_market answers")
        set_fields(
            self, weight=as_number(self.weight, "weight"), names=as_labels(self.names, "names")
        )


class UnnamedDefault(NamedTuple):
    """The default of a member that is chosen for each trade, or that is not listed at all."""

    recovery: float | None = None
    """By default its own, plus `recovery_change`."""
    recovery_change: float = 0.0
    is_likeliest: bool = False
    """Whether it is the name likeliest to default soon, and not the one that moves a trade most."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Members(Item):
    """An index's names, listed or not, with what has happened to them since it was quoted.

    It only records moves. Most trades never look at the names, and building each again is slow.
    """

    given: Sequence[Constituent]
    recovery: float
    """Of a name that is not listed."""
    rows_by_name: RowsByName
    moves_the_index: bool
    """Whether a shock to one name's spreads moves the index by that name's share."""
    defaults: Mapping[int, float] = field(default_factory=dict)
    """By row, the recovery of each name that has defaulted or that awaits its auction."""
    unnamed_defaults: tuple[UnnamedDefault, ...] = ()
    shocks: tuple[ShiftSpreads, ...] = ()
    curve_moves: tuple[CurveMove, ...] = ()

    kind = "index"

    @classmethod
    def of(
        cls, constituents: Sequence[Constituent], index: Market, *, moves_the_index: bool
    ) -> Self:
        rows_by_name = defaultdict(list)
        for row, each in enumerate(constituents):
            own = each.market
            require(
                (own.valuation_date, own.currency) == (index.valuation_date, index.currency),
                f"This name's curve is in {own.currency} for {own.valuation_date}, but the index's "
                f"is in {index.currency} for {index.valuation_date}. They must agree.",
                "constituents",
                row,
            )
            require(
                own.index is None, "A constituent is one name, not an index.", "constituents", row
            )
            require(each.weight > 0, "A weight must be above zero.", "constituents", row, "weight")
            for name in dict.fromkeys(each.names):
                rows_by_name[name].append(row)
        events = enumerate(each.market.default for each in constituents)
        return cls(
            given=constituents,
            recovery=index.recovery,
            rows_by_name=dict(rows_by_name),
            moves_the_index=moves_the_index,
            defaults={row: event.recovery for row, event in events if event is not None},
        )

    @property
    def differ_from_the_quotes(self) -> bool:
        """Whether something has happened to a name that the index's quotes do not yet hold."""
        is_new = (self.given[row].market.default is None for row in self.defaults)
        return bool(self.shocks or self.unnamed_defaults) or any(is_new)

    def moved(self, move: Move, names: Names) -> Self:
        if isinstance(move, ShiftSpreads):
            is_member = move.label in self.rows_by_name and move.label not in names
            follows = self.moves_the_index and is_member
            return replace(self, shocks=(*self.shocks, move)) if follows else self
        if isinstance(move, CurveMove) and move.reaches(UNNAMED):
            if all(move.leaves_alone(each.market) for each in self.given) and not self.curve_moves:
                return self
            return replace(self, curve_moves=(*self.curve_moves, move))
        return super().moved(move, names)

    def without_defaults(self) -> Self:
        """With only the shocks to the names that stay alive."""

        def is_alive(shock: ShiftSpreads) -> bool:
            return any(row not in self.defaults for row in self._rows_of(shock))

        shocks = tuple(filter(is_alive, self.shocks))
        return replace(self, shocks=shocks, defaults={}, unnamed_defaults=())

    def _rows_of(self, shock: ShiftSpreads) -> Sequence[int]:
        return self.rows_by_name[shock.label] if shock.member is None else [shock.member]

    @lazy
    def constituents(self) -> Sequence[Constituent]:
        """After the moves that reach every name, such as those of rates, recovery and time."""
        if not self.curve_moves:
            return self.given
        return [self._moved(row) for row in range(len(self.given))]

    def _moved(self, row: int) -> Constituent:
        try:
            return _after(self.given[row], self.curve_moves, row)
        except PricingError:
            if row not in self.defaults:
                raise
            # A name that leaves the index need not have a curve under the moves.
            return self.given[row]

    def alive(self, gone: Collection[int]) -> list[Constituent]:
        """The names in the other rows, after every move."""
        return [
            replace(each, market=self.shocked[row][1]) if row in self.shocked else each
            for row, each in enumerate(self.constituents)
            if row not in gone
        ]

    @lazy
    def shocked(self) -> Mapping[int, tuple[Market, Market]]:
        """By row, the market of each live name whose spreads have moved, before and after."""
        moves = defaultdict(list)
        for shock in self.shocks:
            for row in self._rows_of(shock):
                moves[row].append(shock)
        pairs = {}
        for row in moves.keys() - self.defaults.keys():
            before = _after(self.constituents[row], [Restate()], row)
            pairs[row] = before.market, _after(before, moves[row], row).market
        return pairs


def _after(member: Constituent, moves: Sequence[CurveMove], row: int) -> Constituent:
    checkpoint()
    market, names = member.market, frozenset(member.names)
    try:
        for move in moves:
            market = move.apply(market, names)
    except PricingError as error:
        name = next(iter(member.names), row)
        detail = compose(
            "The constituent {name} does not build. {cause}", name=name, cause=error.detail
        )
        raise type(error)(detail) from None
    return replace(member, market=market)
