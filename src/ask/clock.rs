//! One timeout for all the stages of a request: reading, compiling and searching.

use std::time::Duration;

use web_time::Instant;

use super::options::RequestOptions;
use crate::base::budget::{Budget, Cancel};

/// However short the timeout, a malformed input has this long to be reported as one.
const LEAST_TIME_TO_PREPARE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Clock {
    start: Instant,
    timeout: Option<Duration>,
    cancel: Cancel,
    /// For reading and compiling.
    pub preparing: Budget,
}

impl Clock {
    pub fn start(options: &RequestOptions) -> Self {
        let to_prepare = options.timeout.map(|timeout| timeout.max(LEAST_TIME_TO_PREPARE));
        let preparing = Budget::new(options.cancel.clone(), to_prepare);
        Self { start: Instant::now(), timeout: options.timeout, cancel: options.cancel.clone(), preparing }
    }

    /// What is left now, for a search.
    pub fn rest(&self) -> Budget {
        Budget::new(
            self.cancel.clone(),
            self.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed())),
        )
    }
}
