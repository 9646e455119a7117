//! Files in memory.

use std::ffi::c_char;

use nutwfc::embed::Files;

use crate::boundary::{NutwfcError, attempt, free, given, handle, slice, text};

/// Files that are read in place of those on the disk.
pub struct NutwfcFiles(pub Files);

/// No files.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_files_new() -> *mut NutwfcFiles {
    handle(NutwfcFiles(Files::default()))
}

/// Adds a copy of a file of any format.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_files_add(
    files: *mut NutwfcFiles,
    name: *const c_char,
    bytes: *const u8,
    length: usize,
    error: *mut *mut NutwfcError,
) -> bool {
    unsafe {
        attempt(error, || {
            given(files.as_mut())?.0.add(text(name)?, slice(bytes, &[length])?.to_vec());
            Ok(())
        })
        .is_some()
    }
}

/// Adds a picture, whose name ends in .png, from four bytes for each pixel in reading order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_files_add_pixels(
    files: *mut NutwfcFiles,
    name: *const c_char,
    rgba: *const u8,
    width: u32,
    height: u32,
    error: *mut *mut NutwfcError,
) -> bool {
    unsafe {
        attempt(error, || {
            let rgba = slice(rgba, &[width as usize, height as usize, 4])?;
            given(files.as_mut())?.0.add_pixels(text(name)?, [width, height], rgba)
        })
        .is_some()
    }
}

/// Adds a sample, whose name ends in .csv, from a number for each cell in reading order. A tile is named by its
/// number, and a negative one is an unknown cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_files_add_grid(
    files: *mut NutwfcFiles,
    name: *const c_char,
    tiles: *const i32,
    width: u32,
    height: u32,
    depth: u32,
    error: *mut *mut NutwfcError,
) -> bool {
    let size = [width, height, depth];
    unsafe {
        attempt(error, || {
            let tiles = slice(tiles, &size.map(|length| length as usize))?;
            given(files.as_mut())?.0.add_grid(text(name)?, size, tiles)
        })
        .is_some()
    }
}

/// Frees it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nutwfc_files_free(files: *mut NutwfcFiles) {
    unsafe { free(files) }
}
