"""The calculator page: static files that use only the public routes."""

from pathlib import Path

from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

_FILES = Path(__file__).with_name("static")


def add_calculator(app: FastAPI) -> None:
    @app.get("/", include_in_schema=False)
    async def calculator() -> FileResponse:
        return FileResponse(_FILES / "index.html")

    app.mount("/static", StaticFiles(directory=_FILES, check_dir=False))
