//! Operations that move bytes across a whole cache line. Each is one or two instructions under
//! AVX-512. The other paths work on eight bytes at a time, or on one.

use crate::backend::register::{Backend, Line, Register};

/// The number of bytes that [`Simd::split_bytes`](crate::Simd::split_bytes) takes at once. A 64-bit
/// word loaded at any bit offset of a stream has at least this many valid bits, one for each byte.
pub const SPLIT_BYTES: usize = 56;

/// [`SPLIT_BYTES`] bytes, and room for loads and stores that overshoot them.
pub type Window = [u8; SPLIT_BYTES + 16];

/// For each 8-bit mask, a shuffle that gathers the bytes whose bits are 0 from index 0 on, and
/// those whose bits are 1 from index 8 on. The second table holds the inverse shuffles.
static SHUFFLES: [[[u8; 16]; 256]; 2] = {
    let (mut shuffles, mut step) = ([[[0; 16]; 256]; 2], 0);
    while step < 256 * 8 {
        let (bits, place): (usize, usize) = (step / 8, step % 8);
        let ones = (bits % (1 << place)).count_ones() as usize;
        let partitioned = if bits >> place & 1 == 1 { 8 + ones } else { place - ones };
        (shuffles[0][bits][partitioned], shuffles[1][bits][place]) =
            (place as u8, partitioned as u8);
        step += 1;
    }
    shuffles
};

/// The population count of each byte. The portable path may have no instruction for it.
static ONES: [u8; 256] = {
    let (mut ones, mut byte) = ([0; 256], 0);
    while byte < 256 {
        ones[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    ones
};

/// The numbers 0 to 63: the index of each byte of a cache line.
const PLACES: [u8; 64] = {
    let (mut places, mut place) = ([0; 64], 0);
    while place < 64 {
        places[place] = place as u8;
        place += 1;
    }
    places
};

#[inline(always)]
pub(crate) fn split<S: Backend>(
    simd: S,
    bits: u64,
    bytes: &Window,
    [left, right]: [&mut Window; 2],
) {
    let line = simd.line().load(piece::<64>(bytes, 0));
    if let (Some(zeros), Some(ones)) = (line.compress_u8(!bits), line.compress_u8(bits)) {
        left[..64].copy_from_slice(&zeros.store::<[u8; 64]>());
        right[..64].copy_from_slice(&ones.store::<[u8; 64]>());
    } else if S::BITS == 0 {
        let mut partitioned = [[0; 16]; SPLIT_BYTES / 8];
        let eights = bytes.as_chunks::<8>().0.iter().zip(bits.to_le_bytes());
        for (partitioned, (eight, bits)) in partitioned.iter_mut().zip(eights) {
            for (&byte, place) in eight.iter().zip(&SHUFFLES[1][usize::from(bits)]) {
                partitioned[usize::from(*place) % 16] = byte;
            }
        }
        let mut ones = 0;
        for (done, (partitioned, bits)) in
            (0..).step_by(8).zip(partitioned.iter().zip(bits.to_le_bytes()))
        {
            left[(done - ones) % 64..][..8].copy_from_slice(&partitioned[..8]);
            right[ones % 64..][..8].copy_from_slice(&partitioned[8..]);
            ones += usize::from(ONES[usize::from(bits)]);
        }
    } else {
        for done in (0..SPLIT_BYTES).step_by(8) {
            let places = simd.narrow().load(SHUFFLES[0][usize::from((bits >> done) as u8)]);
            let partitioned: [u8; 16] =
                places.load(piece::<16>(bytes, done)).shuffle(places).store();
            let ones = ones_below(bits, done);
            left[done - ones..][..8].copy_from_slice(&partitioned[..8]);
            right[ones..][..8].copy_from_slice(&partitioned[8..]);
        }
    }
}

#[inline(always)]
pub(crate) fn merge<S: Backend>(
    simd: S,
    bits: u64,
    [left, right]: [&Window; 2],
    bytes: &mut Window,
) {
    let (zeros, ones) = (piece::<64>(left, 0), piece::<64>(right, 0));
    if let Some(merged) = simd.line().load(zeros).merge_u8(simd.line().load(ones), bits) {
        bytes[..64].copy_from_slice(&merged.store::<[u8; 64]>());
    } else if S::BITS == 0 {
        let (mut partitioned, mut sides) = ([0; 16], [0, 0]);
        for (merged, bits) in bytes[..SPLIT_BYTES].chunks_exact_mut(8).zip(bits.to_le_bytes()) {
            partitioned[..8].copy_from_slice(&left[sides[0] % 64..][..8]);
            partitioned[8..].copy_from_slice(&right[sides[1] % 64..][..8]);
            for (byte, place) in merged.iter_mut().zip(&SHUFFLES[1][usize::from(bits)]) {
                *byte = partitioned[usize::from(*place) % 16];
            }
            let ones = usize::from(ONES[usize::from(bits)]);
            sides = [sides[0] + 8 - ones, sides[1] + ones];
        }
    } else {
        for done in (0..SPLIT_BYTES).step_by(8) {
            let places = simd.narrow().load(SHUFFLES[1][usize::from((bits >> done) as u8)]);
            let ones = ones_below(bits, done);
            let (zeros, ones) = (piece::<16>(left, done - ones), piece::<16>(right, ones));
            let merged: [u8; 16] =
                places.load(zeros).unpack_low_u64(places.load(ones)).shuffle(places).store();
            bytes[done..][..8].copy_from_slice(&merged[..8]);
        }
    }
}

#[inline(always)]
pub(crate) fn translate(simd: impl Backend, table: &[u8; 256], mut bytes: &mut [u8]) {
    while let Some(line) = bytes.first_chunk_mut::<64>()
        && let Some(translated) = simd.line().load(*line).translate_u8(table)
    {
        *line = translated.store();
        bytes = &mut bytes[64..];
    }
    bytes.iter_mut().for_each(|byte| *byte = table[usize::from(*byte)]);
}

/// It writes whole batches even if fewer entries are needed, because the end of a loop is hard to
/// predict.
#[inline(always)]
pub(crate) fn list_ones(
    simd: impl Backend,
    mut bits: u64,
    first: u32,
    list: &mut [u32; 64],
) -> usize {
    let count = bits.count_ones() as usize;
    if let Some(places) = simd.line().load(PLACES).compress_u8(bits) {
        let places: [[u8; 16]; 4] = places.store();
        for (index, (batch, places)) in
            list.as_chunks_mut::<16>().0.iter_mut().zip(places).enumerate()
        {
            if index >= 2 && count <= 16 * index {
                break;
            }
            batch.iter_mut().zip(places).for_each(|(to, place)| *to = first + u32::from(place));
        }
        return count;
    }
    for batch in list.as_chunks_mut::<8>().0 {
        for place in batch {
            *place = first + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
    count
}

/// The ones among the lowest `count` bits. The `min` tells the compiler that the result is at most
/// `count`.
#[inline(always)]
fn ones_below(bits: u64, count: usize) -> usize {
    ((bits & ((1 << count) - 1)).count_ones() as usize).min(count)
}

#[inline(always)]
fn piece<const N: usize>(window: &Window, start: usize) -> [u8; N] {
    *window[start..].first_chunk().expect("a window has room to overshoot")
}
