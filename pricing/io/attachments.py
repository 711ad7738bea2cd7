"""Files that are sent beside a JSON request, each in place of one of its fields."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidatorFunctionWrapHandler, WrapValidator

from pricing.errors import PricingError
from pricing.io.context import Context
from pricing.io.problems import errors_in

REQUEST_PART = "request"


@dataclass(frozen=True)
class Attachment:
    name: str
    form: Mapping[str, object] = field(repr=False)
    """As an import route takes it: the `file`, and the fields that say how to read it."""

    @contextmanager
    def reading(self, context: Context) -> Iterator[Context]:
        """Inside, errors name the parts of the form, as in `trades.sheet`."""
        try:
            yield _Prefixed(context, self.name)
        except PricingError as error:
            for each in errors_in(error):
                option = each.path[0] if each.path else "file"
                each.path = (self.name if option == "file" else f"{self.name}.{option}",)
            raise


class _Prefixed(Context):
    def __init__(self, context: Context, prefix: str) -> None:
        self._context, self._prefix = context, prefix

    def spend(self, seconds: float) -> None:
        self._context.spend(seconds)

    def most(self, setting: str) -> int:
        return self._context.most(setting)

    def setting_note(self, setting: str) -> str:
        return self._context.setting_note(setting)

    def field_name(self, field: str) -> str:
        return f"{self._prefix}.{field}"


def _pass_files(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    return value if isinstance(value, Attachment) else validate(value)


OrAttached = WrapValidator(_pass_files)
"""Marks a field that may hold an `Attachment`."""


def with_attachments(
    parts: Mapping[str, Any], files: Sequence[str], parse: Callable[[bytes], object]
) -> object:
    """A form's JSON, with its files in it. A part named `trades.sheet` is about `trades`."""
    text = parts.get(REQUEST_PART)
    if text is None:
        raise PricingError(
            f"A form holds the JSON request in a part named {REQUEST_PART}, beside "
            f"{' or '.join(files)} as a file.",
            REQUEST_PART,
        )
    request = parse(text if isinstance(text, bytes) else text.encode())
    forms: dict[str, dict[str, object]] = {}
    for name in parts.keys() - {REQUEST_PART}:
        file, _, option = name.partition(".")
        if file not in files or file not in parts or option == "file":
            raise PricingError(
                f"{name[:60]!r} is not a part of this form. It takes {REQUEST_PART}, the file "
                f"{' or '.join(files)}, and fields about a file, such as {files[0]}.sheet.",
                name[:60],
            )
        if isinstance(request, dict) and file in request:
            raise PricingError(f"{file} is both a file and a field. Keep one.", file)
        forms.setdefault(file, {})[option or "file"] = parts[name]
    attachments = {file: Attachment(file, form) for file, form in forms.items()}
    return request | attachments if isinstance(request, dict) else request
