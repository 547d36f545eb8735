"""What `compare` says below its table, and what it writes."""

import dataclasses
from typing import Any

from .comparison import Comparison
from .ratio_tables import RatioTable, TableOutputs


def comparison_fields(result: Comparison) -> dict[str, Any]:
    rows = [{**dataclasses.asdict(row), "elements": str(row.elements)} for row in result.rows]
    return {
        "algorithms": result.algorithms,
        "instances": rows,
        "worst": result.worst,
        "randomized": result.randomized,
    }


def comparison_notes(result: Comparison) -> list[str]:
    notes = ["Each ratio is the largest OPT(k) / value, rounded down; --json has the quotients."]
    if result.randomized:
        names = ", ".join(result.randomized)
        notes.append(f"For {names} it is the expected value, which may beat the best single order.")
    for row in (row for row in result.rows if not row.refereed):
        basis = (
            "its ratios are against the best sets found, and may rise"
            if row.at_most
            else "its optima rest on HiGHS"
        )
        notes.append(f"{row.instance} is too large for the referee: {basis}.")
    reasons = dict.fromkeys(reason for row in result.rows for reason in row.skipped.values())
    return notes + [f"A dash: {reason}." for reason in reasons]


def comparison_outputs(result: Comparison) -> TableOutputs:
    """Not every file has a place for notes, so a row that the referee has not checked says so itself."""
    lines = [
        (row.instance if row.refereed else f"{row.instance} (not refereed)", row.ratios)
        for row in result.rows
    ]
    records: list[list[Any]] = [["instance", "elements", *result.algorithms]]
    for row, (label, ratios) in zip(result.rows, lines, strict=True):
        records.append([label, row.elements, *(ratios[name] for name in result.algorithms)])
    if len(lines) > 1:
        lines.append(("worst", result.worst))
    columns = {name: [ratios[name] for _, ratios in lines] for name in result.algorithms}
    table = RatioTable("instance", [label for label, _ in lines], columns, comparison_notes(result))
    return TableOutputs(table, records, comparison_fields(result))
