//! The choices that the caller of [`split`](crate::split) makes.

use crate::layout::Layout;
use crate::search::Effort;
use crate::templates::Templates;

/// How to split a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// How its records are written.
    pub layout: Layout,
    /// How hard to try.
    pub effort: Effort,
    /// When to give up.
    pub demand: Demand,
}

/// How clear it has to be that a block is smaller as columns than when it is sorted whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// Any block that has columns is split.
    None,
    /// The block must not repeat long passages, because columns pay for each copy and a sample does
    /// not show that. Its templates must also be much shorter than the block, since otherwise its
    /// lines have too little in common.
    Possible,
    /// The block must also have many records for each template, and most of its bytes must not be
    /// free text that needs the block sort. Columns are then sure to gain, and need no trial.
    Sure,
}

/// What is known about a block once it has been parsed.
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    pub(crate) length: usize,
    pub(crate) records: usize,
    pub(crate) templates: &'a Templates,
    /// The bytes in fields that the block sort may compress just as well, or 0 if that is not known
    /// yet.
    pub(crate) sortable: usize,
    pub(crate) repeats_passages: bool,
}

impl Demand {
    pub(crate) fn is_met(self, evidence: Evidence) -> bool {
        let Evidence { length, records, templates, sortable, repeats_passages } = evidence;
        let is_regular = records >= 256 + 4 * templates.len()
            && 2 * templates.texts.bytes.len() + sortable < length / 5 * 2;
        match self {
            Self::None => true,
            Self::Possible => !repeats_passages && templates.texts.bytes.len() < length / 3,
            Self::Sure => !repeats_passages && is_regular,
        }
    }
}
