"""`netrel fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from netrel.errors import InputError
from netrel.options.reading import ReadingOptions
from netrel.record import Record
from netrel.wording import amount, counted
from netrel_service.cli import loading
from netrel_service.cli.flags import JsonFlag, with_flags
from netrel_service.cli.terminal import console, print_json, print_table, say

if TYPE_CHECKING:
    from netrel.fitting.report import Backtest, FitReport, Fitted

_MOST_CLASSES = 40
_REASONS = {
    "unreadable": "without a date that can be read",
    "outsideYears": "outside the years",
    "unknownAsset": "of no known asset",
    "beforeInstallation": "from before the asset was installed, or from that very year or day",
}


@with_flags
def fit(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="ASSETS... LOG",
            help="A register, a network's files or a stored network's name, and last the table of faults.",
        ),
    ],
    reading: ReadingOptions,
    by: Annotated[
        list[str] | None,
        typer.Option("--by", metavar="COLUMN,...", help="What makes a class of asset, such as material."),
    ] = None,
    first_year: Annotated[
        int | None, typer.Option("--from", metavar="YEAR", help="The first year. By default the log's first.")
    ] = None,
    last_year: Annotated[
        int | None, typer.Option("--to", metavar="YEAR", help="The last year. By default the log's last.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="A CSV file for the rate of each asset."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Learn failure rates from a log of faults.

    --columns also takes id, installed and lengthKm for the assets, and assetId, date, end, duration and
    count for the log. --units also takes dmy or mdy for a column of dates.
    """
    from netrel import fitting
    from netrel.fitting.rates import check_output

    *sources, log = words
    if not sources:
        raise InputError("Give the assets and then the log, as in: netrel fit mains.csv breaks.csv")
    if output is not None:
        check_output(output)
        loading.refuse_to_overwrite([output], words)
    assets: Any = loading.load(sources, reading, Record())[0] if loading.is_stored(sources) else sources
    columns = [name.strip() for names in by or () for name in names.split(",") if name.strip()]
    rates = fitting.fit(assets, log, columns, first_year=first_year, last_year=last_year, **reading.given())
    if output is not None:
        rates.write(output)
    if as_json:
        print_json(rates.report.to_dict() | {"rows": rates})
        return
    _print_report(rates.report)
    if output is None:
        say("--output rates.csv writes the rate of each asset, to give beside the network.")
    else:
        console.print(f"Wrote {output}.", soft_wrap=True)


def _print_report(report: "FitReport") -> None:
    console.print(
        f"{counted(report.faults, 'fault')} on {counted(report.assets, 'asset')}, "
        f"{report.first_year} to {report.last_year}\n",
        style="bold",
    )
    _print_classes(report)
    lines = [
        f"Shape: {_with_interval(report.shape)}. The smaller it is, the more an asset's own faults count.",
        "A class's rate is its faults over its exposure, and the shape is the likeliest.",
        "Brackets hold 95% intervals.",
        *([_check(report.backtest)] if report.backtest else []),
    ]
    if report.unused:
        lines.append(
            f"\nRecords not used: {sum(group.count for group in report.unused):,} of {report.records:,}"
        )
    for group in report.unused:
        lines += [
            f"- {group.count:,} {_REASONS[group.reason]}",
            *(f"    {text}" for text in group.examples[:3]),
        ]
    if report.notices:
        lines += ["\nAssumed or left out", *(f"- {notice}" for notice in report.notices)]
    console.print("\n".join(lines), soft_wrap=True)


def _print_classes(report: "FitReport") -> None:
    from netrel.fitting.learning import class_name

    shown = report.classes[:_MOST_CLASSES]
    columns = {
        ", ".join(shown[0].values) or "Class": list(map(class_name, shown)),
        "Assets": [f"{rate.assets:,}" for rate in shown],
        "km": [amount(rate.length_km) if rate.length_km else "" for rate in shown],
        "Faults": [f"{rate.faults:,}" for rate in shown],
        "Faults a km and year": [_with_interval(rate.outages_per_km_year) for rate in shown],
        "Faults a year": [_with_interval(rate.outages_per_year) for rate in shown],
        "Mean repair, hours": [_with_interval(rate.repair_hours) for rate in shown],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    print_table("", list(filled), zip(*filled.values(), strict=True))
    if len(report.classes) > len(shown):
        console.print(f"--json lists all {len(report.classes):,} classes.")


def _with_interval(figure: "Fitted | None") -> str:
    if figure is None:
        return ""
    value = "infinite" if figure.value is None else amount(figure.value)
    return (
        f"{value} ({amount(figure.low)} {'or more' if figure.high is None else f'to {amount(figure.high)}'})"
    )


def _check(check: "Backtest") -> str:
    def share(figure: "Fitted") -> str:
        return f"{figure.value:.0%} ({figure.low:.0%} to {figure.high:.0%})"

    year, part = divmod(check.split_year, 1)
    split = f"{('', 'April ', 'July ', 'October ')[round(4 * part)]}{year:.0f}"
    by_age = f" The oldest 5% had {share(check.share_found_by_age)}." if check.share_found_by_age else ""
    return (
        f"Check: fitted on the faults before {split}, the worst 5% of the {check.ranked_by} had "
        f"{share(check.share_found)} of the {counted(check.later_faults, 'later fault')}.{by_age}"
    )
