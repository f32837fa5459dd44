"""Photos and documents, on a lot or on the whole auction."""

from auctions.hosting.access.host import OrganiserAccess
from auctions.records.format import Document


def signed_list(access: OrganiserAccess) -> list[Document]:
    """What the log says of the files as they stand."""
    return []


def copy_all(source: OrganiserAccess, target: OrganiserAccess) -> None:
    """Give a new draft the files of the auction that it copies."""
