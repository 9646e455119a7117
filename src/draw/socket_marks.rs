//! A tile from above, with a coloured bar and a number beside each face that has a socket; and the key to those.

use itertools::{Itertools, iproduct};

use super::canvas::{Canvas, INK, LETTER, hue};
use super::look::Look;
use super::overhead::{Overhead, layers_of};
use crate::base::error::Result;
use crate::model::Model;
use crate::model::catalog::{AtomId, TileId};
use crate::model::socket_uses::{SocketUse, socket_uses};
use crate::problem::affine::Vector;
use crate::problem::art::Color;
use crate::problem::socket::stem;

/// Room for the bars and their numbers.
const MARGIN: i32 = 32;
const BAR: i32 = 6;
const WARNING: Color = Color::rgb(200, 30, 30);

pub(super) struct Marks<'a> {
    model: &'a Model,
    uses: Vec<SocketUse>,
    /// The sockets' names with no sign. Each is known by its place here, counted from 1.
    stems: Vec<String>,
}

impl<'a> Marks<'a> {
    pub fn new(model: &'a Model) -> Self {
        let uses = socket_uses(model).into_iter().filter(|socket| !socket.name.is_empty()).collect_vec();
        let stems = uses.iter().map(|socket| stem(&socket.name).to_owned()).unique().collect();
        Self { model, uses, stems }
    }

    fn number(&self, name: &str) -> usize {
        1 + self.stems.iter().position(|known| known == stem(name)).unwrap_or_default()
    }

    fn color(&self, name: &str) -> Color {
        let number = self.number(name);
        hue(number as f32 * 0.381_966, [0.75, 1.05, 0.9][number % 3])
    }

    /// Whether one tile has it, and no other has anything that fits it.
    fn is_lonely(&self, name: &str) -> bool {
        self.uses.iter().find(|socket| socket.name == name).is_some_and(|own| {
            let mut fitting = self.uses.iter().filter(|other| own.fits.contains(&other.name));
            own.is_exposed
                && !own.fits.contains(&String::new())
                && fitting.all(|other| other.tiles.len() == 1 && other.tiles == own.tiles)
        })
    }

    /// A swatch, a number and a name for each socket.
    pub fn key(&self) -> Result<Vec<Canvas>> {
        let entry = |name: &String| {
            let is_lonely =
                self.uses.iter().any(|socket| stem(&socket.name) == name && self.is_lonely(&socket.name));
            let text = format!(
                "{} {name}{}",
                self.number(name),
                if is_lonely { " (fits no other tile)" } else { "" }
            );
            let width = (text.chars().count() as i64 + 3) * i64::from(LETTER);
            let mut canvas = Canvas::new(width, LETTER.into(), Color::CLEAR, &self.model.problem.limits)?;
            canvas.rectangle([0, 0], [2 * LETTER, LETTER], self.color(name));
            canvas.write([5 * LETTER / 2, 0], &text, 1, if is_lonely { WARNING } else { INK });
            Ok(canvas)
        };
        self.stems.iter().map(entry).collect()
    }

    /// A picture for each layer of the tile as it is drawn, if it has a socket. `looks` has that of each atom.
    pub fn layers(&self, tile: TileId, looks: &[Look]) -> Result<Vec<Canvas>> {
        let catalog = &self.model.catalog;
        let layers = layers_of(catalog, tile).into_iter().filter(|_| !catalog[tile].sockets.is_empty());
        layers.map(|layer| self.layer(&layer, looks)).collect()
    }

    fn layer(&self, atoms: &[AtomId], looks: &[Look]) -> Result<Canvas> {
        let catalog = &self.model.catalog;
        let lattice = catalog.lattice;
        let mut overhead = Overhead::new(self.model, atoms, looks, MARGIN)?;
        for (&atom, side) in iproduct!(atoms, 0..lattice.side_count()) {
            let name = catalog.sockets.name(catalog.part(atom).faces[side]);
            if !name.is_empty() {
                let frame = overhead.frame;
                let pixel =
                    |point: Vector| frame.place(catalog, atom, point).map(|at| at.round() as i32 + MARGIN);
                self.mark(&mut overhead.canvas, name, side, frame.scale, pixel);
            }
        }
        Ok(overhead.canvas)
    }

    /// `pixel` gives where a point lies that is measured from the middle of the face's cell.
    fn mark(
        &self,
        canvas: &mut Canvas,
        name: &str,
        side: usize,
        scale: f32,
        pixel: impl Fn(Vector) -> [i32; 2],
    ) {
        let lattice = self.model.catalog.lattice;
        let is_lonely = self.is_lonely(name);
        let ink = if is_lonely { WARNING } else { INK };
        let text =
            format!("{}{}{}", self.number(name), &name[stem(name).len()..], if is_lonely { "!" } else { "" });
        let centred = |[x, y]: [i32; 2], text: &str| [x - text.len() as i32 * LETTER / 2, y - LETTER / 2];
        if side >= lattice.up() {
            let (arrow, offset) = if side == lattice.up() { ('^', -0.12) } else { ('v', 0.12) };
            let text = format!("{arrow}{text}");
            let [x, y] = centred(pixel([0.0, offset, 0.0]), &text);
            canvas.rectangle([x - 2, y - 2], [text.len() as i32 * LETTER + 3, LETTER + 3], self.color(name));
            return canvas.write([x, y], &text, 1, ink);
        }
        for step in -40..=40 {
            let [x, y] = pixel(lattice.rim_point(side, step as f32 / 100.0, -(BAR as f32 - 1.0) / scale));
            canvas.rectangle([x - BAR / 2, y - BAR / 2], [BAR; 2], self.color(name));
        }
        canvas.write(centred(pixel(lattice.rim_point(side, 0.0, -20.0 / scale)), &text), &text, 1, ink);
    }
}
