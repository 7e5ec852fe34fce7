//! A file's fields, as the real parser meets them. For `bwlab inspect` and `bwc --list --verbose`;
//! not a stable interface.

use std::io::Read;
use std::ops::Range;

use crate::block::in_block;
use crate::header::{Header, Kind};
use crate::records::{Records, Step};
use crate::{Error, Result, Summary, chained, sorted};

/// Some bytes, and what they mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// Where they lie. In a [`Part`], counted from the start of the file.
    pub range: Range<usize>,
    /// What they are, such as `"record check"`.
    pub label: &'static str,
    /// What they say.
    pub value: String,
}

/// What a [`Part`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A frame's magic number and version.
    Signature,
    /// A block's record.
    Block {
        /// `"stored"`, `"sorted"` or `"chain"`.
        method: &'static str,
        /// Its original length.
        length: u64,
        /// The size of its header and payload.
        size: u64,
        /// How many of the fields are the header's. The rest are the payload's.
        header_fields: usize,
    },
    /// A frame's end record and footer.
    End,
    /// What was read of the part in which parsing stopped.
    Broken,
}

/// A run of fields that belong together.
#[derive(Clone, Debug)]
pub struct Part {
    /// What it is.
    pub role: Role,
    /// Its fields, in order.
    pub fields: Vec<Field>,
}

/// All that could be parsed of a file.
#[derive(Debug)]
pub struct Inspection {
    /// The parts, in order.
    pub parts: Vec<Part>,
    /// Why parsing stopped early; [`Error::offset`] says where.
    pub error: Option<Error>,
}

/// Parses `file` and checks every record, decoding none.
pub fn inspect(file: &[u8]) -> Inspection {
    let mut parts = Vec::new();
    let error = walk(file, |part| parts.push(part)).err();
    Inspection { parts, error }
}

/// The same for a stream, a part at a time.
pub fn walk(reader: impl Read, mut visit: impl FnMut(Part)) -> Result<Summary> {
    let mut records = Records::new(reader);
    loop {
        records.source.log = Some(Vec::new());
        let role = next_role(&mut records);
        let fields = records.source.log.take().unwrap_or_default();
        match role {
            Ok(Some(role)) => visit(Part { role, fields }),
            Ok(None) => return Ok(records.summary),
            Err(error) => {
                if !fields.is_empty() {
                    visit(Part { role: Role::Broken, fields });
                }
                return Err(error);
            }
        }
    }
}

fn next_role(records: &mut Records<impl Read>) -> Result<Option<Role>> {
    let (header, offset) = match records.step()? {
        Some(Step::Block(header, offset)) => (header, offset),
        Some(Step::Start) => return Ok(Some(Role::Signature)),
        Some(Step::End) => return Ok(Some(Role::End)),
        None => return Ok(None),
    };
    let (start, mut payload) = (records.source.offset as usize, Vec::new());
    records.source.bytes(header.payload_size, "block", &mut payload)?;
    header.check_payload(&payload, offset)?;
    let log = records.source.log.get_or_insert_default();
    let (header_fields, size) = (log.len(), header.record_size());
    for field in describe(&header, &payload).map_err(|error| in_block(error, offset))? {
        log.push(Field { range: start + field.range.start..start + field.range.end, ..field });
    }
    Ok(Some(Role::Block { method: header.kind.name(), length: header.length, size, header_fields }))
}

fn describe(header: &Header, payload: &[u8]) -> Result<Vec<Field>> {
    match header.kind {
        Kind::Sorted => sorted::describe(payload, header.length as usize),
        Kind::Chain => chained::describe(payload),
        _ => Ok(vec![Field::opaque(0..payload.len(), "stored bytes")]),
    }
}

impl Field {
    /// Bytes that only decoding could explain.
    pub(crate) fn opaque(range: Range<usize>, label: &'static str) -> Self {
        Self { value: format!("{} bytes", range.len()), range, label }
    }
}
