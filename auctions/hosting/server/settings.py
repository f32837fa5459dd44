"""A server's settings, from `LOTWISE_…` environment variables."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from auctions.compute import time_limits
from mechanisms.model.errors import InputError, Problem


class Settings(BaseModel):
    """Each field is read from the variable of its name in capitals, after `LOTWISE_`."""

    model_config = ConfigDict(frozen=True)

    data: Path = Path("lotwise-data")
    database_url: SecretStr | None = None
    new_key: bool = False
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    base_url: str | None = Field(None, pattern=r"^https?://[^/\s]+/?$")
    workers: int = Field(2, ge=0, le=64)
    long_clearings: int = Field(4, ge=2, le=1000)
    scheduler: str | None = None
    time_limit: float = Field(time_limits.CLEARING, gt=0)
    drand_url: str = Field("https://api.drand.sh", pattern=r"^(off|https?://\S+)$")
    smtp_host: str | None = None
    smtp_port: int = Field(587, ge=1, le=65535)
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    smtp_user: str | None = None
    smtp_password: SecretStr = SecretStr("")
    smtp_from: str = "lotwise@localhost"

    @property
    def long_places(self) -> int:
        """How many long clearings may run at once, on all the servers of the database."""
        return max(self.long_clearings, self.workers)

    @property
    def database_path(self) -> Path:
        """The SQLite file."""
        return self.data / "lotwise.db"

    @property
    def key_path(self) -> Path:
        """The secret behind signatures and invitations."""
        return self.data / "secret.key"

    @property
    def database(self) -> Path | URL:
        """Where the database is."""
        if self.database_url is None:
            return self.database_path
        with suppress(ArgumentError, ValueError):
            url = make_url(self.database_url.get_secret_value().strip())
            if url.get_backend_name() in ("postgres", "postgresql"):
                return url
            if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
                return Path(url.database or "")
        cause = "write it as postgresql://USER:PASSWORD@HOST/DATABASE."
        raise InputError.at("LOTWISE_DATABASE_URL", cause)

    def make_folder(self) -> None:
        """Make the data folder, for its owner alone."""
        try:
            self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError.at(
                str(self.data), f"cannot use this folder: {error.strerror}."
            ) from None

    def check_exists(self) -> None:
        """Refuse a mistyped folder, rather than start afresh in it."""
        if not (self.database if isinstance(self.database, Path) else self.key_path).exists():
            raise InputError.at(str(self.data), "there is no database here. Give --data.")

    @classmethod
    def load(cls, environment: Mapping[str, str] = os.environ, **given: object) -> Self:
        """The environment's settings, overridden by whichever of `given` are not `None`."""
        values: dict[str, object] = {
            name: value
            for name in cls.model_fields
            if (value := environment.get(f"LOTWISE_{name.upper()}"))
        }
        flags = {name: value for name, value in given.items() if value is not None}
        try:
            return cls.model_validate(values | flags)
        except ValidationError as error:
            names = [(str(found["loc"][0]), found["msg"]) for found in error.errors()]
            problems = [
                Problem(f"--{name}" if name in flags else f"LOTWISE_{name.upper()}", f"{cause}.")
                for name, cause in names
            ]
            raise InputError(*problems) from None
