"""Reading large coverage files, each in a process of its own, beside pandas."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
from common import report

NAMES = 50_000

# Peak memory is inherited, so a small process in between starts the one that is measured.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, "-W", "ignore", "-c", sys.argv[1]], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def measured(code):
    seconds, cpu, peak = map(
        float, subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, code]).split()
    )
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return seconds, megabytes, f"{seconds:.1f} s ({cpu:.1f} s of CPU), {megabytes:.0f} MB"


def write(megabytes, header, row):
    """Random pairs in no order, up to that size. The result is their number."""
    random, count = np.random.default_rng(0), 0
    with Path("pairs.csv").open("w") as file:
        file.write(header + "\n")
        while file.tell() < megabytes * 10**6:
            drawn = random.integers(NAMES, size=(10_000, 2)).tolist()
            file.writelines(row(*pair) + "\n" for pair in drawn)
            count += len(drawn)
    return count


def long_names(store, tract):
    return f"candidate_store_{store:05},census_tract_06075{tract:06},{tract % 9000 + 1}.5"


def distances(store, tract):
    return (
        f"Store_{store},06075{tract:06}.01,{tract % 9000 + 1},{(store * NAMES + tract) % 999_983 / 97:.12f}"
    )


CASES = (
    ("long names", 60, "set,item,weight", long_names, ""),
    ("short names", 60, "set,item,weight", lambda store, tract: f"s{store},i{tract},{tract % 90 + 1}", ""),
    ("--within", 60, "set,item,weight,distance", distances, "within={'distance': 5000}"),
    ("long names", 240, "set,item,weight", long_names, ""),
)


def reading():
    for what, size, header, row, options in CASES:
        pairs = write(size, header, row)
        seconds, megabytes, ours = measured(
            f"from clevergreedy.instances import load_coverage; load_coverage('pairs.csv', {options})"
        )
        theirs = measured("import pandas; pandas.read_csv('pairs.csv', dtype={'set': str, 'item': str})")[2]
        report(
            f"{size} MB, {what}, {pairs:,} rows",
            f"{ours}; pandas.read_csv alone {theirs}",
            f"under {size // 6} s and {size // 60} GB",
            seconds < size / 6 and megabytes < size / 60 * 1000,
        )


def write_workbook(file):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["set", "item", "weight"])
    for store, tract in np.random.default_rng(0).integers(NAMES, size=(200_000, 2)).tolist():
        sheet.append([f"s{store}", f"i{tract}", tract % 90 + 0.5])
    book.save(file)


def write_graph(file):
    edges = np.random.default_rng(0).integers(1, NAMES + 1, size=(2_000_000, 2))
    np.savetxt(file, edges, "%d", header=f"p ds {NAMES} {len(edges)}", comments="")


def write_gene_sets(file):
    members = np.random.default_rng(0).integers(NAMES, size=(20_000, 200)).tolist()
    lines = ("\t".join([f"s{n}", "na", *(f"g{gene}" for gene in genes)]) for n, genes in enumerate(members))
    Path(file).write_text("\n".join(lines))


OTHER_FILES = (
    ("a workbook of 200,000 rows", "pairs.xlsx", write_workbook),
    ("a PACE graph of 2,000,000 edges", "graph.gr", write_graph),
    ("a GMT file of 4,000,000 members", "sets.gmt", write_gene_sets),
)


def other_files():
    for what, file, write_file in OTHER_FILES:
        write_file(file)
        seconds, megabytes, ours = measured(
            f"from clevergreedy.instances import load_coverage; load_coverage({file!r})"
        )
        report(what, ours, "under 10 s and 1 GB", seconds < 10 and megabytes < 1000)


BENCHMARKS = {"reading": reading, "other-files": other_files}
