"""What the calculator shows is what the API answers."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from tests.app.browser.pages import Calculator, number, run_in_shell

SPREADS = {"1Y": 45, "2Y": 62, "3Y": 80, "5Y": 115, "7Y": 135, "10Y": 150}
CURVE = {
    "valuation_date": "2026-12-18",
    "discount": {"flat_rate": 0.037},
    "credit": {"quotes": [{"tenor": tenor, "par_spread_bp": bp} for tenor, bp in SPREADS.items()]},
}
CDS = {"curve": CURVE, "tenor": "5Y", "coupon_bp": 100, "risk": True}


def ladder(calculator):
    """By strike, each model's premium in bp, Black-equivalent volatility and delta in percent."""
    rows = calculator.options.root.locator("#ladder tbody tr").all_inner_texts()
    cells = [[number(cell) for cell in row.split()] for row in rows]
    return [{row[0]: row[first::4] for row in cells} for first in (1, 3, 4)]


def test_it_opens_with_the_figures_of_the_api(page, live):
    calculator = Calculator(page).open(live.url).priced()
    nodes = live.ok("/curves/bootstrap", CURVE)["nodes"]
    assert [row[:3] for row in calculator.curve.table("Curve nodes")] == [
        [node["date"], f"{node['hazard_rate']:.4%}", f"{node['survival_probability']:.4%}"]
        for node in nodes
    ]

    cds = live.ok("/cds/price", CDS)
    expected = {
        "Price": f"{cds['clean_price']:.6f}",
        "Principal": f"{cds['clean_upfront']:,.2f}",
        "Accrued (89 days)": f"{-cds['accrued']:,.2f}",
        "Cash amount": f"{cds['cash_settlement']:,.2f}",
        "CS01, +1 bp": f"{cds['risk']['cs01']:,.2f}",
        "IR01, +1 bp": f"{cds['risk']['ir01']:,.2f}",
        "Jump to default": f"{cds['risk']['jump_to_default']:,.2f}",
        "Maturity": cds["maturity"],
    }
    assert calculator.cds.figures().items() >= expected.items()
    expect(calculator.cds.results).to_contain_text(f"you pay USD {expected['Cash amount']}")
    bars = calculator.page.locator("#cs01-chart .value").all_text_contents()
    assert bars == [f"{round(each['cs01']):,}" for each in cds["risk"]["cs01_buckets"]]

    sabr = {"name": "sabr", "alpha": 0.48, "beta": 1, "rho": 0.3, "nu": 0.9}
    terms = {"option_type": "payer", "expiry": "2027-06-16", "tenor": "5Y", "greeks": True}
    option = live.ok(
        "/swaption/price",
        {"curve": CURVE, **terms, "coupon_bp": 100, "strike": {"spread_bp": 150}, "model": sabr},
    )
    premiums, volatilities, deltas = ladder(calculator)
    assert premiums[150][1] == round(option["premium_bp"], 2)
    assert volatilities[150][1] == round(100 * option["black_equivalent_volatility"], 1)
    assert deltas[150][1] == round(option["greeks"]["delta_pct"], 1)


def test_percent_and_basis_points_may_be_typed(calculator):
    curve = calculator.curve
    curve.control("Recovery").fill("35 %")
    curve.control("Level", "Quote 4").fill("1.1%")
    curve.control("Level", "Quote 5").fill("135bp")
    calculator.options.control("Volatility", "Model 1").fill("57%")
    request = calculator.priced().options.request
    sent = request["curves"]["underlying"]
    assert sent["recovery"] == 0.35
    assert [quote["par_spread_bp"] for quote in sent["credit"]["quotes"][3:5]] == [110, 135]
    assert request["trades"][0]["model"]["volatility"] == 0.57


def test_the_index_preset_is_on_the_run_on_the_markets_date(calculator):
    calculator.market.control("Valuation date").fill("2024-05-02")
    calculator.options.press("Index")
    figures = calculator.priced().options.figures()
    # Series 42 ran from March 2024, and the third Wednesday of August was the 21st.
    assert (figures["Maturity"], figures["Expiry"]) == ("2029-06-20", "2024-08-21")
    calculator.market.control("Valuation date").fill("2024-06-03")
    assert calculator.options.request["curves"]["underlying"]["valuation_date"] == "2024-06-03"


def test_an_edit_to_the_curve_reprices_every_panel(calculator, live):
    before = calculator.options.figures()["Forward, bp"]
    curve = calculator.curve
    curve.control("Quoted as", "Quote 4").select_option("upfront_pct")
    curve.control("Level", "Quote 4").fill("1.25")
    calculator.market.root.locator("summary").click()
    calculator.market.control("Tenor", "Rate 1").fill("5Y")
    calculator.cds.control("Side").select_option("sell")
    calculator.cds.control("Notional").fill("25mm")
    calculator.priced()

    request = calculator.cds.request
    assert request["curve"]["discount"]["quotes"][0]["instrument"] == "ois"
    cash = live.ok("/cds/price", request)["cash_settlement"]
    # The deal is the quoted contract, so its principal is the quote: 1.25% of 25 million.
    assert calculator.cds.figures()["Principal"] == "-312,500.00"
    expect(calculator.cds.results).to_contain_text(f"you receive USD {-cash:,.2f}")
    assert calculator.options.figures()["Forward, bp"] != before


def test_each_curl_runs_in_a_shell_and_can_be_copied(calculator, live):
    routes = ("/curves/bootstrap", "/cds/price", "/portfolio/price")
    for panel, route in zip(calculator.panels, routes):
        assert run_in_shell(panel.curl) == live.ok(route, panel.request)

    calculator.cds.press("Copy curl")
    expect(calculator.cds.root.get_by_role("button", name="Copied")).to_be_visible()
    assert calculator.page.evaluate("navigator.clipboard.readText()") == calculator.cds.curl

    awkward = 'it\'s "$HOME" `pwd` \\'
    calculator.cds.control("Tenor or maturity").fill(awkward)
    sent = calculator.cds.request
    assert sent["tenor"] == awkward
    assert run_in_shell(calculator.cds.curl) == live.refused("/cds/price", sent)


def test_figure_1_correlation_matters_only_far_out_of_the_money(calculator):
    calculator.options.press("Figure 1")
    premiums, _, _ = ladder(calculator.priced())

    assert round(float(calculator.options.figures()["Adjusted forward, bp"])) == 106  # as printed
    expect(calculator.options.notes.locator("p")).to_have_class(["hint"])
    assert all(low < high for row in premiums.values() for low, high in pairwise(row))
    assert premiums[80][-1] < 1.01 * premiums[80][0]
    assert premiums[240][-1] > 10 * premiums[240][0]
    for chart in ("#premium-chart", "#defaults-chart"):
        expect(calculator.page.locator(f"{chart} .line")).to_have_count(4)
        expect(calculator.page.locator(f"{chart} .legend li")).to_have_text(
            [f"Correlation {rho}" for rho in (0, 0.3, 0.6, 0.9)]
        )


def test_figure_2_beta_tilts_the_skew_either_way(calculator):
    calculator.options.press("Figure 2")
    _, volatilities, _ = ladder(calculator.priced())

    below_one, one, above_one = (list(column) for column in zip(*volatilities.values()))
    assert below_one == sorted(below_one, reverse=True)
    assert above_one == sorted(above_one)
    assert set(one) == {50}
    assert below_one[0] > 50 > above_one[0]
    assert below_one[-1] < 50 < above_one[-1]


@pytest.mark.parametrize(
    ("preset", "label"), [("Single name", "Model"), ("Index", "Method")], ids=["model", "method"]
)
def test_every_choice_prices_as_it_opens(calculator, preset, label):
    calculator.options.press(preset)
    for end in ("From", "To"):
        calculator.options.control(end).fill("100")
    choice = calculator.options.control(label, "Model 1")
    premiums = set()
    for name in choice.locator("option").all_text_contents():
        choice.select_option(label=name)
        premiums.add(ladder(calculator.priced())[0][100][0])
    assert len(premiums) == choice.locator("option").count() > 3
