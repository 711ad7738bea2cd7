"""An explained book as JSON, or as one flat table with a row for each trade."""

from typing import Any, cast

import numpy as np
import orjson

import pricing
from pricing.engine.results import Array
from pricing.io.answers import warnings_cell
from pricing.io.book.answers import trade_warnings
from pricing.io.explain.schemas import ExplainAnswer, ExplainedTotals
from pricing.io.explain.valuation import ExplainedBook
from pricing.io.fields import answer_warnings
from pricing.io.problems import problem_of
from pricing.io.spreadsheet import AnswerFormat, write_table
from pricing.market.data import Unavailable
from pricing.products.figures import entries
from pricing.supervision import checkpoint
from pricing.wording import in_request


def write_explained(book: ExplainedBook, form: AnswerFormat) -> bytes:
    if form == "json":
        return _explained_json(book)
    return write_table(explained_table(book), form, lambda: explained_summary(book))


def explained_summary(book: ExplainedBook) -> ExplainAnswer:
    """The answer, with its `results` last and left empty."""
    results = book.results
    items = (
        each
        for market in book.markets
        for each in (*market.curves.values(), *market.surfaces.values())
    )
    warnings = trade_warnings(results.ids, results.errors, *book.markets)
    return {
        "failed": len(results.errors),
        "totals": {name: _totals(each, name) for name, each in results.by_currency().items()},
        "by_curve": {
            label: _totals(each, results.currencies[label])
            for label, each in results.by_curve().items()
        },
        "market_errors": [
            problem_of(each.error) for each in items if isinstance(each, Unavailable)
        ],
        "warnings": answer_warnings(book.trades.warnings, dict.fromkeys(warnings)),
        "results": [],
    }


def explained_table(book: ExplainedBook) -> dict[str, Array]:
    """The figures of the JSON answer, under the same names."""
    results = book.results
    warnings, codes, errors = (np.full(len(results), None, object) for _ in range(3))
    for row in range(len(results)):
        checkpoint()
        if error := results.errors.get(row):
            codes[row], errors[row] = error.code, in_request(error.detail)
        else:
            warnings[row] = warnings_cell(book.warnings_of(row))
    currencies = [results.currencies.get(label or "") for label in results.curves]
    return {
        "id": np.array(results.ids, object),
        "kind": np.array(book.trades.kinds(), object),
        "curve": np.array(results.curves, object),
        "currency": np.array(currencies, object),
        **results.columns,
        "warnings": warnings,
        "error_code": codes,
        "error": errors,
    }


def _explained_json(book: ExplainedBook) -> bytes:
    """Each result is written as soon as it is made: as objects they would take far more memory."""
    results, written = book.results, bytearray(orjson.dumps(explained_summary(book))[: -len("]}")])
    by_row = zip(results.ids, *map(entries, results.columns.values()))
    for row, (trade_id, *values) in enumerate(by_row):
        checkpoint()
        answer: dict[str, Any] = {"id": trade_id}
        if row in results.errors:
            answer["error"] = problem_of(book.error_of(row))
        else:
            figures = {
                name: each for name, each in zip(results.columns, values) if each is not None
            }
            answer["result"] = figures | {"warnings": answer_warnings(book.warnings_of(row))}
        written += b"," * bool(row) + orjson.dumps(answer)
    return bytes(written + b"]}")


def _totals(total: pricing.ExplainedTotal, currency: str) -> ExplainedTotals:
    counts = {"currency": currency, "trades": total.trades, "left_out": total.failed}
    return cast(ExplainedTotals, {**total.figures, **counts})
