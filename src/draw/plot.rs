//! Karth and Smith's plot: how many problems are solved within so many conflicts, or so much time.

use itertools::Itertools;

use super::canvas::{Canvas, INK, LETTER, PAPER, mix};
use crate::base::error::Result;
use crate::base::limits::Limits;
use crate::explain::compare::Trial;
use crate::problem::art::{Art, Color};

/// The axes of one panel, the room round them, and the width of the key, in pixels.
const PANEL: [i32; 2] = [380, 200];
const MARGIN: i32 = 52;
const KEY: i32 = 170;
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLORS: [Color; 8] = [
    Color::rgb(0, 114, 178),
    Color::rgb(213, 94, 0),
    Color::rgb(0, 158, 115),
    Color::rgb(204, 121, 167),
    Color::rgb(230, 159, 0),
    Color::rgb(86, 180, 233),
    Color::rgb(40, 42, 48),
    Color::rgb(190, 180, 40),
];
/// Each row's title, and what the names of its trials start with.
const ROWS: [(&str, &str); 3] = [("engine", ""), ("order", "order "), ("recovery", "recovery ")];

#[derive(Clone, Copy)]
enum Effort {
    Conflicts,
    Time,
}

impl Effort {
    /// For each run of a trial that came to a verdict: the logarithm of its effort, and its share of a problem.
    /// No conflict at all lies a step to the left of one.
    fn steps(self, trial: &Trial) -> impl Iterator<Item = (f64, f64)> {
        let amounts = trial.decided.iter().filter_map(move |&(conflicts, time)| match self {
            Self::Conflicts => conflicts.map(|conflicts| (conflicts as f64).max(0.1)),
            Self::Time => Some(time.as_secs_f64().max(1e-5)),
        });
        amounts.map(|amount| (amount.log10(), 1.0 / trial.runs as f64))
    }

    fn label(self, power: i32) -> String {
        match (self, power) {
            (Self::Conflicts, ..0) => "0".to_owned(),
            (Self::Conflicts, 0..3) => 10_i32.pow(power as u32).to_string(),
            (Self::Conflicts, _) => format!("1e{power}"),
            (Self::Time, ..-3) => format!("{}us", 10_i32.pow((power + 6) as u32)),
            (Self::Time, ..0) => format!("{}ms", 10_i32.pow((power + 3) as u32)),
            (Self::Time, _) => format!("{}s", 10_i64.pow(power as u32)),
        }
    }
}

/// A row of panels for the engines, the orders and the recoveries. `problems` has the trials of a survey of each.
pub(crate) fn solved_against_effort(problems: &[Vec<Trial>], limits: &Limits) -> Result<Art> {
    let pitch = PANEL.map(|length| length + MARGIN);
    let size = [MARGIN + 2 * pitch[0] + KEY, MARGIN / 2 + 3 * (pitch[1] + 2 * LETTER)];
    let mut canvas = Canvas::new(size[0].into(), size[1].into(), PAPER, limits)?;
    let trials = problems.iter().flatten().collect_vec();
    let row_of = |name: &str| ROWS.iter().rposition(|row| name.starts_with(row.1));
    for (row, (title, prefix)) in ROWS.into_iter().enumerate() {
        let top = 2 * MARGIN / 3 + row as i32 * (pitch[1] + 2 * LETTER);
        let names = trials
            .iter()
            .map(|trial| &trial.name)
            .unique()
            .filter(|name| row_of(name) == Some(row))
            .collect_vec();
        for (column, effort) in (0..).zip([Effort::Conflicts, Effort::Time]) {
            let powers = trials.iter().flat_map(|trial| effort.steps(trial)).map(|step| step.0);
            let (low, high) = powers.minmax().into_option().unwrap_or((0.0, 0.0));
            let powers = [low.floor() as i32, high.floor() as i32 + 1];
            let panel = Panel { corner: [MARGIN + column * pitch[0], top], powers, problems: problems.len() };
            panel.draw_axes(&mut canvas, effort, title);
            for (index, name) in names.iter().enumerate() {
                let of_engine = trials.iter().filter(|trial| trial.name == **name);
                panel.draw_curve(
                    &mut canvas,
                    of_engine.flat_map(|trial| effort.steps(trial)).collect(),
                    index,
                );
            }
        }
        for (index, name) in names.iter().enumerate() {
            let [x, y] = [MARGIN / 2 + 2 * pitch[0], top + index as i32 * 2 * LETTER];
            canvas.rectangle([x, y + 2], [2 * LETTER, 4], COLORS[index % COLORS.len()]);
            canvas.write([x + 3 * LETTER, y], &name[prefix.len()..], 1, INK);
        }
    }
    Ok(canvas.into_art())
}

struct Panel {
    corner: [i32; 2],
    /// The powers of ten at its left and right.
    powers: [i32; 2],
    problems: usize,
}

impl Panel {
    fn x(&self, power: f64) -> i32 {
        let fraction = (power - f64::from(self.powers[0])) / f64::from(self.powers[1] - self.powers[0]);
        self.corner[0] + (fraction * f64::from(PANEL[0])).round() as i32
    }

    fn y(&self, solved: f64) -> i32 {
        self.corner[1] + PANEL[1] - (solved / self.problems as f64 * f64::from(PANEL[1])).round() as i32
    }

    fn draw_axes(&self, canvas: &mut Canvas, effort: Effort, title: &str) {
        let [left, top] = self.corner;
        let faint = mix(PAPER, INK, 0.13);
        for power in self.powers[0]..=self.powers[1] {
            let x = self.x(power.into());
            let label = effort.label(power);
            canvas.rectangle([x, top], [1, PANEL[1]], faint);
            canvas.write([x - label.len() as i32 * LETTER / 2, top + PANEL[1] + LETTER], &label, 1, INK);
        }
        for solved in (0..=self.problems).step_by(self.problems.div_ceil(6)) {
            let y = self.y(solved as f64);
            let label = solved.to_string();
            canvas.rectangle([left, y], [PANEL[0], 1], faint);
            canvas.write([left - (label.len() as i32 + 1) * LETTER, y - LETTER / 2], &label, 1, INK);
        }
        let against = if matches!(effort, Effort::Time) { "time" } else { "conflicts" };
        canvas.write(
            [left, top - 2 * LETTER],
            &format!("problems solved against {against}, by {title}"),
            1,
            INK,
        );
    }

    /// Each curve lies a little below the one before, so that equal ones can all be seen.
    fn draw_curve(&self, canvas: &mut Canvas, mut steps: Vec<(f64, f64)>, index: usize) {
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let color = COLORS[index % COLORS.len()];
        let shift = index as i32 - 1;
        let mut x = steps.first().map_or(self.corner[0], |step| self.x(step.0));
        let mut solved = 0.0;
        for (power, share) in steps.into_iter().chain([(self.powers[1].into(), 0.0)]) {
            let next = self.x(power);
            let [before, after] = [solved, solved + share].map(|at| self.y(at) + shift);
            canvas.rectangle([x, before], [next - x + 2, 2], color);
            canvas.rectangle([next, after], [2, before - after], color);
            x = next;
            solved += share;
        }
    }
}
