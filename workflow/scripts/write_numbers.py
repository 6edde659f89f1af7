"""Write the macros for the article's measured numbers."""

from typing import Any

from drcaputo.study import jobs, numbers, storage


def main(job: Any) -> None:
    storage.write_text(job.output[0], numbers.macros(storage.read_by_name(job.input.tables)))


if __name__ == "__main__":
    jobs.run(main, snakemake)
