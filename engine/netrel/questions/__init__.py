"""What counts as loss. Nothing outside this folder asks which question it is dealing with.

Each has two halves. Its `Question` computes: the inputs, the loss, the blame and what a change does. Its
`Answer` puts results into words, and loads no method, so that showing stored results stays quick.
"""

QUESTIONS = {
    "connectivity": (
        "netrel.questions.connectivity:ConnectivityQuestion",
        "netrel.questions.connectivity_answer:ConnectivityAnswer",
    ),
    "supply": (
        "netrel.questions.switched_supply:SwitchedSupply",
        "netrel.questions.supply_answer:SupplyAnswer",
    ),
    "services": (
        "netrel.questions.segmented_services:SegmentedServices",
        "netrel.questions.services_answer:ServicesAnswer",
    ),
}
"""Where the two halves are. The first can be asked of any network; the last that is asked leads."""
