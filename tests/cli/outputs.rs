//! Each output format, read back.

use image::AnimationDecoder;
use itertools::Itertools;

use crate::Desk;

#[test]
fn a_flat_picture_outlines_each_tile_of_several_cells() {
    let desk = Desk::new();
    desk.ask("solve dominoes.toml --size 4x1 --scale 8 -o out.png", 0);
    let picture = desk.picture("out.png");
    assert_eq!(picture.dimensions(), (32, 8));
    assert_eq!(
        (0..32).filter(|&x| picture.get_pixel(x, 4).0 != [0x30, 0x60, 0xc0, 255]).collect_vec(),
        [0, 15, 16, 31]
    );
}

#[test]
fn a_solid_picture_shades_three_faces_and_leaves_out_air() {
    let desk = Desk::new().with("p.toml", "size = [1, 1, 2]\nstart.text = ['a', '.']\ntiles = [{ name = 'a', symbol = 'a' }, { name = 'air', symbol = '.', empty = true }]");
    desk.ask("solve p.toml -o out.png", 0);
    let picture = desk.picture("out.png");
    assert_eq!(picture.pixels().filter(|pixel| pixel.0[3] > 0).unique().count(), 3);
    assert_eq!(picture.get_pixel(picture.width() / 2, 10).0[3], 0);
}

#[test]
fn text_and_csv_read_back_as_samples() {
    let desk = Desk::new().with(
        "p.toml",
        "size = [3, 2, 2]\nblocked = [{ from = [1, 0, 1] }]\ntiles = [{ name = '=SUM(1)', symbol = 'a' }]",
    );
    desk.ask("solve p.toml -o out.txt -o out.csv", 0);
    assert_eq!(desk.text("out.txt"), "aaa\naaa\n\na?a\naaa\n");
    assert!(desk.text("out.csv").starts_with("'=SUM(1),"));
    assert_eq!(desk.ask("solve out.csv --size 1x1x2 --kernel 1x1x2", 0)["placements"][1]["tile"], "=SUM(1)");
}

#[test]
fn a_vox_past_256_cells_is_several_models_that_read_back_as_one() {
    let desk = Desk::new().with(
        "p.toml",
        "size = [301, 3, 2]\ntiles = [{ name = 'a', color = '#ff0000' }, { name = 'b', color = '#00ff00' }]",
    );
    let answer = desk.ask("solve p.toml -o out.vox", 0);
    let data = dot_vox::load_bytes(&std::fs::read(desk.path("out.vox")).unwrap()).unwrap();
    assert_eq!(
        data.models.iter().map(|model| (model.size.x, model.voxels.len())).collect_vec(),
        [(256, 256 * 6), (45, 45 * 6)]
    );
    let again = desk.ask("solve out.vox --size 301x3x2 --kernel 301x3x2", 0);
    let names = |answer: &serde_json::Value| {
        answer["placements"]
            .as_array()
            .unwrap()
            .iter()
            .map(|placed| placed["tile"] == "a" || placed["tile"] == "#ff0000")
            .collect_vec()
    };
    assert_eq!(names(&again), names(&answer));
}

#[test]
fn more_colours_than_a_vox_holds_are_merged_with_a_warning() {
    let tiles = (0..300)
        .map(|n| format!("{{ name = '{n}', color = '#{:02x}{:02x}40' }}", n % 20 * 12, n / 20 * 16))
        .join(", ");
    let desk = Desk::new().with(
        "p.toml",
        format!("size = [20, 15]\ntiles = [{tiles}]\nconstraints = [{{ type = 'all-tiles' }}]"),
    );
    assert!(desk.run("solve p.toml -o out.vox").err.contains("300 were merged"));
    assert!((100..=255).contains(&desk.ask("info out.vox", 0)["tiles"].as_u64().unwrap()));
}

#[test]
fn a_new_tiled_map_has_a_tile_set_and_a_layer_for_each_level() {
    let desk = Desk::new();
    desk.ask("solve dominoes.toml --size 4x2x3 -o out.tmx", 0);
    let map = tiled::Loader::new().load_tmx_map(desk.path("out.tmx")).unwrap();
    assert_eq!((map.width, map.height, map.layers().len()), (4, 2, 3));
    assert_eq!(desk.picture("out.tileset.png").get_pixel(0, 0).0, [0x30, 0x60, 0xc0, 255]);
    desk.ask("solve @hexmap.toml -o hex.tmx", 0);
    assert_eq!(
        tiled::Loader::new().load_tmx_map(desk.path("hex.tmx")).unwrap().orientation,
        tiled::Orientation::Hexagonal
    );
}

#[test]
fn an_animation_starts_with_means_and_the_growth_diagram_follows_the_order() {
    let desk = Desk::new().with(
        "p.toml",
        "size = [8, 8]\ntiles = [{ name = 'a', color = '#000000' }, { name = 'b', color = '#c8c8c8' }]",
    );
    desk.ask("solve p.toml --order lexical --scale 1 -o run.gif -o end.png --growth growth.png", 0);
    let file = std::io::BufReader::new(std::fs::File::open(desk.path("run.gif")).unwrap());
    let frames = image::codecs::gif::GifDecoder::new(file).unwrap().into_frames().collect_frames().unwrap();
    assert!(frames.len() > 30 && frames[0].buffer().get_pixel(7, 7).0 == [100, 100, 100, 255]);
    assert_eq!(frames.last().unwrap().buffer(), &desk.picture("end.png"));
    let growth = desk.picture("growth.png");
    assert!(
        growth.get_pixel(0, 0).0[0] > growth.get_pixel(0, 0).0[2]
            && growth.get_pixel(7, 7).0[2] > growth.get_pixel(7, 7).0[0]
    );
}

#[test]
fn the_sheet_has_every_tile() {
    let desk = Desk::new();
    desk.ask("info @tetrominoes.toml -o sheet.png", 0);
    let sheet = desk.picture("sheet.png");
    assert!(
        [[0x4c, 0xc3, 0xd9, 255], [0xf2, 0x9b, 0x48, 255]]
            .iter()
            .all(|color| sheet.pixels().any(|pixel| pixel.0 == *color))
    );
}

#[test]
fn names_stay_text() {
    let name = "</script><b>\"&'\n1 0";
    let desk = Desk::new()
        .with("p.json", serde_json::json!({ "size": [1, 1], "tiles": [{ "name": name }] }).to_string());
    desk.ask("solve p.json -o out.html -o out.tmx -o out.csv", 0);
    desk.ask("dimacs p.json -o out.cnf", 0);
    assert_eq!(desk.text("out.html").matches("</script>").count(), 2);
    let map = tiled::Loader::new().load_tmx_map(desk.path("out.tmx")).unwrap();
    assert_eq!(
        map.tilesets()[0].get_tile(0).unwrap().properties["name"],
        tiled::PropertyValue::StringValue(name.to_owned())
    );
    assert_eq!(desk.ask("solve out.csv --size 1x1 --kernel none", 0)["placements"][0]["tile"], name);
    assert!(
        desk.text("out.cnf")
            .lines()
            .take_while(|line| !line.starts_with("p cnf"))
            .all(|line| line.starts_with("c "))
    );
}
