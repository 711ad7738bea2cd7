"""The one function that values a book."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from pricing.engine.book import Block, Book, as_book
from pricing.engine.market_data import AnyMarketData, as_market_data, currencies_of, curves_of
from pricing.engine.measures import measure_names
from pricing.engine.results import Part, Results
from pricing.engine.scenario_sets import ListedScenarios, Reach, ScenarioSet
from pricing.engine.scenarios import Labels, Scenario, as_scenarios
from pricing.engine.tasks import Task
from pricing.engine.workers import run_tasks
from pricing.errors import PricingError, Under, Warnings
from pricing.lazy import lazy
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.stack import RateShifts
from pricing.products.options.surface import VolatilitySurface
from pricing.products.position import Position
from pricing.supervision import checkpoint


def evaluate(
    book: Iterable[Position] | Book,
    market_data: AnyMarketData,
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
    scenarios: ScenarioSet | None
    blocks: Mapping[str, Sequence[Block]]
    """By the label of a curve that is there."""
    errors: Mapping[int, PricingError]

    @classmethod
    def of(
        cls,
        book: Iterable[Position] | Book,
        market_data: AnyMarketData,
        *,
        measures: Collection[str] = (),
        scenarios: Sequence[Scenario] | ScenarioSet = (),
    ) -> "Plan":
        book, data = as_book(book), as_market_data(market_data)
        if not isinstance(scenarios, ScenarioSet):
            scenarios = as_scenarios(scenarios)
            if scenarios:
                _check_labels(scenarios, book, data)
                scenarios = ListedScenarios(scenarios)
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
            scenarios=scenarios if isinstance(scenarios, ScenarioSet) else None,
            blocks=blocks,
            errors=errors,
        )

    def cost(self) -> float:
        """Roughly, in seconds of one core."""
        return sum(sum(task.cost) for task in self.tasks) + sum(self._rate_shifts.values())

    @lazy
    def tasks(self) -> list[Task]:
        return [self._task(curve, blocks) for curve, blocks in self.blocks.items()]

    def run(
        self,
        *,
        executor: Executor | None = None,
        on_progress: Callable[[int], object] | None = None,
    ) -> Results:
        report = on_progress or (lambda _: None)
        report(len(self.errors))
        for rate_shifts in self._rate_shifts:
            rate_shifts.prepare()
        tasks = self.tasks
        if len(self.book) > 1:
            tasks = [piece for task in tasks for piece in task.pieces()]
        parts, errors = [], dict(self.errors)
        warnings: dict[str, dict[int, Warnings]] = {}
        for task, result in zip(tasks, run_tasks(tasks, executor, report)):
            parts += result.parts
            errors |= result.errors
            # Each piece of a curve warns of the shocked curve, and of its own trades.
            for index, found in result.scenario_warnings.items():
                own = warnings.setdefault(task.curve, {})
                own[index] = tuple(dict.fromkeys(own.get(index, ()) + found))
        return Results(
            ids=self.book.ids,
            curves=self.book.curves,
            currencies=currencies_of(self.data),
            errors=dict(sorted(errors.items())),
            scenarios=self.scenarios.names if self.scenarios else [],
            scenario_warnings=self._by_scenario(warnings, parts),
            warnings_by_curve=warnings,
            parts=sorted(parts, key=lambda part: part.rows[0]),
        )

    def _task(self, curve: str, blocks: Sequence[Block]) -> Task:
        checkpoint()
        needed = {key for block in blocks for key in block.pricer.needs(block.terms, curve)}
        scenarios = None
        if self.scenarios:
            market = self.data.item(Market, curve)
            members = market.index.members.rows_by_name if market.index else {}
            surfaces = sorted(label for kind, label in needed if kind == VolatilitySurface.kind)
            scenarios = self.scenarios.on(Reach(curve, members, surfaces), market)
        return Task(
            curve=curve,
            blocks=blocks,
            data=self.data.only(needed),
            measures=self.measures,
            scenarios=scenarios,
            keeps_trades=self.scenarios is None or self.scenarios.keeps_trades,
        )

    @lazy
    def _rate_shifts(self) -> dict[RateShifts, float]:
        """The shocked discount curves that stacks will need, with the seconds that they take."""
        seconds: dict[RateShifts, float] = defaultdict(float)
        for task in self.tasks:
            if task.scenarios and task.takes_stacks:
                shifts = task.scenarios.rate_shifts
                seconds[shifts] += shifts.declare(self.data.item(Market, task.curve))
        return seconds

    def _by_scenario(
        self, by_curve: Mapping[str, Mapping[int, Warnings]], parts: Sequence[Part]
    ) -> list[Warnings]:
        if self.scenarios is None:
            return []
        warnings = list(map(list, self.scenarios.warnings(parts, self.data)))
        for own in by_curve.values():
            for index, found in own.items():
                warnings[index] += found
        return list(map(tuple, warnings))


def _check_labels(scenarios: Sequence[Scenario], book: Book, data: MarketData) -> None:
    curves = curves_of(data)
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
        surfaces={label for kind, label in data if kind == VolatilitySurface.kind},
        currencies=set(currencies_of(data).values()),
    )
    for index, scenario in enumerate(scenarios):
        with Under("scenarios", index):
            scenario.check_labels(labels)
