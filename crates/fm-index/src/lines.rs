//! Decodes a few lines by walking through the text a byte at a time, in either direction.
//!
//! A step costs far more than a byte of the inverse transform does. So each method here returns
//! `None` where decoding the whole block is the quicker way.

use blocks::Pool;
use codec::Result;

use crate::index::{Hits, Index};
use crate::samples::Samples;
use crate::section::{self, Source, inconsistent};

/// A step that decodes one byte takes about as long as this many bytes take when a whole block is
/// decoded.
const COST_OF_SPELLING: usize = 256;

/// The same for a step in search of a sample.
const COST_OF_LOCATING: usize = 40;

/// A walk of up to this many steps is quick enough in any block.
const FREE_STEPS: usize = 1 << 10;

/// Decoded chunks take over nine bytes for each run. A payload has few enough runs to keep them all
/// only if its compression ratio is at least this.
const LEAST_RATIO: usize = 3;

/// A number of line feeds on each side of a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Around {
    /// Before it.
    pub before: usize,
    /// From it on.
    pub after: usize,
}

/// The text around a hit: from after a line feed, up to and including a later one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    /// Where it starts in the block.
    pub position: usize,
    /// The line feeds in the block before it.
    pub lines_before: usize,
    /// Its bytes.
    pub text: Vec<u8>,
    /// The line feeds that were wanted, but not found before the block ended on that side.
    pub missing: Around,
}

/// The text on one side of a place, and the line feeds that the block did not have there.
type Side = (Vec<u8>, usize);

impl<S: Source> Index<S> {
    /// The line of the only hit, if that line lies wholly within the block. This needs far fewer
    /// chunks than [`excerpts`](Self::excerpts) does, since it does not learn the line's position.
    ///
    /// # Errors
    /// The source's, or if a section is damaged.
    pub fn only_line(&self, hits: &Hits, pool: &Pool) -> Result<Option<Vec<u8>>> {
        let Some(row) = hits.rows().next().filter(|_| hits.count() == 1) else { return Ok(None) };
        Ok(match self.both_sides(row, Around { before: 1, after: 1 }, self.budget(), pool)? {
            Some([(before, 0), (after, 0)]) => Some([before, after].concat()),
            _ => None,
        })
    }

    /// The text around each hit up to the `wanted` line feeds, in order. Excerpts may overlap.
    ///
    /// # Errors
    /// The source's, or if a section is damaged.
    pub fn excerpts(
        &self,
        hits: &Hits,
        wanted: Around,
        pool: &Pool,
    ) -> Result<Option<Vec<Excerpt>>> {
        let (column, count) = (&self.column, hits.count());
        if count == 0 {
            return Ok(Some(Vec::new()));
        } else if self.budget() == 0 || count > self.budget() as u64 {
            return Ok(None);
        }
        let (place, length) = (column.header.samples.clone(), column.length);
        let parse = |fields: &[u8]| Samples::parse(fields, length);
        let samples = section::read(&column.source, place, "the list of samples", parse)?;
        if count * samples.spacing as u64 / 2 > (length / COST_OF_LOCATING) as u64 {
            return Ok(None);
        }
        column.read_all(pool)?;
        let budget = self.budget() / count as usize;
        let excerpts =
            pool.map(hits.rows(), |row| self.excerpt(row, wanted, budget, &samples, pool));
        let mut excerpts = excerpts.into_iter().collect::<Result<Option<Vec<_>>>>()?;
        if let Some(excerpts) = &mut excerpts {
            excerpts.sort_by_key(|excerpt| excerpt.position);
        }
        Ok(excerpts)
    }

    /// The block up to and including its first `count` line feeds, or all of it if it has fewer.
    ///
    /// # Errors
    /// The source's, or if a section is damaged.
    pub fn first_lines(&self, count: usize) -> Result<Option<Vec<u8>>> {
        let origin = self.column.header.origin;
        Ok(self.after(origin, count, self.budget())?.map(|(text, _)| text))
    }

    /// What follows the `count`th line feed from the block's end, or all of it if it has fewer.
    ///
    /// # Errors
    /// The source's, or if a section is damaged.
    pub fn last_lines(&self, count: usize) -> Result<Option<Vec<u8>>> {
        let origin = self.column.header.origin;
        Ok(self.before(origin, count, self.budget())?.map(|(text, _)| text))
    }

    /// The most bytes that are worth decoding by walking. A block that consists of copies of a
    /// shorter text has no samples, so a walk could not tell the end of a copy from the end of the
    /// block.
    fn budget(&self) -> usize {
        let column = &self.column;
        let is_dense = column.source.size() > FREE_STEPS + column.length / LEAST_RATIO;
        match column.header.samples.is_empty() || is_dense {
            true => 0,
            false => FREE_STEPS + column.length / COST_OF_SPELLING,
        }
    }

    fn excerpt(
        &self,
        row: u32,
        wanted: Around,
        budget: usize,
        samples: &Samples,
        pool: &Pool,
    ) -> Result<Option<Excerpt>> {
        let Some([before, after]) = self.both_sides(row, wanted, budget, pool)? else {
            return Ok(None);
        };
        let (position, lines_before) = self.locate(row, samples)?;
        let start = position.checked_sub(before.0.len());
        let lines_before = lines_before.checked_sub(crate::outline::count_lines(&before.0));
        match start.zip(lines_before) {
            Some((start, lines_before)) if position + after.0.len() <= self.column.length => {
                let missing = Around { before: before.1, after: after.1 };
                let text = [before.0, after.0].concat();
                Ok(Some(Excerpt { position: start, lines_before, text, missing }))
            }
            _ => Err(inconsistent()),
        }
    }

    /// The position of the rotation in `row`, and the number of line feeds before it.
    fn locate(&self, mut row: u32, samples: &Samples) -> Result<(usize, usize)> {
        let mut lines = 0;
        for steps in 0..(2 * samples.spacing).min(self.column.length) {
            if let Some(sample) = samples.at(row) {
                return Ok((sample.position + steps, sample.lines_before + lines));
            }
            let byte;
            (byte, row) = self.column.step_back(row)?;
            lines += usize::from(byte == b'\n');
        }
        Err(inconsistent())
    }

    fn both_sides(
        &self,
        row: u32,
        wanted: Around,
        budget: usize,
        pool: &Pool,
    ) -> Result<Option<[Side; 2]>> {
        let before = || match row == self.column.header.origin {
            true => Ok(Some((Vec::new(), wanted.before))),
            false => self.before(row, wanted.before, budget),
        };
        let (before, after) = pool.join(before, || self.after(row, wanted.after, budget));
        Ok(before?.zip(after?).map(<[Side; 2]>::from))
    }

    /// Walks back from `row`, where the block's own row stands for its end.
    fn before(&self, mut row: u32, mut wanted: usize, budget: usize) -> Result<Option<Side>> {
        let mut text = Vec::new();
        while wanted > 0 && (text.is_empty() || row != self.column.header.origin) {
            if text.len() == budget {
                return Ok(None);
            }
            let byte;
            (byte, row) = self.column.step_back(row)?;
            wanted -= usize::from(byte == b'\n');
            text.extend((wanted > 0).then_some(byte));
        }
        text.reverse();
        Ok(Some((text, wanted)))
    }

    fn after(&self, mut row: u32, mut wanted: usize, budget: usize) -> Result<Option<Side>> {
        let mut text = Vec::new();
        while wanted > 0 && (text.is_empty() || row != self.column.header.origin) {
            if text.len() == budget {
                return Ok(None);
            }
            let byte = self.column.header.table.first_byte(row);
            wanted -= usize::from(byte == b'\n');
            text.push(byte);
            row = self.column.step_forward(row)?;
        }
        Ok(Some((text, wanted)))
    }
}
