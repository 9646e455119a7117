//! How a node finds its neighbours.

/// An edge, seen from one end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Link {
    /// The other node's number, less this one's.
    pub delta: i32,
    pub relation: u32,
}

impl Link {
    #[inline]
    pub fn target(self, node: usize) -> usize {
        node.wrapping_add_signed(self.delta as isize)
    }
}

/// The links of one node.
pub(crate) type Stencil = Box<[Link]>;
