//! `sweep`: which sizes can be filled.

use std::fmt::Write;
use std::path::Path;

use itertools::Itertools;

use super::args::SweepArgs;
use super::{Context, Exit, output, terminal};
use crate::ask::Question;
use crate::base::error::Result;
use crate::draw::diagram::{fill_key, sweep_axes, sweep_chart};
use crate::explain::sweep::Fill;
use crate::files::disk;
use crate::files::format::Format;
use crate::files::formats::picture;
use crate::files::save::Batch;
use crate::problem::geometry::Size;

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
    let prepared = context.prepare(&args.input.problem, Question::Sweep)?;
    for path in &args.outputs {
        SweepOutput::of(path)?;
        disk::check_output(path, &prepared.inputs)?;
    }
    let answer = terminal::with_progress("sweeping", |_| prepared.answer())?;
    if answer.fills().is_empty() {
        return context.report_stopped(&answer);
    }
    let (sizes, fills): (Vec<Size>, Vec<Fill>) = answer.fills().iter().copied().unzip();
    let outputs = if context.is_cancelled() { &[] } else { args.outputs.as_slice() };
    let mut batch = Batch::default();
    for path in outputs {
        let bytes = match SweepOutput::of(path)? {
            SweepOutput::Chart => {
                picture::write_png(&sweep_chart(&sizes, &fills, &context.options.limits())?)?
            }
            SweepOutput::Table => sweep_table(&sizes, &fills).into_bytes(),
            SweepOutput::Json => answer.to_json()?.into_bytes(),
        };
        batch.add_bytes(path.clone(), bytes);
    }
    batch.write(&prepared.inputs)?;
    context.report_answer(&answer, || sweep_table(&sizes, &fills) + &output::wrote(outputs))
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
