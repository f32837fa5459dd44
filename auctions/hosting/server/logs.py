"""The server's log, which never holds a bid or a secret."""

import logging
import traceback

LOG = logging.getLogger("lotwise")


def start_logging() -> None:
    """Send the log to standard error."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    LOG.setLevel(logging.INFO)


def frames(error: BaseException) -> str:
    """Where an error happened, without its message, which might quote what it was working on."""
    return "".join(traceback.format_tb(error.__traceback__)) + type(error).__name__
