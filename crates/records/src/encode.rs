//! From a block to its header and streams.

use blocks::Pool;
use codec::{Content, Result, Split, Stream};

use crate::budget::{self, Budget};
use crate::column::{Part, Role, Storage};
use crate::model::{Model, Spares, identifiers};
use crate::schema::Schema;
use crate::search;
use crate::series::{Selection, Series, Values};
use crate::settings::{Evidence, Settings};
use crate::sources::{self, Copies, Lookup};
use crate::table::Table;
use crate::text::{self, Mark};
use crate::typing::{self, Typed};

/// Splits `block` into columns. The result has three streams: the text of the templates and of the
/// numbers' forms, the strings, and the data that is already entropy-coded.
///
/// Any bytes can be split in any layout, and [`join`](crate::join) restores them exactly. `None`
/// means that the block has no columns, does not meet the [`Demand`](crate::Demand), or would need
/// more memory than the format allows.
pub fn split(block: &[u8], settings: Settings, pool: &Pool) -> Option<Split> {
    let table = i32::try_from(block.len()).ok().and_then(|_| settings.layout.parse(block))?;
    if table.columns.is_empty() {
        return None;
    }
    // Encoding fails only if the table exceeds a limit that the decoder enforces.
    encode(block, settings, table, pool).ok()?
}

fn encode(
    block: &[u8],
    Settings { layout, effort, demand }: Settings,
    table: Table,
    pool: &Pool,
) -> Result<Option<Split>> {
    let (budget, Table { templates, records, columns, repeats_passages }) =
        (Budget::new(block.len()), table);
    let evidence = Evidence {
        length: block.len(),
        records: records.len(),
        templates: &templates,
        sortable: 0,
        repeats_passages,
    };
    if !demand.is_met(evidence) {
        return Ok(None);
    }
    budget.charge(records.len(), budget::PER_RECORD)?;
    let rows = templates.rows(
        records.iter().map(|&id| id as usize),
        columns.len(),
        block.len(),
        &budget,
    )?;
    let lookups: Vec<_> =
        columns.iter().zip(&rows).map(|(fields, rows)| Lookup { block, fields, rows }).collect();
    let parsers = pool.map(&columns, |fields| typing::choose_parser(block, fields));
    let copies = sources::find(&lookups, |column| parsers[column].is_none());
    let typed =
        pool.map(columns.into_iter().zip(parsers).zip(copies), |((fields, parser), copies)| {
            let mut typed = typing::analyse(block, fields, parser, copies.is_some());
            typed.column.source = copies.as_ref().map(|copies| copies.source);
            let strings = write_strings(block, &typed, copies.as_ref());
            typed.column.size = strings.len();
            (typed.column, typed.series, strings)
        });
    let sortable = typed.iter().zip(&rows).map(|((column, ..), rows)| match column.storage {
        Storage::Text => column.size,
        // Long fractions may be quotients or products, whose digits recur, so the block sort may do
        // well on them too.
        Storage::Numbers if column.scale > 9 => rows.len() * usize::from(column.scale),
        _ => 0,
    });
    if !demand.is_met(Evidence { sortable: sortable.sum(), ..evidence }) {
        return Ok(None);
    }

    let values = Values::collect(records.iter().map(|&id| id.into()));
    let mut all = vec![Series {
        kind: Role::Templates.kind(),
        rows: (0..records.len() as u32).collect(),
        values,
    }];
    let parts = vec![Part::new(Role::Templates)];
    let mut schema =
        Schema { layout, records: records.len(), templates, columns: Vec::new(), parts };
    let (mut strings, mut coded) = (Vec::new(), Vec::new());
    for (index, (column, series, bytes)) in typed.into_iter().enumerate() {
        if column.storage == Storage::Text { &mut strings } else { &mut coded }.extend(bytes);
        column.add_parts(index, &mut schema.parts);
        schema.columns.push(column);
        for values in series {
            let part = &schema.parts[all.len()];
            all.push(Series {
                kind: part.role.kind(),
                rows: schema.rows(part, &rows[index], &all),
                values,
            });
        }
    }
    for (part, series) in schema.parts.iter().zip(&all) {
        part.charge(series, &budget)?;
    }

    let spares = Spares::default();
    let plans = search::plans(&schema, &all, effort, &spares, pool);
    schema.parts.iter_mut().zip(plans).for_each(|(part, plan)| part.plan = plan);
    let segments = pool.map(schema.parts.iter().zip(&all), |(part, series)| {
        let (whole, units) = (0..series.len(), schema.units(part, &all));
        let pieces = std::slice::from_ref(&whole);
        let model = Model::new(
            &part.plan,
            series.kind,
            &units,
            &all,
            Selection { rows: &series.rows, pieces },
        );
        model.encode(&mut series.select(pieces), effort.detail(&part.plan, series.kind), &spares)
    });
    for (part, segment) in schema.parts.iter_mut().zip(segments) {
        let segment = segment?;
        part.size = segment.len();
        coded.extend(segment);
    }
    let [parameters, patterns] = schema.write(&budget)?;
    let streams = [(patterns, Content::Text), (strings, Content::Text), (coded, Content::Noise)];
    Ok(Some(Split {
        parameters,
        streams: streams.map(|(bytes, content)| Stream { bytes, content }).into(),
    }))
}

/// A column's share of the stream of strings, or its coded identifiers.
fn write_strings(
    block: &[u8],
    Typed { column, series, dictionary }: &Typed,
    copies: Option<&Copies>,
) -> Vec<u8> {
    let prefixes = series.last().filter(|_| column.shares_prefixes);
    let shared = |id| prefixes.map_or(0, |prefixes| prefixes.get(id) as usize);
    let entries = (0..dictionary.len()).map(|id| (shared(id), dictionary.get(block, id)));
    if column.storage == Storage::Identifiers {
        return identifiers::encode(entries);
    }
    let mut stream = Vec::new();
    for (id, (mut start, field)) in entries.enumerate() {
        let (string, end) = text::inside_quotes(field)
            .map_or((field, Mark::End), |inside| (inside, Mark::EndQuoted));
        if let Some(copy) = copies.map(|copies| &copies.ranges[id]).filter(|copy| !copy.is_empty())
        {
            text::push(&mut stream, &string[..copy.start as usize], Mark::Field);
            start = copy.end as usize;
        }
        text::push(&mut stream, &string[start..], end);
    }
    stream
}
