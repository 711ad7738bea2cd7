"""Optional API keys."""

import hashlib
import hmac
from collections.abc import Mapping, Sequence

from pydantic import SecretStr

from pricing.io.problems import ServiceError


class Keys:
    def __init__(self, keys: Sequence[SecretStr]) -> None:
        # Digests are all one length, so a comparison does not even show how long a key is.
        self._digests = [hashlib.sha256(key.get_secret_value().encode()).digest() for key in keys]

    def check(self, headers: Mapping[bytes, bytes]) -> None:
        if not self._digests:
            return
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        offered = (headers.get(b"x-api-key", b""), token if scheme.lower() == b"bearer" else b"")
        matches = [
            hmac.compare_digest(hashlib.sha256(key.strip()).digest(), digest)
            for key in offered
            for digest in self._digests
        ]
        if not any(matches):
            raise ServiceError(
                "unauthorized",
                "This service needs an API key. Send it as 'Authorization: Bearer KEY' or as "
                "'X-API-Key: KEY'.",
            )
