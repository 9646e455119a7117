// nutwfc for C#: one file over the C library, for Unity, Godot and any other .NET. Dispose of what you make, or the
// garbage collector will in its own time. Every call blocks, so make the long ones on a worker thread.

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
    public struct Placement { public string Tile; public int Orientation; public Point Origin; public Point[] Cells; }

    /// <summary>How to open an input: the command line's flags of the same names. Null is the default.</summary>
    public sealed class Settings
    {
        public int[] Size, Kernel;
        public int? Symmetry, TileSize, Classes, ClassSeed;
        public bool? Periodic, PeriodicSample, Ground;
        public string[] Sides, Layer;
        public string Subset;

        internal byte[] Json() => Native.Json(
            "size", Size, "kernel", Kernel?.Length == 0 ? (object)"none" : Kernel, "symmetry", Symmetry, "tile_size", TileSize,
            "periodic", Periodic, "periodic_sample", PeriodicSample, "ground", Ground, "sides", Sides, "layer", Layer,
            "subset", Subset, "classes", Classes, "class_seed", ClassSeed);
    }

    /// <summary>How to solve, count or make a world: likewise. One that does not apply to the call is refused.</summary>
    public sealed class Options
    {
        public ulong? Seed, Limit;
        public TimeSpan? Timeout;
        public string Engine, Solver;
        public int? Polish, Base, Box;
        public bool? Uniform, UpToSymmetry, SideScroller;
        public string[] Minimize, Maximize;

        internal byte[] Json() => Native.Json(
            "seed", Seed, "limit", Limit, "timeout", Timeout?.TotalSeconds, "engine", Engine, "solver", Solver,
            "polish", Polish, "base", Base, "box", Box, "uniform", Uniform, "up_to_symmetry", UpToSymmetry,
            "side_scroller", SideScroller, "minimize", Minimize, "maximize", Maximize);
    }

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
            Native.Checked(Native.nutwfc_problem_load(Native.Utf8(path), settings?.Json(), files ?? Native.NoFiles, out var error), error);

        /// <summary>From the text of a problem file, in TOML or JSON.</summary>
        public static Problem Parse(string text, Settings settings = null, Files files = null) =>
            Native.Checked(Native.nutwfc_problem_parse(Native.Utf8(text), settings?.Json(), files ?? Native.NoFiles, out var error), error);

        /// <summary>What may not have been meant, a line for each.</summary>
        public string Warnings => Encoding.UTF8.GetString(Native.Take(Native.nutwfc_problem_warnings(this, out var error), error));

        public Result Solve(Options options = null, CancellationToken token = default(CancellationToken)) =>
            Cancel.During(token, cancel => Native.Checked(Native.nutwfc_solve(this, options?.Json(), cancel, out var error), error));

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
        public int[] Tiles()
        {
            var first = Native.nutwfc_result_tiles(this);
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
                all.Add(new Placement { Tile = names[own.Tile], Orientation = own.Orientation, Origin = own.Origin, Cells = cells });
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
        [DllImport(Library)] public static extern void nutwfc_problem_free(IntPtr problem);
        [DllImport(Library)] public static extern World nutwfc_world_new(Problem problem, byte[] options, Cancel cancel, out IntPtr error);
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
        [DllImport(Library)] public static extern byte nutwfc_result_placement(Result result, UIntPtr index, out Placed placement);
        [DllImport(Library)] public static extern IntPtr nutwfc_result_encode(Result result, byte[] format, int scale, out IntPtr error);
        [DllImport(Library)] public static extern byte nutwfc_result_save(Result result, byte[] path, int scale, out IntPtr error);
        [DllImport(Library)] public static extern void nutwfc_result_free(IntPtr result);
    }
}
