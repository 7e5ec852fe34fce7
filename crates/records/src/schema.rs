//! The description of a whole table, which the header holds.

use codec::range::{Decoder, Encoder, RangeCoder};
use codec::{Error, Result};

use crate::budget::Budget;
use crate::column::{Column, Part, Role, Variant};
use crate::header::{Header, Item};
use crate::layout::Layout;
use crate::model::Units;
use crate::series::{Rows, Series};
use crate::templates::Templates;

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
        // The templates say which records have each column, so their series is decoded first and
        // can have no sources.
        if waiting.iter().any(|&count| count > 0) || self.parts[0].sources().count() > 0 {
            return Err(Error::corrupt(
                "a table's columns are predicted from each other in a circle",
            ));
        }
        Ok(waves)
    }
}
