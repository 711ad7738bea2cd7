from typing import Annotated, Any

from fastapi import APIRouter, Body, Response

from app import examples
from app.http.responses import CSV_ANSWER, PrefersCsv, csv_response, json_response
from app.http.routing import FORM, ThisCall, job
from pricing.io.curves.schemas import CURVE_ERRORS
from pricing.io.fields import answer_warnings
from pricing.io.surfaces.file_schemas import ImportedSurfaces, SurfaceUpload
from pricing.io.surfaces.files import read_surfaces
from pricing.io.surfaces.fit import SurfaceAnswer, SurfaceRequest, answer_surface, surface_csv
from pricing.io.surfaces.grid import GridAnswer, GridRequest, answer_grid, grid_csv

router = APIRouter(tags=["Volatility surfaces"])


@router.post("/volatility/surface", summary="Fit a volatility surface", responses=CSV_ANSWER)
@job(answer=SurfaceAnswer, errors=CURVE_ERRORS, examples=examples.SURFACES)
def fit_volatility_surface(request: SurfaceRequest, call: ThisCall, as_csv: PrefersCsv) -> Response:
    """Turns a dealer's run into forwards and volatilities, and names any arbitrage in it.

    A bad quote is left out with a warning, and the rest stand. With `Accept: text/csv` the answer
    is a table with a row for each quote.
    """
    answer = answer_surface(request, call)
    return csv_response(surface_csv(answer), "surface.csv") if as_csv else json_response(answer)


@router.post("/index-swaption/grid", summary="Price a run of index options", responses=CSV_ANSWER)
@job(answer=GridAnswer, errors=CURVE_ERRORS, examples=examples.GRIDS)
def price_index_swaption_grid(request: GridRequest, call: ThisCall, as_csv: PrefersCsv) -> Response:
    """Payers and receivers at every expiry and strike, with their deltas, on a surface or a model.

    With `Accept: text/csv` the answer is a table with a row for each expiry and strike.
    """
    answer = answer_grid(request, call)
    return csv_response(grid_csv(answer), "run.csv") if as_csv else json_response(answer)


@router.post("/volatility/import", summary="Read surfaces from a file")
@job(answer=ImportedSurfaces, takes_books=True)
def import_surfaces(
    request: Annotated[SurfaceUpload, Body(media_type=FORM)], call: ThisCall
) -> dict[str, Any]:
    """Reads CSV or xlsx with a row for each strike, or a grid of strikes by expiries.

    Bid and ask may be in one cell, as `95/110`, or in two. A bad cell is listed in `errors`, and
    the rest load. Nothing is priced or kept.
    """
    file = read_surfaces(request, call)
    return {
        "surfaces": {
            name: surface.model_dump(mode="json", exclude_none=True)
            for name, surface in file.surfaces.items()
        },
        "errors": file.errors,
        "warnings": answer_warnings(file.warnings),
        "read_as": file.read_as,
    }
