//! Stage 1: what the user said. Plain data, checked only when it becomes a `Model`.

pub(crate) mod affine;
pub(crate) mod art;
pub(crate) mod classes;
pub(crate) mod constraint;
pub(crate) mod custom;
pub(crate) mod drawing;
pub(crate) mod geometry;
pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod hexagons;
pub(crate) mod lattice;
pub(crate) mod layered;
pub(crate) mod mesh;
pub(crate) mod moves;
pub(crate) mod pieces;
pub(crate) mod rule;
pub(crate) mod sample;
#[cfg(feature = "serde")]
mod saved;
pub(crate) mod socket;
pub(crate) mod solution;
pub(crate) mod source;
pub(crate) mod squares;
pub(crate) mod stamp;
pub(crate) mod statement;
pub(crate) mod surface;
pub(crate) mod survey;
pub(crate) mod symbol;
pub(crate) mod tile;
pub(crate) mod tile_grid;
pub(crate) mod topology;
pub(crate) mod transform;
pub(crate) mod turn;

use std::sync::Arc;

use crate::base::limits::Limits;
use crate::base::tuning::TUNING;
use art::Art;
use constraint::Constraint;
use geometry::{Axis, Region, Size};
use graph::Graph;
use hexagons::Stagger;
use rule::Rule;
use sample::{Learn, axis_flags};
use socket::Socket;
use solution::Solution;
use source::Source;
use tile::Tile;
use topology::Topology;

/// What happens to tiles at the edge of the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// Every tile lies inside the grid.
    #[default]
    Whole,
    /// A tile may hang over the edge, and covers every cell of its shape that is inside.
    Crop,
}

/// How much a solve polishes its result, unless its options say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polish {
    Passes(u32),
    /// As many passes as take about a second, at any size.
    Auto,
}

/// An earlier solution, of which every tile stays unless it lies wholly within `redo`.
#[derive(Clone, Debug)]
pub(crate) struct Kept {
    pub solution: Arc<Solution>,
    pub redo: Vec<Region>,
    /// Where its lowest corner lies in the grid.
    pub corner: geometry::Point,
    /// It is also redone within so many steps of `redo`, and of the cells that it lacks.
    pub margin: u32,
}

/// A space to fill, the tiles to fill it with, and the conditions to meet.
///
/// Building one never fails: [`Solver::new`](crate::Solver::new) reports what is malformed.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(crate) size: Size,
    pub(crate) topology: Topology,
    pub(crate) periodic: [bool; 3],
    pub(crate) edges: Edges,
    /// The axes along which the grid is a part of an endless world, and so has no edge.
    pub(crate) endless: [bool; 3],
    pub(crate) blocked: Vec<Region>,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) allow: Vec<Rule>,
    pub(crate) forbid: Vec<Rule>,
    /// Rules that no longer hold, but still tell orientations apart. With each is whether it was an `allow`.
    pub(crate) waived_rules: Vec<(bool, Rule)>,
    pub(crate) sockets: Vec<Socket>,
    pub(crate) learn: Option<Learn>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) kept: Option<Kept>,
    /// A model of the grid's size, if each tile must lie on cells of one of its colours.
    pub(crate) cell_colors: Option<Art>,
    /// Whether the tiles' weights are wanted shares of the area.
    pub(crate) balance: bool,
    pub(crate) polish: Option<Polish>,
    pub(crate) limits: Limits,
    pub(crate) source: Arc<Source>,
}

impl Problem {
    /// The classes of its samples, unless those are plain colours.
    pub(crate) fn drawn_classes(&self) -> Option<&classes::Classes> {
        self.learn.as_ref()?.classes().filter(|classes| classes.side > 1)
    }

    /// A square grid with no tiles yet.
    pub fn new(size: impl Into<Size>) -> Self {
        Self {
            size: size.into(),
            topology: Topology::SQUARES,
            periodic: [false; 3],
            edges: Edges::Whole,
            endless: [false; 3],
            blocked: Vec::new(),
            tiles: Vec::new(),
            allow: Vec::new(),
            forbid: Vec::new(),
            waived_rules: Vec::new(),
            sockets: Vec::new(),
            learn: None,
            constraints: Vec::new(),
            kept: None,
            cell_colors: None,
            balance: false,
            polish: None,
            limits: Limits::default(),
            source: Arc::default(),
        }
    }

    /// A grid of pointy-topped hexagons, in which every odd row lies half a cell further east.
    pub fn hexagonal(size: impl Into<Size>) -> Self {
        Self { topology: Topology::Grid(Stagger::default().lattice()), ..Self::new(size) }
    }

    /// A graph in place of a grid.
    pub fn on_graph(graph: Graph) -> Self {
        let size = [graph.nodes.list.len() as u32, 1];
        Self { topology: Topology::Graph(Arc::new(graph)), ..Self::new(size) }
    }

    /// The size of the grid.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The same problem on a grid of another size.
    pub fn resized(self, size: impl Into<Size>) -> Self {
        let mut size = size.into();
        if size.0[2] == 1 {
            size.0[2] = self.layer_count().unwrap_or(1);
        }
        Self { size, ..self }
    }

    /// If it is learned from a map's layers in stages, how many there are. The grid has a level for each.
    pub(crate) fn layer_count(&self) -> Option<u32> {
        let learn = self.learn.as_ref().filter(|learn| learn.layered.is_some())?;
        let of_sample = |sample: &sample::Sample| Some(sample.stamps().next()?.map.layers.len() as u32);
        learn.samples.iter().filter_map(of_sample).max()
    }

    /// The axes that wrap: the endless repetition of the grid must be valid.
    pub fn periodic(self, axes: impl IntoIterator<Item = Axis>) -> Self {
        Self { periodic: axis_flags(axes), ..self }
    }

    /// Whether tiles may hang over the edge.
    pub fn edges(self, edges: Edges) -> Self {
        Self { edges, ..self }
    }

    /// Adds a region that no tile covers.
    pub fn block(mut self, region: Region) -> Self {
        self.blocked.push(region);
        self
    }

    /// Gives the grid the size of `model`, and blocks the cells at which it is invisible. With `keep_colors`,
    /// each tile lies on cells of one colour, and is drawn in it.
    pub fn fill(self, model: &Art, keep_colors: bool) -> Self {
        let gaps = geometry::points(model.extent).filter(|&point| !model.at(point).is_visible());
        let gaps: Vec<geometry::Point> = gaps.collect();
        let problem =
            Self { size: Size::of(model.extent), cell_colors: keep_colors.then(|| model.clone()), ..self };
        if gaps.is_empty() { problem } else { problem.block(Region::cells(gaps)) }
    }

    /// Treats the tiles' weights as the shares of the area that they should cover, as near as the rules allow.
    pub fn balance(self, balance: bool) -> Self {
        Self { balance, ..self }
    }

    /// Adds a tile.
    pub fn tile(self, tile: Tile) -> Self {
        self.tiles([tile])
    }

    /// Adds several tiles.
    pub fn tiles(mut self, tiles: impl IntoIterator<Item = Tile>) -> Self {
        self.tiles.extend(tiles);
        self
    }

    /// Says more of a socket's name.
    pub fn socket(mut self, socket: Socket) -> Self {
        self.sockets.push(socket);
        self
    }

    /// Adds an `allow` rule. Once there is one, two tiles may touch only if some contact matches one.
    pub fn allow(mut self, rule: Rule) -> Self {
        self.allow.push(rule);
        self
    }

    /// Adds a `forbid` rule: no contact may match it.
    pub fn forbid(mut self, rule: Rule) -> Self {
        self.forbid.push(rule);
        self
    }

    /// Learns from samples. With no tiles, each symbol or colour becomes a one-cell tile. A sample from a
    /// hexagonal or staggered map makes the grid one of that kind.
    pub fn learn(self, learn: Learn) -> Self {
        let stagger = learn.samples.iter().find_map(|sample| sample.stagger);
        let topology = match (stagger, self.topology) {
            (Some(stagger), Topology::Grid(_)) => Topology::Grid(stagger.lattice()),
            (_, topology) => topology,
        };
        let size = self.size;
        Self { learn: Some(learn), topology, ..self }.resized(size)
    }

    /// Adds a constraint.
    pub fn constrain(mut self, constraint: Constraint) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Keeps every tile of `solution` in place, but for those that lie wholly within the `redo` regions.
    /// On a larger grid, this extends the solution.
    pub fn keep(self, solution: &Solution, redo: impl IntoIterator<Item = Region>) -> Self {
        self.keep_at(solution, [0; 3], redo)
    }

    /// As [`keep`](Self::keep), with the solution's lowest corner at `corner`, so that it is extended to the west and
    /// the north too. The `redo` regions are in this grid's coordinates.
    pub fn keep_at(
        self,
        solution: &Solution,
        corner: [u32; 3],
        redo: impl IntoIterator<Item = Region>,
    ) -> Self {
        let corner = corner.map(|value| value.min(1 << 29) as i32);
        Self {
            kept: Some(Kept {
                solution: Arc::new(solution.clone()),
                redo: redo.into_iter().collect(),
                corner,
                margin: 0,
            }),
            ..self
        }
    }

    /// Replaces the default limits on size.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Each rule whose directions turn with a tile, waived or not, with whether it is an `allow`.
    pub(crate) fn turning_rules(&self) -> impl Iterator<Item = (bool, &Rule)> {
        let allow = self.allow.iter().map(|rule| (true, rule));
        let forbid = self.forbid.iter().map(|rule| (false, rule));
        let waived = self.waived_rules.iter().map(|(is_allow, rule)| (*is_allow, rule));
        allow.chain(forbid).chain(waived).filter(|(_, rule)| rule.is_in_tile_frame)
    }

    /// The same problem with no `allow` or `forbid`, in which the tiles have the same orientations.
    pub(crate) fn without_rules(&self) -> Self {
        let waived_rules = self.turning_rules().map(|(is_allow, rule)| (is_allow, rule.clone())).collect();
        Self { allow: Vec::new(), forbid: Vec::new(), waived_rules, ..self.clone() }
    }

    /// The passes of polish that a solve gets, unless its options say.
    pub(crate) fn usual_polish(&self) -> u32 {
        let to_balance = if self.balance { TUNING.balance_passes } else { 0 };
        match self.polish {
            Some(Polish::Passes(passes)) => passes,
            Some(Polish::Auto) => {
                let affordable = TUNING.cells_to_polish / self.size.volume().max(1);
                (affordable.min(TUNING.most_automatic_passes) as u32).max(to_balance)
            }
            None => to_balance,
        }
    }

    /// The length after which each axis wraps, or 0.
    pub(crate) fn period(&self) -> geometry::Point {
        [0, 1, 2].map(|k| if self.periodic[k] { self.size.extent()[k] } else { 0 })
    }

    /// The name of constraint `index` in messages.
    pub(crate) fn constraint_key(&self, index: usize) -> String {
        self.constraints[index].key.clone().unwrap_or_else(|| format!("constraints[{index}]"))
    }
}
