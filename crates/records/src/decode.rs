//! From a header and streams back to the block.

use std::ops::Range;

use blocks::Pool;
use codec::{Error, Result};

use crate::budget::{self, Budget};
use crate::column::Storage;
use crate::header::out_of_range;
use crate::model::{Model, Spares};
use crate::print::{Printed, Printer, too_long};
use crate::schema::Schema;
use crate::series::{Kind, Rows, Selection, Series, Values};

/// A short piece is copied as this many bytes, which is quicker than copying its true length.
const CHUNK: usize = 32;

/// Restores a block of `length` bytes from what [`split`](crate::split) made of it.
///
/// # Errors
/// If the parameters or the streams are found to be damaged. Not all damage is noticed, so keep a
/// checksum. Whatever they hold, time and memory stay in proportion to `length` and to their own size.
pub fn join(
    parameters: &[u8],
    streams: &[impl AsRef<[u8]>],
    length: usize,
    pool: &Pool,
) -> Result<Vec<u8>> {
    let [patterns, strings, coded] = streams else {
        return Err(Error::corrupt("a table has the wrong number of streams"));
    };
    let (mut strings, mut coded) = (strings.as_ref(), coded.as_ref());
    if length > i32::MAX as usize {
        return Err(out_of_range());
    }
    let budget = Budget::new(length);
    let schema = Schema::read(parameters, patterns.as_ref(), length, &budget)?;
    let mut shares = Vec::new();
    for column in &schema.columns {
        shares.push(take(
            if column.storage == Storage::Text { &mut strings } else { &mut coded },
            column.size,
        )?);
    }
    let segments: Vec<_> =
        schema.parts.iter().map(|part| take(&mut coded, part.size)).collect::<Result<_>>()?;
    if !strings.is_empty() || !coded.is_empty() {
        return Err(Error::corrupt("a table's streams are longer than its columns"));
    }
    let (mut all, rows) = decode_series(&schema, &segments, length, &budget, pool)?;
    let templates = std::mem::replace(&mut all[0], Series::empty());
    let columns = Printer::new(&schema, &rows, length).print(all, &shares, pool)?;
    assemble(&schema, &templates, &columns, length)
}

fn take<'a>(stream: &mut &'a [u8], size: usize) -> Result<&'a [u8]> {
    stream.split_off(..size).ok_or_else(|| Error::truncated("a table's column"))
}

/// All the series, and the records that have each column.
fn decode_series(
    schema: &Schema,
    segments: &[&[u8]],
    length: usize,
    budget: &Budget,
    pool: &Pool,
) -> Result<(Vec<Series>, Vec<Rows>)> {
    let (spares, waves) = (Spares::default(), schema.waves()?);
    let decode = |index: usize, rows: Rows, all: &[Series]| {
        let part = &schema.parts[index];
        let (kind, units) = (part.role.kind(), schema.units(part, all));
        let model = Model::new(
            &part.plan,
            kind,
            &units,
            all,
            Selection { rows: &rows, pieces: std::slice::from_ref(&(0..rows.len())) },
        );
        let values = model.decode(segments[index], &spares)?;
        let in_turn =
            |newest: i64, &id: &i64| (0..=newest).contains(&id).then(|| newest.max(id + 1));
        if kind == Kind::Ids && values.iter().try_fold(0, in_turn).is_none() {
            return Err(out_of_range());
        }
        let series = Series { kind, rows, values: Values::new(values) };
        part.charge(&series, budget).map(|()| series)
    };
    budget.charge(schema.records, budget::PER_RECORD)?;
    let mut all: Vec<_> = schema.parts.iter().map(|_| Series::empty()).collect();
    all[0] = decode(0, (0..schema.records as u32).collect(), &all)?;
    let records = all[0].iter().map(|template| template as usize);
    let rows = schema.templates.rows(records, schema.columns.len(), length, budget)?;
    for mut wave in waves {
        wave.retain(|&index| index != 0);
        let decoded = pool.map(&wave, |&index| {
            let part = &schema.parts[index];
            decode(index, schema.rows(part, &rows[part.column], &all), &all)
        });
        for (index, series) in wave.into_iter().zip(decoded) {
            all[index] = series?;
        }
    }
    Ok((all, rows))
}

/// Fills each record's template with the next field of each of its columns.
fn assemble(
    schema: &Schema,
    records: &Series,
    columns: &[Printed],
    length: usize,
) -> Result<Vec<u8>> {
    let templates = &schema.templates;
    let (mut output, mut cursors) =
        (Output { bytes: vec![0; length + CHUNK], end: 0 }, vec![0; columns.len()]);
    let texts = [&templates.texts.bytes[..], &[0; CHUNK]].concat();
    for template in records.iter() {
        for step in templates.steps(template as usize) {
            output.append(&texts, templates.texts.range(step))?;
            if let Some(column) = templates.columns[step].map(usize::from) {
                let printed = &columns[column];
                output.append(&printed.entries.bytes, printed.range(cursors[column]))?;
                cursors[column] += 1;
            }
        }
    }
    if output.end != length {
        return Err(Error::corrupt("a table is shorter than its block"));
    }
    output.bytes.truncate(length);
    Ok(output.bytes)
}

/// A block that is being filled. It has room for one more chunk than it needs.
struct Output {
    bytes: Vec<u8>,
    end: usize,
}

impl Output {
    #[inline(always)]
    fn append(&mut self, source: &[u8], range: Range<usize>) -> Result<()> {
        let count = range.end - range.start;
        let room = self.bytes.get_mut(self.end..self.end + count + CHUNK).ok_or_else(too_long)?;
        match source[range.start..].first_chunk::<CHUNK>() {
            Some(chunk) if count <= CHUNK => room[..CHUNK].copy_from_slice(chunk),
            _ => room[..count].copy_from_slice(&source[range]),
        }
        self.end += count;
        Ok(())
    }
}
