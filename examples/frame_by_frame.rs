//! Makes a dungeon a little at a time, as a game's loop would. `cargo run --example frame_by_frame`

use nutwfc::ask::{RequestOptions, Subject};

/// A millisecond or two at most, in all but the first and the last frames.
const WORK_PER_FRAME: u64 = 2_000;

fn main() -> nutwfc::Result<()> {
    // A game opens its problem once, and makes many levels from it.
    let dungeons = Subject::open("examples/dungeon.toml", &RequestOptions::new())?;
    let mut solving = dungeons.begin(&RequestOptions::new().seed(7))?;
    let answer = loop {
        match solving.advance(WORK_PER_FRAME)? {
            Some(answer) => break answer,
            None => println!("a frame is drawn here; {:.0}% is decided", 100.0 * solving.progress()),
        }
    };
    let grid = answer.grid()?;
    for row in grid.rows() {
        let initial =
            |&tile: &i32| grid.names().get(tile as usize).and_then(|name| name.chars().next()).unwrap_or(' ');
        println!("{}", row.iter().map(initial).collect::<String>());
    }
    Ok(())
}
