//! The Princeton format: the row, then the last column.

use std::io::{BufRead, Read, Write};

use codec::{ErrorKind, read_all};

use crate::{Error, Forward, Inverse, Limit, MAX_LEN, Result, Row, STAGE, Stage};

const HEADER: usize = 4;

/// The `bwt` stage. It holds its whole input in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct BurrowsWheeler;

impl Stage for BurrowsWheeler {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        let mut block = read_all(input, MAX_LEN).map_err(|error| error.in_stage(STAGE))?;
        if !block.is_empty() {
            let Row(row) = Forward::new().transform(&mut block)?;
            output.write_all(&row.to_be_bytes())?;
            output.write_all(&block)?;
        }
        Ok(())
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        let block = read_and_invert(input, limit).map_err(|error| error.in_stage(STAGE))?;
        Ok(output.write_all(&block)?)
    }
}

fn read_and_invert(input: &mut dyn BufRead, limit: Limit) -> Result<Vec<u8>> {
    let mut header = Vec::new();
    let row = match input.take(HEADER as u64).read_to_end(&mut header)? {
        0 => return Ok(Vec::new()),
        HEADER => Row(u32::from_be_bytes([header[0], header[1], header[2], header[3]])),
        length => return Err(Error::truncated("the 4-byte row header").at(length as u64)),
    };
    let mut block = read_all(&mut input.take(limit.get().saturating_add(1)), MAX_LEN)?;
    limit.check(block.len() as u64)?;
    if block.is_empty() {
        let message = format!("row {} is out of range: no column follows the header", row.0);
        return Err(Error::new(ErrorKind::Truncated, message).at(HEADER as u64));
    }
    Inverse::new().invert(&mut block, row)?;
    Ok(block)
}

/// Transforms `input`, of at most [`MAX_LEN`] bytes. Empty gives empty.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    BurrowsWheeler.encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    BurrowsWheeler.decode(input, limit)
}
