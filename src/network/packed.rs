//! The domains of a large grid, in little memory: nearly every node has the same as the one before it.

use crate::base::bits::Bits;

pub(crate) struct Packed {
    /// The first node of each run, and then the number of nodes.
    starts: Vec<usize>,
    domains: Bits,
    words: usize,
}

impl Packed {
    pub fn new(all: &[u64], words: usize) -> Self {
        let mut starts = Vec::new();
        let mut domains = Vec::new();
        let mut last = &[][..];
        for (node, domain) in all.chunks_exact(words).enumerate() {
            if !domain.iter().eq(last) {
                starts.push(node);
                domains.extend_from_slice(domain);
                last = domain;
            }
        }
        starts.push(all.len() / words);
        Self { starts, domains, words }
    }

    #[inline]
    pub fn domain(&self, node: usize) -> &[u64] {
        let run = self.starts.partition_point(|&start| start <= node) - 1;
        &self.domains[run * self.words..][..self.words]
    }

    pub fn unpack(&self) -> Bits {
        let mut all = Vec::with_capacity(self.starts[self.starts.len() - 1] * self.words);
        for (domain, run) in self.domains.chunks_exact(self.words).zip(self.starts.windows(2)) {
            (run[0]..run[1]).for_each(|_| all.extend_from_slice(domain));
        }
        all
    }
}
