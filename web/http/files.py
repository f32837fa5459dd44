"""An organiser's files on their way in and out. None is ever served as something that can run."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from starlette.responses import Response, StreamingResponse

from auctions.files.attached import NewFile
from auctions.files.loading import Upload
from auctions.hosting.bidding import catalogue
from auctions.hosting.setup import attachments
from mechanisms.model.errors import InputError
from web.http.context import RequestContext
from web.jobs import photos

_POLICY = "default-src 'none'; frame-ancestors 'none'; sandbox"
_INERT = {"Content-Security-Policy": _POLICY, "Cross-Origin-Resource-Policy": "same-origin"}
_PHOTO = _INERT | {
    # A browser's own viewer centres a picture with inline styles.
    "Content-Security-Policy": f"style-src 'unsafe-inline'; {_POLICY}",
    "Cache-Control": "private, max-age=3600",
}


def received(
    ctx: RequestContext, secret: str | None, auction_id: str, uploads: Sequence[Upload]
) -> list[NewFile]:
    """Decode uploads for one who may store them, while holding no transaction."""
    with ctx.host.as_organiser(secret, auction_id, write=True) as access:
        catalogue.require_changeable(access)
    if not uploads:
        raise InputError.at("files", "choose at least one file.")
    return photos.prepared(ctx.request.app.state.jobs, uploads)


def served(
    ctx: RequestContext, access: attachments.Reader, file_id: str, thumbnail: bool
) -> Response:
    """A photo that this server encoded is shown. Anything else is a download of no type."""
    file = attachments.file_in(access, file_id)
    if thumbnail and file.thumbnail:
        return Response(file.thumbnail, 200, _PHOTO, "image/jpeg")
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", file.name)
    how = "inline" if file.photo_type else "attachment"
    name = f"filename=\"{plain}\"; filename*=UTF-8''{quote(file.name, safe='')}"
    headers = {"Content-Disposition": f"{how}; {name}", "Content-Length": str(file.size)}
    return StreamingResponse(
        attachments.content_of(ctx.host.database, file),
        headers=headers | (_PHOTO if file.photo_type else _INERT),
        media_type=file.photo_type or "application/octet-stream",
    )
