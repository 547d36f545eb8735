"""Choosing a study for a search that names none: that of the same settings, unless it is other code's."""

import hashlib
import json
import re
from collections.abc import Collection, Iterator
from itertools import count

from clevergreedy.core.errors import notify

from .settings import Request, Settings, algorithm_of


def default_names(settings: Settings, suffix: str, stored: Collection[str]) -> Iterator[str]:
    """The names to try in turn. The next one is asked for only if a study of this name is other code's."""
    algorithm, rest = algorithm_of(settings.problem), _options_part(settings) + suffix
    if algorithm is None or algorithm.code is None:
        title = settings.record()["problem"] if algorithm is None else f"run-{algorithm.name}"
        name = f"{_slug(title)}-{rest}"
    else:
        code, start = algorithm.code, _slug(f"run-{algorithm.title}")
        name = f"{start}-{code.digest[:6]}-{rest}"
        # Stored studies may also be named after the source alone.
        for title in () if name in stored else code.earlier_titles:
            parts = _slug(f"run-{title}"), code.source_digest[:6], _options_part(settings, title) + suffix
            if (earlier := "-".join(parts)) in stored:
                yield earlier
        alike = re.compile(f"{re.escape(start)}-[0-9a-f]{{6}}-{re.escape(rest)}")
        if name not in stored and (other := next(filter(alike.fullmatch, stored), None)):
            notify(
                f"the code of {algorithm.title}, or something that it refers to, differs from that of the "
                f"study {other}, so this is a new study"
            )
    yield name
    yield from (f"{name}-{number}" for number in count(2))


def _slug(title: str) -> str:
    return re.sub(r"[^\w-]+", "-", title).strip("-")[:40] or "study"


def _options_part(settings: Settings, title: str | None = None) -> str:
    """The options that differ from the problem's defaults, and the seed. `title` replaces the algorithm's."""
    record, algorithm, parts = settings.record(), algorithm_of(settings.problem), []
    needed = {} if algorithm is None else {"algorithm": algorithm}
    plain = Request(record["problem"] if record["built_in"] else None, needed).settings().record()
    for option, value in record["options"].items() if record["built_in"] else ():
        if value != plain["options"][option]:
            parts.append(
                option.removeprefix("max_").replace("_", "-") + ("" if value is True else str(value))
            )
    rest = [key for key in ("sampler", "sampler_seed", "round_size") if record[key] != plain[key]]
    if rest or (record["options"] and not record["built_in"]):
        record["options"] |= {"algorithm": title} if title else {}
        parts.append(hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:8])
    return "-".join([*parts, f"seed{settings.seed}"])
