//! The DIMACS text formats: clauses going out, and a solver's answer coming back.

use std::io::{self, Write};

use super::backend::Reply;
use super::cnf::Lit;
use crate::base::error::{Error, Result, refuse};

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

/// Reads the competition format that cadical and kissat print, or the result that minisat writes, alone or
/// among the warnings and statistics that it prints. A MaxSAT solver's model needs no closing 0, and may be a
/// digit for each variable; if it prints several, the last counts.
pub(crate) fn read_answer(text: &str, variables: u64) -> Result<Reply> {
    let (mut status, mut literals, mut ended): (Option<Option<bool>>, Vec<Lit>, bool) =
        (None, Vec::new(), false);
    // Between minisat's `SAT` and the 0 that ends its model, lines of literals have no prefix.
    let mut bare = false;
    let mut is_maxsat = text.lines().any(|line| line.trim() == "s OPTIMUM FOUND");
    let mut lines = text.lines().map(str::trim).enumerate().peekable();
    while let Some((index, line)) = lines.next() {
        let next = lines.peek().map(|&(_, next)| next);
        let line = if opens_result(line, next) { "SAT" } else { line };
        let fail = |message: String| Error::input(message).on_line(Some(index + 1));
        let said = match line.strip_prefix("s ").map_or(line, str::trim) {
            "SATISFIABLE" | "SAT" | "OPTIMUM FOUND" => Some(Some(true)),
            "UNSATISFIABLE" | "UNSAT" => Some(Some(false)),
            "UNKNOWN" | "INDETERMINATE" | "INDET" => Some(None),
            _ => None,
        };
        if let Some(said) = said {
            if status.replace(said).is_some_and(|earlier| earlier != said) {
                return Err(fail("this verdict contradicts an earlier one".to_owned()));
            }
            bare |= line == "SAT";
            continue;
        }
        if line.strip_prefix("o ").is_some_and(|cost| cost.trim().parse::<u64>().is_ok()) {
            is_maxsat = true;
        }
        if let Some(digits) = line.strip_prefix("v ").map(str::trim).filter(|digits| is_digit_model(digits)) {
            if digits.len() as u64 != variables {
                let count = digits.len();
                return Err(fail(format!(
                    "the model belongs to another problem: it has {count} variables, and this formula has {variables}"
                )));
            }
            literals =
                (1..).zip(digits.bytes()).filter(|entry| entry.1 == b'1').map(|entry| entry.0).collect();
            ended = true;
            continue;
        }
        let is_remark = line.starts_with('c') || line.starts_with("WARNING");
        let values = line.strip_prefix("v ").or((bare && !ended && !is_remark).then_some(line));
        for word in values.unwrap_or_default().split_ascii_whitespace() {
            match word.parse::<Lit>() {
                Ok(0) => ended = true,
                Ok(literal) if u64::from(literal.unsigned_abs()) > variables => {
                    return Err(fail(format!(
                        "the model belongs to another problem: it sets variable {}, and this formula has {variables}",
                        literal.unsigned_abs()
                    )));
                }
                Ok(literal) if !ended => literals.push(literal),
                _ => return Err(fail(format!("{word:?} is not a literal of one model"))),
            }
        }
    }
    match status {
        Some(Some(true)) if ended || (is_maxsat && !literals.is_empty()) => {
            Ok(Reply::Satisfiable(literals.into_iter().collect()))
        }
        Some(Some(true)) => {
            refuse!("the model is missing or cut short; for minisat, give the result file that it writes")
        }
        Some(Some(false)) if literals.is_empty() => Ok(Reply::Unsatisfiable(Vec::new())),
        Some(Some(false)) => refuse!("the output says UNSATISFIABLE, yet has a model"),
        Some(None) => Ok(Reply::Unknown),
        // cadical prints this in place of a verdict when it reaches a limit.
        None if text.lines().any(|line| line.trim() == "c UNKNOWN") => Ok(Reply::Unknown),
        None => {
            refuse!("this is not a SAT solver's output: no line says SATISFIABLE, UNSATISFIABLE or UNKNOWN")
        }
    }
}
