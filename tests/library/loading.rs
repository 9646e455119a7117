//! Reading and writing with no disk, and the chunks of a .vox.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::path::{Path, PathBuf};

use nutwfc::{Art, Color, ErrorKind, Limits, Loader, Options, Problem, Scene, Solver, Tile};

const RED: Color = Color::rgb(255, 0, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

fn loader(files: &[(&str, &[u8])]) -> Loader {
    let files = files.iter().map(|(path, bytes)| (PathBuf::from(path), bytes.to_vec()));
    Loader::new(files.collect::<BTreeMap<_, _>>())
}

fn count(problem: &Problem) -> String {
    Solver::new(problem).unwrap().count(None, &Options::new()).unwrap().count.to_string()
}

#[test]
fn every_file_that_a_problem_names_comes_from_the_resolver() {
    let art = Art::new([1, 1], vec![RED]).unwrap().to_png().unwrap();
    let set = br#"<set><tiles><tile name="a"/><tile name="b"/></tiles><neighbors><neighbor left="a" right="b"/></neighbors></set>"#;
    let mut loader = loader(&[
        ("levels/learned.toml", b"size = [2, 1]\nlearn.samples = [{ file = '..\\art\\.\\s.txt' }]"),
        (
            "levels/graph.json",
            br#"{"tiles": [{"name": "a"}, {"name": "b"}], "graph": {"dot": "g.dot", "different": "*"}}"#,
        ),
        ("levels/g.dot", b"graph { x -- y; z }"),
        ("levels/tiled.toml", b"size = [3, 1]\ntileset = '../art/set.xml'"),
        ("both.toml", b"components = [{ name = 'one', problem = 'levels/learned.toml' }]"),
        ("art/s.txt", b"ab"),
        ("art/set.xml", set),
        ("art/set/a.png", &art),
        ("art/set/b.PNG", &art),
        ("old/data.xml", set),
        ("old/a.png", &art),
        ("old/b.png", &art),
    ]);
    assert_eq!(count(&loader.problem("levels/learned.toml").unwrap()), "1");
    assert_eq!(count(&loader.problem("./levels/graph.json").unwrap()), "4");
    assert_eq!(count(&loader.problem("levels/tiled.toml").unwrap()), "2");
    assert_eq!(count(&loader.tile_set("old/data.xml", None).unwrap()), "2");
    assert!(matches!(
        loader.assembly("both.toml").unwrap().solve(&Options::new()),
        Ok(nutwfc::Assembled::Solved(_))
    ));
    assert_eq!(loader.art("art/set/a.png").unwrap(), Art::new([1, 1], vec![RED]).unwrap());
}

#[test]
fn a_resolver_hides_the_disk_and_keeps_to_the_limits() {
    let on_disk = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/forest.toml");
    assert!(Loader::on_disk().problem(on_disk).is_ok());
    let error = loader(&[]).problem(on_disk).unwrap_err();
    let cause = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
    assert_eq!(cause.map(std::io::Error::kind), Some(std::io::ErrorKind::NotFound));

    let mut limits = Limits::default();
    limits.file_bytes = 3;
    assert_eq!(
        loader(&[("s.txt", b"abcd")]).limits(limits).sample("s.txt").unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_scene_becomes_bytes_with_its_side_files() {
    let solver = Solver::new(&Problem::new([2, 1]).tile(Tile::new("a").grapheme("⛰️").unwrap())).unwrap();
    let scene = Scene::new(&solver, &solver.solve(&Options::new()).unwrap().solution().unwrap()).unwrap();
    assert_eq!(scene.encode("a.txt", None).unwrap().bytes, "⛰️⛰️\n".as_bytes());
    assert!(scene.encode("a.gif", None).unwrap().bytes.starts_with(b"GIF89a"));
    assert_eq!(scene.encode("a.toml", None).unwrap_err().kind(), ErrorKind::Input);

    let map = scene.encode("no-such-folder/a.tmx", None).unwrap();
    let [(side, picture)] = &map.side_files[..] else { panic!("{:?}", map.side_files) };
    assert_eq!(side, Path::new("no-such-folder/a.tileset.png"));
    let mut loader = loader(&[("no-such-folder/a.tmx", &map.bytes), (side.to_str().unwrap(), picture)]);
    assert!(loader.sample("no-such-folder/a.tmx").is_ok() && loader.warnings().is_empty());
}

#[test]
fn a_control_character_is_no_symbol() {
    let error = Solver::new(&Problem::new([1, 1]).tile(Tile::new("a").symbol('\n'))).unwrap_err();
    assert_eq!(error.key(), Some("tiles[0].symbol"));
    assert!(Tile::new("a").grapheme("ab").is_err());
}

fn numbers(numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn dict(pairs: &[(&str, &str)]) -> Vec<u8> {
    let string = |text: &str| [numbers(&[text.len() as i32]), text.into()].concat();
    let pairs_bytes = pairs.iter().flat_map(|(key, value)| [string(key), string(value)].concat());
    numbers(&[pairs.len() as i32]).into_iter().chain(pairs_bytes).collect()
}

fn chunk(name: &str, content: &[Vec<u8>], children: &[Vec<u8>]) -> Vec<u8> {
    let (content, children) = (content.concat(), children.concat());
    [name.into(), numbers(&[content.len() as i32, children.len() as i32]), content, children].concat()
}

/// A row of voxels with these indices into the palette.
fn model(colors: &[u8]) -> Vec<u8> {
    let voxels = (0..).zip(colors).flat_map(|(x, &color)| [x, 0, 0, color]).collect();
    let size = chunk("SIZE", &[numbers(&[colors.len() as i32, 1, 1])], &[]);
    [size, chunk("XYZI", &[numbers(&[colors.len() as i32]), voxels], &[])].concat()
}

fn transform(id: i32, child: i32, layer: i32, frame: &[(&str, &str)]) -> Vec<u8> {
    chunk("nTRN", &[numbers(&[id]), dict(&[]), numbers(&[child, -1, layer, 1]), dict(frame)], &[])
}

fn shape(id: i32, model: i32) -> Vec<u8> {
    chunk("nSHP", &[numbers(&[id]), dict(&[]), numbers(&[1, model]), dict(&[])], &[])
}

/// Reads a file of these chunks, in which colour 1 is red and colour 2 is blue.
fn vox(chunks: &[Vec<u8>]) -> nutwfc::Result<Art> {
    let palette = chunk("RGBA", &[RED.0.into(), BLUE.0.repeat(255)], &[]);
    let file = [b"VOX ".into(), numbers(&[150]), chunk("MAIN", &[], &[chunks.concat(), palette])].concat();
    loader(&[("m.vox", &file)]).art("m.vox")
}

/// A red and a blue voxel side by side, the blue one on layer 7, with the nodes in no order.
fn pair() -> Vec<Vec<u8>> {
    let group = chunk("nGRP", &[numbers(&[10]), dict(&[]), numbers(&[2, 20, 40])], &[]);
    let blue = transform(40, 50, 7, &[("_t", "1 0 0")]);
    vec![
        model(&[1]),
        model(&[2]),
        shape(50, 1),
        blue,
        group,
        transform(0, 10, -1, &[]),
        shape(30, 0),
        transform(20, 30, 0, &[]),
    ]
}

#[test]
fn nodes_and_layers_of_a_vox_are_found_by_their_ids() {
    assert_eq!(vox(&pair()).unwrap(), Art::new([2, 1], vec![RED, BLUE]).unwrap());
    let hidden = chunk("LAYR", &[numbers(&[7]), dict(&[("_hidden", "1")]), numbers(&[-1])], &[]);
    assert_eq!(vox(&[pair().concat(), hidden]).unwrap(), Art::new([1, 1], vec![RED]).unwrap());
}

#[test]
fn a_vox_may_have_unknown_chunks_empty_voxels_and_turns() {
    let unknown = chunk("NOTE", &[vec![1]], &[model(&[2])]);
    assert_eq!(vox(&[unknown, model(&[1, 0])]).unwrap(), Art::new([2, 1], vec![RED, Color([0; 4])]).unwrap());
    // The rows (0 -1 0), (1 0 0), (0 0 1) turn east into north.
    let turned = vox(&[model(&[1, 2]), transform(0, 1, -1, &[("_r", "17")]), shape(1, 0)]);
    assert_eq!(turned.unwrap(), Art::new([1, 2], vec![BLUE, RED]).unwrap());
}

#[test]
fn a_damaged_chunk_of_a_vox_is_never_skipped() {
    let short_model =
        [chunk("SIZE", &[numbers(&[1, 1, 1])], &[]), chunk("XYZI", &[numbers(&[5])], &[])].concat();
    let cases = [
        (vec![short_model, model(&[1])], "lacks some of its voxels"),
        (vec![model(&[1]), chunk("nTRN", &[numbers(&[0])], &[])], "a node cannot be read"),
        (vec![pair().concat(), shape(30, 1)], "one id"),
        (vec![model(&[1]), transform(0, 0, -1, &[])], "circle"),
        (vec![model(&[1]), transform(0, 1, -1, &[("_t", "1 x 2 3")]), shape(1, 0)], "bad _t"),
    ];
    for (chunks, words) in cases {
        let error = vox(&chunks).unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}
