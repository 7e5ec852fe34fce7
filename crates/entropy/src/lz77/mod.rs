//! LZ77 (Ziv and Lempel, 1977) for a stream that is flushed in short pieces.
//!
//! Block sorting needs many kilobytes at once, and a log that is flushed after every line offers a
//! hundred bytes. Here each piece is coded by itself, as literals and as matches into the pieces
//! before it. The probabilities carry over too, so a piece needs no tables.
//!
//! ```
//! use entropy::lz77::{Decoder, Encoder};
//!
//! let line = b"GET /index.html HTTP/1.1 200\n";
//! let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
//! let payloads = [encoder.encode(line)?, encoder.encode(line)?];
//! assert!(payloads[1].len() <= 3);
//! for payload in payloads {
//!     decoder.decode(&payload, line.len())?;
//! }
//! assert_eq!(decoder.content(), line.repeat(2));
//! # Ok::<(), entropy::Error>(())
//! ```

mod finder;
mod model;

use std::io;

use codec::{Error, Result, range};

use finder::Finder;
use model::{Model, Token};

/// The most content that one encoder or decoder takes: 1 MiB.
pub const MAX_CONTENT: usize = 1 << 20;

/// Encodes pieces, each of which can refer to those before it.
#[derive(Default)]
pub struct Encoder {
    content: Vec<u8>,
    finder: Finder,
    model: Model,
}

impl Encoder {
    /// All the pieces so far, joined.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// The payload of the next piece. If coding does not make it shorter, that is the piece itself.
    ///
    /// # Errors
    /// If memory runs out, or the content would pass [`MAX_CONTENT`].
    pub fn encode(&mut self, piece: &[u8]) -> Result<Vec<u8>> {
        let Self { content, finder, model } = self;
        let mut position = make_room(content, piece.len())?;
        content.extend_from_slice(piece);
        finder.begin(position, content.len())?;

        let mut payload = Vec::new();
        let mut coder = range::Encoder::new(&mut payload);
        while position < content.len() {
            let token = finder.choose(content, position, model.distance());
            model.code(&mut coder, token, &content[..position], content.len() - position);
            position += token.length();
        }
        coder.finish();
        if payload.len() >= piece.len() {
            // The decoder learns nothing from a stored piece, so both sides start again.
            *model = Model::default();
            piece.clone_into(&mut payload);
        }
        Ok(payload)
    }
}

/// Undoes an [`Encoder`]. It must be given the same pieces in the same order.
#[derive(Default)]
pub struct Decoder {
    content: Vec<u8>,
    model: Model,
}

impl Decoder {
    /// All the pieces so far, joined.
    pub fn content(&self) -> &[u8] {
        &self.content
    }

    /// Appends to the content the piece of `length` bytes that `payload` stands for, and returns it.
    ///
    /// # Errors
    /// If the payload is damaged, memory runs out, or the content would pass [`MAX_CONTENT`]. The
    /// decoder is of no further use then.
    pub fn decode(&mut self, payload: &[u8], length: usize) -> Result<&[u8]> {
        let Self { content, model } = self;
        let start = make_room(content, length)?;
        if payload.len() == length {
            *model = Model::default();
            content.extend_from_slice(payload);
            return Ok(&content[start..]);
        }
        let mut coder = range::Decoder::new(payload);
        while let left @ 1.. = start + length - content.len() {
            match model.code(&mut coder, Token::Literal(0), content, left) {
                Token::Literal(byte) => content.push(byte),
                Token::Match { length, distance }
                    if length <= left && distance <= content.len() =>
                {
                    let source = content.len() - distance;
                    content.resize(content.len() + length, 0);
                    match &mut content[source..] {
                        bytes if length <= distance => bytes.copy_within(..length, distance),
                        bytes => codec::copies::repeat(bytes, distance),
                    }
                }
                Token::Match { .. } => return Err(Error::corrupt("a match is out of bounds")),
            }
        }
        coder.finish().map_err(|_| Error::corrupt("a piece does not end with its payload"))?;
        Ok(&content[start..])
    }
}

/// Reserves `length` more bytes, and says where they start.
fn make_room(content: &mut Vec<u8>, length: usize) -> Result<usize> {
    if length > MAX_CONTENT - content.len() {
        return Err(Error::corrupt("the pieces of one stream add up to more than 1 MiB"));
    }
    content.try_reserve(length).map_err(io::Error::from)?;
    Ok(content.len())
}
