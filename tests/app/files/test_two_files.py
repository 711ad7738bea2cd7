"""The commands on files that must be matched with each other. Each case is of invented data."""

import json

import pytest

import pricing
import pricing.io
from app.cli import main

ICE = "Clearing Date,Instrument Name,EOD Price\n"
INDEX_TRADES = "id,curve,side,notional\na,CDX.NA.HY.46,buy,100m\nb,HY46,buy,100m\n"
TRADES = "id,curve,side,notional,tenor,coupon_bp\n1,ALPHA,buy,10m,5Y,100\n"
RUN = "Index,Expiry,Strike price,Vol %\n"
ONE_DEFAULT = "Index,Name,Default date,Recovery\nHY46,DELTA,2026-12-15,12.5%\n"


def ice_prices(*rows):
    """Each row is a day of December, a version of HY46 and its price."""
    return ICE + "".join(
        f"2026-12-{day},CDX-NAHYS46V{version}-5Y,{price}\n" for day, version, price in rows
    )


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command on these files, and answers its JSON, if any, and what it said."""
    monkeypatch.chdir(tmp_path)

    def command(arguments, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        output = tmp_path / "out.json"
        output.unlink(missing_ok=True)
        main([*arguments.split(), "--flat-rate", "0.04", "--currency", "USD", "-o", str(output)])
        return json.loads(output.read_text()) if output.exists() else None, capsys.readouterr().err

    return command


@pytest.mark.parametrize("spelling", ["CDX.NA.HY.46", "HY46"])
@pytest.mark.parametrize(("heading", "recovery"), [("Recovery", "0.5%"), ("Final Price", "0.5")])
def test_trades_and_members_find_the_latest_version(run, spelling, heading, recovery):
    quotes = ice_prices((17, 1, 100), (18, 1, 99), (18, 2, 100))
    members = f"Index,Name,Default date,{heading}\n{spelling},DELTA,2026-12-18,{recovery}\n"
    answer, _ = run("explain t --quotes q --members m", t=INDEX_TRADES, q=quotes, m=members)
    losses = [each["result"]["defaults"] for each in answer["results"]]
    assert losses == pytest.approx([1e8 * 0.01 * 0.995] * 2)


def test_a_defaulted_member_that_is_still_quoted_is_warned_of(run):
    quotes = "Date,Name,5Y (bp)\n2026-12-18,CDX.NA.HY.46,310\n2026-12-18,ALPHA,2500\n"
    for day, is_warned in (("2026-12-18", True), ("2026-12-21", False)):
        members = f"Index,Name,Default date,Recovery\nHY46,ALPHA,{day},12.5%\n"
        _, said = run("price t --quotes q --members m", t=TRADES, q=quotes, m=members)
        assert ("priced as if it had not" in said) == is_warned


@pytest.mark.parametrize(
    "arguments", ["explain t --before one --after other", "var t --quotes other --history one"]
)
@pytest.mark.parametrize(("tier", "is_warned"), [("SUBLT2", True), ("SNRFOR", False)])
def test_one_name_for_two_contracts_is_warned_of(run, arguments, tier, is_warned):
    headings = "Date,Name,Tier,5Y (bp)\n"
    one = headings + "2026-12-16,ALPHA,SNRFOR,100\n2026-12-17,ALPHA,SNRFOR,101\n"
    _, said = run(arguments, t=TRADES, one=one, other=headings + f"2026-12-18,ALPHA,{tier},250\n")
    assert ("taken as one curve" in said) == is_warned


def test_two_spellings_of_a_series_are_one_surface(run):
    files = {
        "t": "id,kind,curve,option_type,expiry,strike price\n1,index_swaption,HY47,put,Mar27,105\n",
        "q": "Date,Name,Tenor,Price\n2026-12-18,CDX.NA.HY.47,5Y,107\n",
    }
    march, june = "HY47,Mar27,105,30\n", "CDX.NA.HY.47,Jun27,105,60\n"
    answer, _ = run("price t --quotes q --surfaces s", s=RUN + march + june, **files)
    assert answer["results"][0]["result"]["volatility"] == pytest.approx(0.3)
    answer, said = run("price t --quotes q --surfaces a --surfaces b", a=RUN + march, b=RUN + june)
    assert answer is None
    assert "an earlier file has the surface" in said

    dated = f"Date,{RUN}2026-11-02,{march}2026-12-18,{june}"
    assert "has several dates" in run("price t --quotes q --surfaces s", s=dated)[1]


def test_a_label_with_its_version_or_another_tenor_keeps_its_own_curve(run):
    names = ["CDX.NA.HY.46.V1", "CDX.NA.HY.46.V2", "CDX.NA.HY.46 3Y"]
    quotes = "Date,Name,Tenor,Spread (bp)\n" + "".join(
        f"2026-12-18,{name},{tenor},{spread}\n"
        for name, tenor, spread in zip(names, ("5Y", "5Y", "3Y"), (400, 330, 250))
    )
    trades = "id,curve,side,notional\n" + "".join(f"{name},{name},buy,1m\n" for name in names)
    answer, _ = run("price t --quotes q", t=trades, q=quotes)
    spreads = [each["result"]["quoted_spread_bp"] for each in answer["results"]]
    assert spreads == pytest.approx([400, 330, 250])


def test_an_index_finds_its_history_under_another_spelling(run):
    quotes = ICE + "2026-12-18,CDX-NAHYS46V2-5Y,106.95\n"

    def var(name):
        days = ((15, 300), (16, 330), (17, 300))
        history = "Date,Name,5Y (bp)\n" + "".join(
            f"2026-12-{day},{name},{bp}\n" for day, bp in days
        )
        answer, _ = run("var t --quotes q --history h", t=INDEX_TRADES, q=quotes, h=history)
        return answer["totals"]["USD"]["var"]

    assert var("CDX.NA.HY.46") == var("CDX.NA.HY.46.V2") > 1e6
    assert var("CDX.NA.HY.45") == 0


def test_a_namesake_in_another_letter_case_is_warned_of_too(run):
    headings = "Date,Name,Tier,5Y (bp)\n"
    one, other = "2026-12-17,Alpha,SNRFOR,100\n", "2026-12-18,ALPHA,SUBLT2,250\n"
    _, said = run("explain t --before a --after b", t=TRADES, a=headings + one, b=headings + other)
    assert "taken as one curve" in said


def test_a_trade_never_falls_to_the_curve_of_another_tenor(run):
    quotes = "Date,Name,Tenor,Spread (bp)\n2026-12-18,CDX.NA.HY.46 3Y,3Y,250\n"
    trades = "id,curve,side,notional\na,HY46,buy,1m\nb,HY46 3Y,buy,1m\n"
    answer, _ = run("price t --quotes q", t=trades, q=quotes)
    assert ["error" in each for each in answer["results"]] == [True, False]
    answer, _ = run("price t --quotes q", t=trades, q=quotes + "2026-12-18,CDX.NA.HY.46,5Y,330\n")
    of_either_tenor, of_three_years = answer["results"]
    assert "error" in of_either_tenor
    assert of_three_years["result"]["quoted_spread_bp"] == pytest.approx(250)

    answer, _ = run("price t --quotes q", q=quotes + "2026-12-18,CDX.NA.HY.46.V2,3Y,200\n")
    assert (
        "Name one of: CDX.NA.HY.46 3Y, CDX.NA.HY.46.V2" in answer["results"][1]["error"]["detail"]
    )


def test_a_curve_that_is_named_with_its_tenor_takes_its_series_history(run):
    history = "Dates,CDX IG CDSI S47 10Y Corp\n2026-12-16,90\n2026-12-17,99\n2026-12-18,95\n"

    def value_at_risk(name):
        quotes = f"Date,Name,Tenor,Spread (bp)\n2026-12-18,{name},10Y,95\n"
        trades = f"id,curve,side,notional,tenor\n1,{name},buy,10m,10Y\n"
        answer, _ = run("var t --quotes q --history h", t=trades, q=quotes, h=history)
        return answer["totals"]["USD"]["var"]

    assert value_at_risk("CDX.NA.IG.47 10Y") == value_at_risk("CDX.NA.IG.47") > 0


@pytest.mark.parametrize(("notional", "fails"), [("€10m", True), ("10m £", True), ("$10m", False)])
def test_a_notionals_currency_sign_must_be_the_curves(run, notional, fails):
    quotes = "Date,Name,5Y (bp)\n2026-12-18,ALPHA,200\n"
    answer, _ = run("price t --quotes q", t=TRADES.replace("10m", notional), q=quotes)
    assert ("error" in answer["results"][0]) == fails


def test_a_spread_of_zero_is_warned_of(run):
    _, said = run("price t --quotes q", t=TRADES, q="Date,Name,5Y (bp)\n2026-12-18,ALPHA,0\n")
    assert "empty cell" in said


def test_an_option_takes_the_surface_of_the_version_that_it_is_priced_on(run):
    """The reference is the difference between the two days' prices."""
    files = {
        "t": "id,kind,curve,option_type,expiry,strike price\n1,index_swaption,CDX.NA.HY.46,put,"
        "Mar27,106\n",
        "q": ice_prices((17, 1, 106), (17, 2, 107), (18, 1, 106), (18, 2, 107)),
        "m": ONE_DEFAULT,
    }
    for day, volatility in (("17", 40), ("18", 50)):
        files[day] = RUN + f"CDX.NA.HY.46,Mar27,106,30\nCDX.NA.HY.46.V2,Mar27,106,{volatility}\n"
    before, after = (
        run(f"price t --quotes q --members m --as-of 2026-12-{day} --surfaces {day}", **files)[0]
        for day in ("17", "18")
    )
    answer, _ = run("explain t --quotes q --members m --surfaces-before 17 --surfaces 18")
    change = after["totals"]["USD"]["present_value"] - before["totals"]["USD"]["present_value"]
    assert answer["totals"]["USD"]["pnl"] == pytest.approx(change)


@pytest.mark.parametrize("label", ["CDX.NA.HY.46", "CDX HY S46"])
def test_an_index_that_has_had_a_default_takes_its_new_versions_history(run, label):
    """The reference is the same curve under the label that the history gives that version."""
    old = [(day, 1, 106) for day in (14, 15, 16, 17, 18)]
    history = ice_prices(*old, (15, 2, 107), (16, 2, 104), (17, 2, 107), (18, 2, 107))

    def profits(name):
        quotes = f"Date,Name,5Y (bp),Factor\n2026-12-18,{name},330,0.99\n"
        files = {"t": INDEX_TRADES, "m": ONE_DEFAULT, "h": history, "q": quotes}
        return run("var t --quotes q --history h --members m", **files)[0]["totals"]["USD"]["pnl"]

    assert max(profits(label)) > 1e6
    assert profits(label) == profits("CDX.NA.HY.46.V2")


def test_members_do_not_change_the_history_of_an_index_that_is_quoted_in_price(run):
    quotes = "Date,Name,Tenor,Price,Spread (bp)\n" + "".join(
        f"2026-12-{day},CDX.NA.HY.46,5Y,{price},\n2026-12-{day},A,5Y,,300\n2026-12-{day},B,5Y,,350\n"
        for day, price in ((16, 107), (17, 105), (18, 106))
    )
    alone, _ = run("var t --quotes q", t=INDEX_TRADES, q=quotes)
    with_members, _ = run("var t --quotes q --members m", m="Index,Name\nHY46,A\nHY46,B\n")
    assert with_members["totals"]["USD"]["pnl"] == pytest.approx(alone["totals"]["USD"]["pnl"])


def test_python_matches_an_indexs_versions_as_the_command_line_does(run):
    quotes = "Date,Name,Series,Version,Tenor,Spread (bp),Recovery\n" + "".join(
        f"2026-12-{day},CDX.NA.HY,46,{version},5Y,{spread},30%\n"
        for day, version, spread in ((11, 1, 330), (14, 1, 360), (17, 2, 320), (18, 2, 350))
    )
    trades = "id,curve,side,notional\na,HY46,buy,100m\n"
    answer, _ = run("var t --quotes q --members m", t=trades, q=quotes, m=ONE_DEFAULT)
    given = {"discount": pricing.FlatRate(0.04), "currency": "USD", "members": "m"}
    today = pricing.io.read_quotes("q", as_of="2026-12-18", **given)
    book = pricing.io.read_book(pricing.io.read_trades("t"), today)
    risk = pricing.value_at_risk(book, today, pricing.io.read_history("q", **given))
    assert risk.totals["USD"].var == answer["totals"]["USD"]["var"] > 1e6
