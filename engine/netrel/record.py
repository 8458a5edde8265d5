"""The base of every option and result: frozen, snake_case in Python and camelCase everywhere else."""

import inspect
import sys
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.alias_generators import to_camel

from netrel.refusals import refusal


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
            raise refusal(error.errors()) from None

    def given(self) -> dict[str, Any]:
        """The JSON of the fields that were set, without the defaults that would override stored ones."""
        return self.model_dump(mode="json", exclude_unset=True)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return self.model_dump(mode="json")
