//! An input of any kind, opened and compiled.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::files::{Files, Overlay};
use super::options::{self, Request};
use super::result::Answer;
use crate::base::budget::{Budget, Cancel};
use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limits;
use crate::compose::assembly::Assembly;
use crate::compose::structure::{Assembled, Structure};
use crate::files::answer::{optimum_fields, uniform_fields};
use crate::files::direct;
use crate::files::load::Design;
use crate::files::reader::Reader;
use crate::files::refutation::cause_fields;
use crate::problem::solution::Solution;
use crate::solve::solver::{Outcome, Solver};

#[derive(Clone)]
enum Subject {
    Problem(Solver),
    Assembly(Assembly),
}

/// A problem, an assembly, a sample or a tile set. Its path, settings and files open it again anywhere.
pub struct Problem {
    subject: Subject,
    /// The passes of polish that it gets unless the user says.
    polish: Option<u32>,
    /// Every file that it was made from.
    pub files: Files,
    /// What may not have been meant.
    pub warnings: Vec<String>,
}

impl Problem {
    /// The name under which a problem's text is opened.
    pub fn name_for(text: &str) -> &'static str {
        if text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']).starts_with('{') {
            "problem.json"
        } else {
            "problem.toml"
        }
    }

    /// Opens `path`, from `files` or else from the disk.
    ///
    /// # Errors
    /// If a file cannot be read or is malformed, or it is cancelled.
    pub fn open(path: &Path, settings: &str, files: Files, cancel: &Cancel) -> Result<Self> {
        Self::open_from(path, settings, &Overlay::new(files, true), cancel)
    }

    /// As [`open`](Self::open), with no disk. It also gives the files that it asked for in vain.
    pub fn open_in_memory(path: &Path, settings: &str, files: Files) -> (Result<Self>, Vec<PathBuf>) {
        let overlay = Overlay::new(files, false);
        let opened = Self::open_from(path, settings, &overlay, &Cancel::new());
        (opened, overlay.ledger().missing.iter().cloned().collect())
    }

    fn open_from(path: &Path, settings: &str, overlay: &Overlay, cancel: &Cancel) -> Result<Self> {
        let (size, flags) = options::settings(settings)?;
        let mut reader = Reader::new(Limits::default(), &Budget::endless()).with_resolver(overlay.clone());
        let (subject, polish) = match direct::open(&mut reader, path, size, &flags)? {
            Design::Assembly(assembly) => (Subject::Assembly(assembly), None),
            Design::Problem(problem) => {
                let solver = Solver::compile_until(&problem, &Budget::new(cancel.clone(), None))?
                    .ok_or_else(Budget::error)?;
                reader.warnings.extend_from_slice(solver.warnings());
                (Subject::Problem(solver), direct::passes_for_map(path, problem.size))
            }
        };
        Ok(Self {
            subject,
            polish,
            files: std::mem::take(&mut overlay.ledger().found),
            warnings: reader.warnings,
        })
    }

    pub(super) fn solver(&self) -> Result<&Solver> {
        match &self.subject {
            Subject::Problem(solver) => Ok(solver),
            Subject::Assembly(_) => {
                refuse!("this is an assembly, which can only be solved; open the problem of one component")
            }
        }
    }

    /// As the command `solve`.
    ///
    /// # Errors
    /// If an option is malformed, or a solver fails.
    pub fn solve(&self, options: &str, cancel: &Cancel) -> Result<Answer> {
        let request = Request::read(options, &["polish", "uniform", "minimize", "maximize"])?;
        let (mut options, seed) = request.options(None, cancel)?;
        let ways = [
            options.polish.is_some(),
            request.uniform,
            !request.minimize.is_empty(),
            !request.maximize.is_empty(),
        ];
        if ways.into_iter().filter(|&is_given| is_given).count() > 1 {
            refuse!("give only one of polish, uniform, minimize and maximize");
        } else if let (Subject::Assembly(assembly), false) = (&self.subject, ways[1..].contains(&true)) {
            return Answer::of_assembly(assembly, assembly.solve(&options)?, seed);
        }
        let solver = self.solver()?;
        let best = match (request.minimize.is_empty(), request.maximize.is_empty()) {
            (false, _) => Some(solver.minimize(request.minimize, &options)?),
            (_, false) => Some(solver.maximize(request.maximize, &options)?),
            _ => None,
        };
        options.polish = options.polish.or(self.polish);
        let (fields, outcome) = match best {
            Some(best) => (optimum_fields(&best), best.outcome),
            None if request.uniform => {
                solver.solve_uniformly(&options).map(|outcome| (uniform_fields(&outcome), outcome))?
            }
            None => (Map::new(), solver.solve(&options)?),
        };
        Ok(Answer::of(solver, outcome, seed, fields))
    }

    /// As the command `check`.
    ///
    /// # Errors
    /// As for `solve`.
    pub fn check(&self, options: &str, cancel: &Cancel) -> Result<Answer> {
        let solver = self.solver()?;
        let (options, seed) = Request::read(options, &[])?.options(Some(1), cancel)?;
        let report = solver.check(&options)?;
        Ok(Answer::of(
            solver,
            report.outcome,
            seed,
            report.cause.as_ref().map(cause_fields).unwrap_or_default(),
        ))
    }

    /// The JSON of the command `count`.
    ///
    /// # Errors
    /// As for `solve`.
    pub fn count(&self, options: &str, cancel: &Cancel) -> Result<String> {
        let request = Request::read(options, &["limit", "up_to_symmetry"])?;
        let count = if request.up_to_symmetry { Solver::count_up_to_symmetry } else { Solver::count_exactly };
        Ok(count(self.solver()?, request.limit, &request.options(Some(1), cancel)?.0)?.to_json(request.limit))
    }

    /// An answer again, from its [JSON](Answer::to_json).
    ///
    /// # Errors
    /// If that is not an answer to this problem.
    pub fn restore(&self, text: &str) -> Result<Answer> {
        let mut fields: Map<String, Value> =
            serde_json::from_str(text).map_err(|error| Error::input(error.to_string()))?;
        let seed = fields.get("seed").and_then(Value::as_u64).unwrap_or(0);
        let is_solved = fields.get("status") == Some(&json!("solved"));
        fields.retain(|key, _| !["placements", "nodes"].contains(&key.as_str()));
        match &self.subject {
            _ if !is_solved => Ok(Answer::without_tiles(fields)),
            Subject::Assembly(assembly) => {
                Answer::of_assembly(assembly, Assembled::Solved(Structure::from_json(text, assembly)?), seed)
            }
            Subject::Problem(solver) => {
                let solution = solver.adopt(&Solution::from_json(text, solver.problem())?)?;
                Ok(Answer::of(solver, Outcome::Solved(solution), seed, fields))
            }
        }
    }
}
