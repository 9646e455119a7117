//! Maps that are learned in stages: their time beside that of stacks, and how much of them is a copy.

use std::collections::HashMap;
use std::path::Path;

use itertools::{Itertools, iproduct};
use nutwfc::ask::{Question, RequestOptions, Subject};

use crate::measure::{corpus, duration, median, own, row};
use crate::scale::process_seconds;

/// For each row and column, the id on each tile layer.
type Stacks = Vec<Vec<Vec<u64>>>;

pub fn run() {
    let maps = [
        ("orthogonal-outside", corpus("tiled/orthogonal-outside.tmx")),
        ("cotton_town", corpus("tiled/town/maps/cotton_town.tmx")),
        ("farmland", own("examples/farmland/farmland.tmx")),
    ];
    for (name, path) in maps {
        let time = |flags: &[&str], seed: u64| {
            process_seconds(env!("CARGO_BIN_EXE_nutwfc").as_ref(), &path, flags, seed)
        };
        let runs = (1..=7).map(|seed| {
            [time(&["--size", "128x128", "--layered"], seed), time(&["--size", "128x128"], seed)]
        });
        let runs = runs.collect_vec();
        let [layered, stacks] = [0, 1].map(|k| median(runs.iter().map(|run| run[k])));
        let measured = format!("{:.2} ({} and {})", layered / stacks, duration(layered), duration(stacks));
        row(
            &format!("{name} at 128x128, layered"),
            "1.5 times as long as stacks",
            &measured,
            layered <= 1.5 * stacks,
        );
        let [width, height] = largest_copy(&path);
        row("its largest copied rectangle, in three seeds at 48x48", "", &format!("{width}x{height}"), true);
    }
}

/// Variants count as one tile, or drawing them anew would hide a copy.
fn largest_copy(path: &Path) -> [usize; 2] {
    let subject = Subject::open(path, &RequestOptions::new().layered(true).size([48, 48])).unwrap();
    let info = subject.ask(Question::Info, &RequestOptions::new()).unwrap().to_json().unwrap();
    let info: serde_json::Value = serde_json::from_str(&info).unwrap();
    let sets: Vec<Vec<u64>> = serde_json::from_value(info["layered"]["variants"].clone()).unwrap();
    let first_of: HashMap<u64, u64> =
        sets.iter().flat_map(|set| set.iter().map(|&gid| (gid, set[0]))).collect();
    let sample = stacks(path, &first_of);
    let folder = tempfile::tempdir().unwrap();
    let copy = |seed: u64| {
        let result = folder.path().join("result.tmx");
        subject.ask(Question::Solve, &RequestOptions::new().seed(seed)).unwrap().save(&result, None).unwrap();
        largest_shared(&sample, &stacks(&result, &first_of))
    };
    (1..=3).map(copy).max_by_key(|[width, height]| width * height).unwrap()
}

fn stacks(path: &Path, first_of: &HashMap<u64, u64>) -> Stacks {
    let map = tiled::Loader::new().load_tmx_map(path).unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    let first_id = |after: &str| after.split('"').next().unwrap().parse::<u64>().unwrap();
    let first_ids = text.split("firstgid=\"").skip(1).map(first_id).collect_vec();
    let layers = map.layers().filter_map(|layer| layer.as_tile_layer()).collect_vec();
    let gid = |layer: &tiled::TileLayer<'_>, x: u32, y: u32| {
        let Some(tile) = layer.get_tile(x as i32, y as i32) else { return 0 };
        let flips =
            u64::from(tile.flip_h) << 31 | u64::from(tile.flip_v) << 30 | u64::from(tile.flip_d) << 29;
        let gid = flips | (first_ids[tile.tileset_index()] + u64::from(tile.id()));
        first_of.get(&gid).copied().unwrap_or(gid)
    };
    let stack = |x: u32, y: u32| layers.iter().map(|layer| gid(layer, x, y)).collect();
    (0..map.height).map(|y| (0..map.width).map(|x| stack(x, y)).collect()).collect()
}

/// The width and the height of the largest rectangle that is in both.
fn largest_shared(sample: &Stacks, result: &Stacks) -> [usize; 2] {
    let mut best = [0, 0];
    let shifts = |of_sample: usize, of_result: usize| 1 - of_sample as isize..of_result as isize;
    for (down, across) in
        iproduct!(shifts(sample.len(), result.len()), shifts(sample[0].len(), result[0].len()))
    {
        // For each column, how many cells agree from this row up.
        let mut heights = vec![0; sample[0].len()];
        for (y, row) in sample.iter().enumerate() {
            for (x, stack) in row.iter().enumerate() {
                let theirs = result
                    .get(y.wrapping_add_signed(down))
                    .and_then(|row| row.get(x.wrapping_add_signed(across)));
                heights[x] = if theirs == Some(stack) { heights[x] + 1 } else { 0 };
                let mut height = usize::MAX;
                for (width, &column) in
                    (1..).zip(heights[..=x].iter().rev().take_while(|&&column| column > 0))
                {
                    height = height.min(column);
                    if width * height > best[0] * best[1] {
                        best = [width, height];
                    }
                }
            }
        }
    }
    best
}
