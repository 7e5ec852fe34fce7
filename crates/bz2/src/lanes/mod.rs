//! The few operations on many bytes at once from which the hot loops are built.
//!
//! A loop is written once, over [`Lanes`], and [`with_lanes`] compiles it twice: for any processor
//! and for AVX2.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Avx2;
pub(crate) use portable::Portable;

use crate::format::RUN_PREFIX;

/// The bytes handled at once.
pub(crate) const WIDTH: usize = 32;
/// The entries of a move-to-front list that are kept in a register.
pub(crate) const FRONT: usize = 16;
const ROWS: usize = 8;

pub(crate) type Chunk = [u8; WIDTH];

/// One cost for each Huffman table, side by side, so that a single addition serves them all.
pub(crate) type Costs = [u16; 8];

/// The entries of a move-to-front list behind its front, dealt into rows like cards. Moving all
/// of them back by one is then a move from each row to the next, and only one row shifts.
#[derive(Clone, Debug, Default, PartialEq)]
#[repr(align(32))]
pub(crate) struct Tail([Chunk; ROWS]);

impl Tail {
    pub(crate) fn new(entries: &[u8]) -> Self {
        let mut tail = Self::default();
        for (place, &entry) in entries.iter().enumerate() {
            tail.0[place % ROWS][place / ROWS] = entry;
        }
        tail
    }

    #[inline(always)]
    fn get(&self, place: u8) -> u8 {
        self.0[usize::from(place) % ROWS][usize::from(place) / ROWS]
    }
}

pub(crate) trait Lanes: Copy {
    /// The first [`FRONT`] entries of a move-to-front list.
    type Front: bytemuck::Pod;

    /// Bit `i` says whether the bytes at `i` are equal.
    fn equal(self, a: &Chunk, b: &Chunk) -> u32;

    /// Moves the entry that `symbol`, at most [`FRONT`], names to the head of the list.
    fn promote_near(self, front: Self::Front, symbol: usize) -> Self::Front;

    /// Moves the entry at `place` in the tail to the head of the list.
    fn promote_far(self, front: Self::Front, tail: &mut Tail, place: u8) -> Self::Front;

    /// Copies of the head of the list.
    fn spread(self, front: Self::Front) -> Chunk;

    fn widen(self, bytes: [u8; 4]) -> [u16; 4];

    /// The sums, which must not overflow.
    fn add(self, a: Costs, b: Costs) -> Costs;

    /// By how much each cost exceeds the least, up to `most`.
    fn excess(self, costs: Costs, most: u16) -> Costs;

    /// Bit `i` says whether four equal bytes begin at `i`.
    #[inline(always)]
    fn run_starts(self, bytes: &[u8; WIDTH + RUN_PREFIX]) -> u32 {
        let from = |offset| bytes[offset..].first_chunk().expect("the offset is small");
        self.equal(from(0), from(1)) & self.equal(from(0), from(2)) & self.equal(from(0), from(3))
    }
}

/// Evaluates the body with the best [`Lanes`] that this processor has. What it calls must be
/// `#[inline(always)]` to be compiled for them.
macro_rules! with_lanes {
    (|$lanes:pat_param| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = $crate::lanes::Avx2::detect() {
                break 'chosen avx2.run(
                    #[inline(always)]
                    |$lanes| $body,
                );
            }
            let $lanes = $crate::lanes::Portable;
            break 'chosen $body;
        }
    };
}
pub(crate) use with_lanes;

#[cfg(test)]
mod tests {
    use proptest::array::uniform8;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn heads<L: Lanes>(lanes: L, symbols: &[usize]) -> Vec<Chunk> {
        let list: Vec<u8> = (0..=255).collect();
        let mut front = bytemuck::pod_read_unaligned(&list[..FRONT]);
        let mut tail = Tail::new(&list[FRONT..]);
        let head = |&symbol: &usize| {
            front = match symbol.checked_sub(FRONT + 1) {
                None => lanes.promote_near(front, symbol),
                Some(place) => lanes.promote_far(front, &mut tail, place as u8),
            };
            lanes.spread(front)
        };
        symbols.iter().map(head).collect()
    }

    proptest! {
        #![proptest_config(testkit::cases(200))]

        #[test]
        fn both_twins_move_to_front(symbols in vec(prop_oneof![0..20usize, 0..=256usize], 0..600)) {
            let mut list: Vec<u8> = (0..=255).collect();
            let head = |&symbol: &usize| {
                list[..symbol.max(1)].rotate_right(1);
                [list[0]; WIDTH]
            };
            let expected: Vec<_> = symbols.iter().map(head).collect();
            prop_assert_eq!(&heads(Portable, &symbols), &expected);
            prop_assert_eq!(&with_lanes!(|lanes| heads(lanes, &symbols)), &expected);
        }

        #[test]
        fn both_twins_reckon_costs(a in uniform8(0..=32767u16), b in uniform8(0..=32768u16), most: u16) {
            let sums: Costs = std::array::from_fn(|table| a[table] + b[table]);
            let expected = sums.map(|sum| most.min(sum - sums.iter().min().unwrap()));
            prop_assert_eq!(Portable.excess(Portable.add(a, b), most), expected);
            prop_assert_eq!(with_lanes!(|lanes| lanes.excess(lanes.add(a, b), most)), expected);
        }

        #[test]
        fn both_twins_widen(bytes: [u8; 4]) {
            prop_assert_eq!(with_lanes!(|lanes| lanes.widen(bytes)), Portable.widen(bytes));
        }

        #[test]
        fn both_twins_find_runs(bytes in vec(prop_oneof![6 => 127..129u8, 1 => any::<u8>()], 36)) {
            let is_run = |at: &usize| bytes[*at..][..RUN_PREFIX] == [bytes[*at]; RUN_PREFIX];
            let expected: u32 = (0..WIDTH).filter(is_run).map(|at| 1 << at).sum();
            let bytes = bytes.first_chunk().unwrap();
            prop_assert_eq!(Portable.run_starts(bytes), expected);
            prop_assert_eq!(with_lanes!(|lanes| lanes.run_starts(bytes)), expected);
        }
    }
}
