"""The installed package, as a user calls it."""

import json
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import nutwfc
import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"
DOMINOES = {"size": [4, 4], "tiles": [{"name": "domino", "box": [2, 1], "rotations": "z"}]}
CHESTS = {
    "size": [8, 8],
    "tiles": [{"name": "floor"}, {"name": "chest"}],
    "forbid": [{"a": "chest", "b": "chest"}],
}
# Fourteen nodes that all differ, and thirteen tiles: no search ends in a lifetime.
PIGEONS = {
    "tiles": [{"name": f"t{index}"} for index in range(13)],
    "graph": {"cliques": {"different": [[f"n{index}" for index in range(14)]]}},
}


def command(*words):
    program = Path(sys.executable).with_name("nutwfc")
    return subprocess.run([program, *map(str, words), "--json"], capture_output=True, text=True)


def test_the_readme_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (Path(__file__).parents[1] / "README.md").read_text(), re.S)[1])
    assert "(64, 64)\nevery tile covers a multiple of 2" in capsys.readouterr().out


@pytest.mark.parametrize(
    "name", ["forest.toml", "maze.toml", "house.toml", "petersen.toml", "village/village.tmx", "hamlet"]
)
def test_a_result_is_the_command_lines_and_survives_pickling(name):
    result = nutwfc.solve(EXAMPLES / name, seed=1)
    assert result.to_json() == command("solve", EXAMPLES / name, "--seed", 1).stdout
    copy = pickle.loads(pickle.dumps(result))
    assert json.loads(copy.to_json()) == json.loads(result.to_json())
    assert (copy.tiles == result.tiles).all() and copy.placements == result.placements


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("farmland/farmland.tmx", {"layered": True}, ["--layered"]),
        ("art/keep.txt", {"rooms": (9, 7)}, ["--rooms", "9x7"]),
    ],
)
def test_a_sample_is_learned_in_layers_or_rooms(name, options, flags):
    result = nutwfc.solve(EXAMPLES / name, seed=1, **options)
    assert result.to_json() == command("solve", EXAMPLES / name, "--seed", 1, *flags).stdout
    assert result.tiles.shape[-1] == result.size[0]


def test_the_command_keeps_its_exit_codes():
    assert command("solve", EXAMPLES / "patio.toml").returncode == 1
    assert command("solve", "missing.toml").returncode == 2


def test_the_array_the_placements_and_the_files_agree(tmp_path):
    result = nutwfc.solve(EXAMPLES / "hut.toml", seed=2)
    assert result.tiles.shape == result.size[::-1] and (np.asarray(result) == result.tiles).all()
    covered = [(placed.tile, cell) for placed in result.placements for cell in placed.cells]
    assert len(covered) == (result.tiles >= 0).sum()
    labels = result.labels()
    assert all(labels[z, y, x] == tile for tile, (x, y, z) in covered)
    assert result.to_bytes("glb")[:4] == b"glTF" and result._repr_png_()[1:4] == b"PNG"
    flat = nutwfc.solve(DOMINOES, seed=1)
    flat.save(tmp_path / "map.tmx")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == flat.to_files("map.tmx")


def test_arrays_go_in_as_samples_and_come_out_in_the_same_terms():
    stripes = np.array([[7, 9] * 3] * 4)
    labels = nutwfc.Problem(stripes, size=(10, 5)).solve(seed=1).labels(int)
    assert labels.shape == (5, 10) and (labels[:, 1:] + labels[:, :-1] == 16).all()
    picture = np.array([(255, 0, 0), (0, 0, 255)], np.uint8)[stripes // 9]
    problem = {"size": [6, 3], "learn": {"kernel": [2, 2], "samples": [{"file": picture}]}}
    image = nutwfc.solve(problem, seed=1).to_image()
    assert image.shape == (3, 6, 4) and (image[:, 1:, 0] == image[:, :-1, 2]).all()
    solid = nutwfc.Problem(np.stack([stripes, stripes * 0]), size=(4, 4, 2)).solve(seed=1).labels(int)
    assert (solid[1] == 0).all() and (solid[0] > 0).all()
    with pytest.raises(nutwfc.Error, match="whole numbers"):
        nutwfc.Problem(np.zeros((3, 3)))


def test_an_error_keeps_its_file_line_and_key():
    with pytest.raises(nutwfc.Error) as raised:
        nutwfc.Problem.parse("size = [2, 2]\n[[tiles]]\nname = 'a'\nweight = -1")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.kind, error.file, error.line, error.key) == ("input", "problem.toml", 4, "tiles[0].weight")
    with pytest.raises(nutwfc.Error, match="native"):
        nutwfc.solve(DOMINOES, engine="nativ")


def test_check_and_count():
    report = nutwfc.check(EXAMPLES / "patio.toml", size=(10, 7))
    assert not report and report.details["conflict"] == ["constraints[0]", "constraints[2]", "forbid[0]"]
    assert nutwfc.count(DOMINOES, size=(14, 14)) == nutwfc.Count(112202208776036178000000, True)
    assert nutwfc.solve(CHESTS, size=(3, 3), maximize="chest").details["objective"] == 5


def test_a_session_keeps_pins_and_names_those_that_clash():
    session = nutwfc.Problem(CHESTS).session(seed=1)
    first, second = session.pin((3, 3), "chest"), session.pin((4, 3), "chest")
    assert session.solve().clash == [first, second]
    assert session.retract(second)
    session.ban((0, 0), ["floor"])
    labels = session.solve().labels()
    assert (labels[3, 3], labels[0, 0]) == ("chest", "chest")


def test_a_saved_world_opens_and_is_prepared_a_little_at_a_time(tmp_path):
    problem = nutwfc.Problem(EXAMPLES / "islands.toml")
    world = problem.world()
    (tmp_path / "world.json").write_text(world.to_json())
    opened = problem.world(world=tmp_path / "world.json")
    calls = next(call for call in range(100_000) if opened.prepare((40, 40), (9, 9), 0))
    assert calls > 1 and opened.seed == world.seed
    assert (opened.window((40, 40), (9, 9)).tiles == world.window((40, 40), (9, 9)).tiles).all()


def test_a_pickled_world_needs_no_file_and_is_the_same_in_another_process(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "gone")
    world = nutwfc.Problem(tmp_path / "gone/islands.toml").world()
    shutil.rmtree(tmp_path / "gone")
    script = (
        "import pickle, sys; print(pickle.load(sys.stdin.buffer).window((-2**40, 5), (9, 7)).tiles.tolist())"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(world), capture_output=True
    ).stdout
    assert json.loads(printed) == world.window((-(2**40) - 3, 0), (20, 20)).tiles[5:12, 3:12].tolist()


def test_other_threads_run_during_a_solve_and_ctrl_c_stops_it():
    problem = nutwfc.Problem(PIGEONS)
    # A job in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can fire only if the solve has let go of the GIL.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        problem.solve(seed=1)
    assert problem.solve(seed=1, timeout=0.01).status == "unknown"


def test_every_question_gives_the_command_lines_answer(tmp_path):
    sample = EXAMPLES / "village/village.tmx"
    problem = nutwfc.Problem(sample, size=(12, 10))
    level = problem.solve(seed=2)
    level.save(tmp_path / "level.json")
    cases = [
        ("check", {"tiles": True}, ["--tiles"]),
        ("count", {"limit": 5}, ["--limit", 5]),
        ("info", {}, []),
        ("verify", {"answer": level}, [tmp_path / "level.json"]),
        ("chunk", {"seed": 3, "at": (-5, 9)}, ["--seed", 3, "--at", "-5,9"]),
        ("solve", {"seed": 1, "order": "spiral"}, ["--seed", 1, "--order", "spiral"]),
        (
            "solve",
            {"seed": 1, "from_": level, "redo": "2,2..8,8"},
            ["--seed", 1, "--from", tmp_path / "level.json", "--redo", "2,2..8,8"],
        ),
    ]
    for question, options, flags in cases:
        result = problem.ask(question, **options)
        assert result.to_json() == command(question, sample, "--size", "12x10", *flags).stdout
        assert json.loads(pickle.loads(pickle.dumps(result)).to_json()) == json.loads(result.to_json())


def test_a_solve_in_steps_gives_the_same_result():
    problem = nutwfc.Problem(EXAMPLES / "village.toml")
    solving = problem.begin(seed=2)
    frames = 0
    while (result := solving.advance(1000)) is None:
        frames += 1
    assert frames > 5 and solving.progress == 1
    assert result.to_json() == command("solve", EXAMPLES / "village.toml", "--seed", 2).stdout


def test_a_limit_is_named_as_python_names_it():
    with pytest.raises(nutwfc.Error, match="`max_cells`"):
        nutwfc.solve(DOMINOES, max_cells=10)


def test_each_placement_says_how_it_is_turned():
    step = {"name": "step", "rotations": "z", "sockets": {"up": "newel", "down": "newel"}}
    stair = {"size": [1, 1, 4], "sockets": {"newel": {"twist": 90}}, "tiles": [step]}
    result = nutwfc.solve({**stair, "constraints": [{"type": "place", "tile": "step", "at": [0, 0]}]})
    assert result.turns.ravel().tolist() == [0, 90, 180, 270]
    placed = result.placements[1]
    assert (placed.angle, placed.mirrored, placed.position) == (90, False, (0.5, 0.5, 1))
    assert (np.array(placed.matrix) @ [1, 0, 0]).tolist() == [0, 1, 0]
    assert (nutwfc.turn_matrix(result.turns[1, 0, 0]) == placed.matrix).all()
