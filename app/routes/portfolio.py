from fastapi import APIRouter, Response

from app import examples
from app.http.responses import CSV_ANSWER, PrefersCsv, csv_response, json_response
from app.http.routing import ThisCall, job
from pricing.io.book.answers import book_json
from pricing.io.book.schemas import PortfolioAnswer, PortfolioRequest
from pricing.io.book.table import book_csv
from pricing.io.book.valuation import price_book

router = APIRouter(tags=["Books"])


@router.post(
    "/portfolio/price", summary="Price a book", response_model=PortfolioAnswer, responses=CSV_ANSWER
)
@job(examples=examples.BOOKS, takes_books=True)
def price_portfolio(request: PortfolioRequest, call: ThisCall, as_csv: PrefersCsv) -> Response:
    """Values trades of any kinds on labelled curves. Each result equals the trade's own route's.

    A bad trade or curve fails only the trades that it touches, and the answer is still 200. With
    `Accept: text/csv` the answer is a flat table for Excel.
    """
    book = price_book(request, call)
    return csv_response(book_csv(book)) if as_csv else json_response(book_json(book))
