// nutwfc for C#: one file over the C library, for Unity, Godot and any other .NET. Dispose of what you make, or the
// garbage collector will in its own time. Every call blocks, so make the long ones on a worker thread, or use Begin.

using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Runtime.InteropServices;
using System.Text;
using System.Threading;

namespace Nutwfc
{
    /// <summary>A failure. An unsatisfiable problem is a result, never an error.</summary>
    public sealed class NutwfcException : Exception
    {
        /// <summary>One of input, limit, io, solver, internal and stopped.</summary>
        public readonly string Kind;
        /// <summary>The place at fault, or null and 0 where it is not known.</summary>
        public readonly string File, Key;
        public readonly int Line;

        internal NutwfcException(IntPtr error) : base(Native.Text(Native.nutwfc_error_message(error)))
        {
            Kind = Native.Text(Native.nutwfc_error_kind(error));
            File = Native.Text(Native.nutwfc_error_file(error));
            Key = Native.Text(Native.nutwfc_error_key(error));
            Line = (int)Native.nutwfc_error_line(error);
            Native.nutwfc_error_free(error);
        }
    }

    public enum Status { Solved = 0, Unsatisfiable = 1, Unknown = 3 }

    /// <summary>X runs east, Y south and Z up.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Point { public long X, Y, Z; }

    /// <summary>One placed tile. Origin is the lowest corner of the box round its cells.</summary>
    public struct Placement
    {
        public string Tile;
        public int Orientation;
        public Point Origin;
        public Point[] Cells;
        /// <summary>Whether it is reflected in x, and the degrees by which it is then turned from east towards south.</summary>
        public bool Mirrored;
        public int Angle;
        /// <summary>The rows of its whole transform, for x east, y south and z up; and where its model's origin goes.</summary>
        public double[] Matrix, Position;
    }

    // Made from the table of options: begin.
    /// <summary>How to open an input: the command line's flags of the same names. Null is the default.</summary>
    public sealed class Settings
    {
        /// <summary>The size of the result in cells, such as 20x20 or 20x20x5, in place of the problem's own [default for a flat sample: 48x48; for a flat kit: 24x24]</summary>
        public int[] Size;
        /// <summary>Give up after this long, with the status unknown. Where there are several runs, each has this long</summary>
        public TimeSpan? Timeout;
        /// <summary>How many cells of the sample are copied together: 3, 3x2 or 2x2x2. Larger is more faithful, and smaller more inventive. With `none`, only which tiles touch is learned [default: 3 for pixel art, otherwise 2]. An empty array is `none`</summary>
        public int[] Kernel;
        /// <summary>Also learn from turned and mirrored copies of the sample: 1 for none, up to 8 for all, or 12 on hexagons [default: 1]</summary>
        public int? Symmetry;
        /// <summary>Make a result that repeats with no seam in x and y, from a sample that does too</summary>
        public bool? Periodic;
        /// <summary>Whether the sample repeats with no seam [default: as `Periodic`]</summary>
        public bool? PeriodicSample;
        /// <summary>Keep the sample's lowest row at the bottom of the result</summary>
        public bool? Ground;
        /// <summary>Make these sides of the result look like the sample's: north, south, east, west, up, down, or all for the first four</summary>
        public string[] Sides;
        /// <summary>Cut a screenshot into tiles of this many pixels, and draw the result with them; `auto` finds the grid. 0 is `auto`</summary>
        public int? TileSize;
        /// <summary>The tile layers of a Tiled map to learn from [default: all]</summary>
        public string[] Layer;
        /// <summary>Learn a Tiled map's layers in stages: the ground with its variants, then fences and the like, then trees, houses and other objects, each whole. The objects of its object layers come along</summary>
        public bool? Layered;
        /// <summary>Cut the sample into rooms of so many cells, such as 11x16. They are the tiles, and meet where their doors do; `Size` then counts rooms</summary>
        public int[] Rooms;
        /// <summary>The mark for a cell that is left unknown in a .txt or a .csv, or `none` [default: ?]</summary>
        public string Unknown;
        /// <summary>The subset of one of Gumin's tile sets to use, or the terrain set of one of Tiled's</summary>
        public string Subset;
        /// <summary>Sort the picture's tiles, or with no `TileSize` its colours, into at most this many classes of like ones</summary>
        public int? Classes;
        /// <summary>How the classes are found and drawn [default: clusters]</summary>
        public string Classifier;
        /// <summary>The seed for the sorting into classes. Change it for other classes; `Seed` leaves them as they are [default: 0]</summary>
        public int? ClassSeed;
        /// <summary>The VQ-VAE's .safetensors file. If there is none, it is trained and saved there [default: beside the picture]</summary>
        public string Model;
        /// <summary>How long the VQ-VAE is trained [default: 1000]</summary>
        public int? TrainingSteps;
        /// <summary>How much of a face may differ from one that it fits, from 0 to 100. Smaller is stricter [default: to suit the art]</summary>
        public int? Tolerance;
        /// <summary>The picture is a sprite sheet, with tiles of this many pixels, such as 16 or 16x24</summary>
        public double[] Sheet;
        /// <summary>The pixels before a sprite sheet's first tile [default: 0]</summary>
        public int? SheetMargin;
        /// <summary>The pixels between a sprite sheet's tiles [default: 0]</summary>
        public int? SheetSpacing;
        /// <summary>The distance between the middles of two neighbouring cells, in the models' units; and after an x, the height of a layer. For pictures, a cell's pixels [default: measured]</summary>
        public double[] CellSize;
        /// <summary>Where the middle of the bottom of a cell lies in the models [default: measured, for each]</summary>
        public double[] Origin;
        /// <summary>The shape of the cells; `hex` has pointed tops, and `hex-columns` flat ones [default: as the art is]</summary>
        public string Grid;
        /// <summary>Whether the models stand on each other, and so are matched by their whole faces [default: if they do not fill their cells, or have one height and `Size` has layers]</summary>
        public bool? Stacks;
        /// <summary>How the tiles may turn [default: z; all for pipes; none for pictures that come in each turn]</summary>
        public string Rotations;
        /// <summary>Whether the tiles may be mirrored [default: yes, but for pictures that do not turn]</summary>
        public bool? Mirror;
        /// <summary>These files or subfolders are no tiles. A `*` stands for any text</summary>
        public string[] LeaveOut;
        /// <summary>These are tiles, though they look like props or `LeaveOut` has them</summary>
        public string[] Keep;
        /// <summary>Let the models name files outside the kit's folder</summary>
        public bool? AllowOutside;
        /// <summary>The most cells in a grid or a sample</summary>
        public ulong? MaxCells;
        /// <summary>The most cells in one tile</summary>
        public ulong? MaxTileVolume;
        /// <summary>The most cells in all orientations of all tiles; each colour of a sample is one</summary>
        public ulong? MaxAtoms;
        /// <summary>The most distinct patterns learned</summary>
        public ulong? MaxPatterns;
        /// <summary>The most bytes for the tiles that each cell may still take</summary>
        public ulong? MaxDomainBytes;
        /// <summary>The most bytes for the tables of a count, or of `Uniform`</summary>
        public ulong? MaxCountBytes;
        /// <summary>The most clauses in a formula</summary>
        public ulong? MaxClauses;
        /// <summary>The most bytes in a file that is read</summary>
        public ulong? MaxFileBytes;
        /// <summary>The most pixels or voxels in a picture that is read or drawn</summary>
        public ulong? MaxPixels;
        /// <summary>The most triangles in one model</summary>
        public ulong? MaxTriangles;
        /// <summary>The most levels of problems inside tiles</summary>
        public ulong? MaxNesting;

        internal byte[] Json() => Native.Json(
            "spelling", "pascal",
            "size", Size,
            "timeout", Timeout?.TotalSeconds,
            "kernel", Kernel?.Length == 0 ? (object)"none" : Kernel,
            "symmetry", Symmetry,
            "periodic", Periodic,
            "periodic_sample", PeriodicSample,
            "ground", Ground,
            "sides", Sides,
            "tile_size", TileSize == 0 ? (object)"auto" : TileSize,
            "layer", Layer,
            "layered", Layered,
            "rooms", Rooms,
            "unknown", Unknown,
            "subset", Subset,
            "classes", Classes,
            "classifier", Classifier,
            "class_seed", ClassSeed,
            "model", Model,
            "training_steps", TrainingSteps,
            "tolerance", Tolerance,
            "sheet", Sheet,
            "sheet_margin", SheetMargin,
            "sheet_spacing", SheetSpacing,
            "cell_size", CellSize,
            "origin", Origin,
            "grid", Grid,
            "stacks", Stacks,
            "rotations", Rotations,
            "mirror", Mirror,
            "leave_out", LeaveOut,
            "keep", Keep,
            "allow_outside", AllowOutside,
            "max_cells", MaxCells,
            "max_tile_volume", MaxTileVolume,
            "max_atoms", MaxAtoms,
            "max_patterns", MaxPatterns,
            "max_domain_bytes", MaxDomainBytes,
            "max_count_bytes", MaxCountBytes,
            "max_clauses", MaxClauses,
            "max_file_bytes", MaxFileBytes,
            "max_pixels", MaxPixels,
            "max_triangles", MaxTriangles,
            "max_nesting", MaxNesting);
    }

    /// <summary>How to answer a question: likewise. One that does not apply to the call is refused.</summary>
    public sealed class Options
    {
        /// <summary>The same seed gives the same result [default: for solve and chunk a random one, which is reported]</summary>
        public ulong? Seed;
        /// <summary>Give up after this long, with the status unknown. Where there are several runs, each has this long</summary>
        public TimeSpan? Timeout;
        /// <summary>Where the north-west corner lies: of a window in its world, or of an earlier result in the new grid. For a window, X alone makes the world a side-scroller [default: 0,0]</summary>
        public long[] At;
        /// <summary>Also list the tiles, orientations and patterns that occur in no solution or in all, and the idle rules</summary>
        public bool? Tiles;
        /// <summary>Stop at this many, and say "at least"</summary>
        public ulong? Limit;
        /// <summary>Count as one the solutions that are turns or reflections of each other, as puzzle books do</summary>
        public bool? UpToSymmetry;
        /// <summary>A length or a range for each axis, such as 1..20x1..20 or 4..8x6x1..3. Each size has 5 s, or `Timeout`</summary>
        public string Sizes;
        /// <summary>How many seeds each native search tries. Each run has 30 s, or in a survey 5 s, or `Timeout` [default: 20; in a survey, 3]</summary>
        public ulong? Seeds;
        /// <summary>Also try the engine `auto`, and each order and each recovery</summary>
        public bool? Survey;
        /// <summary>The answer to judge, as solve or check gave it in JSON. It is judged at its own size, unless `Size` is given. For a sample, give the same `Kernel` and other options again</summary>
        public string Answer;
        /// <summary>What cadical, kissat or a MaxSAT solver printed, or the result file that minisat wrote</summary>
        public string Reply;
        /// <summary>Improve the result in so many passes, each of which redoes small parts and keeps those that look more like the sample [default: the problem's; a few with `Balance`, and for a Tiled map]</summary>
        public int? Polish;
        /// <summary>Treat the tiles' weights as the shares of the area that they should cover</summary>
        public bool? Balance;
        /// <summary>Give every solution exactly the same chance, whatever the weights; or say that this is out of reach</summary>
        public bool? Uniform;
        /// <summary>Draw the route of each `path` and `reach` constraint</summary>
        public bool? Route;
        /// <summary>Place as few of these tiles as can be. A timeout or Ctrl-C gives the best so far. For dimacs, write WCNF</summary>
        public string[] Minimize;
        /// <summary>Place as many of these tiles as can be</summary>
        public string[] Maximize;
        /// <summary>Keep the tiles of this earlier result, which is JSON. In a larger grid, this extends it</summary>
        public string From;
        /// <summary>Make anew its tiles within X,Y..X,Y or X,Y,Z..X,Y,Z, or on some NODE,NODE</summary>
        public string[] Redo;
        /// <summary>Also make anew as narrow a margin along its seams as it takes, and list the cells that change</summary>
        public bool? Margin;
        /// <summary>The world is endless in x alone, and has the problem's height</summary>
        public bool? SideScroller;
        /// <summary>The side of the solution that is repeated under the world [default: to suit the problem]</summary>
        public int? Base;
        /// <summary>The side of the boxes that are made anew over it [default: to suit the problem]</summary>
        public int? Box;
        /// <summary>Open this saved world, with no search for a base. It keeps its seed, unless `Seed` gives another</summary>
        public string World;
        /// <summary>What searches: the native engine alone, a SAT solver alone, or `auto`, which has both and never gives up [default: auto; with `SolverCommand`, sat]</summary>
        public string Engine;
        /// <summary>The SAT solver [default: the first of these that is built in]</summary>
        public string Solver;
        /// <summary>Use any DIMACS solver, such as 'kissat -q {}'. It runs without a shell; {} is the formula's file</summary>
        public string SolverCommand;
        /// <summary>The threads to use. They change no result [default: one for each core]</summary>
        public int? Jobs;
        /// <summary>What to do at a dead end; it implies the native engine [default: save-points]</summary>
        public string Recovery;
        /// <summary>Which cell is decided next [default: auto]</summary>
        public string Order;
        /// <summary>How its tile is chosen [default: weighted]</summary>
        public string Choice;
        /// <summary>Choose by the weights alone, whatever has been placed so far</summary>
        public bool? NoSteering;
        /// <summary>Whether to use the processor's vector instructions; the result is the same [default: auto]</summary>
        public string Simd;

        internal byte[] Json() => Native.Json(
            "seed", Seed,
            "timeout", Timeout?.TotalSeconds,
            "at", At,
            "tiles", Tiles,
            "limit", Limit,
            "up_to_symmetry", UpToSymmetry,
            "sizes", Sizes,
            "seeds", Seeds,
            "survey", Survey,
            "answer", Answer,
            "reply", Reply,
            "polish", Polish,
            "balance", Balance,
            "uniform", Uniform,
            "route", Route,
            "minimize", Minimize,
            "maximize", Maximize,
            "from", From,
            "redo", Redo,
            "margin", Margin,
            "side_scroller", SideScroller,
            "base", Base,
            "box", Box,
            "world", World,
            "engine", Engine,
            "solver", Solver,
            "solver_command", SolverCommand,
            "jobs", Jobs,
            "recovery", Recovery,
            "order", Order,
            "choice", Choice,
            "no_steering", NoSteering,
            "simd", Simd);
    }
    // Made from the table of options: end.

    public abstract class Handle : SafeHandle
    {
        protected Handle() : base(IntPtr.Zero, true) { }
        public override bool IsInvalid => handle == IntPtr.Zero;
    }

    /// <summary>Files that are read in place of those on the disk.</summary>
    public sealed class Files : Handle
    {
        public Files() { SetHandle(Native.nutwfc_files_new()); }
        protected override bool ReleaseHandle() { Native.nutwfc_files_free(handle); return true; }

        public void Add(string name, byte[] bytes) =>
            Native.Checked(Native.nutwfc_files_add(this, Native.Utf8(name), bytes, (UIntPtr)bytes.Length, out var error), error);

        /// <summary>A picture, whose name ends in .png, from four bytes for each pixel in reading order.</summary>
        public void AddPixels(string name, byte[] rgba, int width, int height)
        {
            if (width < 0 || height < 0 || rgba.Length != 4L * width * height) throw new ArgumentException("give four bytes for each pixel");
            Native.Checked(Native.nutwfc_files_add_pixels(this, Native.Utf8(name), rgba, width, height, out var error), error);
        }

        /// <summary>A sample, whose name ends in .csv, from a tile's number for each cell, by [y, x].</summary>
        public void AddGrid(string name, int[,] tiles) => Native.Checked(Native.nutwfc_files_add_grid(
            this, Native.Utf8(name), tiles.Cast<int>().ToArray(), tiles.GetLength(1), tiles.GetLength(0), 1, out var error), error);
    }

    /// <summary>A problem, compiled once for any number of questions, from any thread.</summary>
    public sealed class Problem : Handle
    {
        Problem() { }
        protected override bool ReleaseHandle() { Native.nutwfc_problem_free(handle); return true; }

        /// <summary>Opens a problem, an assembly, a sample or a tile set, from the files or else from the disk.</summary>
        public static Problem Load(string path, Settings settings = null, Files files = null) =>
            Native.Checked(Native.nutwfc_problem_load(Native.Utf8(path), (settings ?? new Settings()).Json(), files ?? Native.NoFiles, out var error), error);

        /// <summary>From the text of a problem file, in TOML or JSON.</summary>
        public static Problem Parse(string text, Settings settings = null, Files files = null) =>
            Native.Checked(Native.nutwfc_problem_parse(Native.Utf8(text), (settings ?? new Settings()).Json(), files ?? Native.NoFiles, out var error), error);

        /// <summary>What may not have been meant, a line for each.</summary>
        public string Warnings => Encoding.UTF8.GetString(Native.Take(Native.nutwfc_problem_warnings(this, out var error), error));

        public Result Solve(Options options = null, CancellationToken token = default(CancellationToken)) =>
            Cancel.During(token, cancel => Native.Checked(Native.nutwfc_solve(this, options?.Json(), cancel, out var error), error));

        /// <summary>Begins the same solve, to do a little of it in each frame.</summary>
        public Solving Begin(Options options = null) =>
            Cancel.During(CancellationToken.None, cancel => Native.Checked(Native.nutwfc_solving_new(this, options?.Json(), cancel, out var error), error));

        /// <summary>Does what the command of that name does, such as "info". What it finds is in the result's JSON.</summary>
        public Result Ask(string question, Options options = null, CancellationToken token = default(CancellationToken)) =>
            Cancel.During(token, cancel => Native.Checked(Native.nutwfc_ask(this, Native.Utf8(question), options?.Json(), cancel, out var error), error));

        /// <summary>As Solve, but if there is no solution, the result has the reason.</summary>
        public Result Check(Options options = null, CancellationToken token = default(CancellationToken)) =>
            Cancel.During(token, cancel => Native.Checked(Native.nutwfc_check(this, options?.Json(), cancel, out var error), error));

        /// <summary>The digits of the number of solutions. Unless it is exact, it means "at least".</summary>
        public string Count(out bool isExact, Options options = null, CancellationToken token = default(CancellationToken))
        {
            var json = Encoding.UTF8.GetString(
                Cancel.During(token, cancel => Native.Take(Native.nutwfc_count(this, options?.Json(), cancel, out var error), error)));
            isExact = json.Contains("\"exact\":true");
            return new string(json.SkipWhile(letter => !char.IsDigit(letter)).TakeWhile(char.IsDigit).ToArray());
        }

        public Session NewSession(Options options = null) =>
            Cancel.During(CancellationToken.None, cancel => Native.Checked(Native.nutwfc_session_new(this, options?.Json(), cancel, out var error), error));

        public World NewWorld(Options options = null, CancellationToken token = default(CancellationToken)) =>
            Cancel.During(token, cancel => Native.Checked(Native.nutwfc_world_new(this, options?.Json(), cancel, out var error), error));
    }

    /// <summary>A solve that moves only when it is told to. It comes to the same result as one call of Solve.</summary>
    public sealed class Solving : Handle
    {
        readonly object turn = new object();

        Solving() { }
        protected override bool ReleaseHandle() { Native.nutwfc_solving_free(handle); return true; }

        /// <summary>Does about this much work, of which 1,000 is about a millisecond or less. Gives null until there is a result.</summary>
        public Result Advance(ulong work)
        {
            lock (turn)
            {
                var result = Native.Checked(Native.nutwfc_solving_advance(this, work, out var error), error);
                return result.IsInvalid ? null : result;
            }
        }

        /// <summary>The share of the grid that is decided, from 0 to 1. It falls when decisions are taken back.</summary>
        public double Progress
        {
            get { lock (turn) return Native.nutwfc_solving_progress(this); }
        }
    }

    /// <summary>A problem that is solved again and again as pins come and go. Only their neighbourhood changes.</summary>
    public sealed class Session : Handle
    {
        readonly object turn = new object();

        Session() { }
        protected override bool ReleaseHandle() { Native.nutwfc_session_free(handle); return true; }

        /// <summary>The tile must cover the cell. Gives the pin's number.</summary>
        public ulong Pin(string tile, int x, int y, int z = 0)
        {
            lock (turn) return Native.Checked(Native.nutwfc_session_pin(this, x, y, z, Native.Utf8(tile), 1, out var error), error);
        }

        public ulong Ban(string tile, int x, int y, int z = 0)
        {
            lock (turn) return Native.Checked(Native.nutwfc_session_pin(this, x, y, z, Native.Utf8(tile), 0, out var error), error);
        }

        /// <summary>The tile must lie with the lowest corner of its box on the cell.</summary>
        public ulong Place(string tile, int x, int y, int z = 0, int orientation = 0)
        {
            lock (turn) return Native.Checked(Native.nutwfc_session_place(this, x, y, z, Native.Utf8(tile), orientation, out var error), error);
        }

        public bool Retract(ulong pin)
        {
            lock (turn) return Native.nutwfc_session_retract(this, pin) != 0;
        }

        /// <summary>If pins clash, the result's JSON lists them.</summary>
        public Result Solve(bool different = false)
        {
            lock (turn) return Native.Checked(Native.nutwfc_session_solve(this, (byte)(different ? 1 : 0), out var error), error);
        }
    }

    /// <summary>One solution that goes on for ever. All its windows agree, from any thread.</summary>
    public sealed class World : Handle
    {
        World() { }
        protected override bool ReleaseHandle() { Native.nutwfc_world_free(handle); return true; }

        /// <summary>The world as a small file, for the option World.</summary>
        public string ToJson() => Encoding.UTF8.GetString(Native.Take(Native.nutwfc_world_json(this, out var error), error));

        /// <summary>Works towards a window for about this long. True once it is ready, so that Window is quick.</summary>
        public bool Prepare(long x, long y, int width, int height, TimeSpan time) =>
            Native.Checked(Native.nutwfc_world_prepare(this, x, y, width, height, time.TotalSeconds, out var error), error) != 0;

        public Result Window(long x, long y, int width, int height) =>
            Native.Checked(Native.nutwfc_world_window(this, x, y, width, height, out var error), error);
    }

    /// <summary>A solution, a window of a world, or why there is none.</summary>
    public sealed class Result : Handle
    {
        Result() { }
        protected override bool ReleaseHandle() { Native.nutwfc_result_free(handle); return true; }

        Native.Summary Summary => Native.nutwfc_result_summary(this);
        public Status Status => (Status)Summary.Status;
        public int Width => Summary.Width;
        public int Height => Summary.Height;
        public int Depth => Summary.Depth;
        public Point Origin => Summary.Origin;
        public ulong Seed => Summary.Seed;
        /// <summary>Why there is no solution, or null.</summary>
        public string Reason => Kept(Native.Text(Native.nutwfc_result_reason(this)));

        /// <summary>The tile that each number in Tiles stands for.</summary>
        public string[] Names() =>
            Kept(Enumerable.Range(0, (int)Summary.Names).Select(tile => Native.Text(Native.nutwfc_result_name(this, tile))).ToArray());

        /// <summary>The number of each cell's tile, or -1, at x + Width * (y + Height * z). Empty if there is no solution.</summary>
        public int[] Tiles() => ForEachCell(Native.nutwfc_result_tiles(this));

        /// <summary>Beside those, how each cell's tile is turned: its angle, plus 360 if it is mirrored, plus a multiple of 720 if it is tipped over.</summary>
        public int[] Turns() => ForEachCell(Native.nutwfc_result_turns(this));

        /// <summary>The rows of the matrix for one of those numbers.</summary>
        public static double[] TurnMatrix(int turn)
        {
            var matrix = new double[9];
            if (Native.nutwfc_turn_matrix(turn, matrix) == 0) throw new ArgumentOutOfRangeException(nameof(turn));
            return matrix;
        }

        int[] ForEachCell(IntPtr first)
        {
            var tiles = new int[first == IntPtr.Zero ? 0 : Width * Height * Depth];
            if (tiles.Length > 0) Marshal.Copy(first, tiles, 0, tiles.Length);
            return Kept(tiles);
        }

        public List<Placement> Placements()
        {
            var names = Names();
            var all = new List<Placement>();
            Native.Placed own;
            while (Native.nutwfc_result_placement(this, new UIntPtr((uint)all.Count), out own) != 0)
            {
                var cells = new Point[(int)own.CellCount];
                for (var index = 0; index < cells.Length; index++)
                    cells[index] = Marshal.PtrToStructure<Point>(IntPtr.Add(own.Cells, index * Marshal.SizeOf<Point>()));
                Native.nutwfc_result_pose(this, new UIntPtr((uint)all.Count), out var pose);
                all.Add(new Placement
                {
                    Tile = names[own.Tile], Orientation = own.Orientation, Origin = own.Origin, Cells = cells,
                    Mirrored = pose.Mirrored != 0, Angle = pose.Angle, Matrix = pose.Matrix, Position = pose.Position,
                });
            }
            return all;
        }

        /// <summary>As a file: png, txt, csv, vox, glb, tmx, tmj, gif, html or json. A scale of 0 is to fit.</summary>
        public byte[] ToBytes(string format, int scale = 0) =>
            Native.Take(Native.nutwfc_result_encode(this, Native.Utf8(format), scale, out var error), error);

        public string ToJson() => Encoding.UTF8.GetString(ToBytes("json"));

        public void Save(string path, int scale = 0) =>
            Native.Checked(Native.nutwfc_result_save(this, Native.Utf8(path), scale, out var error), error);

        // What was copied from the library's memory must be copied before the garbage collector frees that.
        T Kept<T>(T copy) { GC.KeepAlive(this); return copy; }
    }

    sealed class Cancel : Handle
    {
        protected override bool ReleaseHandle() { Native.nutwfc_cancel_free(handle); return true; }

        public static T During<T>(CancellationToken token, Func<Cancel, T> work)
        {
            using (var cancel = Native.nutwfc_cancel_new())
            using (token.Register(() => Native.nutwfc_cancel_set(cancel)))
                return work(cancel);
        }
    }

    // The calls of include/nutwfc.h, in which a bool is one byte.
    static class Native
    {
        const string Library = "nutwfc_c";
        public static readonly Files NoFiles = new Files();

        [StructLayout(LayoutKind.Sequential)]
        public struct Summary { public int Status, Width, Height, Depth; public Point Origin; public ulong Seed; public UIntPtr Names; }

        [StructLayout(LayoutKind.Sequential)]
        public struct Placed { public int Tile, Orientation; public Point Origin; public IntPtr Cells; public UIntPtr CellCount; }

        [StructLayout(LayoutKind.Sequential)]
        public struct Pose
        {
            [MarshalAs(UnmanagedType.ByValArray, SizeConst = 9)] public double[] Matrix;
            [MarshalAs(UnmanagedType.ByValArray, SizeConst = 3)] public double[] Position;
            public int Turn, Angle;
            public byte Mirrored;
        }

        public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text + "\0");

        public static string Text(IntPtr text)
        {
            if (text == IntPtr.Zero) return null;
            var length = 0;
            while (Marshal.ReadByte(text, length) != 0) length++;
            return Encoding.UTF8.GetString(Copy(text, length));
        }

        static byte[] Copy(IntPtr first, int length)
        {
            var bytes = new byte[length];
            Marshal.Copy(first, bytes, 0, length);
            return bytes;
        }

        public static T Checked<T>(T value, IntPtr error)
        {
            if (error != IntPtr.Zero) throw new NutwfcException(error);
            return value;
        }

        public static byte[] Take(IntPtr bytes, IntPtr error)
        {
            try { return Copy(nutwfc_bytes_data(Checked(bytes, error)), checked((int)nutwfc_bytes_length(bytes))); }
            finally { nutwfc_bytes_free(bytes); }
        }

        // An object, from its keys and values in turn.
        public static byte[] Json(params object[] fields) => Utf8("{" + string.Join(",",
            Enumerable.Range(0, fields.Length / 2).Select(index => Value(fields[2 * index]) + ":" + Value(fields[2 * index + 1]))) + "}");

        static string Value(object value)
        {
            if (value is string text) return "\"" + string.Concat(text.Select(letter => "\\u" + ((int)letter).ToString("x4"))) + "\"";
            if (value is Array items) return "[" + string.Join(",", items.Cast<object>().Select(Value)) + "]";
            return value == null ? "null" : Convert.ToString(value, CultureInfo.InvariantCulture).ToLowerInvariant();
        }

        [DllImport(Library)] public static extern IntPtr nutwfc_error_message(IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_error_kind(IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_error_file(IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_error_key(IntPtr error);
        [DllImport(Library)] public static extern UIntPtr nutwfc_error_line(IntPtr error);
        [DllImport(Library)] public static extern void nutwfc_error_free(IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_bytes_data(IntPtr bytes);
        [DllImport(Library)] public static extern UIntPtr nutwfc_bytes_length(IntPtr bytes);
        [DllImport(Library)] public static extern void nutwfc_bytes_free(IntPtr bytes);
        [DllImport(Library)] public static extern Cancel nutwfc_cancel_new();
        [DllImport(Library)] public static extern void nutwfc_cancel_set(Cancel cancel);
        [DllImport(Library)] public static extern void nutwfc_cancel_free(IntPtr cancel);
        [DllImport(Library)] public static extern IntPtr nutwfc_files_new();
        [DllImport(Library)] public static extern byte nutwfc_files_add(Files files, byte[] name, byte[] bytes, UIntPtr length, out IntPtr error);
        [DllImport(Library)] public static extern byte nutwfc_files_add_pixels(Files files, byte[] name, byte[] rgba, int width, int height, out IntPtr error);
        [DllImport(Library)] public static extern byte nutwfc_files_add_grid(Files files, byte[] name, int[] tiles, int width, int height, int depth, out IntPtr error);
        [DllImport(Library)] public static extern void nutwfc_files_free(IntPtr files);
        [DllImport(Library)] public static extern Problem nutwfc_problem_load(byte[] path, byte[] settings, Files files, out IntPtr error);
        [DllImport(Library)] public static extern Problem nutwfc_problem_parse(byte[] text, byte[] settings, Files files, out IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_problem_warnings(Problem problem, out IntPtr error);
        [DllImport(Library)] public static extern Result nutwfc_solve(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern Result nutwfc_check(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_count(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern Result nutwfc_ask(Problem problem, byte[] question, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern Solving nutwfc_solving_new(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern Result nutwfc_solving_advance(Solving solving, ulong work, out IntPtr error);
        [DllImport(Library)] public static extern double nutwfc_solving_progress(Solving solving);
        [DllImport(Library)] public static extern void nutwfc_solving_free(IntPtr solving);
        [DllImport(Library)] public static extern void nutwfc_problem_free(IntPtr problem);
        [DllImport(Library)] public static extern World nutwfc_world_new(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern IntPtr nutwfc_world_json(World world, out IntPtr error);
        [DllImport(Library)] public static extern byte nutwfc_world_prepare(World world, long x, long y, int width, int height, double seconds, out IntPtr error);
        [DllImport(Library)] public static extern Result nutwfc_world_window(World world, long x, long y, int width, int height, out IntPtr error);
        [DllImport(Library)] public static extern void nutwfc_world_free(IntPtr world);
        [DllImport(Library)] public static extern Session nutwfc_session_new(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
        [DllImport(Library)] public static extern ulong nutwfc_session_pin(Session session, int x, int y, int z, byte[] tile, byte wanted, out IntPtr error);
        [DllImport(Library)] public static extern ulong nutwfc_session_place(Session session, int x, int y, int z, byte[] tile, int orientation, out IntPtr error);
        [DllImport(Library)] public static extern byte nutwfc_session_retract(Session session, ulong pin);
        [DllImport(Library)] public static extern Result nutwfc_session_solve(Session session, byte different, out IntPtr error);
        [DllImport(Library)] public static extern void nutwfc_session_free(IntPtr session);
        [DllImport(Library)] public static extern Summary nutwfc_result_summary(Result result);
        [DllImport(Library)] public static extern IntPtr nutwfc_result_reason(Result result);
        [DllImport(Library)] public static extern IntPtr nutwfc_result_name(Result result, int tile);
        [DllImport(Library)] public static extern IntPtr nutwfc_result_tiles(Result result);
        [DllImport(Library)] public static extern IntPtr nutwfc_result_turns(Result result);
        [DllImport(Library)] public static extern byte nutwfc_turn_matrix(int turn, [Out] double[] matrix);
        [DllImport(Library)] public static extern byte nutwfc_result_pose(Result result, UIntPtr index, out Pose pose);
        [DllImport(Library)] public static extern byte nutwfc_result_placement(Result result, UIntPtr index, out Placed placement);
        [DllImport(Library)] public static extern IntPtr nutwfc_result_encode(Result result, byte[] format, int scale, out IntPtr error);
        [DllImport(Library)] public static extern byte nutwfc_result_save(Result result, byte[] path, int scale, out IntPtr error);
        [DllImport(Library)] public static extern void nutwfc_result_free(IntPtr result);
    }
}
