"""A priced book as one flat table, with a row for each trade."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import cast

import numpy as np

import pricing
from pricing.engine.results import Array, Part, whole_column
from pricing.io.answers import table_columns, warnings_cell
from pricing.io.book.answers import book_json, book_summary
from pricing.io.book.valuation import PricedBook
from pricing.io.products.registry import KIND_OF_PRICER
from pricing.io.spreadsheet import AnswerFormat, write_rows, write_table
from pricing.numerics.arrays import Ints
from pricing.products.figures import Column
from pricing.supervision import checkpoint
from pricing.wording import in_request, some_of

_LAST_FIGURES = ("status", "since_trade_")
"""They come first in an answer, but a sheet may count on where its price columns are."""


def write_book(book: PricedBook, form: AnswerFormat) -> bytes:
    if form == "json":
        return book_json(book)
    return write_table(book_table(book), form, lambda: book_summary(book, with_profits=False))


def write_risk_by_name(book: PricedBook) -> bytes:
    """As CSV, with a row for each currency and name."""
    by_currency = pricing.totals_by_name(book.results).figures
    return write_rows(
        [
            {"currency": currency, "name": name, **figures}
            for currency, by_name in by_currency.items()
            for name, figures in by_name.items()
        ]
    )


def book_table(book: PricedBook) -> dict[str, Array]:
    """The figures of the JSON answer, under the same names. The trades decide which there are."""
    results, count = book.results, len(book.results)
    pieces: dict[str, list[tuple[Ints, Column]]] = defaultdict(list, present_value=[])
    warnings, codes, errors = (np.full(count, None, object) for _ in range(3))
    for part in results.parts:
        checkpoint()
        for heading, column in table_columns(KIND_OF_PRICER[part.pricer].answer, part).items():
            pieces[heading].append((part.rows, column))
        each_trades = book.warnings_of(part)
        texts = {own: warnings_cell(own) for own in set(each_trades)}
        if any(texts):
            warnings[part.rows] = [texts[own] for own in each_trades]
        for row, text in _scenario_failures(part, results.scenarios).items():
            warnings[row] = f"{warnings[row]} {text}" if warnings[row] else text
    for heading in [each for each in pieces if each.startswith(_LAST_FIGURES)]:
        pieces[heading] = pieces.pop(heading)
    for row, error in results.errors.items():
        codes[row], errors[row] = error.code, in_request(error.detail)
    currencies = map(cast(Mapping[str | None, str], results.currencies).get, results.curves)
    return {
        "id": np.fromiter(results.ids, object, count),
        "kind": np.fromiter(book.kinds, object, count),
        "curve": np.fromiter(results.curves, object, count),
        "currency": np.fromiter(currencies, object, count),
        **{heading: whole_column(own, count) for heading, own in pieces.items()},
        **{f"pnl_{name}": pnl for name, pnl in zip(results.scenarios, results.pnl)},
        "warnings": warnings,
        "error_code": codes,
        "error": errors,
    }


def _scenario_failures(part: Part, names: Sequence[str]) -> dict[int, str]:
    """By row of the book: why a trade with a price has empty cells of profit."""
    failed: dict[int, list[int]] = defaultdict(list)
    for index in sorted(part.scenario_errors):
        for row in part.scenario_errors[index]:
            failed[row].append(index)
    return {
        row: f"There is no profit in {some_of([names[index] for index in own])}. "
        + in_request(part.scenario_errors[own[0]][row].detail)
        for row, own in failed.items()
    }
