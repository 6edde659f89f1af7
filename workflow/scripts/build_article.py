"""Typeset the article."""

from pathlib import Path
from typing import Any

from drcaputo.study import article, jobs
from drcaputo.study.exhibit import Exhibit


def main(job: Any) -> None:
    exhibits = [Exhibit(**fields) for fields in job.params.exhibits]
    sources = map(Path, job.input.sources)
    article.build(sources, exhibits, Path(job.input.numbers), Path(job.output[0]))


if __name__ == "__main__":
    jobs.run(main, snakemake)
