//! Showing a solution's routes: as lines on flat squares, and elsewhere by colouring their cells.

use std::ops::Range;

use itertools::Itertools;

use super::canvas::{Canvas, PAPER};
use super::look::Look;
use super::map::Stamps;
use super::scene::{Scene, Spot};
use crate::base::error::Result;
use crate::problem::art::Color;
use crate::problem::geometry::{Point, index_in, is_within};
use crate::problem::solution::{Route, Solution};

/// For each constraint in turn.
const COLORS: [Color; 3] = [Color::rgb(226, 45, 60), Color::rgb(255, 200, 20), Color::rgb(150, 60, 220)];

impl Scene {
    /// The same scene, whose pictures show the routes of `solution`. Formats that hold tiles are unchanged.
    #[must_use]
    pub fn with_routes(self, solution: &Solution) -> Self {
        // Interiors make a scene finer than its solution.
        let zoom = [0, 1, 2].map(|k| self.extent[k] / solution.size.extent()[k].max(1));
        let middle = |cell: &Point| [0, 1, 2].map(|k| cell[k] * zoom[k] + zoom[k] / 2);
        let inside = |cell: &Point| is_within(self.extent, *cell);
        let cells = |route: &Route| route.cells.iter().map(middle).filter(inside).collect();
        let by_constraint = solution.routes.chunk_by(|a, b| a.constraint == b.constraint);
        let routes = by_constraint.map(|branches| branches.iter().map(cells).collect());
        Self { routes: routes.collect(), ..self }
    }

    /// The scene with a plain tile in place of each cell of a route.
    pub(crate) fn with_routes_as_tiles(&self) -> Self {
        let mut scene = Self { routes: Vec::new(), ..self.clone() };
        for (branches, color) in self.routes.iter().zip(COLORS.into_iter().cycle()) {
            let is_free = |symbol: &char| scene.looks.iter().all(|look| look.symbol != (*symbol).into());
            let symbol = "*@+%&".chars().find(is_free).unwrap_or('•');
            let spot = Spot { look: scene.looks.len() as u32, piece: u32::MAX - 1 };
            scene.looks.push(Look::plain("route", symbol, color));
            branches.iter().flatten().for_each(|&cell| scene.spots[index_in(self.extent, cell)] = spot);
        }
        scene
    }

    pub(super) fn draw_with_routes(&self, scale: Option<u32>, band: Range<i32>) -> Result<Canvas> {
        if self.is_solid() || !self.topology.is_square() || Stamps::of(self).is_some() {
            return self.with_routes_as_tiles().draw_tiles(scale, band);
        }
        let mut canvas = self.draw_tiles(scale, band)?;
        let cell = [canvas.width / self.extent[0], canvas.height / self.extent[1]];
        let centre = |point: &Point| [0, 1].map(|k| point[k] * cell[k] + cell[k] / 2);
        let width = (cell[0].min(cell[1]) / 6).max(1);
        let coloured = self.routes.iter().zip(COLORS.into_iter().cycle());
        for (route, color) in
            coloured.flat_map(|(branches, color)| branches.iter().zip(std::iter::repeat(color)))
        {
            // A step across a seam is left out, or it would be drawn across the whole picture.
            let is_near = |(from, to): &(&Point, &Point)| {
                (0..2).all(|k| !self.periodic[k] || 2 * (from[k] - to[k]).abs() <= self.extent[k])
            };
            for (from, to) in route.iter().tuple_windows().filter(is_near) {
                for (dx, dy) in itertools::iproduct!(0..width, 0..width) {
                    let shifted = |[x, y]: [i32; 2]| [x + dx - width / 2, y + dy - width / 2];
                    // A jump goes up and then along, not through what it clears.
                    let bend = shifted(centre(&[from[0], to[1], 0]));
                    canvas.line(shifted(centre(from)), bend, color);
                    canvas.line(bend, shifted(centre(to)), color);
                }
            }
            for end in route.first().into_iter().chain(route.last()) {
                for (size, color) in [(3 * width, color), (width, PAPER)].into_iter().filter(|_| width > 1) {
                    canvas.rectangle(centre(end).map(|value| value - size / 2), [size; 2], color);
                }
            }
        }
        Ok(canvas)
    }
}
