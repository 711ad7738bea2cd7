from typing import Annotated

from fastapi import APIRouter, Path, Query

from app.http.routing import job
from pricing.io.fields import Date
from pricing.io.indices import Families, SeriesAnswer, families_answer, series_answer

router = APIRouter(tags=["Indices"])


@router.get("/indices", summary="List the index families")
@job()
def list_indices() -> Families:
    """The CDX and iTraxx families that a curve's `index` can name."""
    return families_answer()


@router.get("/indices/{name}", summary="Look up an index series")
@job()
def get_index(
    name: Annotated[str, Path(description="In any vendor's spelling.", examples=["CDX.NA.IG.47"])],
    date: Annotated[
        Date | None, Query(description="Picks the series on the run, if the name has none.")
    ] = None,
) -> SeriesAnswer:
    """Its coupon, recovery and maturities. What the catalogue does not know is null."""
    return series_answer(name, date)
