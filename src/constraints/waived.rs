//! A constraint that `check` has set aside.

use super::prelude::*;

#[derive(Debug)]
pub(super) struct Waived;

impl Condition for Waived {
    fn judge(&self, _filled: &Filled<'_>) -> Verdict {
        Ok(())
    }

    fn lower(&self, _builder: &mut Builder<'_>) -> Result<()> {
        Ok(())
    }
}
