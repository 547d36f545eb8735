"""Launch a study, resume it and export its three best instances."""

from clevergreedy.search import export_study, resume_study, run_study

run_study(study="first", trials=32, jobs=2)
result = resume_study("first", trials=64)
files = export_study("first", "outputs/best", top=3)
print(result.ratio, *files, sep="\n")
