"""Putting to a network all the questions that it and the options raise."""

from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Self

from netrel.errors import InputError
from netrel.measures.study import Findings, Study
from netrel.network import Network
from netrel.options import Options
from netrel.questions import QUESTIONS
from netrel.questions.answer import answer_to, owner_of
from netrel.questions.question import Question
from netrel.results.notices import Notice


def question_type(name: str) -> type[Question]:
    found: type[Question] = resolve_name(QUESTIONS[name][0])
    return found


def with_defaults(network: Network, options: Options) -> Options:
    """The options as the questions complete them for this network."""
    for name in QUESTIONS:
        options = question_type(name).assuming(network, options)
    return options


@dataclass(frozen=True, eq=False)
class Asked:
    study: Study
    questions: dict[str, Question]
    leading: Question
    """What the headline, the weak points and the plan are about."""
    unused: tuple[Notice, ...]

    @classmethod
    def of(cls, study: Study) -> Self:
        types = {name: question_type(name) for name in QUESTIONS}
        asked = {name: question for name, kind in types.items() if (question := kind.of(study))}
        leading = next(one for one in reversed(asked.values()) if one.may_lead(study.options))
        unused = (one for name, kind in types.items() if name not in asked for one in kind.unused(study))
        return cls(study, asked, leading, tuple(unused))

    def own(self, question: Question, found: Findings) -> Findings:
        """A question's findings, as a result holds them: only the leading one gives `lost_share`."""
        figures = {name: one for name, one in found.figures.items() if name != "lost_share"}
        return found if question is self.leading else replace(found, figures=figures)

    @property
    def objective(self) -> str:
        """What the plan should lower."""
        chosen = self.study.options.objective
        return next(iter(answer_to(self.leading.name).objectives)) if chosen == "auto" else chosen

    def aimed_at(self, objective: str) -> Question:
        """The question whose loss is this objective."""
        if (name := owner_of(objective)) not in self.questions:
            raise InputError(f"The {objective} objective needs {question_type(name).needs}")
        return self.questions[name].aimed_at(objective)
