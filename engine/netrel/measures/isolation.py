"""How likely each node is to be outside the largest surviving component."""

from netrel import sampling
from netrel.measures.study import Findings, Study


def findings(study: Study) -> Findings:
    study.runner.report("Isolation of each node")
    found = sampling.isolation(study.problem, study.options, study.runner)
    return Findings(
        {"connected_share": found.connected_share},
        nodes={"isolationProbability": found.probability, "isolationProbabilityError": found.errors},
    )
