//! The last-to-first mapping, at one word per row, so that a step of a walk is one cache miss.
//!
//! A word holds the row's byte and, in 24 bits, how often that byte came earlier in the row's
//! segment of the column. A small table adds what the earlier segments and smaller bytes account
//! for. So any block length fits, and the column is read only once.

use codec::machine::prefetch;

/// Segments are counted side by side, so that a run of one byte is not one chain of additions.
const SIDE_BY_SIDE: usize = 4;

pub(crate) struct Links<'a> {
    words: &'a [u32],
    /// For each segment and byte, the row that the byte's first occurrence there leads to.
    bases: Vec<u32>,
    segment_bits: u32,
}

impl<'a> Links<'a> {
    /// `words` is as long as `column`.
    pub(crate) fn new(column: &[u8], words: &'a mut [u32]) -> Self {
        let segment = (column.len() / SIDE_BY_SIDE).clamp(1 << 12, 1 << 23);
        let segment_bits = segment.ilog2();
        let segment = 1 << segment_bits;
        let mut counts = vec![[0; 256]; column.len().div_ceil(segment)];
        let groups =
            column.chunks(segment * SIDE_BY_SIDE).zip(words.chunks_mut(segment * SIDE_BY_SIDE));
        for ((column, words), counts) in groups.zip(counts.chunks_mut(SIDE_BY_SIDE)) {
            count_group(column, words, counts, segment);
        }
        let mut bases = counts.into_flattened();
        let mut row = 0;
        for byte in 0..256 {
            for base in bases.iter_mut().skip(byte).step_by(256) {
                row += std::mem::replace(base, row);
            }
        }
        Self { words, bases, segment_bits }
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    /// The byte before the rotation in `row`, and the row of the rotation that begins with it.
    #[inline(always)]
    pub(crate) fn step_back(&self, row: u32) -> (u8, u32) {
        let word = self.words[row as usize];
        let base = self.bases[(row >> self.segment_bits << 8 | word & 0xff) as usize];
        let previous = base + (word >> 8);
        prefetch(self.words, previous as usize);
        (word as u8, previous)
    }

    /// Whether the column is made of runs of `copies` equal bytes, as that of a periodic block is.
    pub(crate) fn repeats_each_byte(&self, copies: usize) -> bool {
        self.words.chunks(copies).all(|run| run.iter().all(|&word| word as u8 == run[0] as u8))
    }
}

fn count_group(column: &[u8], words: &mut [u32], counts: &mut [[u32; 256]], segment: usize) {
    let mut next_words = [std::array::from_fn::<u32, 256, _>(|byte| byte as u32); SIDE_BY_SIDE];
    let mut take = |lane: usize, byte: u8| {
        let next = &mut next_words[lane][usize::from(byte)];
        std::mem::replace(next, *next + 256)
    };
    let (column, words) = (column.as_chunks::<16>(), words.as_chunks_mut::<16>());
    let stride = segment / 16;
    for offset in 0..stride.min(column.0.len()) {
        for lane in 0..SIDE_BY_SIDE {
            let at = lane * stride + offset;
            if let (Some(bytes), Some(words)) = (column.0.get(at), words.0.get_mut(at)) {
                for (word, &byte) in words.iter_mut().zip(bytes) {
                    *word = take(lane, byte);
                }
            }
        }
    }
    for (word, &byte) in words.1.iter_mut().zip(column.1) {
        *word = take(counts.len() - 1, byte);
    }
    for (counts, next_words) in counts.iter_mut().zip(next_words) {
        *counts = next_words.map(|word| word >> 8);
    }
}
