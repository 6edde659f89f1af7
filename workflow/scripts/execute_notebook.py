"""Run one notebook, and write it as a web page."""

from pathlib import Path
from typing import Any

from drcaputo.study import jobs, notebooks, storage


def main(job: Any) -> None:
    storage.write_text(job.output[0], notebooks.to_html(Path(job.input.notebook)))


if __name__ == "__main__":
    jobs.run(main, snakemake)
