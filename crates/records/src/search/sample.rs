//! The part of a series on which plans are tried.

use std::ops::Range;

use crate::model::{Model, Spares, Units};
use crate::plan::Plan;
use crate::series::{Selection, Series};

use super::effort::Effort;

/// About what a predictor or a term costs in the header.
const BITS_PER_SOURCE: f64 = 10.0;

pub(super) struct Sample<'a> {
    pub(super) all: &'a [Series],
    pub(super) series: &'a Series,
    pieces: Vec<Range<usize>>,
    pub(super) values: Vec<i64>,
}

impl<'a> Sample<'a> {
    /// About `length` values of the series `index`, from `count` places in case it changes along its length.
    pub(super) fn new(all: &'a [Series], index: usize, length: usize, count: usize) -> Self {
        let series = &all[index];
        let (stretch, piece) = (series.len() / count, length / count);
        let start = |number: usize| number * stretch + (stretch - piece) / 2;
        let pieces: Vec<_> = match piece < stretch {
            true => (0..count).map(|number| start(number)..start(number) + piece).collect(),
            false => std::iter::once(0..series.len()).collect(),
        };
        Self { all, series, values: series.select(&pieces), pieces }
    }

    pub(super) fn selection(&self) -> Selection<'_> {
        Selection { rows: &self.series.rows, pieces: &self.pieces }
    }

    /// How many values of the series each one in the sample stands for.
    pub(super) fn weight(&self) -> f64 {
        self.series.len() as f64 / self.values.len() as f64
    }

    /// The bits that the whole series would take under `plan`, with the price of its time.
    pub(super) fn cost(
        &mut self,
        plan: &Plan,
        units: &Units,
        effort: Effort,
        spares: &Spares,
    ) -> f64 {
        let (kind, count, units) =
            (self.series.kind, self.series.len(), units.select(&self.pieces));
        let model = Model::new(plan, kind, &units, self.all, self.selection());
        let estimate = model.estimate(&mut self.values, count, effort.detail(plan, kind), spares);
        let header =
            (2 * plan.sources().count() + plan.predictors.len()) as f64 * BITS_PER_SOURCE / 2.0;
        estimate.bits + header + effort.price(plan, estimate.decisions, count)
    }
}
