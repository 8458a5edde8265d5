"""`netrel compare` and `polynomial`."""

from pathlib import Path
from typing import Annotated

import typer

from netrel.errors import InputError
from netrel.options.availability import AvailabilityOptions
from netrel.options.method import MethodOptions
from netrel.options.reading import ReadingOptions
from netrel_service.cli.flags import JsonFlag, NetworkArgument, only, with_flags
from netrel_service.cli.loading import load
from netrel_service.cli.tables.comparison import print_comparison
from netrel_service.cli.tables.polynomial import FORMS, print_polynomial
from netrel_service.cli.terminal import print_json, showing_progress


class ComparisonOptions(
    only("terminals", "risk_group_availability", "target_reliability", "curve_passes"),  # type: ignore[misc]
    MethodOptions,
    AvailabilityOptions,
):
    pass


class PolynomialOptions(
    only("terminals", "risk_group_availability", "time_budget", "memory_budget"),  # type: ignore[misc]
):
    pass


@with_flags
def compare(
    first: Annotated[
        str, typer.Argument(metavar="A", help="A file, files joined by commas, or a stored network.")
    ],
    second: Annotated[str, typer.Argument(metavar="B", help="The network to set beside it.")],
    options: ComparisonOptions,
    reading: ReadingOptions,
    as_json: JsonFlag = False,
) -> None:
    """Two networks' reliability curves, and the availabilities at which the better one changes."""
    from netrel import curves

    (one, first_options), (other, second_options) = (
        load(_files(words), reading, options) for words in (first, second)
    )
    with showing_progress() as runner:
        comparison = curves.compare(
            one, other, runner=runner, first_options=first_options, second_options=second_options
        )
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_comparison(comparison, first, second)


@with_flags
def polynomial(
    words: NetworkArgument,
    options: PolynomialOptions,
    reading: ReadingOptions,
    model: Annotated[str, typer.Option(metavar="link|node", help="What fails.")] = "link",
    form: Annotated[
        str | None,
        typer.Option(
            metavar="N|S|F|C|p|q",
            help="Working sets by elements up (N, S) or down (F), cut sets (C), or powers of p or q.",
            show_default="N for links, S for nodes",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Exact integer coefficients of the reliability polynomial, and the shape of its curve."""
    from netrel.polynomials import reliability_polynomial

    by_elements_up = "S" if model == "node" else "N"
    form = by_elements_up if form in (None, "N", "S") else form
    if form not in FORMS:
        raise InputError(f"There is no form {form!r}. Choose from {', '.join(FORMS)}.")
    network, chosen = load(words, reading, options)
    with showing_progress() as runner:
        runner.report("Counting the working states")
        summary = reliability_polynomial(network, model, **dict(chosen) | {"method": "exact"}).summary()
    if as_json:
        print_json(summary.to_dict())
    else:
        print_polynomial(summary, form)


def _files(words: str) -> list[str]:
    return [words] if Path(words).exists() else words.split(",")
