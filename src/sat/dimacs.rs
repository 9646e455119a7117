//! The DIMACS text formats: clauses going out, and a solver's answer coming back.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::backend::Reply;
use super::cnf::Lit;
use crate::base::error::{Error, Result, refuse};
use crate::base::status::Status;

pub(crate) fn write_clause(out: &mut impl Write, clause: &[Lit]) -> io::Result<()> {
    for &literal in clause {
        out.write_all(itoa::Buffer::new().format(literal).as_bytes())?;
        out.write_all(b" ")?;
    }
    out.write_all(b"0\n")
}

/// Whether `line` is the `SAT` that opens minisat's result. Where the result shares a pipe with what minisat
/// prints, it can begin in the middle of a printed line; the model on the next line then gives it away.
fn opens_result(line: &str, next: Option<&str>) -> bool {
    let is_model = |next: &str| {
        next.ends_with(" 0") && next.split_ascii_whitespace().all(|word| word.parse::<Lit>().is_ok())
    };
    line == "SAT" || (line.ends_with("SAT") && !line.ends_with("UNSAT") && next.is_some_and(is_model))
}

/// Whether `word` is a digit for each variable. Every formula has more variables than a literal has digits.
fn is_digit_model(word: &str) -> bool {
    word.len() > Lit::MAX.ilog10() as usize + 1 && word.bytes().all(|digit| matches!(digit, b'0' | b'1'))
}

fn status_in(line: &str) -> Option<Status> {
    match line.strip_prefix("s ").map_or(line, str::trim) {
        "SATISFIABLE" | "SAT" | "OPTIMUM FOUND" => Some(Status::Solved),
        "UNSATISFIABLE" | "UNSAT" => Some(Status::Unsatisfiable),
        "UNKNOWN" | "INDETERMINATE" | "INDET" => Some(Status::Unknown),
        _ => None,
    }
}

/// Whether `line` is a MaxSAT solver's report of a better cost.
fn is_cost(line: &str) -> bool {
    line.strip_prefix("o ").is_some_and(|cost| cost.trim().parse::<u64>().is_ok())
}

/// The models in a solver's output. A MaxSAT solver may print one after another, each with no closing 0.
struct Models {
    variables: u64,
    is_maxsat: bool,
    /// The one that is being read, and the variables that it has set.
    literals: Vec<Lit>,
    seen: FxHashSet<u32>,
    last_whole: Option<Vec<Lit>>,
    /// The last that stopped short of some variables, with no 0.
    last_partial: Option<Vec<Lit>>,
}

impl Models {
    fn end(&mut self, is_closed: bool) {
        let is_whole = is_closed || self.seen.len() as u64 == self.variables;
        let literals = std::mem::take(&mut self.literals);
        self.seen.clear();
        // A 0 after a model that has ended begins no other.
        if literals.is_empty() && (self.last_whole.is_some() || !is_closed) {
            return;
        }
        *if is_whole { &mut self.last_whole } else { &mut self.last_partial } = Some(literals);
    }

    fn add_digits(&mut self, digits: &str, is_last_line: bool) -> Result<()> {
        let count = digits.len() as u64;
        if count < self.variables && is_last_line && self.last_whole.is_some() {
            return Ok(());
        } else if count != self.variables {
            refuse!(
                "the model belongs to another problem: it has {count} variables, and this formula has {}",
                self.variables
            );
        }
        self.end(false);
        self.last_whole =
            Some((1..).zip(digits.bytes()).filter(|entry| entry.1 == b'1').map(|entry| entry.0).collect());
        Ok(())
    }

    fn add_word(&mut self, word: &str) -> Result<()> {
        match word.parse::<Lit>() {
            Ok(0) => self.end(true),
            Ok(literal) if u64::from(literal.unsigned_abs()) > self.variables => refuse!(
                "the model belongs to another problem: it sets variable {}, and this formula has {}",
                literal.unsigned_abs(),
                self.variables
            ),
            Ok(literal) if self.is_maxsat || self.last_whole.is_none() => {
                if self.is_maxsat && self.seen.contains(&literal.unsigned_abs()) {
                    self.end(false);
                }
                self.seen.insert(literal.unsigned_abs());
                self.literals.push(literal);
            }
            _ => refuse!("{word:?} is not a literal of one model"),
        }
        Ok(())
    }

    /// The last that is whole. A solver that was killed may have printed half of a later one.
    fn last(mut self) -> Option<Vec<Lit>> {
        self.end(false);
        self.last_whole.or(self.last_partial.filter(|_| self.is_maxsat))
    }
}

/// Reads the competition format that cadical and kissat print, or the result that minisat writes, alone or
/// among the warnings and statistics that it prints. A MaxSAT solver's model needs no closing 0, and may be a
/// digit for each variable. Its last model counts, whether it then says that it has finished, says `UNKNOWN`, or is killed.
pub(crate) fn read_answer(text: &str, variables: u64) -> Result<Reply> {
    let is_maxsat = text.lines().map(str::trim).any(|line| line == "s OPTIMUM FOUND" || is_cost(line));
    let mut models = Models {
        variables,
        is_maxsat,
        literals: Vec::new(),
        seen: FxHashSet::default(),
        last_whole: None,
        last_partial: None,
    };
    let mut status = None;
    // Between minisat's `SAT` and the 0 that ends its model, lines of literals have no prefix.
    let mut is_bare = false;
    let mut lines = text.lines().map(str::trim).enumerate().peekable();
    while let Some((index, line)) = lines.next() {
        let next = lines.peek().map(|&(_, next)| next);
        let line = if opens_result(line, next) { "SAT" } else { line };
        let here = |error: Error| error.on_line(Some(index + 1));
        if let Some(said) = status_in(line) {
            // A MaxSAT solver may say that it does not know yet, or that it does not know the best.
            let agrees = |earlier: Status| {
                earlier == said || is_maxsat && ![earlier, said].contains(&Status::Unsatisfiable)
            };
            if status.replace(said).is_some_and(|earlier| !agrees(earlier)) {
                return Err(here(Error::input("this verdict contradicts an earlier one")));
            }
            is_bare |= line == "SAT";
        } else if is_cost(line) {
            models.end(false);
        } else if let Some(digits) =
            line.strip_prefix("v ").map(str::trim).filter(|word| is_digit_model(word))
        {
            models.add_digits(digits, next.is_none()).map_err(here)?;
        } else {
            let is_remark = line.starts_with('c') || line.starts_with("WARNING");
            let is_values = is_bare && models.last_whole.is_none() && !is_remark;
            let values = line.strip_prefix("v ").or(is_values.then_some(line)).unwrap_or_default();
            // A killed solver's last word may be the sign alone.
            let values = if is_maxsat && next.is_none() { values.trim_end_matches('-') } else { values };
            values.split_ascii_whitespace().try_for_each(|word| models.add_word(word)).map_err(here)?;
        }
    }
    let has_literals = !models.literals.is_empty();
    match (status, models.last()) {
        (Some(Status::Unsatisfiable), model)
            if has_literals || model.as_ref().is_some_and(|model| !model.is_empty()) =>
        {
            refuse!("the output says UNSATISFIABLE, yet has a model")
        }
        (Some(Status::Unsatisfiable), _) => Ok(Reply::Unsatisfiable(Vec::new())),
        (Some(Status::Solved), Some(model)) => Ok(Reply::Satisfiable(model.into_iter().collect())),
        (Some(Status::Solved), None) => {
            refuse!("the model is missing or cut short; for minisat, give the result file that it writes")
        }
        (_, Some(model)) if is_maxsat => Ok(Reply::Satisfiable(model.into_iter().collect())),
        (Some(Status::Unknown), _) => Ok(Reply::Unknown),
        // cadical prints this in place of a verdict when it reaches a limit.
        (None, _) if is_maxsat || text.lines().any(|line| line.trim() == "c UNKNOWN") => Ok(Reply::Unknown),
        (None, _) => {
            refuse!("this is not a SAT solver's output: no line says SATISFIABLE, UNSATISFIABLE or UNKNOWN")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The true variables, out of 12.
    fn model(text: &str) -> Vec<Lit> {
        match read_answer(text, 12).unwrap() {
            Reply::Satisfiable(model) => (1..=12).filter(|&variable| model.holds(variable)).collect(),
            other => panic!("{other:?} from {text}"),
        }
    }

    #[test]
    fn the_last_whole_model_of_a_maxsat_solver_counts() {
        let first = "v 1 2 -3 -4 -5 -6 -7 -8 -9 -10 -11 -12";
        let last = "v 1 -2 3 -4 -5 -6\nv -7 -8 -9 -10 -11 12";
        for text in [
            format!("o 3\n{first}\no 1\n{last}\ns OPTIMUM FOUND"),
            format!("o 3\n{first} 0\no 1\n{last} 0\ns SATISFIABLE"),
            format!("{first}\no 3\n{last}\no 1\ns OPTIMUM FOUND"),
            format!("s OPTIMUM FOUND\n{first}\n{last}"),
            format!("o 3\ns UNKNOWN\n{first}\no 1\ns OPTIMUM FOUND\n{last}"),
            format!("o 1\n{last}"),
            format!("o 1\n{last}\no 0\nv 1 2 -"),
            "o 1\ns UNKNOWN\nv 101000000001".to_owned(),
            "o 3\nv 110000000000\no 1\nv 101000000001\no 0\nv 11111111111".to_owned(),
        ] {
            assert_eq!(model(&text), [1, 3, 12], "{text}");
        }
    }

    #[test]
    fn no_model_is_made_up() {
        assert!(matches!(read_answer("o 1\ns UNKNOWN", 12).unwrap(), Reply::Unknown));
        for text in
            ["s SATISFIABLE\nv 1 2", "s SATISFIABLE\nv 1 0\nv 2 0", "o 1\nv 1 2\ns UNSATISFIABLE", "v 1 2 0"]
        {
            assert!(read_answer(text, 12).is_err(), "{text}");
        }
    }
}
