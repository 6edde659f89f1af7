"""Write the errors of one method on one example."""

from typing import Any

from drcaputo.study import jobs, references, storage, sweep
from drcaputo.study.examples import Example


def main(job: Any) -> None:
    given = job.params
    grids = (references.load(job.input.references, samples) for samples in given.samples)
    example = Example(**given.example)
    runs = sweep.run(example, grids, job.wildcards.method, given.steppers, given.nodes)
    storage.write_csv(job.output[0], runs)


if __name__ == "__main__":
    jobs.run(main, snakemake)
