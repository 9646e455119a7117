"""Non-Uniform Tile Wave Function Collapse: fills grids with whole tiles of any shape, or says why none can.

>>> nutwfc.solve("level.toml", seed=1).to_json()
"""

from collections.abc import Sequence

from ._error import Error
from ._problem import Engine, Problem, Session, Solver, Source, Tiles, World
from ._result import Count, Placement, Result

__all__ = ["Count", "Error", "Placement", "Problem", "Result", "Session", "World", "check", "count", "solve"]


def _opened(source: Source | Problem, size: Sequence[int] | None) -> Problem:
    if isinstance(source, Problem):
        return source if size is None else source.resized(size)
    return Problem(source, size=size)


def solve(
    source: Source | Problem,
    *,
    size: Sequence[int] | None = None,
    seed: int | None = None,
    timeout: float | None = None,
    engine: Engine = "auto",
    solver: Solver | None = None,
    polish: int | None = None,
    uniform: bool = False,
    minimize: Tiles = (),
    maximize: Tiles = (),
) -> Result:
    """Opens a `Problem`, and solves it."""
    return _opened(source, size).solve(
        seed=seed,
        timeout=timeout,
        engine=engine,
        solver=solver,
        polish=polish,
        uniform=uniform,
        minimize=minimize,
        maximize=maximize,
    )


def check(
    source: Source | Problem, *, size: Sequence[int] | None = None, timeout: float | None = None
) -> Result:
    """Opens a `Problem`, and says why it has no solution, if it has none."""
    return _opened(source, size).check(timeout=timeout)


def count(
    source: Source | Problem,
    *,
    size: Sequence[int] | None = None,
    limit: int | None = None,
    up_to_symmetry: bool = False,
    timeout: float | None = None,
) -> Count:
    """Opens a `Problem`, and counts its solutions."""
    return _opened(source, size).count(limit=limit, up_to_symmetry=up_to_symmetry, timeout=timeout)
