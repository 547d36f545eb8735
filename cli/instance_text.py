"""How commands show an instance, and the files that they wrote."""

from clevergreedy.core.functions.instances import Instance
from clevergreedy.instances.reports.description import describe
from clevergreedy.instances.reports.text_outputs import is_json

from .terminal import columns, command_text


def instance_lines(instance: Instance) -> list[str]:
    heading, rows = describe(instance)
    return [heading, *columns(rows)]


def written(*files: object) -> list[str]:
    if not all(is_json(str(file)) for file in files):
        return ["", f"Wrote {' and '.join(map(str, files))}. A .json file would hold the proof."]
    return ["", f"Wrote {' and '.join(map(str, files))}. Check with:", f"  {command_text('verify', *files)}"]
