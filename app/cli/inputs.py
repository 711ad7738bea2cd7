"""Reads the files that a command names, as the import routes would, and says what it found."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from app.call import Call
from app.cli.console import UnusableError, about, say, say_all
from app.cluster import on_cluster
from app.settings import Settings
from app.store.curves import CurveStore
from pricing.io import arrow
from pricing.io.book.groups import TradeGroups
from pricing.io.files.bad_rows import describe
from pricing.io.files.curves import QuoteFile, read_curves
from pricing.io.files.encodings import decode
from pricing.io.files.schemas import QuoteUpload, TradeUpload, Upload
from pricing.io.files.trade_frames import read_trade_groups
from pricing.io.json_text import parse_json
from pricing.io.problems import ServiceError
from pricing.io.spreadsheet import AnswerFormat
from pricing.io.surfaces.file_schemas import SurfaceUpload
from pricing.io.surfaces.files import read_surfaces, surface_key
from pricing.io.surfaces.schemas import ReadSurface
from pricing.io.validation import Validator
from pricing.wording import in_request

# The service's limits protect its other callers. Here there are none.
_NO_LIMITS = {"max_work": math.inf} | dict.fromkeys(
    ("max_trades", "max_curves", "max_scenarios"), sys.maxsize
)
_SECONDS_BEFORE_PROGRESS = 1.0
_FORMATS: dict[str, AnswerFormat] = {
    ".json": "json",
    ".parquet": "parquet",
    ".arrow": "arrow",
    ".feather": "arrow",
    ".arrows": "arrow_stream",
}
_DEFAULTS_WITH_FLAGS = ("currency", "valuation_date", "recovery")
_FLAGS = {
    **{f"defaults.{field}": "--" + field.replace("_", "-") for field in _DEFAULTS_WITH_FLAGS},
    "defaults.discount": "--flat-rate",
    "defaults.discounts": "the discounts of --defaults",
}


class Command(Call):
    """The context of a command: no limits, and messages that name its options."""

    def __init__(self, options: argparse.Namespace, settings: Settings) -> None:
        store = CurveStore(entries=sys.maxsize, size=sys.maxsize)
        super().__init__(settings.model_copy(update=_NO_LIMITS), store)
        self.options = options
        self._own_fields_flag = "--quotes-field"

    def field_name(self, field: str) -> str:
        if field == "defaults.valuation_date" and "start" in self.options:
            return "--from and --to"
        if field in _FLAGS:
            return _FLAGS[field]
        if field in self.options:
            return "--" + field.replace("_", "-")
        return f"{self._own_fields_flag} {field}=..."

    def require_rates(self) -> None:
        options = self.options
        if not (options.rates or options.defaults) and options.flat_rate is None:
            raise UnusableError(
                "Give discount rates, with --rates FILE, --defaults FILE or --flat-rate RATE."
            )

    def read_quotes(self) -> QuoteFile:
        options = self.options
        self.require_rates()
        with about(options.quotes):
            quotes = read_curves(self.quote_upload(options.quotes), self)
        report_quotes(options.quotes, quotes)
        return quotes

    def quote_upload(self, path: Path) -> QuoteUpload:
        """What `/curves/import` would be sent for this file."""
        self._own_fields_flag = "--quotes-field"
        form = self._form(QuoteUpload, path, self.options.quotes_field)
        for field in QuoteUpload.repeatable:
            form[field] = [_contents(each) for each in getattr(self.options, field) or ()]
        return Validator[QuoteUpload](QuoteUpload)(form | {"defaults": self._defaults()})

    def read_trades(self) -> TradeGroups:
        self._own_fields_flag, path = "--trades-field", self.options.trades
        with about(path):
            form = self._form(TradeUpload, path, self.options.trades_field)
            trades = read_trade_groups(Validator[TradeUpload](TradeUpload)(form), self)
        say(f"{path}: {warning.detail}" for warning in trades.warnings)
        return replace(trades, warnings=())

    def read_surfaces(
        self, quotes: QuoteFile, paths: list[Path] | None = None
    ) -> dict[str, ReadSurface]:
        """One that its file does not name takes the name of the only curve, or else the file's."""
        self._own_fields_flag = "--surfaces-field"
        surfaces: dict[str, ReadSurface] = {}
        for path in self.options.surfaces if paths is None else paths:
            with about(path):
                form = self._form(SurfaceUpload, path, self.options.surfaces_field)
                only_curve = next(iter(quotes.curves)) if len(quotes.curves) == 1 else None
                form["name"] = form["name"] or only_curve or path.stem
                file = read_surfaces(Validator[SurfaceUpload](SurfaceUpload)(form), self)
                earlier = set(map(surface_key, surfaces))
                for name in (each for each in file.surfaces if surface_key(each) in earlier):
                    raise UnusableError(f"{path}: an earlier file has the surface {name!r} too.")
                surfaces |= {name: surface.read() for name, surface in file.surfaces.items()}
            say([f"{path}: surface(s) {', '.join(file.surfaces)}."])
            say(f"{path}: {warning.detail}" for warning in file.warnings)
            say(f"{path}: {describe(error)}" for error in file.errors)
        return surfaces

    def read_json(self, path: Path) -> object:
        with about(path):
            text = decode(path.read_bytes(), None).text
            return parse_json(text.encode(), max_nesting=self.settings.max_nesting)

    def check_output(self, option: str = "output") -> None:
        """Before the work, not after it."""
        output = getattr(self.options, option)
        if output is None:
            return
        given = (value for name, value in vars(self.options).items() if name != option)
        values = (each for value in given for each in (value if type(value) is list else [value]))
        if output.resolve() in {each.resolve() for each in values if isinstance(each, Path)}:
            raise UnusableError(f"{output} is also an input. Write the results elsewhere.")
        if not output.parent.is_dir():
            raise UnusableError(f"{output}: there is no folder {output.parent}.")
        if option != "output" and output.suffix.lower() != ".csv":
            raise UnusableError(f"{output}: this table is written as CSV. Name it .csv.")
        if output.suffix.lower() in (".xlsx", ".xls"):
            raise UnusableError(f"{output}: name it .csv, which Excel opens, or .json.")
        if self.output_format not in ("csv", "json"):
            with about(output):
                arrow.require_installed()

    @property
    def output_format(self) -> AnswerFormat:
        output = self.options.output
        return _FORMATS.get(output.suffix.lower(), "csv") if output else "csv"

    def write(self, answer: bytes, path: Path | None = None) -> None:
        output = path or self.options.output
        with about(output or "standard output"):
            if output:
                output.write_bytes(answer)
            else:
                sys.stdout.buffer.write(answer)
                sys.stdout.buffer.flush()

    def progress(self, trades: int) -> "tqdm[Any]":
        """There is no bar unless standard error is a terminal."""
        return tqdm(total=trades, unit=" trades", disable=None, delay=_SECONDS_BEFORE_PROGRESS)

    @contextmanager
    def executor(self, seconds: float) -> Iterator[Executor | None]:
        address = getattr(self.options, "scheduler", None)
        try:
            with on_cluster(address) if address else nullcontext() as executor:
                yield executor
        except ServiceError as error:
            raise UnusableError(f"{address}: {error.detail}") from None

    def _defaults(self) -> str:
        options = self.options
        defaults = self.read_json(options.defaults) if options.defaults else {}
        if not isinstance(defaults, dict):
            raise UnusableError(f'{options.defaults}: write an object, as {{"discount": ...}}.')
        if options.flat_rate is not None:
            defaults["discount"] = {"flat_rate": options.flat_rate}
        for field in _DEFAULTS_WITH_FLAGS:
            if getattr(options, field) is not None:
                defaults[field] = getattr(options, field)
        return json.dumps(defaults)

    def _form(self, schema: type[Upload], path: Path, own_fields: list[str]) -> dict[str, Any]:
        form = {field: getattr(self.options, field, None) for field in schema.model_fields}
        for pair in own_fields:
            field, equals, value = pair.partition("=")
            if not equals:
                raise UnusableError(f"Write a field as NAME=VALUE, not {pair!r}.")
            form[field.replace("-", "_")] = value
        return form | {"file": _contents(path)}


def _contents(path: Path) -> bytes:
    if data := path.read_bytes():
        return data
    raise UnusableError(f"{path}: The file is empty.")


def report_quotes(path: Path, quotes: QuoteFile) -> None:
    kinds, units = quotes.read_as["spread_type"], quotes.read_as["spread_unit"]
    spreads = f"; spreads read as {kinds} ({units})" if kinds else ""
    say([f"{path}: {len(quotes.curves):,} curve(s){spreads}."])
    say_all(f"{path}: {warning.detail}" for warning in quotes.warnings)
    of_curves = (
        each
        for curve in quotes.curves.values()
        for each in (*curve.warnings, *curve.built.warnings)
    )
    distinct = dict.fromkeys(each for each in of_curves if each.code != "row_left_out")
    say(f"{path}: {in_request(warning.detail)}" for warning in distinct)
    say(f"{path}: {describe(error)}" for error in quotes.errors)
