"""A server's settings, from `LOTWISE_…` environment variables."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError

from auctions import time_limits
from mechanisms.errors import InputError, Problem


class Settings(BaseModel):
    """Each field is read from the variable of its name in capitals, after `LOTWISE_`."""

    model_config = ConfigDict(frozen=True)

    data: Path = Path("lotwise-data")
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    base_url: str | None = Field(None, pattern=r"^https?://[^/\s]+/?$")
    workers: int = Field(2, ge=1, le=64)
    time_limit: float = Field(time_limits.CLEARING, gt=0)
    drand_url: str = Field("https://api.drand.sh", pattern=r"^(off|https?://\S+)$")
    smtp_host: str | None = None
    smtp_port: int = Field(587, ge=1, le=65535)
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    smtp_user: str | None = None
    smtp_password: SecretStr = SecretStr("")
    smtp_from: str = "lotwise@localhost"

    @property
    def database_path(self) -> Path:
        """The SQLite file."""
        return self.data / "lotwise.db"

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
