"""The options of each call. Made from src/ask/options.rs: change that, and run the tests with NUTWFC_BLESS=1."""

# fmt: off
import os
from collections.abc import Sequence
from typing import Literal, TypedDict

from ._result import Result

Path = str | os.PathLike[str]
Tiles = str | Sequence[str]
Question = Literal["solve", "chunk", "check", "count", "sweep", "compare", "info", "verify", "dimacs", "decode"]


class Settings(TypedDict, total=False):
    #: The size of the result in cells, such as 20x20 or 20x20x5, in place of the problem's own [default for a flat sample: 48x48; for a flat kit: 24x24]
    size: Sequence[int] | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: How many cells of the sample are copied together: 3, 3x2 or 2x2x2. Larger is more faithful, and smaller more inventive. With `none`, only which tiles touch is learned [default: 3 for pixel art, otherwise 2]
    kernel: int | Sequence[int] | Literal["none"] | None
    #: Also learn from turned and mirrored copies of the sample: 1 for none, up to 8 for all, or 12 on hexagons [default: 1]
    symmetry: int | None
    #: Make a result that repeats with no seam in x and y, from a sample that does too
    periodic: bool | None
    #: Whether the sample repeats with no seam [default: as `periodic`]
    periodic_sample: bool | None
    #: Keep the sample's lowest row at the bottom of the result
    ground: bool | None
    #: Make these sides of the result look like the sample's: north, south, east, west, up, down, or all for the first four
    sides: Tiles | None
    #: Cut a screenshot into tiles of this many pixels, and draw the result with them; `auto` finds the grid
    tile_size: int | Literal["auto"] | None
    #: The tile layers of a Tiled map to learn from [default: all]
    layer: Tiles | None
    #: Learn a Tiled map's layers in stages: the ground with its variants, then fences and the like, then trees, houses and other objects, each whole. The objects of its object layers come along
    layered: bool | None
    #: Cut the sample into rooms of so many cells, such as 11x16. They are the tiles, and meet where their doors do; `size` then counts rooms
    rooms: Sequence[int] | None
    #: The mark for a cell that is left unknown in a .txt or a .csv, or `none` [default: ?]
    unknown: str | None
    #: The subset of one of Gumin's tile sets to use, or the terrain set of one of Tiled's
    subset: str | None
    #: Sort the picture's tiles, or with no `tile_size` its colours, into at most this many classes of like ones
    classes: int | None
    #: How the classes are found and drawn [default: clusters]
    classifier: Literal["clusters", "vqvae"] | None
    #: The seed for the sorting into classes. Change it for other classes; `seed` leaves them as they are [default: 0]
    class_seed: int | None
    #: The VQ-VAE's .safetensors file. If there is none, it is trained and saved there [default: beside the picture]
    model: Path | None
    #: How long the VQ-VAE is trained [default: 1000]
    training_steps: int | None
    #: How much of a face may differ from one that it fits, from 0 to 100. Smaller is stricter [default: to suit the art]
    tolerance: int | None
    #: The picture is a sprite sheet, with tiles of this many pixels, such as 16 or 16x24
    sheet: float | Sequence[float] | None
    #: The pixels before a sprite sheet's first tile [default: 0]
    sheet_margin: int | None
    #: The pixels between a sprite sheet's tiles [default: 0]
    sheet_spacing: int | None
    #: The distance between the middles of two neighbouring cells, in the models' units; and after an x, the height of a layer. For pictures, a cell's pixels [default: measured]
    cell_size: float | Sequence[float] | None
    #: Where the middle of the bottom of a cell lies in the models [default: measured, for each]
    origin: float | Sequence[float] | None
    #: The shape of the cells; `hex` has pointed tops, and `hex-columns` flat ones [default: as the art is]
    grid: Literal["square", "hex", "hex-columns"] | None
    #: Whether the models stand on each other, and so are matched by their whole faces [default: if they do not fill their cells, or have one height and `size` has layers]
    stacks: bool | None
    #: How the tiles may turn [default: z; all for pipes; none for pictures that come in each turn]
    rotations: Literal["none", "z", "all"] | None
    #: Whether the tiles may be mirrored [default: yes, but for pictures that do not turn]
    mirror: bool | None
    #: These files or subfolders are no tiles. A `*` stands for any text
    leave_out: Tiles | None
    #: These are tiles, though they look like props or `leave_out` has them
    keep: Tiles | None
    #: Let the models name files outside the kit's folder
    allow_outside: bool | None
    #: The most cells in a grid or a sample
    max_cells: int | None
    #: The most cells in one tile
    max_tile_volume: int | None
    #: The most cells in all orientations of all tiles; each colour of a sample is one
    max_atoms: int | None
    #: The most distinct patterns learned
    max_patterns: int | None
    #: The most bytes for the tiles that each cell may still take
    max_domain_bytes: int | None
    #: The most bytes for the tables of a count, or of `uniform`
    max_count_bytes: int | None
    #: The most clauses in a formula
    max_clauses: int | None
    #: The most bytes in a file that is read
    max_file_bytes: int | None
    #: The most pixels or voxels in a picture that is read or drawn
    max_pixels: int | None
    #: The most triangles in one model
    max_triangles: int | None
    #: The most levels of problems inside tiles
    max_nesting: int | None


class SolveOptions(TypedDict, total=False):
    #: The same seed gives the same result [default: for solve and chunk a random one, which is reported]
    seed: int | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: Where the north-west corner lies: of a window in its world, or of an earlier result in the new grid. For a window, X alone makes the world a side-scroller [default: 0,0]
    at: Sequence[int] | None
    #: Improve the result in so many passes, each of which redoes small parts and keeps those that look more like the sample [default: the problem's; a few with `balance`, and for a Tiled map]
    polish: int | None
    #: Treat the tiles' weights as the shares of the area that they should cover
    balance: bool | None
    #: Give every solution exactly the same chance, whatever the weights; or say that this is out of reach
    uniform: bool | None
    #: Draw the route of each `path` and `reach` constraint
    route: bool | None
    #: Place as few of these tiles as can be. A timeout or Ctrl-C gives the best so far. For dimacs, write WCNF
    minimize: Tiles | None
    #: Place as many of these tiles as can be
    maximize: Tiles | None
    #: Keep the tiles of this earlier result, which is JSON. In a larger grid, this extends it
    from_: Result | Path | None
    #: Make anew its tiles within X,Y..X,Y or X,Y,Z..X,Y,Z, or on some NODE,NODE
    redo: Tiles | None
    #: Also make anew as narrow a margin along its seams as it takes, and list the cells that change
    margin: bool | None
    #: What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solver_command`, sat]
    engine: Literal["auto", "native", "sat"] | None
    #: The SAT solver [default: the first of these that is built in]
    solver: Literal["cadical", "varisat", "splr"] | None
    #: Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
    solver_command: str | None
    #: The threads to use. They change no result [default: one for each core]
    jobs: int | None
    #: What to do at a dead end; it implies the native engine [default: save-points]
    recovery: Literal["save-points", "restart", "backtrack"] | None
    #: Which cell is decided next [default: auto]
    order: Literal["auto", "entropy", "fewest-states", "lexical", "spiral", "hilbert", "random", "anti-entropy"] | None
    #: How its tile is chosen [default: weighted]
    choice: Literal["weighted", "random", "rarest", "common", "lexical"] | None
    #: Choose by the weights alone, whatever has been placed so far
    no_steering: bool | None
    #: Whether to use the processor's vector instructions; the result is the same [default: auto]
    simd: Literal["auto", "portable"] | None


class CheckOptions(TypedDict, total=False):
    #: The same seed gives the same result [default: for solve and chunk a random one, which is reported]
    seed: int | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: Also list the tiles, orientations and patterns that occur in no solution or in all, and the idle rules
    tiles: bool | None
    #: What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solver_command`, sat]
    engine: Literal["auto", "native", "sat"] | None
    #: The SAT solver [default: the first of these that is built in]
    solver: Literal["cadical", "varisat", "splr"] | None
    #: Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
    solver_command: str | None


class CountOptions(TypedDict, total=False):
    #: The same seed gives the same result [default: for solve and chunk a random one, which is reported]
    seed: int | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: Stop at this many, and say "at least"
    limit: int | None
    #: Count as one the solutions that are turns or reflections of each other, as puzzle books do
    up_to_symmetry: bool | None
    #: What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solver_command`, sat]
    engine: Literal["auto", "native", "sat"] | None
    #: The SAT solver [default: the first of these that is built in]
    solver: Literal["cadical", "varisat", "splr"] | None
    #: Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
    solver_command: str | None


class SessionOptions(TypedDict, total=False):
    #: The same seed gives the same result [default: for solve and chunk a random one, which is reported]
    seed: int | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solver_command`, sat]
    engine: Literal["auto", "native", "sat"] | None
    #: The SAT solver [default: the first of these that is built in]
    solver: Literal["cadical", "varisat", "splr"] | None
    #: Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
    solver_command: str | None
    #: What to do at a dead end; it implies the native engine [default: save-points]
    recovery: Literal["save-points", "restart", "backtrack"] | None
    #: Which cell is decided next [default: auto]
    order: Literal["auto", "entropy", "fewest-states", "lexical", "spiral", "hilbert", "random", "anti-entropy"] | None
    #: How its tile is chosen [default: weighted]
    choice: Literal["weighted", "random", "rarest", "common", "lexical"] | None
    #: Choose by the weights alone, whatever has been placed so far
    no_steering: bool | None
    #: Whether to use the processor's vector instructions; the result is the same [default: auto]
    simd: Literal["auto", "portable"] | None


class WorldOptions(TypedDict, total=False):
    #: The same seed gives the same result [default: for solve and chunk a random one, which is reported]
    seed: int | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: The world is endless in x alone, and has the problem's height
    side_scroller: bool | None
    #: The side of the solution that is repeated under the world [default: to suit the problem]
    base: int | None
    #: The side of the boxes that are made anew over it [default: to suit the problem]
    box: int | None
    #: Open this saved world, with no search for a base. It keeps its seed, unless `seed` gives another
    world: Result | Path | None
    #: The threads to use. They change no result [default: one for each core]
    jobs: int | None


class AnyOptions(TypedDict, total=False):
    #: The same seed gives the same result [default: for solve and chunk a random one, which is reported]
    seed: int | None
    #: Give up after this long, with the status unknown. Where there are several runs, each has this long
    timeout: float | None
    #: Where the north-west corner lies: of a window in its world, or of an earlier result in the new grid. For a window, X alone makes the world a side-scroller [default: 0,0]
    at: Sequence[int] | None
    #: Also list the tiles, orientations and patterns that occur in no solution or in all, and the idle rules
    tiles: bool | None
    #: Stop at this many, and say "at least"
    limit: int | None
    #: Count as one the solutions that are turns or reflections of each other, as puzzle books do
    up_to_symmetry: bool | None
    #: A length or a range for each axis, such as 1..20x1..20 or 4..8x6x1..3. Each size has 5 s, or `timeout`
    sizes: str | None
    #: How many seeds each native search tries. Each run has 30 s, or in a survey 5 s, or `timeout` [default: 20; in a survey, 3]
    seeds: int | None
    #: Also try the engine `auto`, and each order and each recovery
    survey: bool | None
    #: The answer to judge, as solve or check gave it in JSON. It is judged at its own size, unless `size` is given. For a sample, give the same `kernel` and other options again
    answer: Result | Path | None
    #: What cadical, kissat or a MaxSAT solver printed, or the result file that minisat wrote
    reply: Result | Path | None
    #: Improve the result in so many passes, each of which redoes small parts and keeps those that look more like the sample [default: the problem's; a few with `balance`, and for a Tiled map]
    polish: int | None
    #: Treat the tiles' weights as the shares of the area that they should cover
    balance: bool | None
    #: Give every solution exactly the same chance, whatever the weights; or say that this is out of reach
    uniform: bool | None
    #: Draw the route of each `path` and `reach` constraint
    route: bool | None
    #: Place as few of these tiles as can be. A timeout or Ctrl-C gives the best so far. For dimacs, write WCNF
    minimize: Tiles | None
    #: Place as many of these tiles as can be
    maximize: Tiles | None
    #: Keep the tiles of this earlier result, which is JSON. In a larger grid, this extends it
    from_: Result | Path | None
    #: Make anew its tiles within X,Y..X,Y or X,Y,Z..X,Y,Z, or on some NODE,NODE
    redo: Tiles | None
    #: Also make anew as narrow a margin along its seams as it takes, and list the cells that change
    margin: bool | None
    #: The world is endless in x alone, and has the problem's height
    side_scroller: bool | None
    #: The side of the solution that is repeated under the world [default: to suit the problem]
    base: int | None
    #: The side of the boxes that are made anew over it [default: to suit the problem]
    box: int | None
    #: Open this saved world, with no search for a base. It keeps its seed, unless `seed` gives another
    world: Result | Path | None
    #: What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solver_command`, sat]
    engine: Literal["auto", "native", "sat"] | None
    #: The SAT solver [default: the first of these that is built in]
    solver: Literal["cadical", "varisat", "splr"] | None
    #: Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file
    solver_command: str | None
    #: The threads to use. They change no result [default: one for each core]
    jobs: int | None
    #: What to do at a dead end; it implies the native engine [default: save-points]
    recovery: Literal["save-points", "restart", "backtrack"] | None
    #: Which cell is decided next [default: auto]
    order: Literal["auto", "entropy", "fewest-states", "lexical", "spiral", "hilbert", "random", "anti-entropy"] | None
    #: How its tile is chosen [default: weighted]
    choice: Literal["weighted", "random", "rarest", "common", "lexical"] | None
    #: Choose by the weights alone, whatever has been placed so far
    no_steering: bool | None
    #: Whether to use the processor's vector instructions; the result is the same [default: auto]
    simd: Literal["auto", "portable"] | None
