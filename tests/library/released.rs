//! Files saved with a release open whole in every later one. Never edit those in `tests/released`: add a folder.

use nutwfc::{Assembly, Problem, Refutation, Solution, Structure};

#[test]
fn released_problems_accept_their_saved_answers() {
    let versions =
        std::fs::read_dir(crate::own("tests/released")).unwrap().map(|entry| entry.unwrap().path());
    let files =
        versions.flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    let problems: Vec<_> = files.filter(|path| path.extension() == Some("toml".as_ref())).collect();
    assert!(problems.len() >= 30);
    for path in problems {
        let answer = std::fs::read_to_string(path.with_extension("json")).unwrap();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name == "vqvae" && !cfg!(feature = "vqvae") {
            assert!(Problem::load(&path).unwrap_err().to_string().contains("--features vqvae"));
            continue;
        }
        let fault = match Assembly::load(&path) {
            _ if name.starts_with("refuted") => {
                Refutation::from_json(&answer).unwrap().0.verify(&Problem::load(&path).unwrap())
            }
            Ok(assembly) => assembly.verify(&Structure::from_json(&answer, &assembly).unwrap()),
            Err(_) => Problem::load(&path)
                .and_then(|problem| nutwfc::verify(&problem, &Solution::from_json(&answer, &problem)?)),
        };
        assert_eq!(fault.unwrap(), None, "{path:?}");
    }
}
