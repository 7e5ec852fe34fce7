//! The Princeton format: the row, then the last column.

use std::io::{BufRead, Read, Write};

use blocks::Pool;
use codec::{Error, ErrorKind, Limit, Result, Stage, check_len, read_all};

use crate::forward::Forward;
use crate::inverse::Inverse;
use crate::limits::{MAX_LEN, STAGE};
use crate::starts::Row;

const HEADER: usize = 4;

/// The `bwt` stage. It holds its whole input in memory.
///
/// The default runs on the caller's thread.
#[derive(Clone, Debug, Default)]
pub struct BurrowsWheeler {
    pool: Pool,
}

impl BurrowsWheeler {
    /// A stage that shares its work with the threads of `pool`. The output is the same.
    pub fn new(pool: &Pool) -> Self {
        Self { pool: pool.clone() }
    }
}

impl Stage for BurrowsWheeler {
    fn check_input_len(&self, length: u64) -> Result<()> {
        check_len(length, MAX_LEN).map_err(|error| error.in_stage(STAGE))
    }

    fn check_encoded_len(&self, length: u64) -> Result<()> {
        self.check_input_len(length.saturating_sub(HEADER as u64))
    }

    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        let block = read_all(input, MAX_LEN).map_err(|error| error.in_stage(STAGE))?;
        let mut block = on_huge_pages(block)?;
        if !block.is_empty() {
            let Row(row) = Forward::new(&self.pool).transform(&mut block)?;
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
        let block =
            read_and_invert(&self.pool, input, limit).map_err(|error| error.in_stage(STAGE))?;
        Ok(output.write_all(&block)?)
    }
}

/// Sorting reads the text at random, which is quicker on huge pages.
fn on_huge_pages(text: Vec<u8>) -> std::io::Result<Vec<u8>> {
    let mut moved = Vec::new();
    moved.try_reserve_exact(text.len())?;
    simd::machine::prefer_huge_pages(moved.spare_capacity_mut());
    moved.extend(text);
    Ok(moved)
}

fn read_and_invert(pool: &Pool, input: &mut dyn BufRead, limit: Limit) -> Result<Vec<u8>> {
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
    Inverse::new(pool).invert(&mut block, row)?;
    Ok(block)
}

/// Transforms `input`, of at most [`MAX_LEN`] bytes. Empty gives empty.
///
/// # Errors
/// If the input is longer, or memory runs out.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    BurrowsWheeler::default().encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is cut short or is no text's transform, or the output would pass the limit.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    BurrowsWheeler::default().decode(input, limit)
}
