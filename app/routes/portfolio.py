from fastapi import APIRouter, Response

from app import examples
from app.http.responses import TABLE_ANSWER, PreferredFormat, formatted_response
from app.http.routing import ThisCall, job
from pricing.io.book.schemas import PortfolioAnswer, PortfolioRequest
from pricing.io.book.table import write_book
from pricing.io.book.valuation import price_book
from pricing.io.explain.answers import write_explained
from pricing.io.explain.schemas import ExplainAnswer, ExplainRequest
from pricing.io.explain.valuation import explain_request
from pricing.io.var.schemas import VarAnswer, VarRequest
from pricing.io.var.valuation import var_of_request, write_var

router = APIRouter(tags=["Books"])


@router.post("/portfolio/price", summary="Price a book", responses=TABLE_ANSWER)
@job(
    answer=PortfolioAnswer,
    examples=examples.BOOKS,
    takes_books=True,
    files=["trades"],
    errors=["cluster_unavailable"],
)
def price_portfolio(request: PortfolioRequest, call: ThisCall, form: PreferredFormat) -> Response:
    """Values trades of any kinds on labelled curves. Each result equals the trade's own route's.

    A bad trade or curve fails only the trades that it touches, and the answer is still 200. With
    `Accept: text/csv` the answer is a flat table for Excel, and Arrow and Parquet are answered
    likewise. In a form, the trades may be a file.
    """
    return formatted_response(write_book(price_book(request, call), form), form)


@router.post("/portfolio/var", summary="Find value at risk", responses=TABLE_ANSWER)
@job(
    answer=VarAnswer,
    examples=examples.VALUE_AT_RISK,
    takes_books=True,
    files=["trades", "history"],
    errors=["cluster_unavailable"],
)
def portfolio_var(request: VarRequest, call: ThisCall, form: PreferredFormat) -> Response:
    """Historical value at risk and expected shortfall, with every trade fully revalued.

    Each past change is applied to today's curves, which are bootstrapped again. Gaps in the
    history, curves without one and floored curves are counted and named. As CSV, Arrow or Parquet
    the answer has a row for each currency and scenario.
    """
    return formatted_response(write_var(var_of_request(request, call), form), form)


@router.post("/portfolio/explain", summary="Explain a book's profit", responses=TABLE_ANSWER)
@job(
    answer=ExplainAnswer,
    examples=examples.EXPLAIN,
    takes_books=True,
    files=["trades"],
    errors=["cluster_unavailable"],
)
def explain_portfolio(request: ExplainRequest, call: ThisCall, form: PreferredFormat) -> Response:
    """Splits the profit between two markets into parts that add up to it, by trade, curve and
    currency.

    A trade whose curve or surface is missing on either day fails alone, and says which. CSV, Arrow
    and Parquet are answered as on `/portfolio/price`.
    """
    return formatted_response(write_explained(explain_request(request, call), form), form)
