"""Two scenarios side by side."""

from netrel.results.phrases import with_error
from netrel.results.scenarios import Effect, Scenarios
from netrel.wording import amount
from netrel_service.cli.terminal import console, print_table

_MOST_ROWS = 10


def print_scenarios(result: Scenarios) -> None:
    def side(figure: tuple[str, str] | None) -> str | None:
        return figure and "{} ({})".format(*figure)

    def effect(one: Effect) -> list[str]:
        change = with_error(abs(one.minutes_first - one.minutes_second), one.error)
        return [one.name, amount(one.minutes_first), amount(one.minutes_second), change]

    def known(value: float | None) -> str:
        return "" if value is None else amount(value)

    console.print(result.verdict, style="bold")
    for warning in result.warnings:
        console.print(f"Note: {warning}")
    names = result.first, result.second
    print_table("", ["", *names], [(row.name, side(row.first), side(row.second)) for row in result.figures])
    for title, count, effects in (
        ("Better off", result.gainer_count, result.gainers),
        ("Worse off", result.loser_count, result.losers),
    ):
        if effects:
            rows = map(effect, effects[:_MOST_ROWS])
            print_table(f"{title}, in minutes a year: {count:,}", ["", *names, "Difference"], rows)
    if result.links:
        print_table(
            f"Links: {result.added_link_count:,} added, {result.removed_link_count:,} removed",
            ["Link", "", "km", "Cost"],
            [
                (one.name, one.change, known(one.length_km), known(one.cost))
                for one in result.links[:_MOST_ROWS]
            ],
        )
    if result.devices:
        print_table(
            f"Devices that differ: {result.device_count:,}",
            ["Link", "At", "Device", ""],
            [
                (one.link_name, one.node_name or "", one.kind, one.change)
                for one in result.devices[:_MOST_ROWS]
            ],
        )
    for noun, added, removed in (
        ("Switches", result.added_switch_count, result.removed_switch_count),
        ("Breakers", result.added_breaker_count, result.removed_breaker_count),
    ):
        if added or removed:
            console.print(f"{noun} added: {added:,}. Removed: {removed:,}.")
    if result.added_link_count or result.added_switch_count:
        unpriced = ", apart from the breakers" if result.added_breaker_count else ""
        console.print(f"Cost of what is added{unpriced}: {known(result.cost) or 'not known'}.")
