use itertools::Itertools;

use super::Model;
use crate::base::budget::Budget;
use crate::{Axis, Problem, Region, Rotations, Tile, Tiles};

fn model(problem: &Problem) -> Model {
    Model::new(problem, &Budget::endless()).unwrap()
}

fn neighbours(model: &Model, cell: usize) -> Vec<usize> {
    let mut found = Vec::new();
    model.space.for_neighbours(cell, |one, _| found.push(one));
    found.into_iter().sorted().collect()
}

#[test]
fn orientations_that_look_alike_are_one() {
    let count = |tile: Tile| model(&Problem::new([4, 4, 4]).tile(tile)).catalog.orientation_ids().count();
    let flat = |rows: &str| Tile::new("a").shape([rows]).rotations(Rotations::Z);
    assert_eq!(["##\n##", "####", "###\n.#.", "##.\n.##"].map(|rows| count(flat(rows))), [1, 2, 4, 2]);
    assert_eq!(count(flat("###\n#..").mirror(true)), 8);
    assert_eq!(count(Tile::new("a").boxed([1, 2, 3]).rotations(Rotations::All)), 6);
}

#[test]
fn an_atom_knows_the_rest_of_its_tile() {
    let Model { catalog, .. } = model(&Problem::new([4, 4]).tile(Tile::new("a").shape(["##\n#."])));
    let (corner, east, south) = catalog.atom_ids().collect_tuple().unwrap();
    assert_eq!(catalog.atom_beside(corner, [1, 0, 0]), Some(east));
    assert_eq!(catalog.atom_beside(east, [-1, 1, 0]), Some(south));
    assert_eq!(catalog.atom_beside(east, [0, 1, 0]), None);
    assert_eq!(catalog.origin(south, [2, 3, 0]), [2, 2, 0]);
}

#[test]
fn a_name_a_tag_and_a_star_choose_tiles() {
    let tiles = [Tile::new("oak").tag("tree"), Tile::new("rock"), Tile::new("elm").tag("tree")];
    let Model { catalog, .. } = model(&Problem::new([2, 2]).tiles(tiles));
    let chosen = |name: &str| catalog.tile_set(&Tiles::from(name));
    assert_eq!(chosen("rock").unwrap(), [false, true, false]);
    assert_eq!(chosen("tree").unwrap(), [true, false, true]);
    assert_eq!(chosen("*").unwrap(), [true; 3]);
    assert!(chosen("rok").unwrap_err().message().contains("rock"));
}

#[test]
fn neighbours_follow_the_edges_the_wrapping_and_the_kind_of_cell() {
    let square = Problem::new([3, 3]).tile(Tile::new("a"));
    assert_eq!(neighbours(&model(&square), 0), [1, 3]);
    assert_eq!(neighbours(&model(&square.clone().periodic([Axis::X])), 0), [1, 2, 3]);
    assert_eq!(neighbours(&model(&Problem::hexagonal([3, 3]).tile(Tile::new("a"))), 4).len(), 6);
    let holed = model(&square.block(Region::new([1, 1], [2, 1])));
    assert_eq!(holed.space.open_cells().collect_vec(), [0, 1, 2, 3, 6, 7, 8]);
}

#[test]
fn a_problem_that_makes_no_sense_is_refused() {
    let refused = |problem: Problem| Model::new(&problem, &Budget::endless()).is_err();
    assert!(refused(Problem::new([2, 2]).tiles([Tile::new("a"), Tile::new("a")])));
    assert!(refused(Problem::new([2, 2]).tile(Tile::new("a").weight(-1.0))));
    assert!(refused(Problem::new([0, 2]).tile(Tile::new("a"))));
}
