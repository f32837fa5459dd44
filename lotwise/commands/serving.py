"""`lotwise serve` and `lotwise reset-password`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from lotwise.commands.shell import errors_as_messages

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
) -> None:
    """Run auctions in the browser."""
    from auctions.hosting.settings import Settings
    from web import server

    with errors_as_messages(), suppress(KeyboardInterrupt):
        server.serve(Settings.load(host=host, port=port, data=data), say=typer.echo)


def reset_password(
    email: Annotated[str, typer.Argument(metavar="EMAIL", help="The organiser's address.")],
    data: _Data = None,
) -> None:
    """Give an organiser a new password, and sign them out everywhere."""
    from auctions.hosting import accounts
    from auctions.hosting.house import House
    from auctions.hosting.settings import Settings

    with errors_as_messages():
        house = House.existing(Settings.load(data=data))
        password = typer.prompt("New password", hide_input=True, confirmation_prompt=True)
        accounts.set_password(house, email, password)
    typer.echo("The password is changed. Earlier sessions and API tokens no longer work.")
