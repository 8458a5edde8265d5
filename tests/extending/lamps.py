"""A question from outside the package: how many lamps are dark?

A lamp is dark while its node is down, or all the links of that node are.
"""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from netrel.measures.study import Findings
from netrel.questions.answer import Answer, ElementFigure, Objective, Row, column
from netrel.questions.loss import Loss
from netrel.questions.question import Question, Stakes


@dataclass(frozen=True, eq=False)
class LampsQuestion(Question):
    name = "lamps"

    lamps: np.ndarray

    @classmethod
    def of(cls, study):
        lamps = np.nan_to_num(study.network.node_numbers("lamps"))
        return cls(study.problem, lamps) if lamps.any() else None

    def dark(self, down):
        nodes, links, _ = self.problem.by_kind(down)
        unwired = np.ones(len(nodes))
        np.multiply.at(unwired, self.problem.link_ends, links[:, None])
        return float(self.lamps @ (nodes + (1 - nodes) * unwired) / self.lamps.sum())

    def solve(self, options, runner):
        dark = self.dark(self.problem.down)
        return Loss(dark, dark, dark, "exact", dark)

    def findings(self, study):
        lost, down = self.solve(study.options, study.runner), self.problem.down
        blame = np.array([1 - self.dark(down * (1 - row)) / lost.value for row in np.eye(len(down))])
        nodes, links, _ = self.problem.by_kind(blame)
        return Findings({"lost_share": lost.measure}, {"darkening": nodes}, {"darkening": links})

    def stakes(self):
        return Stakes(self.problem, self.lamps)


class LampsAnswer(Answer):
    title = "Street lighting"
    unit = "minutes of darkness a year for the average lamp"
    state = "dark"
    objectives = MappingProxyType({"lamps": Objective("share of lamps dark", "time that a lamp is dark")})

    def rows(self, figures):
        yield Row("Lamps that are dark", f"{figures.lost_share.value:.2%}", figures.lost_share.method)

    def causes(self, summary, services):
        return [
            ElementFigure("Share of darkness", column("darkening"), "%", "What goes away with its faults.")
        ]
