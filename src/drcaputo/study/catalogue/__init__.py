"""Every figure and table: what draws it, from which files, and its caption."""

from drcaputo.study.catalogue import of_audit, of_sweep
from drcaputo.study.config import Config
from drcaputo.study.exhibit import Exhibit


def exhibits(config: Config) -> dict[str, Exhibit]:
    """Return the exhibits by name, those that this config has no data for included."""
    listed = [*of_sweep.exhibits(config), *of_audit.exhibits()]
    return {exhibit.name: exhibit for exhibit in listed}
