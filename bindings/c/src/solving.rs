//! A solve that is shared out over the frames of a game.

use std::ffi::c_char;
use std::ptr::null_mut;

use nutwfc::embed::Solving;

use crate::boundary::{NutwfcCancel, NutwfcError, attempt, free, given, handle, make, switch, text};
use crate::problem::NutwfcProblem;
use crate::result::NutwfcResult;

/// A solve that moves only when it is told to. It comes to the same result as `nutwfc_solve`.
/// Only one thread may use it at a time.
pub struct NutwfcSolving(Solving);

/// Begins one. The options are those of `nutwfc_solve`, but for `minimize`, `maximize` and `uniform`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_solving_new(
    problem: *const NutwfcProblem,
    options: *const c_char,
    cancel: *const NutwfcCancel,
    error: *mut *mut NutwfcError,
) -> *mut NutwfcSolving {
    unsafe {
        make(error, || given(problem.as_ref())?.0.begin(text(options)?, &switch(cancel)).map(NutwfcSolving))
    }
}

/// Does about this much work, of which 1,000 is about a millisecond or less. Gives NULL, with no error, until there is a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_solving_advance(
    solving: *mut NutwfcSolving,
    work: u64,
    error: *mut *mut NutwfcError,
) -> *mut NutwfcResult {
    let answer = unsafe { attempt(error, || given(solving.as_mut())?.0.advance(work)) };
    answer.flatten().map_or(null_mut(), |answer| handle(NutwfcResult::new(answer)))
}

/// The share of the grid that is decided, from 0 to 1. It falls when decisions are taken back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_solving_progress(solving: *const NutwfcSolving) -> f64 {
    unsafe { solving.as_ref() }.map_or(0.0, |solving| solving.0.progress())
}

/// Frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_solving_free(solving: *mut NutwfcSolving) {
    unsafe { free(solving) }
}
