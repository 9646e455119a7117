//! Stage 5b: the SAT back end. `encodings/` specifies every family of clauses written here.

pub(crate) mod backend;
pub(crate) mod cnf;
pub(crate) mod dimacs;
pub(crate) mod encode;
pub(crate) mod instance;
