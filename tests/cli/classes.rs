//! Learning from pictures that are not exact pixel art.

use image::{DynamicImage, ImageFormat, Rgb, RgbImage, imageops};
use itertools::{Itertools, iproduct};
use rand::{RngExt, SeedableRng};

use crate::{Desk, png};

/// The true tile of each cell: sea, with islands of land that have a house here and there.
fn truth(x: u32, y: u32) -> usize {
    const HOUSES: [(u32, u32); 9] =
        [(3, 2), (10, 4), (19, 3), (5, 9), (14, 10), (21, 8), (2, 15), (9, 14), (18, 15)];
    match HOUSES.iter().map(|house| house.0.abs_diff(x).pow(2) + house.1.abs_diff(y).pow(2)).min().unwrap() {
        0 => 2,
        1..=4 => 1,
        _ => 0,
    }
}

/// 24x18 tiles of `side` pixels, with noise on every pixel.
fn scan(side: u32) -> RgbImage {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    RgbImage::from_fn(24 * side, 18 * side, |x, y| {
        let grain = ((x % side * 5 + y % side * 3 + x % side * (y % side)) % 7 * 10) as u8;
        let color = [[10, 40, 160], [60, 160, 40], [180, 30, 20]][truth(x / side, y / side)];
        Rgb(color.map(|channel: u8| channel + grain + random.random_range(0..10)))
    })
}

fn encoded(picture: &RgbImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    DynamicImage::from(picture.clone()).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn desk() -> Desk {
    Desk::new().with("map.jpg", encoded(&scan(8), ImageFormat::Jpeg)).with("map.png", png(scan(8)))
}

/// Each cell of the picture has the colour of the true tile that its class stands for.
#[track_caller]
fn assert_drawn_as_classes(desk: &Desk, picture: &str, table: &str) {
    let picture = desk.picture(picture);
    for (row, y) in desk.text(table).lines().zip(0..) {
        for (name, x) in row.split(',').zip(0..) {
            let strongest = picture[(8 * x + 4, 8 * y + 4)].0[..3].iter().position_max().unwrap();
            assert_eq!(name, ["class3", "class2", "class1"][strongest], "at {x},{y}");
        }
    }
}

#[test]
fn the_classes_of_a_noisy_map_are_its_true_tiles_in_any_format() {
    let desk = desk().with("map.webp", encoded(&scan(8), ImageFormat::WebP));
    desk.put("misnamed.PNG", encoded(&scan(8), ImageFormat::Jpeg));
    let expected =
        (0..18).map(|y| (0..24).map(|x| format!("class{}", truth(x, y) + 1)).join(",") + "\n").join("");
    for name in ["map.jpg", "map.png", "map.webp", "misnamed.PNG"] {
        // A window as large as the sample leaves only the sample.
        desk.ask(
            &format!("solve {name} --tile-size 8 --classes 3 --kernel 24x18 --size 24x18 -o a.csv -o a.png"),
            0,
        );
        assert_eq!(desk.text("a.csv"), expected, "{name}");
        assert_drawn_as_classes(&desk, "a.png", "a.csv");
    }
}

#[test]
fn each_cell_is_one_of_the_samples_own_tiles_and_not_always_the_same() {
    let desk = desk();
    desk.ask("solve map.png --tile-size 8 --classes 3 --size 20x20 --seed 1 --polish 2 -o a.png -o a.csv -o a.html -o a.tmx", 0);
    let tiles = |name: &str| {
        let picture = desk.picture(name);
        let cells = iproduct!(0..picture.width() / 8, 0..picture.height() / 8);
        cells
            .map(|(x, y)| imageops::crop_imm(&picture, 8 * x, 8 * y, 8, 8).to_image().into_raw())
            .unique()
            .collect_vec()
    };
    let (own, drawn) = (tiles("map.png"), tiles("a.png"));
    assert!(drawn.len() > 40 && drawn.iter().all(|tile| own.contains(tile)));
    assert_drawn_as_classes(&desk, "a.png", "a.csv");
}

#[test]
fn with_no_tile_size_the_colours_are_reduced() {
    let desk = Desk::new().with("map.png", png(scan(1)));
    assert!(desk.run("info map.png").err.contains("--classes"));
    desk.ask("solve map.png --classes 3 --scale 1 --seed 1 -o a.png", 0);
    assert_eq!(desk.picture("a.png").pixels().unique().count(), 3);
}

#[test]
fn the_grid_and_its_offset_are_found_or_said_to_be_missing() {
    let desk = Desk::new();
    for (side, [x, y]) in [(8, [0, 0]), (12, [5, 2]), (10, [1, 7])] {
        let picture = imageops::crop_imm(&scan(side), x, y, 20 * side, 17 * side).to_image();
        desk.put("a.jpg", encoded(&picture, ImageFormat::Jpeg));
        let ran = desk.run("info a.jpg --tile-size auto --classes 3");
        let found =
            format!("tiles of {side} pixels, the first at {},{}", (side - x) % side, (side - y) % side);
        assert!(ran.code == 0 && ran.err.contains(&found), "{found}: {}", ran.err);
    }
    desk.refuses("info @art/painted.jpg --tile-size auto --classes 8", &["no grid"]);
}

#[test]
fn classes_are_ordinary_tiles_in_a_problem_file() {
    let desk = desk();
    desk.ask("init map.jpg --tile-size auto --classes 3 --symmetry 8 --size 16x16", 0);
    let houses = |count: u32| {
        format!(
            "{}\n[[constraints]]\ntype = 'count'\ntiles = 'class3'\nmin = {count}\nmax = {count}",
            desk.text("map.toml")
        )
    };
    desk.put("few.toml", houses(4));
    desk.ask("solve few.toml --seed 5 -o a.csv -o a.json -o a.png", 0);
    assert_eq!(desk.text("a.csv").matches("class3").count(), 4);
    assert_drawn_as_classes(&desk, "a.png", "a.csv");
    desk.ask("verify few.toml a.json", 0);
    desk.put("many.toml", houses(256));
    assert_eq!(desk.ask("check many.toml", 1)["status"], "unsatisfiable");

    desk.ask("info map.png --tile-size 8 --classes 3 --scale 1 -o sheet.png", 0);
    // Three tiles alone could not have so many colours.
    assert!(desk.picture("sheet.png").pixels().unique().count() > 1000);
}

#[test]
fn samples_share_their_classes() {
    let desk = desk().with("flipped.png", png(imageops::flip_horizontal(&scan(8))));
    let problem = |count: u32| {
        let sample =
            |name: &str, count: u32| format!("{{ file = '{name}', tile_size = 8, classes = {count} }}");
        format!("size = [9, 9]\nlearn.samples = [{}, {}]", sample("map.jpg", 3), sample("flipped.png", count))
    };
    desk.put("p.toml", problem(3));
    assert_eq!(desk.ask("info p.toml", 0)["tiles"], 3);
    desk.put("p.toml", problem(4));
    desk.refuses("info p.toml", &["p.toml:2", "samples[1]", "same settings"]);
}

fn assert_windows_agree(desk: &Desk, flags: &str) {
    let chunk = |at: &str, size: &str| {
        desk.ask(
            &format!(
                "chunk map.png --tile-size 8 --classes 3 {flags} --seed 3 --at {at} --size {size} -o a.png"
            ),
            0,
        );
        desk.picture("a.png")
    };
    let (whole, part) = (chunk("-9,100", "20x14"), chunk("-2,103", "6x5"));
    assert!(imageops::crop_imm(&whole, 7 * 8, 3 * 8, 6 * 8, 5 * 8).to_image() == part);
}

#[test]
fn the_windows_of_a_world_agree_in_every_pixel() {
    assert_windows_agree(&desk(), "");
}

#[test]
fn what_cannot_be_classified_is_refused() {
    let desk = desk().with("a.txt", "ab\nba");
    assert!(desk.run("info map.jpg --tile-size 8").err.contains("--classes"));
    desk.refuses("solve map.jpg --classes 0", &["1 to 1024"]);
    desk.refuses("solve map.jpg --classes 3 --tile-size 500", &["map.jpg", "smaller than a tile"]);
    desk.refuses("solve map.jpg --classes 3 --tile-size 0", &["at least 1"]);
    desk.refuses("solve map.jpg --classifier vqvae", &["classes"]);
    desk.refuses("solve map.jpg --classes 3 --model m.safetensors", &["vqvae"]);
    desk.refuses("solve map.jpg --classes 3 --classifier vqvae --model map.png", &[".safetensors"]);
    assert!(
        desk.run("info map.jpg --tile-size 8 --classes 3 --symmetry 2 --sides north").err.contains("seams")
    );
    desk.refuses("solve a.txt --classes 3", &[".jpg"]);
    desk.refuses("solve dominoes.toml --classes 3", &["--classes does not apply"]);

    let mut bytes = encoded(&scan(8), ImageFormat::Jpeg);
    desk.put("short.jpg", &bytes[..bytes.len() / 2]);
    desk.refuses("solve short.jpg --classes 3", &["cut short"]);
    let frame = bytes.windows(2).position(|mark| mark == [0xff, 0xc0]).unwrap();
    bytes[frame + 5..frame + 9].fill(0xf0);
    desk.put("huge.jpg", bytes);
    desk.refuses("solve huge.jpg --classes 3 --tile-size 16", &["huge.jpg", "--max-pixels"]);
}

#[cfg(not(feature = "vqvae"))]
#[test]
fn a_build_with_no_vqvae_says_how_to_get_it() {
    desk().refuses("solve map.jpg --tile-size 8 --classes 3 --classifier vqvae", &["--features vqvae"]);
}

#[cfg(feature = "vqvae")]
#[test]
fn training_lowers_the_loss_and_leaves_no_code_unused() {
    let pictures = [nutwfc::Art::load(desk().path("map.jpg")).unwrap()];
    let classifier = nutwfc::Classifier::new(6).tile_size(8).seed(2);
    let mut losses = Vec::new();
    let model = classifier.train(&pictures, 80, |_, loss| losses.push(loss)).unwrap();
    assert!(losses[79] < losses[0] / 10.0, "{losses:?}");
    let classes = classifier.with_model(&pictures, &model).unwrap().classify(&pictures[0]).unwrap();
    assert_eq!(classes.iter().unique().count(), 6);
    let pairs = iproduct!(0..18, 0..24).map(|(y, x)| truth(x, y)).zip(classes);
    assert_eq!(pairs.unique().count(), 6, "a class mixes two tiles");
}

#[cfg(feature = "vqvae")]
#[test]
fn a_model_is_trained_once_and_a_wrong_one_is_refused() {
    let desk = desk();
    let flags = "--classifier vqvae --training-steps 60";
    let solve = format!("solve map.png --tile-size 8 --classes 3 {flags} --seed 1 -o a.png -o a.csv");
    let first = (desk.run(&solve).err, desk.picture("a.png"));
    assert!(first.0.contains("step 60 of 60") && first.0.contains("saved the model"), "{}", first.0);
    assert_drawn_as_classes(&desk, "a.png", "a.csv");
    assert!(desk.run(&solve).err.is_empty() && desk.picture("a.png") == first.1);
    assert_windows_agree(&desk, flags);

    let solve = format!("{solve} --model m.safetensors");
    desk.ask(&solve, 0);
    desk.refuses(&solve.replace("--classes 3", "--classes 4"), &["m.safetensors", "made for 3 classes"]);
    desk.refuses(&solve.replace("--tile-size 8", "--tile-size 4"), &["tiles of 8 pixels"]);
    desk.refuses(&format!("{solve} --class-seed 7"), &["class seed 0, not 7"]);
    let mut model = std::fs::read(desk.path("m.safetensors")).unwrap();
    model[50_000] ^= 1;
    for length in [model.len(), 40_000, 3] {
        desk.put("m.safetensors", &model[..length]);
        desk.refuses(&solve, &["m.safetensors", "damaged"]);
    }
}
