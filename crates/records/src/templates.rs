//! The templates of a block: the text that its records share, with a slot for each field.

use std::ops::Range;

use codec::range::RangeCoder;
use codec::{Error, Result};
use foldhash::HashMap;

use crate::budget::{self, Budget};
use crate::header::{Header, Item};
use crate::series::Rows;
use crate::table::MAX_COLUMNS;
use crate::text::{self, Mark, Strings};

/// A template is a run of steps. Each step is some text and then a field, but the last has no field.
#[derive(Default)]
pub(crate) struct Templates {
    /// The text of each step.
    pub(crate) texts: Strings,
    /// The column of each step's field.
    pub(crate) columns: Vec<Option<u16>>,
    /// For each template, the number of the step after its last.
    ends: Vec<u32>,
}

impl Templates {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn steps(&self, template: usize) -> Range<usize> {
        let start = template.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[template] as usize
    }

    fn fields(&self, template: usize) -> impl Iterator<Item = usize> {
        self.columns[self.steps(template)].iter().flatten().map(|&column| column.into())
    }

    pub(crate) fn push_text(&mut self, text: &[u8]) {
        self.texts.bytes.extend_from_slice(text);
    }

    pub(crate) fn push_column(&mut self, column: usize) {
        self.texts.end();
        self.columns.push(Some(column as u16));
    }

    pub(crate) fn end(&mut self) {
        self.texts.end();
        self.columns.push(None);
        self.ends.push(self.columns.len() as u32);
    }

    /// Appends the templates to the stream of strings, without their columns.
    pub(crate) fn write(&self, stream: &mut Vec<u8>, budget: &Budget) -> Result<()> {
        for (step, column) in self.columns.iter().enumerate() {
            let mark = if column.is_some() { Mark::Field } else { Mark::End };
            text::push(stream, self.texts.get(step), mark);
        }
        budget.charge(self.columns.len(), budget::PER_SLOT)
    }

    /// Undoes [`write`](Self::write). All the columns are 0 until they are coded.
    pub(crate) fn read(stream: &mut &[u8], count: usize, budget: &Budget) -> Result<Self> {
        let mut templates = Self::default();
        while templates.len() < count {
            budget.charge(1, budget::PER_SLOT)?;
            match text::take(stream, &mut templates.texts.bytes)? {
                Mark::Field => templates.push_column(0),
                Mark::End => templates.end(),
                Mark::EndQuoted => return Err(Error::corrupt("a template ends with a wrong mark")),
            }
        }
        Ok(templates)
    }

    /// Codes the column of each field, and returns the number of columns.
    ///
    /// There are two guesses: the column that last came after the same column, and the one that last
    /// came after the same text. Only a column's latest successor and text are remembered.
    pub(crate) fn code_columns(&mut self, header: &mut Header<impl RangeCoder>) -> Result<usize> {
        let (mut count, mut before) = (0, MAX_COLUMNS);
        let mut successors = vec![None; MAX_COLUMNS + 1];
        let mut by_ending = vec![None; 1 << 12];
        for (step, slot) in self.columns.iter_mut().enumerate() {
            let Some(column) = slot else {
                before = MAX_COLUMNS;
                continue;
            };
            let text = self.texts.get(step);
            let ending = crate::math::mix_bytes(0, &text[text.len().saturating_sub(8)..]) >> 52;
            let (by_column, by_text) = (&mut successors[before], &mut by_ending[ending as usize]);
            // Short text, such as a separator, predicts the column less well than the previous
            // column does.
            let [first, second] =
                if text.len() < 4 { [*by_column, *by_text] } else { [*by_text, *by_column] };
            let guesses = [first.or(Some(count)), Some(count), second];
            let wanted = usize::from(*column);
            let guess = guesses.iter().position(|&guess| guess == Some(wanted));
            before = match guesses.get(header.at_most(Item::Reference, guess.unwrap_or(3), 3)?) {
                Some(&Some(guess)) => guess,
                _ => header.at_most(Item::Column, wanted, count)?,
            };
            if before == MAX_COLUMNS {
                return Err(Error::corrupt("a table has too many columns"));
            }
            count = count.max(before + 1);
            (*by_column, *by_text, *column) = (Some(before), Some(before), before as u16);
        }
        Ok(count)
    }

    /// For each of `count` columns, the records that have it. Columns that always come together
    /// share their list.
    pub(crate) fn rows(
        &self,
        records: impl Iterator<Item = usize>,
        count: usize,
        length: usize,
        budget: &Budget,
    ) -> Result<Vec<Rows>> {
        let mut homes = vec![Vec::new(); count];
        for template in 0..self.len() as u32 {
            for column in self.fields(template as usize) {
                if homes[column].last() == Some(&template) {
                    return Err(Error::corrupt("a template names a column twice"));
                }
                homes[column].push(template);
            }
        }
        let (mut numbers, mut groups_in) = (HashMap::default(), vec![Vec::new(); self.len()]);
        let mut groups = Vec::new();
        for templates in &homes {
            let next = numbers.len();
            groups.push(*numbers.entry(templates).or_insert_with(|| {
                templates.iter().for_each(|&home| groups_in[home as usize].push(next as u16));
                next
            }));
        }
        let (mut lists, mut fields) = (vec![Vec::new(); numbers.len()], 0);
        for (row, template) in (0..).zip(records) {
            let groups = groups_in.get(template).ok_or_else(crate::header::out_of_range)?;
            fields += self.steps(template).len() - 1;
            if fields > length {
                return Err(Error::corrupt("a table has more fields than bytes"));
            }
            budget.charge(groups.len(), budget::PER_INDEX)?;
            groups.iter().for_each(|&group| lists[usize::from(group)].push(row));
        }
        let lists: Vec<Rows> = lists.into_iter().map(Rows::from).collect();
        Ok(groups.into_iter().map(|group| lists[group].clone()).collect())
    }
}
