//! The C library. `cbindgen.toml` has the rules that every function shares, which are what make its calls safe.
#![allow(clippy::missing_safety_doc, reason = "the header's opening comment says it once for all")]

mod boundary;
mod files;
mod problem;
mod result;
mod session;
mod solving;

#[cfg(test)]
mod tests {
    /// Run with `NUTWFC_BLESS=1` to write the file anew.
    #[test]
    fn the_shipped_header_is_current() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
        let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
        let mut header = Vec::new();
        cbindgen::Builder::new()
            .with_config(config)
            .with_src(folder.join("src/lib.rs"))
            .generate()
            .unwrap()
            .write(&mut header);
        let path = folder.join("include/nutwfc.h");
        if std::env::var_os("NUTWFC_BLESS").is_some() {
            std::fs::write(&path, &header).unwrap();
        }
        assert!(std::fs::read(&path).unwrap() == header, "{} is out of date", path.display());
    }
}
