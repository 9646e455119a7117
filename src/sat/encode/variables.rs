//! A variable for each state that a node can still take. States that imply each other share one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::groups::Groups;
use super::portion::Portion;
use crate::base::bits::{self, Bits};
use crate::network::Network;
use crate::sat::cnf::{Assignment, Cnf, FALSE, Lit, Sink, TRUE};

/// The encoded nodes are numbered by their place among themselves.
pub(crate) struct Variables {
    pub network: Arc<Network>,
    nodes: Option<Vec<usize>>,
    domains: Bits,
    starts: Vec<usize>,
    literals: Vec<Lit>,
    tests: FxHashMap<(usize, Bits), Lit>,
}

impl Variables {
    /// `None` if the formula is abandoned.
    pub fn new<S: Sink + ?Sized>(portion: Portion<'_>, cnf: &mut Cnf<S>) -> Option<Self> {
        let network = portion.network.clone();
        let domains = match portion.nodes {
            Some(nodes) => {
                nodes.iter().flat_map(|&node| network.domain(portion.domains, node)).copied().collect()
            }
            None => portion.domains.to_vec(),
        };
        let mut starts = vec![0];
        for domain in domains.chunks_exact(network.words) {
            starts.push(starts[starts.len() - 1] + bits::count(domain));
        }
        // Until the merging is done, a literal is the number of its own entry, and entry 0 is true.
        let literals = (1..=starts[starts.len() - 1] as Lit).collect();
        let nodes = portion.nodes.map(<[usize]>::to_vec);
        let mut variables = Self { network, nodes, domains, starts, literals, tests: FxHashMap::default() };
        let mut classes = variables.merge(cnf)?;
        let mut numbered = vec![TRUE; classes.0.len()];
        for entry in 1..numbered.len() {
            let leader = classes.leader(entry);
            numbered[entry] = if leader == entry { cnf.fresh() } else { numbered[leader] };
        }
        numbered.remove(0);
        variables.literals = numbered;
        Some(variables)
    }

    fn merge<S: Sink + ?Sized>(&self, cnf: &mut Cnf<S>) -> Option<Classes> {
        let mut classes = Classes((0..=self.literals.len() as u32).collect());
        let mut groups = Groups::new(&self.network);
        for place in 0..self.len() {
            if cnf.is_halted() {
                return None;
            }
            if let [only] = self.literals_at(place) {
                classes.join(0, *only as usize);
            }
            for link in self.network.links(self.node(place)).iter().filter(|link| link.relation % 2 == 0) {
                let Some(other) = self.place(link.target(self.node(place))) else { continue };
                groups.visit(self, place, link.relation, other, |ours, theirs, exclusive| {
                    if let ([a], [b], true) = (ours, theirs, exclusive) {
                        classes.join(*a as usize, *b as usize);
                    }
                });
            }
        }
        Some(classes)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn node(&self, place: usize) -> usize {
        self.nodes.as_ref().map_or(place, |nodes| nodes[place])
    }

    /// Where `node` is among the encoded nodes, if it is one.
    #[inline]
    pub fn place(&self, node: usize) -> Option<usize> {
        self.nodes.as_ref().map_or(Some(node), |nodes| nodes.binary_search(&node).ok())
    }

    pub fn domain_at(&self, place: usize) -> &[u64] {
        self.network.domain(&self.domains, place)
    }

    /// In the order of the states.
    pub fn literals_at(&self, place: usize) -> &[Lit] {
        &self.literals[self.starts[place]..self.starts[place + 1]]
    }

    pub fn states_at(&self, place: usize) -> impl Iterator<Item = (usize, Lit)> {
        bits::members(self.domain_at(place)).zip(self.literals_at(place).iter().copied())
    }

    /// The literal that says that an encoded node has `state`.
    pub fn literal(&self, node: usize, state: usize) -> Lit {
        let found = self.place(node).and_then(|place| self.states_at(place).find(|entry| entry.0 == state));
        found.map_or(FALSE, |entry| entry.1)
    }

    /// A literal that is true exactly when the node at `place` has a state in `mask`.
    pub fn test<S: Sink + ?Sized>(&mut self, place: usize, mask: &[u64], cnf: &mut Cnf<S>) -> Lit {
        let mut live = self.domain_at(place).to_vec();
        bits::retain(&mut live, mask);
        let key = (place, live);
        if let Some(&known) = self.tests.get(&key) {
            return known;
        }
        let side =
            |inside: bool| self.states_at(place).filter(move |entry| bits::contains(mask, entry.0) == inside);
        let [yes, no] = [true, false].map(|inside| side(inside).map(|entry| entry.1).collect::<Vec<Lit>>());
        match (&yes[..], &no[..]) {
            ([], _) => FALSE,
            (_, []) => TRUE,
            ([only], _) => *only,
            (_, [only]) => -only,
            _ => {
                let test = cnf.fresh();
                yes.iter().for_each(|&state| cnf.add([-state, test]));
                cnf.add(yes.into_iter().chain([-test]));
                self.tests.insert(key, test);
                test
            }
        }
    }

    pub fn has_one_state_each(&self, model: &Assignment) -> bool {
        (0..self.len())
            .all(|place| self.literals_at(place).iter().filter(|&&literal| model.holds(literal)).count() == 1)
    }

    /// Each encoded node with its state in a model of the formula.
    pub fn read(&self, model: &Assignment) -> Vec<(usize, usize)> {
        let chosen = |place: usize| {
            Some((self.node(place), self.states_at(place).find(|entry| model.holds(entry.1))?.0))
        };
        (0..self.len()).filter_map(chosen).collect()
    }
}

/// Disjoint sets, each led by its least member.
struct Classes(Vec<u32>);

impl Classes {
    fn leader(&mut self, mut entry: usize) -> usize {
        while self.0[entry] as usize != entry {
            self.0[entry] = self.0[self.0[entry] as usize];
            entry = self.0[entry] as usize;
        }
        entry
    }

    fn join(&mut self, a: usize, b: usize) {
        let a = self.leader(a);
        let b = self.leader(b);
        self.0[a.max(b)] = a.min(b) as u32;
    }
}
