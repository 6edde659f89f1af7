"""The `drcaputo` command."""

from drcaputo.cli.app import main

__all__ = ["main"]
