"""`cds-pricer price`: from a trade file and a quote file to a table of results."""

from app.cli.console import PRICED, SOME_FAILED, about, say, say_warned
from app.cli.inputs import Command
from pricing.io.book.answers import book_summary
from pricing.io.book.table import write_book, write_risk_by_name
from pricing.io.book.valuation import PricedBook
from pricing.io.files.book import price_rows
from pricing.wording import in_request


def price_files(command: Command) -> int:
    options = command.options
    command.check_output()
    command.check_output("risk_by_name")
    scenarios = command.read_json(options.scenarios) if options.scenarios else []
    quotes, trades = command.read_quotes(), command.read_trades()
    surfaces = command.read_surfaces(quotes)

    with command.progress(len(trades)) as bar, about(options.scenarios or options.trades):
        book = price_rows(
            trades,
            quotes,
            command,
            risk=options.risk,
            risk_by_name=options.risk_by_name is not None,
            scenarios=scenarios,
            surfaces=surfaces,
            on_progress=bar.update,
        )
    command.write(write_book(book, command.output_format))
    if options.risk_by_name:
        command.write(write_risk_by_name(book), options.risk_by_name)
    return _report(book)


def _report(book: PricedBook) -> int:
    answer = book_summary(book, with_profits=False)
    results = book.results
    say(f"{results.ids[row]}: {in_request(error.detail)}" for row, error in results.errors.items())
    left_out = [
        f"{scenario['name']}: {len(each['positions']):,} left out. {each['error']['detail']}"
        for scenario in answer.get("scenarios", ())
        for each in scenario["failures"]
    ]
    say(left_out)
    # The table has no cell for a scenario's warnings.
    say(
        f"{scenario['name']}: {each['detail']}"
        for scenario in answer.get("scenarios", ())
        for each in scenario["warnings"]
    )
    say(each["detail"] for each in answer["warnings"])
    say_warned(results.ids, book.own_warnings())
    for currency, totals in answer["totals"].items():
        counts = f"({totals['trades']:,} priced, {totals['left_out']:,} failed)"
        say([f"{currency}: present value {totals['present_value']:,.2f} {counts}"])
        if book.with_risk:
            left = f" ({count:,} left out)" if (count := totals["risk_left_out"]) else ""
            say([f"{currency}: CS01 {totals['cs01']:,.2f}, IR01 {totals['ir01']:,.2f}{left}"])
    return SOME_FAILED if answer["failed"] or left_out else PRICED
