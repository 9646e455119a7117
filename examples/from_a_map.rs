//! Learns from a Tiled map, and saves a larger one. `cargo run --example from_a_map`

use nutwfc::ask::{Question, Request, RequestOptions};

fn main() -> nutwfc::Result<()> {
    let options = RequestOptions::new().size([40, 30]).seed(2);
    let answer = Request::new("examples/village/village.tmx", Question::Solve, options).answer()?;
    answer.save("village.tmx", None)?;
    answer.save("village.png", None)?;
    println!("wrote village.tmx and village.png; the corner has {:?}", answer.grid()?.tile_at([0, 0]));
    Ok(())
}
