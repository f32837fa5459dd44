"""The commands of whoever runs a server."""

from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

import typer

from lotwise.commands.shell import Scheduler, errors_as_messages

_Data = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The server's data folder. [default: lotwise-data]"),
]


def serve(
    host: Annotated[
        str | None, typer.Option(metavar="H", help="The address to listen on. [default: 127.0.0.1]")
    ] = None,
    port: Annotated[int | None, typer.Option(metavar="P", help="The port. [default: 8000]")] = None,
    data: _Data = None,
    scheduler: Scheduler = None,
) -> None:
    """Run auctions in the browser."""
    from auctions.hosting.server.settings import Settings
    from web import server

    with errors_as_messages(), suppress(KeyboardInterrupt):
        server.serve(
            Settings.load(host=host, port=port, data=data, scheduler=scheduler), say=typer.echo
        )


def backup(
    out: Annotated[Path, typer.Argument(metavar="FILE", help="The zip file to write.")],
    data: _Data = None,
) -> None:
    """Save the database and the signing key. The server may keep running."""
    from auctions.hosting.server.backups import back_up
    from auctions.hosting.server.settings import Settings

    with errors_as_messages():
        back_up(Settings.load(data=data), out)
    typer.echo(f"Saved {out}. It holds sealed bids and the signing key, so keep it private.")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `lotwise backup` wrote.")],
    data: _Data = None,
) -> None:
    """Fill a new data folder and database from a backup."""
    from auctions.hosting.server import backups
    from auctions.hosting.server.settings import Settings

    with errors_as_messages():
        count = backups.restore(settings := Settings.load(data=data), file)
    typer.echo(f"Restored, with the key in {settings.data}. Auctions: {count:,}.")


def reset_password(
    email: Annotated[str, typer.Argument(metavar="EMAIL", help="The organiser's address.")],
    data: _Data = None,
) -> None:
    """Give an organiser a new password, and sign them out everywhere."""
    from auctions.hosting.access.host import Host
    from auctions.hosting.people import accounts
    from auctions.hosting.server.settings import Settings

    with errors_as_messages():
        (settings := Settings.load(data=data)).check_exists()
        with closing((host := Host(settings)).database):
            password = typer.prompt("New password", hide_input=True, confirmation_prompt=True)
            accounts.set_password(host, email, password)
    typer.echo("The password is changed. Earlier sessions and API tokens no longer work.")
