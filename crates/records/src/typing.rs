//! Decides how each column is kept, and turns its fields into series.

use codec::copies::common_prefix;
use foldhash::HashMap;

use crate::column::{Column, Storage, Variant};
use crate::dictionary::Dictionary;
use crate::math::{bit_length, gcd, spread};
use crate::model::identifiers;
use crate::series::Values;
use crate::table::Fields;
use crate::text::unquoted;
use crate::types::Parser;

/// A column's type is judged by this many of its distinct fields.
const SAMPLE: usize = 96;
/// Up to this many distinct fields make a set of categories, unless all are numbers of one form.
const FEW_CATEGORIES: usize = 12;

/// A column that is ready to be coded.
pub(crate) struct Typed<'a> {
    pub(crate) column: Column<'a>,
    /// The values of its series, in the order of their roles.
    pub(crate) series: Vec<Values>,
    /// Its strings, unless it holds numbers.
    pub(crate) dictionary: Dictionary,
}

fn sample<'a>(block: &'a [u8], dictionary: &Dictionary) -> Vec<&'a [u8]> {
    spread(dictionary.len(), SAMPLE).map(|id| dictionary.get(block, id)).collect()
}

/// The parser for a column that seems to hold numbers.
pub(crate) fn choose_parser(block: &[u8], fields: &Fields) -> Option<Parser> {
    Parser::choose(&sample(block, &fields.dictionary))
}

/// A column that `has_copies` of another's fields is plain text.
pub(crate) fn analyse(
    block: &[u8],
    fields: Fields,
    parser: Option<Parser>,
    has_copies: bool,
) -> Typed<'_> {
    let numbers = parser.and_then(|parser| as_numbers(block, &fields, parser));
    numbers.unwrap_or_else(|| as_strings(block, fields, has_copies))
}

fn as_strings(block: &[u8], Fields { dictionary, ids, .. }: Fields, has_copies: bool) -> Typed<'_> {
    let is_random = !has_copies
        && dictionary.len() >= 8
        && identifiers::are_random(&sample(block, &dictionary));
    let storage = if is_random { Storage::Identifiers } else { Storage::Text };
    let string = |id| match storage {
        Storage::Text => unquoted(dictionary.get(block, id)),
        _ => dictionary.get(block, id),
    };
    let shared = |id: usize, other: usize| common_prefix(string(id), string(other));
    // In a sorted list, neighbours have much more in common than strings that lie far apart.
    let count = dictionary.len();
    let (mut near, mut far, mut samples) = (0, 0, 0);
    for id in spread(count - 1, SAMPLE) {
        (near, far, samples) =
            (near + shared(id, id + 1), far + shared(id, (id + count / 2) % count), samples + 1);
    }
    let shares_prefixes = !has_copies && count >= 64 && near > far + samples;
    let has_ids = count < ids.len();
    let mut series = Vec::new();
    series.extend(has_ids.then(|| Values::collect(ids.iter().map(|&id| id.into()))));
    let prefix = |id: usize| id.checked_sub(1).map_or(0, |before| shared(id, before)) as i64;
    series.extend(shares_prefixes.then(|| Values::collect((0..count).map(prefix))));
    Typed {
        column: Column { storage, has_ids, shares_prefixes, ..Column::default() },
        series,
        dictionary,
    }
}

fn as_numbers<'a>(block: &'a [u8], fields: &Fields, parser: Parser) -> Option<Typed<'a>> {
    let (distinct, scale) = (fields.dictionary.len(), parser.scale);
    let (mut variants, mut known, mut last) = (Vec::<Variant>::new(), HashMap::default(), 0);
    let (mut forms, mut numbers) =
        (Vec::with_capacity(distinct), [Vec::with_capacity(distinct), Vec::new()]);
    for id in 0..distinct {
        let (form, [high, low]) = parser.read(fields.dictionary.get(block, id));
        if variants.get(last).is_none_or(|variant| !variant.form.is_same(&form)) {
            last = *known.entry(form.clone()).or_insert(variants.len());
            if last == variants.len() {
                variants.push(Variant { form, units: [0; 2] });
            }
            if variants.len() > 16 + distinct / 4 {
                return None;
            }
        }
        let units = &mut variants[last].units;
        *units = [gcd(units[0], high.unsigned_abs()), gcd(units[1], low.unsigned_abs())];
        forms.push(last as u32);
        numbers[0].push(high);
        if low != 0 {
            numbers[1].resize(id, 0);
            numbers[1].push(low);
        }
    }
    let counts: Vec<usize> = variants.iter().map(|variant| variant.form.numbers(scale)).collect();
    let most = counts.iter().copied().max().unwrap_or(0);
    if most == 0 || distinct <= FEW_CATEGORIES && variants.len() > 1 {
        return None;
    }
    // A common divisor of only a few numbers is probably a coincidence, and costs more to store
    // than it saves.
    let mut uses = vec![0u32; variants.len()];
    forms.iter().for_each(|&form| uses[form as usize] += 1);
    let common = variants
        .iter()
        .fold([0; 2], |common, variant| [0, 1].map(|at| gcd(common[at], variant.units[at])));
    for (variant, uses) in variants.iter_mut().zip(uses) {
        let units = if uses < 3 { common } else { variant.units };
        variant.units =
            units.map(|unit| if (1..=i64::MAX as u64).contains(&unit) { unit } else { 1 });
    }

    let has_ids = ids_pay(&fields.ids, &numbers[0], common[0].max(1));
    let entries = || {
        (0..if has_ids { distinct } else { fields.ids.len() })
            .map(|entry| if has_ids { entry } else { fields.ids[entry] as usize })
    };
    let mut series = Vec::new();
    series.extend(has_ids.then(|| Values::collect(fields.ids.iter().map(|&id| id.into()))));
    series.extend(
        (variants.len() > 1).then(|| Values::collect(entries().map(|id| forms[id].into()))),
    );
    for (number, values) in numbers.iter().enumerate().take(most) {
        let value = |id: usize| values.get(id).copied().unwrap_or(0);
        series.push(match counts.iter().all(|&count| count > number) {
            true => Values::collect(entries().map(value)),
            false => Values::collect(
                entries().filter(|&id| counts[forms[id] as usize] > number).map(value),
            ),
        });
    }
    let column =
        Column { storage: Storage::Numbers, has_ids, scale, variants, ..Column::default() };
    Some(Typed { column, series, dictionary: Dictionary::default() })
}

/// Whether the numbers recur like labels, as IP addresses do. A dictionary index is then cheaper
/// than the difference from the previous number.
fn ids_pay(ids: &[u32], numbers: &[i64], unit: u64) -> bool {
    let (mut saved, mut changes, mut newest) = (0i64, 0i64, 0);
    let unit_bits = bit_length(unit) - 1;
    for pair in ids.windows(2).filter(|pair| pair[0] != pair[1]) {
        if pair[1] <= newest {
            let distance =
                numbers[pair[1] as usize].abs_diff(numbers[pair[0] as usize]) >> unit_bits;
            saved += i64::from(bit_length(distance))
                - i64::from(bit_length((newest - pair[1] + 1).into()));
        }
        (newest, changes) = (newest.max(pair[1]), changes + 1);
    }
    // An id costs about a bit more than its length suggests.
    saved > 32 + changes
}
