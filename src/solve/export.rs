//! The formula as a DIMACS file, another solver's answer to it, and a proof that it has none.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use itertools::Itertools;

use super::interiors::Interior;
use super::options::Options;
use super::schedule::Verdict;
use super::solver::{Outcome, Solver};
use crate::base::bits::Bits;
use crate::base::error::{Error, Result, refuse};
use crate::base::stop::{Stop, unless_stopped};
use crate::base::tuning::TUNING;
use crate::constraints::Globals;
use crate::network::Compiled;
use crate::sat::backend::Answer;
use crate::sat::cnf::{Cnf, FormulaSize, Lit, Sink};
use crate::sat::dimacs::{read_answer, write_clause};
use crate::sat::encode::variables::Variables;
use crate::sat::encode::{Subject, encode};

/// Unit clauses that spell a hash of the problem, so that a model says which problem it is for.
const FINGERPRINT_BITS: u32 = 32;

/// FNV-1a, which is the same on every platform.
fn absorb(hash: u64, value: u64) -> u64 {
    (hash ^ value).wrapping_mul(0x0100_0000_01b3)
}

impl Solver {
    /// The states that survive propagation, and the global constraints. Where propagation refutes the
    /// problem it gives all states, so that a formula, and a proof for it, still show why.
    pub(crate) fn to_encode(&self, stop: &Stop) -> Result<(Arc<Bits>, Globals)> {
        let Ok(outer) = self.propagated(stop)? else {
            let Compiled { domains, globals, .. } = Compiled::new(&self.0.model, stop)?;
            return Ok((Arc::new(domains), globals));
        };
        let mut globals = outer.globals.clone();
        if self.has_doubtful_interiors() {
            self.with_interiors_settled(outer, stop)?;
            let is_impossible =
                |interior: &Option<Interior>| interior.as_ref().is_some_and(Interior::is_impossible);
            let (barred, lowering) = (self.0.interiors.iter().map(is_impossible).collect(), self.lowering());
            globals.push(Arc::new(lowering.covered(&barred, &lowering.everywhere(), &(0..=0))));
        }
        Ok((outer.domains.clone(), globals))
    }

    /// Streams the exported formula to `sink`. `None` if time ran out.
    fn export<S: Sink>(&self, sink: S, stop: Stop) -> Result<Option<(Cnf<S>, Variables)>> {
        let core = &*self.0;
        let Some((domains, globals)) = unless_stopped(self.to_encode(&stop))? else { return Ok(None) };
        let subject = Subject {
            network: &core.network,
            domains: &domains,
            globals: &globals,
            nodes: None,
            lazy: false,
        };
        let mut cnf = Cnf::new(sink, stop, self.problem().limits);
        let Some(encoding) = encode(subject, &mut cnf)? else { return Ok(None) };
        let size = [cnf.size.variables, cnf.size.clauses, cnf.size.literals].into_iter();
        let meaning = self.legend_lines().into_iter().flat_map(String::into_bytes).map(u64::from);
        let hash = size.chain(meaning).chain(domains.iter().copied()).fold(0xcbf2_9ce4_8422_2325, absorb);
        for bit in 0..FINGERPRINT_BITS {
            let variable = cnf.fresh();
            cnf.add([if (hash ^ hash >> 32) >> bit & 1 == 1 { variable } else { -variable }]);
        }
        Ok(Some((cnf, encoding.variables)))
    }

    fn export_whole<S: Sink>(&self, sink: S, stop: &Stop) -> Result<(Cnf<S>, Variables)> {
        self.export(sink, stop.clone())?.ok_or_else(|| Error::io("finish the formula", "interrupted"))
    }

    /// What each atom and state is. Names are quoted and escaped, so none can end its comment.
    fn legend_lines(&self) -> Vec<String> {
        let (model, catalog, legend) = (&self.0.model, &self.0.model.catalog, &self.0.legend);
        let mut lines = vec![format!(
            "size {} kernel {}",
            model.problem.size,
            self.0.network.sites.kernel.iter().join("x")
        )];
        lines.extend(catalog.atom_ids().map(|id| {
            let (atom, name) = (&catalog[id], catalog[catalog[id].tile].name.escape_debug());
            format!(
                "atom {} tile \"{name}\" orientation {} cell {}",
                id.0,
                catalog[atom.orientation].number,
                atom.at.iter().join(" ")
            )
        }));
        let pattern = |state: usize| {
            format!("state {state} atoms {}", legend.pattern(state).iter().map(|atom| atom.0).join(" "))
        };
        lines.extend((0..legend.states()).map(pattern));
        lines
    }

    /// The size of the formula that [`write_dimacs`](Self::write_dimacs) writes.
    ///
    /// # Errors
    /// If it is past the limit on clauses.
    pub fn formula_size(&self) -> Result<FormulaSize> {
        Ok(self.export_whole(|_: &[Lit]| {}, &Stop::default())?.0.size)
    }

    /// Writes a CNF formula that is satisfiable exactly when the problem is. Its comments say what each
    /// variable means.
    ///
    /// # Errors
    /// If the formula is past the limit on clauses, or `out` fails.
    pub fn write_dimacs(&self, out: impl Write) -> Result<FormulaSize> {
        self.write_dimacs_until(out, &Stop::default())
    }

    pub(crate) fn write_dimacs_until(&self, out: impl Write, stop: &Stop) -> Result<FormulaSize> {
        // The header comes first and needs the totals, so the formula is made twice and never held.
        let (Cnf { size, .. }, variables) = self.export_whole(|_: &[Lit]| {}, stop)?;
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let mut result = self.write_header(&mut out, &variables, size);
        let write = |clause: &[Lit]| {
            if result.is_ok() {
                result = write_clause(&mut out, clause);
            }
        };
        self.export_whole(write, stop)?;
        result.and_then(|()| out.flush()).map_err(|error| Error::io("write the formula", error))?;
        Ok(size)
    }

    fn write_header(&self, out: &mut impl Write, variables: &Variables, size: FormulaSize) -> io::Result<()> {
        let (sites, last) = (&self.0.network.sites, size.variables);
        writeln!(
            out,
            "c nutwfc formula. Variable 1 is true, and {} to {last} are a fingerprint.",
            last + 1 - u64::from(FINGERPRINT_BITS)
        )?;
        writeln!(
            out,
            "c A state lists the atoms of a window in reading order. A node line gives the window's first"
        )?;
        writeln!(
            out,
            "c cell, then state:variable for each state that it can take. Other variables are helpers."
        )?;
        self.legend_lines().iter().try_for_each(|line| writeln!(out, "c {line}"))?;
        for node in (0..variables.len()).filter(|&node| sites.open_slots(node).any(|open| open)) {
            match sites.space.graph() {
                Some(graph) => write!(out, "c node \"{}\"", graph.nodes.list[node].escape_debug())?,
                None => write!(out, "c node {}", sites.windows.point(node).iter().join(" "))?,
            }
            variables.states_at(node).try_for_each(|(state, variable)| write!(out, " {state}:{variable}"))?;
            writeln!(out)?;
        }
        writeln!(out, "p cnf {} {}", size.variables, size.clauses)
    }

    /// Turns what cadical or kissat printed for that formula, or the result file of minisat, into an outcome.
    ///
    /// # Errors
    /// If the text is no solver's output, or belongs to another problem. "Unsatisfiable" comes with nothing
    /// to check, so it is taken on trust unless a short search finds a solution.
    pub fn decode(&self, output: &str) -> Result<Outcome> {
        let settings = self.settings(&Options::new().seed(0))?;
        let model = match read_answer(output, self.formula_size()?.variables)? {
            Answer::Satisfiable(model) => model,
            Answer::Unknown => return Ok(Outcome::Unknown),
            Answer::Unsatisfiable(_)
                if self.decide(&settings.side_question(Some(TUNING.cross_check_work)))?
                    == Verdict::Solved =>
            {
                refuse!(
                    "the answer belongs to another problem: it says unsatisfiable, and this one has a solution"
                )
            }
            Answer::Unsatisfiable(_) => return Ok(Outcome::Unsatisfiable),
        };
        let mut satisfied = true;
        let (_, variables) = self.export_whole(
            |clause: &[Lit]| satisfied &= clause.iter().any(|&lit| model.holds(lit)),
            &settings.stop,
        )?;
        if !satisfied {
            refuse!("the model belongs to another problem or size: it does not satisfy this one's formula");
        }
        self.outcome(&variables.read(&model).into_iter().map(|entry| entry.1 as u32).collect_vec(), &settings)
    }

    /// A DRAT proof, in text, that the formula of [`write_dimacs`](Self::write_dimacs) is unsatisfiable.
    ///
    /// `None` if it is satisfiable, or time ran out. Where a counting argument refutes the problem, a DRAT
    /// proof may be astronomically long, so without a timeout the search for one has a budget.
    ///
    /// # Errors
    /// If the formula is past the limit on clauses.
    #[cfg(feature = "varisat")]
    pub fn drat_proof(&self, options: &Options) -> Result<Option<Vec<u8>>> {
        use crate::sat::backend::Backend;
        use crate::sat::backend::varisat::{Proof, Varisat};
        const CONFLICTS_AGAINST_COUNTING: u64 = 100_000;

        let (stop, proof) = (self.settings(options)?.stop, Proof::default());
        let Some((Cnf { sink: mut solver, .. }, _)) =
            self.export(Varisat::new(Some(proof.clone())), stop.clone())?
        else {
            return Ok(None);
        };
        unless_stopped(self.outer_task(&stop))?;
        let budget =
            (self.argument().is_some() && options.timeout.is_none()).then_some(CONFLICTS_AGAINST_COUNTING);
        let refuted = matches!(solver.solve(&[], budget, &stop)?, Answer::Unsatisfiable(_));
        drop(solver);
        Ok(refuted.then(|| proof.take()))
    }
}
