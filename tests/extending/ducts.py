"""An action from outside the package: laying a link in a duct, after which it never fails."""

from netrel.options.changes import Changes
from netrel.planning.action import Action


class DuctAction(Action[int]):
    kind = "duct"
    limit = 2

    def candidates(self, chosen):
        return [link for link in range(self.network.link_count) if link not in chosen]

    def estimates(self, chosen, candidates):
        return self.question.problem.link_down[candidates]

    def cost(self, candidate):
        return 40

    def changes(self, candidate):
        return Changes(set_link={self.network.link_ids[candidate]: 1})

    def description(self, candidate):
        return f"A duct for link {self.network.link_ids[candidate]}"

    def reason(self, chosen, candidate, estimate):
        return f"It is down {estimate:.0%} of the time."
