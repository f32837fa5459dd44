"""Styles and scripts. An address that names a file's content is never asked for twice, which
spares the server a dozen requests with each bid."""

import hashlib
from functools import cache
from pathlib import Path

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

_FOLDER = Path(__file__).parents[1] / "static"


@cache
def static(name: str) -> str:
    """The address of a file as it is now."""
    return f"/static/{name}?v={hashlib.sha256((_FOLDER / name).read_bytes()).hexdigest()[:12]}"


class Static(StaticFiles):
    def __init__(self) -> None:
        super().__init__(directory=_FOLDER)
        self._lasting = {static(file.name) for file in _FOLDER.iterdir() if file.is_file()}

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        if f"/static/{path}?{scope['query_string'].decode('latin-1')}" in self._lasting:
            response.headers["Cache-Control"] = "max-age=31536000, immutable"
        return response
