"""How `search --vary` reads its flag, and presents its table."""

from clevergreedy.core import InputError
from clevergreedy.core.exact import brief
from clevergreedy.search.varying.table import Variation

from .terminal import columns, command_text


def varied_option(flags: list[str]) -> tuple[str, list[str]]:
    """The option and its values, from `factor=1.5,2`."""
    option, equals, values = flags[0].partition("=")
    if len(flags) > 1 or "=" in values:
        raise InputError(
            "--vary takes one option at a time; fix the others as in --algorithm mine.py:rule,first=2"
        )
    if not equals:
        raise InputError(f"write --vary OPTION=V1,V2,... as in factor=1.5,2,2.5, but not {brief(flags[0])}")
    return option.strip(), values.split(",")


def variation_lines(result: Variation) -> list[str]:
    lines = [*columns(result.cells(), "<<>"), "", result.verdict()]
    if result.complete:
        lines.append("Each value was also run on the others' hardest instances.")
    if not (found := [row for row in result.rows if row.file is not None]):
        return lines
    lines.append("Each ratio is refereed and replayed, and is a lower bound: more trials may raise it.")
    if limited := [row for row in found if row.limits]:
        first = result.best if result.best in limited and result.best else limited[0]
        lines.append(
            f"A harder instance may lie beyond a limit of the search for {len(limited)} of the values. "
            f"For {first.value}, {'; '.join(first.limits)}."
        )
    shown = result.best or found[0]
    explain = command_text("evaluate", shown.file, "--algorithm", shown.algorithm, "--explain")
    files = columns([(row.value, str(row.file)) for row in found])
    return [
        *lines,
        "",
        "The instances:",
        *files,
        f"See why that of {shown.value} is hard with:",
        f"  {explain}",
    ]
