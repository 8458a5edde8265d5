"""The one description of an analysis's options. It feeds the library, the CLI, the API and storage."""

from netrel.options.availability import AvailabilityOptions
from netrel.options.condition import ConditionOptions
from netrel.options.curves import CurveOptions
from netrel.options.indices import IndexOptions
from netrel.options.method import MethodOptions
from netrel.options.plan import PlanOptions
from netrel.options.services import ServiceOptions


class Options(
    CurveOptions,
    PlanOptions,
    MethodOptions,
    ServiceOptions,
    IndexOptions,
    ConditionOptions,
    AvailabilityOptions,
):
    """Everything that decides an analysis, apart from the network itself."""
