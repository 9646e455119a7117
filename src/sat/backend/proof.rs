//! A proof that a formula has no model, in text, as far as it has been written.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProofFormat {
    Drat,
    /// For a formula of so many clauses, which it numbers from 1.
    Lrat {
        clauses: u64,
    },
}

/// Clones share the text.
#[derive(Clone)]
pub(crate) struct Proof {
    pub format: ProofFormat,
    text: Arc<Mutex<Vec<u8>>>,
}

impl Proof {
    pub fn new(format: ProofFormat) -> Self {
        Self { format, text: Arc::default() }
    }

    pub fn text(&self) -> MutexGuard<'_, Vec<u8>> {
        self.text.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The proof of a formula that has been refuted. It ends with the empty clause. varisat leaves that out when the
    /// clauses clash as they are loaded; unit propagation then derives it, which is all that a checker of DRAT asks.
    pub fn conclude(self) -> Vec<u8> {
        let mut text = std::mem::take(&mut *self.text());
        if self.format == ProofFormat::Drat && text != b"0\n" && !text.ends_with(b"\n0\n") {
            text.extend_from_slice(b"0\n");
        }
        text
    }
}
