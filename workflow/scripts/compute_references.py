"""Compute one example's references, and write them with the record of their checks."""

from typing import Any

from drcaputo.study import jobs, references, storage
from drcaputo.study.examples import Example


def main(job: Any) -> None:
    grids, certificate = references.compute(Example(**job.params.example), job.params.samples)
    references.save(job.output.grids, grids)
    storage.write_json(job.output.certificate, certificate)


if __name__ == "__main__":
    jobs.run(main, snakemake)
