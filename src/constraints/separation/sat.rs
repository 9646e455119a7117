//! See `encodings/separation.md`.

use super::compiled::Separation;
use crate::sat::cnf::FALSE;
use crate::sat::encode::Encoder;

pub(super) fn encode(rule: &Separation, encoder: &mut Encoder<'_>) {
    let sites = &encoder.portion.network.sites;
    let mut cells = Vec::new();
    let variables = &encoder.variables;
    (0..variables.len()).for_each(|place| sites.for_cells(variables.node(place), |cell, _| cells.push(cell)));
    for cell in cells {
        let slot = sites.site(cell).1;
        for row in rule.rows_near(&sites.space, cell) {
            if encoder.cnf.is_halted() {
                return;
            }
            for other in row.cells.clone() {
                let barring = rule.barring_states(cell, slot, row.offset_of(other));
                let here = encoder.test(cell, barring).filter(|&here| here != FALSE);
                let there = here.and_then(|_| encoder.test(other, rule.others.mask(other)));
                if let (Some(here), Some(there)) = (here, there) {
                    encoder.cnf.add([-here, -there]);
                }
            }
        }
    }
}
