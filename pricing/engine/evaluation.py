"""The one function that values a book."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from pricing.engine.book import Block, Book
from pricing.engine.measures import measure_names
from pricing.engine.results import Results
from pricing.engine.scenarios import Labels, Scenario
from pricing.engine.tasks import Task
from pricing.engine.workers import run_tasks
from pricing.errors import PricingError, PricingWarning, Under
from pricing.lazy import lazy
from pricing.market.data import Item, MarketData, Unavailable
from pricing.market.market import Market
from pricing.products.position import Position
from pricing.supervision import checkpoint


def evaluate(
    book: Iterable[Position] | Book,
    market_data: MarketData | Mapping[str, Item],
    *,
    measures: Collection[str] = (),
    scenarios: Sequence[Scenario] = (),
    executor: Executor | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> Results:
    """Every position's price, measures and profit in each scenario, as a table.

    A trade or a figure that cannot be had fails alone. `market_data` may be a plain dict of
    markets. A long run uses every core, or else the `executor`, with the same digits.
    `on_progress` is told how many more trades are done.
    """
    plan = Plan.of(book, market_data, measures=measures, scenarios=scenarios)
    return plan.run(executor=executor, on_progress=on_progress)


@dataclass(frozen=True, kw_only=True, eq=False)
class Plan:
    """An evaluation that has been checked but not run, so that its cost can be asked first."""

    book: Book
    data: MarketData
    measures: tuple[str, ...]
    scenarios: Sequence[Scenario]
    blocks: Mapping[str, Sequence[Block]]
    """By the label of a curve that is there."""
    errors: Mapping[int, PricingError]

    @classmethod
    def of(
        cls,
        book: Iterable[Position] | Book,
        market_data: MarketData | Mapping[str, Item],
        *,
        measures: Collection[str] = (),
        scenarios: Sequence[Scenario] = (),
    ) -> "Plan":
        book = book if isinstance(book, Book) else Book.of(book)
        data = market_data if isinstance(market_data, MarketData) else MarketData(market_data)
        _check_labels(scenarios, book, data)
        blocks, errors = defaultdict(list), dict(book.errors)
        for block in book.blocks:
            try:
                data.item(Market, block.curve)
            except PricingError as error:
                errors |= dict.fromkeys(block.rows.tolist(), error.with_traceback(None))
            else:
                blocks[block.curve].append(block)
        return cls(
            book=book,
            data=data,
            measures=measure_names(measures),
            scenarios=scenarios,
            blocks=blocks,
            errors=errors,
        )

    def cost(self) -> float:
        """Roughly, in seconds of one core."""
        return sum(sum(task.cost) for task in self._tasks)

    @lazy
    def _tasks(self) -> list[Task]:
        return list(self.tasks())

    def tasks(self) -> Iterator[Task]:
        for curve, blocks in self.blocks.items():
            checkpoint()
            needed = {key for block in blocks for key in block.pricer.needs(block.terms, curve)}
            index = self.data.item(Market, curve).index
            members = index.members.rows_by_name if index else {}
            yield Task(
                curve=curve,
                blocks=blocks,
                data=self.data.only(needed),
                measures=self.measures,
                scenarios=[scenario.steps(curve, members) for scenario in self.scenarios],
            )

    def run(
        self,
        *,
        executor: Executor | None = None,
        on_progress: Callable[[int], object] | None = None,
    ) -> Results:
        report = on_progress or (lambda _: None)
        report(len(self.errors))
        parts, errors = [], dict(self.errors)
        warnings: list[list[PricingWarning]] = [[] for _ in self.scenarios]
        tasks = self._tasks
        if len(self.book) > 1:
            tasks = [piece for task in tasks for piece in task.pieces()]
        for result in run_tasks(tasks, executor, report):
            parts += result.parts
            errors |= result.errors
            for index, own in result.scenario_warnings.items():
                warnings[index] += own
        return Results(
            ids=self.book.ids,
            curves=self.book.curves,
            currencies=_currencies(self.data),
            errors=dict(sorted(errors.items())),
            scenarios=[scenario.name for scenario in self.scenarios],
            scenario_warnings=[tuple(dict.fromkeys(own)) for own in warnings],
            parts=sorted(parts, key=lambda part: part.rows[0]),
        )


def _check_labels(scenarios: Sequence[Scenario], book: Book, data: MarketData) -> None:
    if not scenarios:
        return
    curves = {label: item for (kind, label), item in data.items() if kind == Market.kind}
    indices = {
        label: item.index
        for label, item in curves.items()
        if isinstance(item, Market) and item.index
    }
    labels = Labels(
        curves=curves,
        indices=indices,
        members_of_curves={
            name for index in indices.values() for name in index.members.rows_by_name
        },
        members_of_options={
            name for block in book.blocks for name in block.pricer.member_names(block.terms)
        },
    )
    for index, scenario in enumerate(scenarios):
        with Under("scenarios", index):
            scenario.check_labels(labels)


def _currencies(data: MarketData) -> dict[str, str]:
    return {
        label: item.currency
        for (kind, label), item in data.items()
        if kind == Market.kind and isinstance(item, Market | Unavailable) and item.currency
    }
