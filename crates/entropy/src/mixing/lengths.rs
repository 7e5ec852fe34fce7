//! Codes a run's length: the position of its top bit in unary, then the bits below that.

use simd::Simd;

use super::mixer::{Evidence, Mixer, Settings};
use super::past::{CLASS_COUNT, LEVELS, Past, Trend, class_of, hash_pair};
use crate::range::RangeCoder;
use crate::tree::Node;

/// Empirical. Each counter has a short memory and a long one, as for the bytes.
const SETTINGS: Settings = Settings {
    decay: [0.5, 0.967, 0.967, 0.998, 0.875, 0.998, 0.8, 0.99],
    first_weights: [
        [0.2, -0.08, 0.2, 0.0, -0.05, 0.05, -0.07, 0.05],
        [0.07, 0.14, 0.0, 0.15, 0.09, 0.0, 0.0, 0.08],
    ],
    rates: [0.2, 0.3, 0.3, 0.3],
};

/// The typical logarithm of a byte's count at each time scale. Subtracting it centres the inputs,
/// so that their weights converge faster.
const TYPICAL_LOG_COUNTS: [f32; 8] = [0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 3.0, 6.0];
/// Empirical. It scales the centred logarithms, and so how fast their weights learn.
const DIRECT_SCALE: f32 = 0.625;
/// How many values [`Decision::number`] has.
const DECISIONS: usize = 32;
/// Classes of age in four groups: up to 2 runs, up to 4, up to 19, and more.
const AGE_GROUPS: [usize; CLASS_COUNT] = [0, 0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3];

/// One of the binary decisions that make up a length.
#[derive(Clone, Copy)]
enum Decision {
    /// Whether the top bit lies above this position.
    Above(u32),
    /// The bit at position `at`, below a top bit at `top`, after the bits in `known`.
    Bit { top: u32, at: u32, known: u32 },
}

enum Progress {
    Ask(Decision),
    Done(u32),
}

impl Decision {
    /// The highest top bit of a length.
    const HIGHEST: u32 = 30;

    /// The decision's index in contexts, from 0 to 31. Rare decisions share an index.
    #[inline(always)]
    fn number(self) -> usize {
        (match self {
            Self::Above(position) => position.min(15),
            Self::Bit { top: 1, .. } => 16,
            Self::Bit { top: top @ 2..=4, known: known @ 1..=3, .. } => 10 + 3 * top + known,
            Self::Bit { top: 5, known: 1, .. } => 26,
            Self::Bit { known: 1, .. } => 27,
            Self::Bit { known: 2 | 3, .. } => 28,
            Self::Bit { top, .. } => 26 + top.min(5),
        }) as usize
    }

    #[inline(always)]
    fn answer_for(self, length: u32) -> bool {
        match self {
            Self::Above(position) => length >> position > 1,
            Self::Bit { at, .. } => length >> at & 1 == 1,
        }
    }

    #[inline(always)]
    fn after(self, answer: bool) -> Progress {
        let (top, unknown, known) = match self {
            Self::Above(position) if answer && position + 1 < Self::HIGHEST => {
                return Progress::Ask(Self::Above(position + 1));
            }
            Self::Above(position) => {
                (position + u32::from(answer), position + u32::from(answer), 1)
            }
            Self::Bit { top, at, known } => (top, at, known << 1 | u32::from(answer)),
        };
        match unknown.checked_sub(1) {
            Some(at) => Progress::Ask(Self::Bit { top, at, known }),
            None => Progress::Done(known),
        }
    }
}

/// A summary of the past run lengths of one byte.
#[derive(Clone, Copy, Default)]
struct History {
    class: u8,
    trend: Trend,
}

pub(super) struct LengthModel {
    mixer: Mixer,
    histories: [History; 256],
}

impl LengthModel {
    pub(super) fn new() -> Self {
        Self { mixer: Mixer::new(SETTINGS), histories: [History::default(); _] }
    }

    #[inline(always)]
    pub(super) fn code(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        past: &Past,
        byte: u8,
        length: u32,
    ) -> u32 {
        let direct = (past.log_counts(simd, byte) - simd.floats(TYPICAL_LOG_COUNTS))
            * simd.splat_float(DIRECT_SCALE);
        let age = past.age(Node::leaf(byte), false);
        let byte = usize::from(byte);
        let own = &mut self.histories[byte];
        let trends =
            (past.length_trend.level(LEVELS) * 16 + own.trend.level(16)) * 4 + AGE_GROUPS[age];
        let classes = past.length_class.min(7) * 8 + usize::from(own.class.min(7));
        let pair = hash_pair(past.bytes[0], byte) / 4;
        let annealing = Mixer::annealing(past.runs());
        let mut decision = Decision::Above(0);
        let length = loop {
            let number = decision.number();
            let evidence = Evidence {
                direct,
                counters: [
                    byte * DECISIONS + number,
                    trends * DECISIONS + number,
                    AGE_GROUPS[age] * DECISIONS + number,
                    pair + number,
                ],
                sets: [number, age * 4 + number.min(3), classes * 4 + number.min(3)],
            };
            let answer =
                self.mixer.code(simd, coder, evidence, annealing, decision.answer_for(length));
            match decision.after(answer) {
                Progress::Ask(next) => decision = next,
                Progress::Done(length) => break length,
            }
        };
        own.class = class_of(length) as u8;
        own.trend.follow_length(class_of(length));
        length
    }
}
