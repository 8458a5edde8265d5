"""The probability of being connected when links fail, when nodes do, and when both do."""

from netrel.measures.frequency import repair_notices
from netrel.measures.study import Findings, Study
from netrel.results.estimate import MINUTES_PER_YEAR


def measure(study: Study) -> Findings:
    downtime = study.estimates["combined"].unreliability * MINUTES_PER_YEAR
    figures = {**study.estimates, "downtime_minutes_per_year": downtime}
    return Findings(figures, notices=repair_notices(study.problem))
