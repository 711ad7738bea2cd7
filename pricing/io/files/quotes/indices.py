"""Which rows of a quote file are an index's, and of which series."""

import re
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.indices.series import IndexSeries, index_series
from pricing.indices.spellings import IndexName, read_index_name
from pricing.wording import in_request

# IG47 and EM3 may be someone's own names for single curves, and were read so in the first release.
_SPELT_OUT = re.compile("CDX|ITRA?X", re.IGNORECASE)
_NUMBER = re.compile(r"[SV]?(\d{1,3})")


class RowIndex(NamedTuple):
    series: IndexSeries | None = None
    warnings: Warnings = ()
    """Why a name like an index's was not read as one."""


NO_INDEX = RowIndex()


def find_index(
    name: str, *, series: str, version: str, day: date | None, is_vendors: bool
) -> RowIndex:
    """`series` and `version` are the row's cells. Only a vendor's index may lack a series."""
    read = read_index_name(name)
    if read is None:
        return _as_single_name(name, "It is not in the catalogue.") if is_vendors else NO_INDEX
    number = read.series or _number(series)
    if not (is_vendors or _number(series) or (number and _SPELT_OUT.search(name))):
        return _if_meant(name, read)
    try:
        found = index_series(f"{read.family.name} {number or ''}", on=day)
    except PricingError as error:
        return _as_single_name(name, in_request(error.detail).partition(". ")[0] + ".")
    own_version = _number(version) or read.version or 1
    return RowIndex(replace(found, version=own_version, tenor=read.tenor or found.tenor))


def _if_meant(name: str, read: IndexName) -> RowIndex:
    if not (read.series or _SPELT_OUT.search(name)):
        return NO_INDEX
    family = read.family
    whole = family.series_format.format(family=family.name, series=read.series or "N")
    return _as_single_name(name, f"If it is the index, name it with its series, as {whole}.")


def _as_single_name(name: str, why: str) -> RowIndex:
    detail = f"{name} was read as a single name, with no series' terms or factor. {why}"
    return RowIndex(None, (PricingWarning("not_an_index", detail),))


def _number(text: str) -> int | None:
    match = _NUMBER.fullmatch(text)
    return int(match[1]) if match else None
