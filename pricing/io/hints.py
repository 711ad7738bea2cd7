"""What an unknown name may have meant. A hint names a field only if it means the same thing."""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from functools import lru_cache

_SHORTEST_MISSPELLING = 4  # among shorter names, such as nu and mu, one letter is another word
_LONG_NAME = 10  # which may have two wrong letters
_UNITS = {"bp": "in basis points", "pct": "in percent", "rate": "a decimal"}
_UNIT_SUFFIX = re.compile(r"_(bps?|pct|percent|rate|decimal)$")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|[\s.-]+")

SYNONYMS: Mapping[str, str] = {
    "buy_sell": "side",
    "ccy": "currency",
    "curve_id": "curve",
    "expiration": "expiry",
    "expiration_date": "expiry",
    "expiry_date": "expiry",
    "maturity_date": "maturity",
    "nominal": "notional",
    "notional_amount": "notional",
    "pricing_date": "valuation_date",
    "trade_id": "id",
    "vol": "volatility",
}
"""Other names for a field, wherever it stands. A schema adds its own in `synonyms`."""

_OF_A_QUOTE = "A market level goes in the curve's credit.quotes."
_OF_AN_OPTION = (
    "It belongs to an option: use /swaption/price or /index-swaption/price, or in a book the kind "
    "swaption or index_swaption."
)
HOMES: Mapping[str, str] = {
    **dict.fromkeys(("par_spread_bp", "quoted_spread_bp", "upfront_pct", "price"), _OF_A_QUOTE),
    **dict.fromkeys(("option_type", "strike"), _OF_AN_OPTION),
    "surface": 'A surface is a model of its own: {"name": "surface", "surface": ...}.',
    "index": "It belongs to the curve, or to an index option.",
    "curve": "A request to price has a curve. The curve itself has no such wrapper: give its "
    "valuation_date, discount and credit directly.",
}
"""Where a field goes that is often sent to the wrong route or object."""


def suggest(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name of which `typed` is a misspelling, if there is one."""
    return _did_you_mean(_misspelt(typed, known))


def same_field(typed: str, known: Collection[str], synonyms: Mapping[str, str] = SYNONYMS) -> str:
    """A sentence that offers the field which `typed` is another way to write, if there is one."""
    name = _WORD_BREAK.sub("_", typed.strip()).lower()
    name = synonyms.get(name, name)
    letters = _letters(name)
    if same := [field for field in known if _letters(field) == letters]:
        return _did_you_mean(same)
    stem = _stem(name)
    stem = _stem(synonyms.get(stem, stem))
    for field in known:
        if _stem(field) == stem:
            unit = _UNITS.get(field.removeprefix(f"{stem}_"))
            note = f" It is {unit}." if unit else " Mind its unit."
            return _did_you_mean([field]) + note
    # A spread of no stated kind may be any of them, and the choice is the sender's.
    kinds = [field for field in known if stem == "spread" and field.endswith("_spread_bp")]
    return _did_you_mean(kinds) if "par_spread_bp" in kinds else ""


def _misspelt(typed: str, known: Iterable[str]) -> list[str]:
    """The nearest names. One with other digits, such as another series, is another thing."""
    typed = _letters(typed)
    most = 0 if len(typed) < _SHORTEST_MISSPELLING else 1 if len(typed) < _LONG_NAME else 2
    by_distance: dict[int, list[str]] = {}
    for name in known:
        if name[:1].lower() != typed[:1]:
            continue
        letters = _letters(name)
        if abs(len(letters) - len(typed)) <= most and _digits(letters) == _digits(typed):
            blocks = SequenceMatcher(None, typed, letters, autojunk=False).get_matching_blocks()
            distance = max(len(typed), len(letters)) - sum(block.size for block in blocks)
            if distance <= most:
                by_distance.setdefault(distance, []).append(name)
    return by_distance[min(by_distance)] if by_distance else []


@lru_cache(maxsize=4096)
def _stem(name: str) -> str:
    return _UNIT_SUFFIX.sub("", name)


@lru_cache(maxsize=4096)
def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _digits(name: str) -> str:
    return "".join(filter(str.isdigit, name))


def _did_you_mean(names: list[str]) -> str:
    return f" Did you mean {' or '.join(names[:3])}?" if names else ""
