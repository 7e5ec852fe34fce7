//! Lists the fields of a file, using the same parser as the decoder.
//!
//! Labels and values are for people to read, and their wording may change between releases.

use std::io::Read;

pub use crate::format::fields::Field;
use crate::format::frame::Summary;
use crate::format::header::in_block;
use crate::format::parser::{Event, Parser};
use crate::{Error, Result};

/// What a [`Part`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A frame's magic number and version.
    Signature,
    /// A block's record.
    Block {
        /// Its kind, such as `"stored"` or `"sorted"`.
        method: &'static str,
        /// Its original length.
        length: u64,
        /// The size of its header and payload.
        size: u64,
        /// How many of the fields are the header's. The rest are the payload's.
        header_fields: usize,
    },
    /// A record that holds no content.
    Skippable {
        /// Its kind, or `"unknown"`.
        kind: &'static str,
        /// The size of its header and payload.
        size: u64,
    },
    /// A frame's end record and footer.
    End,
    /// What was read of the part in which parsing stopped.
    Broken,
}

/// A run of fields that belong together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// What it is.
    pub role: Role,
    /// Its fields, in order.
    pub fields: Vec<Field>,
}

/// All that could be parsed of a file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The parts, in order.
    pub parts: Vec<Part>,
    /// Why parsing stopped early; [`Error::offset`] says where.
    pub error: Option<Error>,
}

/// Parses `file` and checks every record, decoding none. Zeros after a frame are in no part.
pub fn inspect(file: &[u8]) -> Inspection {
    let mut parts = Vec::new();
    let error = walk(file, |part| parts.push(part)).error;
    Inspection { parts, error }
}

/// What a file holds, as far as it could be parsed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Listing {
    /// The totals of all the complete records that were read.
    pub summary: Summary,
    /// The reader's error, the fault that stopped the parsing, or a cut that did not stop it.
    pub error: Option<Error>,
}

/// Like [`inspect`], for a stream and a part at a time.
pub fn walk(reader: impl Read, mut visit: impl FnMut(Part)) -> Listing {
    let mut parser = Parser::default();
    parser.log = Some(Vec::new());
    let outcome = parser.walk(reader, |parser, event| {
        if let Some(role) = role_ending_with(event, parser)? {
            visit(Part { role, fields: parser.log.replace(Vec::new()).unwrap_or_default() });
        }
        Ok(())
    });
    if let Some(fields) = parser.log.take().filter(|fields| !fields.is_empty()) {
        visit(Part { role: Role::Broken, fields });
    }
    Listing { summary: parser.summary(), error: outcome.err() }
}

/// Reads a stream to its end and says what it holds, even if it is truncated. Every record is
/// checked and none is decoded.
///
/// For a file, [`SeekableDecoder::summary`](crate::SeekableDecoder::summary) reads only the index.
pub fn list(reader: impl Read) -> Listing {
    let mut parser = Parser::default();
    let outcome = parser.walk(reader, |parser, event| match event {
        Event::Record(header, offset) => header.check_payload(&parser.payload, offset),
        _ => Ok(()),
    });
    Listing { summary: parser.summary(), error: outcome.err() }
}

fn role_ending_with(event: Event, parser: &mut Parser) -> Result<Option<Role>> {
    let (header, offset) = match event {
        Event::Signature => return Ok(Some(Role::Signature)),
        Event::Header(..) | Event::Cut => return Ok(None),
        Event::Record(header, offset) => (header, offset),
        Event::Footer => return Ok(Some(Role::End)),
    };
    header.check_payload(&parser.payload, offset)?;
    let (kind, length, size) = (header.kind, header.length, header.record_size());
    let fields = kind.payload().describe(&parser.payload, length as usize);
    let fields = fields.map_err(|error| in_block(error, offset))?;
    let log = parser.log.get_or_insert_default();
    let header_fields = log.len();
    log.extend(fields.into_iter().map(|field| field.moved((offset + header.size()) as usize)));
    Ok(match kind.name() {
        method if kind.is_block() => Some(Role::Block { method, length, size, header_fields }),
        name => kind.is_skippable().then_some(Role::Skippable { kind: name, size }),
    })
}
