//! What crosses the boundary in every call: pointers, text, bytes, errors and the switch that cancels.

use std::ffi::{CStr, CString, c_char};
use std::ptr::{null, null_mut};

use nutwfc::embed::{bad_input, guard, kind_of};
use nutwfc::{Cancel, Result};

/// A failure.
pub struct NutwfcError {
    message: CString,
    kind: CString,
    file: Option<CString>,
    key: Option<CString>,
    line: usize,
}

/// Bytes or text, with a 0 after them that their length does not count.
pub struct NutwfcBytes(Vec<u8>);

/// A switch that ends work as unknown, from any thread.
pub struct NutwfcCancel(Cancel);

impl NutwfcBytes {
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        let mut bytes = bytes.into();
        bytes.push(0);
        Self(bytes)
    }
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Does the work of a call. `None` if it fails or panics, and `error` then has why.
pub unsafe fn attempt<T>(error: *mut *mut NutwfcError, work: impl FnOnce() -> Result<T>) -> Option<T> {
    let result = guard(work);
    if let Some(slot) = unsafe { error.as_mut() } {
        *slot = result.as_ref().err().map_or(null_mut(), |error| {
            handle(NutwfcError {
                message: c_string(&error.to_string()),
                kind: c_string(kind_of(error)),
                file: error.file().map(|file| c_string(&file.to_string_lossy())),
                key: error.key().map(c_string),
                line: error.line().unwrap_or(0),
            })
        });
    }
    result.ok()
}

/// As `attempt`, for a call that gives a handle.
pub unsafe fn make<T>(error: *mut *mut NutwfcError, work: impl FnOnce() -> Result<T>) -> *mut T {
    unsafe { attempt(error, work) }.map_or(null_mut(), handle)
}

pub fn handle<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub fn given<T>(pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| bad_input("a pointer that is needed is NULL"))
}

/// NULL is the empty text.
pub unsafe fn text<'a>(text: *const c_char) -> Result<&'a str> {
    if text.is_null() {
        return Ok("");
    }
    unsafe { CStr::from_ptr(text) }.to_str().map_err(|_| bad_input("a text is not UTF-8"))
}

/// The array whose length is the product of `lengths`.
pub unsafe fn slice<'a, T>(first: *const T, lengths: &[usize]) -> Result<&'a [T]> {
    let length = lengths.iter().try_fold(1_usize, |product, &length| product.checked_mul(length));
    match length.filter(|&length| length <= isize::MAX as usize / size_of::<T>()) {
        None => Err(bad_input("an array is too long")),
        Some(0) => Ok(&[]),
        Some(length) => {
            given((!first.is_null()).then(|| unsafe { std::slice::from_raw_parts(first, length) }))
        }
    }
}

pub unsafe fn switch(cancel: *const NutwfcCancel) -> Cancel {
    unsafe { cancel.as_ref() }.map(|cancel| cancel.0.clone()).unwrap_or_default()
}

pub fn pointer(text: Option<&CString>) -> *const c_char {
    text.map_or(null(), |text| text.as_ptr())
}

/// What went wrong, with its place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_error_message(error: *const NutwfcError) -> *const c_char {
    pointer(unsafe { error.as_ref() }.map(|error| &error.message))
}

/// One of input, limit, io, solver, internal and stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_error_kind(error: *const NutwfcError) -> *const c_char {
    pointer(unsafe { error.as_ref() }.map(|error| &error.kind))
}

/// The file at fault, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_error_file(error: *const NutwfcError) -> *const c_char {
    pointer(unsafe { error.as_ref() }.and_then(|error| error.file.as_ref()))
}

/// The key at fault, such as `tiles[2].shape`, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_error_key(error: *const NutwfcError) -> *const c_char {
    pointer(unsafe { error.as_ref() }.and_then(|error| error.key.as_ref()))
}

/// The line at fault, from 1, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_error_line(error: *const NutwfcError) -> usize {
    unsafe { error.as_ref() }.map_or(0, |error| error.line)
}

/// Frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_error_free(error: *mut NutwfcError) {
    unsafe { free(error) }
}

/// The first byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_bytes_data(bytes: *const NutwfcBytes) -> *const c_char {
    unsafe { bytes.as_ref() }.map_or(null(), |bytes| bytes.0.as_ptr().cast())
}

/// How many there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_bytes_length(bytes: *const NutwfcBytes) -> usize {
    unsafe { bytes.as_ref() }.map_or(0, |bytes| bytes.0.len() - 1)
}

/// Frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_bytes_free(bytes: *mut NutwfcBytes) {
    unsafe { free(bytes) }
}

/// A switch that is off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_cancel_new() -> *mut NutwfcCancel {
    handle(NutwfcCancel(Cancel::new()))
}

/// Turns it on. A session turns it off again as its solve returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_cancel_set(cancel: *const NutwfcCancel) {
    unsafe { switch(cancel) }.cancel();
}

/// Frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_cancel_free(cancel: *mut NutwfcCancel) {
    unsafe { free(cancel) }
}
