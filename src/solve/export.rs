//! The formula as a DIMACS file, with or without a goal, and another solver's answer to it.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use itertools::Itertools;

use super::interiors::Interior;
use super::optimize::Goal;
use super::options::Options;
use super::solver::{Outcome, Solver};
use crate::base::bits::{self, Bits};
use crate::base::budget::{Budget, unless_stopped};
use crate::base::error::{Error, Result, refuse};
use crate::base::status::Status;
use crate::base::tuning::TUNING;
use crate::native::global::Globals;
use crate::network::Compiled;
use crate::problem::rule::Tiles;
use crate::sat::backend::Reply;
use crate::sat::cnf::{Cnf, FormulaSize, Lit, Sink, TRUE};
use crate::sat::dimacs::{read_answer, write_clause};
use crate::sat::encode::encode;
use crate::sat::encode::portion::{Portion, Strength};
use crate::sat::encode::variables::Variables;
use crate::solve::interiors;

/// Unit clauses that spell a hash of the problem, so that a model says which problem it is for.
const FINGERPRINT_BITS: u32 = 32;

/// FNV-1a, which is the same on every platform.
fn absorb(hash: u64, value: u64) -> u64 {
    (hash ^ value).wrapping_mul(0x0100_0000_01b3)
}

/// The header of a CNF file, with the variables that a model counter must project onto.
fn write_projection(out: &mut impl Write, variables: &Variables, size: FormulaSize) -> io::Result<()> {
    const ON_ONE_LINE: usize = 1000;
    writeln!(out, "c t pmc\np cnf {} {}", size.variables, size.clauses)?;
    let last = (0..variables.len()).flat_map(|node| variables.literals_at(node)).fold(TRUE, |a, &b| a.max(b));
    for line in &(TRUE..=last).chunks(ON_ONE_LINE) {
        out.write_all(b"c p show ")?;
        write_clause(out, &line.collect_vec())?;
    }
    Ok(())
}

fn write_soft_clauses(out: &mut impl Write, soft: &[Vec<Lit>], tiles: &Tiles, goal: Goal) -> io::Result<()> {
    let offset = if goal == Goal::Most { format!("{} less ", soft.len()) } else { String::new() };
    writeln!(
        out,
        "c The cost is {offset}the number placed of {}",
        tiles.to_string().replace(char::is_control, " ")
    )?;
    soft.iter().try_for_each(|clause| out.write_all(b"1 ").and_then(|()| write_clause(out, clause)))
}

/// The states that survive propagation, and the global constraints. Where propagation refutes the
/// problem it gives all states, so that a formula, and a proof for it, still show why.
pub(crate) fn to_encode(solver: &Solver, budget: &Budget) -> Result<(Arc<Bits>, Globals)> {
    let Some(outer) = solver.start.propagated(budget)?.task() else {
        let (Compiled { domains, .. }, globals) = solver.judge.meaning.compile(budget)?;
        return Ok((Arc::new(domains), globals));
    };
    let mut globals = outer.globals.clone();
    if interiors::has_doubtful_interiors(solver) {
        interiors::with_interiors_settled(solver, outer, budget)?;
        let is_impossible =
            |interior: &Option<Interior>| interior.as_ref().is_some_and(Interior::is_impossible);
        let barred = solver.interiors.iter().map(is_impossible).collect();
        let lowering = solver.lowering();
        globals.push(Arc::new(lowering.covered(&barred, &lowering.everywhere(), &(0..=0))));
    }
    Ok((outer.domains.clone(), globals))
}

/// What each atom and state is. Names are quoted and escaped, so none can end its comment.
fn legend_lines(solver: &Solver) -> Vec<String> {
    let model = &solver.model;
    let catalog = &solver.model.catalog;
    let legend = &solver.legend;
    let mut lines =
        vec![format!("size {} kernel {}", model.problem.size, solver.network.sites.kernel.iter().join("x"))];
    lines.extend(catalog.atom_ids().map(|id| {
        let atom = &catalog[id];
        let name = catalog[catalog[id].tile].name.escape_debug();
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

/// A formula whose size is known. The header comes first and needs that, so it is made twice and never held.
pub(crate) struct MeasuredFormula {
    solver: Solver,
    variables: Variables,
    /// For WCNF.
    soft: Option<(Vec<Vec<Lit>>, Tiles, Goal)>,
    pub size: FormulaSize,
}

impl MeasuredFormula {
    /// It fails if it is stopped.
    pub fn new(solver: &Solver, goal: Option<(Tiles, Goal)>, budget: &Budget) -> Result<Self> {
        let (Cnf { size, .. }, variables) = export_whole(solver, |_: &[Lit]| {}, budget)?;
        let soft =
            goal.map(|(tiles, goal)| Ok((soft_clauses(solver, &variables, &tiles, goal)?, tiles, goal)));
        Ok(Self { solver: solver.clone(), soft: soft.transpose()?, variables, size })
    }

    pub fn has_goal(&self) -> bool {
        self.soft.is_some()
    }

    /// It fails if it is stopped.
    pub fn write(&self, out: &mut dyn Write, budget: &Budget) -> Result<FormulaSize> {
        let Self { solver, variables, soft, size } = self;
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let mut result = write_header(solver, &mut out, variables, *size, budget).and_then(|()| match soft {
            Some((clauses, tiles, goal)) => write_soft_clauses(&mut out, clauses, tiles, *goal),
            None => write_projection(&mut out, variables, *size),
        });
        let prefix: &[u8] = if soft.is_some() { b"h " } else { b"" };
        let write = |clause: &[Lit]| {
            if result.is_ok() {
                result = out.write_all(prefix).and_then(|()| write_clause(&mut out, clause));
            }
        };
        export_whole(solver, write, budget)?;
        budget.check()?;
        result.and_then(|()| out.flush()).map_err(|error| Error::io("write the formula", error))?;
        Ok(*size)
    }
}

/// They use the states' own variables, so a model of the hard clauses is one of the plain formula.
fn soft_clauses(solver: &Solver, variables: &Variables, tiles: &Tiles, goal: Goal) -> Result<Vec<Vec<Lit>>> {
    let tiles = solver.model.catalog.tile_set(tiles)?;
    let lowering = solver.lowering();
    let count = lowering.placed(&tiles, &lowering.everywhere(), &(0..=u64::MAX));
    let mut clauses = Vec::new();
    for (cell, mask) in count.test.terms() {
        let states = variables.states_at(lowering.sites.site(cell).0);
        let counted = states.filter(|entry| bits::contains(mask, entry.0)).map(|entry| entry.1).collect_vec();
        match goal {
            Goal::Fewest => clauses.extend(counted.iter().map(|&literal| vec![-literal])),
            Goal::Most => clauses.extend((!counted.is_empty()).then_some(counted)),
        }
    }
    Ok(clauses)
}

fn write_header(
    solver: &Solver,
    out: &mut impl Write,
    variables: &Variables,
    size: FormulaSize,
    budget: &Budget,
) -> io::Result<()> {
    let sites = &solver.network.sites;
    let last = size.variables;
    writeln!(
        out,
        "c nutwfc formula. Variable 1 is true, and {} to {last} are a fingerprint.",
        last + 1 - u64::from(FINGERPRINT_BITS)
    )?;
    writeln!(
        out,
        "c A state lists the atoms of a footprint in reading order. A node line gives the footprint's first"
    )?;
    writeln!(
        out,
        "c cell, then state:variable for each state that it can take. Other variables are helpers."
    )?;
    legend_lines(solver).iter().try_for_each(|line| writeln!(out, "c {line}"))?;
    let nodes = (0..variables.len()).take_while(|&node| budget.check_at(node).is_ok());
    for node in nodes.filter(|&node| sites.open_slots(node).any(|open| open)) {
        match sites.space.graph() {
            Some(graph) => write!(out, "c node \"{}\"", graph.nodes.list[node].escape_debug())?,
            None => write!(out, "c node {}", sites.nodes.point(node).iter().join(" "))?,
        }
        variables.states_at(node).try_for_each(|(state, variable)| write!(out, " {state}:{variable}"))?;
        writeln!(out)?;
    }
    Ok(())
}

/// See [`Solver::decode`].
pub(crate) fn decode(solver: &Solver, output: &str, options: &Options) -> Result<Outcome> {
    let settings = solver.settings(&options.clone().seed(0))?;
    let model = match read_answer(output, formula_size(solver, &settings.budget)?.variables)? {
        Reply::Satisfiable(model) => model,
        Reply::Unknown => return Ok(Outcome::Unknown),
        Reply::Unsatisfiable(_)
            if solver.decide(&settings.side_question(Some(TUNING.cross_check_work)))? == Status::Solved =>
        {
            refuse!(
                "the answer belongs to another problem: it says unsatisfiable, and this one has a solution"
            )
        }
        Reply::Unsatisfiable(_) => return Ok(Outcome::Unsatisfiable),
    };
    let mut satisfied = true;
    let (_, variables) = export_whole(
        solver,
        |clause: &[Lit]| satisfied &= clause.iter().any(|&lit| model.holds(lit)),
        &settings.budget,
    )?;
    if !satisfied {
        refuse!("the model belongs to another problem or size: it does not satisfy this one's formula");
    }
    solver.outcome(&variables.read(&model).into_iter().map(|entry| entry.1 as u32).collect_vec(), &settings)
}

/// Streams the exported formula to `sink`. `None` if time ran out.
pub(super) fn export<S: Sink>(
    solver: &Solver,
    sink: S,
    budget: Budget,
) -> Result<Option<(Cnf<S>, Variables)>> {
    let Some((domains, globals)) = unless_stopped(to_encode(solver, &budget))? else { return Ok(None) };
    let portion = Portion { network: &solver.network, domains: &domains, nodes: None, lazy: false };
    let mut cnf = Cnf::new(sink, budget, solver.problem().limits);
    let Some(encoding) = encode(portion, &globals, Strength::Full, &mut cnf)? else { return Ok(None) };
    let size = [cnf.size.variables, cnf.size.clauses, cnf.size.literals].into_iter();
    let meaning = legend_lines(solver).into_iter().flat_map(String::into_bytes).map(u64::from);
    let hash = size.chain(meaning).chain(domains.iter().copied()).fold(0xcbf2_9ce4_8422_2325, absorb);
    for bit in 0..FINGERPRINT_BITS {
        let variable = cnf.fresh();
        cnf.add([if (hash ^ hash >> 32) >> bit & 1 == 1 { variable } else { -variable }]);
    }
    Ok(Some((cnf, encoding.variables)))
}

fn export_whole<S: Sink>(solver: &Solver, sink: S, budget: &Budget) -> Result<(Cnf<S>, Variables)> {
    export(solver, sink, budget.clone())?.ok_or_else(Budget::error)
}

pub(crate) fn formula_size(solver: &Solver, budget: &Budget) -> Result<FormulaSize> {
    Ok(export_whole(solver, |_: &[Lit]| {}, budget)?.0.size)
}

#[cfg(all(test, feature = "varisat"))]
mod tests {
    use std::collections::BTreeSet;

    use varisat::ExtendFormula;

    use super::*;
    use crate::{Problem, Rotations, Tile};

    /// For each model of the hard clauses: how many studs it places, and how many soft clauses it breaks.
    fn studs_and_costs(goal: Goal) -> (String, BTreeSet<(usize, usize)>) {
        let tiles = [Tile::new("domino").boxed([2, 1]).rotations(Rotations::Z), Tile::new("stud")];
        let solver = Solver::new(&Problem::new([3, 2]).tiles(tiles)).unwrap();
        let mut bytes = Vec::new();
        let formula = MeasuredFormula::new(&solver, Some(("stud".into(), goal)), &Budget::endless()).unwrap();
        formula.write(&mut bytes, &Budget::endless()).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        let clauses = |prefix: &str| {
            let literals = |line: &str| {
                line.split(' ')
                    .map(|word| word.parse().unwrap())
                    .take_while(|&number| number != 0)
                    .map(varisat::Lit::from_dimacs)
                    .collect_vec()
            };
            text.lines().filter_map(|line| line.strip_prefix(prefix)).map(literals).collect_vec()
        };
        assert_eq!(clauses("h ").len() as u64, formula.size.clauses);
        let mut sat = varisat::Solver::new();
        clauses("h ").iter().for_each(|clause| sat.add_clause(clause));
        let mut found = BTreeSet::new();
        while sat.solve().unwrap() {
            let model = sat.model().unwrap();
            let reply = format!(
                "s OPTIMUM FOUND\nv {} 0\n",
                model.iter().map(|literal| literal.to_dimacs()).join(" ")
            );
            let solution = solver.decode(&reply).unwrap().solution().unwrap();
            let studs = solution.placements().filter(|placed| placed.tile() == "stud").count();
            let cost = clauses("1 ")
                .iter()
                .filter(|clause| !clause.iter().any(|literal| model.contains(literal)))
                .count();
            found.insert((studs, cost));
            let states = (0..formula.variables.len())
                .flat_map(|node| formula.variables.literals_at(node))
                .collect_vec();
            let chosen = model.iter().filter(|literal| states.contains(&&(literal.to_dimacs() as Lit)));
            sat.add_clause(&chosen.map(|&literal| !literal).collect_vec());
        }
        (text, found)
    }

    #[test]
    fn the_cost_of_a_model_is_the_number_placed() {
        let (text, found) = studs_and_costs(Goal::Fewest);
        assert!(text.contains("c The cost is the number placed of") && !text.contains("p cnf"));
        assert_eq!(found, BTreeSet::from([(0, 0), (2, 2), (4, 4), (6, 6)]));
    }

    #[test]
    fn for_the_most_it_is_what_is_short_of_the_stated_number() {
        let (text, found) = studs_and_costs(Goal::Most);
        assert!(text.contains("c The cost is 6 less the number placed of"));
        assert_eq!(found, BTreeSet::from([(0, 6), (2, 4), (4, 2), (6, 0)]));
    }
}
