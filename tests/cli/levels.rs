//! Routes in answers and in pictures, and levels that cannot be played.

use crate::Desk;

#[test]
fn the_answer_has_the_route_and_a_flag_draws_it_in_pictures_alone() {
    let desk = Desk::new();
    let answer = desk.ask("solve @platforms.toml --seed 1 --scale 12 -o plain.png -o plain.txt", 0);
    desk.ask("solve @platforms.toml --seed 1 --scale 12 --route -o drawn.png -o drawn.txt", 0);
    assert_eq!(answer["routes"][0]["constraint"], "constraints[0]");
    let cells: Vec<[u32; 3]> = serde_json::from_value(answer["routes"][0]["cells"].clone()).unwrap();
    assert_eq!((cells[0], cells[cells.len() - 1]), ([0, 9, 0], [63, 9, 0]));
    let (plain, drawn) = (desk.picture("plain.png"), desk.picture("drawn.png"));
    for [x, y, _] in cells {
        assert_ne!(plain.get_pixel(12 * x + 6, 12 * y + 6), drawn.get_pixel(12 * x + 6, 12 * y + 6));
    }
    assert_eq!(desk.text("plain.txt"), desk.text("drawn.txt"));
    assert!(desk.run("solve @maze.toml --route").out.contains("* route"));
    assert!(desk.run("solve @maze.toml --route -o maze.json").err.contains("no output is a picture"));
    assert!(desk.run("solve dominoes.toml --route").err.contains("no `path` or `reach`"));
}

#[test]
fn check_names_the_constraints_that_clash() {
    let problem = r#"size = [4, 4]
tiles = [{ name = "grass" }, { name = "bend", rotations = "z" }]
constraints = [
  { type = "max-run", tiles = "grass", axis = "y", length = 3 },
  { type = "loop", tiles = "bend", exits = { bend = ["north", "east"] } },
  { type = "max-run", tiles = "bend", axis = "x", length = 1 },
]"#;
    let ran = Desk::new().with("track.toml", problem).run("check track.toml");
    assert_eq!(ran.code, 1);
    assert!(
        ran.out.contains("one loop of \"bend\", by their exits") && ran.out.contains("constraints[2]"),
        "{}",
        ran.out
    );
    assert!(!ran.out.contains("constraints[0]"), "{}", ran.out);
}
