"""A priced book as JSON."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, cast

import orjson

import pricing
from pricing.engine.totals import SINCE_TRADE, left_out_warnings, mixed_date_warnings
from pricing.errors import PricingError, PricingWarning
from pricing.io.answers import answer_rows, bucket_rows
from pricing.io.book.schemas import CurveRisk, PortfolioAnswer, ScenarioResult, Totals
from pricing.io.book.valuation import PricedBook
from pricing.io.context import BuiltCurve
from pricing.io.fields import answer_warnings
from pricing.io.market import RequestMarket
from pricing.io.problems import Problem, problem_of
from pricing.io.products.registry import KIND_OF_PRICER
from pricing.market.data import Unavailable
from pricing.products.figures import entries
from pricing.supervision import checkpoint
from pricing.wording import compose

_ALWAYS_SUMMED = {"cs01": 0.0, "ir01": 0.0}


def book_json(book: PricedBook) -> bytes:
    """Each result is written as soon as it is made: as objects they would take far more memory."""
    ids = book.results.ids
    written = [b""] * len(ids)
    for part in book.results.parts:
        checkpoint()
        answers = answer_rows(KIND_OF_PRICER[part.pricer].answer, part)
        for row, answer, warnings in zip(part.rows.tolist(), answers, book.warnings_of(part)):
            answer["warnings"] = answer_warnings(warnings) if warnings else ()
            # Adding the comma also copies the text out of orjson's buffer, which is far larger.
            written[row] = b"," + orjson.dumps({"id": ids[row], "result": answer})
    for row in book.results.errors:
        checkpoint()
        written[row] = b"," + orjson.dumps(
            {"id": ids[row], "error": problem_of(book.error_of(row))}
        )
    written[:1] = [each[1:] for each in written[:1]]
    without_results = orjson.dumps(book_summary(book)).removesuffix(b"]}")
    return b"".join([without_results, *written, b"]}"])


def book_summary(book: PricedBook, *, with_profits: bool = True) -> PortfolioAnswer:
    """The answer, with its `results` last and left empty; and each scenario's `pnl`, if asked."""
    results, by_currency = book.results, pricing.totals_by_currency(book.results)
    answer: dict[str, Any] = {
        "failed": len(results.errors),
        "totals": {
            currency: _totals(total, with_risk=book.with_risk)
            for currency, total in by_currency.items()
        },
        **market_errors(book.market),
        "warnings": answer_warnings(book_warnings(book)),
    }
    if book.with_risk:
        answer["risk_by_curve"] = {
            label: _curve_risk(total, results.currencies[label])
            for label, total in pricing.totals_by_curve(results).items()
            if total.trades
        }
    if book.with_risk_by_name:
        by_name = pricing.totals_by_name(results)
        answer["risk_by_name"] = by_name.figures
        answer["warnings"] += answer_warnings(_left_out_of_names(by_name, results))
    if results.scenarios:
        answer["scenarios"] = list(_scenarios(results, by_currency, with_profits))
    return cast(PortfolioAnswer, answer | {"results": []})


def market_errors(market: RequestMarket) -> dict[str, dict[str, Problem]]:
    def errors(items: Mapping[str, object]) -> dict[str, Problem]:
        return {
            label: problem_of(item.error)
            for label, item in items.items()
            if isinstance(item, Unavailable)
        }

    of_surfaces = {"surface_errors": errors(market.surfaces)} if market.surfaces else {}
    return {"curve_errors": errors(market.curves), **of_surfaces}


def _totals(total: pricing.Total, *, with_risk: bool) -> Totals:
    answer: dict[str, Any] = {
        "present_value": total.figures["present_value"],
        "trades": total.trades,
        "left_out": total.failed,
    }
    if with_risk:
        answer |= _sums(total) | {"risk_left_out": _without_cs01_or_ir01(total)}
    elif SINCE_TRADE in total.figures:
        answer |= {**total.figures} | ({"figures_left_out": total.missing} if total.missing else {})
    return cast(Totals, answer)


def _curve_risk(total: pricing.Total, currency: str) -> CurveRisk:
    buckets = {name: bucket_rows(own)[0] for name, own in total.buckets.items()}
    answer = {"currency": currency, **_sums(total), **buckets}
    return cast(CurveRisk, answer | {"left_out": _without_cs01_or_ir01(total)})


def _sums(total: pricing.Total) -> dict[str, Any]:
    missing = {"figures_left_out": total.missing} if total.missing else {}
    return {**_ALWAYS_SUMMED, **total.figures, **missing}


def _without_cs01_or_ir01(total: pricing.Total) -> int:
    return total.failed + max(total.missing.get(name, 0) for name in _ALWAYS_SUMMED)


def _left_out_of_names(
    by_name: pricing.NameTotals, results: pricing.Results
) -> Iterator[PricingWarning]:
    reasons = Counter(
        (results.curves[row], error.detail) for row, error in by_name.left_out.items()
    )
    for (curve, reason), count in reasons.items():
        template = "{count} trade(s) on {curve} are missing from risk_by_name. {reason}"
        detail = compose(template, count=f"{count:,}", curve=curve, reason=reason)
        yield PricingWarning("names_left_out", detail)


def _scenarios(
    results: pricing.Results, by_currency: dict[str, pricing.Total], with_profits: bool
) -> Iterator[ScenarioResult]:
    for index, name in enumerate(results.scenarios):
        checkpoint()
        failures: dict[tuple[type[PricingError], str], list[int]] = defaultdict(list)
        for row, error in sorted(results.scenario_errors[index].items()):
            failures[type(error), error.detail].append(row)
        yield {
            "name": name,
            "totals": {
                currency: {
                    "pnl": total.pnl.item(index),
                    "trades": total.trades - total.pnl_missing.item(index),
                    "left_out": total.failed + total.pnl_missing.item(index),
                }
                for currency, total in by_currency.items()
            },
            "pnl": entries(results.pnl[index]) if with_profits else [],
            "warnings": answer_warnings(results.scenario_warnings[index]),
            "failures": [
                {"positions": rows, "error": problem_of(error_type(detail, "scenarios", index))}
                for (error_type, detail), rows in failures.items()
            ],
        }


def book_warnings(book: PricedBook) -> Iterator[PricingWarning]:
    yield from book.file_warnings
    yield from trade_warnings(book.results.ids, book.results.errors, book.market)


def trade_warnings(
    all_ids: Sequence[str | int | None], failed: Collection[int], *markets: RequestMarket
) -> Iterator[PricingWarning]:
    """About what the totals of some trades add up."""
    yield from left_out_warnings(len(failed), len(all_ids))
    ids = [each for row, each in enumerate(all_ids) if row not in failed] if failed else all_ids
    if len(set(ids)) < len(ids):
        ((repeated, count),) = Counter(ids).most_common(1)
        detail = f"{count} trades have the id {repeated!r}. Each is counted."
        yield PricingWarning("duplicate_ids", detail)
    for market in markets:
        built = (curve for curve in market.curves.values() if isinstance(curve, BuiltCurve))
        yield from mixed_date_warnings(curve.market for curve in built)
