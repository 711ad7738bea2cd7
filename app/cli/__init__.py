"""The `cds-pricer` command."""

import argparse
import json
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from app import VERSION
from app.cli.arguments import add_file_arguments, add_run_arguments
from app.collector import collect_rarely
from app.settings import Settings

if TYPE_CHECKING:
    from app.cli.inputs import Command


class SettingsError(SystemExit):
    """Unless it is caught, it ends the process with its message and the status 1."""


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # it runs as a command, and not inside another program
        collect_rarely()
    parser = argparse.ArgumentParser(
        prog="cds-pricer", description="Credit curves, CDS and CDS options."
    )
    parser.add_argument("--version", action="version", version=f"cds-pricer {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the HTTP service")
    serve.add_argument("--host", help="address to listen on (PRICER_HOST; default 127.0.0.1)")
    serve.add_argument("--port", type=int, help="port to listen on (PRICER_PORT; default 8000)")
    serve.add_argument("--workers", type=int, help="processes; more than one needs Redis")
    serve.set_defaults(run=_serve)

    price = commands.add_parser(
        "price",
        help="price a file of trades on a file of quotes, without a server",
        epilog="Exit status: 0 if every trade was priced, 1 if any failed, 2 if nothing could be.",
    )
    _add_price_arguments(price)
    price.set_defaults(run=_price)

    var = commands.add_parser(
        "var",
        help="find a file of trades' value at risk, from a file of quotes with many dates",
        epilog="Exit status: 0 if every trade was valued, 1 if any failed, 2 if nothing could be.",
    )
    _add_var_arguments(var)
    var.set_defaults(run=_var)

    explain = commands.add_parser(
        "explain",
        help="split a file of trades' profit between two days' quotes into its causes",
        epilog="Exit status: 0 if every trade was explained, 1 if any failed, 2 if none could be.",
    )
    _add_explain_arguments(explain)
    explain.set_defaults(run=_explain)

    openapi = commands.add_parser("openapi", help="print the OpenAPI document")
    openapi.set_defaults(run=_print_openapi)

    options = parser.parse_args(arguments)
    status: int = options.run(options)
    return status


def _add_price_arguments(price: argparse.ArgumentParser) -> None:
    add_file_arguments(price)
    add_run_arguments(price)
    add = price.add_argument
    add("--risk", action="store_true", help="add CS01 by tenor, IR01 and Greeks")
    add("--risk-by-name", type=Path, metavar="FILE", help="write each name's risk here, as CSV")
    add("--scenarios", type=Path, metavar="FILE", help="JSON: a list of scenarios")


def _add_var_arguments(var: argparse.ArgumentParser) -> None:
    add_file_arguments(var)
    add_run_arguments(var)
    add = var.add_argument
    add("--history", type=Path, metavar="FILE", help="past levels; default the file of --quotes")
    add("--confidence", type=float, default=0.99, help="as a decimal; default 0.99")
    add("--horizon", type=int, default=1, metavar="N", help="observations in a change; default 1")
    changes = ["relative", "absolute"]
    add("--spread-changes", choices=changes, default=changes[0], help="default relative")


def _add_explain_arguments(explain: argparse.ArgumentParser) -> None:
    add_file_arguments(explain, "--after")
    add_run_arguments(explain)
    add = explain.add_argument_group("the two days").add_argument
    day: dict[str, Any] = {"type": iso_date, "metavar": "DATE"}
    add("--before", type=Path, metavar="FILE", help="the earlier quotes; default those of --quotes")
    add("--from", dest="start", **day, help="default the last day of --before, or before --to")
    add("--to", **day, help="default the last day of --quotes")
    add(
        "--surfaces-before",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="the earlier option quotes, where --surfaces gives the later; may be repeated",
    )


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write {text!r} as a date like 2026-12-18") from None


def read_settings(**overrides: Any) -> Settings:
    try:
        return Settings(**{name: value for name, value in overrides.items() if value is not None})
    except ValidationError as failure:
        errors = (
            f"PRICER_{str(each['loc'][0]).upper()}: {each['msg']}" for each in failure.errors()
        )
        raise SettingsError(f"cds-pricer: {'; '.join(errors)}.") from None


# Each command imports what it needs when it runs, so that --help answers at once.


def _serve(options: argparse.Namespace) -> int:
    from app.server import serve

    serve(read_settings(host=options.host, port=options.port, workers=options.workers))
    return 0


def _price(options: argparse.Namespace) -> int:
    from app.cli.price import price_files

    return _run_on_files(price_files, options)


def _var(options: argparse.Namespace) -> int:
    from app.cli.var import var_of_files

    return _run_on_files(var_of_files, options)


def _explain(options: argparse.Namespace) -> int:
    from app.cli.explain import explain_files

    return _run_on_files(explain_files, options)


def _run_on_files(run: Callable[["Command"], int], options: argparse.Namespace) -> int:
    from app.cli.console import INTERRUPTED, UNUSABLE, UnusableError, say
    from app.cli.inputs import Command
    from pricing import supervised

    try:
        settings = read_settings()
        with supervised(threads=settings.job_threads):
            return run(Command(options, settings))
    except UnusableError as error:
        say([f"cds-pricer: {error}"])
        return UNUSABLE
    except SettingsError as error:  # here the status 1 would say that results were written
        say([str(error)])
        return UNUSABLE
    except KeyboardInterrupt:
        return INTERRUPTED


def _print_openapi(options: argparse.Namespace) -> int:
    from app.main import create_app

    print(json.dumps(create_app(read_settings()).openapi(), indent=2))
    return 0
