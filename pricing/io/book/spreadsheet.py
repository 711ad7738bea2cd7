"""A priced book as one flat table that Excel opens as it is."""

import csv
import io
from collections.abc import Iterator, Mapping
from typing import Any

from pricing.io.book.answers import profits, trade_results
from pricing.io.book.book import PricedBook
from pricing.supervision import checkpoint

_FIRST_COLUMNS = ("id", "kind", "curve", "currency", "present_value")
_LAST_COLUMNS = ("warnings", "error_code", "error")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def book_csv(book: PricedBook) -> bytes:
    """UTF-8 with a byte-order mark, which is how Excel knows the encoding. A row a trade."""
    scenarios = [f"pnl_{scenario.name}" for scenario in book.request.scenarios]
    # Which columns there are depends on the trades, and rows are too many to keep: two passes.
    met: dict[str, object] = dict.fromkeys(_FIRST_COLUMNS)
    for row in _rows(book):
        met.update(row)
    columns = [*(each for each in met if each not in _LAST_COLUMNS), *scenarios, *_LAST_COLUMNS]

    table = io.BytesIO()
    text = io.TextIOWrapper(table, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(columns)
    for row, *figures in zip(_rows(book), *profits(book)):
        row.update(zip(scenarios, figures))
        writer.writerow(map(row.get, columns))
    text.flush()
    return table.getvalue()


def _rows(book: PricedBook) -> Iterator[dict[str, object]]:
    for position, outcome in enumerate(trade_results(book)):
        checkpoint()
        row: dict[str, object] = {
            field: as_text(book.given(position, field)) for field in _FIRST_COLUMNS[:3]
        }
        row["currency"] = book.currency_of(book.given(position, "curve"))
        if "error" in outcome:
            row |= {
                "error_code": outcome["error"]["code"],
                "error": as_text(outcome["error"]["detail"]),
            }
        else:
            _flatten(outcome["result"], row)
            if "dirty_price" in row:  # a bond's accrued is not an amount, as a CDS's is
                row["accrued_per_100"] = row.pop("accrued")
        yield row


def as_text(value: str | int | None) -> str | int | None:
    """A leading apostrophe stops a spreadsheet from running a user's text as a formula."""
    if isinstance(value, str) and (
        value.startswith(_FORMULA_STARTS) or value.lstrip().startswith(_FORMULA_STARTS)
    ):
        return f"'{value}"
    return value


def _flatten(result: Mapping[str, Any], row: dict[str, object], prefix: str = "") -> None:
    """Risk and Greeks share their columns. Lists such as cash flows are left out."""
    for field, value in result.items():
        if field == "warnings":
            row[field] = as_text(" ".join(each["detail"] for each in value))
        elif field == "cs01_buckets":
            row.update({f"cs01_{bucket['tenor']}": bucket["cs01"] for bucket in value})
        elif isinstance(value, dict):
            _flatten(value, row, "" if field in ("risk", "greeks") else f"{field}_")
        elif not isinstance(value, list):
            row[prefix + field] = value
