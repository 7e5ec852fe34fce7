//! Nayuki's scheme: between rebuilds the code is fixed, so each stretch runs as static Huffman.

use std::io::{BufRead, Write};

use codec::{BitReader, BitWriter, Sink, for_each_chunk};

use crate::nayuki_tree::{LONGEST_CODE, Lookup, Tree};
use crate::step::Step;
use crate::{END, Result, SYMBOLS};

/// The tree is rebuilt at each power of two below this, and at each multiple. At a multiple the
/// counts then start again.
const PERIOD: usize = 1 << 18;

/// The counts, and when they next become a tree.
struct Schedule {
    counts: [u32; SYMBOLS],
    /// Bytes since the counts started.
    seen: usize,
    /// The value of `seen` at the next rebuild.
    due: usize,
}

impl Schedule {
    fn new() -> Self {
        Self { counts: [1; SYMBOLS], seen: 0, due: 1 }
    }

    /// The number of bytes that the present tree still codes.
    fn left(&self) -> usize {
        self.due - self.seen
    }

    /// Notes that `length` more bytes were counted, and gives the new tree if one is due.
    fn advance(&mut self, length: usize) -> Option<Tree> {
        self.seen += length;
        if self.seen < self.due {
            return None;
        }
        let tree = Tree::new(&self.counts);
        match self.due {
            PERIOD => (self.counts, self.seen) = ([1; SYMBOLS], 0),
            _ => self.due *= 2,
        }
        Some(tree)
    }
}

pub(crate) fn encode(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
    let (mut schedule, mut bits) = (Schedule::new(), BitWriter::new());
    let mut tree = Tree::new(&schedule.counts);
    for_each_chunk(input, |mut chunk| {
        while let Some(stretch @ [_, ..]) = chunk.split_off(..chunk.len().min(schedule.left())) {
            write_stretch(stretch, &tree, &mut schedule.counts, &mut bits);
            if let Some(rebuilt) = schedule.advance(stretch.len()) {
                tree = rebuilt;
            }
        }
        bits.drain(output)
    })?;
    bits.write(tree.codes[END].bits.into(), tree.codes[END].length);
    Ok(output.write_all(&bits.finish())?)
}

fn write_stretch(stretch: &[u8], tree: &Tree, counts: &mut [u32; SYMBOLS], bits: &mut BitWriter) {
    let mut write = |bytes: &[u8]| {
        let (mut joined, mut length) = (0, 0);
        for symbol in bytes.iter().copied().map(usize::from) {
            let code = tree.codes[symbol];
            (joined, length) = (joined << code.length | u64::from(code.bits), length + code.length);
            counts[symbol] += 1;
        }
        bits.write(joined, length);
    };
    let (groups, rest) = stretch.as_chunks::<{ (BitWriter::MAX_BITS / LONGEST_CODE) as usize }>();
    groups.iter().for_each(|group| write(group));
    write(rest);
}

pub(crate) fn decode(
    mut bits: BitReader<impl BufRead>,
    sink: &mut Sink,
    mut watch: impl FnMut(Step),
) -> Result<()> {
    let mut schedule = Schedule::new();
    let mut lookup = Lookup::new(Tree::new(&schedule.counts));
    let mut buffer = [0; 4096];
    loop {
        let length = buffer.len().min(schedule.left());
        let count = lookup.read(&mut bits, &mut buffer[..length])?;
        for symbol in buffer[..count].iter().copied().map(usize::from) {
            watch(Step::new(symbol, &lookup.tree));
            schedule.counts[symbol] += 1;
        }
        sink.extend(&buffer[..count])?;
        if count < length {
            watch(Step::new(END, &lookup.tree));
            return bits.expect_end();
        }
        if let Some(rebuilt) = schedule.advance(length) {
            lookup = Lookup::new(rebuilt);
        }
    }
}
