//! Codes the header of a dynamic block. Each of its lists is predicted from the actual values of
//! the lists before it.

use std::ops::RangeInclusive;

use codec::range::{Counter, RangeCoder};

use super::number::Number;
use crate::format::{END_OF_BLOCK, Header, RUN_SYMBOLS, Run, Token};
use crate::predict::huffman;

pub(super) struct HeaderModel {
    literals: LengthsModel,
    distances: LengthsModel,
    is_run_missed: [Counter; 4],
    run_symbol: Number,
    run_extra: Number,
    run_lengths: LengthsModel,
}

impl HeaderModel {
    pub(super) const NEW: Self = Self {
        literals: LengthsModel::new(END_OF_BLOCK + 1..=288, 15),
        distances: LengthsModel::new(1..=32, 15),
        is_run_missed: [Counter::EVEN; _],
        run_symbol: Number::NEW,
        run_extra: Number::NEW,
        run_lengths: LengthsModel::new(4..=RUN_SYMBOLS, 7),
    };

    /// Codes the `header` of a block whose `tokens` stand for `content`.
    pub(super) fn code(
        &mut self,
        coder: &mut impl RangeCoder,
        header: &mut Header,
        tokens: &[Token],
        content: &[u8],
    ) -> Option<()> {
        let [literals, distances] = huffman::Counts::of(tokens, content).code_lengths();
        header.literals = self.literals.code(coder, &header.literals, literals)?;
        header.distances = self.distances.code(coder, &header.distances, distances)?;
        header.runs = self.runs(coder, header)?;
        let predicted = huffman::run_lengths(&header.runs);
        header.run_lengths = self.run_lengths.code(coder, &header.run_lengths, predicted)?;
        Some(())
    }

    fn runs(&mut self, coder: &mut impl RangeCoder, header: &Header) -> Option<Vec<Run>> {
        let Header { literals, distances, .. } = header;
        let (mut runs, mut at) = (Vec::new(), 0);
        while at < literals.len() + distances.len() {
            let predicted = match at.checked_sub(literals.len()) {
                None => huffman::run(literals, at),
                Some(at) => huffman::run(distances, at),
            };
            let mut run = header.runs.get(runs.len()).copied().unwrap_or_default();
            let context = usize::from(predicted.symbol.saturating_sub(15));
            if self.is_run_missed[context].code(coder, run != predicted) {
                let symbol = self.run_symbol.code(coder, run.symbol.into());
                run.symbol = (symbol < RUN_SYMBOLS).then_some(symbol as u8)?;
                let extra = self.run_extra.code(coder, run.extra.into());
                run.extra = (extra >> run.extra_bits() == 0).then_some(extra as u8)?;
            } else {
                run = predicted;
            }
            at += run.count();
            runs.push(run);
        }
        Some(runs)
    }
}

/// Codes a list of code lengths.
struct LengthsModel {
    counts: RangeInclusive<usize>,
    longest: usize,
    is_missed: Counter,
    count: Number,
    by_prediction: [Number; 16],
}

impl LengthsModel {
    const fn new(counts: RangeInclusive<usize>, longest: usize) -> Self {
        let (is_missed, count) = (Counter::EVEN, Number::NEW);
        Self { counts, longest, is_missed, count, by_prediction: [Number::NEW; _] }
    }

    fn code(
        &mut self,
        coder: &mut impl RangeCoder,
        lengths: &[u8],
        predicted: Vec<u8>,
    ) -> Option<Vec<u8>> {
        if !self.is_missed.code(coder, lengths != predicted) {
            return Some(predicted);
        }
        let count = self.count.code_near(coder, lengths.len(), predicted.len());
        let count = count.filter(|count| self.counts.contains(count))?;
        let length = |symbol| {
            let at = |list: &[u8]| list.get(symbol).map_or(0, |&length: &u8| usize::from(length));
            let expected = at(&predicted);
            let length = self.by_prediction[expected].code_near(coder, at(lengths), expected)?;
            (length <= self.longest).then_some(length as u8)
        };
        (0..count).map(length).collect()
    }
}
