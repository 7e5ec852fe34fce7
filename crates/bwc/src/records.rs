//! Reads a file's records in one pass, and checks that they belong together.

use std::io::{BufReader, Read};

use crate::frame::{self, Summary, Tally};
use crate::header::{Header, Kind};
use crate::source::{Source, damaged};
use crate::{Result, index};

/// One step through a file.
pub(crate) enum Step {
    /// A frame's signature.
    Start,
    /// A block's header, and its offset. The caller reads the payload before the next step.
    Block(Header, u64),
    /// A frame's end record and footer.
    End,
}

pub(crate) struct Records<R> {
    pub(crate) source: Source<BufReader<R>>,
    /// `None` between frames.
    frame: Option<Tally>,
    /// Of the frames that have ended.
    pub(crate) summary: Summary,
}

impl<R: Read> Records<R> {
    pub(crate) fn new(reader: R) -> Self {
        let source = Source::new(BufReader::new(reader), 0);
        Self { source, frame: None, summary: Summary::default() }
    }

    /// The next step, or `None` where the input may end and does.
    pub(crate) fn step(&mut self) -> Result<Option<Step>> {
        let offset = self.source.offset;
        let Some(tally) = &mut self.frame else {
            if offset > 0 && self.source.peek()?.is_none() {
                return Ok(None);
            }
            frame::read_signature(&mut self.source)?;
            self.frame = Some(Tally::default());
            return Ok(Some(Step::Start));
        };
        let header = Header::read(&mut self.source)?;
        if header.position != tally.length {
            let cause = format!(
                "a block is lost, repeated or out of order: byte {} is due, and {} is next",
                tally.length, header.position
            );
            return Err(damaged(cause, offset).with_value(header.position));
        }
        if header.kind != Kind::End {
            tally.add(&header);
            return Ok(Some(Step::Block(header, offset)));
        }
        read_end(&mut self.source, &header, offset, tally)?;
        self.summary.add(&header, tally.blocks);
        self.frame = None;
        Ok(Some(Step::End))
    }

    /// The next block's header and offset, in whichever frame.
    pub(crate) fn next_block(&mut self) -> Result<Option<(Header, u64)>> {
        while let Some(step) = self.step()? {
            if let Step::Block(header, offset) = step {
                return Ok(Some((header, offset)));
            }
        }
        Ok(None)
    }
}

fn read_end(
    source: &mut Source<BufReader<impl Read>>,
    end: &Header,
    offset: u64,
    tally: &Tally,
) -> Result<()> {
    let (expected, expected_index) = tally.end();
    let mismatch = || damaged("the index does not list the blocks before it", offset);
    if !end.content.matches(expected.content) {
        return Err(damaged("the content as a whole fails its check", offset));
    }
    if (end.length, end.payload_size) != (expected.length, expected.payload_size) {
        return Err(mismatch());
    }
    let (start, mut payload) = (source.offset, Vec::new());
    source.bytes(end.payload_size, "index", &mut payload)?;
    end.check_payload(&payload, offset)?;
    if payload != expected_index {
        return Err(mismatch());
    }
    if let Some(log) = &mut source.log {
        log.extend(index::describe(&payload, start)?);
    }
    frame::read_footer(source, end)
}

/// Reads a stream to its end and says what it holds. Every record is checked and none is decoded.
///
/// For a file, [`SeekableDecoder::summary`](crate::SeekableDecoder::summary) reads only the index.
///
/// ```
/// let packed = bwc::compress(&[0; 2500], &bwc::Options::new().block_size(1000))?;
/// let summary = bwc::summarize(&packed[..])?;
/// assert_eq!((summary.original, summary.blocks), (2500, 3));
/// # Ok::<(), bwc::Error>(())
/// ```
pub fn summarize(reader: impl Read) -> Result<Summary> {
    let (mut records, mut payload) = (Records::new(reader), Vec::new());
    while let Some((header, offset)) = records.next_block()? {
        records.source.bytes(header.payload_size, "block", &mut payload)?;
        header.check_payload(&payload, offset)?;
    }
    Ok(records.summary)
}
