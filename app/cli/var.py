"""`cds-pricer var`: from a trade file and a quote file with many dates to value at risk."""

from datetime import date
from pathlib import Path

from app.cli.console import PRICED, SOME_FAILED, UnusableError, about, say, say_all
from app.cli.inputs import Command, report_quotes
from pricing.io.fields import answer_warnings
from pricing.io.files.book import on_quotes
from pricing.io.files.curves import QuoteFile, build_curves
from pricing.io.files.quotes.history import other_contract_warnings, read_history
from pricing.io.validation import Validator
from pricing.io.var.histories import ReadHistory, history_of_file, history_of_quotes
from pricing.io.var.schemas import History, VarAnswer, VarOptions
from pricing.io.var.valuation import var_answer, var_of_trades, write_var


def var_of_files(command: Command) -> int:
    options = command.options
    command.check_output()
    command.require_rates()
    with about("options"):
        given = {name: getattr(options, name) for name in VarOptions.model_fields}
        chosen = Validator[VarOptions](VarOptions)(given)
    quotes, history = _read_quotes(command)
    say(each.detail for each in other_contract_warnings(quotes.contracts, history.contracts))
    trades, surfaces = command.read_trades(), command.read_surfaces(quotes)
    trades, market = on_quotes(trades, quotes, command, surfaces)
    with command.progress(len(trades)) as bar, about(options.history or options.quotes):
        found = var_of_trades(trades, market, history, chosen, bar.update)
    command.write(write_var(found, command.output_format))
    return _report(var_answer(found), quotes)


def _read_quotes(command: Command) -> tuple[QuoteFile, ReadHistory]:
    """Today's curves are those of `--as-of`, or else of the quote file's last day."""
    path, other = command.options.quotes, command.options.history
    with about(path):
        upload = command.quote_upload(path)
        read = read_history(upload.model_copy(update={"as_of": None}), command)
        today = upload.as_of or max(read.dates, default=None)
        if today is None or today not in read.dates:
            raise UnusableError(f"{path}: The file has no quotes for {today or 'any date'}.")
        quotes = build_curves(read.on(today), upload, command)
        report_quotes(path, quotes)
        if other is None:
            return quotes, history_of_quotes(read, upload, command)
    with about(other):
        return quotes, _read_history(other, command, today)


def _read_history(path: Path, command: Command, today: date) -> ReadHistory:
    """Up to today: a later move was not yet known."""
    given = command.read_json(path) if path.suffix.lower() == ".json" else None
    if isinstance(given, dict) and "dates" in given:
        history = Validator[History](History)(given)
        if (last := max(history.dates, default=today)) > today:
            raise UnusableError(f"{path}: It runs to {last}, after the quotes. End it on {today}.")
        return ReadHistory(history.to_core(command))
    return history_of_file(command.quote_upload(path).model_copy(update={"as_of": today}), command)


def _report(answer: VarAnswer, quotes: QuoteFile) -> int:
    say(f"{each['id']}: {each['error']['detail']}" for each in answer["errors"])
    # The history reads the files of rates again, and their warnings were shown with the quotes.
    shown = answer_warnings(quotes.warnings)
    say_all(warning["detail"] for warning in answer["warnings"] if warning not in shown)
    dates = answer["dates"]
    say([f"{len(dates):,} scenarios, to {dates[-1]}; the tail is the worst {answer['tail']:,}."])
    say_all(
        f"{currency}: value at risk {totals['var']:,.2f}, "
        f"expected shortfall {totals['expected_shortfall']:,.2f} "
        f"({totals['trades']:,} priced, {totals['left_out']:,} failed)"
        for currency, totals in answer["totals"].items()
    )
    return SOME_FAILED if answer["failed"] or answer["scenario_failures"] else PRICED
