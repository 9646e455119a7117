//! One tile set: its ids, and the pictures of its tiles.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::images::Images;
use super::upgrade::upgrade;
use super::{document, paths, traits};
use crate::base::error::{Error, Result};
use crate::draw::canvas::Canvas;
use crate::draw::sprites::{lay, stretched};
use crate::files::disk;
use crate::files::reader::Reader;
use crate::problem::art::{Art, Color};
use crate::problem::geometry::Point;
use crate::problem::stamp::element::Element;
use crate::problem::stamp::gid::Gid;
use crate::problem::stamp::map::{Sprite, TileSet};

/// Far more than any real set has, and few enough that the ids of many sets fit in one map.
const MOST_TILES: u64 = 1 << 20;

/// A tile set as its file gives it.
pub(super) struct Definition {
    pub first: u32,
    pub element: Element,
    /// The file that holds `element`.
    path: PathBuf,
    /// Whether that file is a map.
    embedded: bool,
}

/// How a sheet is cut into tiles.
#[derive(Hash)]
struct Cutting {
    tile: [i32; 2],
    margin: i32,
    spacing: i32,
}

impl Definition {
    /// The set that a `<tileset>` of the map at `path` holds or names.
    pub fn in_map(reader: &mut Reader, mut element: Element, path: &Path) -> Result<Self> {
        let first = element.needed("firstgid")?;
        if !(1..=Gid::LAST_NUMBER).contains(&first) {
            return Err(element.error(format!("firstgid must be from 1 to {}", Gid::LAST_NUMBER)));
        }
        let Some(source) = element.get("source") else {
            upgrade(&mut element)?;
            return Ok(Self { first, element, path: path.to_owned(), embedded: true });
        };
        let explained = |error: Error| match error.file() {
            Some(_) => error,
            None => Error::new(error.kind(), format!("the map needs its tile sets: {error}"))
                .on_line(element.line),
        };
        let file = Self::in_file(reader, &disk::beside(disk::folder(path), source)).map_err(explained)?;
        Ok(Self { first, ..file })
    }

    pub fn in_file(reader: &mut Reader, path: &Path) -> Result<Self> {
        let mut element = document::read(reader, path, "tileset")?;
        upgrade(&mut element).map_err(|error| error.in_file(path))?;
        Ok(Self { first: 1, element, path: path.to_owned(), embedded: false })
    }

    /// Reads its pictures, and cuts out the tiles whose local ids are `used`, for cells of `cell` pixels.
    pub fn load(&self, images: &mut Images<'_>, used: &[u32], cell: [i32; 2]) -> Result<TileSet> {
        self.tile_set(images, used, cell).map_err(|error| error.in_file(&self.path))
    }

    /// Whether a global id is among its own, as far as its file says.
    pub fn has(&self, gid: Gid) -> bool {
        let Some(local) = gid.number().checked_sub(self.first) else { return false };
        let count = self.element.number::<u32>("tilecount").ok().flatten();
        count.is_none_or(|count| local < count)
            || self.tiles_by_id().is_ok_and(|tiles| tiles.contains_key(&local))
    }

    pub fn tiles_by_id(&self) -> Result<FxHashMap<u32, &Element>> {
        self.element.all("tile").map(|tile| Ok((tile.needed("id")?, tile))).collect()
    }

    fn tile_set(&self, images: &mut Images<'_>, used: &[u32], cell: [i32; 2]) -> Result<TileSet> {
        let folder = disk::folder(&self.path);
        let tiles = self.tiles_by_id()?;
        let sheet = match self.element.child("image") {
            Some(image) => images.load(image, folder)?,
            None => None,
        };
        let mut own_pictures = FxHashMap::default();
        for tile in self.element.all("tile") {
            if let Some(image) = tile.child("image") {
                own_pictures.insert(tile.needed::<u32>("id")?, images.load(image, folder)?);
            }
        }
        let cutting = Cutting::of(&self.element)?;
        let mut sprites = FxHashMap::default();
        let mut absent = Vec::new();
        for &local in used {
            // An animated tile is shown by its first frame.
            let frame = tiles.get(&local).and_then(|tile| tile.child("animation")?.child("frame"));
            let shown = frame.map_or(Ok(local), |frame| frame.needed("tileid"))?;
            let art = match (own_pictures.get(&shown), &sheet) {
                (Some(Some(picture)), _) => sub_rectangle(picture, tiles[&shown])?,
                (None, Some(sheet)) => cutting.tile(sheet, shown),
                (None, None) if self.element.child("image").is_none() => None,
                // The picture could not be read, and there has been a warning of that.
                (Some(None), _) | (None, None) => continue,
            };
            match art {
                Some(art) => drop(sprites.insert(local, self.sprite(images, art, cell)?)),
                None => absent.push(local),
            }
        }
        if !absent.is_empty() {
            let name = self.element.name();
            let ids = absent.iter().take(8).join(", ");
            let more = if absent.len() > 8 { ", ..." } else { "" };
            images.warn(format!(
                "the tile set {name:?} has no picture for its tiles {ids}{more}; check it in Tiled"
            ));
        }
        let in_sheet = sheet
            .as_ref()
            .map_or(0, |sheet| cutting.counts(sheet).map(|count| count as u64).iter().product());
        let listed = tiles.keys().chain(used).map(|&local| u64::from(local) + 1).fold(1, u64::max);
        let span = listed.max(in_sheet).max(self.element.number("tilecount")?.unwrap_or(0));
        if span > MOST_TILES {
            let cause = format!("a tile set may have at most {MOST_TILES} tiles, and its ids run to {span}");
            return Err(self.element.error(cause));
        }
        let file_name = self.path.file_name().unwrap_or_default().to_string_lossy();
        Ok(TileSet {
            first: self.first,
            span: span as u32,
            element: match self.embedded {
                true => self.completed(sheet.as_ref(), &cutting),
                false => Element::new("tileset").with("firstgid", self.first).with("source", file_name),
            },
            folder: paths::absolute(folder),
            file: (!self.embedded).then(|| paths::absolute(&self.path)),
            fingerprint: self.fingerprint(&cutting)?,
            sprites,
            columns: sheet.as_ref().map_or(0, |sheet| cutting.counts(sheet)[0] as u32),
            traits: traits::of_tiles(&self.element, used, |local, step| {
                cutting.beside(sheet.as_ref()?, local, step)
            })?,
            alignment: traits::alignment(&self.element),
        })
    }

    /// The element with the sizes that older files leave out, and that many games' loaders need.
    fn completed(&self, sheet: Option<&Art>, cutting: &Cutting) -> Element {
        let mut set = self.element.clone();
        let Some(sheet) = sheet else { return set };
        let [columns, rows] = cutting.counts(sheet);
        for image in set.children.iter_mut().filter(|child| child.tag == "image") {
            image.set("width", sheet.extent[0]);
            image.set("height", sheet.extent[1]);
        }

        set.with("tilecount", columns * rows).with("columns", columns)
    }

    fn offset(&self) -> Result<[i32; 2]> {
        let Some(offset) = self.element.child("tileoffset") else { return Ok([0; 2]) };
        Ok([offset.number::<i16>("x")?, offset.number("y")?].map(|length| length.unwrap_or(0).into()))
    }

    /// A tile's picture at the size at which a layer shows it.
    fn sprite(&self, images: &mut Images<'_>, art: Art, cell: [i32; 2]) -> Result<Sprite> {
        let offset = self.offset()?;
        if self.element.choice("tilerendersize", &["tile", "grid"])? == "tile" {
            images.reserve([art.extent[0], art.extent[1]])?;
            return Ok(Sprite { art, offset });
        }
        let mut zoom = [0, 1].map(|k| f64::from(cell[k]) / f64::from(art.extent[k]));
        if self.element.choice("fillmode", &["stretch", "preserve-aspect-fit"])? != "stretch" {
            zoom = [zoom[0].min(zoom[1]); 2];
        }
        images.reserve(cell)?;
        let size = [0, 1].map(|k| ((f64::from(art.extent[k]) * zoom[k]).round() as i32).max(1));
        let mut canvas = Canvas::new(cell[0].into(), cell[1].into(), Color::CLEAR, &images.reader.limits)?;
        lay(&mut canvas, &stretched(&art, size), [0, 1].map(|k| i64::from(cell[k] - size[k]) / 2), 1.0);
        Ok(Sprite {
            art: canvas.into_art(),
            offset: [0, 1].map(|k| (f64::from(offset[k]) * zoom[k]).round() as i32),
        })
    }

    fn fingerprint(&self, cutting: &Cutting) -> Result<u64> {
        let picture = |owner: &Element| {
            let image = owner.child("image")?;
            let path = image
                .get("source")
                .map(|source| paths::absolute(&disk::beside(disk::folder(&self.path), source)));
            let place = ["id", "x", "y", "width", "height"].map(|name| owner.get(name));
            Some(FxBuildHasher.hash_one((path, image.child("data").map(|data| &data.text), place)))
        };
        let pictures = self.element.all("tile").chain([&self.element]).filter_map(picture).collect_vec();
        let name = pictures.is_empty().then(|| self.element.name());
        Ok(FxBuildHasher.hash_one((pictures, name, cutting, self.offset()?)))
    }
}

impl Cutting {
    fn of(set: &Element) -> Result<Self> {
        let length = |name: &str| set.number::<u16>(name).map(|length| i32::from(length.unwrap_or(0)));
        let tile = [length("tilewidth")?, length("tileheight")?];
        if tile.contains(&0) && set.child("image").is_some() {
            return Err(set.error("its picture needs a tilewidth and a tileheight above 0 to be cut by"));
        }
        Ok(Self { tile, margin: length("margin")?, spacing: length("spacing")? })
    }

    /// The columns and rows of whole tiles. As in Tiled, the picture decides, whatever the file says of it.
    fn counts(&self, sheet: &Art) -> [i32; 2] {
        [0, 1]
            .map(|k| ((sheet.extent[k] - self.margin + self.spacing) / (self.tile[k] + self.spacing)).max(0))
    }

    /// The tile that lies `step` from another on the sheet.
    fn beside(&self, sheet: &Art, local: u32, step: Point) -> Option<Art> {
        let columns = self.counts(sheet)[0] as u32;
        let column =
            local.checked_rem(columns)?.checked_add_signed(step[0]).filter(|&column| column < columns)?;
        self.tile(sheet, (local / columns).checked_add_signed(step[1])? * columns + column)
    }

    fn tile(&self, sheet: &Art, local: u32) -> Option<Art> {
        let [columns, rows] = self.counts(sheet).map(|count| count as u32);
        let row = local.checked_div(columns).filter(|&row| row < rows)?;
        let place = [local % columns, row];
        let [x, y] = [0, 1].map(|k| self.margin + place[k] as i32 * (self.tile[k] + self.spacing));
        Some(sheet.part([x, y, 0], [self.tile[0], self.tile[1], 1]))
    }
}

/// The part of its own picture that a tile of a collection shows. `None` if that lies outside the picture.
fn sub_rectangle(picture: &Art, tile: &Element) -> Result<Option<Art>> {
    let length = |name: &str| tile.number::<u16>(name).map(|length| length.map(i32::from));
    let [x, y] = [length("x")?, length("y")?].map(Option::unwrap_or_default);
    let width = length("width")?.unwrap_or(i32::MAX).min(picture.extent[0] - x);
    let height = length("height")?.unwrap_or(i32::MAX).min(picture.extent[1] - y);
    Ok((width > 0 && height > 0).then(|| picture.part([x, y, 0], [width, height, 1])))
}
