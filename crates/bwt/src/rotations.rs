//! Two linear scans that let a suffix sorter order rotations without a doubled input.
//!
//! Both compare eight bytes at a time and look further only when those tie.

const PREFIX: usize = 8;

/// The smallest rotation of a block. Its suffixes sort as its rotations do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeastRotation {
    pub(crate) start: usize,
    /// The length of the shortest string of which the block is a whole number of copies.
    pub(crate) period: usize,
}

/// Finds the least rotation of a block that is not empty, by duels between a champion and the
/// next challenger. A loser that matched for `k` bytes takes the `k` starts after it out too.
pub(crate) fn least_rotation(block: &[u8]) -> LeastRotation {
    let (mut champion, mut challenger) = (0, 1);
    loop {
        let best = prefix(block, champion);
        while challenger < block.len() && prefix(block, challenger) > best {
            challenger += 1;
        }
        if challenger >= block.len() {
            return LeastRotation { start: champion, period: block.len() };
        }
        let shared = common_length(block, champion, challenger, 0);
        if shared == block.len() {
            return LeastRotation { start: champion, period: challenger - champion };
        }
        if byte(block, champion + shared) < byte(block, challenger + shared) {
            challenger += shared + 1;
        } else {
            (champion, challenger) = (challenger, challenger.max(champion + shared) + 1);
        }
    }
}

/// Counts the rotations smaller than `root` itself, all of them being distinct. This is the
/// Z algorithm; `matched` is its table, one word per byte.
pub(crate) fn count_smaller_rotations(root: &[u8], matched: &mut [u32]) -> usize {
    let own = prefix(root, 0);
    let mut smaller = 0;
    // The match with the root's beginning that reaches furthest.
    let mut reach = 0..0;
    for start in 1..root.len() {
        let other = prefix(root, start);
        if other != own {
            smaller += usize::from(other < own);
            continue;
        }
        let known = if start + PREFIX <= reach.end {
            (matched[start - reach.start] as usize).min(reach.end - start)
        } else {
            0
        };
        let shared = common_length(root, 0, start, known);
        matched[start] = shared as u32;
        if start + shared > reach.end {
            reach = start..start + shared;
        }
        smaller += usize::from(byte(root, start + shared) < root[shared]);
    }
    smaller
}

/// How many bytes two rotations share, given that they share `known`.
fn common_length(block: &[u8], a: usize, b: usize, known: usize) -> usize {
    let mut shared = known;
    while shared < block.len() {
        let difference =
            prefix(block, wrap(block, a + shared)) ^ prefix(block, wrap(block, b + shared));
        if difference != 0 {
            return shared + difference.leading_zeros() as usize / 8;
        }
        shared += PREFIX;
    }
    block.len()
}

/// The first eight bytes of a rotation, as a number that orders as they do.
#[inline(always)]
fn prefix(block: &[u8], start: usize) -> u64 {
    match block[start..].first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes),
        None => wrapped_prefix(block, start),
    }
}

#[cold]
fn wrapped_prefix(block: &[u8], start: usize) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|offset| block[(start + offset) % block.len()]))
}

fn byte(block: &[u8], position: usize) -> u8 {
    block[wrap(block, position)]
}

/// Brings a position on the second lap back into the block.
fn wrap(block: &[u8], position: usize) -> usize {
    position.checked_sub(block.len()).unwrap_or(position)
}
