//! Hash chains: for each position, the distance to the previous one with the same hash.

use std::ops::Range;

use crate::format::WINDOW;

/// Room for the window, and for the positions that are inserted ahead of time.
const RING: usize = 2 * WINDOW;

/// The length of the strings that [`Chains::long`] links.
pub(super) const LONG_STRING: usize = 6;

/// The memory of a matcher. It is reused without being cleared, since most streams are short.
pub(crate) struct Chains {
    /// The hash chains that the original deflate encoder had.
    pub(super) short: Links,
    /// Chains of longer strings, which only speed up the search.
    pub(super) long: Links,
    /// One more than the rank of the previous position in the short chain, so the difference of two
    /// ranks is a depth in the chain.
    ranks: Box<[u16; RING]>,
    /// The offset that is added to positions in the hash heads, and the offset for the next
    /// content. Raising it makes old entries too distant to match.
    origin: u32,
    next_origin: u32,
}

pub(super) struct Links {
    /// The latest position with each hash.
    heads: Box<[u32; 1 << 16]>,
    distances: Box<[u16; RING]>,
}

fn zeros<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("it has N items"))
}

impl Links {
    fn new() -> Self {
        Self { heads: zeros(), distances: zeros() }
    }

    /// The distance from `position` to the next of its chain. Past the window, there is none.
    #[inline(always)]
    pub(super) fn step(&self, position: usize) -> usize {
        self.distances[position % RING].into()
    }

    /// Inserts `position`, and returns its distance from the previous position with the same hash.
    #[inline(always)]
    fn insert(&mut self, position: usize, origin: u32, hash: u16) -> usize {
        let now = origin + position as u32;
        let previous = std::mem::replace(&mut self.heads[usize::from(hash)], now);
        self.distances[position % RING] = (now - previous).min(u16::MAX.into()) as u16;
        self.step(position)
    }
}

impl Chains {
    pub(crate) fn new() -> Self {
        let (short, long) = (Links::new(), Links::new());
        Self { short, long, ranks: zeros(), origin: 0, next_origin: RING as u32 }
    }

    /// Makes all positions inserted so far too distant to match, in preparation for `length` new
    /// ones. `length` must be under 2^31.
    pub(super) fn restart(&mut self, length: usize) {
        if self.next_origin > 1 << 30 {
            *self = Self::new();
        }
        self.origin = self.next_origin;
        self.next_origin += (length + RING) as u32;
    }

    /// Adds to the short chains those of `positions` at which `content` has `N` bytes.
    #[inline(always)]
    pub(super) fn insert<const N: usize>(
        &mut self,
        content: &[u8],
        positions: Range<usize>,
        hash: impl Fn([u8; N]) -> u32,
    ) {
        for (position, bytes) in strings(content, positions) {
            let step = self.short.insert(position, self.origin, hash(bytes) as u16);
            self.ranks[position % RING] =
                self.ranks[position.wrapping_sub(step) % RING].wrapping_add(1);
        }
    }

    /// The same for the long chains.
    pub(super) fn insert_long(&mut self, content: &[u8], positions: Range<usize>) {
        for (position, [a, b, c, d, e, f]) in strings::<LONG_STRING>(content, positions) {
            let hash =
                u64::from_le_bytes([a, b, c, d, e, f, 0, 0]).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            self.long.insert(position, self.origin, (hash >> 48) as u16);
        }
    }

    /// How many steps along the short chain lead from `position` to `source`, which lies on it.
    #[inline(always)]
    pub(super) fn depth(&self, position: usize, source: usize) -> usize {
        self.ranks[position % RING].wrapping_sub(self.ranks[source % RING]).into()
    }
}

#[inline(always)]
fn strings<const N: usize>(
    content: &[u8],
    positions: Range<usize>,
) -> impl Iterator<Item = (usize, [u8; N])> {
    let rest = content.get(positions.start..).unwrap_or_default();
    positions.zip(rest.array_windows().copied())
}
