"""Whether options fit a network, found out without analysing it."""

from netrel.network import Network
from netrel.options import Options
from netrel.options.plan import PlanOptions
from netrel.problem.areas import area_property
from netrel.problem.problem import Problem
from netrel.problem.services import services_of
from netrel.problem.supply import sources_of
from netrel.runner import Runner


def check_options(network: Network, options: Options) -> None:
    """Raises the `InputError` that an analysis would."""
    problem = Problem.of(network, options)
    # The questions themselves would load the methods, which takes longer than all of this.
    sources_of(network, options)
    services_of(network, options)
    area_property(network, options)
    if options.link_limit and options.model_fields_set & PlanOptions.model_fields.keys():
        from netrel.measures.study import Study
        from netrel.planning.links.choices import Choices
        from netrel.questions.asking import Asked

        Choices(network, problem, options)
        asked = Asked.of(Study(network, problem, options, Runner()))
        asked.aimed_at(asked.objective)
