//! A tile as the user describes it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Problem;
use super::art::{Art, Color};
use super::geometry::{Direction, Point, Size};
use super::mesh::Mesh;
use super::stamp::Stamp;
use super::symbol::Symbol;
use super::transform::Transform;
use crate::base::error::Result;

/// The ways in which a tile may turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rotations {
    /// Only as drawn.
    #[default]
    None,
    /// The turns about the vertical: four, or on hexagons six.
    Z,
    /// All 24 rotations. On hexagons: the six turns, upright and upside down.
    All,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Boxed(Size),
    Drawn(Vec<String>),
    Cells(Vec<Point>),
    /// Cells on several layers of a map. Unlike those of any other shape, they need not share faces.
    Layered(Vec<Point>),
}

/// A socket on the faces of a tile that look in one direction, or on the face of one cell.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub cell: Option<Point>,
    pub direction: String,
    pub socket: String,
    /// On a top or a bottom: how the socket's pattern lies on the tile as it is drawn.
    pub turn: Transform,
}

/// A face-connected shape that is placed whole.
///
/// ```
/// use nutwfc::{Rotations, Tile};
/// let corner = Tile::new("L").shape(["#.\n##"]).rotations(Rotations::Z).weight(2.0);
/// assert_eq!(corner.name(), "L");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Tile {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    pub(crate) rotations: Rotations,
    pub(crate) mirror: bool,
    /// The only turns that leave it looking the same. With `None`, its shape, art and sockets alone say which do.
    pub(crate) symmetries: Option<Vec<Transform>>,
    /// Whether its art looks the same in a sample that is turned, as a tree that is drawn from the side does.
    pub(crate) has_fixed_art: bool,
    pub(crate) symbol: Option<Symbol>,
    pub(crate) color: Option<Color>,
    pub(crate) weight: f64,
    pub(crate) empty: bool,
    pub(crate) legend: BTreeMap<Symbol, Option<Color>>,
    pub(crate) sockets: Vec<Label>,
    pub(crate) art: Option<Art>,
    pub(crate) mesh: Option<Mesh>,
    pub(crate) stamp: Option<Stamp>,
    /// Other names that rules and constraints may know it by, and that many tiles may share.
    pub(crate) tags: Vec<String>,
    pub(crate) interior: Option<Arc<Problem>>,
    /// Whether it was cut from a sample, so that the tiles of its interior are shown by their own names alone.
    pub(crate) is_room: bool,
}

impl Tile {
    /// A tile of one cell and weight 1.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            shape: Shape::Boxed(Size([1; 3])),
            rotations: Rotations::None,
            mirror: false,
            symmetries: None,
            has_fixed_art: false,
            symbol: None,
            color: None,
            weight: 1.0,
            empty: false,
            legend: BTreeMap::new(),
            sockets: Vec::new(),
            art: None,
            mesh: None,
            stamp: None,
            tags: Vec::new(),
            interior: None,
            is_room: false,
        }
    }

    /// The tile's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Makes the tile a full box.
    pub fn boxed(self, size: impl Into<Size>) -> Self {
        Self { shape: Shape::Boxed(size.into()), ..self }
    }

    /// Draws the shape: a string for each layer from the bottom up, a line for each row, `.` for no cell.
    /// Its rows lie as the grid's first rows do, so on hexagons each odd one is half a cell to the east.
    pub fn shape(self, layers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { shape: Shape::Drawn(layers.into_iter().map(Into::into).collect()), ..self }
    }

    /// Lists the cells of the shape.
    pub fn cells(self, cells: impl IntoIterator<Item = Point>) -> Self {
        Self { shape: Shape::Cells(cells.into_iter().collect()), ..self }
    }

    /// Lets the tile turn.
    pub fn rotations(self, rotations: Rotations) -> Self {
        Self { rotations, ..self }
    }

    /// Also uses the shape reflected in x, with its rotations.
    pub fn mirror(self, mirror: bool) -> Self {
        Self { mirror, ..self }
    }

    /// Makes each of its turns an orientation of its own, even if nothing else tells them apart. That is for a model
    /// that is less symmetric than the tile's shape and sockets.
    pub fn asymmetric(self, is_asymmetric: bool) -> Self {
        Self { symmetries: is_asymmetric.then(Vec::new), ..self }
    }

    /// The tile's character in text samples and text output.
    pub fn symbol(self, symbol: char) -> Self {
        Self { symbol: Some(symbol.into()), ..self }
    }

    /// As [`symbol`](Self::symbol), for a character of several code points, as many emoji are.
    ///
    /// # Errors
    /// If `symbol` is not one grapheme, or is a control character.
    pub fn grapheme(self, symbol: &str) -> Result<Self> {
        Ok(Self { symbol: Some(symbol.parse()?), ..self })
    }

    /// The tile's colour in picture samples and pictures.
    pub fn color(self, color: Color) -> Self {
        Self { color: Some(color), ..self }
    }

    /// How often the tile is chosen. At 0 it is used only where nothing else will do.
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Makes the tile air: not drawn, and not solid in an assembly.
    pub fn empty(self, empty: bool) -> Self {
        Self { empty, ..self }
    }

    /// Gives the cells drawn as `symbol` that symbol, and a colour of their own if there is one.
    pub fn legend(mut self, symbol: char, color: Option<Color>) -> Self {
        self.legend.insert(symbol.into(), color);
        self
    }

    /// Puts a socket on every outer face that looks towards `side`. Sockets turn with the tile.
    ///
    /// Two faces may meet if their sockets are equal or neither has one. `*` fits anything, and a name
    /// that ends in `+` fits only the same name ending in `-`. A [`Socket`](crate::Socket) says more.
    pub fn socket(self, side: Direction, name: impl Into<String>) -> Self {
        self.sockets([(side, name)])
    }

    /// As [`socket`](Self::socket), for several directions, which may be names such as a hexagon's `"northeast"`.
    pub fn sockets(
        mut self,
        sockets: impl IntoIterator<Item = (impl AsRef<str>, impl Into<String>)>,
    ) -> Self {
        for (direction, socket) in sockets {
            self.sockets.push(Label {
                cell: None,
                direction: direction.as_ref().to_owned(),
                socket: socket.into(),
                turn: Transform::default(),
            });
        }
        self
    }

    /// Puts a socket on one face of one cell, in place of what [`socket`](Self::socket) put there.
    pub fn cell_socket(self, cell: Point, side: Direction, name: impl Into<String>) -> Self {
        self.face(cell, side, name)
    }

    /// As [`cell_socket`](Self::cell_socket), for a direction that may be a name such as a hexagon's `"northeast"`.
    pub fn face(self, cell: Point, direction: impl AsRef<str>, socket: impl Into<String>) -> Self {
        self.turned_face(cell, direction, socket, Transform::default())
    }

    /// As [`face`](Self::face), for a socket that [turns](crate::Socket::turns), and that lies on this face as it
    /// would on a tile that is turned by `turn`.
    pub fn turned_face(
        mut self,
        cell: Point,
        direction: impl AsRef<str>,
        socket: impl Into<String>,
        turn: Transform,
    ) -> Self {
        let direction = direction.as_ref().to_owned();
        self.sockets.push(Label { cell: Some(cell), direction, socket: socket.into(), turn });
        self
    }

    /// Adds a name that several tiles may share, such as `water`. In a rule or a constraint it means all of them.
    pub fn tag(mut self, tag: impl Into<String>) -> Self {
        self.tags.push(tag.into());
        self
    }

    /// A picture or model that spans the tile's bounding box and turns with it.
    pub fn art(self, art: Art) -> Self {
        Self { art: Some(art), ..self }
    }

    /// A model that is placed and turned with the tile, in a `.glb` and in pictures. It does not tell orientations apart: see
    /// [`asymmetric`](Self::asymmetric).
    pub fn mesh(self, mesh: Mesh) -> Self {
        Self { mesh: Some(mesh), ..self }
    }

    /// A problem that fills each placed tile at a finer scale. Its size is a multiple of the tile's.
    pub fn interior(self, problem: Problem) -> Self {
        Self { interior: Some(Arc::new(problem)), ..self }
    }
}

impl Tile {
    /// Whether it may have more than one orientation.
    pub(crate) fn turns(&self) -> bool {
        self.rotations != Rotations::None || self.mirror
    }
}
