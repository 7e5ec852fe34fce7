//! Turns the decoded series of each column back into text.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use blocks::Pool;
use codec::{Error, Result};

use crate::column::{Column, Role, Storage};
use crate::header::out_of_range;
use crate::model::identifiers;
use crate::schema::Schema;
use crate::series::{Rows, Series, Values};
use crate::text::{self, Mark, Strings};

/// A column's fields as text.
#[derive(Default)]
pub(crate) struct Printed {
    pub(crate) entries: Strings,
    /// The entry of each field, unless each has its own.
    ids: Option<Values>,
}

impl Printed {
    /// Where the field with this `index` lies in the entries.
    #[inline(always)]
    pub(crate) fn range(&self, index: usize) -> Range<usize> {
        self.entries.range(self.ids.as_ref().map_or(index, |ids| ids.get(index) as usize))
    }
}

/// The series of one column, by their roles.
#[derive(Default)]
struct Ingredients([Option<Series>; Role::Low as usize + 1]);

impl Ingredients {
    /// A value of one series, or 0 if there is no such series.
    #[inline(always)]
    fn get(&self, role: Role, index: usize) -> i64 {
        self.0[role as usize].as_ref().map_or(0, |series| series.values.get(index))
    }
}

pub(crate) struct Printer<'a> {
    schema: &'a Schema<'a>,
    rows: &'a [Rows],
    /// The bytes that all the entries may still take. Each appears in the block at least once.
    room: AtomicUsize,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(schema: &'a Schema, rows: &'a [Rows], length: usize) -> Self {
        Self { schema, rows, room: AtomicUsize::new(length) }
    }

    /// Prints all the columns. `shares` holds the strings or the coded identifiers of each.
    pub(crate) fn print(
        &self,
        all: Vec<Series>,
        shares: &[&[u8]],
        pool: &Pool,
    ) -> Result<Vec<Printed>> {
        let columns = &self.schema.columns;
        let mut ingredients: Vec<_> = columns.iter().map(|_| Ingredients::default()).collect();
        for (part, series) in self.schema.parts.iter().zip(all).skip(1) {
            ingredients[part.column].0[part.role as usize] = Some(series);
        }
        if columns
            .iter()
            .filter_map(|column| column.source)
            .any(|source| columns[source].source.is_some())
        {
            return Err(Error::corrupt("a column copies from a column that copies"));
        }
        let mut printed: Vec<_> = columns.iter().map(|_| Printed::default()).collect();
        let (plain, copying): (Vec<_>, _) = ingredients
            .into_iter()
            .enumerate()
            .partition(|&(index, _)| columns[index].source.is_none());
        for group in [plain, copying] {
            let results = pool.map(group, |(index, series)| {
                // After one column has failed, leave no room, so that the others stop early instead
                // of each using all of it.
                let result = self.print_column(index, series, shares[index], &printed);
                (index, result.inspect_err(|_| self.room.store(0, Relaxed)))
            });
            for (index, result) in results {
                printed[index] = result?;
            }
        }
        Ok(printed)
    }

    fn print_column(
        &self,
        index: usize,
        mut series: Ingredients,
        share: &[u8],
        printed: &[Printed],
    ) -> Result<Printed> {
        let (column, ids) = (&self.schema.columns[index], series.0[Role::Ids as usize].take());
        let rows = ids.as_ref().map_or_else(|| self.rows[index].clone(), Series::first_rows);
        let entries = match column.storage {
            Storage::Numbers => self.numbers(column, &series, rows.len())?,
            Storage::Text => {
                let source = column.source.map(|source| (&printed[source], &self.rows[source]));
                self.strings(&series, &rows, share, source)?
            }
            Storage::Identifiers => identifiers::decode(
                share,
                rows.len(),
                self.room.load(Relaxed),
                |strings, entry| {
                    let before = entry.checked_sub(1).map_or(0..0, |before| strings.range(before));
                    self.check(strings)?;
                    copy_prefix(strings, before, series.get(Role::Prefixes, entry))
                },
            )?,
        };
        let spend = |room: usize| room.checked_sub(entries.bytes.len());
        self.room.fetch_update(Relaxed, Relaxed, spend).map_err(|_| too_long())?;
        Ok(Printed { entries, ids: ids.map(|ids| ids.values) })
    }

    #[inline(always)]
    fn check(&self, entries: &Strings) -> Result<()> {
        if entries.bytes.len() > self.room.load(Relaxed) { Err(too_long()) } else { Ok(()) }
    }

    fn numbers(&self, column: &Column, series: &Ingredients, count: usize) -> Result<Strings> {
        let (mut entries, mut taken) = (Strings::with_capacity(count), [0; 2]);
        for entry in 0..count {
            let variant = column.variants.get(series.get(Role::Forms, entry) as usize);
            let form = &variant.ok_or_else(out_of_range)?.form;
            let numbers = [series.get(Role::High, taken[0]), series.get(Role::Low, taken[1])];
            let used = form.numbers(column.scale);
            taken = [taken[0] + usize::from(used > 0), taken[1] + usize::from(used > 1)];
            form.print(numbers, column.scale, &mut entries.bytes);
            entries.end();
            self.check(&entries)?;
        }
        Ok(entries)
    }

    fn strings(
        &self,
        series: &Ingredients,
        rows: &Rows,
        mut stream: &[u8],
        source: Option<(&Printed, &Rows)>,
    ) -> Result<Strings> {
        let (mut entries, mut before, mut passed) = (Strings::with_capacity(rows.len()), 0..0, 0);
        for (entry, &row) in rows.iter().enumerate() {
            let start = entries.bytes.len();
            copy_prefix(&mut entries, before, series.get(Role::Prefixes, entry))?;
            let mut mark = text::take(&mut stream, &mut entries.bytes)?;
            if let (Mark::Field, Some((source, source_rows))) = (mark, source) {
                passed = crate::series::count_up_to(source_rows, row, passed);
                let field = source.range(passed.checked_sub(1).ok_or_else(out_of_range)?);
                entries.bytes.extend_from_slice(text::unquoted(&source.entries.bytes[field]));
                mark = text::take(&mut stream, &mut entries.bytes)?;
            }
            before = start..entries.bytes.len();
            match mark {
                Mark::End => {}
                Mark::EndQuoted => {
                    entries.bytes.insert(start, b'"');
                    entries.bytes.push(b'"');
                    before = before.start + 1..before.end + 1;
                }
                Mark::Field => {
                    return Err(Error::corrupt("a table's text has a mark out of place"));
                }
            }
            entries.end();
            self.check(&entries)?;
        }
        if stream.is_empty() {
            Ok(entries)
        } else {
            Err(Error::corrupt("a column has too many strings"))
        }
    }
}

/// Appends the first `length` bytes of the string at `before`.
fn copy_prefix(strings: &mut Strings, before: Range<usize>, length: i64) -> Result<()> {
    let length = usize::try_from(length).ok().filter(|&length| length <= before.len());
    let end = before.start + length.ok_or_else(out_of_range)?;
    if end > before.start {
        strings.bytes.extend_from_within(before.start..end);
    }
    Ok(())
}

pub(crate) fn too_long() -> Error {
    Error::corrupt("a table is longer than its block")
}
