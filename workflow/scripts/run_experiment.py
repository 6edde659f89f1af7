"""Write the table of one experiment of the audit."""

from importlib import import_module
from typing import Any

from drcaputo.study import jobs, storage


def main(job: Any) -> None:
    run = import_module(f"drcaputo.study.audit.{job.wildcards.name}").run
    storage.write_csv(job.output[0], run(job.params.methods) if job.params.methods else run())


if __name__ == "__main__":
    jobs.run(main, snakemake)
