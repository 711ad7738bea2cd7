"""Messages that each interface reads in its own names and units.

A Python caller gives `coupon=0.01` where a request gives `"coupon_bp": 100`. An error or warning
that mentions either is built from the parts here, so that both are told what they can type.
"""

from collections.abc import Sequence
from typing import Self


class Text(str):
    """Words for a Python caller, which also carry their form for a request or a file."""

    in_request: str

    def __new__(cls, in_library: str, in_request: str) -> Self:
        words = super().__new__(cls, in_library)
        words.in_request = in_request
        return words

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return str.__str__(self), self.in_request


def in_request(words: object) -> str:
    return words.in_request if isinstance(words, Text) else str(words)


def compose(template: str, **parts: object) -> Text:
    """Fill in a template both ways. Users' own text goes in `parts`, never in the template."""
    for_request = {name: in_request(part) for name, part in parts.items()}
    return Text(template.format(**parts), template.format(**for_request))


def in_bp(value: float, digits: int = 10) -> Text:
    """A spread or a premium: 0.01, or 100 bp."""
    return Text(f"{value:.{digits}g}", f"{1e4 * value:.{digits}g} bp")


def in_percent(value: float, digits: int = 10) -> Text:
    """A share of notional: 0.05, or 5%."""
    return Text(f"{value:.{digits}g}", f"{100 * value:.{digits}g}%")


def some_of(items: Sequence[object], most: int = 5) -> str:
    """The first few, for a message."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(str(item)[:60] for item in items[:most]) + more
