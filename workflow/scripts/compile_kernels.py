"""Fill the Numba cache that the other jobs copy."""

from typing import Any

from drcaputo.study import jobs, kernels


def main(job: Any) -> None:
    kernels.compile_into(job.output[0])


if __name__ == "__main__":
    jobs.run(main, snakemake)
