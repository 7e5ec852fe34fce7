//! Collects the fields that a splitter finds into columns, and the text between them into templates.
//!
//! The records `1,"a"` and `2,"b"` give two columns and the one template `*,*`. A line that has no
//! fields is a template by itself, which is how exceptions are kept. Whatever ranges a splitter
//! reports, no byte is lost, so a splitter can only be wrong about what compresses well.

use std::ops::Range;

use codec::varint;
use foldhash::HashMap;

use crate::budget::{self, Budget};
use crate::dictionary::{Dictionary, Entry};
use crate::math::mix;
use crate::passages::Passages;
use crate::templates::Templates;

/// The most columns that a block has. Further fields stay in the templates.
pub(crate) const MAX_COLUMNS: usize = 4096;
/// The number of a column's fields that are looked up together.
const BATCH: usize = 64;
/// The number of records between two checks on memory.
const CHECK_INTERVAL: usize = 256;

/// The fields of one column.
#[derive(Default)]
pub(crate) struct Fields {
    pub(crate) dictionary: Dictionary,
    /// The dictionary's number for each field.
    pub(crate) ids: Vec<u32>,
    /// The number of the last record that has the column, plus one.
    taken_by: usize,
    /// The latest fields, which have no numbers yet.
    pending: Vec<Entry>,
}

impl Fields {
    #[inline(never)]
    fn flush(&mut self, block: &[u8]) {
        self.dictionary.insert_all(block, &self.pending, &mut self.ids);
        self.pending.clear();
    }
}

/// A block, taken apart.
pub(crate) struct Table {
    pub(crate) templates: Templates,
    /// The template of each record.
    pub(crate) records: Vec<u32>,
    pub(crate) columns: Vec<Fields>,
    pub(crate) repeats_passages: bool,
}

pub(crate) struct Builder<'a> {
    block: &'a [u8],
    /// The end of the last field or record.
    position: usize,
    columns: Vec<Fields>,
    keys: HashMap<u64, usize>,
    /// The distinct templates in serialised form, followed by the current record's. Each field adds
    /// the length of the text before it, that text, and its column's number in two bytes. The final
    /// text has no column.
    spelt: Vec<u8>,
    record_start: usize,
    templates: Dictionary,
    records: Vec<u32>,
    passages: Passages,
    memory_used: usize,
    budget: Budget,
    is_too_large: bool,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(block: &'a [u8]) -> Self {
        Self {
            block,
            position: 0,
            columns: Vec::new(),
            keys: HashMap::default(),
            spelt: Vec::new(),
            record_start: 0,
            templates: Dictionary::default(),
            records: Vec::new(),
            passages: Passages::default(),
            memory_used: 0,
            budget: Budget::new(block.len()),
            is_too_large: false,
        }
    }

    /// The column that the splitter knows by `key`, unless there are too many.
    #[inline]
    pub(crate) fn column(&mut self, key: u64) -> Option<usize> {
        if let Some(&column) = self.keys.get(&key) {
            return Some(column);
        }
        (self.columns.len() < MAX_COLUMNS).then(|| {
            self.keys.insert(key, self.columns.len());
            self.columns.push(Fields::default());
            self.columns.len() - 1
        })
    }

    /// Whether the current record has a field in `column` already.
    #[inline]
    pub(crate) fn is_taken(&self, column: usize) -> bool {
        self.columns[column].taken_by > self.records.len()
    }

    /// Adds a field, which lies after the last. A second field in a column starts a new record.
    #[inline(always)]
    pub(crate) fn field(&mut self, column: usize, range: Range<usize>) {
        if self.is_taken(column) {
            self.end_record(range.start);
        }
        if self.is_too_large {
            return;
        }
        self.push_text(range.start);
        self.spelt.extend_from_slice(&(column as u16).to_le_bytes());
        self.position = range.end;
        let fields = &mut self.columns[column];
        fields.taken_by = self.records.len() + 1;
        fields.pending.push(Entry::new(self.block, range));
        if fields.pending.len() == BATCH {
            fields.flush(self.block);
        }
    }

    /// Adds the fields of a row of the table that has the key `table`. `columns` holds the columns of that
    /// table so far.
    #[inline(always)]
    pub(crate) fn row(
        &mut self,
        table: u64,
        columns: &mut Vec<Option<usize>>,
        fields: &[Range<usize>],
    ) {
        while columns.len() < fields.len() {
            columns.push(self.column(mix(table, columns.len() as u64)));
        }
        for (column, field) in columns.iter().zip(fields) {
            if let Some(column) = *column {
                self.field(column, field.clone());
            }
        }
    }

    /// Ends the current record at `end`, unless it is empty.
    pub(crate) fn end_record(&mut self, end: usize) {
        let is_empty = end == self.position && self.spelt.len() == self.record_start;
        if is_empty || self.is_too_large {
            return;
        }
        self.push_text(end);
        self.position = end;
        self.passages.offer(self.block, end);
        let known = self.templates.len();
        self.records.push(self.templates.insert(&self.spelt, self.record_start..self.spelt.len()));
        if self.templates.len() == known {
            self.spelt.truncate(self.record_start);
        }
        self.record_start = self.spelt.len();
        if self.records.len().is_multiple_of(CHECK_INTERVAL) {
            self.check_memory();
        }
    }

    #[inline(always)]
    fn push_text(&mut self, end: usize) {
        match self.block[self.position..end] {
            [separator] => self.spelt.extend_from_slice(&[1, separator]),
            ref text => varint::push_string(&mut self.spelt, text),
        }
    }

    fn check_memory(&mut self) {
        let size = |fields: &Fields| {
            fields.ids.len() * budget::PER_INDEX + fields.dictionary.len() * Dictionary::ENTRY_SIZE
        };
        let columns: usize = self.columns.iter().map(size).sum();
        let used = columns + self.spelt.len() + self.records.len() * budget::PER_INDEX;
        self.is_too_large = self.budget.charge(used - self.memory_used, 1).is_err()
            || self.spelt.len() > self.block.len() * 2;
        self.memory_used = used;
    }

    /// The table, unless it takes too much memory. Columns that have one value go back into the
    /// templates, and the others are numbered in the order in which the templates name them.
    pub(crate) fn finish(mut self) -> Option<Table> {
        self.end_record(self.block.len());
        if self.is_too_large {
            return None;
        }
        self.columns.iter_mut().for_each(|fields| fields.flush(self.block));
        let (mut templates, mut columns) = (Templates::default(), Vec::new());
        let mut numbers = vec![None; self.columns.len()];
        for id in 0..self.templates.len() {
            let mut spelt = self.templates.get(&self.spelt, id);
            loop {
                templates.push_text(varint::take_string(&mut spelt, "a template").ok()?);
                let Some(&[low, high]) = spelt.split_off(..2) else { break };
                let column = usize::from(u16::from_le_bytes([low, high]));
                let fields = &mut self.columns[column];
                if fields.dictionary.len() == 1 {
                    templates.push_text(fields.dictionary.get(self.block, 0));
                    continue;
                }
                templates.push_column(*numbers[column].get_or_insert_with(|| {
                    fields.dictionary.shrink();
                    columns.push(std::mem::take(fields));
                    columns.len() - 1
                }));
            }
            templates.end();
        }
        Some(Table {
            templates,
            records: self.records,
            columns,
            repeats_passages: self.passages.are_repeated(),
        })
    }
}
