//! `all-patterns`: every learned pattern occurs. The engines see a [cover](super::cover).

use super::prelude::*;

#[derive(Debug)]
struct AllPatterns;

pub(super) fn resolve(scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
    if scope.problem.learn.as_ref().is_none_or(|learn| learn.kernel.is_none()) {
        refuse!("there are no patterns without a `kernel` in [learn]; try `all-tiles`");
    }
    Ok(Box::new(AllPatterns))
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

    fn fact(&self) -> Option<Fact> {
        Some(Fact::AllPatterns)
    }
}
