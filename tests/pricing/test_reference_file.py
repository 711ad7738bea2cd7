"""Replays a file of independently computed year-fraction values, if REFERENCE_VALUES names one.

test_papers.py quotes a sample of the same values, and always runs.
"""

import json
import math
import os
from pathlib import Path

import numpy as np
import pytest

import pricing
from tests.pricing import papers

if "REFERENCE_VALUES" not in os.environ:
    pytest.skip("REFERENCE_VALUES names no file", allow_module_level=True)

FILE = json.loads(Path(os.environ["REFERENCE_VALUES"]).read_text())
CASES = [*FILE["worked_examples"], *(case for group in FILE["cases"].values() for case in group)]
PATHS = 200_000

# Every other figure in the file must be compared. These are steps in the reference's own working,
# which the library does not answer.
WORKING = {
    "cir_survival": {"gamma"},
    "upfront_option": {"epsilon"},
    "cirpp_european": {"critical_state"},
    "market_black": {"volatility"},
    "market_bermudan": {"martingale_max_z"},
}


def cases(simulated):
    chosen = [case for case in CASES if case["function"].startswith("market_") == simulated]
    assert chosen
    return pytest.mark.parametrize("case", chosen, ids=[case["id"] for case in chosen])


@cases(simulated=False)
@pytest.mark.usefixtures("finely_sampled")
def test_exact_value(case):
    if min(case["outputs"].get("densities", [0])) < 0:
        with pytest.raises(pricing.NegativeHazardError):
            papers.hull_white_densities(**case["inputs"])
        return
    got = getattr(papers, case["function"])(**case["inputs"])
    wanted = case.get("converged", case["outputs"])
    compared = wanted.keys() - WORKING.get(case["function"], set())
    assert compared
    for name in compared:
        assert np.shape(got[name]) == np.shape(wanted[name]), name
        allowed = case["tolerance"] * np.maximum(1, np.abs(wanted[name]))
        assert np.all(np.abs(np.subtract(got[name], wanted[name])) <= allowed), (
            name,
            got[name],
            wanted[name],
        )


def test_the_usual_sampling_of_smooth_curves_costs_under_a_thousandth_of_a_basis_point():
    for case in FILE["cases"]["cir_par_spread"] + FILE["cases"]["density_cds"]:
        spread = getattr(papers, case["function"])(**case["inputs"])["spread"]
        assert spread == pytest.approx(case["outputs"]["spread"], abs=1e-7)


@cases(simulated=True)
def test_simulation_is_within_three_standard_errors_of_the_bounds(case):
    inputs = {name: value for name, value in case["inputs"].items() if name != "paths"}
    simulated = case.get("least_squares") or case.get("monte_carlo") or case["outputs"]
    if case["function"] == "market_two_dates":
        inputs |= {"exercise_times": [1, 2], "maturity": 3, "decay": 1000.0}
    elif case["function"] == "market_black":
        inputs["exercise_times"] = [inputs.pop("expiry")]
    values = papers.market_model(**inputs, paths=PATHS)
    unchecked = case["outputs"].keys() - WORKING.get(case["function"], set())
    for side in ("payer", "receiver"):
        value, low = values[side], simulated[side]
        high = max(case["outputs"][side], low + case.get("duality_gap", {}).get(side, 0))
        margin = 3 * math.hypot(value.standard_error, simulated[f"{side}_se"])
        assert low - margin <= value.premium <= high + margin, side
        unchecked -= {side, f"{side}_se"}

        if (name := f"european_{side}") in unchecked:
            # Ours have the reference's error, scaled to fewer paths. Four errors, for 72 figures.
            scale = math.sqrt(1 + case["inputs"]["paths"] / PATHS)
            errors = scale * np.array(simulated[f"{name}_se"])
            assert np.all(np.abs(value.europeans - simulated[name]) <= 4 * errors), name
            unchecked -= {name, f"{name}_se"}

    if "annuity" in unchecked:
        curves = [inputs[name] for name in ("rate", "hazard", "recovery")]
        cds = papers.forward_cds(*curves, case["inputs"]["expiry"], inputs["maturity"], "postponed")
        wanted = [case["outputs"]["annuity"], case["outputs"]["forward"]]
        assert [cds.annuity, cds.par_spread] == pytest.approx(wanted, abs=case["tolerance"])
        unchecked -= {"annuity", "forward"}
    assert not unchecked
