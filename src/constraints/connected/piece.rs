//! A connected set of vertices, kept connected while edges close and open.
//!
//! Whether a closed edge has cut it in two is found by flooding from both ends. On a plane that is seldom needed:
//! closed edges are walls, and a wall parts the two sides only if it completes a ring of walls.

use crate::constraints::graph::Graph;
use crate::constraints::graph::forest::Forest;
use crate::constraints::graph::native::Edges;
use crate::network::cell_test::Truth;

/// What the closing of an edge did to the piece.
pub(super) enum Removal<'a> {
    /// The piece is whole, less these vertices, none of them needed.
    CutsOff(&'a [u32]),
    /// Needed vertices would lie in two parts. Nothing has changed.
    Parts,
    /// Every needed vertex would lie in a part that is cut off. Nothing has changed.
    Strands,
}

/// How the floods from the two ends of an edge came out.
enum Floods {
    Met,
    /// With the one that ran dry, which holds a whole part, and the number of needed vertices in that.
    RanDry(usize, usize),
    /// They cannot meet, and each has found a needed vertex.
    BothNeeded,
}

/// Invariant: the members are all that the open edges join to one of them, and the walls are the other edges.
pub(super) struct Piece {
    is_member: Vec<bool>,
    is_open: Vec<bool>,
    /// On a plane.
    walls: Option<Forest>,
    /// The vertices that each of the last two floods reached.
    reached: [Vec<u32>; 2],
    /// While they run, which has reached each vertex.
    flood_of: Vec<Option<bool>>,
    /// The vertices and walls looked at since this was last taken.
    pub work: usize,
}

impl Piece {
    /// What the edges that may be there join to `start`.
    pub fn new(edges: &Edges, start: usize) -> Self {
        let graph = &*edges.graph;
        let mut piece = Self {
            is_member: vec![false; graph.vertices()],
            is_open: edges.truths.iter().map(|&truth| truth != Truth::No).collect(),
            walls: graph.plane.as_ref().map(Forest::of_walls),
            reached: [Vec::new(), Vec::new()],
            flood_of: vec![None; graph.vertices()],
            work: 0,
        };
        if let (Some(walls), Some(plane)) = (&mut piece.walls, &graph.plane) {
            let closed = plane.walls.iter().enumerate().filter(|&(edge, _)| !piece.is_open[edge]);
            closed.for_each(|(edge, &corners)| walls.add(edge, corners, false));
        }
        piece.grow(graph, start);
        piece
    }

    #[inline]
    pub fn contains(&self, vertex: usize) -> bool {
        self.is_member[vertex]
    }

    /// Adds `start`, and all that the open edges join to it.
    fn grow(&mut self, graph: &Graph, start: usize) {
        self.is_member[start] = true;
        let mut todo = vec![start];
        while let Some(vertex) = todo.pop() {
            self.work += 1;
            for (edge, other) in graph.around(vertex) {
                if self.is_open[edge] && !self.is_member[other] {
                    self.is_member[other] = true;
                    todo.push(other);
                }
            }
        }
    }

    pub fn open(&mut self, graph: &Graph, edges: impl Iterator<Item = usize> + Clone) {
        if let Some(walls) = &mut self.walls {
            self.work += walls.remove(edges.clone());
        }
        for edge in edges {
            self.is_open[edge] = true;
            let [a, b] = graph.ends[edge].map(|end| end as usize);
            if self.is_member[a] != self.is_member[b] {
                self.grow(graph, if self.is_member[a] { b } else { a });
            }
        }
    }

    /// The piece has `needed_vertices` that are `needed`, at least one.
    pub fn close(
        &mut self,
        graph: &Graph,
        edge: usize,
        needed: impl Fn(usize) -> bool,
        needed_vertices: usize,
    ) -> Removal<'_> {
        if !std::mem::replace(&mut self.is_open[edge], false) {
            return Removal::CutsOff(&[]);
        }
        let wall = graph.plane.as_ref().map(|plane| plane.walls[edge]);
        let may_part =
            self.walls.as_ref().zip(wall).is_none_or(|(walls, wall)| walls.way_between(wall).is_some());
        let ends = graph.ends[edge];
        let floods = if may_part && self.is_member[ends[0] as usize] {
            self.flood(graph, ends, needed)
        } else {
            Floods::Met
        };
        let cut_off = match floods {
            Floods::Met => &[][..],
            Floods::RanDry(flood, 0) => &self.reached[flood],
            Floods::RanDry(_, found) if found == needed_vertices => {
                self.is_open[edge] = true;
                return Removal::Strands;
            }
            Floods::RanDry(..) | Floods::BothNeeded => {
                self.is_open[edge] = true;
                return Removal::Parts;
            }
        };
        cut_off.iter().for_each(|&vertex| self.is_member[vertex as usize] = false);
        if let (Some(walls), Some(wall)) = (&mut self.walls, wall) {
            walls.add(edge, wall, false);
        }
        Removal::CutsOff(cut_off)
    }

    /// Floods from both `seeds` in step, so the work is that of the smaller part.
    fn flood(&mut self, graph: &Graph, seeds: [u32; 2], needed: impl Fn(usize) -> bool) -> Floods {
        let never_meet = graph.plane.as_ref().is_some_and(|plane| plane.rings_part);
        for (flood, seed) in seeds.into_iter().enumerate() {
            self.reached[flood].clear();
            self.reached[flood].push(seed);
            self.flood_of[seed as usize] = Some(flood == 1);
        }
        let mut found = [0, 0];
        let mut turn = 0;
        let outcome = loop {
            let flood = turn % 2;
            let Some(&vertex) = self.reached[flood].get(turn / 2) else {
                break Floods::RanDry(flood, found[flood]);
            };
            found[flood] += usize::from(needed(vertex as usize));
            if never_meet && !found.contains(&0) {
                break Floods::BothNeeded;
            } else if self.spread(graph, vertex as usize, flood) {
                break Floods::Met;
            }
            turn += 1;
        };
        self.work += turn;
        self.reached.iter().flatten().for_each(|&vertex| self.flood_of[vertex as usize] = None);
        outcome
    }

    /// Spreads `flood` from `vertex`. True if it runs into the other.
    fn spread(&mut self, graph: &Graph, vertex: usize, flood: usize) -> bool {
        for (_, other) in graph.around(vertex).filter(|&(edge, _)| self.is_open[edge]) {
            match self.flood_of[other] {
                None => {
                    self.flood_of[other] = Some(flood == 1);
                    self.reached[flood].push(other as u32);
                }
                Some(owner) if usize::from(owner) != flood => return true,
                Some(_) => {}
            }
        }
        false
    }
}
