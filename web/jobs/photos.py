"""Photos are decoded in a process of their own, so that none can stall or crash the server."""

from collections.abc import Sequence
from dataclasses import dataclass

from auctions.files import attached, photos
from auctions.files.attached import NewFile
from auctions.files.loading import Upload
from auctions.hosting.access.refusals import BusyError
from mechanisms.model.context import Progress
from mechanisms.model.errors import InputError
from web.jobs.runner import JobRunner


@dataclass(frozen=True)
class _Preparing:
    uploads: Sequence[Upload]

    def __call__(self, *, progress: Progress) -> list[NewFile]:
        return attached.prepare(self.uploads)


def prepared(jobs: JobRunner, uploads: Sequence[Upload]) -> list[NewFile]:
    """Uploads, ready to be stored. The runner's own advice is for commands, and so is replaced."""
    if not any(photos.format_of(upload.data) for upload in uploads):
        return attached.prepare(uploads)
    try:
        return jobs.run(_Preparing(uploads))
    except BusyError:
        raise BusyError("The server is busy. Send the photos again in a minute.") from None
    except InputError as error:
        if error.problems[0].place:
            raise
        cause = "these photos take too much time or memory. Send fewer, or save them smaller."
        raise InputError.at("files", cause) from None
