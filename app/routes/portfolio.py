from typing import Annotated

from fastapi import Header

from app import examples
from app.http.replies import Reply
from app.http.routing import Routes, ThisCall
from pricing.io.book.answers import book_json
from pricing.io.book.book import price_book
from pricing.io.book.schemas import PortfolioAnswer, PortfolioRequest
from pricing.io.book.spreadsheet import book_csv

routes = Routes("Books")


@routes.add(
    "POST",
    "/portfolio/price",
    summary="Price a book",
    examples=examples.BOOKS,
    takes_books=True,
    response_model=PortfolioAnswer,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}},
)
def price_portfolio(
    request: PortfolioRequest,
    call: ThisCall,
    accept: Annotated[str, Header(include_in_schema=False)] = "",
) -> Reply:
    """Values trades of any kinds on labelled curves. Each result equals the trade's own route's.

    A bad trade or curve fails only the trades that it touches, and the answer is still 200. With
    `Accept: text/csv` the answer is a flat table for Excel.
    """
    book = price_book(request, call)
    if _quality(accept, "text/csv") > _quality(accept, "application/json"):
        disposition = (b"content-disposition", b'attachment; filename="results.csv"')
        return Reply(book_csv(book), "text/csv; charset=utf-8", headers=(disposition,))
    return Reply(book_json(book))


def _quality(accept: str, media_type: str) -> float:
    """How much an Accept header asks for this type by name."""
    for choice in accept.lower().replace(" ", "").split(","):
        name, *parameters = choice.split(";")
        if name == media_type:
            try:
                return next((float(each[2:]) for each in parameters if each.startswith("q=")), 1.0)
            except ValueError:
                return 0.0
    return 0.0
