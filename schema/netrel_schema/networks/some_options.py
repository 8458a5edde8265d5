"""Options as they are typed for a network that may have others stored."""

from typing import Self

from pydantic import model_validator

from netrel.options import Options


class SomeOptions(Options):
    """Options to be laid over those that are stored. Only then can they be checked against one another."""

    @model_validator(mode="after")
    def _budget_has_costs(self) -> Self:
        return self
