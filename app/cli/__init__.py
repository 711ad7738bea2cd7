"""The `cds-pricer` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app import VERSION
from app.settings import Settings


def main(arguments: Sequence[str] | None = None) -> int:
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

    openapi = commands.add_parser("openapi", help="print the OpenAPI document")
    openapi.set_defaults(run=_print_openapi)

    options = parser.parse_args(arguments)
    status: int = options.run(options)
    return status


def _add_price_arguments(price: argparse.ArgumentParser) -> None:
    add = price.add_argument
    add("trades", type=Path, help="CSV or xlsx, a row per trade")
    add("--quotes", type=Path, required=True, metavar="FILE", help="CSV or xlsx of CDS quotes")
    add("-o", "--output", type=Path, metavar="FILE", help="CSV, or .json; default standard output")
    add("--risk", action="store_true", help="add CS01 by tenor, IR01 and Greeks")
    add("--scenarios", type=Path, metavar="FILE", help="JSON: a list of scenarios")

    add = price.add_argument_group("what the quote file lacks").add_argument
    add("--defaults", type=Path, metavar="FILE", help="JSON: discount curves and other defaults")
    add("--flat-rate", type=float, metavar="RATE", help="a flat discount rate, as a decimal")
    add("--currency", help="of the discount curve, and of quotes with no currency")
    add("--valuation-date", metavar="DATE", help="of quotes with no date, as 2026-12-18")
    add("--recovery", type=float, help="of quotes with no recovery, as a decimal")

    add = price.add_argument_group("what the files leave open").add_argument
    for measure in ("spread", "coupon", "upfront"):
        units = ["bp", "percent", "decimal"]
        add(f"--{measure}-unit", choices=units, help=f"of {measure}s that state none")
    add("--spread-type", choices=["par", "quoted"], help="of the quote file's spreads")
    add("--coupon-bp", metavar="BP", help="of quotes that need a coupon and have none")
    add("--strike-type", choices=["spread", "upfront", "price"], help="of a column headed strike")
    add("--date-order", choices=["day_first", "month_first", "year_first"], help="of 01/02/26")
    add("--decimal-mark", choices=["point", "comma"], help="of 1,250")
    add("--encoding", help="of CSV files, such as cp1250")
    add("--as-of", metavar="DATE", help="the one day to read from the quote file")
    for file in ("quotes", "trades"):
        add(
            f"--{file}-field",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help=f"any import field, for the {file} alone, such as sheet=London",
        )


def read_settings(**overrides: Any) -> Settings:
    try:
        return Settings(**{name: value for name, value in overrides.items() if value is not None})
    except ValidationError as failure:
        faults = (
            f"PRICER_{str(each['loc'][0]).upper()}: {each['msg']}" for each in failure.errors()
        )
        sys.exit(f"cds-pricer: {'; '.join(faults)}.")


# Each command imports what it needs when it runs, so that --help answers at once.


def _serve(options: argparse.Namespace) -> int:
    from app.server import serve

    serve(read_settings(host=options.host, port=options.port, workers=options.workers))
    return 0


def _price(options: argparse.Namespace) -> int:
    from app.cli.price import price_files

    return price_files(options, read_settings())


def _print_openapi(options: argparse.Namespace) -> int:
    from app.main import create_app

    print(json.dumps(create_app(read_settings()).openapi(), indent=2))
    return 0
