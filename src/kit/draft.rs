//! A kit as the parts of a problem.

use itertools::Itertools;

use super::matching::{Match, Matching};
use super::measure::tidy;
use super::names::names;
use super::remarks::Remarks;
use super::stacking::{Stacking, props};
use super::tolerance::best_matching;
use super::upright::upright_tiles;
use super::weights::weights;
use super::{Method, Piece, Reading, Settings, Shaped, models, pictures};
use crate::base::budget::Budget;
use crate::base::error::{Result, refuse};
use crate::problem::affine::{narrow, upright};
use crate::problem::geometry::{Point, Size, bounds, sub};
use crate::problem::lattice::Lattice;
use crate::problem::socket::Socket;
use crate::problem::survey::Survey;
use crate::problem::tile::Rotations;
use crate::problem::transform::Transform;
use crate::problem::turn::Turn;

/// The size of a level, unless the user gives one: of a flat kit, of one that stacks, and of one with no up.
const USUAL_SIZES: [[u32; 3]; 3] = [[24, 24, 1], [12, 12, 5], [8, 8, 8]];

pub(crate) struct Draft {
    pub size: Size,
    pub lattice: Lattice,
    pub tiles: Vec<DraftTile>,
    /// Those that have more to them than a name.
    pub sockets: Vec<Socket>,
    /// Whether all must end below the top of the grid.
    pub is_closed_above: bool,
    /// The tiles that may not be in the lowest layer.
    pub above_ground: Vec<String>,
    pub survey: Survey,
}

pub(crate) struct DraftTile {
    pub name: String,
    /// `None` for air that the pack lacks.
    pub piece: Option<usize>,
    pub is_empty: bool,
    /// Columns and rows.
    pub cells: Vec<Point>,
    /// Every outer face that was looked at.
    pub faces: Vec<DraftFace>,
    /// The X, Y and Z in its model of the middle of its bottom.
    pub origin: [f64; 3],
    pub weight: f64,
    pub rotations: Rotations,
    pub mirror: bool,
}

pub(crate) struct DraftFace {
    pub cell: Point,
    pub side: usize,
    /// Empty for none.
    pub socket: String,
    pub turn: Transform,
}

pub(crate) fn draft(pieces: &[Piece], settings: &Settings, budget: &Budget) -> Result<Draft> {
    let are_pictures = pieces.iter().all(|piece| piece.picture().is_some());
    let mut reading = if are_pictures {
        pictures::read(pieces, settings, budget)
    } else {
        models::read(pieces, settings, budget)
    }?;
    if reading.method == Method::Sections {
        leave_out_props(&mut reading, pieces, settings, budget)?;
    }
    if reading.tiles.iter().all(|tile| tile.detail == 0) {
        let example = reading
            .left_out
            .first()
            .map_or(String::new(), |(piece, reason)| format!(" ({}: {reason})", pieces[*piece].file));
        refuse!("nothing in it was found to be a tile{example}; --cell-size, --grid or --keep may help");
    }
    let matching = best_matching(&reading, settings.tolerance, budget)?;
    let stacking = Stacking::of(&matching);
    let mut socket_names = names(&matching);
    stacking.finished.iter().for_each(|&kind| socket_names[kind].clear());
    let tile_names = tile_names(&reading, pieces);

    let faces = matching.matches.chunk_by(|a, b| a.tile == b.tile);
    let tiles = faces.zip(weights(&matching)).zip(&tile_names);
    let mut tiles = tiles
        .map(|((faces, weight), name)| DraftTile {
            name: name.clone(),
            weight,
            ..tile_of(&matching, faces, &socket_names)
        })
        .collect_vec();
    if are_pictures && settings.rotations.is_none() {
        // What the user has joined on a sheet is a thing, such as a house, and no ground.
        let is_joined = |tile: &DraftTile| {
            tile.cells.len() > 1 && tile.piece.is_some_and(|piece| pieces[piece].is_sprite)
        };
        for (tile, _) in tiles
            .iter_mut()
            .zip(upright_tiles(&matching))
            .filter(|(tile, is_upright)| *is_upright || is_joined(tile))
        {
            tile.rotations = Rotations::None;
            tile.mirror = settings.mirror.unwrap_or(false);
        }
    }
    let usual = usize::from(reading.method == Method::Sections) * if reading.has_gravity() { 1 } else { 2 };
    let has_tops = matching
        .matches
        .iter()
        .any(|own| own.face.side == reading.lattice.up() && !socket_names[own.kind].is_empty());
    let mut size = Size(USUAL_SIZES[usual]);
    if reading.has_gravity() && !has_tops {
        size = Size(USUAL_SIZES[0]);
    }
    let size = settings.size.unwrap_or(size);
    let remarks = Remarks { matching: &matching, tile_names: &tile_names, socket_names: &socket_names };
    let survey = Survey {
        summary: summary(&matching, &tiles, &socket_names),
        cell: reading.cell.map(widened),
        origins: tiles
            .iter()
            .filter(|_| !are_pictures)
            .map(|tile| (tile.name.clone(), tile.origin))
            .collect(),
        tolerance: matching.percentage,
        left_out: reading
            .left_out
            .iter()
            .map(|(piece, reason)| (pieces[*piece].title(), reason.clone()))
            .collect(),
        lonely: remarks.lonely(&stacking),
        near_misses: remarks.near_misses(&stacking),
        joining_tolerance: remarks.joining_tolerance(&stacking),
        doubt: reading.doubt,
    };
    let has_layers = reading.has_gravity() && size.0[2] > 1;
    Ok(Draft {
        size,
        lattice: reading.lattice,
        tiles,
        sockets: sockets(&matching, &stacking, &socket_names),
        is_closed_above: has_layers && has_tops,
        above_ground: stacking
            .above_ground
            .iter()
            .filter(|_| has_layers)
            .map(|&tile| tile_names[tile].clone())
            .collect(),
        survey,
    })
}

/// With the same few figures.
fn widened(value: f32) -> f64 {
    value.to_string().parse().unwrap_or_default()
}

fn leave_out_props(
    reading: &mut Reading,
    pieces: &[Piece],
    settings: &Settings,
    budget: &Budget,
) -> Result<()> {
    let props = props(&best_matching(reading, settings.tolerance, budget)?);
    for tile in props.into_iter().rev() {
        if let Some(piece) = reading.tiles[tile].piece.filter(|&piece| !pieces[piece].is_kept) {
            reading.tiles.remove(tile);
            reading.left_out.push((piece, "it is a prop: it joins no other model".to_owned()));
        }
    }
    Ok(())
}

/// Each is its piece's name, or where two tiles would share that, its whole path.
fn tile_names(reading: &Reading, pieces: &[Piece]) -> Vec<String> {
    let counts =
        reading.tiles.iter().filter_map(|tile| tile.piece).counts_by(|piece| pieces[piece].name.as_str());
    let air = ["air".to_owned()]
        .into_iter()
        .chain((2..).map(|number| format!("air{number}")))
        .find(|name| !counts.contains_key(name.as_str()));
    let name = |tile: &Shaped| match tile.piece.map(|piece| &pieces[piece]) {
        Some(piece) if counts[piece.name.as_str()] == 1 => piece.name.clone(),
        Some(piece) if piece.is_sprite => format!("{}/{}", piece.file, piece.name),
        Some(piece) => piece.file.clone(),
        None => air.clone().unwrap_or_default(),
    };
    reading.tiles.iter().map(name).collect()
}

/// With no name and no weight yet.
fn tile_of(matching: &Matching<'_>, faces: &[Match<'_>], socket_names: &[String]) -> DraftTile {
    let reading = matching.reading;
    let lattice = reading.lattice;
    let shaped = &reading.tiles[faces[0].tile];
    let (corner, _) = bounds(shaped.cells.iter().map(|&cell| lattice.point_at(cell)));
    let point_of = |offset: Point| sub(lattice.point_at(offset), corner);
    let cells = shaped.cells.iter().map(|&cell| point_of(cell)).collect_vec();
    let face = |own: &Match<'_>| {
        let name = &socket_names[own.kind];
        let sign = matching
            .is_minus(own)
            .filter(|_| !name.is_empty())
            .map_or("", |is_minus| if is_minus { "-" } else { "+" });
        let kind = &matching.kinds[own.kind];
        let turns =
            kind.family == 1 && !name.is_empty() && !kind.symmetries.contains(&own.view) && kind.is_handed();
        let turn = if turns {
            lattice.transform(matching.layout(own.kind).views[own.view].0)
        } else {
            Transform::default()
        };
        DraftFace {
            cell: point_of(own.face.cell),
            side: own.face.side,
            socket: format!("{name}{sign}"),
            turn,
        }
    };
    // The tile's own middle, from that of its first cell, and then from the cell at offset zero.
    let wide = cells.iter().map(|cell| cell.map(i64::from)).collect_vec();
    let position = narrow(lattice.position(Transform::default(), &wide));
    let first = narrow(lattice.middle(wide[0]));
    let from_zero = narrow(lattice.vector(shaped.cells[0]));
    let [width, _] = reading.cell;
    let origin = [0, 1].map(|k| shaped.anchor[k] + (position[k] - first[k] + from_zero[k]) * width);
    DraftTile {
        name: String::new(),
        piece: shaped.piece,
        is_empty: shaped.detail == 0,
        faces: faces.iter().map(face).collect(),
        cells,
        origin: upright([origin[0], origin[1], shaped.anchor[2]]).map(|value| widened(tidy(value, width))),
        weight: 0.0,
        rotations: reading.rotations,
        mirror: reading.mirror,
    }
}

fn sockets(matching: &Matching<'_>, stacking: &Stacking, names: &[String]) -> Vec<Socket> {
    let mut sockets = Vec::new();
    for (index, (kind, name)) in
        matching.kinds.iter().zip(names).enumerate().filter(|(_, (_, name))| !name.is_empty())
    {
        let socket = Socket::new(name);
        if stacking.cliffs.contains(&index) {
            sockets.push(socket.fits([""]).handed(kind.is_handed()));
        } else if kind.is_handed() && kind.views.len() == 2 {
            sockets.push(socket.handed(true));
        } else if kind.is_handed() && kind.family == 1 {
            let mut generators: Vec<Turn> = Vec::new();
            for turn in kind.symmetries.iter().map(|&view| matching.layout(index).views[view].0) {
                if !Turn::group(&generators).contains(&turn) {
                    generators.push(turn);
                }
            }
            sockets.push(
                socket
                    .turns(true)
                    .symmetries(generators.into_iter().map(|turn| matching.reading.lattice.transform(turn))),
            );
        }
        if stacking.floors.contains(&index) {
            let standing = stacking.standing.iter().map(|&bottom| format!("{}-", names[bottom]));
            sockets.push(Socket::new(format!("{name}+")).fits([String::new()].into_iter().chain(standing)));
        }
    }
    sockets
}

fn summary(matching: &Matching<'_>, tiles: &[DraftTile], socket_names: &[String]) -> String {
    let reading = matching.reading;
    let [width, height] = reading.cell;
    let shape = match reading.lattice.stagger {
        None => "square",
        Some(stagger) if stagger.columns => "flat-topped hexagonal",
        Some(_) => "hexagonal",
    };
    let cells = match reading.method {
        Method::Edges => format!("{shape} cells of {width}x{height} pixels"),
        Method::Skylines => format!("{shape} cells {width} across, in one layer"),
        Method::Sections => format!("{shape} cells {width} across and {height} high, which stack"),
    };
    let turns = match (reading.rotations, reading.mirror) {
        (Rotations::None, false) => "are placed as drawn",
        (Rotations::None, true) => "are mirrored",
        (Rotations::Z, false) => "turn",
        (Rotations::Z, true) => "turn and are mirrored",
        (Rotations::All, false) => "turn and tip over",
        (Rotations::All, true) => "turn, tip over and are mirrored",
    };
    let exception = match tiles.iter().filter(|tile| tile.rotations != reading.rotations).count() {
        0 => String::new(),
        upright => format!(" (but for {upright} with the same ground all round)"),
    };
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let sockets = counted(socket_names.iter().filter(|name| !name.is_empty()).count(), "socket");
    format!(
        "{} on {cells}. They {turns}{exception}, and have {sockets} at --tolerance {}",
        counted(reading.tiles.len(), "tile"),
        matching.percentage
    )
}
