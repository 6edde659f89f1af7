"""Write the verdicts."""

from typing import Any

from drcaputo.study import claims, jobs, storage


def main(job: Any) -> None:
    storage.write_csv(job.output[0], claims.audit(**storage.read_by_name(job.input.tables)))


if __name__ == "__main__":
    jobs.run(main, snakemake)
