//! A draft, as a problem file for people to read and to edit.

use itertools::Itertools;
use serde_json::json;

use super::KitOptions;
use crate::kit::draft::{Draft, DraftFace, DraftTile};
use crate::kit::{Content, Piece};
use crate::problem::geometry::{bounds, volume};
use crate::problem::socket::Socket;
use crate::problem::tile::Rotations;
use crate::problem::transform::Transform;

/// A comment lists so many things, and counts the rest.
const MOST_LISTED: usize = 12;

/// A JSON string is a TOML string too, and it keeps a name within its line.
pub(crate) fn quoted(text: &str) -> String {
    json!(text).to_string().replace('\x7f', "\\u007f")
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).join(", "))
}

/// Nothing, if there are no lines.
fn comment(heading: &str, lines: &[String]) -> String {
    let shown = lines
        .iter()
        .take(MOST_LISTED)
        .map(|line| format!("#   {}\n", line.replace(char::is_control, " ")))
        .join("");
    match lines.len() {
        0 => String::new(),
        1..=MOST_LISTED => format!("\n# {heading}\n{shown}"),
        count => format!(
            "\n# {heading}\n{shown}#   and {} more, which `nutwfc info` lists for the kit\n",
            count - MOST_LISTED
        ),
    }
}

/// `folder` is the way from the file to the pack.
pub(super) fn write(draft: &Draft, pieces: &[Piece], folder: &str, options: &KitOptions) -> String {
    let survey = &draft.survey;
    let size = draft.size.lengths();
    let are_pictures = matches!(pieces[0].content, Content::Picture(_));
    let origins = draft.tiles.iter().filter(|tile| !tile.is_empty).map(|tile| list(tile.origin)).counts();
    let origin = origins
        .into_iter()
        .max_by_key(|(origin, count)| (*count, std::cmp::Reverse((origin.len(), origin.clone()))))
        .unwrap_or_default()
        .0;
    let cell = if survey.cell[0] == survey.cell[1] { survey.cell[0].to_string() } else { list(survey.cell) };
    let settings = [
        Some(format!("size = {}", list(&size[..if size[2] == 1 { 2 } else { 3 }]))),
        draft
            .lattice
            .stagger
            .map(|stagger| format!("grid = \"{}\"", if stagger.columns { "hex-columns" } else { "hex" })),
        options.wraps.then(|| r#"periodic = ["x", "y"]"#.to_owned()),
        Some("balance = true # each weight is the share of the level that its tile should cover".to_owned()),
        Some(format!("models.folder = {}", quoted(if folder.is_empty() { "." } else { folder }))),
        (!are_pictures).then(|| format!("models.cell = {cell} # in the models' units")),
        (!are_pictures).then(|| {
            format!("models.origin = {origin} # where the middle of a tile's bottom is in its model")
        }),
        (!are_pictures).then(|| {
            "models.find_symmetries = true # a tile has one orientation for each way that it can look"
                .to_owned()
        }),
        options.allows_outside.then(|| "models.allow_outside = true".to_owned()),
    ];
    let tiles = draft.tiles.iter().map(|tile| {
        format!(
            "  {{ {} }},\n",
            tile_keys(tile, draft, pieces, Some(origin.as_str()).filter(|_| !are_pictures)).join(", ")
        )
    });
    let left_out = survey.left_out.iter().map(|(file, reason)| format!("{file}: {reason}")).collect_vec();
    let mut text = format!(
        "# A draft from a kit's art: {summary}.
# `nutwfc info FILE -o sheet.png` draws each tile with its sockets.
format = 1
{settings}

# Two faces meet if their sockets have one name; but `name+` meets only `name-`. To join two sockets, give them one name.
tiles = [
{tiles}]
{lonely}{near_misses}{left_out}",
        summary = survey.summary,
        settings = settings.into_iter().flatten().join("\n"),
        tiles = tiles.collect::<String>(),
        lonely = comment("What fits nothing else:", &survey.lonely),
        near_misses = comment("Near misses:", &survey.near_misses),
        left_out = comment("Left out:", &left_out),
    );
    if !draft.sockets.is_empty() {
        text += &format!("\n[sockets]\n{}", draft.sockets.iter().map(socket_line).join(""));
    }
    if draft.is_closed_above {
        text += "\n# Nothing is cut off by the top of the grid.\n[[constraints]]\ntype = \"edge\"\ndirections = \"up\"\n";
    }
    if !draft.above_ground.is_empty() {
        text += &format!(
            "\n# The ground has no holes.\n[[constraints]]\ntype = \"never\"\ntiles = {}\n",
            list(draft.above_ground.iter().map(|name| quoted(name)))
        );
        text += "region = { from = [0, 0, 0], to = [-1, -1, 0] }\n";
    }
    text
}

/// `usual_origin` is that of the file, if its tiles have any.
fn tile_keys(tile: &DraftTile, draft: &Draft, pieces: &[Piece], usual_origin: Option<&str>) -> Vec<String> {
    let mut keys = vec![format!("name = {}", quoted(&tile.name)), format!("weight = {}", tile.weight)];
    let piece = tile.piece.map(|piece| &pieces[piece]).filter(|_| !tile.is_empty);
    keys.extend(shape(tile));
    let Some(piece) = piece else {
        keys.push("empty = true".to_owned());
        return keys;
    };
    keys.extend(sockets(tile, draft));
    keys.extend(match tile.rotations {
        Rotations::None => None,
        Rotations::Z => Some(r#"rotations = "z""#.to_owned()),
        Rotations::All => Some(r#"rotations = "all""#.to_owned()),
    });
    keys.extend(tile.mirror.then(|| "mirror = true".to_owned()));
    keys.push(format!("mesh = {}", quoted(&piece.file)));
    keys.extend(piece.crop.map(|crop| format!("crop = {}", list(crop))));
    keys.extend((piece.crop_spacing > 0).then(|| format!("crop_spacing = {}", piece.crop_spacing)));
    keys.extend(
        usual_origin
            .filter(|&usual| usual != list(tile.origin))
            .map(|_| format!("origin = {}", list(tile.origin))),
    );
    keys
}

fn shape(tile: &DraftTile) -> Option<String> {
    let (_, extent @ [width, height, depth]) = bounds(tile.cells.iter().copied());
    let row = |y: i32, z: i32| {
        (0..width).map(|x| if tile.cells.contains(&[x, y, z]) { '#' } else { '.' }).collect::<String>()
    };
    let layers = (0..depth).map(|z| quoted(&(0..height).map(|y| row(y, z)).join("\n"))).collect_vec();
    match tile.cells.len() as u64 {
        1 => None,
        cells if cells == volume(extent) => {
            Some(format!("box = {}", list(&extent[..if depth == 1 { 2 } else { 3 }])))
        }
        _ if depth == 1 => Some(format!("shape = {}", layers[0])),
        _ => Some(format!("shape = {}", list(layers))),
    }
}

/// `sockets` has what most faces in each direction show, and `faces` the others.
fn sockets(tile: &DraftTile, draft: &Draft) -> Vec<String> {
    let lattice = draft.lattice;
    let clockwise = (0..lattice.up()).map(|count| lattice.turned_side(lattice.spin(lattice.up() - count), 0));
    let mut usual = Vec::new();
    let mut others = Vec::new();
    for side in clockwise.chain(lattice.up()..lattice.side_count()) {
        let faces = tile.faces.iter().filter(|face| face.side == side).collect_vec();
        let is_plain = |face: &DraftFace| face.turn == Transform::default();
        let counts = faces.iter().filter(|face| is_plain(face)).counts_by(|face| face.socket.as_str());
        // A face with no socket cannot be an exception, so it makes all the others so.
        let name = counts
            .into_iter()
            .max_by_key(|&(name, count)| (name.is_empty(), count, name))
            .unwrap_or_default()
            .0;
        let direction = lattice.side_name(side);
        usual.extend((!name.is_empty()).then(|| format!("{direction} = {}", quoted(name))));
        for face in faces.into_iter().filter(|face| face.socket != name || !is_plain(face)) {
            let turn =
                if is_plain(face) { String::new() } else { format!(", turn = {}", face.turn.number()) };
            others.push(format!(
                "{{ cell = {}, direction = \"{direction}\", socket = {}{turn} }}",
                list(face.cell),
                quoted(&face.socket)
            ));
        }
    }
    let usual = (!usual.is_empty()).then(|| format!("sockets = {{ {} }}", usual.join(", ")));
    usual.into_iter().chain((!others.is_empty()).then(|| format!("faces = {}", list(others)))).collect()
}

fn socket_line(socket: &Socket) -> String {
    let keys = [
        socket.is_handed.then(|| "handed = true".to_owned()),
        socket.twists.as_ref().map(|_| "turns = true".to_owned()),
        (!socket.symmetries.is_empty())
            .then(|| format!("symmetries = {}", list(socket.symmetries.iter().map(|turn| turn.number())))),
        (!socket.fits.is_empty())
            .then(|| format!("fits = {}", list(socket.fits.iter().map(|name| quoted(name))))),
    ];
    let about = match (socket.is_handed, &socket.twists) {
        (true, _) => "it is not its own reverse, so a mirror changes its sign",
        (_, Some(_)) => "what stands on it must face its way",
        _ => "\"\" is a face with nothing on it",
    };
    format!("{} = {{ {} }} # {about}\n", quoted(&socket.name), keys.into_iter().flatten().join(", "))
}
