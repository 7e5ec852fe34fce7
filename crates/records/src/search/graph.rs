//! The dependencies between series, which must not form a cycle.

/// For each series, those that have to be decoded before it.
pub(super) struct Graph {
    sources: Vec<Vec<usize>>,
    /// For each series, the number of the last search that reached it.
    visits: Vec<u32>,
    searches: u32,
}

impl Graph {
    pub(super) fn new(sources: Vec<Vec<usize>>) -> Self {
        Self { visits: vec![0; sources.len()], sources, searches: 0 }
    }

    /// Makes `target` depend on all of `sources`, unless one of them depends on it.
    pub(super) fn try_add(&mut self, target: usize, sources: impl Iterator<Item = usize>) -> bool {
        let sources: Vec<usize> = sources.collect();
        let mut pending = sources.clone();
        self.searches += 1;
        while let Some(series) = pending.pop() {
            if series == target {
                return false;
            }
            if std::mem::replace(&mut self.visits[series], self.searches) != self.searches {
                pending.extend(&self.sources[series]);
            }
        }
        self.sources[target].extend(sources);
        true
    }

    /// Each series' place in an order in which it comes after its sources.
    pub(super) fn ranks(&self) -> Vec<usize> {
        let (mut ranks, mut next) = (vec![None; self.sources.len()], 0);
        let mut pending: Vec<usize> = (0..ranks.len()).rev().collect();
        while let Some(&series) = pending.last() {
            if let Some(&source) =
                self.sources[series].iter().find(|&&source| ranks[source].is_none())
            {
                pending.push(source);
                continue;
            }
            ranks[series].get_or_insert(next);
            next += 1;
            pending.pop();
        }
        ranks.into_iter().flatten().collect()
    }
}
