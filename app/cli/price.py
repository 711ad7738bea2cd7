"""`cds-pricer price`: from a trade file and a quote file to a table of results."""

import argparse
import json
import math
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from app.call import Call
from app.settings import Settings
from app.store.curves import CurveStore
from pricing.errors import PricingError, as_pricing_error
from pricing.io.book.answers import book_json, book_summary
from pricing.io.book.table import book_csv
from pricing.io.book.valuation import PricedBook
from pricing.io.files.book import describe, price_rows
from pricing.io.files.curves import QuoteFile, read_curves
from pricing.io.files.encodings import decode
from pricing.io.files.schemas import QuoteUpload, TradeUpload, Upload
from pricing.io.files.trades import TradeFile, read_trades
from pricing.io.json_text import parse_json
from pricing.io.problems import ServiceError
from pricing.io.validation import Validator
from pricing.wording import in_request

PRICED, SOME_FAILED, UNUSABLE, INTERRUPTED = 0, 1, 2, 130

# The service's limits protect its other callers. Here there are none.
_NO_LIMITS = {"max_work": math.inf} | dict.fromkeys(
    ("max_trades", "max_curves", "max_scenarios"), sys.maxsize
)
_MOST_LINES = 10
_SECONDS_BEFORE_PROGRESS = 1.0
_AS_OPTIONS = (
    (
        r"(?<=[Ss]et )(\w+_(?:unit|type|order|mark|bp|of)|encoding)\b",
        lambda field: "--" + field[1].replace("_", "-"),
    ),
    (r"Set defaults\.currency", lambda _: "Set --currency"),
    (r"the valuation_date in defaults", lambda _: "--valuation-date"),
    (r"set sheet\b", lambda _: "add --quotes-field or --trades-field sheet=NAME"),
)


class _UnusableError(Exception):
    """Stops the command with one line."""


def price_files(options: argparse.Namespace, settings: Settings) -> int:
    store = CurveStore(entries=sys.maxsize, size=sys.maxsize)
    try:
        return _run(options, Call(settings.model_copy(update=_NO_LIMITS), store))
    except _UnusableError as error:
        _say([f"cds-pricer: {error}"])
        return UNUSABLE
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(options: argparse.Namespace, call: Call) -> int:
    _check_output(options)
    scenarios = _read_json(options.scenarios, call) if options.scenarios else []
    defaults = {"defaults": json.dumps(_defaults(options, call))}
    with _about(options.quotes):
        form = _form(QuoteUpload, options.quotes, options, options.quotes_field) | defaults
        quotes = read_curves(Validator[QuoteUpload](QuoteUpload)(form), call)
    with _about(options.trades):
        form = _form(TradeUpload, options.trades, options, options.trades_field)
        trades = read_trades(Validator[TradeUpload](TradeUpload)(form), call)
    _report_reading(options, quotes, trades)

    # With disable=None there is no bar unless standard error is a terminal.
    bar = tqdm(total=len(trades.rows), unit=" trades", disable=None, delay=_SECONDS_BEFORE_PROGRESS)
    with bar, _about(options.scenarios or options.trades):
        book = price_rows(
            trades, quotes, call, risk=options.risk, scenarios=scenarios, on_progress=bar.update
        )
    _write(book, options.output)
    return _report_results(book)


def _write(book: PricedBook, output: Path | None) -> None:
    as_json = output and output.suffix.lower() == ".json"
    table = book_json(book) if as_json else book_csv(book)
    with _about(output or "standard output"):
        if output:
            output.write_bytes(table)
        else:
            sys.stdout.buffer.write(table)
            sys.stdout.buffer.flush()


@contextmanager
def _about(file: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _UnusableError(f"{file}: {error.strerror}.") from None
    except ServiceError as error:
        raise _UnusableError(f"{file}: {error.detail.replace('The body', 'The file')}") from None
    except (PricingError, ArithmeticError) as error:
        refusal = as_pricing_error(error)
        source = "defaults" if refusal.path[:1] == ("defaults",) else file
        raise _UnusableError(f"{source}: {refusal.detail}") from None


def _check_output(options: argparse.Namespace) -> None:
    """Before the work, not after it."""
    if options.output is None:
        return
    inputs = (options.trades, options.quotes, options.defaults, options.scenarios)
    if options.output.resolve() in {path.resolve() for path in inputs if path}:
        raise _UnusableError(f"{options.output} is also an input. Write the results elsewhere.")
    if not options.output.parent.is_dir():
        raise _UnusableError(f"{options.output}: there is no folder {options.output.parent}.")
    if options.output.suffix.lower() in (".xlsx", ".xls"):
        raise _UnusableError(f"{options.output}: name it .csv, which Excel opens, or .json.")


def _read_json(path: Path, call: Call) -> object:
    with _about(path):
        text = decode(path.read_bytes(), None).text
        return parse_json(text.encode(), max_nesting=call.settings.max_nesting)


def _defaults(options: argparse.Namespace, call: Call) -> dict[str, Any]:
    if options.defaults is None and options.flat_rate is None:
        raise _UnusableError("Give discount rates, with --defaults FILE or --flat-rate RATE.")
    defaults = _read_json(options.defaults, call) if options.defaults else {}
    if not isinstance(defaults, dict):
        raise _UnusableError(f'{options.defaults}: write an object, as {{"discount": ...}}.')
    if options.flat_rate is not None:
        defaults["discount"] = {"flat_rate": options.flat_rate}
    for field in ("currency", "valuation_date", "recovery"):
        if getattr(options, field) is not None:
            defaults[field] = getattr(options, field)
    return defaults


def _form(
    schema: type[Upload], path: Path, options: argparse.Namespace, own: list[str]
) -> dict[str, Any]:
    """What the import route would be sent."""
    form = {field: getattr(options, field, None) for field in schema.model_fields}
    for pair in own:
        field, equals, value = pair.partition("=")
        if not equals:
            raise _UnusableError(f"Write a field as NAME=VALUE, not {pair!r}.")
        form[field.replace("-", "_")] = value
    return form | {"file": path.read_bytes()}


def _report_reading(options: argparse.Namespace, quotes: QuoteFile, trades: TradeFile) -> None:
    kinds, units = quotes.read_as["spread_type"], quotes.read_as["spread_unit"]
    spreads = f"; spreads read as {kinds} ({units})" if kinds else ""
    _say([f"{options.quotes}: {len(quotes.curves):,} curve(s){spreads}."])
    about_curves = (each for curve in quotes.curves.values() for each in curve.warnings)
    doubts = [*quotes.warnings, *(each for each in about_curves if each.code != "row_left_out")]
    _say(f"{options.quotes}: {each.detail}" for each in dict.fromkeys(doubts))
    _say(f"{options.quotes}: {describe(error)}" for error in quotes.errors)
    _say(f"{options.trades}: {each.detail}" for each in trades.warnings)


def _report_results(book: PricedBook) -> int:
    answer = book_summary(book)
    results = book.results
    _say(f"{results.ids[row]}: {in_request(error.detail)}" for row, error in results.errors.items())
    unshocked = [
        f"{scenario['name']}: {len(each['positions']):,} left out. {each['error']['detail']}"
        for scenario in answer.get("scenarios", ())
        for each in scenario["failures"]
    ]
    _say(unshocked)
    _say(each["detail"] for each in answer["warnings"])
    _say(
        f"{currency}: present value {totals['present_value']:,.2f} "
        f"({totals['trades']:,} priced, {totals['left_out']:,} failed)"
        for currency, totals in answer["totals"].items()
    )
    return SOME_FAILED if answer["failed"] or unshocked else PRICED


def _say(lines: Iterable[str]) -> None:
    """On standard error, with form fields named as this command's options."""
    lines = list(lines)
    for line in lines[:_MOST_LINES]:
        for pattern, option in _AS_OPTIONS:
            line = re.sub(pattern, option, line)
        print(line, file=sys.stderr)
    if len(lines) > _MOST_LINES:
        print(f"... and {len(lines) - _MOST_LINES:,} more.", file=sys.stderr)
