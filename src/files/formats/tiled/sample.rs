//! A map as a sample, in which each distinct stack of tiles is one tile.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cells::Chunk;
use super::images::Images;
use super::tile_set::Definition;
use super::{document, layers, paths};
use crate::base::error::{Result, refuse};
use crate::base::limits::{Limit, Limits, product};
use crate::draw::sprites::flattened;
use crate::files::disk;
use crate::files::formats::SampleOptions;
use crate::files::reader::Reader;
use crate::layers::riders::shift_by;
use crate::problem::drawing::{Mark, Marks};
use crate::problem::geometry::{Point, Size, points};
use crate::problem::hexagons::Stagger;
use crate::problem::layered::Layered;
use crate::problem::sample::{Content, Sample};
use crate::problem::stamp::Stamp;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::layout::{Layout, Shape};
use crate::problem::stamp::map::{Map, TileSet};
use crate::problem::tile::Tile;

/// The part of a map that is learned from.
struct Area {
    corner: [i64; 2],
    extent: Point,
    /// The columns and rows at its start that are only there to keep the stagger, and are unknown.
    padding: [i32; 2],
}

/// A .tmx or .tmj, with only the tile layers that are named, if any are.
pub(crate) fn read(reader: &mut Reader, path: &Path, options: &SampleOptions) -> Result<Sample> {
    let limits = reader.limits;
    let mut element = document::read(reader, path, "map")?;
    let layout = layout(&element)?;
    let sets = element.take_all("tileset").into_iter().map(|set| Definition::in_map(reader, set, path));
    let mut definitions: Vec<Definition> = sets.try_collect()?;
    definitions.sort_by_key(|set| set.first);
    let mut images = Images::new(reader, path);
    let mut layers = layers::take(&mut element, options, &mut images, disk::folder(path))?;
    let area = Area::of(&element, &layout, &layers.chunks, &limits)?;
    let gids = area.stacks(&layers.chunks, &layout);

    let mut objects = layers.objects.iter_mut().flat_map(|layer| &mut layer.objects).collect_vec();
    objects.iter_mut().for_each(|object| area.move_to_corner(object, &layout));
    let of_objects = objects.iter().filter_map(|object| object.number("gid").ok()?.map(Gid));
    let listed = options.layered.iter().flat_map(Layered::gids);
    // One that is in no set is refused later, at its key.
    let listed = listed.filter(|&gid| definitions.iter().any(|set| set.has(gid)));
    let sets =
        load_sets(&definitions, gids.iter().copied().chain(of_objects).chain(listed), &layout, &mut images)?;
    let map = Arc::new(Map {
        element,
        folder: paths::absolute(disk::folder(path)),
        layout,
        sets,
        layers: layers.tiles,
        image_layers: layers.images,
        object_layers: layers.objects,
    });

    let stacks = points(area.extent).zip(gids.chunks(map.layers.len()));
    let known =
        stacks.map(|([x, y, _], stack)| (x >= area.padding[0] && y >= area.padding[1]).then_some(stack));
    limits.check(
        Limit::Atoms,
        known.clone().flatten().unique().count() as u64,
        "its distinct stacks of tiles need",
    )?;
    let mut tiles = FxHashMap::default();
    for stack in known.clone().flatten().unique() {
        let mut tile = tile_of(Stamp { gids: stack.to_vec(), map: map.clone() }, &mut images)?;
        tile.tags = map.tags(stack.iter().copied());
        tiles.insert(stack, tile);
    }
    let marks = Marks::new(area.extent, known, |stack| Mark::Tile(Box::new(tiles[stack].clone())));
    Ok(Sample { stagger: layout.stagger(), ..Sample::of(Content::Marks(marks)) })
}

pub(super) fn tile_of(stamp: Stamp, images: &mut Images<'_>) -> Result<Tile> {
    images.reserve(stamp.map.layout.cell)?;
    let mut tile = Tile::new(stamp.name()).empty(stamp.gids.iter().all(|gid| gid.is_empty()));
    tile.art = flattened(&stamp, &images.reader.limits)?;
    tile.stamp = Some(stamp);
    Ok(tile)
}

fn layout(map: &Element) -> Result<Layout> {
    let stagger = || -> Result<Stagger> {
        let columns = map.choice("staggeraxis", &["y", "x"])? == "x";
        Ok(Stagger { columns, even: map.choice("staggerindex", &["odd", "even"])? == "even" })
    };
    let shape = match map.choice("orientation", &["orthogonal", "isometric", "staggered", "hexagonal"])? {
        "orthogonal" => Shape::Orthogonal,
        "isometric" => Shape::Isometric,
        "staggered" => Shape::Staggered(stagger()?),
        _ => Shape::Hexagonal(stagger()?, map.number::<u16>("hexsidelength")?.unwrap_or(0).into()),
    };
    let mut layout = Layout::new(shape, cell_size(map, ["tilewidth", "tileheight"])?);
    if shape == Shape::Orthogonal {
        let order = map.choice("renderorder", &["right-down", "right-up", "left-down", "left-up"])?;
        layout.backwards = [order.starts_with("left"), order.ends_with("up")];
    }
    Ok(layout)
}

/// A width and a height in pixels, from the attributes of these names.
pub(super) fn cell_size(element: &Element, names: [&str; 2]) -> Result<[i32; 2]> {
    let length =
        |name: &str| element.needed::<std::num::NonZeroU16>(name).map(|length| i32::from(length.get()));
    Ok([length(names[0])?, length(names[1])?])
}

/// Loads every set, with the pictures of the tiles among `gids`.
fn load_sets(
    definitions: &[Definition],
    gids: impl Iterator<Item = Gid>,
    layout: &Layout,
    images: &mut Images<'_>,
) -> Result<Vec<TileSet>> {
    let mut used = vec![Vec::new(); definitions.len()];
    for number in gids.map(Gid::number).filter(|&number| number != 0).unique().sorted() {
        let Some(index) = definitions.partition_point(|set| set.first <= number).checked_sub(1) else {
            refuse!(
                "the map has the tile {number}, which is in none of its tile sets; add the missing set in Tiled"
            );
        };
        used[index].push(number - definitions[index].first);
    }
    let mut loaded: Vec<TileSet> =
        definitions.iter().zip(&used).map(|(set, used)| set.load(images, used, layout.cell)).try_collect()?;
    // A sheet may have grown since the map was saved, but its ids still end where the next set's start.
    for (loaded, next) in loaded.iter_mut().zip(definitions.iter().skip(1)) {
        loaded.span = loaded.span.min(next.first - loaded.first);
    }
    Ok(loaded)
}

impl Area {
    /// All of a finite map, or the box around what is painted on an infinite one.
    fn of(map: &Element, layout: &Layout, layers: &[Vec<Chunk>], limits: &Limits) -> Result<Self> {
        let mut corner = [0; 2];
        let mut padding = [0; 2];
        let mut size = [0_u64; 2];
        if map.flag("infinite") == Some(true) {
            for axis in 0..2 {
                let painted = layers.iter().flatten().flat_map(Chunk::painted).map(|(place, _)| place[axis]);
                let Some((low, high)) = painted.minmax().into_option() else {
                    refuse!(
                        "the map is infinite and has no tiles, so there is nothing to learn; paint some in Tiled"
                    );
                };
                padding[axis] =
                    i32::from(layout.stagger().is_some_and(|stagger| stagger.axis() == axis) && low & 1 == 1);
                corner[axis] = low - i64::from(padding[axis]);
                size[axis] = (high - corner[axis] + 1) as u64;
            }
        } else {
            size = [map.needed("width")?, map.needed("height")?];
        }
        if size.contains(&0) {
            return Err(map.error("its width and height must be above 0"));
        }
        limits.check(
            Limit::Cells,
            product([size[0], size[1], layers.len() as u64]),
            "the map's layers have",
        )?;
        let size = Size([size[0] as u32, size[1] as u32, 1]);
        size.check()?;
        Ok(Self { corner, extent: size.extent(), padding })
    }

    /// Gives an `<object>` its position from the area's corner.
    fn move_to_corner(&self, object: &mut Element, layout: &Layout) {
        let corner = layout.object_corner([self.corner[0] as i32, self.corner[1] as i32, 0]);
        let first = layout.object_corner([0; 3]);
        shift_by(object, [0, 1].map(|axis| first[axis] - corner[axis]));
    }

    /// For each cell in reading order, its id on each layer.
    fn stacks(&self, layers: &[Vec<Chunk>], layout: &Layout) -> Vec<Gid> {
        let [width, height, _] = self.extent.map(i64::from);
        let meaningless = if matches!(layout.shape, Shape::Hexagonal(..)) { 0 } else { Gid::THIRD_TURN };
        let mut gids = vec![Gid::EMPTY; (width * height) as usize * layers.len()];
        for (level, chunks) in layers.iter().enumerate() {
            for (place, gid) in chunks.iter().flat_map(Chunk::painted) {
                let [x, y] = [0, 1].map(|k| place[k] - self.corner[k]);
                if (0..width).contains(&x) && (0..height).contains(&y) {
                    gids[(y * width + x) as usize * layers.len() + level] = Gid(gid.0 & !meaningless);
                }
            }
        }
        gids
    }
}
