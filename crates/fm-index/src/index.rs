//! Backward search.

use std::ops::Range;

use codec::Result;

use crate::column::Column;
use crate::needle::Needle;
use crate::outline::Outline;
use crate::section::Source;

/// A search gives up on the earlier characters of a needle once the later ones occur in this many
/// spellings.
const MOST_SPELLINGS: usize = 512;

/// A payload that is open for searching. It reads only the sections that it needs, verifies each,
/// and keeps those that it has decoded.
pub struct Index<S> {
    pub(crate) column: Column<S>,
}

/// The places in a block at which some needles may occur.
///
/// Every occurrence is among them. There may be others: the block is searched as if its end were
/// joined to its start, and a needle with very many spellings is only matched in part.
#[derive(Clone, Debug, Default)]
pub struct Hits(Vec<Range<u32>>);

impl Hits {
    /// The number of places. One at which several needles start counts several times.
    pub fn count(&self) -> u64 {
        self.0.iter().map(|rows| rows.len() as u64).sum()
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = u32> {
        self.0.iter().cloned().flatten()
    }
}

impl<S: Source> Index<S> {
    /// Reads the header of the payload of a block of `length` bytes.
    ///
    /// # Errors
    /// The source's, or if the header is damaged.
    pub fn open(source: S, length: usize) -> Result<Self> {
        Column::open(source, length).map(|column| Self { column })
    }

    /// The ends of the block.
    pub fn outline(&self) -> &Outline {
        &self.column.header.outline
    }

    /// The number of line feeds in the block.
    pub fn line_feeds(&self) -> usize {
        self.column.header.table.rows_from(b'\n').len()
    }

    /// Looks for all of `needles`.
    ///
    /// # Errors
    /// The source's, or if a section that the search needs is damaged.
    pub fn find(&self, needles: &[Needle]) -> Result<Hits> {
        let mut hits = Hits::default();
        for needle in needles {
            let mut found = Vec::from_iter(Some(self.all_rows()));
            for spellings in needle.characters.iter().rev() {
                if found.is_empty() || found.len() > MOST_SPELLINGS {
                    break;
                }
                for rows in std::mem::take(&mut found) {
                    for spelling in spellings {
                        found.extend(self.prepend(spelling, rows.clone())?);
                    }
                }
            }
            hits.0.append(&mut found);
        }
        Ok(hits)
    }

    fn all_rows(&self) -> Range<u32> {
        0..self.column.length as u32
    }

    /// The rows that start with `bytes` and go on as one of `rows` does, if there are any.
    fn prepend(&self, bytes: &[u8], mut rows: Range<u32>) -> Result<Option<Range<u32>>> {
        for &byte in bytes.iter().rev() {
            let all = self.column.header.table.rows_from(byte);
            rows = if all.is_empty() || rows == self.all_rows() {
                all
            } else {
                self.column.target(byte, rows.start)?..self.column.target(byte, rows.end)?
            };
            if rows.is_empty() {
                return Ok(None);
            }
        }
        Ok(Some(rows))
    }
}
