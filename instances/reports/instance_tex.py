"""An instance as LaTeX tables. Every number is exact, since a rounded one can change an algorithm's run."""

import math
from collections.abc import Sequence
from itertools import product

from clevergreedy.core.exact import decimal_down, exact_text
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance
from clevergreedy.core.functions.table import Table

from .elements import order_text, set_text
from .prefixes import Orders, key_prefixes
from .tex import require_rows, shrinking, tabulars, tex_file, tex_text

_MOST_ORDERS = 8


def instance_tex(instance: Instance, orders: Orders, notes: Sequence[str]) -> str:
    """With `orders`, the values that decide their ratio come first, but for one order of a box."""
    if isinstance(instance, Box):
        tables = _box(instance)
    else:
        tables = _values(instance) if isinstance(instance, Table) else _items(instance)
    if len(orders) > 1:
        tables = _prefixes(instance, orders) + _orders(instance, orders) + tables
    elif orders and not isinstance(instance, Box):
        tables = _prefixes(instance, orders) + tables
    return tex_file(["The instance's numbers are exact.", *notes], tables)


def _box(box: Box) -> list[str]:
    scaled = [volume / box.volumes[0] for volume in box.volumes]
    volumes = box.volumes if any("/" in exact_text(volume) for volume in scaled) else scaled
    rows = [
        [str(i), str(size), exact_text(volume)]
        for i, (size, volume) in enumerate(zip(box.sizes, volumes, strict=True), 1)
    ]
    return tabulars("rrl", ["group $i$", "size $s_i$", "volume $v_i$"], rows)


def _items(coverage: Coverage) -> list[str]:
    require_rows(len(coverage.weights))
    rows = [
        [tex_text(item), exact_text(weight), ", ".join(map(tex_text, coverage.owners[item]))]
        for item, weight in coverage.weights.items()
    ]
    return tabulars("lrl", ["item", "weight", "covered by"], rows)


def _prefixes(instance: Instance, orders: Orders) -> list[str]:
    rows = [
        [
            str(prefix.k),
            "random" if prefix.held is None else _set(instance, prefix.held),
            exact_text(prefix.value),
            _set(instance, prefix.best),
            exact_text(prefix.optimum),
            decimal_down(prefix.ratio, 4),
        ]
        for prefix in key_prefixes(instance, orders)
    ]
    value = "$f(S)$" if len(orders) == 1 else "$E f(S)$"
    return tabulars("rlrlrl", ["$k$", "prefix $S$", value, "best set $O$", "$f(O)$", "ratio"], rows)


def _orders(instance: Instance, orders: Orders) -> list[str]:
    """The most likely ones. The .json file has all."""
    rows = [[str(chance), tex_text(order_text(instance, order))] for chance, order in orders[:_MOST_ORDERS]]
    if others := orders[_MOST_ORDERS:]:
        rows.append([str(sum(chance for chance, _ in others)), f"{len(others):,} more"])
    return tabulars("rl", ["probability", "order"], rows)


def _set(instance: Instance, counts: Sequence[int]) -> str:
    """Counts stand for a set where groups have several elements."""
    if not isinstance(instance, Coverage) and max(instance.sizes) > 1:
        return f"$({','.join(map(str, counts))})$"
    if isinstance(instance, Coverage):
        return tex_text(set_text(instance, counts))
    return rf"$\{{{set_text(instance, counts)[1:-1].replace(' ', '')}\}}$"


def _values(table: Table) -> list[str]:
    """A grid: the first groups choose the row and the others the column, so that the font is largest."""
    require_rows(len(table.values))
    groups = len(table.sizes)
    grids = (_grid(table, split) for split in range((groups + 1) // 2, groups + 1))
    header, *rows = min(grids, key=shrinking)
    return tabulars("l" + "r" * (len(header) - 1), header, rows)


def _grid(table: Table, split: int) -> list[list[str]]:
    shape, has_groups = table.lattice.shape, max(table.sizes) > 1
    across = math.prod(shape[split:])
    lefts, rights = (list(product(*map(range, part))) for part in (shape[:split], shape[split:]))
    if has_groups:
        corner = "$f(a,b)$, $a$ down"
        labels = {counts: _set(table, counts) for counts in (*lefts, *rights)}
        down, along = ([labels[counts] for counts in part] for part in (lefts, rights))
    else:
        corner = r"$f(A \cup B)$"
        down = [_set(table, left + rights[0]) for left in lefts]
        along = [_set(table, lefts[0] + right) for right in rights]
    header = [corner, *along] if across > 1 else ["$a$" if has_groups else "$A$", "$f$"]
    values = list(map(exact_text, table.values))
    rows = [[label, *values[i * across : (i + 1) * across]] for i, label in enumerate(down)]
    return [header, *rows]
