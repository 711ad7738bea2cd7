"""Indices over HTTP and on the command line. The finance is tested in tests/pricing."""

import csv

import pytest

from app.cli import main
from tests.app.requests import CURVE, moved
from tests.service import ROOT

BOOK = "/portfolio/price"
PAYER = {
    "option_type": "payer",
    "expiry": "Mar27",
    "strike": {"spread_bp": 60},
    "model": {"volatility": 0.45},
}


def index_curve(index="CDX.NA.IG.47", **quote):
    return {
        "valuation_date": "2026-12-18",
        "index": index,
        "discount": {"flat_rate": 0.037},
        "credit": {"quotes": [{"tenor": "5Y", **(quote or {"quoted_spread_bp": 52})}]},
    }


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def test_a_name_stands_for_the_terms_written_out(api):
    written_out = index_curve(None, quoted_spread_bp=52, coupon_bp=100)
    terms = {"maturity": "2031-12-20", "coupon_bp": 100}
    by_name = api.ok("/index-swaption/price", {"curve": index_curve(), **PAYER})
    in_full = api.ok("/index-swaption/price", {"curve": written_out, **PAYER, **terms})
    assert by_name["premium"] == in_full["premium"]
    assert codes(by_name) == []


def test_every_spelling_of_a_series_has_one_id_and_says_how_it_was_read(api):
    spellings = ["CDX.NA.IG.47", "ig47", "IG", "CDX IG CDSI S47 5Y", {"name": "IG47"}]
    answers = [api.ok("/curves/bootstrap", index_curve(each)) for each in spellings]
    assert all(each == answers[0] for each in answers)
    read_as = {"name": "CDX.NA.IG.47", "coupon_bp": 100, "factor": 1, "names": 125}
    assert answers[0]["index"] == read_as


def test_curves_that_price_differently_have_different_ids(api):
    default = {"date": "2026-11-05", "recovery": 0.2}
    indices = [
        None,
        "IG47",
        {"name": "IG47", "factor": 0.992},
        {"name": "IG47", "defaults": [default]},
        {"name": "IG47", "defaults": [default | {"recovery": 0.3}]},
        {"name": "IG47", "constituents": [{"credit": {"flat_hazard_rate": 0.01}}]},
        {"name": "IG47", "constituents": [{"credit": {"flat_hazard_rate": 0.02}}]},
    ]
    curves = [index_curve(each, quoted_spread_bp=52, coupon_bp=100) for each in indices]
    assert len({api.ok("/curves/bootstrap", each)["curve_id"] for each in curves}) == len(curves)


def test_a_constituent_may_be_a_label_a_whole_curve_or_an_id(api):
    wide = moved(times=2)
    wide_id = api.ok("/curves/bootstrap", wide)["curve_id"]

    def book(member):
        members = [{"curve": "A"}, {"name": "B", "curve": member}]
        index = index_curve({"coupon_bp": 100, "constituents": members}, quoted_spread_bp=150)
        index["valuation_date"] = CURVE["valuation_date"]
        request = {
            "curves": {"A": CURVE, "B": wide, "I": index},
            "trades": [{"id": 1, "kind": "cds", "curve": "I", "tenor": "5Y"}],
            "risk_by_name": True,
        }
        answer = api.ok(BOOK, request)
        return answer["results"][0]["result"], answer["risk_by_name"]

    assert book("B") == book(wide) == book(wide_id)
    assert sorted(book("B")[1]["USD"]) == ["A", "B"]


def test_a_bad_constituent_fails_only_the_trades_on_its_index(api):
    index = index_curve({"name": "IG47", "constituents": [{"curve": "ALPHO"}]})
    trades = [
        {"id": label, "kind": "cds", "curve": label, "tenor": "5Y", "coupon_bp": 100}
        for label in ("IG", "ALPHA")
    ]
    answer = api.ok(BOOK, {"curves": {"ALPHA": CURVE, "IG": index}, "trades": trades})
    failed, priced = answer["results"]
    assert failed["error"]["errors"][0]["pointer"] == "/curves/IG/index/constituents/0/curve"
    assert "result" in priced


@pytest.mark.parametrize(
    ("index", "pointer", "says"),
    [
        ("CDX NA IGG 47", "/curve/index", "not an index in the catalogue"),
        ("CDX.NA.HY.45.V3", "/curve/index/factor", "cannot be told from its version"),
        ({"name": "HY47", "factor": 99}, "/curve/index/factor", "write 0.99"),
        (
            {"name": "HY47", "defaults": [{"date": "2027-01-05", "recovery": 0.2}]},
            "/curve/index/defaults/0/date",
            "use a scenario",
        ),
    ],
)
def test_a_mistake_in_an_index_names_its_field(api, index, pointer, says):
    problem = api.refused("/cds/price", {"curve": index_curve(index)})
    assert problem["errors"][0]["pointer"] == pointer
    assert says in problem["detail"]


@pytest.mark.parametrize(
    ("quote", "warned"),
    [
        ({"quoted_spread_bp": 107.2}, ["suspicious_unit"]),
        ({"price": 107.2}, []),
        ({"quoted_spread_bp": 270}, []),
    ],
)
def test_a_high_yield_price_typed_as_a_spread_is_warned_of(api, quote, warned):
    assert codes(api.ok("/cds/price", {"curve": index_curve("HY47", **quote)})) == warned


def test_every_listed_family_has_an_example_that_is_found(api):
    families = api.client.get("/indices").json()["families"]
    found = [api.client.get(f"/indices/{each['example']}").json() for each in families]
    assert [each["family"] for each in found] == [each["name"] for each in families]
    assert len(found) == 10


def test_the_command_line_writes_risk_by_name(tmp_path):
    examples, results, names = ROOT / "examples", tmp_path / "all.csv", tmp_path / "names.csv"
    files = ["--quotes", examples / "quotes.csv", "--defaults", examples / "rates.json"]
    arguments = [examples / "trades.csv", *files, "--risk", "-o", results, "--risk-by-name", names]
    assert main(["price", *map(str, arguments)]) == 0

    def cs01(path, column):
        rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
        return sum(float(row["cs01"]) for row in rows if row[column] == "ALPHA")

    assert cs01(names, "name") == pytest.approx(cs01(results, "curve"))
    assert cs01(names, "name") != 0


@pytest.mark.parametrize(
    ("weights", "share"),
    [
        ([0.25, 0.25, 0.25, None], "57.1%"),
        ([33, 33, 33, None], "1%"),
        ([0.25] * 4, None),
        ([None] * 4, None),
        ([2, 2, None, None], None),
        ([1, 0.5, 0.25], None),
    ],
)
def test_a_weight_that_was_left_out_by_mistake_is_warned_of(api, weights, share):
    credit = {"quotes": [{"tenor": "5Y", "par_spread_bp": 52}]}
    members = [{"credit": credit} | ({"weight": each} if each else {}) for each in weights]
    curve = index_curve({"constituents": members}, coupon_bp=100, quoted_spread_bp=52)
    warnings = api.ok("/cds/price", {"curve": curve, "tenor": "5Y"})["warnings"]
    assert [f"is {share} of the index" in each["detail"] for each in warnings] == [True] * bool(
        share
    )


def test_a_tenor_with_no_quote_is_not_told_to_relabel_another(api):
    (warning,) = api.ok("/index-swaption/price", PAYER | {"curve": index_curve(), "tenor": "3Y"})[
        "warnings"
    ]
    assert "Add a quote" in warning["detail"]


def test_an_option_may_count_the_names_that_the_catalogue_does_not(api):
    copula = PAYER | {"method": "copula", "correlation": 0.3}
    on_the_option = copula | {"curve": index_curve("CDX.EM.46"), "index": {"names": 20}}
    on_the_curve = copula | {"curve": index_curve({"name": "CDX.EM.46", "names": 20})}
    one, other = (api.ok("/index-swaption/price", each) for each in (on_the_option, on_the_curve))
    assert one["premium"] == other["premium"] > 0


@pytest.mark.parametrize(
    ("index", "trade", "code"),
    [
        ({"name": "CDX.NA.IG.47.V2", "factor": 1}, {}, "index_terms_differ"),
        ("IG", {"trade_date": "2026-06-01"}, "traded_before_series"),
    ],
)
def test_a_trade_that_does_not_fit_its_series_is_warned_of(api, index, trade, code):
    assert codes(api.ok("/cds/price", {"curve": index_curve(index)} | trade)) == [code]


def test_a_quote_for_a_tenor_that_has_matured_is_told_so(api):
    curve = index_curve("IG40", tenor="3Y", quoted_spread_bp=20)
    (error,) = api.refused("/cds/price", {"curve": curve})["errors"]
    assert error["pointer"] == "/curve/credit/quotes/0/tenor"
    assert "matured on 2026-06-20. Leave this quote out" in error["detail"]


def test_a_bucket_of_an_older_series_has_the_tenor_that_it_was_quoted_with(api):
    risk = api.ok("/cds/price", {"curve": index_curve("IG45"), "risk": True})["risk"]
    (bucket,) = risk["cs01_buckets"]
    assert (bucket["tenor"], bucket["maturity"]) == ("5Y", "2030-12-20")
