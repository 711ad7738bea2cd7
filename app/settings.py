"""Settings, read from environment variables named PRICER_*."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

METRICS_FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"
_PREFIX = "PRICER_"
_MEBIBYTE = 2**20


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    parts = [part.strip() for part in value.split(",") if part.strip()]
    if value and not parts:  # "$OLD_KEY,$NEW_KEY" with neither set must not open the service
        raise ValueError("the list has only commas or spaces")
    return parts


def _prefix(path: str) -> str:
    if not re.fullmatch(r"[\w./~-]*", path, re.ASCII):
        raise ValueError("it must be a path such as /pricer")
    return f"/{path.strip('/')}".rstrip("/")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX, env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    workers: PositiveInt = 1
    root_path: Annotated[str, AfterValidator(_prefix)] = ""
    read_timeout_seconds: PositiveFloat = 30.0
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)
    ] = "info"
    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(_split)] = []
    cors_origins: Annotated[list[str], NoDecode, BeforeValidator(_split)] = []

    cache_entries: PositiveInt = 20_000
    cache_bytes: PositiveInt = 128 * _MEBIBYTE
    redis_url: SecretStr | None = None
    redis_ttl_seconds: PositiveInt = 7 * 24 * 3600
    redis_timeout_seconds: PositiveFloat = 0.25

    max_body_bytes: PositiveInt = 8 * _MEBIBYTE
    max_book_bytes: PositiveInt = 64 * _MEBIBYTE
    max_buffered_bytes: PositiveInt = 256 * _MEBIBYTE
    max_unpacked_bytes: PositiveInt = 256 * _MEBIBYTE
    max_nesting: Annotated[int, Field(ge=10, le=150)] = 32
    max_quotes: PositiveInt = 500
    max_points: PositiveInt = 40_000
    max_names: PositiveInt = 1_000
    max_trades: PositiveInt = 100_000
    max_curves: PositiveInt = 5_000
    max_scenarios: PositiveInt = 1_000
    max_horizon_years: Annotated[int, Field(ge=1, le=200)] = 100
    max_work: PositiveFloat = 200.0

    max_jobs: PositiveInt = 2
    max_queued_jobs: Annotated[int, Field(ge=0)] = 6
    job_deadline_seconds: PositiveFloat = 300.0
    job_threads: PositiveInt | None = None
    dask_scheduler: str | None = None
    dask_min_work: Annotated[float, Field(ge=0)] = 5.0


VARIABLES = [_PREFIX + name.upper() for name in Settings.model_fields]


def misspelt_variables(names: Iterable[str]) -> dict[str, str]:
    """Names that nearly match a setting's, each with the one probably meant."""
    return {
        name: meant
        for name in names
        if name.startswith(_PREFIX) and name.upper() not in VARIABLES
        for meant in get_close_matches(name.upper(), VARIABLES, n=1, cutoff=0.85)
    }
