//! Learning from the artists' maps once they are JPEGs: clusters beside the VQ-VAE, which needs `--features vqvae`.
//!
//! Both learn from the top four fifths of a map, and redraw the rest. Errors are root mean squares, of 255.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use image::codecs::jpeg::JpegEncoder;
use image::{Rgb, RgbImage, imageops};
use itertools::{Itertools, iproduct};
use nutwfc::{Art, Classes, Classifier, Color, Learn, Options, Outcome, Problem, Solver};

use crate::measure::corpus;

const MAPS: [&str; 8] =
    ["1985", "2bmmv", "blowharder", "jawbreaker", "kyst", "mccaves", "pillmortal", "vilenes"];
const CLASSES: u32 = 24;
const RESULT_SIDE: u32 = 48;

struct Map {
    side: u32,
    learned: RgbImage,
    held_out: RgbImage,
    /// The true tile of each cell of `learned`.
    truth: Vec<[u8; 4]>,
}

/// Each pair has the renderer's figure, and that of drawing each class as its mean.
struct Figures {
    redrawing: [f64; 2],
    /// As multiples of the sample's own.
    edges: [f64; 2],
    agreement: f64,
}

fn art(picture: &RgbImage) -> Art {
    let colors = picture.pixels().map(|&Rgb([red, green, blue])| Color::rgb(red, green, blue));
    Art::new([picture.width(), picture.height()], colors.collect()).unwrap()
}

fn error<'a>(pairs: impl Iterator<Item = (&'a Rgb<u8>, &'a Rgb<u8>)>) -> f64 {
    let squares =
        pairs.flat_map(|(a, b)| (0..3).map(|k| f64::from(a[k].abs_diff(b[k])).powi(2))).collect_vec();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

fn edge_mismatch(picture: &RgbImage, side: u32) -> f64 {
    let lines = |length: u32| (side..length).step_by(side as usize);
    let across = iproduct!(lines(picture.width()), 0..picture.height())
        .map(|(x, y)| (&picture[(x - 1, y)], &picture[(x, y)]));
    let down = iproduct!(0..picture.width(), lines(picture.height()))
        .map(|(x, y)| (&picture[(x, y - 1)], &picture[(x, y)]));
    error(across.chain(down))
}

fn entropy(values: impl Iterator<Item = impl Hash + Eq>) -> f64 {
    let counts = values.counts();
    let total = counts.values().sum::<usize>() as f64;
    counts.values().map(|&count| count as f64 / total).map(|share| -share * share.ln()).sum()
}

/// Normalised mutual information: 1 if the two sort the cells alike, and 0 if one tells nothing of the other.
fn agreement(labels: &[u32], truth: &[[u8; 4]]) -> f64 {
    let apart = entropy(labels.iter()) + entropy(truth.iter());
    2.0 * (apart - entropy(labels.iter().zip(truth))) / apart
}

fn figures(map: &Map, classes: &Classes) -> Figures {
    let side = map.side;
    let labels = classes.classify(&art(&map.learned)).unwrap();
    let key = |labels: &[u32], width: u32, x: u32, y: u32| {
        (labels[(x / side + y / side * (width / side)) as usize], x % side, y % side)
    };
    let mut sums: HashMap<_, [u32; 4]> = HashMap::new();
    for (x, y, &Rgb([red, green, blue])) in map.learned.enumerate_pixels() {
        let sum = sums.entry(key(&labels, map.learned.width(), x, y)).or_default();
        sum.iter_mut().zip([red, green, blue, 1]).for_each(|(sum, value)| *sum += u32::from(value));
    }
    let draw_both = |size: [u32; 2], labels: &[u32]| {
        let png = classes.draw(size, labels).unwrap().to_png().unwrap();
        let means = RgbImage::from_fn(size[0] * side, size[1] * side, |x, y| {
            let sum = sums.get(&key(labels, size[0] * side, x, y)).unwrap_or(&[128, 128, 128, 1]);
            Rgb([0, 1, 2].map(|k| ((sum[k] + sum[3] / 2) / sum[3]) as u8))
        });
        [image::load_from_memory(&png).unwrap().into_rgb8(), means]
    };
    let held_size = [map.held_out.width() / side, map.held_out.height() / side];
    let redrawn = draw_both(held_size, &classes.classify(&art(&map.held_out)).unwrap());

    let learn = Learn::overlapping([2, 2]).sample(classes.sample(&art(&map.learned)).unwrap());
    let solver = Solver::new(&Problem::new([RESULT_SIDE; 2]).learn(learn)).unwrap();
    let mut edges = [0.0; 2];
    for seed in 1..=3 {
        let Outcome::Solved(solution) = solver.solve(&Options::new().seed(seed)).unwrap() else {
            panic!("not solved")
        };
        let placed = solution.placements().sorted_by_key(|placed| [placed.origin()[1], placed.origin()[0]]);
        let result =
            placed.map(|placed| placed.tile()["class".len()..].parse::<u32>().unwrap() - 1).collect_vec();
        for (sum, picture) in edges.iter_mut().zip(draw_both([RESULT_SIDE; 2], &result)) {
            *sum += edge_mismatch(&picture, side) / edge_mismatch(&map.learned, side) / 3.0;
        }
    }
    let redrawing = redrawn.map(|picture| error(picture.pixels().zip(map.held_out.pixels())));
    Figures { redrawing, edges, agreement: agreement(&labels, &map.truth) }
}

fn report(
    work: &str,
    target: &str,
    Figures { redrawing, edges, agreement }: &Figures,
    seconds: f64,
    is_met: bool,
) {
    println!(
        "| {work} | {target} | redrawing {:.1} (means {:.1}), edges {:.2} (means {:.2}), agreement {agreement:.2}, {seconds:.2} s | {} |",
        redrawing[0],
        redrawing[1],
        edges[0],
        edges[1],
        if is_met { "met" } else { "**missed**" }
    );
}

/// Also saves the whole of it as `jpeg`.
fn load(name: &str, jpeg: &Path) -> Map {
    let open = |ending: &str| image::open(corpus(&format!("maps/{name}{ending}.png"))).unwrap();
    let mut bytes = Vec::new();
    JpegEncoder::new_with_quality(&mut bytes, 80).encode_image(&open("").into_rgb8()).unwrap();
    std::fs::write(jpeg, &bytes).unwrap();
    let picture = image::load_from_memory(&bytes).unwrap().into_rgb8();
    let cells = open("-cells").into_rgba8();
    let side = picture.width() / cells.width();
    let rows = cells.height() * 4 / 5;
    let band = |from: u32, to: u32| {
        imageops::crop_imm(&picture, 0, from * side, picture.width(), (to - from) * side).to_image()
    };
    let truth = cells.pixels().take((rows * cells.width()) as usize).map(|pixel| pixel.0).collect();
    Map { side, learned: band(0, rows), held_out: band(rows, cells.height()), truth }
}

/// `NUTWFC_MAPS` may name some of the maps.
pub fn classes() {
    let folder = tempfile::tempdir().unwrap();
    let only = std::env::var("NUTWFC_MAPS").ok();
    for name in MAPS.into_iter().filter(|name| only.as_ref().is_none_or(|only| only.contains(name))) {
        let map = load(name, &folder.path().join("map.jpg"));
        let classifier = Classifier::new(CLASSES).tile_size(map.side);
        let pictures = [art(&map.learned)];
        let words = format!(
            "solve map.jpg --tile-size {} --classes {CLASSES} --kernel 2 --seed 1 -o new.png",
            map.side
        );
        let start = Instant::now();
        let run =
            Command::new(env!("CARGO_BIN_EXE_nutwfc")).args(words.split(' ')).current_dir(&folder).output();
        let seconds = start.elapsed().as_secs_f64();
        assert!(run.unwrap().status.success());
        let own = figures(&map, &classifier.cluster(&pictures).unwrap());
        report(
            &format!("{name}, clusters"),
            "2 s, edges 1.5",
            &own,
            seconds,
            seconds <= 2.0 && own.edges[0] <= 1.5,
        );

        #[cfg(feature = "vqvae")]
        {
            let start = Instant::now();
            let model = classifier.train(&pictures, 1000, |_, _| {}).unwrap();
            let own = figures(&map, &classifier.with_model(&pictures, &model).unwrap());
            let seconds = start.elapsed().as_secs_f64();
            let is_met =
                seconds <= 300.0 && own.redrawing[0] < own.redrawing[1] && own.edges[0] < own.edges[1];
            report(&format!("{name}, VQ-VAE"), "300 s, both below the means", &own, seconds, is_met);
        }
    }
}
