"""The only released figures that may differ: those that docs/upgrading.md lists as corrected.

A corrected figure must still be answered, and has tests of its own against an independent value.
"""

import re

_OPTION_VALUE = "premium|premium_bp|present_value|black_equivalent_volatility"

# By release, each correction with a pattern for "name of the case/path in its answer".
CORRECTIONS = {
    "788cfbe": {
        "delta is a central difference, and gamma follows": r".*/(delta|gamma)",
        "an upfront quote is held at its quoted spread": (
            r"[^/]*upfront-quoted.*/(ir01|recovery01|theta)"
        ),
        "realised loss comes off the strike": (
            rf"index (adjusted_forward|copula) after defaults/body/({_OPTION_VALUE}"
            r"|adjusted_forward_spread_bp)"
        ),
        "a constituent's loss is counted once": (
            r"book with a constituent's default/body/scenarios/0/(pnl/1|totals/USD/pnl)"
        ),
        "one_default moves the surviving index": r".*/one_default",
        "a short simulated American has more dates": (
            rf"swaption short simulated american/body/({_OPTION_VALUE}|standard_error_bp"
            r"|best_european_bp|early_exercise_premium_bp|exercise_dates.*)"
        ),
        "index composites are quoted spreads on the series' terms": (
            r"upload index composites/body/(curves/0/.*|warnings|read_as/.*)"
        ),
    }
}

# By release, the paths of fields that a correction gives another name.
REPLACED = {
    "788cfbe": {"upload index composites/body/curves/0/definition/credit/quotes/0/par_spread_bp"}
}


def is_corrected(release: str, path: str) -> bool:
    return any(re.fullmatch(pattern, path) for pattern in CORRECTIONS.get(release, {}).values())
