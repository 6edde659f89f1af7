"""The application and its commands. Each command imports its heavy modules when it runs."""

import inspect
from typing import Annotated, Any, get_type_hints

import typer

import drcaputo
from drcaputo.cli.options import Diff, Integrate
from drcaputo.cli.reproduce import CONTEXT_SETTINGS, reproduce

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"drcaputo {drcaputo.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Fractional derivatives and integrals of measured signals, and the replication study."""


def _register(request: type[Diff] | type[Integrate]) -> None:
    """Add the command whose options are the fields of a dataclass."""

    def command(**options: Any) -> None:
        from drcaputo.cli.run import run

        raise typer.Exit(run(request(**options)))

    command.__signature__ = inspect.signature(request)  # type: ignore[attr-defined]
    command.__annotations__ = get_type_hints(request, include_extras=True)
    app.command(request.__name__.lower(), help=request.__doc__)(command)


_register(Diff)
_register(Integrate)
app.command(context_settings=CONTEXT_SETTINGS)(reproduce)


def main() -> None:
    """Run the command line."""
    app(prog_name="drcaputo")
