"""How commands show an instance, and the files that they wrote."""

from itertools import chain

from clevergreedy.core.algorithms.execution import Blocks
from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.reports.description import outcome_rows, outline, prefix_rows, values_by_size
from clevergreedy.instances.reports.prefixes import Orders, as_orders
from clevergreedy.instances.reports.text_outputs import is_json

from .terminal import columns, command_text, grid


def instance_lines(
    instance: Instance, order: Blocks | None = None, orders: Orders | None = None
) -> list[str]:
    """With a claim's `order` or `orders`, the few values that decide its ratio come before the others."""
    mixture = as_orders(order, orders)
    heading, rows = outline(instance, numbered=bool(mixture))
    lines = [heading, *columns(rows)]
    if prefixes := prefix_rows(instance, mixture):
        lines += ["", *columns([("k", "the order's first k", "a best set of k", "ratio"), *prefixes], ">")]
    if prefixes and len(outcomes := outcome_rows(instance, mixture, k := int(prefixes[-1].k))) > 1:
        lines += ["", *columns([("probability", f"the order's first {k}"), *outcomes], ">")]
    if levels := values_by_size(instance):
        # Large groups have many sizes of set, with few sets in each.
        lines += ["", "All its values:", *grid(levels if len(levels) < 10 else [[*chain(*levels)]])]
    return lines


def written(*files: object) -> list[str]:
    if not all(is_json(str(file)) for file in files):
        return ["", f"Wrote {' and '.join(map(str, files))}. A .json file would hold the proof."]
    return ["", f"Wrote {' and '.join(map(str, files))}. Check with:", f"  {command_text('verify', *files)}"]
