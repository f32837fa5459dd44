"""Why a request was turned down, other than for bad input."""


class RefusalError(Exception):
    """Its text is meant for the person who asked."""


class NotSignedInError(RefusalError):
    """No key was given, or it is not valid."""


class NotAllowedError(RefusalError):
    """The person is known, and their role does not go so far."""


class NotFoundError(RefusalError):
    """There is no such thing, or it is someone else's; the two are never told apart."""


class WrongStateError(RefusalError):
    """The auction is not at a stage where this can be done."""


class StaleVersionError(RefusalError):
    """What the change was based on has been changed since."""


class BusyError(RefusalError):
    """Too many others are asking for heavy work."""
