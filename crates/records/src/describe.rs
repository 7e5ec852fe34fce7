//! Describes a table's columns for a listing.

use codec::Result;

use crate::budget::Budget;
use crate::column::{Column, Role, Storage};
use crate::layout::{Layout, field_end};
use crate::plan::{Anchor, History, Plan, Predictor, View};
use crate::schema::Schema;
use crate::text::unquoted;
use crate::types::Spelling;

/// A name is cut to this many characters.
const LONGEST_NAME: usize = 32;

/// What a block of records consists of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// How the records are written.
    pub layout: Layout,
    /// How many there are.
    pub records: usize,
    /// How many distinct templates they have.
    pub templates: usize,
    /// The bytes that say which template each record has.
    pub template_bytes: usize,
    /// The columns. One that has only one value is part of the templates, and is not listed.
    pub columns: Vec<ColumnDescription>,
}

/// One column of a [`Description`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnDescription {
    /// Its name in the header line, or else the key or word before it, or else its number.
    pub name: String,
    /// Its type, such as `decimal` or `dictionary of text`.
    pub kind: String,
    /// What it is predicted from, in words. It is empty if nothing predicts it.
    pub predictor: String,
    /// Its bytes in the third stream, which is coded already.
    pub coded_bytes: usize,
    /// Its bytes in the second stream, before that is compressed.
    pub string_bytes: usize,
}

/// Describes a block of `length` bytes from its parameters and its first stream, which is short.
///
/// # Errors
/// If they are found to be damaged.
pub fn describe(parameters: &[u8], patterns: &[u8], length: usize) -> Result<Description> {
    let schema = Schema::read(parameters, patterns, length, &Budget::new(length))?;
    let names = names(&schema);
    let describe = |(column, name): (&Column, &String)| {
        let [coded_bytes, string_bytes] =
            if column.storage == Storage::Text { [0, column.size] } else { [column.size, 0] };
        let predictor =
            column.source.map_or(String::new(), |source| format!("contains {}", names[source]));
        ColumnDescription {
            name: name.clone(),
            kind: kind(column),
            predictor,
            coded_bytes,
            string_bytes,
        }
    };
    let mut columns: Vec<_> = schema.columns.iter().zip(&names).map(describe).collect();
    let name = |series: usize| match &schema.parts[series] {
        part if part.role == Role::Templates => "template",
        part => &names[part.column],
    };
    for part in &schema.parts[1..] {
        let column = &mut columns[part.column];
        column.coded_bytes += part.size;
        let words = prediction(&part.plan, name);
        if matches!(part.role, Role::Ids | Role::High) && !words.is_empty() {
            column.predictor += if column.predictor.is_empty() { "" } else { "; " };
            column.predictor += &words;
        }
    }
    let Schema { layout, records, templates, parts, .. } = &schema;
    Ok(Description {
        layout: *layout,
        records: *records,
        templates: templates.len(),
        template_bytes: parts[0].size,
        columns,
    })
}

fn kind(column: &Column) -> String {
    let spelling = |spelling| match spelling {
        Spelling::Absent => None,
        Spelling::Decimal(_) => Some(if column.scale == 0 { "integer" } else { "decimal" }),
        Spelling::Float(_) => Some("float"),
        Spelling::Time(_) => Some("time"),
        Spelling::Hex(_) => Some("hexadecimal"),
        Spelling::Ipv4 | Spelling::Ipv6 => Some("IP address"),
    };
    let entries = match column.storage {
        Storage::Identifiers => Some("identifier"),
        _ => column.variants.iter().find_map(|variant| spelling(variant.form.spelling)),
    };
    format!("{}{}", entries.unwrap_or("text"), if column.has_ids { " dictionary" } else { "" })
}

fn prediction<'a>(plan: &Plan, name: impl Fn(usize) -> &'a str) -> String {
    let key = |predictor: &Predictor| {
        let features = predictor.features.iter().map(|feature| match feature.view {
            View::Value(_) => name(feature.series).to_owned(),
            View::Change => format!("change in {}", name(feature.series)),
        });
        let own = (predictor.history != History::None || predictor.features.is_empty())
            .then(|| "row above".to_owned());
        features.chain(own).collect::<Vec<_>>().join(" & ")
    };
    let mut sum = match (plan.anchor, plan.predictors.first()) {
        (Anchor::Above, _) => "row above".to_owned(),
        (Anchor::Keyed, Some(first)) => format!("last with same {}", key(first)),
        _ => String::new(),
    };
    for term in &plan.terms {
        let sign = if term.factor < 0 {
            " - "
        } else if sum.is_empty() {
            ""
        } else {
            " + "
        };
        sum += &[sign, name(term.series), [" above", "", " below"][(term.shift + 1) as usize]]
            .concat();
    }
    let mut keys: Vec<_> =
        plan.predictors.iter().skip((plan.anchor == Anchor::Keyed).into()).map(key).collect();
    keys.extend(plan.guesses_above.then(|| "row above".to_owned()));
    keys.dedup();
    let clauses = [("difference from", sum), ("by", keys.join(", "))]
        .into_iter()
        .filter(|(_, words)| !words.is_empty());
    clauses.map(|(lead, words)| format!("{lead} {words}")).collect::<Vec<_>>().join(", ")
}

fn names(schema: &Schema) -> Vec<String> {
    let (templates, mut names, mut header) = (&schema.templates, Vec::new(), Vec::new());
    let mut is_final = false;
    let separator = match schema.layout {
        Layout::Delimited(separator) => Some(separator),
        Layout::Sql => Some(b','),
        Layout::Json | Layout::Log => None,
    };
    for template in 0..templates.len() {
        let mut place = 0;
        for step in templates.steps(template) {
            let mut text = templates.texts.get(step);
            if let Some(separator) = separator.filter(|_| step == templates.steps(template).start) {
                if let Some(list) = column_list(text) {
                    header = fields(list, b',');
                } else if !is_final
                    && templates.columns[step].is_none()
                    && fields(text, separator).len() > header.len()
                {
                    header = fields(text.trim_ascii_end(), separator);
                    // Zeek's logs put a word before the names.
                    header.retain(|&name| name != b"#fields");
                    is_final = text.starts_with(b"#fields");
                }
                if schema.layout == Layout::Sql {
                    text = text.rsplit(|&byte| byte == b'(').next().unwrap_or(text);
                }
            }
            place += separator.map_or(0, |separator| fields(text, separator).len() - 1);
            if templates.columns[step].is_some_and(|column| usize::from(column) == names.len()) {
                let name =
                    if separator.is_some() { header.get(place).copied() } else { last_word(text) };
                // A table with no header has a row of data in its place.
                let name = name
                    .filter(|_| separator.is_none() || header.iter().all(|name| !is_number(name)));
                let number = if separator.is_some() { place } else { names.len() } + 1;
                names.push(
                    name.map(printable)
                        .filter(|name| !name.is_empty())
                        .unwrap_or_else(|| format!("#{number}")),
                );
            }
        }
    }
    names
}

/// The names in brackets after `COPY` or `INSERT`.
fn column_list(text: &[u8]) -> Option<&[u8]> {
    let start =
        [&b"COPY "[..], b"INSERT "].iter().find_map(|word| memchr::memmem::rfind(text, word))?;
    let (_, list) = text[start..].split_at(memchr::memchr(b'(', &text[start..])? + 1);
    Some(&list[..memchr::memchr(b')', list)?])
}

pub(crate) fn fields(line: &[u8], separator: u8) -> Vec<&[u8]> {
    let (mut fields, mut start) = (Vec::new(), 0);
    while start <= line.len() && fields.len() <= crate::table::MAX_COLUMNS {
        let end = field_end(line, start, separator);
        fields.push(unquoted(line[start..end].trim_ascii()));
        start = end + 1;
    }
    fields
}

fn is_number(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit) && !text.iter().any(u8::is_ascii_alphabetic)
}

fn last_word(text: &[u8]) -> Option<&[u8]> {
    let is_part =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"_.-@".contains(byte) || !byte.is_ascii();
    text.rsplit(|byte| !is_part(byte)).find(|word| word.iter().any(u8::is_ascii_alphabetic))
}

fn printable(name: &[u8]) -> String {
    let name = String::from_utf8_lossy(name);
    name.chars()
        .filter(|&letter| !letter.is_control() && !"\u{feff}`".contains(letter))
        .take(LONGEST_NAME)
        .collect()
}
