//! The states of a node, grouped by what they support.

use super::variables::Variables;
use crate::network::Network;
use crate::sat::cnf::Lit;

/// Sorts the live states of a link's near end by class, without allocating for each link.
pub(super) struct Groups {
    by_class: Vec<Vec<Lit>>,
    classes: Vec<usize>,
    /// The literal of each state at the far end; 0 where it has none.
    far: Vec<Lit>,
    row: Vec<Lit>,
}

impl Groups {
    pub fn new(network: &Network) -> Self {
        let classes = network.relations.iter().map(|relation| relation.rows.len()).max().unwrap_or(0);
        Self {
            by_class: vec![Vec::new(); classes],
            classes: Vec::new(),
            far: vec![0; network.states],
            row: Vec::new(),
        }
    }

    /// Calls `visit` with the literals of each class at `place`, those of its row at `other`, and
    /// whether the row goes with that class alone.
    #[inline]
    pub fn visit(
        &mut self,
        variables: &Variables,
        place: usize,
        relation: u32,
        other: usize,
        mut visit: impl FnMut(&[Lit], &[Lit], bool),
    ) {
        let relation = &variables.network.relations[relation as usize];
        for (state, literal) in variables.states_at(place) {
            let class = relation.class_of[state] as usize;
            if self.by_class[class].is_empty() {
                self.classes.push(class);
            }
            self.by_class[class].push(literal);
        }
        variables.states_at(other).for_each(|(state, literal)| self.far[state] = literal);
        for class in self.classes.drain(..) {
            self.row.clear();
            self.row.extend(
                relation.rows[class].iter().map(|&state| self.far[state as usize]).filter(|&lit| lit != 0),
            );
            visit(&self.by_class[class], &self.row, relation.exclusive[class]);
            self.by_class[class].clear();
        }
        variables.states_at(other).for_each(|(state, _)| self.far[state] = 0);
    }
}
