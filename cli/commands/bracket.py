"""The commands that bound Clever-Greedy's ratio."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

import clevergreedy.instances as instances
import clevergreedy.search as searches
from clevergreedy.cli.instance_text import written
from clevergreedy.cli.options import AsJson, Storage
from clevergreedy.cli.terminal import columns, emit, progress_bar, say
from clevergreedy.core import check_cubic, decimal_down, decimal_up
from clevergreedy.core.bounds.bracket import working_places
from clevergreedy.core.exact import exact_text
from clevergreedy.instances.proving.bracket import LOWER_FILE, UPPER_FILE


def bracket(
    out: Annotated[str, Option(metavar="FOLDER", help="Where to write lower.json and upper.json.")],
    digits: Annotated[int, Option(metavar="D", help="The bounds differ by at most 10^-D. Up to 100.")] = 12,
    study: Annotated[str | None, Option(metavar="NAME", help="Start from this study's best box.")] = None,
    storage: Storage = None,
    as_json: AsJson = False,
) -> None:
    start: Any = None
    if study is not None:
        start = searches.best_instance(study, storage=storage)
    with progress_bar() as update:
        result = instances.bracket(digits, out, start=start, progress=lambda stage: update(stage, 0, None))
    lower, upper, files = result.lower.claim, result.upper, [Path(out, LOWER_FILE), Path(out, UPPER_FILE)]
    if as_json:
        return emit({"lower": lower.ratio, "upper": upper.rho, "files": files})
    places = working_places(digits)
    rows = [
        ("at least", decimal_down(lower.ratio, places), f"a box of {len(lower.phases or ())} groups"),
        ("at most", decimal_up(upper.rho, places), f"{len(upper.knots):,} knots, by the paper's analysis"),
    ]
    return say(f"Clever-Greedy's ratio, verified to within 1e-{digits}:", *columns(rows), *written(*files))


def cubic(
    rho: Annotated[str, Option(metavar="RATIO", help="The ratio to prove.")] = "1.3729",
    as_json: AsJson = False,
) -> None:
    checks = check_cubic(rho)
    holds = all(check.holds for check in checks)
    if as_json:
        emit({"verified": holds, "rho": rho, "properties": [dataclasses.asdict(check) for check in checks]})
    else:
        for check in checks:
            point = ", ".join(f"{name} = {exact_text(x)}" for name, x in (check.counterexample or {}).items())
            say(f"Property {check.number} {'holds' if check.holds else f'fails at {point}'}.")
        say(f"The paper's cubic {'meets' if holds else 'does not meet'} its four properties at rho = {rho}.")
    raise Exit(0 if holds else 1)
