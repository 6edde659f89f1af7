"""Write one table as LaTeX and as a web page."""

from typing import Any

from drcaputo.study import jobs, storage
from drcaputo.study.exhibit import Exhibit


def main(job: Any) -> None:
    exhibit = Exhibit(**job.params.exhibit)
    table = exhibit.make()
    storage.write_text(job.output.latex, table.latex(exhibit.name, exhibit.caption))
    storage.write_text(job.output.html, table.html(exhibit.caption))


if __name__ == "__main__":
    jobs.run(main, snakemake)
