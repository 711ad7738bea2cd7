"""Risk by name over a whole book: index positions netted with single names."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

from pricing.engine.by_name import Name
from pricing.engine.measures import RISK_BY_NAME
from pricing.engine.results import Results
from pricing.errors import PricingError, require
from pricing.products.figures import Buckets


@dataclass(frozen=True, kw_only=True)
class NameTotals:
    """What `totals_by_name` answers."""

    figures: Mapping[str, Mapping[str, Mapping[str, float | None]]]
    """By currency and name: `cs01` and `jump_to_default`. None if a trade on the name lacks it."""
    left_out: Mapping[int, PricingError]
    """By row, why a priced trade is missing from some or all of the names."""


def totals_by_name(results: Results) -> NameTotals:
    """Each name's risk, from results that have the measures `RISK_BY_NAME`.

    A constituent is netted under the label of a curve if it has that name too.
    """
    require(
        not results.parts or any(part.cell_errors.keys() & RISK_BY_NAME for part in results.parts),
        "These results have no risk by name. Evaluate the book with measures=RISK_BY_NAME.",
        "results",
    )
    sums: dict[str, dict[str, dict[str, float]]] = defaultdict(
        lambda: defaultdict(lambda: defaultdict(float))
    )
    left_out: dict[int, PricingError] = {}
    for part in results.parts:
        for measure in filter(part.cell_errors.__contains__, RISK_BY_NAME):
            left_out.update(part.cell_errors[measure])
            column = cast(Buckets, part.columns[measure])
            for bucket, total in zip(column.buckets, column.values.sum(axis=0).tolist()):
                first, others = cast(Name, bucket)
                name = next(
                    (each for each in (first, *others) if each in results.currencies), first
                )
                sums[results.currencies[part.curve]][name][column.figure] += total
    figures = {
        currency: {
            name: {figure: None if math.isnan(total) else total for figure, total in own.items()}
            for name, own in sorted(names.items())
        }
        for currency, names in sorted(sums.items())
    }
    return NameTotals(figures=figures, left_out=left_out)
