//! Reading files within a limit and in any Unicode encoding, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::{Limit, Limits};
use crate::problem::geometry::Size;

/// Held for reading while a temporary file exists, so that an interrupt can wait until none does.
pub(crate) static WRITING: RwLock<()> = RwLock::new(());

/// Reads files, and remembers which.
pub(crate) struct Reader {
    pub limits: Limits,
    pub inputs: Vec<PathBuf>,
    /// Readings that the user may not have meant.
    pub warnings: Vec<String>,
}

impl Reader {
    pub fn new(limits: Limits) -> Self {
        Self { limits, inputs: Vec::new(), warnings: Vec::new() }
    }

    pub fn note_flattening(&mut self, own: Size, asked: Size) {
        if own.0[2] > 1 && asked.0[2] == 1 {
            self.warnings.push(format!(
                "a size of {asked} has one layer, where the input has {}; give a third number for more",
                own.0[2]
            ));
        }
    }

    pub fn bytes(&mut self, path: &Path) -> Result<Vec<u8>> {
        let failed = |error| Error::io(&format!("read {}", path.display()), error);
        let within = |length: u64| {
            self.limits.check(Limit::FileBytes, length, "the file has").map_err(|e| e.in_file(path))
        };
        let (file, mut bytes) = (File::open(path).map_err(failed)?, Vec::new());
        within(file.metadata().map_err(failed)?.len())?;
        // A pipe has no length to ask for.
        file.take(self.limits.file_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(failed)?;
        within(bytes.len() as u64)?;
        self.inputs.push(path.to_owned());
        Ok(bytes)
    }

    pub fn text(&mut self, path: &Path) -> Result<String> {
        decode(self.bytes(path)?).map_err(|error| error.in_file(path))
    }
}

/// UTF-8 or UTF-16, with or without a byte-order mark, as text whose lines end in `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String> {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (units, rest) = bytes.as_chunks::<2>();
        let text = char::decode_utf16(units.iter().map(|&pair| unit(pair)))
            .collect::<std::result::Result<String, _>>();
        text.ok()
            .filter(|_| rest.is_empty())
            .ok_or_else(|| Error::input("the file looks like UTF-16, but is damaged"))
    };
    let text = match bytes.as_slice() {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => wide(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => wide(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let line =
                error.as_bytes()[..error.utf8_error().valid_up_to()].split(|&byte| byte == b'\n').count();
            Error::input("this is not Unicode text, and its code page cannot be told; save it as UTF-8")
                .on_line(Some(line))
        })?,
    };
    if text.contains('\0') {
        refuse!("this is not a text file in UTF-8 or UTF-16");
    }
    Ok(normalize(&text))
}

/// Without a byte-order mark or an end-of-file character, and with `\n` for every line ending.
pub(crate) fn normalize(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// The folder that holds `path`.
pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path as a file names it, from that file's folder. One saved on Windows opens elsewhere too.
pub(crate) fn beside(folder: &Path, name: &str) -> PathBuf {
    let join = |name: &str| if folder == Path::new(".") { PathBuf::from(name) } else { folder.join(name) };
    if name.contains('\\') && !join(name).exists() { join(&name.replace('\\', "/")) } else { join(name) }
}

/// The way from the folder `base` to `target`, with `/` between its parts.
pub(crate) fn relative(target: &Path, base: &Path) -> String {
    let [target, base] = [target, base].map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()));
    let common = target.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let up =
        std::iter::repeat_n("..".into(), if common == 0 { 0 } else { base.components().count() - common });
    itertools::join(
        up.chain(target.components().skip(common).map(|part| part.as_os_str().to_string_lossy())),
        "/",
    )
}

/// Refuses an output that could not be written, or that is one of `inputs` under any name.
pub(crate) fn check_output(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let fail = |cause: &str| Err(Error::io(&format!("write {}", path.display()), cause));
    let real = fs::canonicalize(path).ok();
    if real.is_some() && inputs.iter().any(|input| fs::canonicalize(input).ok() == real) {
        return fail("it is one of the inputs; choose another name");
    }
    match (path.is_dir(), folder(path).is_dir()) {
        (true, _) => fail("it is a folder"),
        (_, false) => fail("its folder does not exist"),
        _ => Ok(()),
    }
}

/// Has `fill` write a temporary file beside `path`, and renames that over it only once it is whole.
pub(crate) fn write_with<T>(path: &Path, fill: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let failed = |error| Error::io(&format!("write {}", path.display()), error);
    let earlier = fs::metadata(path).ok();
    // A device or a pipe must not be replaced, and a link is written through.
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return fill(&mut File::options().write(true).open(path).map_err(failed)?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let _writing = WRITING.read().unwrap_or_else(PoisonError::into_inner);
    let create = |temporary: &Path| File::create_new(temporary);
    let mut file =
        tempfile::Builder::new().prefix(".nutwfc").make_in(folder(&target), create).map_err(failed)?;
    let result = fill(file.as_file_mut())?;
    if let Some(earlier) = earlier {
        file.as_file().set_permissions(earlier.permissions()).map_err(failed)?;
    }
    file.persist(&target).map_err(|error| failed(error.error))?;
    Ok(result)
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |file| {
        file.write_all(bytes).map_err(|error| Error::io(&format!("write {}", path.display()), error))
    })
}

/// Runs another crate's parser, and turns a panic on a damaged file into an error.
pub(crate) fn guarded<T>(parse: impl FnOnce() -> Result<T>) -> Result<T> {
    GUARDED.set(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse));
    GUARDED.set(false);
    result.unwrap_or_else(|_| refuse!("the file is damaged"))
}

thread_local! {
    /// Whether this thread is inside `guarded`, so that a panic hook can keep quiet.
    pub(crate) static GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}
