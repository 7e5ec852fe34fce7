//! The `arith` and `arith-static` formats: bytes, then an end symbol.

use std::io::{BufRead, Read, Write};

use codec::{Choice, Sink, check_len, for_each_chunk, read_all};

use crate::byte_models::{Adaptive, ByteModel, END, Static};
use crate::decoder::SymbolCache;
use crate::model::check_total;
use crate::step::Watch;
use crate::{Decoder, Encoder, Error, Limit, MAX_TOTAL, Model, Result, Stage};

/// The size of the static model's header.
const COUNTS_LEN: usize = END * 4;

/// Where the counts of the bytes come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelKind {
    /// They are learnt on the way, in one pass and constant memory.
    #[default]
    Adaptive,
    /// They are taken from the whole input and written first. The encoder holds its input.
    Static,
}

impl Choice for ModelKind {
    const ALL: &'static [Self] = &[Self::Adaptive, Self::Static];

    fn name(self) -> &'static str {
        match self {
            Self::Adaptive => "adaptive",
            Self::Static => "static",
        }
    }
}

/// The `arith` and `arith-static` stages. Both refuse an input of more than about 2^30 bytes.
///
/// ```
/// use arith_nayuki::{Arithmetic, ModelKind, Stage};
///
/// let encoded = Arithmetic::new(ModelKind::Static).encode(&[7; 5000])?;
/// assert_eq!(encoded.len(), 1024 + 2);
/// # Ok::<(), arith_nayuki::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arithmetic {
    /// The stream does not record it, so decoding needs the same.
    pub model: ModelKind,
}

impl Arithmetic {
    /// The stage with `model`.
    pub const fn new(model: ModelKind) -> Self {
        Self { model }
    }

    pub(crate) fn decode_watched(
        &self,
        input: &mut dyn BufRead,
        sink: Sink,
        watch: impl Watch,
    ) -> Result<()> {
        match self.model {
            ModelKind::Adaptive => decode_adaptive(input, sink, watch),
            ModelKind::Static => decode_static(input, sink, watch),
        }
        .map_err(|error| error.in_stage(self.name()))
    }

    fn name(&self) -> &'static str {
        match self.model {
            ModelKind::Adaptive => "arith",
            ModelKind::Static => "arith-static",
        }
    }
}

impl Stage for Arithmetic {
    fn check_input_len(&self, length: u64) -> Result<()> {
        // The counts that are there before any input: one for each byte if adaptive, and the end's.
        let initial = if self.model == ModelKind::Adaptive { END + 1 } else { 1 };
        check_len(length, MAX_TOTAL as usize - initial).map_err(|error| error.in_stage(self.name()))
    }

    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        match self.model {
            ModelKind::Adaptive => encode_bytes(Adaptive::new(), input, output),
            ModelKind::Static => encode_static(input, output),
        }
        .map_err(|error| error.in_stage(self.name()))
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        self.decode_watched(input, Sink::new(output, limit), ())
    }
}

fn encode_static(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
    let bytes = read_all(input, MAX_TOTAL as usize - 1)?;
    let mut counts = [0u32; END];
    bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    output.write_all(counts.map(u32::to_be_bytes).as_flattened())?;
    encode_bytes(Static::new(&counts), &mut &bytes[..], output)
}

fn encode_bytes(
    mut model: impl ByteModel,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
) -> Result<()> {
    let mut encoder = Encoder::new();
    for_each_chunk(input, |chunk| {
        for &byte in chunk {
            encoder.encode_counts(&model.span(byte.into()), model.total());
            model.learn(byte);
            check_total(model.total().into())?;
        }
        encoder.drain(output)
    })?;
    encoder.encode_counts(&model.span(END), model.total());
    Ok(output.write_all(&encoder.finish())?)
}

fn decode_adaptive(input: &mut dyn BufRead, mut sink: Sink, mut watch: impl Watch) -> Result<()> {
    let (mut decoder, mut model) = (Decoder::new(input)?, Adaptive::new());
    let mut guesses = SymbolCache::new();
    loop {
        let (symbol, narrowing) = decoder.decode_guessing(&model, &mut guesses)?;
        watch.see(&model, symbol, &narrowing);
        let Ok(byte) = u8::try_from(symbol) else { break };
        sink.push(byte)?;
        model.learn(byte);
        check_total(model.total().into())?;
    }
    decoder.finish()?;
    sink.finish()
}

fn decode_static(input: &mut dyn BufRead, mut sink: Sink, mut watch: impl Watch) -> Result<()> {
    let mut left = read_counts(input)?;
    let model = Static::new(&left);
    let past_header = |error: Error| match error.offset() {
        Some(offset) => error.at(offset + COUNTS_LEN as u64),
        None => error,
    };
    let (mut decoder, mut guesses) =
        (Decoder::new(input).map_err(past_header)?, SymbolCache::new());
    loop {
        let (symbol, narrowing) =
            decoder.decode_guessing(&model, &mut guesses).map_err(past_header)?;
        watch.see(&model, symbol, &narrowing);
        match left.get_mut(symbol) {
            Some(count @ 1..) => *count -= 1,
            None if sink.position() + 1 == model.total().into() => break,
            _ => return Err(past_header(miscounted(&decoder))),
        }
        sink.push(symbol as u8)?;
    }
    decoder.finish().map_err(past_header)?;
    sink.finish()
}

fn read_counts(input: &mut dyn BufRead) -> Result<[u32; END]> {
    let mut header = Vec::new();
    if input.take(COUNTS_LEN as u64).read_to_end(&mut header)? < COUNTS_LEN {
        return Err(Error::truncated("the table of 256 counts").at(header.len() as u64));
    }
    let counts = std::array::from_fn(|byte| u32::from_be_bytes(header.as_chunks().0[byte]));
    let sum: u64 = counts.iter().copied().map(u64::from).sum();
    if sum >= MAX_TOTAL.into() {
        let message = format!("the counts add up to {sum}, more than the coder can hold");
        return Err(Error::corrupt(message).with_value(sum).at(0));
    }
    Ok(counts)
}

/// The error for decoded bytes that differ from the header's counts. At the end of the input, that
/// means that the stream is truncated.
#[inline]
fn miscounted(decoder: &Decoder<&mut dyn BufRead>) -> Error {
    let error = if decoder.is_exhausted() {
        Error::truncated("the arithmetic code")
    } else {
        Error::corrupt("the coded bytes do not match the table of counts")
    };
    error.at(decoder.position())
}

/// Codes `input` with the adaptive model.
///
/// # Errors
/// If `input` has more bytes than the model can count: see [`MAX_TOTAL`].
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    Arithmetic::default().encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    Arithmetic::default().decode(input, limit)
}
