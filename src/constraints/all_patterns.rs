//! `all-patterns`: every learned pattern occurs. The engines see a [cover](super::cover).

use super::prelude::*;

#[cfg(feature = "files")]
pub(super) const TYPE: Type =
    Type { name: "all-patterns", keys: &[], read: |_| Ok(Constraint::all_patterns()) };

impl Constraint {
    /// Every learned pattern occurs in some window that has no blocked cell.
    pub fn all_patterns() -> Self {
        Self::of(AllPatterns)
    }
}

#[derive(Debug)]
struct AllPatterns;

impl fmt::Display for AllPatterns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("every pattern occurs")
    }
}

impl Statement for AllPatterns {
    fn resolve(&self, scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        if scope.problem.learn.as_ref().is_none_or(|learn| learn.kernel.is_none()) {
            refuse!("there are no patterns without a `kernel` in [learn]; try `all-tiles`");
        }
        Ok(Box::new(Self))
    }
}

impl Condition for AllPatterns {
    fn judge(&self, filled: &Filled<'_>) -> Verdict {
        if filled.unused_patterns > 0 {
            fault!("{} patterns do not occur", filled.unused_patterns);
        }
        Ok(())
    }

    fn lower(&self, builder: &mut Builder<'_>) -> Result<()> {
        let lowering = builder.lowering;
        builder.add(lowering.pattern_cover(0..lowering.legend.states()));
        Ok(())
    }

    fn fact(&self) -> Option<Fact<'_>> {
        Some(Fact::AllPatterns)
    }
}
