"""The plan: the steps of every kind of action, within one budget."""

from typing import Any

from netrel.measures.study import Findings
from netrel.planning.action import Action, Choice
from netrel.planning.links.action import LinkAction
from netrel.planning.switches import SwitchAction
from netrel.questions.asking import Asked
from netrel.results.plan import Step

ACTIONS: list[type[Action[Any]]] = [LinkAction, SwitchAction]
"""In the order of their ranks. The last is paid for first, and each is chosen apart from the others."""


def recommend(asked: Asked) -> Findings:
    options = asked.study.options
    planned: list[tuple[Action[Any], list[Choice[Any]]]] = []
    for kind in reversed(ACTIONS):
        action = kind(asked, options)
        choices = action.choose() if action.limit else []
        planned.insert(0, (action, choices))
        if options.budget is not None:
            spent = sum(action.cost(choice.candidate) or 0 for choice in choices)
            options = options.model_copy(update={"budget": max(options.budget - spent, 0)})
    found, steps = Findings(), list[Step]()
    for action, choices in planned:
        own = [action.step(rank, choice) for rank, choice in enumerate(choices, len(steps) + 1)]
        found |= action.report(tuple(choice.candidate for choice in choices), own)
        steps += own
    return found | Findings({"steps": tuple(steps)})
