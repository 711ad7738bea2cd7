"""Vendors' names for a contract, such as `ALPHA CDS EUR SR 5Y D14 Corp`, taken apart."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from pricing.indices.series import IndexSeries
from pricing.indices.spellings import read_index_name
from pricing.io.files.cells import Unit
from pricing.io.files.headings import read_tenor, squash


class Security(NamedTuple):
    """What a heading, a cell or the caller says of a contract. The rest is empty."""

    name: str = ""
    currency: str = ""
    tier: str = ""
    clause: str = ""
    tenor: str = ""
    maturity: str = ""
    coupon_bp: str = ""
    label: str = ""
    """Which of its figures this is, such as `bid`."""
    unit: Unit | None = None
    """That in which the vendor gives its spreads."""
    is_index: bool = False
    kind: str = ""
    """Of quote, where an index's name says: `price` or `quoted_spread`."""


_LABEL = r"(?: ?[-:(]? ?(?:PX )?(?P<label>LAST|MID|BID|ASK|OFFER|OPEN|HIGH|LOW)(?: PRICE)?\)?)?"
_SPELLINGS = (
    (  # Bloomberg
        r"(?P<name>.+?) CDS (?P<currency>[A-Z]{3}) (?P<tier>[A-Z]+) (?P<tenor>\d+[MY])"
        rf"(?: (?P<clause>[A-Z]+\d\d))?(?: [A-Z]+){{0,2}}?{_LABEL}",
        Unit.BP,
    ),
    (  # Datastream
        r"(?P<name>.+?) (?P<tier>SNR|SUB) (?P<clause>[A-Z]{2}(?:14)?) (?P<tenor>\d+[MY])"
        r"(?: (?P<currency>[^ -]{1,3}))?[ -]+CDS PREM\.? (?P<label>[A-Z]+)",
        Unit.BP,
    ),
    (  # ICE Clear Credit
        r"(?P<name>.+)\.(?P<tier>[A-Z0-9]+)\.(?P<currency>[A-Z]{3})\.(?P<clause>[A-Z0-9]+)"
        r"\.(?P<coupon_bp>\d{1,5})\.(?P<maturity>\d{4}-\d\d-\d\d)",
        None,
    ),
)
_VENDORS_INDEX = re.compile(rf"(?P<name>.+ CDSI .+?|(?:CDX|ITRAXX)-\S+){_LABEL}")  # Bloomberg, ICE
_INDEX_KINDS = {"PRC": "price", "SPRD": "quoted_spread"}
_PATTERNS = [(re.compile(text, re.IGNORECASE | re.ASCII), unit) for text, unit in _SPELLINGS]
_CURRENCY_SIGNS = {
    "E": "EUR",
    "€": "EUR",
    "$": "USD",
    "U$": "USD",
    "£": "GBP",
    "Y": "JPY",
    "¥": "JPY",
    "SF": "CHF",
    "A$": "AUD",
    "C$": "CAD",
}
_NAME_AND_TENOR = re.compile(
    r"(?P<name>.+?)(?:[ _-]+CDS)?[ _-]+(?P<tenor>\d+ ?(?:Y|YRS?|YEARS?|M))(?:[ _-]+CDS)?",
    re.IGNORECASE,
)
LONGEST_NAME = 100
_LONGEST_SECURITY = 160


@lru_cache(maxsize=4096)
def _read(text: str) -> Security | None:
    for pattern, unit in _PATTERNS:
        if match := pattern.fullmatch(text.replace("_", " ")):
            parts: dict[str, Any] = {
                part: value.upper() for part, value in match.groupdict("").items()
            }
            return Security(**parts, unit=unit)._replace(
                name=text[: match.end("name")][:LONGEST_NAME],
                currency=_CURRENCY_SIGNS.get(parts["currency"], parts["currency"]),
                tenor=read_tenor(parts.get("tenor", "").lower()) or parts.get("tenor", ""),
                label=parts.get("label", "").lower(),
            )
    return _read_index(text)


def _read_index(text: str) -> Security | None:
    """Named as the catalogue does, so that its tenors and spellings make one curve."""
    words = text.upper().replace("_", " ")
    match = _VENDORS_INDEX.fullmatch(words)
    index = read_index_name(match["name"]) if match else None
    if match is None or index is None or index.tenor is None:
        return None
    family, name = index.family, index.family.name
    if index.series:
        name = IndexSeries(family=family, series=index.series, version=index.version or 1).name
    return Security(
        name=name,
        currency=family.currency,
        tenor=index.tenor,
        label=(match["label"] or "").lower(),
        unit=Unit.BP if "CDSI" in words else None,
        is_index=True,
        kind=next((kind for word, kind in _INDEX_KINDS.items() if word in words.split()), ""),
    )


def read_security(text: str) -> Security | None:
    return _read(" ".join(text[:_LONGEST_SECURITY].split()))


def read_name(text: str) -> Security:
    """A name of someone's own making, which may end in a tenor: `Brazil 5Y`."""
    match = _NAME_AND_TENOR.fullmatch(text)
    if match and (tenor := read_tenor(squash(match["tenor"]))):
        return Security(name=match["name"][:LONGEST_NAME], tenor=tenor)
    return Security(name=text[:LONGEST_NAME])
