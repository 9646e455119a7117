//! Samples that are cut into rooms.

use std::collections::HashSet;

use itertools::{Itertools, iproduct};

use crate::Desk;

const KEEP: &str = "@art/keep.txt --rooms 9x7";

fn rooms(text: &str, [width, height]: [usize; 2]) -> Vec<String> {
    let lines = text.lines().collect_vec();
    let room = |(row, column): (usize, usize)| {
        lines[row * height..][..height].iter().map(|line| &line[column * width..][..width]).join("\n")
    };
    iproduct!(0..lines.len() / height, 0..lines[0].len() / width).map(room).collect()
}

#[test]
fn every_room_is_one_of_the_sample_and_doors_join_them_all() {
    let desk = Desk::new();
    let known = rooms(include_str!("../../examples/art/keep.txt"), [9, 7]);
    for seed in 1..=5 {
        desk.ask(&format!("solve {KEEP} --size 7x5 --seed {seed} -o r.txt"), 0);
        let text = desk.text("r.txt");
        let made = rooms(&text, [9, 7]);
        assert!(made.len() == 35 && made.iter().all(|room| known.contains(room)));
        assert!(made.iter().filter(|room| !room.starts_with('-')).count() > 17, "{text}");

        let cells = text
            .lines()
            .zip(0..)
            .flat_map(|(line, y)| line.chars().zip(0..).map(move |(mark, x)| (mark, (x, y))));
        let (doors, open): (Vec<_>, Vec<_>) =
            cells.filter(|cell| !"#-".contains(cell.0)).partition(|cell| cell.0 == '+');
        let beside = |(x, y): (i32, i32)| [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)];
        assert!(
            doors.iter().all(|door| doors.iter().any(|other| beside(door.1).contains(&other.1))),
            "{text}"
        );
        let mut unreached: HashSet<_> = doors.iter().chain(&open).map(|cell| cell.1).collect();
        let mut todo = vec![open[0].1];
        while let Some(cell) = todo.pop() {
            todo.extend(beside(cell).into_iter().filter(|other| unreached.remove(other)));
        }
        assert!(unreached.is_empty(), "{text}");
    }
}

/// The walls are two cells thick with the doors in the inner line, and a torch is no door.
#[test]
fn doors_within_a_thick_wall_are_found() {
    let room = |north: &str, south: &str| {
        format!("WWWWWWWW\n{north}\n{}{south}\nWWWWWWWW\n", "WWFFFFWW\n".repeat(4))
    };
    let [wall, door, torch] = ["WWWWWWWW", "WWWDDWWW", "WWtWWWWW"];
    let desk = Desk::new().with("s.txt", room(torch, door) + &room(door, door) + &room(door, wall));
    desk.ask("solve s.txt --rooms 8x8 --size 1x6 --seed 1 -o r.txt", 0);
    assert_eq!(desk.text("r.txt"), room(torch, door) + &room(door, door).repeat(4) + &room(door, wall));
}

#[test]
fn init_writes_the_same_problem_and_a_wrong_size_is_refused() {
    let desk = Desk::new();
    desk.ask(&format!("init {KEEP} -o p.toml"), 0);
    assert_eq!(
        desk.ask("solve p.toml --seed 2", 0)["placements"],
        desk.ask(&format!("solve {KEEP} --seed 2"), 0)["placements"]
    );
    desk.refuses("solve @art/keep.txt --rooms 7x9", &["--rooms", "45x28", "whole number"]);
    desk.refuses(&format!("solve {KEEP} --kernel 3"), &["--kernel"]);
}
