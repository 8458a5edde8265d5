"""The base of every option and result: frozen, snake_case in Python and camelCase everywhere else."""

import inspect
import sys
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.alias_generators import to_camel, to_snake

from netrel.errors import InputError


class Record(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        alias_generator=to_camel,
        validate_by_name=True,
        serialize_by_alias=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    def __init_subclass__(cls, **config: Any) -> None:
        super().__init_subclass__(**config)
        # Pydantic finds the docstrings through `inspect`, which would search all modules for each new file.
        if file := getattr(sys.modules.get(cls.__module__), "__file__", None):
            getattr(inspect, "modulesbyfile", {})[file] = cls.__module__

    @classmethod
    def of(cls, **values: Any) -> Self:
        """Build from a user's values, reporting what is wrong as an `InputError`."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(describe_errors(error)) from None

    def given(self) -> dict[str, Any]:
        """The JSON of the fields that were set, without the defaults that would override stored ones."""
        return self.model_dump(mode="json", exclude_unset=True)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return self.model_dump(mode="json")


def describe_errors(error: ValidationError) -> str:
    return "; ".join(map(_describe, error.errors()))


def _describe(problem: Any) -> str:
    message = str(problem["msg"]).removeprefix("Value error, ")
    if not problem["loc"] or isinstance(problem.get("ctx", {}).get("error"), InputError):
        return message
    name = " ".join(to_snake(part).replace("_", " ") for part in problem["loc"] if isinstance(part, str))
    if problem["type"] == "extra_forbidden":
        return f"there is no option {problem['loc'][-1]!r}"
    if problem["type"] == "missing":
        return f"{name} is required"
    return f"{name} is {problem['input']!r}: {message[0].lower()}{message[1:]}"
