"""What the headings of quote files mean. A new spelling, or a vendor's habit, is a line here."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from pricing.io.files.cells import Unit
from pricing.io.files.headings import Heading, Vocabulary, read_tenor

FIELDS = Vocabulary(
    name="curve curvename ticker name entity referenceentity issuer index indexname shortname "
    "company credit",
    instrument="instrumentname instrument security securityname",
    date="valuationdate date dates asof asofdate quotedate tradedate businessdate cobdate datum "
    "clearingdate pricedate pricingdate closedate marketdate observationdate snapdate datadate",
    currency="currency ccy curr currencycode cur wahrung devise",
    tier="tier seniority",
    clause="docclause clause restructuring",
    series="series indexseries",
    version="version indexversion",
    factor="factor indexfactor",
    recovery="recovery recoveryrate rr",
    calendars="calendars",
    real_recovery="realrecovery cdsrealrecovery",
    assumed_recovery="assumedrecovery cdsassumedrecovery",
    coupon="coupon runningcoupon fixedcoupon running",
    tenor="tenor term tenoryears termyears years tenory tenoryrs termy tenormonths tenorm",
    maturity="maturity maturitydate enddate maturityyears maturityy",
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
    price="price cleanprice compositeprice eodprice",
)
LABELS = Vocabulary(
    value="pxlast lastprice last pxmid midprice mid value close pxclose closeprice",
    bid="pxbid bid bidprice bidspread",
    ask="pxask ask askprice askspread offer",
    other="pxopen open openprice pxhigh high highprice pxlow low lowprice pxvolume volume vol "
    "change chg chg1d chgnet1d",
)
"""The fields that terminals and websites give for one security."""

WORDS_FOR_DATE = {"day", "time", "datetime", "timestamp", "data", "fecha", "tarih", "дата", "日期"}
"""Too vague to trust, unless the column holds dates."""

DESCRIPTIVE = re.compile(
    "redcode|contributor|(av|implied|compositecurve)?rating.*|composite(depth|level).*|sector|"
    "region|country|indexid|ontherun|model(price|spread)|depth|heat|creditdv01|riskypv01|irdv01|"
    "rec01|dp|jtd|dtz"
)
"""Columns of vendors' files that cannot change a curve, and are left unread without a warning."""

_WITH_TENOR = re.compile(
    r"([a-z]*?)(p?\d[\d.]*(?:y\d+m|years?|yrs?|y|months?|mths?|mos?|m))([a-z]*)"
)


class Vendor(NamedTuple):
    """What a vendor's files leave unsaid."""

    marks: tuple[set[str], ...]
    """A file is this vendor's if it has all the headings of any one of these."""
    units: Mapping[str, Unit] = {}
    """By kind of level or field, for columns that state none."""
    has_indices: bool = False
    """Whether every row is an index's."""


VENDORS = (
    Vendor(  # Markit through WRDS
        marks=(
            {"convspreard"},
            {"cdsrealrecovery"},
            {"cdsassumedrecovery"},
            {"redcode", "tenor", "parspread"},
        ),
        units=dict.fromkeys(("par_spread", "quoted_spread", "upfront", "coupon"), Unit.DECIMAL),
    ),
    Vendor(
        marks=({"dates", "px_last"}, {"date", "px_last"}), units={"spread": Unit.BP}
    ),  # Bloomberg
    Vendor(marks=({"series", "term", "composite spread"},), has_indices=True),  # Markit
)


def level_at_tenor(heading: Heading) -> tuple[str, str] | None:
    """The kind and tenor of a heading such as `5Y`, `ConvSpread5Y` or `5 year mid`."""
    match = _WITH_TENOR.fullmatch(heading.key)
    if match is None:
        return None
    kind, tenor = LEVELS.meaning(match[1] + match[3] or "spread"), read_tenor(match[2])
    return (kind, tenor) if kind and tenor else None
