//! What the mixing coder remembers of the runs so far.
//!
//! The best predictor is how many runs each byte had recently, which is counted at eight time
//! scales at once. Every node of the tree holds the sum for the bytes below it. Instead of decaying
//! all sums after each run, we give the next run a larger weight, and rescale everything now and
//! then.

use simd::{F32x8, Simd};

use super::mixer::log_odds;
use crate::tree::Node;

/// How much more each run counts than the one before, by time scale. Empirical: memories from
/// 1 run to 2,000, a factor of three to ten apart.
const GROWTH: [f32; 8] = [2.0, 1.2, 1.2, 1.0625, 1.02, 1.02, 1.005, 1.0005];
/// How much more a run counts for each doubling of its length. Empirical: two of the time scales
/// occur twice, once almost ignoring lengths and once dominated by them.
const LENGTH_BONUS: [f32; 8] = [0.1, 0.1, 2.0, 0.1, 0.1, 2.0, 0.1, 0.1];
/// The prior that is added to every count, in runs. Empirical: it is larger where counts are
/// larger.
const PRIORS: [f32; 8] = [0.05, 0.05, 0.33, 0.1, 0.1, 0.33, 0.2, 0.3];
/// The number of runs between two rescalings. The weights grow by at most 2^64 in that time, which
/// is far from overflowing.
const RESCALING: u32 = 64;
/// The time of the first run. It puts time 0, which means "never", in the oldest class of age.
const START: u32 = 2048;

/// How many values [`class_of`] has.
pub(super) const CLASS_COUNT: usize = 16;
/// A trend is quantised to this many levels. Two trends and the side of a fork then choose among
/// 192 sets of weights.
pub(super) const LEVELS: usize = 8;
/// Lengths of 32 and more count alike in a trend.
const LONG_CLASS: usize = 10;
/// A class is multiplied by these before it enters a trend, which spreads the classes over 0 to
/// 1,023.
const LENGTH_STEP: usize = 100;
const AGE_STEP: usize = 68;
/// A prime near 2^32 over the golden ratio, for Knuth's multiplicative hashing.
const GOLDEN: u32 = 0x9e37_79b1;

static CLASSES: [u8; 1025] = {
    let mut classes = [0; 1025];
    let mut value: usize = 2;
    while value <= 1024 {
        classes[value] = match value {
            ..=6 => value as u8 - 1,
            7..=8 => 6,
            9..=12 => 7,
            13..=19 => 8,
            20..=31 => 9,
            _ => value.ilog2() as u8 + 5,
        };
        value += 1;
    }
    classes
};

/// Ages and lengths on a roughly logarithmic scale from 0 to 15.
#[inline(always)]
pub(super) fn class_of(value: u32) -> usize {
    usize::from(CLASSES[value.min(1024) as usize]) % CLASS_COUNT
}

/// Fifteen bits that depend on two bytes.
#[inline(always)]
pub(super) fn hash_pair(first: usize, second: usize) -> usize {
    (((first * 256 + second) as u32).wrapping_mul(GOLDEN) >> 17) as usize
}

/// A moving average of numbers below 1,024, times 4.
#[derive(Clone, Copy, Default)]
pub(super) struct Trend(u16);

impl Trend {
    #[inline(always)]
    pub(super) fn follow_length(&mut self, class: usize) {
        self.follow(class.min(LONG_CLASS) * LENGTH_STEP);
    }

    #[inline(always)]
    fn follow(&mut self, value: usize) {
        self.0 = self.0 - self.0 / 4 + value as u16;
    }

    /// From 0 to `levels - 1`.
    #[inline(always)]
    pub(super) fn level(self, levels: usize) -> usize {
        usize::from(self.0) * levels / 4096
    }
}

/// The runs of the bytes below one node.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Visits {
    counts: [f32; 8],
    last_time: u32,
    last_byte: u8,
    /// The time of the latest run of a byte other than `last_byte`.
    other_time: u32,
}

pub(super) struct Past {
    nodes: [Visits; Node::COUNT],
    /// The weight of the next run at each time scale.
    unit: [f32; 8],
    now: u32,
    /// The bytes of the last two runs, the latest first.
    pub(super) bytes: [usize; 2],
    pub(super) length_class: usize,
    pub(super) age_trend: Trend,
    pub(super) length_trend: Trend,
}

impl Past {
    pub(super) fn new() -> Self {
        Self {
            nodes: [Visits::default(); _],
            unit: [1.0; 8],
            now: START,
            bytes: [0; 2],
            length_class: 0,
            age_trend: Trend::default(),
            length_trend: Trend::default(),
        }
    }

    #[inline(always)]
    pub(super) fn runs(&self) -> u32 {
        self.now - START
    }

    /// The counts below `node`. The next run cannot have the last one's byte, so that byte is left
    /// out if the node `holds_last`.
    #[inline(always)]
    pub(super) fn counts<S: Simd>(&self, simd: S, node: Node, holds_last: bool) -> F32x8<S> {
        const SHARES: [f32; 2] = [0.0, 1.0];
        let last = simd.floats(self.nodes[self.bytes[0] % 256].counts)
            * simd.splat_float(SHARES[usize::from(holds_last)]);
        // Rounding can leave the difference just below zero.
        (simd.floats(self.nodes[node.index()].counts) - last).abs()
            + simd.floats(self.unit) * simd.floats(PRIORS)
    }

    /// The logarithm of the recent count of `byte`'s runs, at each time scale.
    #[inline(always)]
    pub(super) fn log_counts<S: Simd>(&self, simd: S, byte: u8) -> F32x8<S> {
        log_odds(simd, simd.floats(self.unit), self.counts(simd, Node::leaf(byte), false))
    }

    /// The class of the number of runs since the latest one below `node`. As in
    /// [`counts`](Self::counts), the last run's byte is left out if the node `holds_last`.
    #[inline(always)]
    pub(super) fn age(&self, node: Node, holds_last: bool) -> usize {
        let visits = &self.nodes[node.index()];
        class_of(
            self.now
                - 1
                - std::hint::select_unpredictable(holds_last, visits.other_time, visits.last_time),
        )
    }

    /// Adds a run, whose byte lies below each node of `path`.
    #[inline(always)]
    pub(super) fn record(&mut self, simd: impl Simd, path: &[Node], byte: u8, length: u32) {
        self.length_class = class_of(length);
        self.length_trend.follow_length(self.length_class);
        self.age_trend.follow(self.age(Node::leaf(byte), false) * AGE_STEP);
        self.bytes = [byte.into(), self.bytes[0]];

        let unit = simd.floats(self.unit);
        let doublings = log_odds(simd, simd.splat_float(1.0), simd.splat_float(length as f32));
        let gain = unit + unit * simd.floats(LENGTH_BONUS) * doublings;
        for node in path {
            let visits = &mut self.nodes[node.index()];
            visits.counts = (simd.floats(visits.counts) + gain).to_array();
            visits.other_time = std::hint::select_unpredictable(
                visits.last_byte == byte,
                visits.other_time,
                visits.last_time,
            );
            (visits.last_time, visits.last_byte) = (self.now, byte);
        }
        self.unit = (unit * simd.floats(GROWTH)).to_array();
        self.now += 1;
        if self.now.is_multiple_of(RESCALING) {
            self.rescale(simd);
        }
    }

    #[inline(always)]
    fn rescale(&mut self, simd: impl Simd) {
        let scale = simd.splat_float(1.0) / simd.floats(self.unit);
        for visits in &mut self.nodes {
            visits.counts = (simd.floats(visits.counts) * scale
                + simd.splat_float(super::mixer::EPSILON))
            .to_array();
        }
        self.unit = [1.0; 8];
    }
}
