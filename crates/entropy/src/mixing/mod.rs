//! The context-mixing coder: each run as a few yes-or-no questions, first about its byte and then
//! about its length, each predicted from sixteen sources.

mod bytes;
mod lengths;
mod mixer;
mod past;
mod tree;

use codec::Result;

use crate::lanes::{Kernel, Lanes};
use crate::range::{Decoder, Encoder, RangeCoder};
use crate::runs::{RunEnds, RunWriter};
use bytes::ByteModel;
use lengths::LengthModel;
use past::Past;
use tree::Tree;

struct Model {
    past: Past,
    bytes: ByteModel,
    lengths: LengthModel,
}

impl Model {
    fn new(tree: Tree) -> Box<Self> {
        Box::new(Self {
            past: Past::new(),
            bytes: ByteModel::new(tree),
            lengths: LengthModel::new(),
        })
    }

    #[inline(always)]
    fn code_run(
        &mut self,
        lanes: impl Lanes,
        coder: &mut impl RangeCoder,
        byte: u8,
        length: u32,
    ) -> (u8, u32) {
        let (byte, path) = self.bytes.code(lanes, coder, &self.past, byte);
        let length = self.lengths.code(lanes, coder, &self.past, byte, length);
        self.past.record(lanes, path, byte, length);
        (byte, length)
    }
}

pub(crate) struct Encode<'a> {
    pub(crate) column: &'a [u8],
    pub(crate) output: &'a mut Vec<u8>,
}

impl Kernel for Encode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Result<()> {
        let Self { column, output } = self;
        let (mut scanner, mut counts) = (RunEnds::new(column), [0; 256]);
        while let Some(ends) = scanner.next_batch(lanes) {
            ends.iter().for_each(|&end| counts[usize::from(column[end as usize])] += 1);
        }
        let mut coder = Encoder::new(output);
        let mut model = Model::new(Tree::code(&mut coder, &counts));
        let (mut scanner, mut start) = (RunEnds::new(column), 0);
        while let Some(ends) = scanner.next_batch(lanes) {
            for &end in ends {
                model.code_run(lanes, &mut coder, column[end as usize], end + 1 - start);
                start = end + 1;
            }
        }
        coder.finish();
        Ok(())
    }
}

pub(crate) struct Decode<'a> {
    pub(crate) input: &'a [u8],
    pub(crate) column: &'a mut [u8],
}

impl Kernel for Decode<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Result<()> {
        let mut coder = Decoder::new(self.input);
        let mut model = Model::new(Tree::code(&mut coder, &[0; 256]));
        let mut writer = RunWriter::new(self.column);
        while !writer.is_full() && !coder.is_overrun() {
            let (byte, length) = model.code_run(lanes, &mut coder, 0, 1);
            writer.write(byte, length)?;
        }
        coder.finish()
    }
}
