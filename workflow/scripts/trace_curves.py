"""Write the relative error against t of each method on one example."""

from typing import Any

from drcaputo.study import curves, jobs, references, storage
from drcaputo.study.examples import Example


def main(job: Any) -> None:
    given = job.params
    grids = (references.load(job.input.references, samples) for samples in given.samples)
    example = Example(**given.example)
    traced = curves.relative_errors(example, grids, given.methods, given.stepper, given.nodes)
    storage.write_csv(job.output[0], traced)


if __name__ == "__main__":
    jobs.run(main, snakemake)
