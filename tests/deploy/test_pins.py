"""The conda file, the lock file and pyproject.toml tell one story."""

import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def locked(root):
    packages = tomllib.loads((root / "uv.lock").read_text())["package"]
    return {(p["name"], p["version"]) for p in packages if p["name"] != "drcaputo"}


def test_conda_file_has_exactly_the_locked_versions(pytestconfig):
    root = pytestconfig.rootpath
    *_, section = yaml.safe_load((root / "envs" / "drcaputo.yaml").read_text())["dependencies"]
    pins = {(pin.name, str(pin.specifier)) for pin in map(Requirement, section["pip"])}
    assert pins == {(name, f"=={version}") for name, version in locked(root)}, "run envs/update"


def test_every_dependency_is_locked_within_its_bounds(pytestconfig):
    root = pytestconfig.rootpath
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    for wanted in map(Requirement, project["dependencies"]):
        versions = [v for name, v in locked(root) if name == canonicalize_name(wanted.name)]
        assert versions, f"{wanted.name} is not locked; run uv lock"
        assert all(version in wanted.specifier for version in versions), wanted
