//! The `fgk` format. A byte that has been seen before is written as its code. Anything else is
//! written as the escape code and a nine-bit literal, which is a new byte or 256 for the end.
//! Higher literals are reserved.

use std::io::{BufRead, Write};

use codec::{BitReader, BitWriter, ErrorKind, Sink, for_each_chunk};

use crate::fgk_tree::{AHEAD, Tree};
use crate::step::Step;
use crate::{END, Error, LITERAL_BITS, PART, Result};

pub(crate) fn encode(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
    let (mut tree, mut bits) = (Tree::new(), BitWriter::new());
    for_each_chunk(input, |chunk| {
        for &byte in chunk {
            if let Some(leaf) = tree.find(byte) {
                tree.write_and_count(leaf, &mut bits);
            } else {
                write_literal(&tree, byte.into(), &mut bits);
                tree.add(byte);
            }
        }
        bits.drain(output)
    })?;
    write_literal(&tree, END, &mut bits);
    Ok(output.write_all(&bits.finish())?)
}

#[cold]
fn write_literal(tree: &Tree, symbol: usize, bits: &mut BitWriter) {
    tree.write_escape(bits);
    bits.write(symbol as u64, LITERAL_BITS);
}

pub(crate) fn decode(
    mut bits: BitReader<impl BufRead>,
    sink: &mut Sink,
    mut watch: Option<impl FnMut(Step)>,
) -> Result<()> {
    let mut tree = Tree::new();
    loop {
        bits.refill()?;
        // An observer must see the tree after the code is read, but before the counts change.
        if watch.is_none()
            && let Some((byte, length)) = tree.read_and_count(bits.peek(AHEAD), bits.available())
        {
            bits.skip(length);
            sink.push(byte)?;
            continue;
        }
        if let Some((leaf, byte)) = tree.read(&mut bits)? {
            watch.iter_mut().for_each(|watch| watch(Step::new(byte.into(), &tree)));
            tree.count(leaf);
            sink.push(byte)?;
            continue;
        }
        let offset = bits.bit_position() / 8;
        let literal = bits.read(LITERAL_BITS, PART)? as usize;
        check_literal(&tree, literal)
            .map_err(|error| error.with_value(literal as u64).at(offset))?;
        watch.iter_mut().for_each(|watch| watch(Step::new(literal, &tree)));
        let Ok(byte) = u8::try_from(literal) else { return bits.expect_end() };
        tree.add(byte);
        sink.push(byte)?;
    }
}

fn check_literal(tree: &Tree, literal: usize) -> Result<()> {
    if literal > END {
        let message = format!("literal {literal} is unknown: damage, or a newer version's stream");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    if literal < END && tree.find(literal as u8).is_some() {
        return Err(Error::corrupt(format!("byte {literal:#04x} is introduced twice")));
    }
    Ok(())
}
