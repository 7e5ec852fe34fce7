//! Codes a column by its contexts, which the decoder recovers as it goes.
//!
//! The other coders read the column from top to bottom, and must guess where one context ends and
//! the next begins. This one codes how many of each byte the whole column holds, then how those are
//! divided among the contexts of order 1, then of order 2, and so on. The counts of one order give
//! the context boundaries of the next, so those need not be stored. A context that holds only one
//! distinct byte costs nothing more.
//!
//! The idea is Maniscalco's M03 (2004), and Dubé and Beaudoin's compression by substring
//! enumeration (2010). The model of the counts is our own.

mod intervals;
mod network;
mod queue;
mod refine;
mod share;
mod split;
#[cfg(test)]
mod tests;
mod totals;

use blocks::Pool;
use codec::{Error, Result};

use self::intervals::Intervals;
use self::network::Network;
use self::share::Shares;
use crate::method::Method;
use crate::range::{Decoder, Encoder, RangeCoder};

pub(crate) struct Context;

impl Method for Context {
    const NUMBER: u8 = 5;
    const NAME: &str = "context";

    fn encode(_: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
        encode(column, output)
    }

    fn decode(_: &Pool, input: &[u8], column: &mut [u8]) -> Result<()> {
        decode(input, column)
    }
}

fn encode(column: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let mut totals = [0; 256];
    column.iter().for_each(|&byte| totals[usize::from(byte)] += 1);
    let mut encoder = Encoder::new(output);
    totals::code(&mut encoder, &mut totals);
    code_shares(&mut encoder, &totals, column);
    encoder.finish();
    Ok(())
}

fn decode(input: &[u8], column: &mut [u8]) -> Result<()> {
    let (mut decoder, mut totals) = (Decoder::new(input), [0; 256]);
    totals::code(&mut decoder, &mut totals);
    if totals.iter().map(|&total| u64::from(total)).sum::<u64>() != column.len() as u64 {
        return Err(Error::corrupt("a coded column's counts do not add up to its length"));
    }
    let intervals = code_shares(&mut decoder, &totals, &[]);
    intervals.ok_or_else(|| Error::truncated(crate::PART))?.write_column(column);
    decoder.finish()
}

fn code_shares(
    coder: &mut impl RangeCoder,
    totals: &[u32; 256],
    known: &[u8],
) -> Option<Intervals> {
    let network = &mut Network::new();
    simd::dispatch!(|simd| refine::refine(totals, known, Shares { simd, network, coder }))
}
