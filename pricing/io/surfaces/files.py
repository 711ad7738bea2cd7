"""Surfaces from a CSV or xlsx file."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from datetime import date
from functools import lru_cache
from statistics import fmean, median
from typing import Any, NamedTuple

from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.indices.series import USUAL_TENOR
from pricing.indices.spellings import read_index_name
from pricing.io.context import Context
from pricing.io.fields import LONGEST_LABEL
from pricing.io.files.cells import BadRowError, Row, as_text, name_key, shown
from pricing.io.files.headings import squash
from pricing.io.files.schemas import ReadAs, RowError
from pricing.io.files.table import Table, read_table
from pricing.io.files.values import PER_HUNDRED, SPREAD, row_error
from pricing.io.problems import all_of
from pricing.io.surfaces.file_cells import Sides, SurfaceCells
from pricing.io.surfaces.file_headings import HOLDS
from pricing.io.surfaces.file_layouts import FORWARD_KEYS, SURFACES, Entry, Layout, read_layout
from pricing.io.surfaces.file_mixtures import mixture_warnings
from pricing.io.surfaces.file_schemas import SurfaceUpload
from pricing.io.surfaces.schemas import Surface, SurfaceQuote
from pricing.io.units import HIGHEST_USUAL_VOLATILITY
from pricing.io.validation import Validator
from pricing.supervision import checkpoint
from pricing.wording import some_of

_DEFAULT_NAME = "surface"
_OF_A_PRICE = {"put": "payer", "call": "receiver"}
_BOTH_SIDES = {"payer", "receiver"}
_TYPES_WITH_BOTH_SIDES = ("straddle", "strangle")


_validate_quote: Validator[SurfaceQuote] = Validator(SurfaceQuote)
_validate_surface: Validator[Surface] = Validator(Surface)


class SurfaceFile(NamedTuple):
    surfaces: dict[str, Surface]
    errors: list[RowError]
    warnings: Warnings
    read_as: ReadAs


def read_surfaces(upload: SurfaceUpload, context: Context) -> SurfaceFile:
    """A bad cell is listed in `errors`, and the rest load."""
    table = read_table(upload, SURFACES, context)
    return _Reader(table, read_layout(table, upload.strike_type), upload).read()


@lru_cache(maxsize=256)
def surface_key(name: str) -> Hashable:
    """The same for every spelling of a name, or of an index's series."""
    index = read_index_name(name)
    if index is None or index.series is None:
        return name_key(name)
    return index.family.name, index.series, index.version, index.tenor or USUAL_TENOR


class _Strike:
    """What the file says at one strike: by what is held, then by `bid`, `ask` or `mid`."""

    def __init__(self, row: int) -> None:
        self.row = row
        self.figures: dict[str, dict[str, float]] = defaultdict(dict)

    def premium(self, side: str) -> float | Sides | None:
        parts = self.figures.get(side, {})
        two_way = [parts.get("bid"), parts.get("ask")]
        if None in two_way and "mid" in parts:
            return parts["mid"]
        return two_way if two_way != [None, None] else None

    def volatility(self) -> float | None:
        parts = self.figures.get("volatility", {})
        two_way = parts.keys() >= {"bid", "ask"}
        return parts.get("mid", fmean([parts["bid"], parts["ask"]]) if two_way else None)


class _Expiry:
    def __init__(self) -> None:
        self.strikes: dict[tuple[str, float], _Strike] = {}
        self.forward: dict[str, float] = {}


class _Reader:
    def __init__(self, table: Table, layout: Layout, upload: SurfaceUpload) -> None:
        self._table, self._layout, self._upload = table, layout, upload
        self._cells = SurfaceCells(table, layout, upload)
        self._expiries: dict[str, dict[date, _Expiry]] = defaultdict(lambda: defaultdict(_Expiry))
        self._spellings: dict[Hashable, str] = {}
        self._errors: dict[tuple[int, str | None], RowError] = {}
        labels = {each.label for each in layout.entries}
        headed = {label.of for label in labels if label.holds == "volatility"}
        self._volatility_of = upload.volatility_of or ("price" if headed == {"price"} else "spread")
        self._volatility_headed = self._volatility_of if self._volatility_of in headed else None
        if headed and self._volatility_headed not in headed:
            field = table.field_name("volatility_of")
            detail = f"{field} is {self._volatility_of}, but the file's volatilities are not."
            raise PricingError(f"{detail} Leave it out.", "volatility_of")

    def read(self) -> SurfaceFile:
        values = self._cells.values
        for entry, row in zip(self._layout.entries, self._cells.rows):
            checkpoint()
            try:
                self._table.require_aligned(entry.row, self._layout.width)
                self._add(entry, row)
            except BadRowError as error:
                self._fail(row.number, error)
        if missing := values.missing_units():
            raise all_of(missing)
        self._require_decimals()
        surfaces = {name: self._surface(name, each) for name, each in self._expiries.items()}
        errors = sorted(self._errors.values(), key=lambda error: error["row"])
        loaded = {name: surface for name, surface in surfaces.items() if surface is not None}
        if not loaded:
            first = f" Row {errors[0]['row']}: {errors[0]['detail']}" if errors else ""
            raise PricingError(f"The file has no quote that can be read.{first}", "file")
        warnings = (*values.warnings(), *self._warnings(loaded))
        read_as = values.read_as(self._layout.name, self._layout.columns)
        return SurfaceFile(loaded, errors, warnings, read_as)

    def _add(self, entry: Entry, row: Row) -> None:
        if entry.label.holds in FORWARD_KEYS:
            self._add_forward(entry, row)
            return
        holds, cells = self._holds(entry), self._cells
        if holds == "volatility" and entry.label.of != self._volatility_headed:
            return
        expiry, level = self._expiry(entry, row), cells.strike(entry, row)
        sides = (cells.volatilities if holds == "volatility" else cells.premiums)(entry, row)
        if len(sides) > 1 and entry.label.part:
            detail = (
                f"{shown(entry.row.at(entry.column))} must be one figure, the {entry.label.part}."
            )
            raise BadRowError(detail, entry.column)
        strike = expiry.strikes.setdefault(level, _Strike(row.number))
        for part, figure in zip(["bid", "ask"] if len(sides) > 1 else [entry.label.part], sides):
            if (
                figure is not None
                and strike.figures[holds].setdefault(part or "mid", figure) != figure
            ):
                detail = f"Row {strike.row} has another {holds} for this expiry and strike."
                raise BadRowError(f"{detail} Remove one.", entry.column)

    def _add_forward(self, entry: Entry, row: Row) -> None:
        field, measure = "forward_price", PER_HUNDRED
        if entry.label.holds == "at_the_money_spread":
            field, measure = "at_the_money_spread_bp", SPREAD
        elif entry.label.holds == "forward" and self._cells.strike_type != "price":
            return  # beside spread strikes it may be any of several spreads: see `_warnings`
        forward = self._cells.forward(entry, row, measure)
        if self._expiry(entry, row).forward.setdefault(field, forward) != forward:
            raise BadRowError("An earlier row has another forward for this expiry.", entry.column)

    def _expiry(self, entry: Entry, row: Row) -> _Expiry:
        day = self._cells.expiry(entry, row)
        name = as_text(entry.name)[:LONGEST_LABEL] or self._upload.name or _DEFAULT_NAME
        spelling = self._spellings.setdefault(surface_key(name), name)
        return self._expiries[spelling][day]

    def _holds(self, entry: Entry) -> str:
        """`volatility`, `payer` or `receiver`."""
        holds = entry.label.holds
        in_row = HOLDS.get(squash(as_text(entry.option_type)))
        is_both = squash(as_text(entry.option_type)) in _TYPES_WITH_BOTH_SIDES
        has_types = "option_type" in self._layout.columns.values()
        if in_row is None and has_types and (holds is None or (is_both and holds != "volatility")):
            raise BadRowError(f"{shown(entry.option_type)} is not payer or receiver.")
        if {_OF_A_PRICE.get(each, each) for each in (holds, in_row) if each} == _BOTH_SIDES:
            raise BadRowError(
                f"The row's type is {shown(entry.option_type)}, but its quote is under "
                f"{entry.column.heading!r}. Correct one, or head the column premium.",
                entry.column,
            )
        holds = holds or in_row or self._upload.holds
        if holds is None:
            raise PricingError(
                f"The column {entry.column.heading!r} does not say what it holds. Set "
                f"{self._table.field_name('holds')} to volatility, payer or receiver, or add that "
                "word to the heading.",
                "holds",
            )
        if holds in _OF_A_PRICE and self._cells.strike_type != "price":
            raise PricingError(
                "Put and call are ambiguous unless strikes are prices: a payer is a put on the "
                "price and a call on the spread. Write payer and receiver.",
                "file",
            )
        return _OF_A_PRICE.get(holds, holds)

    def _require_decimals(self) -> None:
        expiries = (expiry for each in self._expiries.values() for expiry in each.values())
        read = [strike.volatility() for expiry in expiries for strike in expiry.strikes.values()]
        usual = median([each for each in read if each] or [0.0])
        if usual > HIGHEST_USUAL_VOLATILITY and self._upload.volatility_unit is None:
            raise PricingError(
                f"Volatilities such as {usual:g} would be {usual:.0%}. Set "
                f"{self._table.field_name('volatility_unit')} to percent or decimal, or add (%) to "
                "the heading.",
                "volatility_unit",
            )

    def _surface(self, name: str, expiries: dict[date, _Expiry]) -> Surface | None:
        quoted = []
        for day, expiry in sorted(expiries.items()):
            if quotes := list(self._quotes(expiry)):
                # A price is the exact form, where a run prints both.
                price = expiry.forward.get("forward_price")
                forward = expiry.forward if price is None else {"forward_price": price}
                quoted.append({"expiry": day.isoformat(), "quotes": quotes, **forward})
        terms = {"volatility_of": self._volatility_of, "sticky": self._upload.sticky}
        try:
            return _validate_surface({"expiries": quoted, **terms}) if quoted else None
        except PricingError as error:
            raise PricingError(f"In the surface {name!r}: {error.detail}", "file") from None

    def _quotes(self, expiry: _Expiry) -> Iterator[SurfaceQuote]:
        for (field, level), strike in sorted(expiry.strikes.items()):
            premiums = {f"{side}_bp": strike.premium(side) for side in ("payer", "receiver")}
            forms: list[dict[str, Any]] = [premiums, {"volatility": strike.volatility()}]
            given = [form for form in forms if any(each is not None for each in form.values())]
            try:
                if not given:
                    raise PricingError("This strike has no premium, and no mid volatility.")
                chosen = given[0 if self._upload.prefer == "premiums" else -1]
                yield _validate_quote({"strike": {field: level}, **chosen})
            except PricingError as error:
                self._fail(strike.row, BadRowError(error.detail))

    def _fail(self, row: int, error: BadRowError) -> None:
        found = row_error(row, error)
        self._errors.setdefault((row, found["column"]), found)

    def _warnings(self, surfaces: dict[str, Surface]) -> Iterator[PricingWarning]:
        for name, surface in surfaces.items():
            for code, detail in surface.warnings():
                yield PricingWarning(code, f"{name}: {detail}")
        days = {each.expiry for surface in surfaces.values() for each in surface.expiries}
        if all(day.day == 1 for day in days):
            yield PricingWarning(
                "expiry_on_the_first",
                f"Every expiry is the first of a month: {some_of(sorted(days))}. Excel turns "
                "Mar-27 into such a date. For the third Wednesday, write the month as text or give "
                "the day.",
            )
        yield from mixture_warnings(self._table, self._layout)
        has_bare_forward = any(each.label.holds == "forward" for each in self._layout.entries)
        if has_bare_forward and self._cells.strike_type != "price":
            yield PricingWarning(
                "forward_not_read",
                "The forward was not read, since its heading does not say which it is. Head it "
                '"forward price" or "ATM spread (bp)".',
            )
