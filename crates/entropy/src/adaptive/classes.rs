//! Ranks and lengths in sixteen classes: 1 to 11 exactly, then 12 to 15, then by powers of two.

const EXACT: u8 = 11;

static CLASSES: [u8; 129] = {
    let mut classes = [0; 129];
    let mut value: u8 = 1;
    while value <= 128 {
        classes[value as usize] = if value <= EXACT { value - 1 } else { value.ilog2() as u8 + 8 };
        value += 1;
    }
    classes
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Class(u8);

/// One of the five classes that hold several values.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) index: usize,
    pub(super) first: u32,
    /// A value's offset in the class is coded as one symbol, followed by this many plain bits.
    pub(super) plain_bits: u32,
}

impl Wide {
    pub(super) const COUNT: usize = 5;
}

impl Class {
    /// All values from 128 on.
    pub(super) const LAST: Self = Self(15);

    #[inline(always)]
    pub(super) fn of(value: u32) -> Self {
        Self(CLASSES[value.min(128) as usize])
    }

    #[inline(always)]
    pub(super) fn from_symbol(symbol: usize) -> Self {
        Self(symbol as u8)
    }

    #[inline(always)]
    pub(super) fn symbol(self) -> usize {
        usize::from(self.0) % 16
    }

    /// The value of a class that is not [`wide`](Self::wide).
    #[inline(always)]
    pub(super) fn exact_value(self) -> u32 {
        u32::from(self.0) + 1
    }

    #[inline(always)]
    pub(super) fn wide(self) -> Option<Wide> {
        static SPANS: [[u8; 2]; Wide::COUNT] = [[12, 0], [16, 0], [32, 1], [64, 2], [128, 3]];
        let index = self.symbol().checked_sub(EXACT.into())?;
        Some(Wide { index, first: SPANS[index][0].into(), plain_bits: SPANS[index][1].into() })
    }

    /// Four groups: the value 1, 2, 3 or 4, and the rest.
    #[inline(always)]
    pub(super) fn group(self) -> usize {
        static GROUPS: [u8; 16] = [0, 1, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3];
        usize::from(GROUPS[self.symbol()]) % 4
    }

    /// Roughly the logarithm of the class's values, from 0 to 255.
    #[inline(always)]
    pub(super) fn magnitude(self) -> u16 {
        static MAGNITUDES: [u8; 16] =
            [0, 64, 101, 128, 144, 160, 170, 179, 186, 192, 197, 208, 224, 240, 248, 255];
        MAGNITUDES[self.symbol()].into()
    }
}
