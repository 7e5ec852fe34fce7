//! A run as one symbol and some plain bits, and the context that chooses the symbol's code.

use crate::ranks::Run;

pub(crate) const CONTEXTS: usize = 64;

/// How many plain bits each class of rank takes. Class 0 is the value 1, and each class starts
/// where the one before ends.
const RANK_BITS: [u8; 16] = [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6];
const LENGTH_BITS: [u8; 16] = [0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 5, 6, 7, 8, 12, 31];

const fn firsts(bits: [u8; 16]) -> [u32; 16] {
    let mut firsts = [1; 16];
    let mut class = 1;
    while class < 16 {
        firsts[class] = firsts[class - 1] + (1 << bits[class - 1]);
        class += 1;
    }
    firsts
}

const FIRST_RANKS: [u32; 16] = firsts(RANK_BITS);
const FIRST_LENGTHS: [u32; 16] = firsts(LENGTH_BITS);

const fn classes<const N: usize>(firsts: [u32; 16]) -> [u8; N] {
    let mut classes = [0; N];
    let (mut value, mut class) = (0, 0);
    while value < N {
        if class < 15 && value as u32 == firsts[class + 1] {
            class += 1;
        }
        classes[value] = class as u8;
        value += 1;
    }
    classes
}

static RANK_CLASSES: [u8; 256] = classes(FIRST_RANKS);
static LENGTH_CLASSES: [u8; FIRST_LENGTHS[15] as usize + 1] = classes(FIRST_LENGTHS);

/// What a symbol stands for.
#[derive(Clone, Copy)]
struct SymbolInfo {
    first_length: u32,
    /// What it adds to the trends: the rank's class in the low half, the length's in the high.
    trend: u32,
    first_rank: u8,
    rank_bits: u8,
    plain_bits: u8,
}

static SYMBOL_INFO: [SymbolInfo; 256] = {
    const LENGTH_TRENDS: [u32; 16] = [0, 4, 6, 8, 9, 11, 12, 13, 14, 14, 15, 15, 15, 15, 15, 15];
    let mut table =
        [SymbolInfo { first_length: 0, trend: 0, first_rank: 0, rank_bits: 0, plain_bits: 0 }; 256];
    let mut symbol = 0;
    while symbol < 256 {
        let (rank, length) = (symbol / 16, symbol % 16);
        table[symbol] = SymbolInfo {
            first_length: FIRST_LENGTHS[length],
            trend: (LENGTH_TRENDS[length] << 16 | rank as u32) * 16,
            first_rank: FIRST_RANKS[rank] as u8,
            rank_bits: RANK_BITS[rank],
            plain_bits: RANK_BITS[rank] + LENGTH_BITS[length],
        };
        symbol += 1;
    }
    table
};

/// The class of a run's rank, times 16, plus the class of its length.
#[derive(Clone, Copy)]
pub(crate) struct Symbol(pub(crate) u8);

impl Symbol {
    #[inline(always)]
    pub(crate) fn of(run: Run) -> Self {
        let length_class = LENGTH_CLASSES[run.length.min(FIRST_LENGTHS[15]) as usize];
        Self(RANK_CLASSES[usize::from(run.rank)] << 4 | length_class)
    }

    #[inline(always)]
    fn info(self) -> &'static SymbolInfo {
        &SYMBOL_INFO[usize::from(self.0)]
    }

    #[inline(always)]
    pub(crate) fn plain_bit_count(self) -> u32 {
        self.info().plain_bits.into()
    }

    /// Where `run` lies within this symbol's classes.
    #[inline(always)]
    pub(crate) fn plain_bits(self, run: Run) -> u64 {
        let info = self.info();
        u64::from(run.length - info.first_length) << info.rank_bits
            | u64::from(run.rank - info.first_rank)
    }

    #[inline(always)]
    pub(crate) fn run(self, plain_bits: u64) -> Run {
        let info = self.info();
        Run {
            rank: info.first_rank.wrapping_add(plain_bits as u8 & ((1 << info.rank_bits) - 1)),
            length: info.first_length + (plain_bits >> info.rank_bits) as u32,
        }
    }
}

/// Moving averages of the classes, over about the last four runs of each byte and over about the
/// last sixteen runs of any byte. A word holds the average of the ranks in its low half, and that
/// of the lengths in its high half.
pub(crate) struct Trends<'a> {
    recent: u32,
    by_byte: &'a mut [u32; 256],
}

impl<'a> Trends<'a> {
    /// The table is borrowed, so that the other field can stay in a register.
    pub(crate) fn new(by_byte: &'a mut [u32; 256]) -> Self {
        Self { recent: 0, by_byte }
    }

    /// Sixteen levels of rank, times four of length.
    #[inline(always)]
    pub(crate) fn context(&self, byte: u8) -> usize {
        let (rank, length) = self.levels(byte);
        rank * 4 + length / 4
    }

    /// What to expect of the rank and of the length of a run of `byte`, each from 0 to 15.
    #[inline(always)]
    pub(crate) fn levels(&self, byte: u8) -> (usize, usize) {
        let blend =
            (self.by_byte[usize::from(byte)] * 10 + (self.recent >> 1 & 0x7fff_7fff) * 3) as usize;
        (blend >> 10 & 15, blend >> 26 & 15)
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, byte: u8, symbol: Symbol) {
        let follow =
            |trend: u32, shift: u32| trend - (trend >> shift & 0x0fff_0fff) + symbol.info().trend;
        self.by_byte[usize::from(byte)] = follow(self.by_byte[usize::from(byte)], 2);
        self.recent = follow(self.recent, 4);
    }
}
