use itertools::{Itertools, iproduct};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::kmeans::{self, Points};
use super::{Classifier, features, grid};
use crate::base::budget::Budget;
use crate::{Art, Color};

fn random() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn picture(size: [u32; 2], mut color: impl FnMut(u32, u32) -> Color) -> Art {
    Art::new(size, iproduct!(0..size[1], 0..size[0]).map(|(y, x)| color(x, y)).collect()).unwrap()
}

#[test]
fn a_distance_in_lanes_is_the_plain_sum() {
    let a = (0..37).map(|value| value as f32).collect_vec();
    assert_eq!(kmeans::distance(&a, &[0.0; 37]), (0..37).map(|value| value * value).sum::<i32>() as f32);
}

#[test]
fn centres_settle_on_the_clumps_and_are_no_more_than_the_distinct_points() {
    let centres = |values: Vec<f32>, count: usize| {
        let found = kmeans::centres(&Points { width: 1, values }, count, &mut random(), &Budget::endless());
        found.unwrap().values.into_iter().sorted_by(f32::total_cmp).collect_vec()
    };
    assert_eq!(centres(vec![0.0, 2.0, 100.0, 102.0, 50.0], 3), [1.0, 50.0, 101.0]);
    assert_eq!(centres(vec![7.0, 7.0, 9.0], 5), [7.0, 9.0]);
}

#[test]
fn a_weight_of_nothing_is_never_drawn() {
    let mut random = random();
    assert_eq!(kmeans::draw(&[0.0, 0.0], &mut random), None);
    assert!((0..100).all(|_| kmeans::draw(&[0.0, 3.0, 0.0], &mut random) == Some(1)));
}

#[test]
fn what_lies_under_a_clear_pixel_does_not_count() {
    assert_eq!(features::channels(Color([200, 10, 30, 0])), features::channels(Color([0, 0, 0, 0])));
    assert_eq!(features::color(features::channels(Color::rgb(200, 10, 30))), Color::rgb(200, 10, 30));
}

#[test]
fn the_commonest_class_is_the_first() {
    let mut random = random();
    let noisy =
        picture([16, 4], |x, _| Color::rgb(if x < 4 { 220 } else { 20 }, random.random_range(90..99), 0));
    let classes = Classifier::new(2).tile_size(4).cluster(std::slice::from_ref(&noisy)).unwrap();
    assert_eq!(classes.classify(&noisy).unwrap(), [1, 0, 0, 0]);
    assert!(Classifier::new(0).cluster(&[noisy]).is_err());
}

#[test]
fn the_grid_of_a_picture_is_found_with_its_offset() {
    let mut random = random();
    let tiles =
        (0..4 * 64).map(|_| Color::rgb(random.random(), random.random(), random.random())).collect_vec();
    let map = (0..21 * 21).map(|_| random.random_range(0..4_u32)).collect_vec();
    let screenshot = picture([157, 158], |x, y| {
        let [x, y] = [x + 3, y + 2];
        tiles[(64 * map[(x / 8 + 21 * (y / 8)) as usize] + x % 8 + 8 * (y % 8)) as usize]
    });
    assert_eq!(grid::find(&screenshot), Some(grid::Lattice { side: 8, offset: [5, 6] }));
    assert_eq!(grid::find(&picture([64, 64], |_, _| Color::rgb(9, 9, 9))), None);
}
