"""Optional API keys."""

import hashlib
import hmac

from fastapi import Request

from pricing.io.problems import ServiceError


async def require_key(request: Request) -> None:
    """A dependency of every route but the probes. It runs before the body is read."""
    keys = request.app.state.settings.api_keys
    if not keys:
        return
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    offered = (request.headers.get("x-api-key", ""), token if scheme.lower() == "bearer" else "")
    matches = [
        hmac.compare_digest(
            _digest(candidate.encode("latin-1").strip()), _digest(key.get_secret_value().encode())
        )
        for candidate in offered
        for key in keys
    ]
    if not any(matches):
        raise ServiceError(
            "unauthorized",
            "This service needs an API key. Send it as 'Authorization: Bearer KEY' or as "
            "'X-API-Key: KEY'.",
        )


def _digest(key: bytes) -> bytes:
    """Digests are all one length, so a comparison does not even show how long a key is."""
    return hashlib.sha256(key).digest()
