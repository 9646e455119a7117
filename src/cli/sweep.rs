//! `sweep`: which sizes can be filled.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use serde_json::json;

use super::args::SweepArgs;
use super::{Context, Exit, input, output, terminal};
use crate::base::error::{Result, refuse};
use crate::draw::diagram::{fill_key, sweep_axes, sweep_chart};
use crate::explain::sweep::Fill;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::formats::picture;
use crate::files::save::Batch;
use crate::problem::geometry::Size;

const SWEEP_TIMEOUT: Duration = Duration::from_secs(5);

/// What a sweep can be saved as.
#[derive(Clone, Copy)]
enum SweepOutput {
    Chart,
    Table,
    Json,
}

impl SweepOutput {
    const FORMATS: [(Format, Self); 3] =
        [(Format::Png, Self::Chart), (Format::Text, Self::Table), (Format::Json, Self::Json)];

    fn of(path: &Path) -> Result<Self> {
        Format::select(path, |format| {
            Self::FORMATS.iter().find(|entry| entry.0 == format).map(|entry| entry.1)
        })
    }
}

pub(super) fn sweep(context: &Context, args: &SweepArgs) -> Result<Exit> {
    if args.input.size.is_some() {
        refuse!("sweep takes --sizes in place of --size");
    }
    let sizes = input::sizes(&args.sizes, context)?;
    let (problem, reader) = args.input.problem(context)?;
    for path in &args.outputs {
        SweepOutput::of(path)?;
        disk::check_output(path, &reader.inputs)?;
    }
    let options = args.search.steady(context).timeout(args.search.timeout.unwrap_or(SWEEP_TIMEOUT));
    let fills =
        terminal::with_progress("sweeping", |_| crate::explain::sweep::sweep(&problem, &sizes, &options))?;
    let entry = |(size, &fill): (&Size, &Fill)| json!({ "size": size.lengths(), "status": fill_key(fill).0 });
    let json = || json!({ "sizes": sizes.iter().zip(&fills).map(entry).collect_vec() }).to_string() + "\n";
    let mut batch = Batch::default();
    for path in args.outputs.iter().filter(|_| !context.cancel.is_cancelled()) {
        batch.add_bytes(
            path.clone(),
            match SweepOutput::of(path)? {
                SweepOutput::Chart => picture::write_png(&sweep_chart(&sizes, &fills, &context.limits)?)?,
                SweepOutput::Table => sweep_table(&sizes, &fills).into_bytes(),
                SweepOutput::Json => json().into_bytes(),
            },
        );
    }
    batch.write(&reader.inputs)?;
    context
        .report(json, || sweep_table(&sizes, &fills) + &output::wrote(&args.outputs[..batch.files.len()]))?;
    Ok(if context.cancel.is_cancelled() { Exit::Unknown } else { Exit::Success })
}

/// `sizes` is in reading order.
fn sweep_table(sizes: &[Size], fills: &[Fill]) -> String {
    let [xs, ys, zs] = sweep_axes(sizes);
    let width = xs.iter().chain(&ys).max().map_or(1, |length| length.to_string().len()) + 1;
    let mut text = String::new();
    for (z, layer) in zs.iter().zip(fills.chunks(xs.len() * ys.len())) {
        let depth = if zs == [1] { String::new() } else { format!(", z = {z}") };
        let _ = writeln!(
            text,
            "x across, y down{depth}\n{:width$}{}",
            "",
            xs.iter().map(|x| format!("{x:>width$}")).join("")
        );
        for (y, row) in ys.iter().zip(layer.chunks(xs.len())) {
            let _ = writeln!(
                text,
                "{y:>width$}{}",
                row.iter().map(|&fill| format!("{:>width$}", fill_key(fill).1)).join("")
            );
        }
    }
    let key = |fill: Fill| {
        format!(
            "{} {} ({})",
            fill_key(fill).1,
            fill_key(fill).0,
            fills.iter().filter(|&&other| other == fill).count()
        )
    };
    text + &[Fill::Solved, Fill::Unsatisfiable, Fill::Unknown, Fill::Inapplicable].map(key).join("   ") + "\n"
}
