//! Runs nutwfc and a peer in turn on the same problems, and prints the ratios.
//!
//! Each run is a process of its own, so that it starts cold and its peak memory is its own. The clock runs
//! from opening the sample to holding the result, with failed attempts, and for nutwfc, with verification.

mod ghx;
mod tiles;
mod wfc_crate;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use nutwfc::{Options, Problem, Simd, Solver};
use tiles::TileTable;
use wfc_crate::Job;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Args {
    /// A folder of problems, or one problem. Those that the peer cannot express are left out
    #[arg(default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples"))]
    folder: PathBuf,
    /// The sides of the square grids. A problem keeps its own depth
    #[arg(long, value_delimiter = ',', default_value = "48,128,256")]
    sizes: Vec<u32>,
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Problems to leave out, by name
    #[arg(long, value_delimiter = ',')]
    skip: Vec<String>,
    /// Compare with `ghx_proc_gen`, in place of the `wfc` crate
    #[arg(long, conflicts_with = "portable")]
    ghx: bool,
    /// Compare with nutwfc's own portable kernels, in place of the peer
    #[arg(long)]
    portable: bool,
    /// Make one run, with `seeds` as the seed, and print its figures
    #[arg(long, hide = true)]
    child: Option<String>,
}

/// The medians of several runs, and how many succeeded.
struct Figures {
    seconds: f64,
    megabytes: f64,
    solved: usize,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let Some(who) = &args.child {
        return run_once(who, &args.folder, args.sizes[0], args.seeds);
    }
    let mut paths = vec![args.folder.clone()];
    if args.folder.is_dir() {
        paths = args.folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    }
    let is_expressible =
        |path: &Path| if args.ghx { TileTable::read(path).is_some() } else { Job::read(path).is_some() };
    paths
        .retain(|path| path.extension().is_some_and(|extension| extension == "toml") && is_expressible(path));
    paths.retain(|path| !args.skip.iter().any(|name| path.file_stem() == Some(name.as_ref())));
    paths.sort();
    if paths.is_empty() {
        return Err("no problem here is one that the peer can express".into());
    }
    let rival = if args.portable {
        "portable"
    } else if args.ghx {
        "ghx"
    } else {
        "wfc"
    };
    println!(
        "| problem | side | nutwfc ms | {rival} ms | ratio | nutwfc solved | {rival} solved | nutwfc MB | {rival} MB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    for &side in &args.sizes {
        let mut speeds = Vec::new();
        let mut memories = Vec::new();
        for path in &paths {
            let mut runs = [Vec::new(), Vec::new()];
            for seed in 1..=args.seeds {
                for (who, runs) in ["nutwfc", rival].into_iter().zip(&mut runs) {
                    runs.push(spawn(who, path, side, seed)?);
                }
            }
            let [ours, theirs] = runs.map(|runs| summarize(&runs));
            // A run that was given up has no time to compare.
            if [&ours, &theirs].iter().all(|figures| figures.solved as u64 == args.seeds) {
                speeds.push(theirs.seconds / ours.seconds);
            }
            memories.push(ours.megabytes / theirs.megabytes);
            println!(
                "| {} | {side} | {:.1} | {:.1} | {:.1} | {}/{seeds} | {}/{seeds} | {:.0} | {:.0} |",
                path.file_stem().unwrap_or_default().display(),
                ours.seconds * 1e3,
                theirs.seconds * 1e3,
                theirs.seconds / ours.seconds,
                ours.solved,
                theirs.solved,
                ours.megabytes,
                theirs.megabytes,
                seeds = args.seeds,
            );
        }
        let mean = (speeds.iter().map(|ratio| ratio.ln()).sum::<f64>() / speeds.len() as f64).exp();
        let compared = speeds.len();
        let least = speeds.into_iter().fold(f64::MAX, f64::min);
        let most = memories.into_iter().fold(0.0, f64::max);
        println!(
            "| **geometric mean** of the {compared} that both always solved | {side} | | | **{mean:.2}** (least {least:.1}) | | | at most {most:.2} of theirs | |"
        );
    }
    Ok(())
}

fn summarize(runs: &[Figures]) -> Figures {
    let median = |figure: fn(&Figures) -> f64| {
        let mut values: Vec<f64> = runs.iter().map(figure).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    Figures {
        seconds: median(|run| run.seconds),
        megabytes: median(|run| run.megabytes),
        solved: runs.iter().map(|run| run.solved).sum(),
    }
}

fn spawn(who: &str, path: &Path, side: u32, seed: u64) -> Result<Figures> {
    let flags = ["--child", who, "--sizes", &side.to_string(), "--seeds", &seed.to_string()];
    let output = Command::new(std::env::current_exe()?).arg(path).args(flags).output()?;
    let text = String::from_utf8(output.stdout)?;
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        [seconds, megabytes, solved] => {
            Ok(Figures { seconds: seconds.parse()?, megabytes: megabytes.parse()?, solved: solved.parse()? })
        }
        _ => {
            Err(format!("{who} failed on {}: {}", path.display(), String::from_utf8_lossy(&output.stderr))
                .into())
        }
    }
}

fn run_once(who: &str, path: &Path, side: u32, seed: u64) -> Result<()> {
    let job = (who == "wfc").then(|| Job::read(path).ok_or("the peer cannot express this")).transpose()?;
    let table =
        (who == "ghx").then(|| TileTable::read(path).ok_or("the peer cannot express this")).transpose()?;
    let start = Instant::now();
    let solved = match (&job, &table) {
        (Some(job), _) => job.solve(side, seed)?,
        (_, Some(table)) => ghx::solve(table, side, seed)?,
        (None, None) => {
            let options =
                Options::new().seed(seed).simd(if who == "portable" { Simd::Portable } else { Simd::Auto });
            let problem = Problem::load(path)?;
            let depth = problem.size().lengths()[2];
            Solver::new(&problem.resized([side, side, depth]))?.solve(&options)?.solution().is_some()
        }
    };
    let figures = format!("{} {} {}", start.elapsed().as_secs_f64(), peak_megabytes(), u8::from(solved));
    job.map_or(Ok(()), |job| job.check_same_patterns(path))?;
    println!("{figures}");
    Ok(())
}

/// Not a number where the system does not say.
fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes / 1024.0)
}
