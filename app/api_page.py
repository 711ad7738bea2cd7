"""The API page at `/docs`: Swagger UI, from this service's own files."""

from html import escape

from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse

SWAGGER_FILES = "/static-offline-docs"

# FastAPI's own page cannot load a plugin, which api-page.js needs to show schemas by name.
_PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} API</title>
<link rel="icon" href="{swagger}/favicon.png">
<link rel="stylesheet" href="{swagger}/swagger-ui.css">
<div id="api" data-document="{root}/openapi.json"></div>
<script src="{swagger}/swagger-ui-bundle.js"></script>
<script src="{root}/static/api-page.js"></script>
</html>
"""


def add_api_page(app: FastAPI) -> None:
    @app.get("/docs", include_in_schema=False)
    async def api_page(request: Request) -> HTMLResponse:
        root = escape(request.scope.get("root_path", ""))
        return HTMLResponse(_PAGE.format(title=app.title, root=root, swagger=root + SWAGGER_FILES))
