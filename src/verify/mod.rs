//! Stage 3: judging a solution, straight from the definitions.
//!
//! This reads the model and the solution alone. It shares nothing with the network, so that a fault in
//! compiling or solving cannot hide itself here.

mod contacts;
mod filled;
mod footprints;
mod layout;
pub(crate) mod verdict;

use crate::model::Model;
use crate::model::catalog::OrientationId;
use crate::problem::geometry::{Location, add};
use crate::problem::solution::Solution;
use contacts::Contacts;
pub(crate) use filled::Filled;
use footprints::Footprints;
use layout::{BARE, Layout};
use verdict::fault;
use verdict::{Fault, Verdict};

/// What the samples of one model show, gathered once for many solutions.
pub(crate) struct Verifier {
    contacts: Contacts,
    footprints: Option<Footprints>,
}

impl Verifier {
    pub fn new(model: &Model) -> Self {
        Self {
            contacts: Contacts::new(model),
            footprints: model.kernel.map(|kernel| Footprints::new(model, kernel)),
        }
    }

    /// Judges the tiles, the rules and the patterns. What it gives is for the constraints to judge.
    pub fn lay_out<'a>(&self, model: &'a Model, solution: &'a Solution) -> Verdict<Filled<'a>> {
        if solution.size != model.problem.size {
            fault!("the solution is {} but the problem is {}", solution.size, model.problem.size);
        }
        let layout = lay_out(model, solution)?;
        self.contacts.judge(model, &layout)?;
        let unused_patterns =
            self.footprints.as_ref().map_or(Ok(0), |footprints| footprints.judge(model, &layout))?;
        Ok(Filled { model, unused_patterns, solution, layout })
    }
}

/// Checks that whole tiles cover each open cell once and no other.
fn lay_out(model: &Model, solution: &Solution) -> Verdict<Layout> {
    let space = &*model.space;
    let catalog = &model.catalog;
    let orientation = |form| catalog.orientation_for(form).map_err(|error| Fault(error.message().to_owned()));
    let orientations: Vec<Verdict<OrientationId>> = solution.forms.iter().map(orientation).collect();
    let mut atoms = vec![BARE; space.len()];
    for piece in solution.pieces.iter() {
        let name =
            || format!("{:?} at {}", solution.forms[piece.form as usize].tile, Location::Point(piece.origin));
        let orientation = match &orientations[piece.form as usize] {
            Ok(orientation) => &catalog[*orientation],
            Err(cause) => fault!("{}: {cause}", name()),
        };
        let mut inside = 0;
        let mut color = None;
        for (atom, at) in orientation.atoms().zip(orientation.body.cells()) {
            let point = add(piece.origin, at);
            let Some(cell) = space.grid.locate(point) else {
                let is_past =
                    |k: usize| !space.grid.periodic[k] && !(0..space.grid.extent[k]).contains(&point[k]);
                if (0..3).any(|axis| is_past(axis) && !model.crops_along(axis)) {
                    fault!("{} leaves the grid", name());
                }
                continue;
            };
            inside += 1;
            if !space.open[cell] {
                fault!("{} covers the blocked cell {}", name(), space.describe(cell));
            }
            if let Some(colors) = &model.problem.cell_colors
                && *color.get_or_insert(colors.pixels[cell]) != colors.pixels[cell]
            {
                fault!("{} lies on cells of several colours", name());
            }
            if std::mem::replace(&mut atoms[cell], atom.0) != BARE {
                fault!("two tiles cover {}", space.describe(cell));
            }
        }
        if inside == 0 {
            fault!("{} leaves the grid", name());
        }
    }
    if let Some(cell) = space.open_cells().find(|&cell| atoms[cell] == BARE) {
        fault!("no tile covers {}", space.describe(cell));
    }
    Ok(Layout { atoms, orientations })
}
