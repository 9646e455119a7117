//! What is wrong with a solution, if anything.

use std::fmt;

/// The first thing found wrong with a solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub(crate) String);

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub(crate) type Verdict<T = ()> = std::result::Result<T, Fault>;

impl std::error::Error for Fault {}

/// Returns a fault with a formatted message.
macro_rules! fault {
    ($($words:tt)*) => {
        return Err($crate::verify::verdict::Fault(format!($($words)*)))
    };
}
pub(crate) use fault;
