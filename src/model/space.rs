//! The cells of a problem and how they neighbour: a square grid, a hexagonal grid or a graph.
//!
//! Cells are numbered in reading order. Each way of being a neighbour is a numbered side, and sides
//! `s` and `s ^ 1` are each other's reverse. A graph has two sides for each edge label.

use std::ops::RangeInclusive;

use itertools::{Either, Itertools, iproduct};
use rustc_hash::FxHashSet;

use crate::base::error::{Error, Result, refuse};
use crate::base::limits::Limit;
use crate::problem::Problem;
use crate::problem::geometry::{
    Area, Location, Point, Region, add, check_point, index_in, is_within, points, sub, volume,
};
use crate::problem::graph::Graph;
use crate::problem::grid::Grid;
use crate::problem::lattice::Lattice;
use crate::problem::topology::Topology;

/// A region, cut down to the grid.
#[derive(Clone, Debug)]
pub(crate) enum Cells {
    Box {
        low: Point,
        extent: Point,
    },
    /// In rising order.
    List(Vec<u32>),
}

impl Cells {
    pub fn iter<'a>(&'a self, grid: &'a Grid) -> impl Iterator<Item = usize> + 'a {
        match self {
            Self::Box { low, extent } => {
                Either::Left(points(*extent).map(|p| index_in(grid.extent, add(*low, p))))
            }
            Self::List(cells) => Either::Right(cells.iter().map(|&cell| cell as usize)),
        }
    }

    pub fn contains(&self, grid: &Grid, cell: usize) -> bool {
        self.place(grid, cell).is_some()
    }

    /// The number of `cell` among these cells, if it is one of them.
    #[inline]
    pub fn place(&self, grid: &Grid, cell: usize) -> Option<usize> {
        match self {
            Self::Box { extent, .. } if *extent == grid.extent => Some(cell),
            Self::Box { low, extent } => {
                let offset = sub(grid.point(cell), *low);
                is_within(*extent, offset).then(|| index_in(*extent, offset))
            }
            Self::List(cells) => cells.binary_search(&(cell as u32)).ok(),
        }
    }

    /// The cell that has the number `place` among these.
    pub fn cell(&self, grid: &Grid, place: usize) -> usize {
        match self {
            Self::Box { low, extent } => {
                index_in(grid.extent, add(*low, Grid { extent: *extent, ..*grid }.point(place)))
            }
            Self::List(cells) => cells[place] as usize,
        }
    }

    /// These cells, less those that are not `wanted`.
    pub fn filtered(&self, grid: &Grid, wanted: impl Fn(usize) -> bool) -> Self {
        match self.iter(grid).all(&wanted) {
            true => self.clone(),
            false => Self::List(self.iter(grid).filter(|&cell| wanted(cell)).map(|c| c as u32).collect()),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Box { extent, .. } => volume(*extent) as usize,
            Self::List(cells) => cells.len(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Space {
    pub grid: Grid,
    pub lattice: Lattice,
    topology: Topology,
    pub open: Vec<bool>,
    /// The axes along which it is a part of an endless world.
    pub endless: [bool; 3],
    /// Whether its levels are the layers of a map. A region then takes in all of them.
    pub is_layered: bool,
    /// On a graph: each node's neighbours, with their sides.
    adjacent: Vec<Vec<(u32, u32)>>,
}

impl Space {
    pub fn new(problem: &Problem, warnings: &mut Vec<String>) -> Result<Self> {
        let adjacent = match &problem.topology {
            Topology::Graph(graph) => adjacency(problem, graph).map_err(|error| error.at("graph"))?,
            _ => Vec::new(),
        };
        problem
            .limits
            .check(Limit::Cells, problem.size.volume(), "the grid has")
            .map_err(|e| e.at("size"))?;
        problem.size.check().map_err(|error| error.at("size"))?;
        let grid = Grid { extent: problem.size.extent(), periodic: problem.periodic };
        if let Some(stagger) = problem.topology.stagger()
            && grid.periodic[stagger.axis()]
            && grid.extent[stagger.axis()] % 2 == 1
        {
            let (axis, lines) = if stagger.columns { ("x", "columns") } else { ("y", "rows") };
            let message = format!("hexagons wrap in {axis} only on an even number of {lines}");
            return Err(Error::input(message).at("size"));
        }
        let mut space = Self {
            grid,
            lattice: problem.topology.lattice(),
            topology: problem.topology.clone(),
            open: vec![true; grid.len()],
            endless: problem.endless,
            is_layered: problem.layer_count().is_some(),
            adjacent,
        };
        for (index, region) in problem.blocked.iter().enumerate() {
            let cells = space.region(Some(region)).map_err(|error| error.at(format!("blocked[{index}]")))?;
            if cells.len() == 0 {
                warnings.push(format!("blocked[{index}]: the region {region} holds no cell of the grid"));
            }
            cells.iter(&grid).for_each(|cell| space.open[cell] = false);
        }
        Ok(space)
    }

    /// Another grid of the same kind of cells, all open.
    pub fn plain(&self, grid: Grid) -> Self {
        let topology = self.topology.clone();
        Self {
            grid,
            lattice: self.lattice,
            topology,
            open: vec![true; grid.len()],
            endless: [false; 3],
            is_layered: self.is_layered,
            adjacent: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.open.len()
    }

    pub fn open_cells(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&cell| self.open[cell])
    }

    pub fn is_square(&self) -> bool {
        self.topology.is_square()
    }

    pub fn graph(&self) -> Option<&Graph> {
        self.topology.graph()
    }

    pub fn side_count(&self) -> usize {
        self.graph().map_or(self.lattice.side_count(), |graph| 2 * graph.labels.list.len())
    }

    pub fn side_name(&self, side: usize) -> &str {
        match &self.topology {
            Topology::Grid(lattice) => lattice.side_name(side),
            Topology::Graph(graph) => &graph.labels.list[side / 2],
        }
    }

    /// Whether the grid is long enough, or wraps, for any cell to have a neighbour on `side`.
    pub fn has_side(&self, side: usize) -> bool {
        let is_long = |axis: usize| self.grid.extent[axis] > 1 || self.grid.periodic[axis];
        let leads_inside = |from: Point| {
            let step = sub(self.lattice.neighbour(from, side), from);
            (0..3).all(|axis| step[axis] == 0 || is_long(axis))
        };
        self.graph().is_some() || [[0, 0, 0], [1, 1, 0]].into_iter().any(leads_inside)
    }

    /// Whether all cells of a row find their neighbours alike, but for those at its ends.
    pub fn has_even_rows(&self) -> bool {
        self.graph().is_none() && self.lattice.phase([0; 3]) == self.lattice.phase([1, 0, 0])
    }

    /// The cell at `offset` from `point`, wrapped where the grid wraps; `None` outside.
    #[inline]
    pub fn beside(&self, point: Point, offset: Point) -> Option<usize> {
        self.grid.locate(self.lattice.moved(point, offset))
    }

    /// The sides that a rule means by `name`, or by no name at all.
    pub fn sides_named(&self, name: Option<&str>) -> Result<Vec<usize>> {
        let directed = self.graph().is_some_and(|graph| graph.directed);
        let forward = (0..self.side_count()).filter(|side| !directed || side % 2 == 0);
        let sides: Vec<usize> =
            forward.filter(|&side| name.is_none_or(|name| self.side_name(side) == name)).collect();
        match (name, self.graph()) {
            (Some(name), Some(graph)) if sides.is_empty() => {
                Err(Error::unknown("edge label", name, graph.labels.iter()))
            }
            (Some(name), None) => Ok(vec![self.lattice.side_named(name)?]),
            _ => Ok(sides),
        }
    }

    /// Calls `visit` with each neighbour of `cell`, open or not, and the side that it is on.
    #[inline]
    pub fn for_neighbours(&self, cell: usize, mut visit: impl FnMut(usize, usize)) {
        if self.graph().is_some() {
            return self.adjacent[cell]
                .iter()
                .for_each(|&(other, side)| visit(other as usize, side as usize));
        }
        let point = self.grid.point(cell);
        if self.lattice.is_square() {
            let mut stride = 1;
            for (axis, &at) in point.iter().enumerate() {
                let length = self.grid.extent[axis] as usize;
                let wraps = self.grid.periodic[axis];
                let at = at as usize;
                let across = (length - 1) * stride;
                if at + 1 < length || wraps {
                    visit(if at + 1 < length { cell + stride } else { cell - across }, 2 * axis);
                }
                if at > 0 || wraps {
                    visit(if at > 0 { cell - stride } else { cell + across }, 2 * axis + 1);
                }
                stride *= length;
            }
            return;
        }
        let offset = self.lattice.offset_of(point);
        for (side, &(_, step)) in self.lattice.shape.sides.iter().enumerate() {
            if let Some(other) = self.grid.locate(self.lattice.point_at(add(offset, step))) {
                visit(other, side);
            }
        }
    }

    /// The cells that `cell` reaches in at most `steps` steps, itself first.
    pub fn ball(&self, cell: usize, steps: usize) -> Vec<usize> {
        let mut found = vec![cell];
        let mut seen = FxHashSet::from_iter([cell]);
        let mut done = 0;
        for _ in 0..steps.min(self.len()) {
            for index in std::mem::replace(&mut done, found.len())..found.len() {
                self.for_neighbours(found[index], |other, _| {
                    if seen.insert(other) {
                        found.push(other);
                    }
                });
            }
        }
        found
    }

    /// The coordinates that `location` names, which may lie outside the grid.
    pub fn point(&self, location: &Location) -> Result<Point> {
        match (location, self.graph()) {
            (Location::Point(point), None) => {
                check_point(*point)?;
                Ok([0, 1, 2].map(|k| if point[k] < 0 { point[k] + self.grid.extent[k] } else { point[k] }))
            }
            (Location::Node(name), Some(graph)) => {
                let node =
                    graph.nodes.find(name).ok_or_else(|| Error::unknown("node", name, graph.nodes.iter()))?;
                Ok([node as i32, 0, 0])
            }
            (Location::Point(_), Some(_)) => {
                refuse!("a graph has no coordinates; name a node in place of {location}")
            }
            (Location::Node(_), None) => {
                refuse!("a grid has no named nodes; give coordinates in place of {location}")
            }
        }
    }

    /// The cell that `location` names, if it is in the grid.
    pub fn cell(&self, location: &Location) -> Result<Option<usize>> {
        let point = self.point(location)?;
        Ok(is_within(self.grid.extent, point).then(|| index_in(self.grid.extent, point)))
    }

    /// The cells of a region, or all of them.
    pub fn region(&self, region: Option<&Region>) -> Result<Cells> {
        let cells = self.region_as_given(region)?;
        Ok(if self.is_layered { self.on_levels(&cells, 0..=self.grid.extent[2] - 1) } else { cells })
    }

    /// The cells on these `levels` that lie over or under any of `cells`.
    pub fn on_levels(&self, cells: &Cells, levels: RangeInclusive<i32>) -> Cells {
        match *cells {
            Cells::Box { low: [x, y, _], extent: [width, height, _] } => {
                Cells::Box { low: [x, y, *levels.start()], extent: [width, height, levels.count() as i32] }
            }
            Cells::List(ref cells) => {
                let columns = self.columns() as u32;
                let moved =
                    iproduct!(levels, cells).map(|(level, cell)| cell % columns + level as u32 * columns);
                Cells::List(moved.sorted_unstable().dedup().collect())
            }
        }
    }

    /// The cells of one level.
    pub fn columns(&self) -> usize {
        self.len() / self.grid.extent[2] as usize
    }

    /// The cells of a layered map's ground, which come first; or all the cells of any other grid.
    pub fn ground_cells(&self) -> usize {
        if self.is_layered { self.columns() } else { self.len() }
    }

    /// Whether it is seen as a body, and not as a picture or a map.
    pub fn has_depth(&self) -> bool {
        self.grid.extent[2] > 1 && !self.is_layered
    }

    fn region_as_given(&self, region: Option<&Region>) -> Result<Cells> {
        match region.map(|region| &region.0) {
            None => Ok(Cells::Box { low: [0; 3], extent: self.grid.extent }),
            Some(Area::Between(from, to)) => {
                let from = self.point(from)?;
                let to = self.point(to)?;
                let low = from.map(|value| value.max(0));
                let extent = [0, 1, 2].map(|k| ((to[k] + 1).min(self.grid.extent[k]) - low[k]).max(0));
                Ok(Cells::Box { low, extent })
            }
            Some(Area::List(locations)) => {
                let mut cells = Vec::new();
                for location in locations {
                    cells.extend(self.cell(location)?.map(|cell| cell as u32));
                }
                cells.sort_unstable();
                cells.dedup();
                Ok(Cells::List(cells))
            }
        }
    }

    /// How a message names `cell`.
    pub fn describe(&self, cell: usize) -> Location {
        match self.graph() {
            Some(graph) => Location::Node(graph.nodes.list[cell].clone()),
            None => Location::Point(self.grid.point(cell)),
        }
    }
}

fn adjacency(problem: &Problem, graph: &Graph) -> Result<Vec<Vec<(u32, u32)>>> {
    let nodes = graph.nodes.list.len();
    problem.limits.check(Limit::Cells, graph.edges.len() as u64, "the graph's edges count as")?;
    if nodes == 0 {
        refuse!("the graph has no nodes");
    }
    if problem.size.lengths() != [nodes as u32, 1, 1] || problem.periodic.contains(&true) {
        refuse!("a graph has no size and no axes: it cannot be resized or made periodic");
    }
    let mut adjacent = vec![Vec::new(); nodes];
    for edge in &graph.edges {
        adjacent[edge.from as usize].push((edge.to, 2 * edge.label));
        adjacent[edge.to as usize].push((edge.from, 2 * edge.label + 1));
    }
    for list in &mut adjacent {
        list.sort_unstable();
        list.dedup();
    }
    Ok(adjacent)
}
