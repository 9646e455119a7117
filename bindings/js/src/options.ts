// The options of each call. Made from src/ask/options.rs: change that, and run the tests with NUTWFC_BLESS=1.

import type { Result } from "./result.js";

export type Question = "solve" | "chunk" | "check" | "count" | "sweep" | "compare" | "info" | "verify" | "dimacs" | "decode";

export interface Settings {
  /** The size of the result in cells, such as 20x20 or 20x20x5, in place of the problem's own [default for a flat sample: 48x48; for a flat kit: 24x24] */
  size?: number[];
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** How many cells of the sample are copied together: 3, 3x2 or 2x2x2. Larger is more faithful, and smaller more inventive. With `none`, only which tiles touch is learned [default: 3 for pixel art, otherwise 2] */
  kernel?: number | number[] | "none";
  /** Also learn from turned and mirrored copies of the sample: 1 for none, up to 8 for all, or 12 on hexagons [default: 1] */
  symmetry?: number;
  /** Make a result that repeats with no seam in x and y, from a sample that does too */
  periodic?: boolean;
  /** Whether the sample repeats with no seam [default: as `periodic`] */
  periodicSample?: boolean;
  /** Keep the sample's lowest row at the bottom of the result */
  ground?: boolean;
  /** Make these sides of the result look like the sample's: north, south, east, west, up, down, or all for the first four */
  sides?: string[];
  /** Cut a screenshot into tiles of this many pixels, and draw the result with them; `auto` finds the grid */
  tileSize?: number | "auto";
  /** The tile layers of a Tiled map to learn from [default: all] */
  layer?: string[];
  /** Learn a Tiled map's layers in stages: the ground with its variants, then fences and the like, then trees, houses and other objects, each whole. The objects of its object layers come along */
  layered?: boolean;
  /** Cut the sample into rooms of so many cells, such as 11x16. They are the tiles, and meet where their doors do; `size` then counts rooms */
  rooms?: number[];
  /** The mark for a cell that is left unknown in a .txt or a .csv, or `none` [default: ?] */
  unknown?: string;
  /** The subset of one of Gumin's tile sets to use, or the terrain set of one of Tiled's */
  subset?: string;
  /** Sort the picture's tiles, or with no `tileSize` its colours, into at most this many classes of like ones */
  classes?: number;
  /** How the classes are found and drawn [default: clusters] */
  classifier?: "clusters" | "vqvae";
  /** The seed for the sorting into classes. Change it for other classes; `seed` leaves them as they are [default: 0] */
  classSeed?: number;
  /** The VQ-VAE's .safetensors file. If there is none, it is trained and saved there [default: beside the picture] */
  model?: string;
  /** How long the VQ-VAE is trained [default: 1000] */
  trainingSteps?: number;
  /** How much of a face may differ from one that it fits, from 0 to 100. Smaller is stricter [default: to suit the art] */
  tolerance?: number;
  /** The picture is a sprite sheet, with tiles of this many pixels, such as 16 or 16x24 */
  sheet?: number | number[];
  /** The pixels before a sprite sheet's first tile [default: 0] */
  sheetMargin?: number;
  /** The pixels between a sprite sheet's tiles [default: 0] */
  sheetSpacing?: number;
  /** The distance between the middles of two neighbouring cells, in the models' units; and after an x, the height of a layer. For pictures, a cell's pixels [default: measured] */
  cellSize?: number | number[];
  /** Where the middle of the bottom of a cell lies in the models [default: measured, for each] */
  origin?: number | number[];
  /** The shape of the cells; `hex` has pointed tops, and `hex-columns` flat ones [default: as the art is] */
  grid?: "square" | "hex" | "hex-columns";
  /** Whether the models stand on each other, and so are matched by their whole faces [default: if they do not fill their cells, or have one height and `size` has layers] */
  stacks?: boolean;
  /** How the tiles may turn [default: z; all for pipes; none for pictures that come in each turn] */
  rotations?: "none" | "z" | "all";
  /** Whether the tiles may be mirrored [default: yes, but for pictures that do not turn] */
  mirror?: boolean;
  /** These files or subfolders are no tiles. A `*` stands for any text */
  leaveOut?: string[];
  /** These are tiles, though they look like props or `leaveOut` has them */
  keep?: string[];
  /** Let the models name files outside the kit's folder */
  allowOutside?: boolean;
  /** The most cells in a grid or a sample */
  maxCells?: number;
  /** The most cells in one tile */
  maxTileVolume?: number;
  /** The most cells in all orientations of all tiles; each colour of a sample is one */
  maxAtoms?: number;
  /** The most distinct patterns learned */
  maxPatterns?: number;
  /** The most bytes for the tiles that each cell may still take */
  maxDomainBytes?: number;
  /** The most bytes for the tables of a count, or of `uniform` */
  maxCountBytes?: number;
  /** The most clauses in a formula */
  maxClauses?: number;
  /** The most bytes in a file that is read */
  maxFileBytes?: number;
  /** The most pixels or voxels in a picture that is read or drawn */
  maxPixels?: number;
  /** The most triangles in one model */
  maxTriangles?: number;
  /** The most levels of problems inside tiles */
  maxNesting?: number;
}

export interface SolveOptions {
  /** The same seed gives the same result [default: for solve and chunk a random one, which is reported] */
  seed?: number;
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** Where the north-west corner lies: of a window in its world, or of an earlier result in the new grid. For a window, X alone makes the world a side-scroller [default: 0,0] */
  at?: number[];
  /** Improve the result in so many passes, each of which redoes small parts and keeps those that look more like the sample [default: the problem's; a few with `balance`, and for a Tiled map] */
  polish?: number;
  /** Treat the tiles' weights as the shares of the area that they should cover */
  balance?: boolean;
  /** Give every solution exactly the same chance, whatever the weights; or say that this is out of reach */
  uniform?: boolean;
  /** Draw the route of each `path` and `reach` constraint */
  route?: boolean;
  /** Place as few of these tiles as can be. A timeout or Ctrl-C gives the best so far. For dimacs, write WCNF */
  minimize?: string[];
  /** Place as many of these tiles as can be */
  maximize?: string[];
  /** Keep the tiles of this earlier result, which is JSON. In a larger grid, this extends it */
  from?: Result | string;
  /** Make anew its tiles within X,Y..X,Y or X,Y,Z..X,Y,Z, or on some NODE,NODE */
  redo?: string[];
  /** Also make anew as narrow a margin along its seams as it takes, and list the cells that change */
  margin?: boolean;
  /** What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solverCommand`, sat] */
  engine?: "auto" | "native" | "sat";
  /** The SAT solver [default: the first of these that is built in] */
  solver?: "cadical" | "varisat" | "splr";
  /** Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file */
  solverCommand?: string;
  /** The threads to use. They change no result [default: one for each core] */
  jobs?: number;
  /** What to do at a dead end; it implies the native engine [default: save-points] */
  recovery?: "save-points" | "restart" | "backtrack";
  /** Which cell is decided next [default: auto] */
  order?: "auto" | "entropy" | "fewest-states" | "lexical" | "spiral" | "hilbert" | "random" | "anti-entropy";
  /** How its tile is chosen [default: weighted] */
  choice?: "weighted" | "random" | "rarest" | "common" | "lexical";
  /** Choose by the weights alone, whatever has been placed so far */
  noSteering?: boolean;
  /** Whether to use the processor's vector instructions; the result is the same [default: auto] */
  simd?: "auto" | "portable";
}

export interface CheckOptions {
  /** The same seed gives the same result [default: for solve and chunk a random one, which is reported] */
  seed?: number;
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** Also list the tiles, orientations and patterns that occur in no solution or in all, and the idle rules */
  tiles?: boolean;
  /** What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solverCommand`, sat] */
  engine?: "auto" | "native" | "sat";
  /** The SAT solver [default: the first of these that is built in] */
  solver?: "cadical" | "varisat" | "splr";
  /** Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file */
  solverCommand?: string;
}

export interface CountOptions {
  /** The same seed gives the same result [default: for solve and chunk a random one, which is reported] */
  seed?: number;
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** Stop at this many, and say "at least" */
  limit?: number;
  /** Count as one the solutions that are turns or reflections of each other, as puzzle books do */
  upToSymmetry?: boolean;
  /** What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solverCommand`, sat] */
  engine?: "auto" | "native" | "sat";
  /** The SAT solver [default: the first of these that is built in] */
  solver?: "cadical" | "varisat" | "splr";
  /** Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file */
  solverCommand?: string;
}

export interface SessionOptions {
  /** The same seed gives the same result [default: for solve and chunk a random one, which is reported] */
  seed?: number;
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solverCommand`, sat] */
  engine?: "auto" | "native" | "sat";
  /** The SAT solver [default: the first of these that is built in] */
  solver?: "cadical" | "varisat" | "splr";
  /** Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file */
  solverCommand?: string;
  /** What to do at a dead end; it implies the native engine [default: save-points] */
  recovery?: "save-points" | "restart" | "backtrack";
  /** Which cell is decided next [default: auto] */
  order?: "auto" | "entropy" | "fewest-states" | "lexical" | "spiral" | "hilbert" | "random" | "anti-entropy";
  /** How its tile is chosen [default: weighted] */
  choice?: "weighted" | "random" | "rarest" | "common" | "lexical";
  /** Choose by the weights alone, whatever has been placed so far */
  noSteering?: boolean;
  /** Whether to use the processor's vector instructions; the result is the same [default: auto] */
  simd?: "auto" | "portable";
}

export interface WorldOptions {
  /** The same seed gives the same result [default: for solve and chunk a random one, which is reported] */
  seed?: number;
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** The world is endless in x alone, and has the problem's height */
  sideScroller?: boolean;
  /** The side of the solution that is repeated under the world [default: to suit the problem] */
  base?: number;
  /** The side of the boxes that are made anew over it [default: to suit the problem] */
  box?: number;
  /** Open this saved world, with no search for a base. It keeps its seed, unless `seed` gives another */
  world?: Result | string;
  /** The threads to use. They change no result [default: one for each core] */
  jobs?: number;
}

export interface AnyOptions {
  /** The same seed gives the same result [default: for solve and chunk a random one, which is reported] */
  seed?: number;
  /** Give up after this long, with the status unknown. Where there are several runs, each has this long */
  timeout?: number;
  /** Where the north-west corner lies: of a window in its world, or of an earlier result in the new grid. For a window, X alone makes the world a side-scroller [default: 0,0] */
  at?: number[];
  /** Also list the tiles, orientations and patterns that occur in no solution or in all, and the idle rules */
  tiles?: boolean;
  /** Stop at this many, and say "at least" */
  limit?: number;
  /** Count as one the solutions that are turns or reflections of each other, as puzzle books do */
  upToSymmetry?: boolean;
  /** A length or a range for each axis, such as 1..20x1..20 or 4..8x6x1..3. Each size has 5 s, or `timeout` */
  sizes?: string;
  /** How many seeds each native search tries. Each run has 30 s, or in a survey 5 s, or `timeout` [default: 20; in a survey, 3] */
  seeds?: number;
  /** Also try the engine `auto`, and each order and each recovery */
  survey?: boolean;
  /** The answer to judge, as solve or check gave it in JSON. It is judged at its own size, unless `size` is given. For a sample, give the same `kernel` and other options again */
  answer?: Result | string;
  /** What cadical, kissat or a MaxSAT solver printed, or the result file that minisat wrote */
  reply?: Result | string;
  /** Improve the result in so many passes, each of which redoes small parts and keeps those that look more like the sample [default: the problem's; a few with `balance`, and for a Tiled map] */
  polish?: number;
  /** Treat the tiles' weights as the shares of the area that they should cover */
  balance?: boolean;
  /** Give every solution exactly the same chance, whatever the weights; or say that this is out of reach */
  uniform?: boolean;
  /** Draw the route of each `path` and `reach` constraint */
  route?: boolean;
  /** Place as few of these tiles as can be. A timeout or Ctrl-C gives the best so far. For dimacs, write WCNF */
  minimize?: string[];
  /** Place as many of these tiles as can be */
  maximize?: string[];
  /** Keep the tiles of this earlier result, which is JSON. In a larger grid, this extends it */
  from?: Result | string;
  /** Make anew its tiles within X,Y..X,Y or X,Y,Z..X,Y,Z, or on some NODE,NODE */
  redo?: string[];
  /** Also make anew as narrow a margin along its seams as it takes, and list the cells that change */
  margin?: boolean;
  /** The world is endless in x alone, and has the problem's height */
  sideScroller?: boolean;
  /** The side of the solution that is repeated under the world [default: to suit the problem] */
  base?: number;
  /** The side of the boxes that are made anew over it [default: to suit the problem] */
  box?: number;
  /** Open this saved world, with no search for a base. It keeps its seed, unless `seed` gives another */
  world?: Result | string;
  /** What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `solverCommand`, sat] */
  engine?: "auto" | "native" | "sat";
  /** The SAT solver [default: the first of these that is built in] */
  solver?: "cadical" | "varisat" | "splr";
  /** Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file */
  solverCommand?: string;
  /** The threads to use. They change no result [default: one for each core] */
  jobs?: number;
  /** What to do at a dead end; it implies the native engine [default: save-points] */
  recovery?: "save-points" | "restart" | "backtrack";
  /** Which cell is decided next [default: auto] */
  order?: "auto" | "entropy" | "fewest-states" | "lexical" | "spiral" | "hilbert" | "random" | "anti-entropy";
  /** How its tile is chosen [default: weighted] */
  choice?: "weighted" | "random" | "rarest" | "common" | "lexical";
  /** Choose by the weights alone, whatever has been placed so far */
  noSteering?: boolean;
  /** Whether to use the processor's vector instructions; the result is the same [default: auto] */
  simd?: "auto" | "portable";
}
