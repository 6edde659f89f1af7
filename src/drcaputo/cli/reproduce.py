"""`drcaputo reproduce`: the Snakemake workflow, run from wherever the package is installed."""

import os
from pathlib import Path
from typing import Annotated

import typer

# Everything from the first plain word on is passed along untouched, a "--" included.
CONTEXT_SETTINGS = {"ignore_unknown_options": True, "allow_interspersed_args": False}

SHIPPED = ("config/*.yaml", "workflow/profiles/*")


def reproduce(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="DIR OPTION", help="The folder, then Snakemake's options and targets."
        ),
    ] = None,
    cores: Annotated[
        str | None,
        typer.Option(metavar="N", help="How many jobs to run at once.  [default: all cores]"),
    ] = None,
) -> None:
    """Regenerate the study into DIR/results. DIR is this folder unless given.

    Whatever follows DIR goes to Snakemake. The configs and the profile that come with the
    package go by the paths that they have in a checkout.

    \b
    drcaputo reproduce study --cores 8
    drcaputo reproduce study -n
    drcaputo reproduce study --configfile config/miniature.yaml
    drcaputo reproduce study --profile workflow/profiles/slurm
    """
    given = arguments or []
    folder = Path(given.pop(0) if given and not given[0].startswith("-") else ".")
    if folder.exists() and not folder.is_dir():
        raise typer.BadParameter(f"{folder} is a file, not a folder", param_hint="DIR")
    if cores is not None:
        given = ["--cores", cores, *given]

    from snakemake.cli import main

    main(_command(folder, given))


def _home() -> Path:
    """Return the Snakefile's folder: in the package, or the checkout of an editable install."""
    package = Path(__file__).resolve().parents[1]
    return package / "_workflow" if (package / "_workflow").is_dir() else package.parents[1]


def _command(folder: Path, given: list[str]) -> list[str]:
    home = _home()
    shipped = {
        path.relative_to(home).as_posix(): str(path)
        for pattern in SHIPPED
        for path in home.glob(pattern)
    }

    def locate(argument: str) -> str:
        option, equals, value = argument.rpartition("=")
        # The user's own file of that name comes first.
        found = value if os.path.lexists(value) else shipped.get(value.rstrip("/"), value)
        return option + equals + found

    # Snakemake has no default for a local run. A profile or --jobs says how much to run at once.
    limits = ("--cores", "--jobs", "--profile", "--executor", "-j", "-e")
    limited = os.environ.get("SNAKEMAKE_PROFILE") or any(a.startswith(limits) for a in given)
    return [
        *([] if limited else ["--cores", "all"]),
        *("--snakefile", str(home / "Snakefile")),
        # Left alone, Snakemake would prefer a profiles/default in the current folder.
        *("--workflow-profile", str(home / "profiles" / "default")),
        *("--directory", str(folder.absolute())),
        *map(locate, given),
    ]
