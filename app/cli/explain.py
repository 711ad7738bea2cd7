"""`cds-pricer explain`: from a trade file and two days' quotes to each trade's profit."""

from datetime import date
from pathlib import Path

import pricing
from app.cli.console import PRICED, SOME_FAILED, UnusableError, about, say, say_warned
from app.cli.inputs import Command, report_quotes
from pricing.io.explain.answers import explained_summary, write_explained
from pricing.io.explain.files import market_of_day
from pricing.io.explain.valuation import ExplainedBook, explain_trades
from pricing.io.files.curves import QuoteFile, build_curves
from pricing.io.files.quotes.history import QuoteHistory, other_contract_warnings, read_history
from pricing.io.files.schemas import QuoteUpload
from pricing.wording import in_request

_SMALLEST_PART_SHOWN = 0.005


def explain_files(command: Command) -> int:
    options = command.options
    command.check_output()
    command.require_rates()
    if options.surfaces_before and not options.surfaces:
        raise UnusableError("Give the later day's surfaces too, with --surfaces FILE.")
    earlier, later = _read_days(command)
    say(each.detail for each in other_contract_warnings(earlier.contracts, later.contracts))
    trades = command.read_trades()
    surfaces = command.read_surfaces(earlier, options.surfaces_before), command.read_surfaces(later)
    before = market_of_day(trades.labels, earlier, surfaces[0], command, "before")
    after = market_of_day(trades.labels, later, surfaces[1], command, "after")
    with command.progress(len(trades)) as bar, about(options.trades):
        book = explain_trades(trades, before, after, on_progress=bar.update)
    command.write(write_explained(book, command.output_format))
    if book.results.errors and options.surfaces and not options.surfaces_before:
        say(["The earlier day has no surfaces. Give them with --surfaces-before FILE."])
    return _report(book)


def _read_days(command: Command) -> tuple[QuoteFile, QuoteFile]:
    """By default each file's last day; or from one history, its last two."""
    options = command.options
    if options.as_of or options.valuation_date:
        raise UnusableError("There are two days here. Give them as --from DATE and --to DATE.")
    has_two_files = options.before is not None
    later = _Days(command, options.quotes, options.to if has_two_files else None)
    last = later.choose(options.to)
    earlier = _Days(command, options.before, options.start) if has_two_files else later
    first = earlier.choose(options.start, before=None if has_two_files else last)
    if first > last:
        raise UnusableError(f"The earlier day, {first}, is after the later one, {last}.")
    days = earlier.curves(first), later.curves(last)
    say([f"From {first} to {last}."])
    return days


class _Days:
    """A quote file, read once."""

    def __init__(self, command: Command, path: Path, usual_day: date | None) -> None:
        """`usual_day` is for quotes that have no date."""
        self._command, self._path = command, path
        with about(path):
            upload = command.quote_upload(path)
            if usual_day is not None:
                defaults = upload.defaults.model_copy(update={"valuation_date": usual_day})
                upload = upload.model_copy(update={"defaults": defaults})
            self._upload: QuoteUpload = upload
            self._history: QuoteHistory = read_history(upload, command)

    def choose(self, given: date | None, before: date | None = None) -> date:
        dates = self._history.dates
        if given is not None and given not in dates:
            span = f" It runs from {dates[0]} to {dates[-1]}." if dates else ""
            raise UnusableError(f"{self._path}: The file has no quotes for {given}.{span}")
        day = given or max(
            (each for each in dates if before is None or each < before), default=None
        )
        if day is None:
            lacks = f"before {before}. Give the earlier file with --before" if before else "at all"
            raise UnusableError(f"{self._path}: The file has no quotes {lacks}.")
        return day

    def curves(self, day: date) -> QuoteFile:
        with about(self._path):
            quotes = build_curves(self._history.on(day), self._upload, self._command)
        report_quotes(self._path, quotes)
        return quotes


def _report(book: ExplainedBook) -> int:
    answer, results = explained_summary(book), book.results
    say(f"{results.ids[row]}: {in_request(error.detail)}" for row, error in results.errors.items())
    say(each["detail"] for each in answer["warnings"])
    warned = (book.term_warnings.keys() | results.warnings.keys()) - results.errors.keys()
    say_warned(results.ids, {row: book.warnings_of(row) for row in warned})
    for currency, total in results.by_currency().items():
        parts = ", ".join(
            f"{name} {total.figures[name]:,.2f}"
            for name in pricing.PNL_PARTS
            if abs(total.figures[name]) >= _SMALLEST_PART_SHOWN
        )
        counts = f"({total.trades:,} explained, {total.failed:,} failed)"
        profit = f"{currency}: profit {total.figures['pnl']:,.2f} {counts}"
        say([f"{profit}: {parts}" if parts else profit])
    return SOME_FAILED if results.errors else PRICED
