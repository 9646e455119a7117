//! A constraint that `check` has set aside.

use super::prelude::*;

impl Constraint {
    /// What must stay of it when it is set aside: its exits, which tell the orientations of tiles apart.
    pub(crate) fn waived(&self) -> Option<Self> {
        self.openings.exits.as_ref().map(|_| Self { openings: self.openings.clone(), ..Self::of(Waived) })
    }
}

#[derive(Debug)]
struct Waived;

impl fmt::Display for Waived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("nothing")
    }
}

impl Statement for Waived {
    fn resolve(&self, _scope: &mut Scope<'_>) -> Result<Box<dyn Condition>> {
        Ok(Box::new(Self))
    }

    fn takes_openings(&self) -> bool {
        true
    }

    fn binds(&self) -> bool {
        false
    }
}

impl Condition for Waived {
    fn judge(&self, _filled: &Filled<'_>) -> Verdict {
        Ok(())
    }

    fn lower(&self, _builder: &mut Builder<'_>) -> Result<()> {
        Ok(())
    }
}
