"""The ODE solver's error and work against its tolerance."""

from drcaputo.study.ode import work_precision as run

__all__ = ["run"]
