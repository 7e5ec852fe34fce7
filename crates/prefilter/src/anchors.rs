//! Picks anchors, the few windows of a text that a search for long repeats looks up, and indexes
//! their positions.
//!
//! The choice depends only on a window's bytes, so two copies of a passage have the same anchors
//! (Manber, 1994). A window is picked if its *signature*, a weighted sum of twelve of its bytes, is
//! small. SIMD code computes the signatures of many windows at once, whereas a rolling hash would
//! have to go byte by byte. Only the anchors are hashed in full.

use simd::machine::{prefer_huge_pages, prefetch_far};
use simd::{Simd, U16x16};

/// The length of a window.
pub const WINDOW: usize = 32;

/// The offset of each pair of bytes that a signature reads, and its multiplier. The offsets are
/// unevenly spaced, so that in short fixed-width records they do not all fall on the same field.
/// The multipliers are odd and add up to 2^16 times 3, so a run of any byte has the signature 0.
const TAPS: [(usize, u16); 6] =
    [(0, 0x9e37), (5, 0x79b9), (11, 0x7f4b), (18, 0xbf59), (26, 0x476d), (30, 0x61ff)];

/// The windows that are tested at once, and the bytes that they cover, rounded up.
const GROUP: usize = 64;
const SPAN: usize = GROUP + WINDOW;

/// A window that was picked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anchor {
    /// Where its window ends.
    pub end: u32,
    /// The hash of all its bytes.
    pub hash: u32,
}

/// A hash table of anchors. Each bucket holds the hashes and positions of its latest `WAYS` anchors.
pub struct Index<const WAYS: usize>(Vec<[[u32; 2]; WAYS]>);

impl<const WAYS: usize> Index<WAYS> {
    /// An empty table of so many `buckets`.
    pub fn new(buckets: usize) -> Self {
        let mut buckets = vec![[[0; 2]; WAYS]; buckets];
        prefer_huge_pages(&mut buckets);
        Self(buckets)
    }

    /// Starts to load the bucket of `hash` into the cache.
    #[inline]
    pub fn prefetch(&self, hash: u32) {
        prefetch_far(&self.0, self.bucket(hash));
    }

    /// The positions that are remembered for `hash`, the latest first. The hash 0 also finds empty
    /// entries, at position 0.
    #[inline]
    pub fn get(&self, hash: u32) -> impl Iterator<Item = u32> + use<WAYS> {
        let entries = self.0[self.bucket(hash)].into_iter();
        entries.filter(move |&[other, _]| other == hash).map(|[_, position]| position)
    }

    /// Remembers `position` for `hash`, and forgets the oldest anchor in its bucket.
    #[inline]
    pub fn insert(&mut self, hash: u32, position: u32) {
        let bucket = self.bucket(hash);
        self.0[bucket].copy_within(..WAYS - 1, 1);
        self.0[bucket][0] = [hash, position];
    }

    fn bucket(&self, hash: u32) -> usize {
        ((u64::from(hash.wrapping_mul(0x9e37_79b1)) * self.0.len() as u64) >> 32) as usize
    }
}

/// Picks about one in `spacing` of the windows that end after `start`, which must be at least the
/// length of a window.
pub fn anchors(bytes: &[u8], start: usize, spacing: usize) -> Vec<Anchor> {
    let bound = (0x1_0000 / spacing) as u16;
    simd::dispatch!(|simd| find(simd, bytes, start + 1 - WINDOW, bound))
}

#[inline(always)]
fn find(simd: impl Simd, bytes: &[u8], first: usize, bound: u16) -> Vec<Anchor> {
    let (mut anchors, mut before) = (Vec::new(), 0);
    for group in (first..(bytes.len() + 1).saturating_sub(WINDOW)).step_by(GROUP) {
        let rest = &bytes[group..];
        let low = match rest.first_chunk() {
            Some(span) => below(simd, span, bound),
            None => {
                let span = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
                below(simd, &span, bound) & u64::MAX >> (SPAN - 1 - rest.len())
            }
        };
        // Skip a window if the one two bytes earlier also qualifies, so that a run yields only two
        // anchors.
        let mut chosen = low & !(low << 2 | std::mem::replace(&mut before, low) >> 62);
        while chosen != 0 {
            let start = group + chosen.trailing_zeros() as usize;
            chosen &= chosen - 1;
            let window = bytes[start..].first_chunk().expect("the window is in the text");
            anchors.push(Anchor { end: (start + WINDOW) as u32, hash: hash(window) });
        }
    }
    anchors
}

/// A bit for each window of a group whose signature is below `bound`.
#[inline(always)]
fn below(simd: impl Simd, span: &[u8; SPAN], bound: u16) -> u64 {
    let mut bits = 0;
    for half in [0, 32] {
        // For windows at even offsets, the byte pairs lie in consecutive 16-bit lanes. The same
        // holds for those at odd offsets.
        let is_even_above = above(simd, span, half, bound);
        let is_odd_above = above(simd, span, half + 1, bound);
        let masks = (is_even_above >> 8 | is_odd_above << 8).to_array();
        let masks: [u8; 32] = bytemuck::cast(masks.map(u16::to_le));
        bits |= u64::from(!simd.load(masks).bitmask()) << half;
    }
    bits
}

/// The mask of the windows, every other one from `first`, whose signature is not below `bound`.
#[inline(always)]
fn above<S: Simd>(simd: S, span: &[u8; SPAN], first: usize, bound: u16) -> U16x16<S> {
    let mut signatures = simd.splat(0);
    for &(place, factor) in &TAPS {
        let bytes: [u8; 32] = *span[first + place..].first_chunk().expect("the span covers it");
        let pairs = bytemuck::cast::<_, [u16; 16]>(bytes).map(u16::from_le);
        signatures = signatures.wrapping_add(simd.load(pairs).wrapping_mul(simd.splat(factor)));
    }
    simd.splat(bound).saturating_sub(signatures).equal(simd.splat(0))
}

#[inline(always)]
fn hash(window: &[u8; WINDOW]) -> u32 {
    let mix = |hash: u64, &word| {
        (hash.rotate_left(32) ^ u64::from_le_bytes(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    (window.as_chunks().0.iter().fold(0, mix) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn naive(bytes: &[u8], start: usize, spacing: usize) -> Vec<Anchor> {
        let window = |end: usize| bytes[end - WINDOW..].first_chunk::<WINDOW>().unwrap();
        let is_low = |end: usize| {
            let pair = |place| u16::from_le_bytes([window(end)[place], window(end)[place + 1]]);
            let terms = TAPS.map(|(place, factor)| usize::from(pair(place)) * usize::from(factor));
            terms.into_iter().fold(0, usize::wrapping_add) % 0x1_0000 < 0x1_0000 / spacing
        };
        let ends = (start + 1..=bytes.len()).filter(|&end| is_low(end));
        let kept = ends.filter(|&end| end - 2 <= start || !is_low(end - 2));
        kept.map(|end| Anchor { end: end as u32, hash: hash(window(end)) }).collect()
    }

    #[test]
    fn every_path_picks_the_windows_that_a_plain_loop_does() {
        let bytes = [testkit::text(700, 1), vec![0; 200], testkit::random(300, 2)].concat();
        for length in (40..=bytes.len()).rev().step_by(7) {
            for (start, spacing) in [(WINDOW, 16), (39, 2)] {
                let found = simd::compare_paths(|| anchors(&bytes[..length], start, spacing));
                assert_eq!(found, naive(&bytes[..length], start, spacing), "{length} bytes");
            }
        }
    }

    #[test]
    fn a_run_of_any_byte_has_two_anchors() {
        for byte in 0..=u8::MAX {
            assert_eq!(anchors(&[byte; 300], WINDOW, 32).len(), 2, "{byte}");
        }
    }

    #[test]
    fn few_letters_give_about_as_many_anchors_as_any_bytes() {
        let random = testkit::random(100_000, 3);
        for letters in [&b"01"[..], b"ACGT", b"0123456789", b"\0\x80"] {
            let letter = |&byte: &u8| letters[usize::from(byte) % letters.len()];
            let count = anchors(&Vec::from_iter(random.iter().map(letter)), WINDOW, 32).len();
            assert!((2400..3800).contains(&count), "{count} for {letters:?}");
        }
    }
}
