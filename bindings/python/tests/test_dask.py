"""On a cluster of two worker processes, on this machine's loopback."""

import os
import signal
from pathlib import Path

import nutwfc
import nutwfc.dask
import pytest
from distributed import Client, LocalCluster, as_completed, futures_of

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster) as client:
            yield client


def test_seeds_and_sizes_are_futures(client):
    problem = nutwfc.Problem(EXAMPLES / "tetrominoes.toml")
    results = client.gather(nutwfc.dask.solve_seeds(client, problem, range(4)))
    assert [result.to_json() for result in results] == [
        problem.solve(seed=seed).to_json() for seed in range(4)
    ]
    sizes = [(5, 5), (8, 8)]
    assert [own.status for own in client.gather(nutwfc.dask.sweep(client, problem, sizes))] == [
        "unsatisfiable",
        "solved",
    ]


def test_a_world_with_depth_is_an_array_of_three_axes(client):
    world = nutwfc.Problem({"size": [1, 1, 2], "tiles": [{"name": "a"}, {"name": "b"}]}).world(seed=1)
    array = nutwfc.dask.world_array(world, (3, -4), (20, 9), chunk=8)
    assert (array.compute() == world.window((3, -4), (20, 9)).tiles).all() and array.shape == (2, 9, 20)


def test_the_array_is_that_of_one_process_though_a_worker_is_killed(client):
    world = nutwfc.Problem(EXAMPLES / "islands.toml").world(seed=7)
    at, size = (-300, 10**9), (500, 330)
    array = client.persist(nutwfc.dask.world_array(world, at, size, chunk=64))
    workers = client.run(os.getpid)
    futures = futures_of(array)
    next(as_completed(futures))
    assert not all(future.done() for future in futures)
    os.kill(next(iter(workers.values())), signal.SIGKILL)
    assert (array.compute() == world.window(at, size).tiles).all()
    assert client.run(os.getpid) != workers
