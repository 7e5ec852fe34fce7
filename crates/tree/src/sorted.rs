//! Reads the payload of a sorted block, which the encoder no longer writes, as a tree.
//!
//! The payload starts with a byte that gives the number of filters and the coder. The filters, the
//! sort's starting rows and the coded output of the sort follow. Each of these has the same bytes
//! as its node would have in a tree.

use codec::{Error, Result};

use crate::method::PART;
use crate::node::Node;
use crate::table;

/// This many low bits of the first byte name the coder. The bits above them give the number of
/// filters.
const CODER_BITS: u32 = 5;

pub(crate) fn read(payload: &[u8], mut length: usize) -> Result<Node<'_>> {
    let (&first, mut rest) = payload.split_first().ok_or_else(|| Error::truncated(PART))?;
    let last_numbers = match first % (1 << CODER_BITS) {
        0 => vec![table::STORED],
        coder @ 1..=5 => vec![table::SORT, table::CODERS + coder],
        coder => return Err(table::unknown("coder", coder)),
    };
    let filters = std::iter::repeat_n(None, usize::from(first >> CODER_BITS));
    let (mut chain, mut start) = (Vec::new(), 0);
    for number in filters.chain(last_numbers.into_iter().map(Some)) {
        let number = match number {
            Some(number) => number,
            None => match *rest.split_off_first().ok_or_else(|| Error::truncated(PART))? {
                filter @ 1..=11 => filter,
                filter => return Err(table::unknown("filter", filter)),
            },
        };
        let method = table::find(number)?.method;
        let (parameters, lengths) = method.read(&mut rest, length)?;
        let place = start..payload.len() - rest.len();
        start = place.end;
        chain.push(Node { method, length, parameters, children: Vec::new(), place });
        match lengths[..] {
            [filtered] => length = filtered,
            _ => break,
        }
    }
    if !rest.is_empty() {
        return Err(Error::corrupt("a sorted block has bytes left over"));
    }
    let nest = |child, parent| Node { children: vec![child], ..parent };
    Ok(chain.into_iter().rev().reduce(nest).expect("the chain has at least a leaf"))
}
