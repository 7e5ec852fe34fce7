//! The dictionary's order: contexts, read right to left.
//!
//! Eight bytes loaded as a little-endian number have the last byte on top, so one integer
//! comparison settles most pairs. Bytes before the block count as zeros and ties go to the earlier
//! position, which together put a context before those that extend it.

/// The last bytes of a context, as a number that sorts as they do.
pub(crate) type Head = u64;

const HEAD_BYTES: usize = size_of::<Head>();

/// The head of the context that ends at `position`.
#[inline(always)]
pub(crate) fn head(text: &[u8], position: usize) -> Head {
    let start = position.wrapping_sub(HEAD_BYTES);
    match text.get(start..position).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => Head::from_le_bytes(bytes),
        None => short_head(&text[..position]),
    }
}

#[cold]
#[inline(never)]
fn short_head(context: &[u8]) -> Head {
    context.iter().fold(0, |head, &byte| head >> 8 | Head::from(byte) << (Head::BITS - 8))
}

/// The context of a position that is no earlier than any entry of the dictionary.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The block up to the position.
    past: &'a [u8],
    depth: usize,
    /// Bytes beyond the depth are all ones, so that they never decide against an entry.
    head: Head,
}

impl<'a> Context<'a> {
    #[inline]
    pub(crate) fn new(past: &'a [u8], depth: u32) -> Self {
        let beyond_depth = Head::MAX.checked_shr(8 * depth).unwrap_or(0);
        Self { past, depth: depth as usize, head: head(past, past.len()) | beyond_depth }
    }

    pub(crate) fn position(self) -> u32 {
        self.past.len() as u32
    }

    #[inline(always)]
    pub(crate) fn head_of(self, entry: u32) -> Head {
        head(self.past, entry as usize)
    }

    /// Whether this context sorts after `entry`.
    #[inline(always)]
    pub(crate) fn follows(self, entry: u32) -> bool {
        let head = self.head_of(entry);
        if self.is_deep() && head == self.head {
            return follows_beyond_head(self.past, entry as usize, self.depth);
        }
        self.may_follow(head)
    }

    /// Whether this context sorts after an entry with `head`, if it wins a tie.
    #[inline(always)]
    pub(crate) fn may_follow(self, head: Head) -> bool {
        head <= self.head
    }

    /// Whether comparing heads may be too little, so that a tie needs a look at further bytes.
    #[inline(always)]
    pub(crate) fn is_deep(self) -> bool {
        self.depth > HEAD_BYTES
    }
}

#[inline(never)]
fn follows_beyond_head(past: &[u8], entry: usize, depth: usize) -> bool {
    for skipped in (HEAD_BYTES..depth.min(entry)).step_by(HEAD_BYTES) {
        let ignored_bits = 8 * (skipped + HEAD_BYTES).saturating_sub(depth);
        let [theirs, ours] = [entry, past.len()].map(|at| head(past, at - skipped) >> ignored_bits);
        if theirs != ours {
            return theirs < ours;
        }
    }
    true
}
