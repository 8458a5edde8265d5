"""Whether a stored network can be analysed with its new settings."""

from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel_schema.database.connection import Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.services.reading import StoredServices, read_services


def require_fitting(
    run: Run, network: Network, old_services: StoredServices, before: Properties, options: Options
) -> None:
    """With the services that are stored by now. A fault that was there `before` does not stop the change."""
    fault = _fault(network, read_services(run, before["name"]), options)
    if fault and str(fault) != str(_fault(network, old_services, catalog.options_of(before))):
        raise fault


def _fault(network: Network, services: StoredServices, options: Options) -> InputError | None:
    from netrel.checking import check_options

    try:
        check_options(network, services.added_to(options, network))
    except InputError as error:
        return error
    return None
