"""Past one machine. It needs the extra: pip install "nutwfc[dask]"."""

from collections.abc import Iterable, Sequence
from typing import Any

import dask.array
import numpy as np
from distributed import Client, Future
from numpy.typing import NDArray

from . import check, solve
from ._problem import Problem, World


def world_array(world: World, at: Sequence[int], size: Sequence[int], chunk: int = 1024) -> dask.array.Array:
    """`world.window(at, size).tiles`, as a lazy array with a task for each square of `chunk` cells a side."""
    flat = world.depth == 1
    shape = (world.depth, size[1], size[0])[flat:]
    chunks = dask.array.core.normalize_chunks((world.depth, chunk, chunk)[flat:], shape)
    empty = np.empty((0,) * len(shape), np.int32)
    array: dask.array.Array = dask.array.map_blocks(
        _block, world, tuple(at), chunks=chunks, dtype=np.int32, meta=empty
    )
    return array


def _block(world: World, at: tuple[int, int], block_info: dict[Any, Any]) -> NDArray[np.int32]:
    (top, bottom), (left, right) = block_info[None]["array-location"][-2:]
    return world.window((at[0] + left, at[1] + top), (right - left, bottom - top)).tiles


def solve_seeds(
    client: Client, problem: Problem, seeds: Iterable[int], **options: Any
) -> "list[Future[Any]]":
    """A future `Result` for each seed. The options are those of `nutwfc.solve`."""
    return [client.submit(solve, problem, seed=seed, **options) for seed in seeds]


def sweep(
    client: Client, problem: Problem, sizes: Iterable[Sequence[int]], timeout: float | None = 5
) -> "list[Future[Any]]":
    """A future `Result` of a check for each size."""
    return [client.submit(check, problem, size=tuple(size), timeout=timeout) for size in sizes]
