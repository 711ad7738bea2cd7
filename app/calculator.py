"""The calculator page: static files that use only the public routes."""

import mimetypes
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    # Browsers revalidate each file, so an upgrade never leaves old modules beside new ones.
    "Cache-Control": "no-cache",
}


class _PageFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        return response


def add_calculator(app: FastAPI) -> None:
    # A Windows registry can say text/plain, and browsers refuse to run such a module.
    mimetypes.add_type("text/javascript", ".js")
    files = _PageFiles(directory=Path(__file__).with_name("static"))

    @app.get("/", include_in_schema=False)
    async def calculator(request: Request) -> Response:
        return await files.get_response("index.html", request.scope)

    app.mount("/static", files)
