"""Files of rates. Each must give the curve id of the same rates typed as JSON."""

import pytest

from pricing.io.context import Context
from pricing.io.files.rates.files import read_rates
from pricing.io.files.rates.tables import RATES
from pricing.io.files.schemas import QuoteUpload
from pricing.io.files.table import read_table
from tests.pricing.files.exports import OIS_BLOCK, OIS_RATES, block, isda_rates
from tests.pricing.files.loading import codes, definitions, error_at, load_quotes, upload
from tests.pricing.files.saved import Shown, workbook, zipped

OIS = [("ois", "1M", 0.0384), ("ois", "5Y", 0.0368)]
LIBOR = [("deposit", "6M", 0.012), ("swap", "5Y", 0.025)]


def quotes(currency="USD", days=("2026-11-17",)):
    return "date,name,ccy,5Y (bp)\n" + "\n".join(f"{day},A,{currency},110" for day in days)


def typed(rates, currency="USD", **conventions):
    keys = ("instrument", "tenor", "rate")
    discount = {"quotes": [dict(zip(keys, each)) for each in rates], "conventions": conventions}
    return load_quotes(quotes(currency), {"discounts": {currency: discount}}).curves["A"].built.id


def with_rates(rates, file=None, defaults="", **fields):
    data = rates.encode() if isinstance(rates, str) else rates
    return load_quotes(file or quotes(), defaults, rates=data, **fields)


@pytest.mark.parametrize(
    "rates",
    [
        OIS_RATES,
        OIS_RATES.decode().encode("utf-16"),
        zipped({"Disclaimer.txt": "No warranty.", "InterestRates_USD_20261116.xml": OIS_RATES}),
        "Currency,Tenor,OIS rate (%)\nUSD,1M,3.84\nUSD,60M,3.68",
        "Date;Ccy;Type;Tenor;Rate\n17.11.2026;USD;OIS;1M;3,84%\n17.11.2026;USD;OIS;P5Y;3,68%",
        workbook(
            [["ccy", "tenor", "SOFR"], *(["USD", each[1], Shown(each[2], "0.00%")] for each in OIS)]
        ),
    ],
    ids=["xml", "utf-16", "zip", "table", "continental", "workbook"],
)
def test_overnight_rates(rates):
    imported = with_rates(rates)
    assert (imported.curves["A"].built.id, codes(imported)) == (typed(OIS), [])


def test_act_365_is_fixed_for_deposits_and_actual_for_a_fixed_leg():
    spot = "2026-11-17"
    blocks = block("deposits", {"6M": 0.012}, "ACT/365", spot=spot)
    blocks += block("swaps", {"5Y": 0.025}, "ACT/365", "6M", spot)
    imported = with_rates(isda_rates(blocks, "GBP"), quotes("GBP"))
    assert imported.curves["A"].built.id == typed(LIBOR, "GBP")


def test_the_files_own_conventions_serve_a_currency_with_no_standard():
    rates = isda_rates(block("ois", {"5Y": 0.03}, period="6M", spot="2026-11-23"), "NZD")
    own = {"spot_lag_days": 4, "fixed_day_count": "ACT/360", "fixed_period_months": 6}
    built = with_rates(rates, quotes("NZD")).curves["A"].built
    assert built.id == typed([("ois", "5Y", 0.03)], "NZD", **own)


def test_a_table_of_deposits_and_swaps():
    header = "Valuation Date,Tenor,Instrument Type,Rate,Curve Convention\n"
    rows = "2026-11-17,6M,M,0.012,USD-ISDA\n,,,,\n2026-11-17,5Y,S,0.025,USD-ISDA"
    imported = with_rates(header + rows, rate_unit="decimal")
    assert (imported.curves["A"].built.id, codes(imported)) == (typed(LIBOR), [])


def test_what_a_table_leaves_unsaid_is_assumed_aloud_or_asked():
    imported = with_rates("tenor,rate\n1M,0.0384\n5Y,0.0368")
    assert imported.curves["A"].built.id == typed(OIS)
    assumed = {"rate_type_assumed", "rate_unit_assumed", "discount_currency_assumed"}
    assert set(codes(imported)) == assumed
    in_percent = "tenor,ois\n1M,3.84\n5Y,3.68"
    error_at("/rate_unit", with_rates, in_percent)
    assert with_rates(in_percent, rate_unit="percent").curves["A"].built.id == typed(OIS)


def test_overnight_rates_and_gaps_are_left_out_aloud():
    imported = with_rates(
        "ccy,tenor,SOFR OIS rate\nUSD,O/N,4%\nUSD,1M,3.84%\nUSD,2Y,\nUSD,5Y,3.68%"
    )
    assert imported.curves["A"].built.id == typed(OIS)
    assert codes(imported) == ["rates_before_spot", "rates_left_out"]


def test_each_day_takes_its_own_rates_or_the_latest_before_it_with_a_warning():
    rates = "date,ccy,type,1W (%),5Y (%)\n2026-11-13,USD,ois,3,3.1\n2026-11-17,USD,ois,4,4.1"
    assert codes(with_rates(rates, quotes(days=("2026-11-13", "2026-11-17")))) == []
    imported = with_rates(rates, quotes(days=("2026-11-12", "2026-11-16", "2026-11-17")))
    used = [each["discount"]["quotes"][0]["rate"] for each in definitions(imported)]
    assert (used, codes(imported)) == ([0.03, 0.03, 0.04], ["rates_date_differs"])


def test_rates_are_never_used_for_another_currency():
    imported = with_rates(OIS_RATES, quotes("EUR"))
    assert (imported.curves, codes(imported)) == ({}, ["rates_currency_differs"])
    assert "no discount curve for EUR" in imported.errors[0]["detail"]


def test_quotes_with_no_currency_take_that_of_the_rates():
    imported = with_rates(isda_rates(OIS_BLOCK, "EUR"), "date,name,5Y (bp)\n2026-11-17,A,110")
    assert (definitions(imported)[0]["currency"], codes(imported)) == ("EUR", ["currency_assumed"])


def test_a_file_of_rates_comes_before_the_defaults():
    imported = with_rates(OIS_RATES, defaults={"discounts": {"USD": {"flat_rate": 0.1}}})
    assert (imported.curves["A"].built.id, codes(imported)) == (typed(OIS), ["field_not_used"])


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        (OIS_RATES[:-30], "XML cannot be read"),
        (OIS_RATES.replace(b"?><w", b'?><!DOCTYPE w [<!ENTITY a "b">]><w'), "document type"),
        (OIS_RATES.replace(b"0.0384", b"high"), "parrate is 'high'"),
        (OIS_RATES.replace(b"0.0384", b"3.84"), "write 0.0384"),
        (OIS_RATES.replace(b"spotdate", b"spot"), "has no spotdate"),
        (OIS_RATES.replace(b">M<", b">F<"), "modified following"),
        (isda_rates(""), "no curvepoint"),
        ("<FpML></FpML>", "FpML"),
        (zipped({"trades.csv": "id"}), "zip archive of trades.csv"),
        ("tenor,ois (%)\n1M,3.84\n5Y,oops", "Row 3, column 'ois (%)'"),
        ("tenor,ois (%)\n5Y,3.84\n5Y,3.68", "another 5Y rate"),
        ("type,tenor,rate (%)\nfuture,3M,3.84", "not ois, deposit, swap or zero"),
        ("name,colour\nA,red", "tenor and rate"),
        ([OIS_RATES, OIS_RATES.replace(b"384", b"385")], "two sets of rates for USD"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_rates_are_refused_with_the_cause(rates, words):
    assert words in error_at("/rates", with_rates, rates)


class Metered(Context):
    seconds = 0.0

    def spend(self, seconds):
        self.seconds += seconds


TABLE = [["tenor", "OIS rate (%)"], ["5Y", 3.68]]


@pytest.mark.parametrize(
    "file", [b"tenor,OIS rate (%)\n5Y,3.68", workbook(TABLE)], ids=["csv", "xlsx"]
)
def test_a_table_of_rates_costs_what_reading_it_once_does(file):
    once, as_rates = Metered(), Metered()
    read_table(upload(QuoteUpload, file), RATES, once)
    read_rates(upload(QuoteUpload, "", rates=file), as_rates)
    assert as_rates.seconds == once.seconds > 0


def test_a_gap_under_a_tenors_column_is_left_out_aloud_too():
    imported = with_rates("Currency,Type,1M (%),2Y (%),5Y (%)\nUSD,OIS,3.84,#N/A,3.68")
    assert (imported.curves["A"].built.id, codes(imported)) == (typed(OIS), ["rates_left_out"])
