"""The layouts of a surface file. Each is reduced to one entry for each cell that holds a quote."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pricing.dates.expiries import month_expiry
from pricing.errors import PricingError
from pricing.io.files import dates, numbers
from pricing.io.files.cells import Cell, Column, Row, as_text, is_gap
from pricing.io.files.headings import Heading, as_heading, read_heading, repeated, squash
from pricing.io.files.table import Subject, Table
from pricing.io.files.workbook import EPOCH
from pricing.io.surfaces.file_headings import KEYS, Label, read_label

STRIKE_KEYS = ("strike", "price", "spread", "upfront")
FORWARD_KEYS = ("forward_price", "at_the_money_spread", "forward")


class Entry(NamedTuple):
    row: Row
    column: Column
    label: Label
    """For a forward, `holds` is one of `FORWARD_KEYS`."""
    name: Cell
    expiry: Cell
    strike: Cell
    option_type: Cell = ""


class Layout(NamedTuple):
    name: str
    entries: list[Entry]
    expiry: Column
    strike: Column
    strike_type: str | None
    """If the heading says."""
    columns: dict[Column, str]
    """Those that are read, with their meanings."""
    width: int


def _is_strike(label: Label) -> bool:
    return bool(numbers.readings(label.rest))


def _is_expiry(label: Label) -> bool:
    text = label.rest
    return not _is_strike(label) and bool(month_expiry(text) or dates.readings(text, EPOCH))


def _is_quote(label: Label) -> bool:
    return not label.rest and (label.holds is not None or label.part is not None)


_HEADS_QUOTES = {
    "row_per_strike": _is_quote,
    "strikes_by_expiries": _is_expiry,
    "expiries_by_strikes": _is_strike,
}
"""For each layout, whether a label heads a column of quotes."""


def _layout_and_score(headings: Sequence[Heading]) -> tuple[str, int]:
    keys = {KEYS.meaning(each.key) for each in headings}
    labels = [read_label(each.name) for each in headings]
    has_strike = not keys.isdisjoint(STRIKE_KEYS)
    if "expiry" in keys and has_strike and (quotes := sum(map(_is_quote, labels))):
        return "row_per_strike", 2 + quotes
    if expiries := sum(map(_is_expiry, labels[1:])):
        return "strikes_by_expiries", 2 * has_strike + expiries
    strikes = sum(map(_is_strike, labels[1:]))
    has_expiry = any(each.key.startswith("exp") for each in headings)
    return "expiries_by_strikes", 2 + strikes if has_expiry and strikes else 0


SURFACES = Subject(
    lambda headings: _layout_and_score(headings)[1],
    "A surface file has the columns expiry, strike and either volatility or payer and receiver. "
    "Or it is a grid, with strikes down the first column and an expiry over each of the others.",
)


def read_layout(table: Table, strike_type: str | None) -> Layout:
    """`strike_type` chooses where the file has each strike in several forms."""
    name = _layout_and_score(table.headings)[0]
    headings, labels, rows = _with_second_header(table)
    keys = KEYS.choose(headings)
    stated = [key for key in STRIKE_KEYS if key in keys]
    strike_key = strike_type if strike_type in stated else next(iter(stated), None)
    if len(stated) > 1 and strike_type is None:
        both = " and ".join(repr(keys[key].text) for key in stated)
        field = table.field_name("strike_type")
        raise PricingError(f"The strike is in {both}. Set {field} to choose.", "strike_type")

    # A grid's corner heads its first column, and may say what all its cells hold.
    corner = next(each for each in headings if each is not keys.get("name"))
    strike = keys.get(strike_key or "", corner).column
    expiry = keys.get("expiry", corner).column
    spanning = labels[corner.index] if labels[corner.index].holds else Label()
    if name != "row_per_strike":
        labels = [label.over(spanning._replace(rest="")) for label in labels]
    if (spanning.holds and strike.index == corner.index) or name == "expiries_by_strikes":
        strike = strike._replace(unit=None)
    read = {each: label for each, label in zip(headings, labels) if _HEADS_QUOTES[name](label)}
    _require_distinct(read)
    read |= {keys[key]: Label(key, unit=keys[key].unit) for key in FORWARD_KEYS if key in keys}

    columns: dict[Column, str] = {
        keys[key].column: key for key in ("name", "option_type") if key in keys
    }
    columns |= {} if name == "strikes_by_expiries" else {expiry: "expiry"}
    columns |= {} if name == "expiries_by_strikes" else {strike: "strike"}
    columns |= {each.column: _meaning(label) for each, label in read.items()}
    _require_one_table(table, name, placing=(strike, expiry))
    entries = list(_entries(name, rows, read, keys, expiry, strike))
    stated_type = None if strike_key == "strike" else strike_key
    return Layout(name, entries, expiry, strike, stated_type, columns, len(headings))


def _entries(
    layout: str,
    rows: Sequence[Row],
    read: dict[Heading, Label],
    keys: dict[str, Heading],
    expiry_column: Column,
    strike_column: Column,
) -> Iterator[Entry]:
    name: Cell = ""
    expiry: Cell = ""
    for row in rows:
        cells = {key: row.at(heading.column) for key, heading in keys.items()}
        # A name or an expiry is often written once, above its block of rows.
        if cells.get("name", "") not in ("", name):
            name, expiry = cells["name"], ""
        expiry = row.at(expiry_column) or expiry
        strike = row.at(strike_column)
        side = as_heading(strike)  # in a grid, it may say that the row holds forwards
        for heading, label in read.items():
            if is_gap(row.at(heading.column)):
                continue
            entry = Entry(row, heading.column, label, name, expiry, strike)
            if layout == "expiries_by_strikes":
                entry = entry._replace(strike=label.rest)
            elif layout == "strikes_by_expiries":
                entry = entry._replace(expiry=label.rest)
                if (holds := KEYS.meaning(side.key)) in FORWARD_KEYS:
                    entry = entry._replace(label=Label(holds, unit=side.unit))
            yield entry._replace(option_type=cells.get("option_type", ""))


def _with_second_header(table: Table) -> tuple[list[Heading], list[Label], list[Row]]:
    """A heading may span several columns, with words such as bid and ask in the row below."""
    headings, rows = list(table.headings), table.rows
    labels = [read_label(each.name) for each in headings]
    texts = [as_text(cell) for cell in rows[0].cells]
    below = [read_label(text) for text in texts]
    is_key = [KEYS.meaning(squash(text)) is not None for text in texts]
    words_only = not any(character.isdigit() for text in texts for character in text)
    if not (words_only and any(map(_is_quote, below))):
        return headings, labels, rows
    spanning, above = Label(), ""
    for index, text in enumerate(texts):
        if index == len(headings):
            headings.append(read_heading(index, "", {}))
            labels.append(Label())
        if headings[index].text:
            spanning, above = labels[index], headings[index].text
        if is_key[index]:
            headings[index] = read_heading(index, text, {})
        elif text:
            labels[index] = below[index].over(spanning)
            headings[index] = headings[index]._replace(text=f"{above} {text}".strip())
    return headings, labels, rows[1:]


def _require_one_table(table: Table, layout: str, *, placing: Sequence[Column]) -> None:
    """The rows under another header would be read as the first one's expiries and sides.

    `placing` are the columns of strikes and expiries. A header row repeats one of their headings.
    """
    labels = {each.column: read_label(each.text) for each in table.headings}
    for row in table.rows:
        if not any(each.heading and as_text(row.at(each)) == each.heading for each in placing):
            continue
        own = ((read_label(as_text(row.at(column))), first) for column, first in labels.items())
        if any(label != first and _HEADS_QUOTES[layout](label) for label, first in own):
            raise PricingError(
                f"Row {row.number} is the header of another table. Give each table a file of its "
                "own, or join them under one header.",
                "file",
            )


def _require_distinct(read: dict[Heading, Label]) -> None:
    first: dict[Label, Heading] = {}
    for heading, label in read.items():
        if first.setdefault(label, heading) is not heading:
            raise repeated(first[label], heading)


def _meaning(label: Label) -> str:
    return " ".join(filter(None, (label.rest, label.of, label.holds, label.part))) or "premium"
