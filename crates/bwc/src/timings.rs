//! Where the encoder's time went, measured by a clock that the caller supplies.

use std::time::Duration;

use tree::Spent;

/// Time spent on all blocks together. It is zero without a [clock](crate::Options::clock).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    /// Choosing and applying filters.
    pub filter: Duration,
    /// The Burrows-Wheeler transform.
    pub sort: Duration,
    /// Coding the last column.
    pub code: Duration,
    /// What the filters passed on to the transform.
    pub filtered_bytes: u64,
    /// The stages of a recipe, in encoding order; empty without one.
    pub chain: Vec<StageTiming>,
}

/// One stage of a recipe.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StageTiming {
    /// The stage, as the recipe spells it.
    pub name: String,
    /// The bytes it wrote.
    pub output_bytes: u64,
    /// The time it took.
    pub time: Duration,
}

impl Timings {
    pub(crate) fn add(&mut self, block: Self) {
        self.filter += block.filter;
        self.sort += block.sort;
        self.code += block.code;
        self.filtered_bytes += block.filtered_bytes;
        self.chain.resize_with(self.chain.len().max(block.chain.len()), StageTiming::default);
        for (total, stage) in self.chain.iter_mut().zip(block.chain) {
            total.name = stage.name;
            total.output_bytes += stage.output_bytes;
            total.time += stage.time;
        }
    }
}

/// Fills in the timings of one job.
pub(crate) struct Stopwatch {
    pub(crate) timings: Timings,
    clock: fn() -> Duration,
    last: Duration,
}

impl Stopwatch {
    pub(crate) fn start(clock: fn() -> Duration) -> Self {
        Self { timings: Timings::default(), clock, last: clock() }
    }

    /// The time since the last lap.
    pub(crate) fn lap(&mut self) -> Duration {
        let now = (self.clock)();
        now.saturating_sub(std::mem::replace(&mut self.last, now))
    }

    /// Divides up the lap in which a block was packed. The time that the sort and the coders did
    /// not use is charged to filters and trials.
    pub(crate) fn charge(&mut self, Spent { sort, code, sorted_bytes }: Spent) {
        let filter = self.lap().saturating_sub(sort + code);
        self.timings.add(Timings {
            filter,
            sort,
            code,
            filtered_bytes: sorted_bytes,
            chain: Vec::new(),
        });
    }
}
