//! The exchange rate between time and compressed size. A compression level is a price and a block
//! size.

/// The share by which a file may grow if that saves one nanosecond for each of its bytes.
///
/// Time always comes from a table and never from a clock, so the output is the same on every machine.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Price(f64);

/// The time that a method takes to encode and decode one byte, in nanoseconds on a typical core.
pub(crate) type Cost = f64;

/// A fraction of a compressed size: 0.05 is five percent.
pub(crate) type Share = f64;

/// An input much shorter than this is compressed with no noticeable delay, so its price is lowered
/// in proportion to its length.
const LONG_INPUT: usize = 1 << 20;
/// The price is divided by at most this factor, so the low levels stay fast on many small files.
const GREATEST_DISCOUNT: usize = 8;

impl Price {
    /// The price of the default level.
    pub const USUAL: Self = Self::percent(0.125);
    /// At this price or below, size matters more than speed.
    pub const LOW: Self = Self::percent(0.025);
    /// The price of the highest level.
    pub const LOWEST: Self = Self::percent(0.001);

    /// The price at which one nanosecond per byte is worth `percent` percent of the compressed
    /// size.
    pub const fn percent(percent: f64) -> Self {
        Self(percent / 100.0)
    }

    /// The price for a whole input of only `length` bytes. The discount stops at
    /// [`LOW`](Self::LOW), because otherwise a folder of small files would take as long as it does
    /// at the highest level.
    pub(crate) fn for_whole_input(self, length: usize) -> Self {
        let discounted =
            self.0 * length.max(LONG_INPUT / GREATEST_DISCOUNT) as f64 / LONG_INPUT as f64;
        // A price below `LOW` affords more trials, but on a short input only the lowest affords them
        // with the final coder, and without that they mislead.
        let floor = if self < Self::LOW { Self::LOWEST } else { Self::LOW };
        Self(discounted.max(floor.0).min(self.0))
    }

    pub(crate) fn at_most(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The share of the size that `cost` is worth.
    pub(crate) fn of(self, cost: Cost) -> Share {
        self.0 * cost
    }
}
