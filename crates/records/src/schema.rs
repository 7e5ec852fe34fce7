//! The description of a table: its columns, the series that they are made of, and how each is predicted.

use codec::range::{Decoder, Encoder, RangeCoder};
use codec::{Error, Result};

use crate::budget::{self, Budget};
use crate::header::{Header, Item, out_of_range};
use crate::layout::Layout;
use crate::model::Units;
use crate::plan::Plan;
use crate::series::{Kind, Rows, Series};
use crate::templates::Templates;
use crate::types::{Form, MAX_SCALE};

/// How a column's entries are kept. An entry is a distinct field if the column has ids, and otherwise
/// any field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Storage {
    /// As a form and its numbers.
    #[default]
    Numbers,
    /// In the stream of strings.
    Text,
    /// By the coder of random identifiers.
    Identifiers,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variant<'a> {
    pub(crate) form: Form<'a>,
    /// What the high and the low numbers of this form are multiples of.
    pub(crate) units: [u64; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Column<'a> {
    pub(crate) storage: Storage,
    pub(crate) has_ids: bool,
    /// The decimal place whose units the numbers count.
    pub(crate) scale: u8,
    pub(crate) variants: Vec<Variant<'a>>,
    /// Whether each string starts with a stated number of bytes from the one before.
    pub(crate) shares_prefixes: bool,
    /// A column whose fields are copied into this one's strings.
    pub(crate) source: Option<usize>,
    /// The bytes that its strings take, in the stream of strings or among the coded data.
    pub(crate) size: usize,
}

/// What a series holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Templates,
    Ids,
    Prefixes,
    Forms,
    High,
    Low,
}

impl Role {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Templates | Self::Ids | Self::Forms => Kind::Ids,
            Self::Prefixes | Self::High | Self::Low => Kind::Numbers,
        }
    }

    /// Which of a field's numbers it holds.
    pub(crate) fn number(self) -> Option<usize> {
        [Self::High, Self::Low].iter().position(|&role| role == self)
    }
}

/// A series' place in the table, and its coding.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) role: Role,
    /// It is 0 for the templates, which belong to no column.
    pub(crate) column: usize,
    /// The series that says which records this one has values for: its column's forms, or else its ids.
    pub(crate) parent: Option<usize>,
    pub(crate) plan: Plan,
    /// The bytes that it takes among the coded data.
    pub(crate) size: usize,
}

impl Column<'_> {
    /// Appends the series of the column `index`.
    pub(crate) fn add_parts(&self, index: usize, parts: &mut Vec<Part>) {
        let numbers =
            self.variants.iter().map(|variant| variant.form.numbers(self.scale)).max().unwrap_or(0);
        let roles = [
            (Role::Ids, self.has_ids),
            (Role::Prefixes, self.shares_prefixes),
            (Role::Forms, self.variants.len() > 1),
            (Role::High, numbers > 0),
            (Role::Low, numbers > 1),
        ];
        let mut parent = None;
        for (role, _) in roles.into_iter().filter(|&(_, exists)| exists) {
            parts.push(Part { column: index, parent, ..Part::new(role) });
            if role.kind() == Kind::Ids {
                parent = Some(parts.len() - 1);
            }
        }
    }

    fn code(
        &mut self,
        header: &mut Header<impl RangeCoder>,
        index: usize,
        count: usize,
        budget: &Budget,
    ) -> Result<()> {
        self.storage = header.one_of(
            Item::Type,
            self.storage,
            &[Storage::Numbers, Storage::Text, Storage::Identifiers],
        )?;
        if self.storage != Storage::Numbers {
            self.has_ids = header.flag(Item::TextHasIds, self.has_ids)?;
            self.shares_prefixes = header.flag(Item::Source, self.shares_prefixes)?;
            if self.storage == Storage::Text && header.flag(Item::Source, self.source.is_some())? {
                self.source =
                    Some(header.near(Item::Operand, self.source.unwrap_or(0), index, count)?);
            }
            self.size = header.at_most(Item::Length, self.size, u32::MAX as usize)?;
            return Ok(());
        }
        self.has_ids = header.flag(Item::HasIds, self.has_ids)?;
        self.scale = header.at_most(Item::Scale, self.scale.into(), MAX_SCALE.into())? as u8;
        let forms =
            1 + header.at_most(Item::Forms, self.variants.len().saturating_sub(1), 1 << 24)?;
        budget.charge(forms, budget::PER_FORM)?;
        self.variants.resize_with(forms, Variant::default);
        for Variant { form, units } in &mut self.variants {
            form.code(header)?;
            for unit in &mut units[..form.numbers(self.scale)] {
                *unit = code_unit(header, *unit)?;
            }
        }
        Ok(())
    }
}

/// Codes a unit as a power of ten times a factor.
fn code_unit(header: &mut Header<impl RangeCoder>, unit: u64) -> Result<u64> {
    let zeros = (1..=18).take_while(|&zeros| unit.is_multiple_of(10u64.pow(zeros))).count();
    let power = 10u64.pow(header.at_most(Item::Zeros, zeros, 18)? as u32);
    let factor = header.number(Item::Unit, (unit / power).wrapping_sub(1)).checked_add(1);
    let unit = factor.and_then(|factor| factor.checked_mul(power));
    unit.filter(|&unit| unit <= i64::MAX as u64).ok_or_else(out_of_range)
}

impl Part {
    pub(crate) fn new(role: Role) -> Self {
        Self { role, column: 0, parent: None, plan: Plan::default(), size: 0 }
    }

    /// Charges for the values of its series, and for its rows unless they are its column's.
    pub(crate) fn charge(&self, series: &Series, budget: &Budget) -> Result<()> {
        budget.charge(
            series.len(),
            series.values.width() + self.parent.map_or(0, |_| budget::PER_INDEX),
        )
    }

    /// The series that have to be decoded first.
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        self.parent.into_iter().chain(self.plan.sources())
    }
}

pub(crate) struct Schema<'a> {
    pub(crate) layout: Layout,
    pub(crate) records: usize,
    pub(crate) templates: Templates,
    pub(crate) columns: Vec<Column<'a>>,
    /// The first is the series of the records' templates.
    pub(crate) parts: Vec<Part>,
}

impl Schema<'_> {
    /// The header, and the stream of patterns: the text of the templates and then of the forms.
    pub(crate) fn write(&mut self, budget: &Budget) -> Result<[Vec<u8>; 2]> {
        let (mut coded, mut patterns) = (Vec::new(), Vec::new());
        let mut header = Header::new(Encoder::new(&mut coded));
        for count in [self.layout.number(), self.records, self.templates.len()] {
            header.number(Item::Count, count as u64);
        }
        self.templates.write(&mut patterns, budget)?;
        self.code(&mut header, budget)?;
        header.coder.finish();
        let variants = self.columns.iter().flat_map(|column| &column.variants);
        variants.for_each(|variant| variant.form.write(&mut patterns));
        Ok([coded, patterns])
    }

    /// Undoes [`write`](Self::write), for a block of `length` bytes.
    pub(crate) fn read(
        coded: &[u8],
        mut patterns: &[u8],
        length: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let mut header = Header::new(Decoder::new(coded));
        let layout =
            Layout::from_number(header.at_most(Item::Count, 0, Layout::Delimited(255).number())?);
        let records = header.at_most(Item::Count, 0, length)?;
        let templates =
            Templates::read(&mut patterns, header.at_most(Item::Count, 0, records)?, budget)?;
        let parts = vec![Part::new(Role::Templates)];
        let mut schema = Self { layout, records, templates, columns: Vec::new(), parts };
        schema.code(&mut header, budget)?;
        header.coder.finish()?;
        for variant in schema.columns.iter_mut().flat_map(|column| &mut column.variants) {
            variant.form.read(&mut patterns)?;
        }
        if !patterns.is_empty() {
            return Err(Error::corrupt("a table has more patterns than it uses"));
        }
        Ok(schema)
    }

    /// Codes all that follows the counts of records and templates.
    fn code<C: RangeCoder>(&mut self, header: &mut Header<C>, budget: &Budget) -> Result<()> {
        let count = self.templates.code_columns(header)?;
        self.columns.resize_with(count, Column::default);
        for (index, column) in self.columns.iter_mut().enumerate() {
            column.code(header, index, count, budget)?;
            if C::DECODES {
                column.add_parts(index, &mut self.parts);
            }
        }
        let count = self.parts.len();
        for (index, part) in self.parts.iter_mut().enumerate() {
            part.plan.code(header, index, count)?;
            part.size = header.at_most(Item::Length, part.size, u32::MAX as usize)?;
        }
        Ok(())
    }

    /// The records for which `part` has values, given those of its column and the earlier series.
    pub(crate) fn rows(&self, part: &Part, column_rows: &Rows, all: &[Series]) -> Rows {
        let Some(parent) = part.parent else { return column_rows.clone() };
        let (Role::Forms, Some(number)) = (self.parts[parent].role, part.role.number()) else {
            return all[parent].first_rows();
        };
        let (forms, units) = (&all[parent], self.units_by_form(part, number));
        if units.iter().all(Option::is_some) {
            return forms.rows.clone();
        }
        let has_number = |form: i64| units.get(form as usize).is_some_and(Option::is_some);
        forms
            .iter()
            .zip(forms.rows.iter())
            .filter(|&(form, _)| has_number(form))
            .map(|(_, &row)| row)
            .collect()
    }

    /// What each value of `part` is a multiple of.
    pub(crate) fn units(&self, part: &Part, all: &[Series]) -> Units {
        let Some(number) = part.role.number() else { return Units::Same(1) };
        let units = self.units_by_form(part, number);
        let first = units.iter().find_map(|&unit| unit).unwrap_or(1);
        match part.parent {
            Some(forms) if units.iter().flatten().any(|&unit| unit != first) => Units::Each(
                all[forms]
                    .iter()
                    .filter_map(|form| *units.get(form as usize).unwrap_or(&Some(1)))
                    .collect(),
            ),
            _ => Units::Same(first),
        }
    }

    fn units_by_form(&self, part: &Part, number: usize) -> Vec<Option<u64>> {
        let column = &self.columns[part.column];
        let unit = |variant: &Variant| {
            (variant.form.numbers(column.scale) > number).then_some(variant.units[number])
        };
        column.variants.iter().map(unit).collect()
    }

    /// The series in groups, each of which needs only the groups before it.
    pub(crate) fn waves(&self) -> Result<Vec<Vec<usize>>> {
        let mut waiting: Vec<usize> =
            self.parts.iter().map(|part| part.sources().count()).collect();
        let mut users = vec![Vec::new(); waiting.len()];
        for (index, part) in self.parts.iter().enumerate() {
            part.sources().for_each(|source| users[source].push(index));
        }
        let mut waves = Vec::new();
        let mut wave: Vec<usize> =
            (0..waiting.len()).filter(|&index| waiting[index] == 0).collect();
        while !wave.is_empty() {
            let mut next = Vec::new();
            for &user in wave.iter().flat_map(|&index| &users[index]) {
                waiting[user] -= 1;
                next.extend((waiting[user] == 0).then_some(user));
            }
            waves.push(std::mem::replace(&mut wave, next));
        }
        // The templates say which records have each column, so they come before all else.
        if waiting.iter().any(|&count| count > 0) || self.parts[0].sources().count() > 0 {
            return Err(Error::corrupt(
                "a table's columns are predicted from each other in a circle",
            ));
        }
        Ok(waves)
    }
}
