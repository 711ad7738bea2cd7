"""`cds-pricer price`: from a trade file and a quote file to a table of results."""

import sys
from pathlib import Path

from tqdm import tqdm

from app.cli.console import PRICED, SOME_FAILED, about, say
from app.cli.inputs import Command
from pricing.io.book.answers import book_json, book_summary
from pricing.io.book.table import book_csv
from pricing.io.book.valuation import PricedBook
from pricing.io.files.book import price_rows
from pricing.wording import in_request

_SECONDS_BEFORE_PROGRESS = 1.0


def price_files(command: Command) -> int:
    options = command.options
    command.check_output()
    scenarios = command.read_json(options.scenarios) if options.scenarios else []
    quotes, trades = command.read_quotes(), command.read_trades()
    surfaces = command.read_surfaces(quotes)

    # With disable=None there is no bar unless standard error is a terminal.
    bar = tqdm(total=len(trades.rows), unit=" trades", disable=None, delay=_SECONDS_BEFORE_PROGRESS)
    with bar, about(options.scenarios or options.trades):
        book = price_rows(
            trades,
            quotes,
            command,
            risk=options.risk,
            scenarios=scenarios,
            surfaces=surfaces,
            on_progress=bar.update,
        )
    _write(book, options.output)
    return _report(book)


def _write(book: PricedBook, output: Path | None) -> None:
    as_json = output and output.suffix.lower() == ".json"
    table = book_json(book) if as_json else book_csv(book)
    with about(output or "standard output"):
        if output:
            output.write_bytes(table)
        else:
            sys.stdout.buffer.write(table)
            sys.stdout.buffer.flush()


def _report(book: PricedBook) -> int:
    answer = book_summary(book)
    results = book.results
    say(f"{results.ids[row]}: {in_request(error.detail)}" for row, error in results.errors.items())
    left_out = [
        f"{scenario['name']}: {len(each['positions']):,} left out. {each['error']['detail']}"
        for scenario in answer.get("scenarios", ())
        for each in scenario["failures"]
    ]
    say(left_out)
    say(each["detail"] for each in answer["warnings"])
    say(
        f"{currency}: present value {totals['present_value']:,.2f} "
        f"({totals['trades']:,} priced, {totals['left_out']:,} failed)"
        for currency, totals in answer["totals"].items()
    )
    return SOME_FAILED if answer["failed"] or left_out else PRICED
