//! The decoder's list of bytes, in the order in which they will next appear.

use simd::{Simd, U8x16};

/// Most ranks are small, so this many bytes are kept in a register.
const HEAD: usize = 16;

/// For each rank within the head, where each of its bytes comes from.
static SHUFFLES: [[u8; HEAD]; HEAD] = {
    let (mut shuffles, mut cell) = ([[0; HEAD]; HEAD], 0);
    while cell < HEAD * HEAD {
        let (rank, place) = (cell / HEAD, cell % HEAD);
        shuffles[rank][place] = if place == rank { 0 } else { place as u8 + (place < rank) as u8 };
        cell += 1;
    }
    shuffles
};

pub(crate) struct Queue<'a, S: Simd> {
    simd: S,
    head: U8x16<S>,
    /// A copy of the first byte of `head`. It does not depend on the latest rank, so the next run
    /// can start before that is decoded.
    front: u8,
    tail: &'a mut Tail,
}

/// The queue behind its head, padded so that it can be moved 32 bytes at a time.
pub(crate) type Tail = [u8; 256 - HEAD + 32];

impl<'a, S: Simd> Queue<'a, S> {
    /// `order` holds at most 256 bytes; zeros follow it.
    #[inline(always)]
    pub(crate) fn new(simd: S, order: &[u8], tail: &'a mut Tail) -> Self {
        let at = |place: usize| order.get(place).copied().unwrap_or(0);
        *tail = std::array::from_fn(|place| at(place + HEAD));
        Self { simd, head: simd.load(std::array::from_fn(at)), front: at(0), tail }
    }

    #[inline(always)]
    pub(crate) fn front(&self) -> u8 {
        self.front
    }

    /// All 256 places, from which [`new`](Self::new) makes the same queue again.
    #[inline(always)]
    pub(crate) fn to_vec(&self) -> Vec<u8> {
        [&self.head.to_array(), &self.tail[..256 - HEAD]].concat()
    }

    /// Moves the front byte behind the next `rank` bytes. Only damaged input has a rank of 0.
    #[inline(always)]
    pub(crate) fn send_back(&mut self, rank: u8) {
        let (simd, head, byte, rank) = (self.simd, self.head, self.front, usize::from(rank));
        self.front = head.shift_out(head).first();
        if let Some(&places) = SHUFFLES.get(rank) {
            self.head = head.shuffle(simd.load(places));
            return;
        }
        self.head = head.shift_out(simd.splat(self.tail[0]));
        let place = rank - HEAD;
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
