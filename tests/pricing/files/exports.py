"""An invented export in each layout, with the quotes that it must give for `TODAY`."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from tests.pricing.files.loading import TODAY, par
from tests.pricing.files.saved import Percent

DEFAULTS = {"currency": "USD", "discount": {"flat_rate": 0.03}}
DEFAULTS["discounts"] = {"EUR": {"flat_rate": 0.02}}
BEFORE = TODAY - timedelta(1)
NOVA, ORION = (f"{name} CDS USD SR 5Y D14 Corp" for name in ("NOVA", "ORION"))
OLD, BID, LAST, ASK, WIDE = map(Decimal, ("1117.25", "90.25", "92.75", "94.25", "1310.50"))
ONE_DAY = {"as_of": str(TODAY)}
UNSAID = ONE_DAY | {"tenor": "5Y", "spread_unit": "bp"}
BOTH = {"NOVA": par(_5Y=92.75), "ORION": par(_5Y=1310.5)}
ONE = {"NOVA": par(_5Y=92.75)}


class Export(NamedTuple):
    header: list
    rows: list
    fields: dict
    quotes: dict
    warnings: tuple = ()


def priced(price, coupon):
    return [{"maturity": "2031-12-20", "price": price, "coupon_bp": coupon}]


EXPORTS = {
    "terminal, two label rows": Export(
        ["", NOVA, ORION],
        [
            ["", "Last Price", "Dernier prix"],
            ["Dates", "PX_LAST", "PX_LAST"],
            [BEFORE, OLD, None],
            [TODAY, LAST, WIDE],
        ],
        ONE_DAY,
        BOTH,
    ),
    "terminal, several fields": Export(
        ["", NOVA, "", "", ORION, ""],
        [
            ["Dates", "PX_BID", "PX_ASK", "PX_LAST", "PX_LAST", "PX_VOLUME"],
            [BEFORE, OLD, OLD, OLD, OLD, OLD],
            [TODAY, BID, ASK, LAST, WIDE, OLD],
        ],
        ONE_DAY,
        BOTH,
    ),
    "terminal, a heading over each field": Export(
        ["", NOVA, NOVA, NOVA],
        [["Dates", "PX_BID", "PX_LAST", "PX_ASK"], [TODAY, BID, LAST, ASK]],
        {},
        ONE,
    ),
    "terminal, bid and ask": Export(
        ["", NOVA, ""],
        [["Dates", "PX_ASK", "PX_BID"], [BEFORE, OLD, None], [TODAY, ASK, BID]],
        {},
        {"NOVA": par(_5Y=92.25)},
        ("mid_assumed",),
    ),
    "terminal, pairs with an empty series": Export(
        ["GONE CDS USD SR 5Y D14 Corp", "", "", NOVA, "", "", ORION, ""],
        [
            ["Date", "PX_LAST", "", "Date", "PX_LAST", "", "Date", "PX_LAST"],
            [None, "", "", BEFORE, OLD, "", TODAY, WIDE],
            ["", "", "", TODAY, LAST, "", "", ""],
        ],
        ONE_DAY,
        BOTH,
        ("no_quotes",),
    ),
    "terminal, settings under the security": Export(
        ["Security", NOVA, ""],
        [
            ["Start Date", date(2026, 1, 15), ""],
            ["Period", "D", ""],
            ["Date", "PX_BID", "PX_LAST"],
            [TODAY, BID, LAST],
        ],
        {},
        ONE,
    ),
    "terminal, short tickers": Export(
        ["", "NOVA", "ORION"],
        [["", "Last Price", "Last Price"], ["Dates", "PX_LAST", "PX_LAST"], [TODAY, LAST, WIDE]],
        {"tenor": "5Y"},
        BOTH,
    ),
    "terminal, one security": Export(
        ["Dates", "PX_BID", "PX_LAST", "PX_ASK"],
        [[BEFORE, OLD, OLD, OLD], [TODAY, BID, LAST, ASK]],
        ONE_DAY | {"tenor": "5Y", "name": "NOVA"},
        ONE,
    ),
    "terminal, a row for each security": Export(
        ["Ticker", "PX_LAST"], [[NOVA, LAST], [ORION, WIDE]], ONE_DAY | {"spread_unit": "bp"}, BOTH
    ),
    "terminal, indices": Export(
        ["Dates", NOVA, "CDX HY CDSI S47 5Y PRC Corp", "ITRX EUR CDSI GEN 5Y Corp"],
        [[TODAY, LAST, ASK, BID]],
        {},
        ONE
        | {
            "CDX.NA.HY.47": [{"tenor": "5Y", "price": 94.25, "coupon_bp": 500}],
            "ITRAXX EUROPE": [{"tenor": "5Y", "quoted_spread_bp": 90.25, "coupon_bp": 100}],
        },
    ),
    "index composites": Export(
        ["Date", "Name", "Series", "Version", "Term", "Index ID", "Composite Spread"],
        [[TODAY, "CDX.NA.IG", "47", "1", "5Y", "CDX-NAIGS47V1-5Y", Percent(Decimal("0.0058"))]],
        {},
        {"CDX.NA.IG": [{"tenor": "5Y", "quoted_spread_bp": 58, "coupon_bp": 100}]},
    ),
    "datastream": Export(
        [
            "Name",
            "NOVA SNR MM14 1Y E - CDS PREM. MID",
            "NOVA SNR MM14 5Y E - CDS PREM. BID",
            "NOVA SNR MM14 5Y E - CDS PREM. MID",
            "ORION SUB XR 5Y $ - CDS PREM. MID",
        ],
        [["Code", "N1(SM)", "N5(SB)", "N5(SM)", "O5(SM)"], [TODAY, BID, BID, LAST, WIDE]],
        {},
        BOTH | {"NOVA": par(_1Y=90.25, _5Y=92.75)},
    ),
    "website": Export(
        ["Date", "Dernier", "Ouv.", "Plus Haut", "Plus Bas", "Variation %"],
        [
            [TODAY, LAST, BID, ASK, BID, Percent(Decimal("0.0014"))],
            [BEFORE, OLD, OLD, OLD, OLD, Percent(Decimal("-0.0026"))],
        ],
        UNSAID | {"name": "NOVA"},
        ONE,
    ),
    "dates by names": Export(
        ["Période", "NOVA", "ORION"], [[TODAY, LAST, WIDE], [BEFORE, OLD, None]], UNSAID, BOTH
    ),
    "dates by names, in another order, with units and notes": Export(
        ["NOVA", "Note", "ORION", "Date"],
        [["bp", "", "bp", ""], [LAST, "checked", WIDE, TODAY]],
        UNSAID,
        BOTH,
        ("columns_ignored",),
    ),
    "website, in another order": Export(
        ["Low", "High", "Open", "Price", "Date", ""],
        [[BID, ASK, BID, LAST, TODAY, ""]],
        UNSAID | {"name": "NOVA"},
        ONE,
    ),
    "dates by names, with 3M": Export(
        ["Date", "NOVA", "3M"],
        [[TODAY, LAST, BID]],
        UNSAID,
        ONE | {"3M": par(_5Y=90.25)},
    ),
    "dates by names and tenors": Export(
        ["", "NOVA 1Y (bp)", "NOVA CDS 5Y (bp)"],
        [[TODAY, BID, LAST]],
        {},
        {"NOVA": par(_1Y=90.25, _5Y=92.75)},
    ),
    "tenors by names": Export(
        ["tenor(y)", "NOVA", "ORION"],
        [[Decimal("0.5"), BID, None], [Decimal(5), LAST, WIDE]],
        ONE_DAY | {"spread_unit": "bp"},
        BOTH | {"NOVA": par(_6M=90.25, _5Y=92.75)},
    ),
    "periods by names": Export(
        ["", "NOVA", "ORION"], [["P5Y", LAST, WIDE]], ONE_DAY | {"spread_unit": "bp"}, BOTH
    ),
    "names with no tenor": Export(
        ["Date", "Name", "Spread"], [[TODAY, "NOVA", LAST], [TODAY, "ORION", WIDE]], UNSAID, BOTH
    ),
    "clearing house": Export(
        ["Clearing Date", "Name", "Instrument Name", "EOD Price"],
        [
            [TODAY, "Nova Corp", "NOVA.A.SNRFOR.USD.XR14.100.2031-12-20", Decimal("95.0309")],
            [TODAY, "Orion", "ORION.SNRFOR.EUR.MM14.100.2031-12-20", Decimal("102.1")],
            [TODAY, "Orion Bank", "ORION.SNRFOR.EUR.MM14.500.2031-12-20", Decimal("120.5")],
        ],
        {},
        {
            "NOVA.A": priced(95.0309, 100),
            "ORION COUPON 100": priced(102.1, 100),
            "ORION COUPON 500": priced(120.5, 500),
        },
    ),
}


def isda_rates(blocks, currency="USD", day=TODAY):
    return (
        '<?xml version="1.0" encoding="UTF-8"?><wrapper><interestRateCurve>'
        f"<effectiveasof>{day}</effectiveasof><currency>{currency}</currency>"
        f"<baddayconvention>M</baddayconvention>{blocks}</interestRateCurve></wrapper>"
    ).encode()


def block(tag, rates, day_count="ACT/360", period="1Y", spot="2026-11-19"):
    points = "".join(
        f"<curvepoint><tenor>{tenor}</tenor><parrate>{rate}</parrate></curvepoint>"
        for tenor, rate in rates.items()
    )
    terms = f"<daycountconvention>{day_count}</daycountconvention>"
    if tag != "deposits":
        terms = terms.replace("dayc", "fixeddayc")
        terms += f"<fixedpaymentfrequency>{period}</fixedpaymentfrequency>"
    return f"<{tag}>{terms}<spotdate>{spot}</spotdate>{points}</{tag}>"


OIS_BLOCK = block("ois", {"1M": 0.0384, "5Y": 0.0368})
OIS_RATES = isda_rates(OIS_BLOCK)
