"""Whether options fit a network, found out without analysing it."""

from netrel.network import Network
from netrel.options import Options
from netrel.options.plan import PlanOptions
from netrel.problem.problem import Problem


def check_options(network: Network, options: Options) -> None:
    """Raises the `InputError` that an analysis would."""
    problem = Problem.of(network, options)
    if options.link_limit and options.model_fields_set & PlanOptions.model_fields.keys():
        from netrel.planning.choices import Choices
        from netrel.planning.goal import choose_objective

        Choices(network, problem, options)
        choose_objective(problem, options)
