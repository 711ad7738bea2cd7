"""Volatility surfaces, and the runs that are priced from them."""

from app.examples.parts import BLACK, DEALERS_RUN, ON_HY, ON_THE_RUN, named, smile

(_MARCH,) = smile(0.52, 0.46, 0.4)["expiries"]
SURFACES = named(
    volatilities=("Volatilities by strike", ON_HY | {"surface": smile(0.52, 0.46, 0.4)}),
    dealers_run=("A dealer's run, with bids and asks", ON_HY | {"surface": DEALERS_RUN}),
    forward_gap=(
        "A forward that keeps its gap to the curve's",
        ON_HY | {"surface": {"expiries": [_MARCH | {"forward_gap_bp": -4}]}},
    ),
    repair=(
        "A negative butterfly, repaired",
        ON_HY | {"surface": smile(0.52, 0.51, 0.4, 0.36), "repair": True},
    ),
    price_volatilities=(
        "Volatilities of the price, which move with the forward",
        ON_HY
        | {
            "surface": smile(0.078, 0.07, 0.062) | {"volatility_of": "price", "sticky": "moneyness"}
        },
    ),
)

_GRID = {"expiries": ["Mar27", "Apr27"], "strikes": [{"price": each} for each in (104, 105.5, 107)]}
GRIDS = named(
    one_volatility=("At one volatility", ON_HY | _GRID | {"model": BLACK}),
    surface=("From a dealer's run", ON_HY | _GRID | {"model": ON_THE_RUN}),
)
