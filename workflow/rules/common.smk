import shutil
import sys
from dataclasses import asdict
from pathlib import Path

from drcaputo.study import config as configuration
from drcaputo.study import audit, catalogue, jobs, markup, preprint, sizes, sources

try:
    CONFIG = configuration.check(config)
except ValueError as error:
    sys.exit(str(error))

sys.executable = jobs.shell_safe_python(Path(".snakemake/python"))

CASES = CONFIG.cases
STEPPER, NODES, _ = CONFIG.shown
ENVIRONMENT = str(HOME / "envs" / "drcaputo.yaml")
KERNELS = "results/cache/numba"
SUMMARY = "results/summary.txt"
LOCK = Path(".snakemake/run.lock")


wildcard_constraints:
    case=r"[\w.-]+",
    method=r"[\w-]+",
    name=r"[\w-]+",


def code(*modules):
    """The source files behind these modules of the study. As inputs, an edit reruns the rule."""
    return sources.of_modules(*(f"drcaputo.study.{module}" for module in modules))


def example_of(wildcards):
    return asdict(CASES[wildcards.case])


def hold_lock():
    try:
        jobs.lock(LOCK)
    except jobs.JobError as error:
        sys.exit(str(error))


def methods_of(wildcards):
    """Only the comparison takes in the config's further methods."""
    return FURTHER_METHODS if wildcards.name == "comparison" else []


def exhibit_of(wildcards):
    exhibit = EXHIBITS.get(wildcards.name)
    if exhibit is None:
        raise ValueError(f"No figure or table is named {wildcards.name}.")
    if exhibit.lacks:
        raise ValueError(f"For {exhibit.name} the config lacks {exhibit.lacks}.")
    return exhibit


def exhibit_inputs(wildcards):
    exhibit = exhibit_of(wildcards)
    data = [file for files in exhibit.inputs.values() for file in files]
    return data + code(exhibit.module, "exhibit")


def reported(file, kind):
    return report(
        file,
        caption="../report/exhibit.rst",
        category=lambda wildcards: exhibit_of(wildcards).group,
        labels={"kind": kind, "name": "{name}"},
    )


def print_summary():
    """Print the summary, unless this run had other targets and left it as it was."""
    summary = Path(SUMMARY)
    if summary.exists() and summary.stat().st_mtime >= LOCK.stat().st_mtime:
        print(f"\n{summary.read_text()}", file=sys.stderr)
