"""An index's name, in any vendor's spelling."""

import re
from typing import NamedTuple

from pricing.indices.families import FAMILIES, IndexFamily

_LONGEST = 100
_TENOR = re.compile(r"(?<![A-Z\d])(\d\d?) ?(?:Y|YR|YEARS?)\b")
# Bloomberg's words for an index, for the series on the run, and for how it is quoted.
_FILLER = re.compile(r"\b(MARKIT|CDSI|CORP|GEN|PRC|SPRD)\b")
_NAME = re.compile(r"([A-Z ]+?) *(?:(\d{1,3}) *(?:(?:V|VERSION) *(\d\d?))?)?")
_WORDS_FOR_SERIES = ("", "SERIES", "S")

_FAMILY_OF = {
    spelling: family
    for family in FAMILIES
    for spelling in (re.sub("[^A-Z]", "", family.name.upper()), *family.spellings.split())
}


class IndexName(NamedTuple):
    """Each part but the family is None if the name does not give it."""

    family: IndexFamily
    series: int | None
    version: int | None
    tenor: str | None


def read_index_name(text: str) -> IndexName | None:
    """None if it is not in the catalogue. Only whole names match: many begin with another's."""
    words = re.sub(r"[\s._/-]+", " ", text[:_LONGEST].upper())
    tenor = _TENOR.search(words)
    words = _FILLER.sub("", _TENOR.sub("", words, count=1)).replace("ITRX", "ITRAXX")
    match = _NAME.fullmatch(words.strip())
    if match is None:
        return None
    letters, series, version = match[1].replace(" ", ""), match[2], match[3]
    stems = (letters.removesuffix(word) for word in (_WORDS_FOR_SERIES if series else [""]))
    family = next((_FAMILY_OF[stem] for stem in stems if stem in _FAMILY_OF), None)
    if family is None:
        return None
    return IndexName(
        family,
        int(series) if series else None,
        int(version) if version else None,
        f"{int(tenor[1])}Y" if tenor else None,
    )
