"""A book as columns: a block of terms for each product on each curve."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from pricing.arguments import as_labels
from pricing.engine.measures import measure_names
from pricing.errors import PricingError, require
from pricing.market.data import Item
from pricing.numerics.arrays import Ints
from pricing.products.position import Position
from pricing.products.pricer import Pricer
from pricing.products.registry import pricer_of
from pricing.supervision import checkpoint


class UnreadTrade(NamedTuple):
    """Keeps the row of a trade that could not be read, so that totals count it as left out."""

    id: str | int | None
    curve: str | None
    error: PricingError


class Block(NamedTuple):
    curve: str
    pricer: type[Pricer[Any]]
    terms: Any
    """In the form that the pricer reads them."""
    rows: Ints
    """Each trade's row in the book."""
    measures: tuple[str, ...] = ()
    """Beyond those asked of the whole book."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Book:
    ids: Sequence[str | int | None]
    curves: Sequence[str | None]
    blocks: Sequence[Block]
    errors: dict[int, PricingError]
    """By row, for the trades that are in no block."""

    def __len__(self) -> int:
        return len(self.ids)

    @classmethod
    def of(cls, positions: Iterable[Position | UnreadTrade]) -> Self:
        detail = "A book is a list of Positions. For a file's trades, call pricing.io.read_book."
        require(isinstance(positions, Iterable), detail, "book")
        given = list(positions)
        alike: dict[tuple[str, type, tuple[str, ...], object], list[int]] = defaultdict(list)
        errors = {}
        for row, each in enumerate(given):
            if isinstance(each, Position):
                # A block's trades share their market data, so each surface has a block of its own.
                surface = each.model is None or (isinstance(each.model, str | Item) and each.model)
                measures = as_labels(each.measures, "measures")
                alike[each.curve, type(each.contract), measures, surface].append(row)
            else:
                detail = f"A book holds Position objects, not a {type(each).__name__}."
                require(isinstance(each, UnreadTrade), detail, "book", row)
                errors[row] = each.error
        blocks = []
        for (curve, contract_type, measures, _), rows in alike.items():
            checkpoint()
            try:
                block, failed = _read(curve, contract_type, measures, rows, given)
            except PricingError as error:
                errors |= dict.fromkeys(rows, error.with_traceback(None))
            else:
                errors |= failed
                blocks += [block] if len(block.rows) else []
        return cls(
            ids=[each.id for each in given],
            curves=[each.curve for each in given],
            blocks=blocks,
            errors=errors,
        )


def as_book(given: Iterable[Position] | Book) -> Book:
    return given if isinstance(given, Book) else Book.of(given)


def _read(
    curve: str,
    contract_type: type,
    measures: tuple[str, ...],
    rows: list[int],
    positions: Sequence[Any],
) -> tuple[Block, dict[int, PricingError]]:
    pricer, book_rows = pricer_of(contract_type), np.array(rows)
    terms, errors = pricer.read([positions[row] for row in rows])
    if errors:
        sound = np.delete(np.arange(len(rows)), list(errors))
        terms, book_rows = terms.take(sound), book_rows[sound]
    block = Block(curve, pricer, terms, book_rows, measure_names(measures))
    return block, {rows[index]: error for index, error in errors.items()}
