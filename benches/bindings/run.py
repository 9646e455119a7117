"""What the bindings cost: Rooms at 256x256, from its file to an array, against Rust; and a world on Dask.

It needs the Python package installed with its extra, the release build of the C library, and the built npm package.
"""

import gzip
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import nutwfc
import nutwfc.dask
from distributed import Client, LocalCluster

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
ROOMS = ROOT / "../shared/corpus/gumin/rooms.toml"
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "bindings/target"))
SEEDS = 15
PYTHON = """
import nutwfc, sys, time
start = time.perf_counter()
nutwfc.solve(sys.argv[1], size=(256, 256), seed=int(sys.argv[2])).tiles
print(time.perf_counter() - start)
"""


def printed(*words: object) -> str:
    return subprocess.run(list(map(str, words)), check=True, capture_output=True, text=True, cwd=ROOT).stdout


def languages(folder: str) -> None:
    """Each time is taken inside a fresh process, and the languages take turns."""
    library = TARGET / "release/libnutwfc_c.a"
    printed(
        "cc",
        "-O2",
        HERE / "rooms.c",
        "-I",
        ROOT / "bindings/c/include",
        library,
        "-lstdc++",
        "-lm",
        "-o",
        f"{folder}/rooms",
    )
    rust = ["cargo", "bench", "--quiet", "--bench", "targets", "--", "--child", ROOMS, "256x256", "auto"]
    commands = {
        "Rust": rust,
        "Python": ["python3", "-c", PYTHON, ROOMS],
        "C": [f"{folder}/rooms", ROOMS],
        "WebAssembly": ["node", HERE / "rooms.mjs", ROOMS],
    }
    times = [
        {name: float(printed(*words, seed).split()[0]) for name, words in commands.items()}
        for seed in range(SEEDS)
    ]
    print(f"Rust: {1000 * statistics.median(own['Rust'] for own in times):.0f} ms")
    for name, target in [("Python", 1.1), ("C", 1.1), ("WebAssembly", 2.5)]:
        print(
            f"{name}: {statistics.median(own[name] / own['Rust'] for own in times):.2f} times; target {target}"
        )
    packed = gzip.compress((ROOT / "bindings/js/wasm/nutwfc_js_bg.wasm").read_bytes())
    print(f"The module: {len(packed) / 1e6:.2f} MB gzipped; target 1")


def cluster() -> None:
    world = nutwfc.Problem(ROOMS).world(seed=1)
    os.environ["RAYON_NUM_THREADS"] = "1"
    for workers in (1, 2):
        local = LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        )
        with local, Client(local):

            def seconds(at: tuple[int, int], size: tuple[int, int], chunk: int) -> float:
                start = time.perf_counter()
                nutwfc.dask.world_array(world, at, size, chunk).compute()
                return time.perf_counter() - start

            seconds((0, 0), (20, 20), 1)
            task = seconds((0, 0), (20, 20), 1) / 400
            whole = seconds((10**6, 0), (2048, 1024), 512)
            print(f"{workers} workers: {whole:.1f} s for 2048x1024; {1000 * task:.1f} ms a task")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        languages(folder)
    cluster()
