"""What a book has made between two markets, and why."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from pricing.engine.book import Block, Book, as_book
from pricing.engine.explain_steps import PNL_PARTS, Explained, ExplainTask
from pricing.engine.market_data import AnyMarketData, as_market_data, currencies_of, curves_of
from pricing.engine.results import Array
from pricing.engine.workers import run_tasks
from pricing.errors import PricingError, Warnings
from pricing.market.data import Item, Key, MarketData, Unavailable
from pricing.market.later import quote_warnings
from pricing.market.market import Market
from pricing.products.figures import entries
from pricing.products.position import Position
from pricing.supervision import checkpoint
from pricing.wording import compose

FIGURES = ("pnl", *PNL_PARTS)


@dataclass(frozen=True, kw_only=True)
class ExplainedTotal:
    """The sums over some trades, and what they leave out."""

    figures: Mapping[str, float]
    """`pnl` and its parts."""
    trades: int
    """How many trades are in the sums."""
    failed: int
    """How many could not be explained."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Explanation:
    """What `explain` answers.

    `explanation["carry"]` is a column, with a row for each trade and NaN where it failed.
    """

    ids: Sequence[str | int | None]
    """Each trade's id."""
    curves: Sequence[str | None]
    """The label of each trade's curve."""
    currencies: Mapping[str, str]
    """By the curve's label."""
    columns: Mapping[str, Array]
    """`pnl`, its parts, `is_new`, and the `status` and any `exercise_value` on the later day."""
    errors: Mapping[int, PricingError]
    """By row, for the trades that could not be explained."""
    warnings: Mapping[int, Warnings]
    """By row."""

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Explanation: {len(self):,} trades, {len(self.errors):,} failed>"

    def __getitem__(self, name: str) -> Array:
        if name not in self.columns:
            raise KeyError(f"There is no {name!r}. The columns are {', '.join(self.columns)}.")
        return self.columns[name]

    def to_dict(self) -> dict[str, Array]:
        """The whole table, as `pandas.DataFrame` takes it."""
        errors = np.full(len(self), None, object)
        errors[list(self.errors)] = [error.detail for error in self.errors.values()]
        labels = {"id": np.array(self.ids, object), "curve": np.array(self.curves, object)}
        return {**labels, **self.columns, "error": errors}

    def by_curve(self) -> dict[str, ExplainedTotal]:
        """The totals of each curve that has trades and a currency."""
        return self._totals({label: label for label in self.currencies})

    def by_currency(self) -> dict[str, ExplainedTotal]:
        """The totals of each currency."""
        return self._totals(self.currencies)

    def _totals(self, group_of: Mapping[str, str]) -> dict[str, ExplainedTotal]:
        rows: dict[str, list[int]] = defaultdict(list)
        for row, label in enumerate(self.curves):
            if label is not None and label in group_of:
                rows[group_of[label]].append(row)
        return {group: self._total(rows[group]) for group in sorted(rows)}

    def _total(self, rows: list[int]) -> ExplainedTotal:
        sound = np.array([row for row in rows if row not in self.errors], np.int64)
        parts = {name: math.fsum(self[name][sound].tolist()) for name in PNL_PARTS}
        figures = {"pnl": sum(parts.values())} | parts
        return ExplainedTotal(figures=figures, trades=len(sound), failed=len(rows) - len(sound))


def explain(
    book: Iterable[Position] | Book,
    *,
    before: AnyMarketData,
    after: AnyMarketData,
    executor: Executor | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> Explanation:
    """Each position's profit between two markets, in parts that add up to it.

    A tenor with no trade date counts from the earlier day. A trade that cannot be explained fails
    alone. The other arguments are those of `evaluate`.
    """
    plan = ExplainPlan(book, before=before, after=after)
    return plan.run(executor=executor, on_progress=on_progress)


class ExplainPlan:
    """An explanation that has not been run, so that its cost can be asked first."""

    def __init__(
        self, book: Iterable[Position] | Book, *, before: AnyMarketData, after: AnyMarketData
    ) -> None:
        self._book = as_book(book)
        self._before, self._after = as_market_data(before), as_market_data(after)
        self._errors = dict(self._book.errors)
        self._days = {
            label: each.valuation_date
            for label, each in curves_of(self._before).items()
            if isinstance(each, Market)
        }
        self._last_day = max(self._days.values(), default=date.max)
        blocks: dict[str, list[Block]] = defaultdict(list)
        for block in self._book.blocks:
            blocks[block.curve].append(block)
        self._tasks = [task for curve, own in blocks.items() if (task := self._task(curve, own))]

    def cost(self) -> float:
        """Roughly, in seconds of one core."""
        return sum(sum(task.cost) for task in self._tasks)

    def run(
        self,
        *,
        executor: Executor | None = None,
        on_progress: Callable[[int], object] | None = None,
    ) -> Explanation:
        report = on_progress or (lambda _: None)
        report(len(self._errors))
        count, errors, warnings = len(self._book), dict(self._errors), {}
        columns: dict[str, Array] = {name: np.zeros(count) for name in FIGURES}
        columns |= {
            "status": np.full(count, None, object),
            "is_new": np.zeros(count, bool),
            "exercise_value": np.full(count, np.nan),
        }
        for task, blocks in zip(self._tasks, run_tasks(self._tasks, executor, report)):
            of_curves = self._curve_warnings(task.curve)
            for block in blocks:
                _fill(columns, block)
                rows = block.rows.tolist()
                errors |= {rows[index]: each for index, each in block.table.errors.items()}
                for index in range(len(rows)) if of_curves else block.table.warnings:
                    own = of_curves + block.table.warnings.get(index, ())
                    warnings[rows[index]] = tuple(dict.fromkeys(own))
        columns["pnl"] = sum((columns[name] for name in PNL_PARTS), np.zeros(count))
        for name, column in columns.items():
            column[list(errors)] = False if name == "is_new" else None
        return Explanation(
            ids=self._book.ids,
            curves=self._book.curves,
            currencies=currencies_of(self._after) | currencies_of(self._before),
            columns=columns,
            errors=dict(sorted(errors.items())),
            warnings={row: own for row, own in warnings.items() if row not in errors},
        )

    def _task(self, curve: str, blocks: Sequence[Block]) -> ExplainTask:
        checkpoint()
        needed = {key for block in blocks for key in block.pricer.needs(block.terms, curve)}
        before, after = _part(self._before, needed, "before"), _part(self._after, needed, "after")
        day = self._days.get(curve, self._last_day).toordinal()
        held: list[Block] = []
        new: list[Block] = []
        for block in blocks:
            is_new = block.pricer.trade_days(block.terms) > day
            for chosen, kept, markets in (
                (~is_new, held, (before, after)),
                (is_new, new, (after,)),
            ):
                if not len(rows := np.flatnonzero(chosen)):
                    continue
                found = (data[Key(Market.kind, curve)] for data in markets)
                if missing := next((each for each in found if isinstance(each, Unavailable)), None):
                    self._errors |= dict.fromkeys(block.rows[rows].tolist(), missing.error)
                else:
                    kept.append(block._replace(terms=block.terms.take(rows), rows=block.rows[rows]))
        return ExplainTask(curve=curve, held=held, new=new, before=before, after=after)

    def _curve_warnings(self, curve: str) -> Warnings:
        found = (data.get(Key(Market.kind, curve)) for data in (self._before, self._after))
        markets = [each for each in found if isinstance(each, Market)]
        between = quote_warnings(*markets) if len(markets) == 2 else ()
        return (*(own for each in markets for own in each.warnings), *between)


def _part(data: MarketData, needed: set[Key], name: str) -> MarketData:
    """The items that a task needs. The error of one that is not to be had says in which market."""

    def item(key: Key) -> Item | Unavailable:
        if key not in data:
            detail = f'The market "{name}" has no {key.kind} labelled {key.label!r}.'
            return Unavailable(key.kind, PricingError(detail, name, f"{key.kind}s"))
        if not isinstance(found := data[key], Unavailable):
            return found
        error = found.error.under()
        error.detail = compose('In the market "{name}": {cause}', name=name, cause=error.detail)
        return replace(found, error=error)

    return MarketData(*({key.label: item(key)} for key in needed))


def _fill(columns: dict[str, Array], block: Explained) -> None:
    columns["is_new"][block.rows] = block.is_new
    for name, values in block.parts.items():
        columns[name][block.rows] = values + 0.0
    for name in block.table.columns.keys() & columns.keys():
        columns[name][block.rows] = entries(block.table.columns[name])
