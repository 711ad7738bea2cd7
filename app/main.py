"""The application factory."""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from functools import cache

from fastapi import Depends, FastAPI, params
from fastapi.routing import iter_route_contexts
from fastapi_offline import FastAPIOffline
from starlette.middleware.cors import CORSMiddleware

from app.api_page import SWAGGER_FILES, add_api_page
from app.calculator import add_calculator
from app.hooks import Hooks
from app.http.auth import require_key
from app.http.body import Bodies
from app.http.compression import CompressAnswers
from app.http.errors import HANDLERS
from app.http.gateway import Gateway
from app.http.jobs import Jobs
from app.http.metrics import Metrics
from app.openapi import TITLE, describe
from app.routes import (
    bonds,
    calibration,
    cds,
    curves,
    files,
    index_swaption,
    indices,
    operations,
    portfolio,
    surfaces,
    swaption,
)
from app.settings import Settings
from app.start_up import WarmUp
from app.store.curves import CurveStore

# In the order of the docs page.
_ROUTERS = (
    curves.router,
    indices.router,
    cds.router,
    swaption.router,
    index_swaption.router,
    surfaces.router,
    calibration.router,
    bonds.router,
    portfolio.router,
    files.router,
)


def create_app(
    settings: Settings | None = None,
    *,
    dependencies: Sequence[params.Depends] = (),
    hooks: Hooks | None = None,
) -> FastAPI:
    """The service, to run or to mount in another application. `dependencies` run on every route."""
    settings, hooks = settings or Settings(), hooks or Hooks()
    store, warm_up = open_store(settings), WarmUp(hooks)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        warm_up.start()
        yield

    app = FastAPIOffline(
        title=TITLE,
        docs_url=None,
        redoc_url=None,
        static_url=SWAGGER_FILES,
        redirect_slashes=False,
        dependencies=dependencies,
        lifespan=lifespan,
        exception_handlers=HANDLERS,
        generate_unique_id_function=lambda route: route.name,
        # FastAPI would otherwise look for an OpenTelemetry provider on every request.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.settings, app.state.store, app.state.warm_up = settings, store, warm_up
    app.state.bodies, app.state.jobs = Bodies(settings), Jobs(settings, hooks)
    app.state.metrics = Metrics(store)
    for router in _ROUTERS:
        app.include_router(router, dependencies=[Depends(require_key)])
    app.include_router(operations.router)
    add_api_page(app)
    add_calculator(app)
    app.openapi = cache(lambda: describe(app))  # type: ignore[method-assign]

    app.add_middleware(CompressAnswers)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "HEAD", "POST"],
            allow_headers=["Authorization", "Content-Encoding", "X-API-Key", "X-Request-ID"],
            expose_headers=["Retry-After", "X-Model-Version", "X-Request-ID"],
        )
    paths = [route.path or "" for route in iter_route_contexts(app.routes)]
    app.add_middleware(
        Gateway, settings=settings, metrics=app.state.metrics, warm_up=warm_up, paths=paths
    )
    return app


def open_store(settings: Settings) -> CurveStore:
    shared = None
    if settings.redis_url is not None:
        from app.store.redis import RedisStore  # an optional dependency

        shared = RedisStore(
            settings.redis_url.get_secret_value(),
            ttl_seconds=settings.redis_ttl_seconds,
            timeout_seconds=settings.redis_timeout_seconds,
        )
    return CurveStore(entries=settings.cache_entries, size=settings.cache_bytes, shared=shared)
