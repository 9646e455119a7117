//! The pixels along one side of a tile.

use crate::problem::art::{Art, Color};
use crate::problem::geometry::points;

/// The mean difference in a channel, up to which two pixels are of one picture, and two stretches look alike.
const SAME_PICTURE: u32 = 40;
const ALIKE: u32 = 14;
/// Rims are compared by the means of so many stretches, since a texture's own pixels never agree.
const STRETCHES: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Rim(Vec<Color>);

fn is_solid(color: Color) -> bool {
    color.0[3] >= 32
}

fn difference(a: [u32; 4], b: [u32; 4]) -> u32 {
    (0..4).map(|channel| a[channel].abs_diff(b[channel])).sum::<u32>() / 3
}

impl Rim {
    /// `side` is east, west, south or north, from 0.
    pub fn of(art: &Art, side: usize) -> Self {
        let axis = side / 2;
        let mut line = [art.extent[0], art.extent[1], 1];
        line[axis] = 1;
        let pixel = |mut point: [i32; 3]| {
            point[axis] = if side.is_multiple_of(2) { art.extent[axis] - 1 } else { 0 };
            art.at(point)
        };
        Self(points(line).map(pixel).collect())
    }

    fn facing<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = [Color; 2]> + Clone {
        self.0.iter().zip(&other.0).map(|(&ours, &theirs)| [ours, theirs])
    }

    /// The share of its length along which both it and a facing rim show something.
    pub fn contact(&self, other: &Self) -> f64 {
        self.facing(other).filter(|pair| pair.iter().copied().all(is_solid)).count() as f64
            / self.0.len() as f64
    }

    /// Whether a picture is cut here, and goes on at the facing rim.
    pub fn continues_in(&self, other: &Self) -> bool {
        let either = self.facing(other).filter(|pair| pair.iter().copied().any(is_solid));
        let both = either.clone().filter(|pair| pair.iter().copied().all(is_solid));
        let length = both.clone().count();
        let differences: u32 = both.map(|[a, b]| difference(a.0.map(u32::from), b.0.map(u32::from))).sum();
        4 * length >= self.0.len()
            && 10 * length >= 7 * either.count()
            && differences <= SAME_PICTURE * length as u32
    }

    /// Whether whatever fits the one fits the other.
    pub fn looks_like(&self, other: &Self) -> bool {
        let mean = |pixels: &[Color]| {
            let channel = |k: usize| pixels.iter().map(|color| u32::from(color.as_seen().0[k])).sum::<u32>();
            [0, 1, 2, 3].map(|k| channel(k) / pixels.len() as u32)
        };
        let stretch = self.0.len().div_ceil(STRETCHES);
        let mut pairs = self.0.chunks(stretch).zip(other.0.chunks(stretch));
        pairs.all(|(ours, theirs)| difference(mean(ours), mean(theirs)) <= ALIKE)
    }
}
