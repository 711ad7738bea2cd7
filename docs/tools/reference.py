"""Writes docs/reference.md, from the library's docstrings and reference.toml beside this file."""

import dataclasses
import enum
import inspect
import operator
import textwrap
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import griffe

import pricing.io
from pricing.engine.measure import Summed
from pricing.engine.measures import MEASURES

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs/reference.md"
CONTENTS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
NOT_PUBLIC = "Not public"
LINE_LENGTH = 100
SUMMED = {
    Summed.BY_CURRENCY: "By currency and curve",
    Summed.BY_CURVE: "By curve",
    Summed.NEVER: "No",
}


def page() -> str:
    titles = [*CONTENTS["groups"], "Measures", "Columns of results"]
    blocks = [
        "# Reference for the library",
        CONTENTS["introduction"].strip(),
        "\n".join(f"- [{title}](#{title.lower().replace(' ', '-')})" for title in titles),
    ]
    for title, names in CONTENTS["groups"].items():
        blocks += [f"## {title}", *(block for name in names for block in entry(name))]
    measures, columns = CONTENTS["measures"], CONTENTS["columns"]
    measure_rows = [
        (f"`{name}`", meaning, SUMMED[MEASURES[name].summed])
        for name, meaning in measures["meanings"].items()
    ]
    column_rows = [(f"`{name}`", meaning) for name, meaning in columns["meanings"].items()]
    blocks += ["## Measures", measures["introduction"].strip()]
    blocks += [table(("Measure", "Meaning", "Added up"), measure_rows)]
    blocks += ["## Columns of results", columns["introduction"].strip()]
    blocks += [table(("Column", "Meaning"), column_rows)]
    return "\n\n".join(blocks) + "\n"


def entry(name: str) -> Iterator[str]:
    """The blocks of Markdown for one public name, such as `Bond` or `io.read_quotes`."""
    source, value = source_of(name), operator.attrgetter(name)(pricing)
    yield f"### `{name}`"
    if isinstance(source, griffe.Function):
        yield f"```py3\n{signature(source, value)}\n```"
    yield description(source)
    if isinstance(value, tuple):
        yield "It holds " + ", ".join(f"`{each}`" for each in value) + "."
    elif isinstance(value, enum.EnumType):
        yield choices(name, value)
    elif isinstance(value, type):
        yield from members(name, value)


def choices(name: str, kind: Any) -> str:
    rows = [(f"`{each.name}`", f'`"{each.value}"`', source_of(name, each.name)) for each in kind]
    if not any(source.docstring for *_, source in rows):
        return "It is one of " + ", ".join(f"{member} ({text})" for member, text, _ in rows) + "."
    described = [(member, text, cell(source)) for member, text, source in rows]
    return table(("Choice", "As text", "Meaning"), described)


def members(name: str, kind: type) -> Iterator[str]:
    defaults = fields_of(kind)
    parent = kind.__base__
    if parent and parent.__name__ in pricing.__all__ and fields_of(parent):
        yield f"It has the fields of [`{parent.__name__}`](#{parent.__name__.lower()}), and these."
        defaults = {field: defaults[field] for field in defaults if field not in fields_of(parent)}
    rows = [
        (f"`{field}`", default, meaning)
        for field, default in defaults.items()
        if not (meaning := cell(source_of(name, field))).startswith(NOT_PUBLIC)
    ]
    for member in CONTENTS["members"].get(name, ()):
        value = getattr(kind, member, None)
        is_method = inspect.isfunction(value) or inspect.ismethod(value)
        used_as = f"{member}({arguments(value)})" if is_method else member
        rows.append((f"`{used_as}`", "", cell(source_of(name, member))))
    if any(default for _, default, _ in rows):
        yield table(("Field", "Default", "Meaning"), rows)
    elif rows:
        yield table(("Field", "Meaning"), [(field, meaning) for field, _, meaning in rows])


def fields_of(kind: Any) -> dict[str, str]:
    """The fields of a dataclass or a named tuple, each with its default as Markdown."""
    if dataclasses.is_dataclass(kind):
        defaults = {
            field.name: field.default_factory()
            if callable(field.default_factory)
            else field.default
            for field in dataclasses.fields(kind)
            if field.init
        }
    else:
        fields = getattr(kind, "_fields", ())
        defaults = {field: kind._field_defaults.get(field, dataclasses.MISSING) for field in fields}
    return {
        field: "" if default is dataclasses.MISSING else f"`{shown(default)}`"
        for field, default in defaults.items()
    }


def shown(default: Any) -> str:
    """A default as a caller would type it."""
    if isinstance(default, str):
        return f'"{default}"'
    if dataclasses.is_dataclass(default):
        return f"{type(default).__name__}()"
    return str(getattr(default, "__name__", default))


def signature(source: griffe.Function, function: Any) -> str:
    start, middle, end = f"{source.name}(", arguments(function), f") -> {source.returns}"
    if len(start + middle + end) <= LINE_LENGTH:
        return start + middle + end
    return "\n".join([start, textwrap.indent(textwrap.fill(middle, LINE_LENGTH - 4), "    "), end])


def arguments(function: Any) -> str:
    """Without their types, most of which are aliases that are not public."""
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.kind is each.VAR_KEYWORD:
            words.append(f"**{each.name}")
        elif each.default is not each.empty:
            words.append(f"{each.name}={shown(each.default)}")
        elif each.name != "self":
            words.append(each.name)
    return ", ".join(words)


def description(source: griffe.Object) -> str:
    if source.docstring is None:
        raise ValueError(f"{source.path} is public, so it needs a docstring.")
    return source.docstring.value


def cell(source: griffe.Object) -> str:
    return " ".join(description(source).split()).replace("|", "\\|")


def table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def source_of(name: str, member: str | None = None) -> Any:
    found = _library()[name]
    if member:
        found = found.all_members[member]
    return found.final_target if found.is_alias else found


@cache
def _library() -> Any:
    return griffe.load("pricing", search_paths=[ROOT])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
