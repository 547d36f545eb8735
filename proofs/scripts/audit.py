"""Print what Coq has proved, and fail if it rests on anything but the standard axioms.

usage: python audit.py theorems        the theorems of Theorems.v
       python audit.py recheck         the whole library, by Coq's separate checker, coqchk
       python audit.py files FILE...   certificates of your own, which are compiled here

The first two need the library to be built. Exit status: 0 if all is proved, 1 if something is not, and 2 if a
file cannot be read as a certificate.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from terms import BadInput, translate

PROOFS = Path(__file__).resolve().parents[1]
LIBRARY = ["-Q", str(PROOFS), "Clevergreedy"]

# What may be assumed, as patterns. `coqchk` gives full names, and `coqc` leaves out the part in brackets.
AXIOMS = (
    r"(Coq\.Reals\.)?ClassicalDedekindReals\.sig_(forall|not)_dec",  # the real numbers
    r"(Coq\.Logic\.)?FunctionalExtensionality\.functional_extensionality_dep",  # the real numbers too
    r"(Coq\.Logic\.)?Classical_Prop\.classic",  # the excluded middle
    r"(Coq\.Numbers\.Cyclic\.Int63\.)?(PrimInt63|[SU]int63)\.\w+",  # machine integers, and what they compute
)


class NotProved(Exception):
    pass


def run(*command: str | Path) -> str:
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if re.search(r'Unable to unify "true" with\s+"false"|"true = true"\s+while it is expected', done.stdout):
        raise NotProved("the checker rejects this certificate; `clevergreedy verify` says where it fails")
    if done.returncode:
        raise NotProved(f"{command[0]} ended with status {done.returncode}:\n{done.stdout[-2000:].rstrip()}")
    return done.stdout


def compiled(source: str, folder: str, name: str) -> str:
    (path := Path(folder) / f"{name}.v").write_text(source)
    return run("coqc", "-noglob", *LIBRARY, "-Q", folder, "Scratch", path)


def require_standard(axioms: Sequence[str]) -> None:
    if others := [name for name in axioms if not re.fullmatch("|".join(AXIOMS), name)]:
        raise NotProved(f"this rests on more than the standard axioms: {', '.join(others)}")


def audited(module: str, theorems: Sequence[str], folder: str) -> str:
    """The theorems as Coq prints them, once Coq has said that they assume nothing more than they may."""
    names = [f"{module}.{theorem}" for theorem in theorems]
    queries = [
        f"Require {module}.",
        "From Coq Require Import List Permutation Reals.",
        "From Clevergreedy Require Import Statements.",
        "Set Printing Width 110.",
        *(f"Check {name}." for name in names),
        f"Definition everything := ({', '.join(names)}).",
        f'Redirect "{folder}/axioms" Print Assumptions everything.',
    ]
    shown = compiled("\n".join(queries), folder, "Audit")
    # A line starts with the name of each axiom, and of each term for which a kernel check was turned off.
    assumed = set(re.findall(r"^\S+", (Path(folder) / "axioms.out").read_text(), re.MULTILINE))
    require_standard(sorted(assumed - {"Axioms:", "Closed"}))
    return re.sub(r"^\S+\.(\w+)\n +:", r"\1 :", shown, flags=re.MULTILINE).rstrip()


def theorems() -> None:
    for path in sorted(PROOFS.glob("*.v")):
        if word := re.search(r"\b(Admitted|Axioms?|Parameters?|Conjectures?)\b", path.read_text()):
            raise NotProved(f"{path.name} has the word {word[0]}")
    names = re.findall(r"^Theorem (\w+)", (PROOFS / "Theorems.v").read_text(), re.MULTILINE)
    with tempfile.TemporaryDirectory() as folder:
        shown = audited("Clevergreedy.Theorems", names, folder)
    print(f"Coq has proved, from the standard axioms alone:\n{shown}")


def recheck() -> None:
    modules = [f"Clevergreedy.{path.stem}" for path in sorted(PROOFS.glob("*.v"))]
    summary = run("coqchk", "-silent", "-o", "-bytecode-compiler", "yes", *LIBRARY, *modules)
    sections = dict(re.findall(r"^\* ([^:\n]+):(.*?)(?=^\*|\Z)", summary, re.MULTILINE | re.DOTALL))
    require_standard(sections.pop("Axioms").split())
    for title, entries in sections.items():
        if entries.strip() not in ("<none>", "Set is predicative"):
            raise NotProved(f"coqchk reports {title}: {entries.strip()}")
    print(f"coqchk has accepted all {len(modules)} files, from the standard axioms alone.")


def files(paths: Sequence[str]) -> int:
    status = 0
    for path in paths:
        try:
            source = translate(path)
            needed = re.findall(r"^From Clevergreedy Require Import (.*)\.$", source, re.MULTILINE)[0]
            run("make", "-C", PROOFS, *(f"{module}.vo" for module in needed.split()))
            with tempfile.TemporaryDirectory() as folder:
                compiled(source, folder, "Certificate")
                theorem = audited("Scratch.Certificate", ["proved"], folder).removeprefix("proved :")
            print(f"{path}: Coq has proved:{theorem}", flush=True)
        except NotProved as error:
            print(f"{path}: NOT PROVED: {error}", flush=True)
            status = max(status, 1)
        except BadInput as error:
            print(f"{path}: bad input: {error}", file=sys.stderr)
            status = 2
    return status


def main(arguments: Sequence[str]) -> int:
    try:
        match arguments:
            case ["theorems"]:
                theorems()
            case ["recheck"]:
                recheck()
            case ["files", _, *_]:
                return files(arguments[1:])
            case _:
                print(__doc__, file=sys.stderr)
                return 2
    except NotProved as error:
        print(f"NOT PROVED: {error}")
        return 1
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
