"""The options that say how to read quote and trade files. Most are fields of the import forms."""

import argparse
from pathlib import Path

_UNITS = ["bp", "percent", "decimal"]


def add_run_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    formats = ".csv, .json, .parquet or .arrow; default CSV on standard output"
    add("-o", "--output", type=Path, metavar="FILE", help=formats)
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster; default this machine's cores")


def add_file_arguments(command: argparse.ArgumentParser, *quotes_synonyms: str) -> None:
    add = command.add_argument
    add("trades", type=Path, help="CSV, xlsx, Parquet or Arrow, a row per trade")
    add(
        "--quotes",
        *quotes_synonyms,
        type=Path,
        required=True,
        metavar="FILE",
        help="the same, or JSON, of quotes",
    )
    add(
        "--surfaces",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="CSV or xlsx of option quotes, for options with no volatility; may be repeated",
    )

    add = command.add_argument_group("what the quote file lacks").add_argument
    add(
        "--rates",
        type=Path,
        action="append",
        metavar="FILE",
        help="ISDA's daily XML or zip, or a table of tenors and rates; may be repeated",
    )
    add(
        "--members",
        type=Path,
        action="append",
        metavar="FILE",
        help="the names in indices, and their defaults; may be repeated",
    )
    add("--defaults", type=Path, metavar="FILE", help="JSON: discount curves and other defaults")
    add("--flat-rate", type=float, metavar="RATE", help="a flat discount rate, as a decimal")
    add("--currency", help="of the discount curve, and of quotes with no currency")
    add("--valuation-date", metavar="DATE", help="of quotes with no date, as 2026-12-18")
    add("--recovery", type=float, help="of quotes with no recovery, as a decimal")
    add("--tenor", help="of quotes with no tenor, such as 5Y")
    add("--name", help="of quotes with no name")

    add = command.add_argument_group("what the files leave open").add_argument
    for measure in ("spread", "coupon", "upfront", "rate"):
        add(f"--{measure}-unit", choices=_UNITS, help=f"of {measure}s that state none")
    add("--premium-unit", choices=["cents", "points"], help="of a surface's premiums")
    add("--volatility-unit", choices=["percent", "decimal"], help="of a surface's volatilities")
    add("--spread-type", choices=["par", "quoted"], help="of the quote file's spreads")
    add("--coupon-bp", metavar="BP", help="of quotes that need a coupon and have none")
    add("--strike-type", choices=["spread", "upfront", "price"], help="of a column headed strike")
    add("--date-order", choices=["day_first", "month_first", "year_first"], help="of 01/02/26")
    add("--decimal-mark", choices=["point", "comma"], help="of 1,250")
    add("--encoding", help="of CSV files, such as cp1250")
    add("--as-of", metavar="DATE", help="the one day to read from the quote file")
    for file in ("quotes", "trades", "surfaces"):
        add(
            f"--{file}-field",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help=f"any import field, for the {file} alone, such as sheet=London",
        )
