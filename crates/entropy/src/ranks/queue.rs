//! The decoder's list of bytes, in the order in which they will next appear.

/// For each rank up to 16, a mask of the bytes of `head` that lie before it.
static BEFORE: [u128; 17] = {
    let mut masks = [u128::MAX; 17];
    let mut rank = 0;
    while rank < 16 {
        masks[rank] = (1 << (8 * rank)) - 1;
        rank += 1;
    }
    masks
};

/// Most ranks are small, so the first sixteen bytes are kept in registers, with the front in the
/// lowest byte.
pub(crate) struct Queue<'a> {
    head: u128,
    /// A copy of the lowest byte of `head`. It does not depend on the latest rank, so the next run
    /// can start before that is decoded.
    front: u8,
    tail: &'a mut Tail,
}

/// The queue from position 16 on, padded so that it can be moved 32 bytes at a time.
pub(crate) type Tail = [u8; 240 + 32];

impl<'a> Queue<'a> {
    /// `order` holds at most 256 bytes; zeros follow it.
    pub(crate) fn new(order: &[u8], tail: &'a mut Tail) -> Self {
        let at = |place: usize| order.get(place).copied().unwrap_or(0);
        *tail = std::array::from_fn(|place| at(place + 16));
        Self { head: u128::from_le_bytes(std::array::from_fn(at)), front: at(0), tail }
    }

    #[inline(always)]
    pub(crate) fn front(&self) -> u8 {
        self.front
    }

    /// All 256 places, from which [`new`](Self::new) makes the same queue again.
    #[inline(always)]
    pub(crate) fn to_vec(&self) -> Vec<u8> {
        [&self.head.to_le_bytes(), &self.tail[..240]].concat()
    }

    /// Moves the front byte behind the next `rank` bytes. Only damaged input has a rank of 0.
    #[inline(always)]
    pub(crate) fn send_back(&mut self, rank: u8) {
        let (byte, rank) = (self.front(), usize::from(rank));
        self.front = (self.head >> 8) as u8;
        if rank < 16 {
            let spread = u128::from(u64::from_le_bytes([byte; 8]));
            let moved = select(BEFORE[rank], self.head >> 8, spread << 64 | spread);
            self.head = select(BEFORE[rank + 1], moved, self.head);
            return;
        }
        self.head = self.head >> 8 | u128::from(self.tail[0]) << 120;
        let place = rank - 16;
        let behind: [u8; 32] = *self.tail[place + 1..].first_chunk().expect("the tail has room");
        let mut moved = 0;
        while moved < place {
            self.tail.copy_within(moved + 1..moved + 33, moved);
            moved += 32;
        }
        self.tail[place] = byte;
        self.tail[place + 1..][..32].copy_from_slice(&behind);
    }
}

#[inline(always)]
fn select(mask: u128, inside: u128, outside: u128) -> u128 {
    outside ^ ((inside ^ outside) & mask)
}
