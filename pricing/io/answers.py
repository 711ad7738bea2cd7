"""Writes the engine's results in the shape of an answer type, as JSON rows or as flat columns.

The answer type is the whole recipe. A field takes the column of its own name, and a field that
ends in `_bp` or `_pct` takes the column without that ending, in that unit. `FromColumn` marks an
exception. A nested answer type groups columns, and a list of one is filled from named tuples.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple, NotRequired, get_args, get_origin

import numpy as np
from typing_extensions import get_type_hints, is_typeddict

from pricing.engine.results import Part
from pricing.errors import Warnings
from pricing.products.figures import Buckets, Column, entries
from pricing.wording import in_request

_SCALES = {"bp": 1e4, "pct": 100.0}

Row = dict[str, Any]


@dataclass(frozen=True)
class FromColumn:
    name: str
    in_table: str | None = None
    """The heading in a flat table, if it is not the field's name."""


@dataclass(frozen=True)
class Prefixed:
    """Marks a nested answer whose columns and headings start with the name of its field."""


class _Field(NamedTuple):
    name: str
    column: str
    heading: str
    scale: float
    is_optional: bool
    is_list: bool
    children: Sequence["_Field"]


def answer_rows(answer_type: Any, part: Part) -> list[Row]:
    """An answer for each of the part's trades, with its `warnings` left to the caller."""
    return _rows(_fields_of(answer_type), part)


def table_columns(answer_type: Any, part: Part) -> dict[str, Column]:
    """The answer's single figures, and a column for each bucket. Other lists are left out."""
    columns: dict[str, Column] = {}
    for field in _leaves(_fields_of(answer_type)):
        column = part.columns.get(field.column)
        if isinstance(column, Buckets):
            columns |= column.columns()
        elif column is not None and not field.is_list:
            columns[field.heading] = _scaled(column, field.scale)
    for column in part.columns.values():
        columns |= column.columns() if isinstance(column, Buckets) else {}
    return columns


def bucket_rows(column: Buckets) -> list[list[Row]]:
    """For each trade or total, each bucket with its figure."""
    labels = [bucket._asdict() for bucket in column.buckets]
    return [
        [{**label, column.figure: value} for label, value in zip(labels, values)]
        for values in entries(column)
    ]


def warnings_cell(warnings: Warnings) -> str | None:
    """A trade's warnings, as a flat table shows them."""
    return " ".join(in_request(each.detail) for each in warnings) or None


@cache
def columns_shown(answer_type: Any) -> frozenset[str]:
    return frozenset(field.column for field in _leaves(_fields_of(answer_type)))


def _rows(fields: Sequence[_Field], part: Part) -> list[Row]:
    by_name: dict[str, list[Any]] = {}
    with_gaps = []
    for field in fields:
        values = _values(field, part)
        if values is not None or not field.is_optional:
            by_name[field.name] = values or [None] * len(part.rows)
        if values and field.is_optional and None in values:
            with_gaps.append(field)
    rows = [dict(zip(by_name, values)) for values in zip(*by_name.values())]
    for field in with_gaps:
        # A figure that failed is null. One that does not apply is absent.
        failed = part.cell_errors.get(field.column, ())
        for book_row, row in zip(part.rows.tolist(), rows):
            if row[field.name] is None and book_row not in failed:
                del row[field.name]
    return rows


def _values(field: _Field, part: Part) -> list[Any] | None:
    """The field's value for each trade, or None if the part has nothing for it."""
    if field.children and not field.is_list:
        asked = [each.column for each in field.children if each.column in part.columns]
        if not asked:
            return None
        is_measured = any(column in part.cell_errors for column in asked)
        return [
            row if is_measured or any(value is not None for value in row.values()) else None
            for row in _rows(field.children, part)
        ]
    column = part.columns.get(field.column)
    if column is None:
        return None
    if isinstance(column, Buckets):
        return bucket_rows(column)
    values = entries(_scaled(column, field.scale))
    if field.children:
        return [None if items is None else _records(field.children, items) for items in values]
    return values


def _records(fields: Sequence[_Field], items: Sequence[Any]) -> list[Row]:
    columns = (
        _scaled([getattr(item, each.column) for item in items], each.scale) for each in fields
    )
    names = [field.name for field in fields]
    return [dict(zip(names, values)) for values in zip(*map(entries, columns))]


def _scaled(column: Column, scale: float) -> Column:
    if scale == 1:
        return column
    if isinstance(column, np.ndarray):
        return scale * column + 0.0
    return [None if value is None else scale * value + 0.0 for value in entries(column)]


def _leaves(fields: Sequence[_Field]) -> Iterator[_Field]:
    for field in fields:
        yield from _leaves(field.children) if field.children and not field.is_list else [field]


@cache
def _fields_of(answer_type: Any, prefix: str = "") -> Sequence[_Field]:
    hints = get_type_hints(answer_type, include_extras=True)
    return [_field(name, hint, prefix) for name, hint in hints.items() if name != "warnings"]


def _field(name: str, hint: Any, prefix: str) -> _Field:
    is_optional, marks = False, []
    while get_origin(hint) in (NotRequired, Annotated):
        is_optional |= get_origin(hint) is NotRequired
        hint, *more = get_args(hint)
        marks += more
    is_list = get_origin(hint) is list
    inner = get_args(hint)[0] if is_list else hint
    stem, _, unit = name.rpartition("_")
    source = next((mark for mark in marks if isinstance(mark, FromColumn)), None)
    inner_prefix = f"{name}_" if Prefixed() in marks else ""
    return _Field(
        name=name,
        column=source.name if source else prefix + (stem if unit in _SCALES else name),
        heading=(source and source.in_table) or prefix + name,
        scale=_SCALES.get(unit, 1.0),
        is_optional=is_optional,
        is_list=is_list,
        children=_fields_of(inner, inner_prefix) if is_typeddict(inner) else (),
    )
