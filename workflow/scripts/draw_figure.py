"""Write one figure as PDF and PNG."""

from typing import Any

from drcaputo.study import jobs
from drcaputo.study.exhibit import Exhibit
from drcaputo.study.figures import style


def main(job: Any) -> None:
    style.save(Exhibit(**job.params.exhibit).make, *job.output)


if __name__ == "__main__":
    jobs.run(main, snakemake)
