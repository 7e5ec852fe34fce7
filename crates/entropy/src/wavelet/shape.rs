//! The tree of a segment: chosen from its bytes, written, and read.

use codec::{Error, Result, range};

use crate::tree::Tree;

/// The limit on a tree's mean depth, in bits per kept byte. Even splits need at most 2 bits more
/// than the entropy, but a crafted tree could demand 255.
pub(super) const MAX_BITS_PER_BYTE: usize = 12;

/// The sample has `PIECES` pieces of `PIECE` bytes. A segment that is not at least 8 times as long
/// is not sampled.
const PIECES: usize = 128;
const PIECE: usize = 128;

/// The tree for `bytes`, and its coded form.
pub(super) fn build(bytes: &[u8]) -> (Tree, Vec<u8>) {
    let mut counts = count(bytes);
    counts[0] += u32::from(bytes.is_empty());
    let (tree, coded) = write(&counts, &sample(bytes));
    let (len, bits) = tree.cost(tree.root, &counts);
    if bits <= MAX_BITS_PER_BYTE as u64 * len { (tree, coded) } else { write(&counts, &[]) }
}

fn write(counts: &[u32; 256], sample: &[u8]) -> (Tree, Vec<u8>) {
    let mut output = vec![0; 2];
    let mut coder = range::Encoder::new(&mut output);
    let tree = Tree::code(&mut coder, counts, sample);
    coder.finish();
    let size = output.len() as u16 - 2;
    output[..2].copy_from_slice(&size.to_le_bytes());
    (tree, output)
}

/// The tree at the front of `input`, and what follows it.
pub(super) fn read(input: &[u8]) -> Result<(Tree, &[u8])> {
    let truncated = || Error::truncated(crate::PART);
    let (&tree_size, input) = input.split_first_chunk().ok_or_else(truncated)?;
    let (tree_stream, stream) =
        input.split_at_checked(u16::from_le_bytes(tree_size).into()).ok_or_else(truncated)?;
    let mut tree_coder = range::Decoder::new(tree_stream);
    let tree = Tree::code(&mut tree_coder, &[0; 256], &[]);
    tree_coder.finish()?;

    Ok((tree, stream))
}

/// One byte of each run in some pieces of `bytes`.
fn sample(bytes: &[u8]) -> Vec<u8> {
    if bytes.len() < 8 * PIECES * PIECE {
        return Vec::new();
    }
    let (mut heads, mut len) = (vec![0; PIECES * PIECE], 0);
    for stretch in bytes.chunks_exact(bytes.len() / PIECES).take(PIECES) {
        for &[byte, next] in stretch[..=PIECE].array_windows() {
            heads[len] = byte;
            len += usize::from(byte != next);
        }
    }
    heads.truncate(len);
    heads
}

/// Counts each byte. Neighbours are usually equal, so they go to different tables, where their
/// increments do not wait for each other.
fn count(bytes: &[u8]) -> [u32; 256] {
    let mut tables = [[0; 256]; 8];
    let (chunks, rest) = bytes.as_chunks::<8>();
    for chunk in chunks {
        tables.iter_mut().zip(chunk).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}
