"""Settings, read from environment variables named PRICER_*."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_MEBIBYTE = 2**20


def _split(value: object) -> object:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PRICER_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    workers: PositiveInt = 1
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
