//! Finds text columns that contain another column's field, as a link contains an id.

use memchr::memmem;

use crate::series::Rows;
use crate::table::Fields;
use crate::text::unquoted;

/// A source lies at most this many columns away.
const REACH: usize = 24;
const SAMPLE: usize = 24;
/// A shorter field is not worth the mark that stands for it.
const SHORTEST: usize = 3;

/// A column's fields, by record.
#[derive(Clone, Copy)]
pub(crate) struct Lookup<'a> {
    pub(crate) block: &'a [u8],
    pub(crate) fields: &'a Fields,
    pub(crate) rows: &'a Rows,
}

impl<'a> Lookup<'a> {
    /// The latest field in the record `row` or before it, without its quotes.
    fn latest(self, row: u32) -> Option<&'a [u8]> {
        let index = self.rows.partition_point(|&other| other <= row).checked_sub(1)?;
        Some(unquoted(self.fields.dictionary.get(self.block, self.fields.ids[index] as usize)))
    }

    /// Each distinct field without its quotes, and the record in which it first appears.
    fn entries(self) -> impl Iterator<Item = (&'a [u8], u32)> {
        let mut newest = 0;
        let is_new = move |&(&id, _): &(&u32, _)| {
            let is_new = id == newest;
            newest += u32::from(is_new);
            is_new
        };
        let firsts = self.fields.ids.iter().zip(self.rows.iter()).filter(is_new);
        firsts.map(move |(&id, &row)| {
            (unquoted(self.fields.dictionary.get(self.block, id as usize)), row)
        })
    }

    /// Where `string`, of the record `row`, contains this column's field.
    fn find_in(self, string: &[u8], row: u32) -> Option<std::ops::Range<u32>> {
        let field =
            self.latest(row).filter(|field| (SHORTEST..=string.len()).contains(&field.len()))?;
        let start = memmem::find(string, field)?;
        Some(start as u32..(start + field.len()) as u32)
    }
}

/// The column that a column copies from, and the part of each distinct field that is such a copy.
pub(crate) struct Copies {
    pub(crate) source: usize,
    pub(crate) ranges: Vec<std::ops::Range<u32>>,
}

/// The copies in each column for which `is_text` holds. A source has no source of its own.
pub(crate) fn find(columns: &[Lookup], is_text: impl Fn(usize) -> bool) -> Vec<Option<Copies>> {
    let mut offers = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        let count = column.fields.dictionary.len();
        if count < SAMPLE || !is_text(index) {
            continue;
        }
        let sample: Vec<_> = column.entries().step_by(count / SAMPLE).collect();
        // A field that many records share is cheap for the block sort, so it is not worth copying.
        let is_varied =
            |other: usize| other != index && columns[other].fields.dictionary.len() * 4 > count;
        for source in (index.saturating_sub(REACH)..columns.len().min(index + REACH))
            .filter(|&other| is_varied(other))
        {
            let found =
                sample.iter().filter_map(|&(string, row)| columns[source].find_in(string, row));
            let (hits, bytes) =
                found.fold((0, 0), |(hits, bytes), range| (hits + 1, bytes + range.len()));
            if hits * 4 >= sample.len() {
                offers.push((bytes * (count / sample.len()), index, source));
            }
        }
    }
    offers.sort_by_key(|&(saved, ..)| std::cmp::Reverse(saved));
    let mut copies: Vec<Option<Copies>> = columns.iter().map(|_| None).collect();
    let mut is_source = vec![false; columns.len()];
    for (_, index, source) in offers {
        if copies[index].is_none() && copies[source].is_none() && !is_source[index] {
            let ranges = columns[index]
                .entries()
                .map(|(string, row)| columns[source].find_in(string, row).unwrap_or_default());
            (copies[index], is_source[source]) =
                (Some(Copies { source, ranges: ranges.collect() }), true);
        }
    }
    copies
}
