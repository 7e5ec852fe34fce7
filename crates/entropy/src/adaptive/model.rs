//! The adaptive coder's models of ranks and of run lengths.
//!
//! A class is coded under three tables: a slowly adapting one chosen by the trend of this byte's runs, a
//! fast one that belongs to the byte, and a slowly adapting one chosen by the last classes seen.
//! The weights, rates and first tables are empirical, and part of the format.

use simd::Simd;

use super::classes::{Class, Wide};
use crate::range::RangeCoder;
use crate::table::{Role, Table, code_symbol};

/// A moving average of numbers below 256, times 4.
#[derive(Clone, Copy, Default)]
struct Trend(u16);

impl Trend {
    #[inline(always)]
    fn following(self, value: u16) -> Self {
        Self(self.0 - self.0 / 4 + value)
    }

    /// From 0 to 15.
    #[inline(always)]
    fn level(self) -> usize {
        usize::from(self.0) / 64 % 16
    }
}

/// A summary of the past ranks, or the past run lengths, of one byte.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct History {
    trend: Trend,
    class: Class,
}

/// A rank's class is multiplied by this before it enters a trend, which spreads the sixteen classes
/// over 0 to 255.
const RANK_STEP: u16 = 17;

/// The rank classes of this run and of the previous run of the same byte. The length model needs
/// nothing else from the ranks.
#[derive(Clone, Copy, Default)]
pub(super) struct RankClasses {
    now: Class,
    before: Class,
}

#[derive(Clone)]
pub(super) struct RankModel {
    histories: [History; 256],
    last: Class,
    tables: RankTables,
}

impl RankModel {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            histories: [History::default(); _],
            last: Class::default(),
            tables: RankTables::new(),
        })
    }

    #[inline(always)]
    pub(super) fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        byte: u8,
        rank: u8,
    ) -> (RankClasses, u8) {
        let (byte, own) = (usize::from(byte), self.histories[usize::from(byte)]);
        let (class, rank) = self.tables.code(simd, coder, (byte, &own), self.last, rank);
        self.last = class;
        self.histories[byte] =
            History { trend: own.trend.following(class.symbol() as u16 * RANK_STEP), class };
        (RankClasses { now: class, before: own.class }, rank)
    }
}

impl RankClasses {
    /// What [`RankModel::code`] would return, given the last class of each byte.
    #[inline(always)]
    pub(super) fn following(lasts: &mut [Class; 256], byte: u8, rank: u8) -> Self {
        let now = Class::of(rank.into());
        Self { now, before: std::mem::replace(&mut lasts[usize::from(byte)], now) }
    }
}

pub(super) struct LengthModel {
    histories: [History; 256],
    tables: LengthTables,
}

impl LengthModel {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self { histories: [History::default(); _], tables: LengthTables::new() })
    }

    #[inline(always)]
    pub(super) fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        byte: u8,
        ranks: RankClasses,
        length: u32,
    ) -> u32 {
        let (byte, own) = (usize::from(byte), self.histories[usize::from(byte)]);
        let (class, length) = self.tables.code(simd, coder, (byte, &own), ranks, length);
        self.histories[byte] = History { trend: own.trend.following(class.magnitude()), class };
        length
    }
}

#[derive(Clone)]
struct RankTables {
    by_trend: [Table; 16],
    by_byte: [Table; 256],
    by_classes: [[Table; 16]; 16],
    places: [Table; Wide::COUNT],
    places_by_byte: [[Table; 256]; Wide::COUNT],
}

impl RankTables {
    fn new() -> Self {
        let (steady, place) = (Table::geometric(180, 6000), Table::geometric(240, 6000));
        Self {
            by_trend: [steady; _],
            by_byte: [Table::geometric(220, 16_000); _],
            by_classes: [[steady; _]; _],
            places: [place; _],
            places_by_byte: [[place; _]; _],
        }
    }

    #[inline(always)]
    fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        (byte, own): (usize, &History),
        last: Class,
        rank: u8,
    ) -> (Class, u8) {
        let tables = [
            (&mut self.by_trend[own.trend.level()], Role { weight: 7, rate_bias: 1 }),
            (&mut self.by_byte[byte], Role { weight: 6, rate_bias: 70 }),
            (
                &mut self.by_classes[own.class.symbol()][last.symbol()],
                Role { weight: 3, rate_bias: 3 },
            ),
        ];
        let class =
            Class::from_symbol(code_symbol(simd, coder, tables, Class::of(rank.into()).symbol()));
        let Some(wide) = class.wide() else { return (class, class.exact_value() as u8) };
        let tables = [
            (&mut self.places[wide.index], Role { weight: 12, rate_bias: 2 }),
            (&mut self.places_by_byte[wide.index][byte], Role { weight: 4, rate_bias: 50 }),
        ];
        (class, code_within(simd, coder, tables, wide, rank.into()) as u8)
    }
}

/// The first two indices of `by_trend` and `by_class` are the groups of the two [`RankClasses`].
struct LengthTables {
    by_trend: [[[Table; 16]; 4]; 4],
    by_byte: [Table; 256],
    by_class: [[[Table; 16]; 4]; 4],
    places: [[Table; 16]; Wide::COUNT],
}

impl LengthTables {
    fn new() -> Self {
        let steady = [[[Table::geometric(150, 6000); _]; _]; _];
        let by_byte = [Table::geometric(100, 16_000); _];
        Self { by_trend: steady, by_byte, by_class: steady, places: [[Table::uniform(); _]; _] }
    }

    #[inline(always)]
    fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        (byte, own): (usize, &History),
        ranks: RankClasses,
        length: u32,
    ) -> (Class, u32) {
        let (now, before, trend) = (ranks.now.group(), ranks.before.group(), own.trend.level());
        let tables = [
            (&mut self.by_trend[now][before][trend], Role { weight: 6, rate_bias: 0 }),
            (&mut self.by_byte[byte], Role { weight: 6, rate_bias: 20 }),
            (&mut self.by_class[now][before][own.class.symbol()], Role { weight: 4, rate_bias: 1 }),
        ];
        let class =
            Class::from_symbol(code_symbol(simd, coder, tables, Class::of(length).symbol()));
        let Some(wide) = class.wide() else { return (class, class.exact_value()) };
        let tables = [(&mut self.places[wide.index][trend], Role { weight: 16, rate_bias: 2 })];
        if class != Class::LAST {
            return (class, code_within(simd, coder, tables, wide, length));
        }
        // The position of the top bit, with an escape for runs of four megabytes and more.
        let top = (length | 128).ilog2();
        let mut coded_top = 7 + code_symbol(simd, coder, tables, top.min(22) as usize - 7) as u32;
        if coded_top == 22 {
            coded_top += coder.plain_bits(top.wrapping_sub(22), 4).min(9);
        }
        (class, 1 << coded_top | coder.wide_bits(length, coded_top))
    }
}

#[inline(always)]
fn code_within<const N: usize>(
    simd: impl Simd,
    coder: &mut impl RangeCoder,
    tables: [(&mut Table, Role); N],
    wide: Wide,
    value: u32,
) -> u32 {
    let place = value.wrapping_sub(wide.first);
    let high = code_symbol(simd, coder, tables, (place >> wide.plain_bits) as usize) as u32;
    wide.first + (high << wide.plain_bits) + coder.plain_bits(place, wide.plain_bits)
}
