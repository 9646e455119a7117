//! Sessions.

use std::ffi::c_char;

use nutwfc::embed::Session;

use crate::boundary::{NutwfcCancel, NutwfcError, attempt, free, given, make, switch, text};
use crate::problem::NutwfcProblem;
use crate::result::NutwfcResult;

/// A problem that is solved again and again as pins come and go. Only their neighbourhood changes.
/// Node `i` of a graph is the cell (i, 0, 0).
pub struct NutwfcSession(Session);

/// Begins a session. The options are `seed`, `timeout`, `engine` and `solver`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_session_new(
    problem: *const NutwfcProblem,
    options: *const c_char,
    cancel: *const NutwfcCancel,
    error: *mut *mut NutwfcError,
) -> *mut NutwfcSession {
    unsafe {
        make(error, || {
            Session::new(&given(problem.as_ref())?.0, text(options)?, &switch(cancel)).map(NutwfcSession)
        })
    }
}

/// This tile, or one with this tag, must cover the cell; or unless it is `wanted`, may not. Gives the number of
/// the pin, from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_session_pin(
    session: *mut NutwfcSession,
    x: i32,
    y: i32,
    z: i32,
    tile: *const c_char,
    wanted: bool,
    error: *mut *mut NutwfcError,
) -> u64 {
    unsafe {
        attempt(error, || {
            let session = &mut given(session.as_mut())?.0;
            session.pin(session.cell([x, y, z]), vec![text(tile)?.to_owned()], wanted)
        })
        .unwrap_or(0)
    }
}

/// The tile must lie with the lowest corner of its box on the cell. Gives the number of the pin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_session_place(
    session: *mut NutwfcSession,
    x: i32,
    y: i32,
    z: i32,
    tile: *const c_char,
    orientation: u32,
    error: *mut *mut NutwfcError,
) -> u64 {
    unsafe {
        attempt(error, || {
            let session = &mut given(session.as_mut())?.0;
            session.place(session.cell([x, y, z]), text(tile)?, orientation as usize)
        })
        .unwrap_or(0)
    }
}

/// Takes a pin away, and says whether it was there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_session_retract(session: *mut NutwfcSession, pin: u64) -> bool {
    unsafe { session.as_mut() }.is_some_and(|session| session.0.retract(pin))
}

/// Solves under the pins; with `different`, for a solution that it has not given before.
/// The JSON has `clash`: the pins that cannot all hold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_session_solve(
    session: *mut NutwfcSession,
    different: bool,
    error: *mut *mut NutwfcError,
) -> *mut NutwfcResult {
    unsafe { make(error, || given(session.as_mut())?.0.solve(different).map(NutwfcResult::new)) }
}

/// Frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_session_free(session: *mut NutwfcSession) {
    unsafe { free(session) }
}
