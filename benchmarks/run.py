"""Run the benchmarks, or those named, in a scratch folder. The exit status is 1 if a target is missed."""

import contextlib
import sys
import tempfile

import baselines
import bounds
import common
import own_data
import studies

ALL = {
    "closed-form": bounds.closed_form,
    "default": studies.default,
    "baselines": baselines.baselines,
    "jobs": studies.jobs,
    "long-study": studies.long_study,
    "bracket": bounds.brackets,
    "lattice": bounds.lattice,
    "every-algorithm": bounds.every_algorithm,
    "public-data": own_data.public_data,
    "random-data": own_data.random_data,
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(ALL):
        sys.exit(f"{__doc__}\nThe benchmarks are: {' '.join(ALL)}")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name in sys.argv[1:] or ALL:
            print(name, flush=True)
            ALL[name]()
    sys.exit(f"Missed: {'; '.join(common.missed)}" if common.missed else 0)
