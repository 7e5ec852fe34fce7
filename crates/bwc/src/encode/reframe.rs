//! Rewrites the frames of an existing file with new parity, without recompressing its blocks.

use std::io::{Read, Write};
use std::mem;

use super::framer::Framer;
use crate::Result;
use crate::format::kind::Kind;
use crate::format::parser::{Event, Parser};
use crate::parity::grouper::Strength;

/// Copies the `.bwc` data of `input` to `output` with `percent` of [parity](crate::Options::parity),
/// in place of any that it has. Zero removes it. Every record is checked, and none is decoded.
///
/// ```
/// use bwc::Options;
///
/// let (plain, mut guarded) = (bwc::compress(b"mississippi", &Options::new())?, Vec::new());
/// bwc::add_parity(&plain[..], &mut guarded, 5)?;
/// assert_eq!(guarded, bwc::compress(b"mississippi", &Options::new().parity(5))?);
/// # Ok::<(), bwc::Error>(())
/// ```
///
/// # Errors
/// Fails if reading or writing does, or at the first damage in the input.
pub fn add_parity(input: impl Read, mut output: impl Write, percent: u8) -> Result<()> {
    let strength = Strength::new(percent, None);
    let mut framer = Framer::new(strength);
    let walked = Parser::default().walk(input, |parser, event| {
        match event {
            Event::Record(header, _) if [Kind::END, Kind::PARITY].contains(&header.kind) => {}
            // This skippable record needs a version byte that announces it, and that byte has
            // already been written.
            Event::Record(header, offset) if strength.is_none() && !header.kind.is_block() => {
                return Err(header.unknown(offset));
            }
            Event::Record(header, offset) => {
                header.check_payload(&parser.payload, offset)?;
                let payload = mem::replace(&mut parser.payload, mem::take(&mut framer.spare));
                framer.push(header, payload)?;
            }
            Event::Signature => framer = Framer::new(strength),
            Event::Header(..) => {}
            Event::Footer => framer.finish()?,
            Event::Cut => parser.check_uncut()?,
        }
        while let bytes @ [_, ..] = framer.output() {
            output.write_all(bytes)?;
            framer.consume(bytes.len());
        }
        Ok(())
    });
    walked.and_then(|()| Ok(output.flush()?))
}
