import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Checkout:
    """A copy of the project in a folder with a space in its name, which a test may edit."""

    def __init__(self, folder):
        self.folder = folder / "my study"
        for name in ("config", "envs", "notebooks", "paper", "profiles", "src", "workflow"):
            ignore = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / name, self.folder / name, ignore=ignore)
        shutil.copy(ROOT / "Snakefile", self.folder)
        # As after `uv run`, the interpreter's own path has the space too.
        (self.folder / ".venv").symlink_to(sys.prefix)
        self.python = self.folder / ".venv" / Path(sys.executable).relative_to(sys.prefix)
        self.results = self.folder / "results"
        self.environment = os.environ | {"PYTHONPATH": str(self.folder / "src")}

    def start(self, *arguments, config="config/miniature.yaml"):
        command = [self.python, "-m", "snakemake", *arguments, "-c2", "--configfile", config]
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, succeeds=True, **options):
        process = self.start(*arguments, **options)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def pending(self, **options):
        """Return how many jobs of each rule a run would start."""
        table = self.run("--dry-run", **options).partition("Job stats:")[2].partition("total")[0]
        return {row.split()[0]: int(row.split()[1]) for row in table.strip().splitlines()[2:]}


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A checkout in which the miniature config has run, with `output` as it was printed."""
    checkout = Checkout(tmp_path_factory.mktemp("miniature"))
    checkout.output = checkout.run()
    return checkout
