"""The description of one figure or table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Exhibit:
    """A figure or table that `maker(**tables read from inputs, **options)` returns.

    `maker` is `module:function` below the study package, and `caption` is a label in the sense
    of `markup`. `lacks` names what the config would need for it, and is empty if it can be
    made. The article has a place for each exhibit but the `appended` ones, which end it.
    """

    name: str
    group: str
    maker: str
    caption: str
    inputs: Mapping[str, Sequence[str]] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    lacks: str = ""
    appended: bool = False

    @property
    def module(self) -> str:
        return self.maker.partition(":")[0]

    @property
    def is_figure(self) -> bool:
        return self.maker.startswith("figures.")

    @property
    def file(self) -> str:
        """The file that the article takes in."""
        return f"figures/{self.name}.pdf" if self.is_figure else f"tables/{self.name}.tex"

    def make(self) -> Any:
        from drcaputo.study.storage import read_csvs

        make = getattr(import_module(f"drcaputo.study.{self.module}"), self.maker.partition(":")[2])
        return make(**{key: read_csvs(files) for key, files in self.inputs.items()}, **self.options)
