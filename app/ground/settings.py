"""The service's settings, each read from an environment variable that starts with SUDIJA_."""

import difflib
import os
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    IPvAnyNetwork,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    ValidationError,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from sqlalchemy import URL

from app.ground import environment
from checkers.messages import say
from judge.errors import InputError

DEFAULT_CACHE_MIB = 4096

_PREFIX = "SUDIJA_"


def _listed(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True)

    database_url: str | None = Field(default=None, repr=False)
    admin_password: SecretStr | None = None
    session_days: PositiveFloat = 14
    upload_mib: PositiveInt = 2048
    outputs_mib: PositiveInt = 100
    cache_mib: PositiveInt = DEFAULT_CACHE_MIB
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode, BeforeValidator(_listed)] = ()
    log_format: Literal["text", "json"] = "text"
    submission_burst: PositiveInt = 20
    submissions_per_minute: PositiveFloat = 6
    run_burst: PositiveInt = 20
    runs_per_minute: PositiveFloat = 12
    explanation_burst: PositiveInt = 5
    explanations_per_minute: PositiveFloat = 1
    login_burst: PositiveInt = 10
    logins_per_minute: PositiveFloat = 2
    address_burst: PositiveInt = 200
    address_per_minute: PositiveFloat = 60

    @classmethod
    def read(cls) -> Self:
        try:
            return cls()
        except ValidationError as invalid:
            raise InputError(
                *(
                    say("{name}: {reason}", name=f"{_PREFIX}{error['loc'][0]}".upper(), reason=error["msg"])
                    for error in invalid.errors()
                )
            ) from None

    @property
    def url(self) -> str | URL:
        return self.database_url or URL.create(
            "sqlite", database=str(environment.data_folder() / "sudija.db")
        )


def misspelled_settings() -> dict[str, str]:
    """Each unknown SUDIJA_ variable that is set, with the nearest known one."""
    known = [
        f"{_PREFIX}{name}".upper() for name in (*Settings.model_fields, "data_dir", "sandbox", "cgroups")
    ]
    unknown = (name for name in os.environ if name.startswith(_PREFIX) and name not in known)
    return {name: difflib.get_close_matches(name, known, n=1, cutoff=0)[0] for name in unknown}
