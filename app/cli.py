"""The `cds-pricer` command."""

import argparse
import json
import sys
from collections.abc import Sequence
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

    openapi = commands.add_parser("openapi", help="print the OpenAPI document")
    openapi.set_defaults(run=_print_openapi)

    options = parser.parse_args(arguments)
    status: int = options.run(options)
    return status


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


def _print_openapi(options: argparse.Namespace) -> int:
    from app.main import create_app

    print(json.dumps(create_app(read_settings()).openapi(), indent=2))
    return 0
