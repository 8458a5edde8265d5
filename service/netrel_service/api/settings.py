"""The NETREL_* settings that only the HTTP service reads."""

from typing import Literal

from pydantic import Field

from netrel.errors import InputError
from netrel_service.stack.home import Home
from netrel_workers.settings import Settings

Access = Literal["read", "write"]
_SHORTEST_TOKEN = 16


class ApiSettings(Settings):
    read_token: str | None = Field(default=None, repr=False)
    write_token: str | None = Field(default=None, repr=False)
    api_port: int | None = Field(default=None, ge=1, le=65_535)
    max_upload_mb: float = Field(default=64, gt=0)
    max_queued_jobs: int = Field(default=100, ge=1)

    def token(self, access: Access) -> str:
        """From the environment, or else generated once and kept in NETREL_HOME."""
        given = self.read_token if access == "read" else self.write_token
        if given is None:
            return Home(self.home).secret(f"{access}_token")
        if len(given) < _SHORTEST_TOKEN or not all("!" <= character <= "~" for character in given):
            raise InputError(
                f"NETREL_{access.upper()}_TOKEN needs at least {_SHORTEST_TOKEN} ASCII characters, "
                "without spaces. `openssl rand -hex 16` makes one."
            )
        if self.read_token == self.write_token:
            raise InputError("NETREL_READ_TOKEN and NETREL_WRITE_TOKEN must differ, or readers could write.")
        return given
