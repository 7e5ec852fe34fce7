//! The record of a filter that was applied: its bytes, and the way back.

use std::fmt;

use blocks::Pool;
use codec::{Error, Result};

use crate::fields::{take, unknown};
use crate::kinds::Kind;

/// What a filter did to one block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Applied {
    pub(crate) kind: Kind,
    /// All that follows the filter's number. They are known to be well formed.
    pub(crate) fields: Vec<u8>,
    /// The block's length before the filter.
    pub(crate) length: usize,
    pub(crate) filtered_len: usize,
}

impl Applied {
    /// Which filter it was.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The block's length after the filter.
    pub fn filtered_len(&self) -> usize {
        self.filtered_len
    }

    /// Restores the block as it was before the filter.
    ///
    /// # Errors
    /// If the record and the block do not fit together. Not all damage is noticed.
    pub fn undo(&self, block: &mut Vec<u8>, pool: &Pool) -> Result<()> {
        if block.len() != self.filtered_len {
            return Err(Error::corrupt("a filter's record belongs to a block of another length"));
        }
        self.kind.undo(&self.fields, block, self.length, pool)?;
        if block.len() != self.length {
            let name = self.kind.name();
            return Err(Error::corrupt(format!("the {name} filter does not fill its block")));
        }
        Ok(())
    }

    /// Appends the record as the `.bwc` format has it.
    pub fn write(&self, output: &mut Vec<u8>) {
        output.push(self.kind.number());
        output.extend(&self.fields);
    }

    /// Reads a record from the front of `input`, for a block of `length` bytes before the filter.
    ///
    /// # Errors
    /// If the record is cut short or malformed, or names a filter that only a newer bwc knows.
    pub fn read(input: &mut &[u8], length: usize) -> Result<Self> {
        let [number] = take(input)?;
        let known = Kind::ALL.iter().find(|kind| kind.number() == number);
        let &kind = known.ok_or_else(|| unknown("filter", number))?;
        Self::read_fields(kind, input, length)
    }

    /// All of the record but the filter's number.
    pub fn into_fields(self) -> Vec<u8> {
        self.fields
    }

    /// Like [`read`](Self::read), for a record whose number has been taken already.
    ///
    /// # Errors
    /// If the fields are cut short or malformed.
    pub fn read_fields(kind: Kind, input: &mut &[u8], length: usize) -> Result<Self> {
        let start = *input;
        let filtered_len = kind.check(input, length)?;
        let fields = start[..start.len() - input.len()].to_vec();
        Ok(Self { kind, fields, length, filtered_len })
    }
}

impl fmt::Display for Applied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.describe(&self.fields, self.length, f)?;
        match self.length - self.filtered_len {
            cut if cut > 0 && self.filtered_len > 0 => write!(f, ", {cut} bytes cut"),
            _ => Ok(()),
        }
    }
}
