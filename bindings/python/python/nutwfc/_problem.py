"""Problems, and the sessions and worlds that are made from them."""

import json
import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _data, _native
from ._data import Content
from ._result import Count, Result

Source = str | os.PathLike[str] | Mapping[str, Any] | NDArray[Any]
Engine = Literal["auto", "native", "sat"]
Solver = Literal["cadical", "varisat", "splr"]
Tiles = str | Sequence[str]
#: (x, y), (x, y, z), or the name of a graph's node.
Place = str | Sequence[int]


def _listed(tiles: Tiles) -> list[str]:
    return [tiles] if isinstance(tiles, str) else list(tiles)


def _json(**fields: object) -> str:
    return _data.dumps(fields)


class Problem:
    """A problem, compiled once for any number of questions. It can be pickled, with every file that it names.

    `source` is the path of a problem, an assembly, a sample or a tile set; or a dict with the keys of a problem
    file, in which an array may stand for a file; or an array to learn from. `files` are read in place of those on
    the disk. The other arguments are the command line's flags of the same names.
    """

    def __init__(
        self,
        source: Source,
        *,
        files: Mapping[str, Content] | None = None,
        size: Sequence[int] | None = None,
        kernel: int | Sequence[int] | Literal["none"] | None = None,
        symmetry: int | None = None,
        periodic: bool = False,
        periodic_sample: bool | None = None,
        ground: bool = False,
        sides: Tiles = (),
        tile_size: int | Literal["auto"] | None = None,
        classes: int | None = None,
        class_seed: int | None = None,
        layer: Tiles = (),
        subset: str | None = None,
    ) -> None:
        own = dict(files or {})
        if isinstance(source, np.ndarray):
            path = _data.name_for(source, "array")
            own[path] = source
        elif isinstance(source, Mapping):
            path = "problem.json"
            own[path] = _data.dumps(_data.with_arrays_as_files(source, own))
        else:
            path = os.fspath(source)
        settings = _json(
            size=size,
            kernel=kernel,
            symmetry=symmetry,
            periodic=periodic,
            periodic_sample=periodic_sample,
            ground=ground,
            sides=_listed(sides),
            tile_size=tile_size,
            classes=classes,
            class_seed=class_seed,
            layer=_listed(layer),
            subset=subset,
        )
        self._open(path, settings, own)

    def _open(self, path: str, settings: str, files: Mapping[str, Content]) -> None:
        self._path = path
        self._settings = settings
        self._native = _native.Problem(path, settings, _data.native_files(files))
        #: What may not have been meant.
        self.warnings: list[str] = self._native.warnings()

    @classmethod
    def parse(
        cls, text: str, *, files: Mapping[str, Content] | None = None, size: Sequence[int] | None = None
    ) -> "Problem":
        """From the text of a problem file, in TOML or JSON."""
        name = _native.Problem.name_for(text)
        return cls(name, files={**(files or {}), name: text}, size=size)

    def resized(self, size: Sequence[int]) -> "Problem":
        settings = _data.dumps({**json.loads(self._settings), "size": size})
        return _reopen_problem(self._path, settings, tuple(self._native.files()))

    def solve(
        self,
        *,
        seed: int | None = None,
        timeout: float | None = None,
        engine: Engine = "auto",
        solver: Solver | None = None,
        polish: int | None = None,
        uniform: bool = False,
        minimize: Tiles = (),
        maximize: Tiles = (),
    ) -> Result:
        """Finds a solution, and verifies it. Other threads run meanwhile, and Ctrl-C stops it."""
        options = _json(
            seed=seed,
            timeout=timeout,
            engine=engine,
            solver=solver,
            polish=polish,
            uniform=uniform,
            minimize=_listed(minimize),
            maximize=_listed(maximize),
        )
        return self._result(self._native.solve(options))

    def check(self, *, seed: int | None = None, timeout: float | None = None) -> Result:
        """As `solve`, but if there is no solution, the result has the `reason`, and more in its `details`."""
        return self._result(self._native.check(_json(seed=seed, timeout=timeout)))

    def count(
        self, *, limit: int | None = None, up_to_symmetry: bool = False, timeout: float | None = None
    ) -> Count:
        text = self._native.count(_json(limit=limit, up_to_symmetry=up_to_symmetry, timeout=timeout))
        # By way of a decimal, since int() refuses a text of some thousands of digits.
        answer = json.loads(text, parse_int=Decimal)
        return Count(int(answer["count"]), answer["exact"])

    def session(
        self,
        *,
        seed: int | None = None,
        timeout: float | None = None,
        engine: Engine = "auto",
        solver: Solver | None = None,
    ) -> "Session":
        return Session(self, _json(seed=seed, timeout=timeout, engine=engine, solver=solver))

    def world(
        self,
        *,
        seed: int | None = None,
        side_scroller: bool = False,
        base: int | None = None,
        box: int | None = None,
        timeout: float | None = None,
    ) -> "World":
        return World(self, _json(seed=seed, side_scroller=side_scroller, base=base, box=box, timeout=timeout))

    def _result(self, answer: _native.Answer) -> Result:
        return Result(answer, lambda result: (_restore_result, (self, result.to_json())))

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen_problem, (self._path, self._settings, tuple(self._native.files()))

    def __repr__(self) -> str:
        return f"<nutwfc.Problem {self._path}>"


class Session:
    """A problem that is solved again and again as pins come and go. Only their neighbourhood changes."""

    def __init__(self, problem: Problem, options: str) -> None:
        self._problem = problem
        self._native = _native.Session(problem._native, options)

    def pin(self, at: Place, tiles: Tiles) -> int:
        """One of `tiles` must cover the cell. Gives the pin's number."""
        return self._native.pin(at, _listed(tiles), True)

    def ban(self, at: Place, tiles: Tiles) -> int:
        """None of `tiles` may cover the cell."""
        return self._native.pin(at, _listed(tiles), False)

    def place(self, at: Place, tile: str, orientation: int = 0) -> int:
        """The tile must lie with the lowest corner of its box there."""
        return self._native.place(at, tile, orientation)

    def retract(self, pin: int) -> bool:
        return self._native.retract(pin)

    def solve(self, *, different: bool = False) -> Result:
        """With `different`, a solution that this session has not given before."""
        return self._problem._result(self._native.solve(different))


class World:
    """One solution that goes on for ever. All its windows agree, in any order, thread or process."""

    def __init__(self, problem: Problem, options: str) -> None:
        self._problem = problem
        self._native = _native.World(problem._native, options)
        self.seed: int = self._native.seed()
        self.depth: int = self._native.depth()
        self.names: list[str] = self._native.names()
        self._options = _data.dumps({**json.loads(options), "seed": self.seed, "timeout": None})

    def window(self, at: Sequence[int], size: Sequence[int]) -> Result:
        """The tiles of the part with this north-west corner (x, y) and this size (width, height)."""
        return Result(self._native.window(at, size), lambda _: (World.window, (self, at, size)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen_world, (self._problem, self._options)


# A worker is sent the same problem or world with task after task, and makes it only once.
@lru_cache(maxsize=4)
def _reopen_problem(path: str, settings: str, files: tuple[tuple[str, bytes], ...]) -> Problem:
    problem = Problem.__new__(Problem)
    problem._open(path, settings, dict(files))
    return problem


@lru_cache(maxsize=4)
def _reopen_world(problem: Problem, options: str) -> World:
    return World(problem, options)


def _restore_result(problem: Problem, text: str) -> Result:
    return problem._result(problem._native.restore(text))
