"""How commands show an instance, and the files that they wrote."""

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.reports.description import outline, prefix_rows, values_by_size
from clevergreedy.instances.reports.text_outputs import is_json

from .terminal import columns, command_text, grid


def instance_lines(instance: Instance, order: Blocks | None = None) -> list[str]:
    """With an `order`, the few values that decide its ratio come before a small table's others."""
    heading, rows = outline(instance, numbered=order is not None)
    lines = [heading, *columns(rows)]
    if prefixes := prefix_rows(instance, order):
        lines += ["", *columns([("k", "the order's first k", "a best set of k", "ratio"), *prefixes], ">")]
    if levels := values_by_size(instance):
        lines += ["", "All its values:", *grid(levels)]
    return lines


def written(*files: object) -> list[str]:
    if not all(is_json(str(file)) for file in files):
        return ["", f"Wrote {' and '.join(map(str, files))}. A .json file would hold the proof."]
    return ["", f"Wrote {' and '.join(map(str, files))}. Check with:", f"  {command_text('verify', *files)}"]
