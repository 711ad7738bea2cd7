"""Every error leaves the service as an RFC 9457 problem document made here."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.errors import Path, PricingError
from pricing.io.fields import Answer
from pricing.wording import in_request


class Kind(NamedTuple):
    status: int
    title: str
    when: str


KINDS = {
    "malformed_json": Kind(400, "Malformed JSON", "The body cannot be parsed."),
    "unauthorized": Kind(401, "Unauthorized", "API keys are configured and none matches."),
    "curve_not_found": Kind(404, "Curve not found", "The curve id is unknown or was evicted."),
    "not_found": Kind(404, "Not found", "There is no such route."),
    "method_not_allowed": Kind(405, "Method not allowed", "The route takes another method."),
    "request_timeout": Kind(408, "Request timeout", "The sender stalled."),
    "too_large": Kind(413, "Too large", "The request is past a stated limit of size or work."),
    "invalid_request": Kind(422, "Invalid request", "A field is bad, or contradicts another."),
    "negative_hazard": Kind(422, "Negative hazard rate", "A quote is an arbitrage."),
    "quote_unreachable": Kind(422, "Quote unreachable", "No hazard rate reaches a quote."),
    "premium_out_of_range": Kind(422, "Premium out of range", "No volatility gives the premium."),
    "internal_error": Kind(500, "Internal error", "A failure of the service."),
    "overloaded": Kind(503, "Overloaded", "The service is starting, busy, or ran out of time."),
    "store_unavailable": Kind(503, "Store unavailable", "A curve id cannot be looked up now."),
    "cluster_unavailable": Kind(503, "Cluster unavailable", "Dask cannot take a long book now."),
}


class FieldProblem(Answer):
    pointer: str
    """A JSON pointer into the request, such as `/curve/credit/quotes/2`."""
    detail: str
    """What is wrong there, and the cure."""


class Problem(Answer):
    """An RFC 9457 problem document."""

    type: str
    """A URI for the kind of problem."""
    title: str
    """The kind of problem, in words."""
    status: int
    """The HTTP status."""
    code: str
    """The kind of problem, for programs. It will not change."""
    detail: str
    """What is wrong with this request, and the cure."""
    errors: list[FieldProblem]
    """The fields that are wrong, if any."""


class ServiceError(Exception):
    """Refuses a whole request. A `PricingError`, by contrast, fails only its trade in a book."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code, self.detail = code, detail


class TooLargeError(PricingError):
    code = "too_large"


class CurveNotFoundError(PricingError):
    code = "curve_not_found"


class StoreUnavailableError(PricingError):
    code = "store_unavailable"


class UnknownFieldError(PricingError):
    """The last part of `path` is no field of the object that holds it."""


class FieldsError(PricingError):
    """Several bad fields at once."""

    def __init__(self, detail: str, errors: Sequence[PricingError]) -> None:
        super().__init__(detail)
        self.errors = errors

    def under(self, *parent: str | int) -> "FieldsError":
        return FieldsError(self.detail, [error.under(*parent) for error in self.errors])


def all_of(errors: Sequence[PricingError]) -> FieldsError:
    return FieldsError(" ".join(error.detail for error in errors), errors)


def errors_in(error: PricingError) -> Sequence[PricingError]:
    """One for each bad field."""
    return error.errors if isinstance(error, FieldsError) else [error]


def problem_of(error: PricingError | ServiceError) -> Problem:
    errors = errors_in(error) if isinstance(error, PricingError) else ()
    kind = KINDS[error.code]
    return {
        "type": f"urn:cds-pricer:problem:{error.code}",
        "title": kind.title,
        "status": kind.status,
        "code": error.code,
        "detail": in_request(error.detail),
        "errors": [
            {"pointer": pointer(each.path), "detail": in_request(each.detail)} for each in errors
        ],
    }


def pointer(path: Path) -> str:
    return "".join("/" + in_request(part).replace("~", "~0").replace("/", "~1") for part in path)
