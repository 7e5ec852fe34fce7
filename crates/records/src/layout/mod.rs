//! The splitters. Each finds the fields of one layout of text and says which column they belong to.

mod delimited;
mod detect;
mod json;
mod log;
mod sql;

use std::fmt;

pub(crate) use delimited::field_end;
pub use detect::{Candidate, detect};

use crate::table::{Builder, Table};

/// The way in which a block's records are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Lines of fields with this byte between them: CSV, TSV, or the data of SQL's `COPY`.
    Delimited(u8),
    /// JSON, as lines or as one document.
    Json,
    /// SQL's `INSERT` statements.
    Sql,
    /// Lines of words with variable parts.
    Log,
}

impl Layout {
    /// Takes `block` apart, unless that needs too much memory.
    pub(crate) fn parse(self, block: &[u8]) -> Option<Table> {
        let mut builder = Builder::new(block);
        match self {
            Self::Delimited(separator) => delimited::split(block, separator, &mut builder),
            Self::Json => json::split(block, &mut builder),
            Self::Sql => sql::split(block, &mut builder),
            Self::Log => log::split(block, &mut builder),
        }
        builder.finish()
    }

    /// Its number in the format. The decoder needs it only to describe the columns.
    pub(crate) fn number(self) -> usize {
        match self {
            Self::Json => 0,
            Self::Sql => 1,
            Self::Log => 2,
            Self::Delimited(separator) => 3 + usize::from(separator),
        }
    }

    pub(crate) fn from_number(number: usize) -> Self {
        match number {
            0 => Self::Json,
            1 => Self::Sql,
            2 => Self::Log,
            _ => Self::Delimited((number - 3) as u8),
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Delimited(separator) => {
                write!(formatter, "text delimited by '{}'", separator.escape_ascii())
            }
            Self::Json => formatter.write_str("JSON"),
            Self::Sql => formatter.write_str("SQL"),
            Self::Log => formatter.write_str("log"),
        }
    }
}
