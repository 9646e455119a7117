//! The atoms of a solved grid, and where an object would fit among them.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use crate::base::bits;
use crate::layers::sightings::Sighting;
use crate::layers::{Atom, Layering, Role};
use crate::model::catalog::AtomId;
use crate::model::fact::Fact;
use crate::model::space::Cells;
use crate::native::search::Search;
use crate::native::task::Task;
use crate::network::sites::Sites;
use crate::problem::geometry::{Point, add, is_within, points, sub};
use crate::solve::block::Block;
use crate::solve::solver::Solver;

/// What is round an object on its own layers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Footing {
    AsItIs,
    /// Air, in place of any fence or the like.
    Cleared,
}

/// Invariant: `atoms` are those of the search, between steps.
pub(super) struct Floor {
    pub layering: Arc<Layering>,
    solver: Solver,
    /// Its domains have the objects.
    task: Task,
    /// The nodes that may change.
    area: Block,
    atoms: Vec<u32>,
    /// For each column, whether it is in front of an object.
    is_kept_open: Vec<bool>,
    state_of: FxHashMap<Box<[AtomId]>, usize>,
}

impl Floor {
    pub fn new(solver: &Solver, task: &Task, area: Block, search: &Search) -> Option<Self> {
        let layering = solver.model.layering()?.clone();
        let legend = &solver.legend;
        let mut floor = Self {
            layering,
            solver: solver.clone(),
            task: task.clone(),
            area,
            atoms: vec![0; solver.model.space.len()],
            is_kept_open: vec![false; solver.model.space.columns()],
            state_of: (0..legend.states()).map(|state| (legend.pattern(state).into(), state)).collect(),
        };
        floor.update(0..task.network.nodes(), search);
        Some(floor)
    }

    fn sites(&self) -> &Sites {
        &self.task.network.sites
    }

    fn atom(&self, cell: usize) -> &Atom {
        &self.layering.atoms[self.atoms[cell] as usize]
    }

    fn open_cell(&self, point: Point) -> Option<usize> {
        let space = &self.sites().space;
        space.grid.locate(point).filter(|&cell| space.open[cell])
    }

    /// Reads the atoms of these nodes again.
    pub fn update(&mut self, nodes: impl Iterator<Item = usize>, search: &Search) {
        for node in nodes {
            let state = search.state(node);
            self.task
                .network
                .sites
                .for_cells(node, |cell, slot| self.atoms[cell] = self.solver.legend.atom(state, slot).0);
            self.keep_fronts_open(node);
        }
    }

    /// For the objects whose first part is read from `node`.
    fn keep_fronts_open(&mut self, node: usize) {
        let sites = &self.task.network.sites;
        sites.for_cells(node, |cell, _| {
            let object = self.layering.atoms[self.atoms[cell] as usize]
                .object()
                .map(|object| &self.layering.objects[object]);
            let Some(object) = object.filter(|object| object.first_atom == self.atoms[cell]) else { return };
            let origin = sub(sites.space.grid.point(cell), object.listing.parts[0].0);
            let front = object.front.iter().filter_map(|&at| sites.space.grid.locate(add(origin, at)));
            front.for_each(|column| self.is_kept_open[column] = true);
        });
    }

    fn has_object(&self, column: usize) -> bool {
        (column..self.atoms.len())
            .step_by(self.is_kept_open.len())
            .any(|cell| self.atom(cell).object().is_some())
    }

    fn has_open_front(&self, object: usize, origin: Point) -> bool {
        let front = self.layering.objects[object].front.iter();
        front.filter_map(|&at| self.open_cell(add(origin, at))).all(|column| !self.has_object(column))
    }

    /// How many of each object have their first part over one of `places`.
    pub fn census(&self, places: &[Point]) -> Vec<usize> {
        let objects = &self.layering.objects;
        let mut counts = vec![0; objects.len()];
        let above =
            iproduct!(places, 1..self.layering.levels() as i32).map(|(&[x, y, _], level)| [x, y, level]);
        for cell in above.filter_map(|point| self.open_cell(point)) {
            let object =
                self.atom(cell).object().filter(|&object| objects[object].first_atom == self.atoms[cell]);
            object.into_iter().for_each(|object| counts[object] += 1);
        }
        counts
    }

    /// The region and the factor of each `weight` constraint on an object.
    pub fn weights(&self, object: usize) -> impl Iterator<Item = (&Cells, f64)> {
        self.solver.model.facts.iter().filter_map(move |fact| match fact {
            Fact::Weight { tiles, cells, factor } if tiles[object] => Some((cells, *factor)),
            _ => None,
        })
    }

    /// What those multiply its count by, at one place.
    pub fn weight(&self, object: usize, origin: Point) -> f64 {
        let grid = &self.sites().space.grid;
        let applies = |cells: &Cells| grid.locate(origin).is_some_and(|cell| cells.contains(grid, cell));
        self.weights(object).filter(|weight| applies(weight.0)).map(|weight| weight.1).product()
    }

    pub fn mean_weight(&self, object: usize, places: &[Point]) -> f64 {
        if self.weights(object).next().is_none() {
            return 1.0;
        }
        places.iter().map(|&place| self.weight(object, place)).sum::<f64>() / places.len() as f64
    }

    pub fn facts(&self) -> &[Fact] {
        &self.solver.model.facts
    }

    /// For the fact of this number, which is a count: its objects, and about how many more of them it needs.
    pub fn shortfall(&self, demand: usize) -> (Vec<usize>, f64) {
        let Fact::Count { tiles, cells, placed, covered } = &self.facts()[demand] else {
            return (Vec::new(), 0.0);
        };
        let objects = &self.layering.objects;
        let members = (0..objects.len()).filter(|&object| tiles[object]).collect_vec();
        let space = &self.sites().space;
        let mut found = [0; 2];
        for cell in cells.iter(&space.grid).filter(|&cell| space.open[cell]) {
            if let Some(object) = self.atom(cell).object().filter(|&object| tiles[object]) {
                found[0] += u64::from(self.atoms[cell] == objects[object].first_atom);
                found[1] += 1;
            }
        }
        let largest = members.iter().map(|&object| objects[object].listing.parts.len()).max().unwrap_or(1);
        let to_cover = covered.start().saturating_sub(found[1]) as f64 / largest as f64;
        (members, to_cover.max(placed.start().saturating_sub(found[0]) as f64))
    }

    /// Whether an object's first part would be in the region of that count.
    pub fn counts_towards(&self, demand: usize, object: usize, origin: Point) -> bool {
        let Fact::Count { cells, .. } = &self.facts()[demand] else { return false };
        let first = self.open_cell(add(origin, self.layering.objects[object].listing.parts[0].0));
        first.is_some_and(|cell| cells.contains(&self.sites().space.grid, cell))
    }

    /// For the sides that should look like the sample's: each sighting on its border, with each place for a copy.
    pub fn border(&self) -> Vec<(usize, Point)> {
        let sides = self.solver.problem().learn.as_ref().map_or([false; 6], |learn| learn.sides);
        let extent = self.sites().space.grid.extent;
        let mut copies = Vec::new();
        for (side, border) in self.layering.borders.iter().enumerate().filter(|entry| sides[entry.0]) {
            let axis = side / 2;
            for (start, &(number, depth)) in
                iproduct!((0..extent[1 - axis]).step_by(border.period), &border.sightings)
            {
                let sighting = &self.layering.sightings[number];
                let mut origin = sighting.origin;
                origin[1 - axis] += start;
                origin[axis] = if side % 2 == 0 {
                    extent[axis] - self.extent(sighting.object)[axis] - depth
                } else {
                    depth
                };
                copies.push((number, origin));
            }
        }
        copies.reverse();
        copies
    }

    /// Whether nothing but the grid's own edges is needed to hide where its picture is cut.
    pub fn can_stand_alone(&self, sighting: &Sighting) -> bool {
        let space = &self.sites().space;
        let has_edge = |&side: &usize| !space.endless[side / 2] && !space.grid.periodic[side / 2];
        sighting.leans_on.is_empty() && sighting.against.iter().all(has_edge)
    }

    /// `origin`, moved to the edges of the grid that hide where its picture is cut.
    pub fn against_its_edges(&self, sighting: &Sighting, mut origin: Point) -> Point {
        for &side in &sighting.against {
            let axis = side / 2;
            let last = self.sites().space.grid.extent[axis] - self.extent(sighting.object)[axis];
            origin[axis] = if side % 2 == 0 { last } else { 0 };
        }
        origin
    }

    fn extent(&self, object: usize) -> Point {
        self.layering.objects[object].extent()
    }

    /// Whether its cells are air, and all that is over and under them goes with it.
    pub fn fits(&self, object: usize, origin: Point) -> bool {
        let parts = self.layering.objects[object].atoms();
        let columns = self.sites().space.columns();
        let has_room = parts.clone().all(|(atom, at)| {
            let Some(cell) = self.open_cell(add(origin, at)) else { return false };
            let own = &self.layering.atoms[atom as usize];
            let is_own =
                |other: usize| parts.clone().any(|part| part.1 == [at[0], at[1], (other / columns) as i32]);
            let mut below = (cell % columns..cell).step_by(columns);
            let mut above = (cell..self.atoms.len()).step_by(columns).skip(1);
            self.atom(cell).role == Role::Air
                && !self.is_kept_open[cell % columns]
                && below
                    .all(|lower| own.may_lie_over(self.atoms[lower]) || (lower >= columns && is_own(lower)))
                && above.all(|upper| self.atom(upper).may_lie_over(atom))
        });
        has_room && self.has_open_front(object, origin)
    }

    /// Whether it is in the grid, and neither it nor another object is in the other's way.
    pub fn is_clear_of_objects(&self, object: usize, origin: Point) -> bool {
        let parts = self.layering.objects[object].atoms();
        let mut columns = parts.map(|(_, [x, y, _])| self.open_cell(add(origin, [x, y, 0])));
        columns
            .all(|column| column.is_some_and(|column| !self.is_kept_open[column] && !self.has_object(column)))
            && self.has_open_front(object, origin)
    }

    /// In how many places the ground round `origin` is that round the sighting.
    pub fn likeness(&self, sighting: &Sighting, origin: Point) -> usize {
        let is_alike = |&&(at, atom): &&(Point, u32)| {
            self.open_cell(add(origin, at)).is_some_and(|cell| self.atoms[cell] == atom)
        };
        sighting.setting.iter().filter(is_alike).count()
    }

    /// The nodes that change if an object is put at `origin`, with their new states. `None` if it would touch something
    /// in a way that no sample shows, or may not be there.
    pub fn states(&self, object: usize, origin: Point, footing: Footing) -> Option<Vec<(usize, usize)>> {
        let Sites { nodes, kernel, space } = self.sites();
        let parts = self.layering.objects[object].atoms().map(|(atom, at)| (add(origin, at), atom));
        let new: FxHashMap<usize, u32> = parts
            .clone()
            .map(|(point, atom)| Some((space.grid.locate(point)?, atom)))
            .collect::<Option<_>>()?;
        let atom_on = |cell: usize| match (new.get(&cell), self.atom(cell)) {
            (Some(&atom), _) => AtomId(atom),
            (_, old) if footing == Footing::Cleared && old.role == Role::Pattern => {
                AtomId(self.layering.plain[old.level])
            }
            _ => AtomId(self.atoms[cell]),
        };
        let changed =
            iproduct!(parts, points(*kernel)).filter_map(|(part, offset)| nodes.locate(sub(part.0, offset)));
        let state = |node: usize| {
            let start = nodes.point(node);
            let cells = points(*kernel).filter_map(|offset| space.grid.locate(add(start, offset)));
            let state = *self.state_of.get(&cells.map(atom_on).collect_vec()[..])?;
            (self.may_change(start) && bits::contains(self.task.domain(node), state)).then_some((node, state))
        };
        changed.sorted_unstable().dedup().map(state).collect()
    }

    fn may_change(&self, node: Point) -> bool {
        is_within(self.area.size, sub(node, self.area.corner))
    }

    /// The nodes on every level within `margin` of an object's box that may change, and show no object.
    pub fn nodes_round(&self, object: usize, origin: Point, margin: i32) -> Vec<usize> {
        let sites = self.sites();
        let [width, height, _] = add(self.extent(object), sites.kernel);
        let corner = [0, 1].map(|k| origin[k] - sites.kernel[k] - margin);
        let size = [width + 2 * margin, height + 2 * margin, sites.nodes.extent[2]];
        let mut nodes = sites.within([corner[0], corner[1], 0], size);
        nodes.retain(|&node| {
            let start = sites.nodes.point(node);
            let mut cells = points(sites.kernel).filter_map(|offset| self.open_cell(add(start, offset)));
            self.may_change(start) && cells.all(|cell| self.atom(cell).object().is_none())
        });
        nodes
    }
}
