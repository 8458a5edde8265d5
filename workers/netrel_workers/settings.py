"""Every NETREL_* setting, read when it is asked for and never at import."""

from pathlib import Path
from typing import Self

from platformdirs import user_data_path
from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from netrel.errors import InputError, NetrelError
from netrel_schema.database.connection import LOCK_SECONDS
from netrel_workers.home_files import CONNECTION_FILE, read_home_file


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="NETREL_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default_factory=lambda: user_data_path("netrel"))
    neo4j_uri: str | None = None
    neo4j_user: str = "neo4j"
    neo4j_password: str | None = Field(default=None, repr=False)
    neo4j_database: str | None = None
    neo4j_browser_url: str | None = Field(default=None, pattern=r"^https?://")
    neo4j_heap: str = Field(default="2g", pattern=r"^[1-9]\d*[mMgG]$")
    neo4j_page_cache: str = Field(default="1g", pattern=r"^[1-9]\d*[mMgG]$")
    redis_url: str | None = Field(default=None, repr=False)
    poll_seconds: float = Field(default=30, gt=0)
    overdue_seconds: float | None = Field(default=None, gt=0)
    debounce_seconds: float = Field(default=1.5, ge=0)
    lease_seconds: float = Field(default=20, ge=1)
    lock_seconds: float = Field(default=LOCK_SECONDS, gt=0)
    max_attempts: int = Field(default=5, ge=1)
    history_limit: int = Field(default=100, ge=1)
    undo_days: float = Field(default=7, ge=0)
    transaction_limit: int = Field(default=50_000, ge=0)
    worker_threads: int | None = Field(default=None, ge=1)

    @property
    def check_lasts(self) -> float:
        """For how many seconds after a check a network may be called current."""
        return self.overdue_seconds or 3 * self.poll_seconds + 30

    @classmethod
    def from_environment(cls) -> Self:
        try:
            settings = cls()
        except ValidationError as error:
            problem = error.errors()[0]
            name = f"NETREL_{str(problem['loc'][0]).upper()}"
            raise InputError(f"{name} is {problem['input']!r}. {problem['msg']}.") from None
        return settings.model_copy(update={"home": settings.home.expanduser().resolve()})

    def with_local_servers(self) -> Self:
        """The same, with the local stack standing in for any server that the environment does not name."""
        stored = read_home_file(self.home, CONNECTION_FILE)
        given = self.model_fields_set
        # A password goes only to the server that it was given for, and a job only to that server's workers.
        if self.neo4j_uri is None:
            given = {name for name in given if not name.startswith("neo4j")}
        elif self.neo4j_uri != stored.get("neo4j_uri"):
            stored = {}
        return self.model_copy(update={name: value for name, value in stored.items() if name not in given})

    def required(self, name: str) -> str:
        if (value := getattr(self, name)) is None:
            server = name.partition("_")[0].capitalize()
            raise NetrelError(
                f"No {server} is set up. Start one with `netrel up`, or set NETREL_{name.upper()}."
            )
        return str(value)
