//! The stream: a header with the options, checked blocks, and an end mark. `docs/acb.md` specifies
//! it.

use std::io::{BufRead, Read};

use codec::ErrorKind;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::step::Step;
use crate::{Acb, Coder, Error, Form, Index, Limit, Result, coder};

const MAGIC: &[u8] = b"ACB";
const VERSION: u8 = 1;

/// A form's or coder's number in the header is its place here.
const FORMS: [Form; 5] = [Form::Simple, Form::Salomon, Form::Salomon2, Form::Valach, Form::Lcp];
const CODERS: [Coder; 3] = [Coder::Arith, Coder::Range, Coder::Bits];

/// The byte that opens each part after the header.
const END: u8 = 0;
const CODED: u8 = 1;
const STORED: u8 = 2;

/// A block may grow by this much before it is stored, so that short examples show their triplets.
const SLACK: usize = 32;

/// No coder writes more than this for each byte of a block, apart from a small constant.
const MAX_GROWTH: u64 = 12;

pub(crate) fn header(options: &Acb) -> Vec<u8> {
    fn number<T: PartialEq>(all: &[T], chosen: T) -> u8 {
        all.iter().take_while(|&other| *other != chosen).count() as u8
    }
    let counts = if options.coder == Coder::Arith { &options.length_counts[..] } else { &[] };
    let mut header = MAGIC.to_vec();
    header.extend([VERSION, number(&FORMS, options.form), number(&CODERS, options.coder)]);
    header.extend([options.distance_bits as u8, options.length_bits as u8]);
    header.extend((options.depth as u16).to_be_bytes());
    header.extend((options.block_size as u32).to_be_bytes());
    header.push(counts.len() as u8);
    header.extend(counts.iter().flat_map(|count| count.to_be_bytes()));
    header
}

/// Encodes `block`, which follows `start` bytes of the stream's input.
pub(crate) fn encode_block(options: &Acb, block: &[u8], start: u64) -> Result<Vec<u8>> {
    let coded = coder::encode(options, block)?;
    // The thesis's coders exist to be measured, so a block that they expand is not stored instead.
    let store = options.coder == Coder::Range && coded.len() > block.len() + SLACK;
    let (kind, payload) = if store { (STORED, block) } else { (CODED, &coded[..]) };
    let fields = [block.len() as u32, payload.len() as u32, checksum(block, start)];
    Ok([&[kind], fields.map(u32::to_be_bytes).as_flattened(), payload].concat())
}

pub(crate) fn end_mark(total: u64) -> Vec<u8> {
    [&[END][..], &total.to_be_bytes()].concat()
}

/// Seeded with the block's place, so that a block that has moved fails too.
fn checksum(block: &[u8], start: u64) -> u32 {
    xxh3_64_with_seed(block, start) as u32
}

fn unsupported(what: &str, number: u8) -> Error {
    let message =
        format!("{what} {number} is unknown: the stream is damaged or from a later release");
    Error::new(ErrorKind::Unsupported, message).with_value(number.into())
}

/// A block as read, with all that it takes to decode it on any thread.
pub(crate) struct Block {
    options: Acb,
    kind: u8,
    length: usize,
    checksum: u32,
    payload: Vec<u8>,
    /// The bytes that the stream's earlier blocks decode to.
    start: u64,
    /// Where the block begins in the input.
    offset: u64,
}

impl Block {
    pub(crate) fn decode(self, watch: impl FnMut(&Step)) -> Result<Vec<u8>> {
        let block = match self.kind {
            STORED => self.payload,
            _ => coder::decode(&self.options, &self.payload, self.length, watch)
                .map_err(|error| error.at(self.offset))?,
        };
        if !cfg!(fuzzing) && checksum(&block, self.start) != self.checksum {
            return Err(Error::corrupt("a block does not match its checksum").at(self.offset));
        }
        Ok(block)
    }
}

/// Reads the blocks of one stream, or of several joined.
pub(crate) struct Reader<'a> {
    input: &'a mut dyn BufRead,
    offset: u64,
    index: Index,
    limit: Limit,
    /// The current stream's options; `None` between streams.
    options: Option<Acb>,
    /// The bytes that the blocks so far decode to: in this stream, and in all.
    in_stream: u64,
    in_all: u64,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(input: &'a mut dyn BufRead, index: Index, limit: Limit) -> Self {
        Self { input, offset: 0, index, limit, options: None, in_stream: 0, in_all: 0 }
    }

    pub(crate) fn next_block(&mut self) -> Result<Option<Block>> {
        loop {
            if self.options.is_none() {
                self.options = self.header()?;
            }
            let Some(options) = self.options.clone() else { return Ok(None) };
            let offset = self.offset;
            match self.array("the stream")? {
                [END] => self.end_stream()?,
                [kind @ (CODED | STORED)] => return self.block(options, kind, offset).map(Some),
                [kind] => return Err(unsupported("block type", kind).at(offset)),
            }
        }
    }

    /// Gives `None` if the input ends after a whole stream.
    fn header(&mut self) -> Result<Option<Acb>> {
        let offset = self.offset;
        let magic = self.up_to(MAGIC.len() as u64)?;
        let fault = match offset {
            1.. if magic.is_empty() => return Ok(None),
            _ if MAGIC.starts_with(&magic) => return self.options(offset).map(Some),
            0 => "not an ACB stream: it does not start with \"ACB\"",
            _ => "trailing bytes follow the end of the stream",
        };
        Err(Error::corrupt(fault).at(offset))
    }

    /// The rest of the header that begins at `offset`.
    fn options(&mut self, offset: u64) -> Result<Acb> {
        const PART: &str = "the header";
        let unknown = |what, number| unsupported(what, number).at(offset);
        let [version] = self.array(PART)?;
        if version != VERSION {
            return Err(unknown("format version", version));
        }
        let [form, coder, distance_bits, length_bits] = self.array(PART)?;
        let mut options = Acb {
            form: *FORMS.get(usize::from(form)).ok_or_else(|| unknown("triplet form", form))?,
            coder: *CODERS.get(usize::from(coder)).ok_or_else(|| unknown("coder", coder))?,
            distance_bits: distance_bits.into(),
            length_bits: length_bits.into(),
            depth: u16::from_be_bytes(self.array(PART)?).into(),
            block_size: self.number(PART)?.into(),
            index: self.index,
            ..Acb::default()
        };
        let [counts] = self.array(PART)?;
        options.length_counts =
            (0..counts).map(|_| self.array(PART).map(u16::from_be_bytes)).collect::<Result<_>>()?;
        match options.fault() {
            Some(fault) => Err(Error::corrupt(format!("bad header: {fault}")).at(offset)),
            None => Ok(options),
        }
    }

    fn block(&mut self, options: Acb, kind: u8, offset: u64) -> Result<Block> {
        const PART: &str = "a block's header";
        let (length, size) = (u64::from(self.number(PART)?), u64::from(self.number(PART)?));
        let checksum = self.number(PART)?;
        let sizes = if kind == STORED { length..=length } else { 1..=length * MAX_GROWTH + 32 };
        let absurd = |message, value| Err(Error::corrupt(message).at(offset).with_value(value));
        if !(1..=options.block_size).contains(&length) {
            let most = options.block_size;
            return absurd(format!("a block must hold 1 to {most} bytes, not {length}"), length);
        }
        if !sizes.contains(&size) {
            return absurd(format!("a block of {length} bytes cannot take {size}"), size);
        }
        let start = self.in_stream;
        self.in_stream += length;
        self.in_all += length;
        self.limit.check(self.in_all)?;
        let payload = self.exactly(size, "a block")?;
        Ok(Block { options, kind, length: length as usize, checksum, payload, start, offset })
    }

    fn end_stream(&mut self) -> Result<()> {
        let (offset, found) = (self.offset, std::mem::take(&mut self.in_stream));
        let total = u64::from_be_bytes(self.array("the end mark")?);
        if total != found {
            let message = format!("the end mark counts {total} bytes, but the blocks hold {found}");
            return Err(Error::corrupt(message).at(offset).with_value(total));
        }
        self.options = None;
        Ok(())
    }

    fn number(&mut self, part: &str) -> Result<u32> {
        self.array(part).map(u32::from_be_bytes)
    }

    fn array<const N: usize>(&mut self, part: &str) -> Result<[u8; N]> {
        let bytes = self.exactly(N as u64, part)?;
        Ok(std::array::from_fn(|at| bytes[at]))
    }

    fn exactly(&mut self, count: u64, part: &str) -> Result<Vec<u8>> {
        let bytes = self.up_to(count)?;
        if (bytes.len() as u64) < count {
            return Err(Error::truncated(part).at(self.offset));
        }
        Ok(bytes)
    }

    /// Memory grows with the bytes that really arrive, since `count` may come from a damaged
    /// header.
    fn up_to(&mut self, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.offset += (&mut *self.input).take(count).read_to_end(&mut bytes)? as u64;
        Ok(bytes)
    }
}
