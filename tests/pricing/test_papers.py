"""The papers' models in year fractions.

Each expected value was computed apart from this code, and cross-checked by quadrature, a PDE or
simulation. docs/papers.md sets them beside what the papers print.
"""

import pytest

from tests.pricing import papers

RISING = {
    "rate": 0.04,
    "hazard": {"times": [1, 3, 5], "rates": [0.02, 0.035, 0.05]},
    "recovery": 0.4,
}
MAI = {"rate": 0.03, "hazard": 0.05, "recovery": 0.4, "expiry": 1, "maturity": 6, "coupon": 0.01}
STRUCK = MAI | {"upfront": 0.08, "sigma": 0.6}
LIU_JAECKEL = {
    "annuity": 4.08621974773361,
    "protection": 0.0408621974773361,
    "default_probability": 0.004137300144676281,
    "discount": 0.9900498337491681,
    "recovery": 0.4,
    "accumulated_loss": 0.0,
    "expiry": 0.25,
    "sigma": 0.5,
}
EXAMPLE_2 = LIU_JAECKEL | {
    "names": 30,
    "name_notional": 1e6,
    "strike": 0.015,
    "beta": 2.0,
    "rho": 0.2,
}
EXAMPLE_3 = LIU_JAECKEL | {"names": 2, "name_notional": 5e6, "strike": 0.02, "beta": 1.0}
CIR = {"kappa": 0.5, "theta": 0.02, "sigma": 0.08, "lambda0": 0.015}
CIRPP = {"kappa": 0.4, "theta": 0.02, "sigma": 0.12, "y0": 0.015, "rate": 0.03, "recovery": 0.4}
CIRPP |= {"maturity": 5, "hazard": 0.025, "strike": 0.015}
RATINGS = {
    "generator": [
        [-0.12, 0.1, 0.015, 0.005],
        [0.08, -0.25, 0.15, 0.02],
        [0.02, 0.18, -0.35, 0.15],
        [0, 0, 0, 0],
    ],
    "state": 1,
    "spreads": [0.004, 0.015, 0.07],
    "annuities": [4.5, 4.3, 3.5],
}
JUMPS = {"sigma": 0.4, "jump_rate": 0.8, "jump_mean": 0.4, "jump_sigma": 0.3}
BONDS = [
    {"maturity": 2, "coupon": 0.06, "price": 1.0},
    {"maturity": 5, "coupon": 0.07, "price": 1.02},
]
HEDGED = {"forward": 0.01, "strike": 0.008, "expiry": 1, "sigma": 0.6, "hedge_coupon": 0.008}
BOND = {
    "cir": CIR,
    "rates": {"a": 0.3, "b": 0.04, "sigma": 0.015, "r0": 0.02},
    "maturity": 3,
    "coupon": 0.05,
}


@pytest.mark.usefixtures("finely_sampled")
@pytest.mark.parametrize(
    ("function", "inputs", "figure", "value"),
    [
        ("cds_legs", RISING | {"start": 0.6, "end": 5}, "annuity", 3.5962476283180287),
        (
            "cds_legs",
            RISING | {"start": 1, "end": 5, "convention": "postponed"},
            "protection",
            0.080833355526,
        ),
        (
            "black",
            {"forward": 0.012, "strike": 0.01, "expiry": 0.25, "sigma": 0.5},
            "payer",
            0.002370588309,
        ),
        ("black_hedge", HEDGED, "payer_cds", 0.7491782039548651),
        ("black_hedge", HEDGED, "payer_annuity", 0.0017641327503541842),
        (
            "displaced",
            {"forward": 0.01, "strike": 0.01, "expiry": 0.5, "sigma": 0.5, "beta": 0},
            "payer",
            0.001410473959,
        ),
        ("rating_from_generator", RATINGS | {"strike": 0.02, "expiry": 2}, "payer", 0.007624553908),
        (
            "merton",
            JUMPS | {"forward": 0.01, "strike": 0.012, "expiry": 1},
            "payer",
            0.002031536708,
        ),
        ("atm_upfront", MAI, "forward", 0.08257401084801703),
        ("upfront_option", STRUCK, "payer", 0.02576651783148138),
        (
            "upfront_option",
            STRUCK | {"annuity_model": "martin", "calibration": "epsilon"},
            "payer",
            0.025733884923,
        ),
        (
            "upfront_option",
            MAI | {"hazard": 0.2, "coupon": 0.05, "upfront": 0.2, "sigma": 1.0},
            "payer",
            0.084160089329,
        ),
        ("upfront_option", STRUCK | {"upfront": -0.06}, "payer", 0.13161239998371008),
        ("index_option", EXAMPLE_2, "payer", 43792.84743200612),
        ("index_option", EXAMPLE_3, "payer", 262.32598656180556),
        ("index_option", EXAMPLE_3 | {"rho": 0.0}, "payer", 23005.427105179842),
        ("cir_survival", CIR | {"maturity": 3, "rate": 0.03}, "A", 0.9715587333926845),
        (
            "cir_par_spread",
            CIR | {"rate": 0.03, "recovery": 0.4, "maturity": 3, "accrual": False},
            "annuity",
            2.782650674278,
        ),
        (
            "cir_intensity_option",
            CIR | {"rate": 0.03, "expiry": 3, "strike": 0.02},
            "call",
            0.003091596553,
        ),
        (
            "defaultable_bond",
            BOND | {"recovery": 0.4, "recovery_type": "face"},
            "price",
            1.0354159087943742,
        ),
        (
            "hull_white_densities",
            {"bonds": BONDS, "rate": 0.04, "recovery": 0.4, "claim": "face_plus_accrued"},
            "densities",
            [0.03089178891962256, 0.04110889811771435],
        ),
        ("cirpp_european", CIRPP | {"expiry": 1}, "payer", 0.005042320273847911),
    ],
)
def test_exact_values(function, inputs, figure, value):
    assert getattr(papers, function)(**inputs)[figure] == pytest.approx(value, rel=1e-10, abs=1e-10)


def test_the_copula_near_full_correlation():
    counts = papers.default_counts(125, 0.005, 0.99)["value"]
    expected = [0.9900110491721744, 0.0009241612446917618, 0.0022117262910349485]
    assert counts[[0, 1, -1]] == pytest.approx(expected, abs=1e-10)


def test_a_bermudan_under_cir_plus_plus():
    values = papers.cirpp_bermudan(**CIRPP, exercise_times=[1, 2, 3, 4])
    assert values == pytest.approx({"payer": 0.00797102936, "receiver": 0.00729451868}, abs=2e-6)


def test_least_squares_against_an_exact_two_date_bermudan():
    values = papers.market_model(0.03, 0.05, 0.4, [1, 2], 3, 0.03, 0.6, decay=1000.0, period=1.0)
    for value, exact in zip(values.values(), (0.012397779, 0.010744354), strict=True):
        # A fitted rule is a lower bound; an independent one came 0.13% below the exact value.
        margin = 3 * value.standard_error
        assert exact * (1 - 0.0013) - margin < value.premium < exact + margin
