//! A second search of the same task, by save points, that takes turns with a repair that is going badly.
//!
//! Some tile sets are crystals: a patch forces its surroundings far out, so a hole that repair opens fills
//! up as it was. Taking decisions back in their order does get out, though it is slower on everything else.

use super::options::{Engine, Settings, derive_seed};
use super::run::{Run, Verdict};
use crate::base::error::Result;
use crate::native::heuristics::Recovery;
use crate::native::task::Task;

/// The work for each node that repair may do alone. A problem that suits it takes a few tens.
const HEAD_START: u64 = 400;

#[derive(Default)]
pub(super) struct Rival {
    /// Made at the first turn, and anew when it has given up.
    run: Option<Box<Run>>,
    work: u64,
}

impl Rival {
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Searches until it has done as much as `repair_work`, less the head start. As from [`Run::decide`], a
    /// solution comes with its states. Every turn must be on the same task.
    pub fn catch_up(
        &mut self,
        repair_work: u64,
        task: &Task,
        settings: &Settings,
    ) -> Result<(Verdict, Vec<u32>)> {
        let allowance = repair_work.saturating_sub(HEAD_START * task.network.nodes() as u64);
        if self.work >= allowance {
            return Ok((Verdict::Unknown, Vec::new()));
        }
        if self.run.is_none() {
            let seed = derive_seed(settings.seed, u64::MAX - self.work);
            let own =
                Settings { seed, engine: Engine::Native, recovery: Recovery::SavePoints, ..settings.clone() };
            self.run = Run::new(task, &own).map(Box::new);
        }
        let Some(run) = &mut self.run else { return Ok((Verdict::Unsatisfiable, Vec::new())) };
        while self.work < allowance {
            let before = run.search.work();
            let verdict = run.step()?;
            self.work += run.search.work() - before;
            if let Some(verdict) = verdict {
                let answer = run.with_states(verdict);
                self.run = None;
                return Ok(answer);
            }
        }
        Ok((Verdict::Unknown, Vec::new()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Limits, Options, Problem, Rotations, Solver, Tile};

    #[test]
    fn it_waits_out_the_head_start_and_then_keeps_level_until_it_has_a_solution() {
        let domino = Tile::new("domino").shape(["##"]).rotations(Rotations::Z);
        let solver = Solver::new(&Problem::new([12, 12]).tile(domino)).unwrap();
        let (task, settings) =
            (solver.task().unwrap(), Options::new().seed(1).start(Limits::default()).unwrap());
        let mut rival = Rival::default();
        let mut turn = |lead| {
            let (verdict, states) = rival.catch_up(HEAD_START * 144 + lead, task, &settings).unwrap();
            (verdict, states, rival.work())
        };
        assert_eq!(turn(0), (Verdict::Unknown, Vec::new(), 0));
        assert!(matches!(turn(50), (Verdict::Unknown, _, 50..144)));
        let (verdict, states, _) = turn(1_000_000);
        assert_eq!(verdict, Verdict::Solved);
        assert!(solver.outcome(&states, &settings).unwrap().solution().is_some());
    }
}
