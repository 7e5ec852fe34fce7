//! Where the encoder's time went, for `bwc --measure --verbose`. Not a stable interface.

use std::time::Duration;

/// Time spent on all threads together.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    /// Choosing and applying filters.
    pub filter: Duration,
    /// The transform.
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
