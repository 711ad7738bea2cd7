import pytest

from app import examples


@pytest.mark.parametrize("name", ["displaced_diffusion", "sabr", "jump_diffusion", "heston"])
def test_a_fitted_model_pastes_into_a_pricing_request(api, name):
    request = examples.SMILES["sabr"]["value"] | {"model": {"name": name}}
    fit = api.ok("/volatility/calibrate", request)
    terms = {field: request[field] for field in ("curve", "expiry", "maturity", "coupon_bp")} | {
        "option_type": "payer"
    }
    for given, fitted in zip(request["quotes"], fit["quotes"], strict=True):
        option = terms | {"strike": given["strike"]}
        model = api.ok(
            "/index-swaption/price", option | {"method": "adjusted_forward", "model": fit["model"]}
        )
        quoted = api.ok(
            "/index-swaption/price", option | {"model": {"volatility": given["volatility"]}}
        )
        assert (model["premium_bp"], quoted["premium_bp"]) == (
            fitted["model_premium_bp"],
            fitted["market_premium_bp"],
        )


def test_a_fitted_cir_curve_pastes_into_a_curve(api):
    request = examples.INTENSITY_FITS["cds_quotes"]["value"]
    fit = api.ok("/intensity/calibrate", request)
    assert len(fit["quotes"]) == len(request["curve"]["credit"]["quotes"])
    for quote in fit["quotes"]:
        curve = request["curve"] | {"credit": fit["credit"]}
        spread = api.ok("/cds/par-spread", {"curve": curve, "maturity": quote["maturity"]})[
            "par_spread_bp"
        ]
        assert spread == pytest.approx(quote["model_spread_bp"], abs=1e-9)


def test_a_quote_that_no_volatility_gives_is_named(api):
    request = examples.SMILES["displaced_diffusion"]["value"]
    quotes = [
        *request["quotes"],
        {"strike": {"spread_bp": 20}, "option_type": "payer", "premium_bp": 1},
    ]
    problem = api.refused(
        "/volatility/calibrate", request | {"quotes": quotes}, "premium_out_of_range"
    )
    assert problem["errors"][0]["pointer"] == "/quotes/3"


def test_an_estimate_at_its_bound_is_warned_of_and_still_pastes_into_a_curve(api):
    request = examples.INTENSITY_FITS["spread_history"]["value"]
    history = [each | {"spread_bp": 80 + 40 * (i % 2)} for i, each in enumerate(request["history"])]
    fit = api.ok("/intensity/calibrate", request | {"history": history})
    assert "parameter_at_bound" in {warning["code"] for warning in fit["warnings"]}
    api.ok("/curves/bootstrap", examples.CURVES["par_spreads"]["value"] | {"credit": fit["credit"]})
