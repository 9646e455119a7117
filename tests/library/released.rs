//! Files saved with a release open whole in every later one. Never edit those in `tests/released`: add a folder.

use nutwfc::{Assembly, Problem, Solution, Structure};

#[test]
fn released_problems_accept_their_saved_solutions() {
    let versions =
        std::fs::read_dir(crate::own("tests/released")).unwrap().map(|entry| entry.unwrap().path());
    let files =
        versions.flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    let problems: Vec<_> = files.filter(|path| path.extension().unwrap() == "toml").collect();
    assert!(problems.len() >= 5);
    for path in problems {
        let answer = std::fs::read_to_string(path.with_extension("json")).unwrap();
        let fault = match Assembly::load(&path) {
            Ok(assembly) => assembly.verify(&Structure::from_json(&answer, &assembly).unwrap()),
            Err(_) => Problem::load(&path)
                .and_then(|problem| nutwfc::verify(&problem, &Solution::from_json(&answer, &problem)?)),
        };
        assert_eq!(fault.unwrap(), None, "{path:?}");
    }
}
