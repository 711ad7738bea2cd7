"""The layouts of quote files: a row per curve or per quote, or a column per security."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pricing.errors import PricingError
from pricing.io.files import dates
from pricing.io.files.cells import Cell, Column, Row, Unit, as_text, is_gap
from pricing.io.files.headings import Heading, Vocabulary, read_tenor, repeated, squash
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import Subject, Table

_FIELDS = Vocabulary(
    name="curve curvename ticker name entity referenceentity issuer index indexname shortname "
    "company credit",
    date="valuationdate date dates asof asofdate quotedate tradedate businessdate cobdate datum",
    currency="currency ccy curr currencycode cur wahrung devise",
    tier="tier seniority",
    clause="docclause clause restructuring",
    series="series indexseries",
    version="version indexversion",
    recovery="recovery recoveryrate rr",
    real_recovery="realrecovery cdsrealrecovery",
    assumed_recovery="assumedrecovery cdsassumedrecovery",
    coupon="coupon runningcoupon fixedcoupon running",
    tenor="tenor term tenoryears termyears years",
    maturity="maturity maturitydate enddate maturityyears",
    quote_type="quotetype spreadtype",
    unit="unit units",
)
LEVELS = Vocabulary(
    par_spread="parspread par parspreadmid",
    spread="spread spreads cdsspread compositespread midspread spreadmid mid cds quote pxlast "
    "level value",
    quoted_spread="quotedspread conventionalspread convspread convspreard quotespread quoted "
    "conventional",
    upfront="upfront upfrontmid puf",
    price="price cleanprice compositeprice",
)
_WITH_TENOR = re.compile(r"([a-z]*?)(\d[\d.]*(?:y\d+m|years?|yrs?|y|months?|mths?|mos?|m))([a-z]*)")
_SECURITY = re.compile(
    r"(?P<name>.+?) CDS (?P<currency>[A-Z]{3}) (?P<tier>[A-Z]+) (?P<tenor>\d+[MY])"
    r"(?: (?P<clause>[A-Z]+\d\d))?(?: [A-Z]+){0,2}"
)
_DATE_KEY = re.compile(r"(dates?\d*)?")
_VALUE_KEYS = {"pxlast", "pxmid", "lastprice", "value"}
_ONLY_IN_WRDS = {"convspreard", "cdsrealrecovery", "cdsassumedrecovery"}


class Slot(NamedTuple):
    """Where one contract's quote stands."""

    tenor: str | None
    """None if the row gives it."""
    levels: dict[str, Column]
    """By kind of quote, the preferred one first."""


class Block(NamedTuple):
    """The cells of a row that concern one curve."""

    fields: dict[str, Column]
    slots: list[Slot]
    stated: dict[str, str]
    """The fields that a heading gives."""


class Layout(NamedTuple):
    name: str
    blocks: list[Block]
    rows: list[Row]

    def meanings(self) -> dict[Column, str]:
        meanings: dict[Column, str] = {}
        for block in self.blocks:
            meanings |= {column: field for field, column in block.fields.items()}
            for tenor, levels in block.slots:
                meanings |= {each: f"{tenor or ''} {kind}".strip() for kind, each in levels.items()}
        return meanings


def _score(headings: Sequence[Heading]) -> int:
    fields = {_FIELDS.meaning(each.key) for each in headings} - {None}
    quotes = sum(bool(_security(each) or _level_at_tenor(each)) for each in headings)
    if fields & {"tenor", "maturity"}:
        quotes += sum(bool(LEVELS.meaning(each.key)) for each in headings)
    # A row of data may have a tenor in it too, but beside numbers.
    numbers = sum(each.key[:1].isdigit() and each.key[-1].isdigit() for each in headings)
    return quotes and max(quotes + len(fields) - numbers, 0)


QUOTES = Subject(
    _score,
    "A quote file has a column for each tenor (name, 1Y, 5Y), or a row for each quote (name, "
    "tenor, spread), or a column for each security (ALPHA CDS EUR SR 5Y D14 Corp).",
)


def find_layout(table: Table, upload: QuoteUpload) -> Layout:
    if any(map(_security, table.headings)):
        return _column_per_security(table)
    fields = {field: each.column for field, each in _FIELDS.choose(table.headings).items()}
    levels = LEVELS.choose(table.headings)
    by_tenor: dict[str | None, dict[str, Heading]] = defaultdict(dict)
    if levels and fields.keys() & {"tenor", "maturity"}:
        name, by_tenor[None] = "row_per_quote", levels
    else:
        name = "row_per_curve"
        fields = {key: each for key, each in fields.items() if key not in ("tenor", "maturity")}
        for heading in table.headings:
            if found := _level_at_tenor(heading):
                kind, tenor = found
                if by_tenor[tenor].setdefault(kind, heading) is not heading:
                    raise repeated(by_tenor[tenor][kind], heading)
    order = _preference(upload)
    slots = [
        Slot(tenor, {kind: kinds[kind].column for kind in order if kind in kinds})
        for tenor, kinds in by_tenor.items()
    ]
    _choose_recovery(fields, slots)
    _find_unheaded_names(fields, table)
    if _is_wrds(table.headings):
        _state_wrds_units(fields, slots[0].levels, upload)
    return Layout(name, [Block(fields, slots, {})], table.rows)


def _level_at_tenor(heading: Heading) -> tuple[str, str] | None:
    """The kind and tenor of a heading such as `5Y`, `ConvSpread5Y` or `5 year mid`."""
    match = _WITH_TENOR.fullmatch(heading.key)
    if match is None:
        return None
    kind, tenor = LEVELS.meaning(match[1] + match[3] or "spread"), read_tenor(match[2])
    return (kind, tenor) if kind and tenor else None


def _preference(upload: QuoteUpload) -> list[str]:
    kinds = ["par_spread", "spread", "quoted_spread", "upfront", "price"]
    if upload.spread_type == "quoted":
        kinds[:3] = reversed(kinds[:3])
    return sorted(kinds, key=lambda kind: not kind.endswith(upload.prefer))


def _choose_recovery(fields: dict[str, Column], slots: list[Slot]) -> None:
    """Markit derives par spreads at the real recovery, and converts upfronts at the assumed one."""
    real, assumed = fields.pop("real_recovery", None), fields.pop("assumed_recovery", None)
    is_par = next(iter(slots[0].levels)) in ("par_spread", "spread")
    if column := (real or assumed) if is_par else (assumed or real):
        fields.setdefault("recovery", column)


def _find_unheaded_names(fields: dict[str, Column], table: Table) -> None:
    """A grid often leaves its corner empty."""
    first = table.headings[0]
    names = (row.at(first.column) for row in table.rows)
    if not first.text and all(isinstance(name, str) and name[:1].isalpha() for name in names):
        fields.setdefault("name", first.column)


def _is_wrds(headings: Sequence[Heading]) -> bool:
    names = {heading.name.lower() for heading in headings}
    return bool(names & _ONLY_IN_WRDS) or names >= {"redcode", "tenor", "parspread"}


def _state_wrds_units(
    fields: dict[str, Column], levels: dict[str, Column], upload: QuoteUpload
) -> None:
    """Its numbers are decimals, unless the caller knows that they have been scaled since."""
    for columns, key, given in (
        (levels, "par_spread", upload.spread_unit),
        (levels, "quoted_spread", upload.spread_unit),
        (levels, "upfront", upload.upfront_unit),
        (fields, "coupon", upload.coupon_unit),
    ):
        if key in columns and not (columns[key].unit or given):
            columns[key] = columns[key]._replace(unit=Unit.DECIMAL, unit_from="layout")


def _security(heading: Heading) -> dict[str, str] | None:
    match = _SECURITY.fullmatch(heading.name.upper().replace("_", " "))
    return {**match.groupdict(""), "name": heading.name[: match.end("name")]} if match else None


def _column_per_security(table: Table) -> Layout:
    """Dates stand in one column, or in one before each security. Values are in basis points."""
    rows = table.rows[1:] if all(map(_is_label, table.rows[0].cells)) else table.rows
    dated = (each.column for each in table.headings if _FIELDS.meaning(each.key) == "date")
    blocks, date_column = [], next(dated, None)
    for heading in table.headings:
        stated = _security(heading)
        if stated is None:
            is_dated = _FIELDS.meaning(heading.key) == "date" or _DATE_KEY.fullmatch(heading.key)
            if is_dated and (heading.key or _holds_dates(heading.column, rows, table)):
                date_column = heading.column
            continue
        values = Column(heading.place, heading.text, Unit.BP, "layout")
        following = table.headings[heading.place + 1 : heading.place + 2]
        if not any(each.text for each in following) and _holds_dates(values, rows, table):
            # The heading stands over the dates of its pair.
            date_column, values = heading.column, values._replace(place=heading.place + 1)
        tenor = read_tenor(stated.pop("tenor").lower())
        if tenor is None:
            raise PricingError(f"The heading {heading.text!r} has no usable tenor.", "file")
        fields = {"date": date_column} if date_column else {}
        blocks.append(Block(fields, [Slot(tenor, {"spread": values})], stated))
    return Layout("column_per_security", blocks, rows)


def _is_label(cell: Cell) -> bool:
    key = squash(as_text(cell))
    return key in _VALUE_KEYS or bool(_DATE_KEY.fullmatch(key))


def _holds_dates(column: Column, rows: list[Row], table: Table) -> bool:
    cells = (row.at(column) for row in rows)
    first = next((cell for cell in cells if not is_gap(cell)), "")
    # A distressed spread can pass for a date's serial number, but has no value beside it.
    beside = column._replace(place=column.place + 1)
    is_date = bool(dates.readings(as_text(first), table.epoch))
    return is_date and any(row.at(beside) != "" for row in rows)
