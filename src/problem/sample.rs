//! Samples to learn from, and the settings for learning.

use itertools::Itertools;

use super::art::{Art, Color};
use super::classes::{Class, Classes};
use super::drawing::{Mark, Marks, rows};
use super::geometry::{Axis, Direction, Point, Size, points};
use super::hexagons::Stagger;
use super::layered::Layered;
use super::squares::Squares;
use super::stamp::Stamp;
use super::symbol::graphemes;
use super::tile::Tile;
use crate::base::error::{Result, refuse};

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Drawn(Vec<String>),
    Marks(Marks),
    Placed { size: Option<Size>, tiles: Vec<PlacedTile> },
}

/// A tile in a sample, with the lowest corner of its bounding box.
#[derive(Clone, Debug)]
pub(crate) struct PlacedTile {
    pub tile: String,
    pub at: Point,
    pub orientation: usize,
}

/// An example of what a result should look like.
#[derive(Clone, Debug)]
#[must_use]
pub struct Sample {
    pub(crate) content: Content,
    pub(crate) negative: bool,
    /// How its cells lie, if its file says that they are hexagons.
    pub(crate) stagger: Option<Stagger>,
    /// What its marks stand for, if it is a picture whose tiles were classified.
    pub(crate) classes: Option<Classes>,
}

impl Sample {
    pub(crate) fn of(content: Content) -> Self {
        Self { content, negative: false, stagger: None, classes: None }
    }

    /// A drawing of symbols: a string for each layer from the bottom up, with `?` for an unknown cell.
    pub fn text(layers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::of(Content::Drawn(layers.into_iter().map(Into::into).collect()))
    }

    /// As [`text`](Self::text), with another mark for an unknown cell, or none, so that `?` can be a tile.
    ///
    /// # Errors
    /// If the drawing is empty or ragged.
    pub fn text_with_unknown(
        layers: impl IntoIterator<Item = impl Into<String>>,
        unknown: Option<&str>,
    ) -> Result<Self> {
        let layers: Vec<String> = layers.into_iter().map(Into::into).collect();
        Marks::drawn_with(&layers, unknown).map(|marks| Self::of(Content::Marks(marks)))
    }

    /// A picture or model in which each pixel is a cell.
    pub fn picture(art: &Art) -> Self {
        // Editors leave any colour under invisible pixels. One such colour keeps its name; several merge.
        let mut invisible = art.pixels.iter().filter(|color| !color.is_visible());
        let first = invisible.next().copied();
        let clear = first.filter(|first| invisible.all(|other| other == first)).unwrap_or(Color::CLEAR);
        let colors = art.pixels.iter().map(|&color| Some(if color.is_visible() { color } else { clear }));
        Self::of(Content::Marks(Marks::new(art.extent, colors, |&color| Mark::Color(color))))
    }

    /// A screenshot, cut into cells of `tile_size` pixels. Each distinct cell is a tile, with that art.
    ///
    /// # Errors
    /// If the picture is not a whole number of tiles.
    pub fn screenshot(art: &Art, tile_size: impl Into<Size>) -> Result<Self> {
        let tile_size = tile_size.into();
        tile_size.check()?;
        let step = tile_size.extent();
        if (0..3).any(|axis| art.extent[axis] % step[axis] != 0) {
            refuse!(
                "a picture of {} is not a whole number of {tile_size} tiles; crop it, or try a tile size of `auto`",
                Size::of(art.extent)
            );
        }
        let extent = [0, 1, 2].map(|axis| art.extent[axis] / step[axis]);
        let parts = points(extent).map(|cell| Some(art.part([0, 1, 2].map(|k| cell[k] * step[k]), step)));
        let mut count = 0;
        Ok(Self::of(Content::Marks(Marks::new(extent, parts, |part| {
            count += 1;
            Mark::Tile(Box::new(Tile::new(format!("tile{count}")).art(part.clone())))
        }))))
    }

    /// Tiles already in place: each a name, the lowest corner of its bounding box and an orientation.
    /// Cells that none covers are unknown.
    pub fn placed(
        size: impl Into<Size>,
        tiles: impl IntoIterator<Item = (impl Into<String>, Point, usize)>,
    ) -> Self {
        let tiles = tiles.into_iter().map(|(tile, at, orientation)| PlacedTile {
            tile: tile.into(),
            at,
            orientation,
        });
        Self::of(Content::Placed { size: Some(size.into()), tiles: tiles.collect() })
    }

    /// The sample's own size, if it is well formed and has one.
    pub(crate) fn size(&self) -> Option<Size> {
        match &self.content {
            Content::Marks(marks) => Some(Size::of(marks.extent)),
            Content::Placed { size, .. } => *size,
            Content::Drawn(layers) => {
                let first = layers.first()?;
                Some(Size(
                    [graphemes(rows(first).next()?).count(), rows(first).count(), layers.len()]
                        .map(|length| length as u32),
                ))
            }
        }
    }

    /// Its distinct stacks, if it is a Tiled map.
    pub(crate) fn stamps(&self) -> impl Iterator<Item = &Stamp> {
        let marks = match &self.content {
            Content::Marks(marks) => marks.palette.as_slice(),
            Content::Drawn(_) | Content::Placed { .. } => &[],
        };
        marks.iter().filter_map(|mark| match mark {
            Mark::Tile(tile) => tile.stamp.as_ref(),
            Mark::Symbol(_) | Mark::Color(_) => None,
        })
    }

    /// Makes this an example of what must not occur: its patterns or contacts are taken away.
    pub fn negative(self, negative: bool) -> Self {
        Self { negative, ..self }
    }
}

impl Classes {
    /// A picture as a sample, whose tiles are `class1`, `class2` and so on, or with no tile size, colours.
    /// A result that is learned from it is drawn by the renderer.
    ///
    /// # Errors
    /// If the picture has depth, or is smaller than a tile.
    pub fn sample(&self, picture: &Art) -> Result<Sample> {
        let squares = Squares::new(std::slice::from_ref(picture), self.side)?;
        let [columns, rows] = squares.extent(0);
        let mark = |&class: &u32| {
            let Class { name, art, .. } = &self.list[class as usize];
            if self.side == 1 {
                Mark::Color(art.pixels[0])
            } else {
                Mark::Tile(Box::new(Tile::new(name).art(art.clone())))
            }
        };
        let labels = self.codec.classify(&squares)?;
        let present: Vec<u32> = labels.iter().copied().unique().sorted().collect();
        let cells =
            labels.iter().map(|label| present.partition_point(|other| other < label) as u32).collect();
        let marks = Marks { extent: [columns, rows, 1], cells, palette: present.iter().map(mark).collect() };
        Ok(Sample { classes: Some(self.clone()), ..Sample::of(Content::Marks(marks)) })
    }
}

/// Samples, and how to learn from them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Learn {
    pub(crate) kernel: Option<Size>,
    pub(crate) periodic: [bool; 3],
    pub(crate) symmetry: usize,
    pub(crate) frequencies: bool,
    pub(crate) ground: bool,
    /// By the number of the side.
    pub(crate) sides: [bool; 6],
    pub(crate) samples: Vec<Sample>,
    pub(crate) layered: Option<Layered>,
}

impl Learn {
    /// The simple tiled model: two tiles may meet only as they do in some sample.
    pub fn adjacency() -> Self {
        Self {
            kernel: None,
            periodic: [false; 3],
            symmetry: 1,
            frequencies: true,
            ground: false,
            sides: [false; 6],
            samples: vec![],
            layered: None,
        }
    }

    /// The overlapping model: every footprint of this size must occur in some sample.
    pub fn overlapping(kernel: impl Into<Size>) -> Self {
        Self { kernel: Some(kernel.into()), ..Self::adjacency() }
    }

    pub(crate) fn classes(&self) -> Option<&Classes> {
        self.samples.iter().find_map(|sample| sample.classes.as_ref())
    }

    /// The stacks of the samples that are Tiled maps.
    pub(crate) fn stamps(&self) -> impl Iterator<Item = &Stamp> {
        self.samples.iter().flat_map(Sample::stamps)
    }

    /// Adds a sample.
    pub fn sample(mut self, sample: Sample) -> Self {
        self.samples.push(sample);
        self
    }

    /// The axes on which the samples wrap.
    pub fn periodic(self, axes: impl IntoIterator<Item = Axis>) -> Self {
        Self { periodic: axis_flags(axes), ..self }
    }

    /// Uses the first 1 to 8 of: the sample, its reflection in x, a quarter turn counter-clockwise, that
    /// one's reflection, and so on.
    pub fn symmetry(self, symmetry: usize) -> Self {
        Self { symmetry, ..self }
    }

    /// Whether what is common in the samples is chosen more often. On by default.
    pub fn frequencies(self, frequencies: bool) -> Self {
        Self { frequencies, ..self }
    }

    /// Keeps the samples' lowest footprints at the bottom of the grid. Needs a kernel.
    pub fn ground(self, ground: bool) -> Self {
        Self { ground, ..self }
    }

    /// Makes these sides of the result look like the same sides of the samples. Needs a kernel.
    pub fn sides(mut self, sides: impl IntoIterator<Item = Direction>) -> Self {
        self.sides = [false; 6];
        sides.into_iter().for_each(|side| self.sides[side as usize] = true);
        self
    }
}

pub(crate) fn axis_flags(axes: impl IntoIterator<Item = Axis>) -> [bool; 3] {
    let mut flags = [false; 3];
    axes.into_iter().for_each(|axis| flags[axis as usize] = true);
    flags
}
