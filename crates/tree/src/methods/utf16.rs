//! Text in UTF-16, turned into UTF-8, which is what every later method understands.
//!
//! Any bytes can be restored: a surrogate that has no partner is written like any other character
//! below U+10000, and an odd last byte goes into the parameters.

use codec::{Content, Error, Result, Split, Stream};
use prefilter::pieces;

use crate::method::{Candidate, Method, Outline, Undo};
use crate::survey::Survey;
use crate::workspace::Workspace;

/// On a shorter text, the conversion saves less than its node takes.
const SHORTEST: usize = 64;

pub(crate) struct Utf16;

/// The discriminants are stored in the file format.
#[derive(Clone, Copy)]
enum ByteOrder {
    Little = 0,
    Big = 1,
}

impl ByteOrder {
    fn unit(self, pair: [u8; 2]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes(pair),
            Self::Big => u16::from_be_bytes(pair),
        }
    }

    fn pair(self, unit: u16) -> [u8; 2] {
        self.unit(unit.to_le_bytes()).to_le_bytes()
    }

    /// Text has some spaces or line ends, and hardly any other control characters.
    fn reads_as_text(self, bytes: &[u8]) -> bool {
        let (mut units, mut blanks, mut strays) = (0, 0, 0);
        for &pair in pieces(bytes, 16, 192).flat_map(|piece| piece.as_chunks().0) {
            match self.unit(pair) {
                0x09 | 0x0a | 0x0d | 0x20 | 0x2c => blanks += 1,
                ..0x20 | 0xfffe.. => strays += 1,
                _ => {}
            }
            units += 1;
        }
        blanks * 128 >= units && strays * 256 <= units && strays * 8 < blanks
    }
}

impl Method for Utf16 {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        let is_possible = survey.bytes.len() >= SHORTEST;
        let suits = |order: &ByteOrder| is_possible && order.reads_as_text(survey.bytes);
        let candidate = |order: ByteOrder| {
            let apply = move |bytes: &mut Vec<u8>, _: &Workspace| {
                let (pairs, odd_byte) = bytes.as_chunks();
                let stream = Stream { bytes: to_utf8(pairs, order), content: Content::Unknown };
                let parameters = [&[order as u8], odd_byte].concat();
                Ok(Some(Split { parameters, streams: vec![stream] }))
            };
            Candidate { apply: Box::new(apply), cost: 2.0, gain: 0.1, trial: None }
        };
        Vec::from_iter([ByteOrder::Little, ByteOrder::Big].into_iter().find(suits).map(candidate))
    }

    fn undo(&self, mut undo: Undo, _: &Workspace) -> Result<Vec<u8>> {
        let (order, odd_byte) = read(undo.parameters)?;
        let mut bytes = Vec::with_capacity(undo.length);
        from_utf8(&undo.only_stream()?, order, &mut bytes)
            .ok_or_else(|| Error::corrupt("the characters of a UTF-16 text are malformed"))?;
        bytes.extend_from_slice(odd_byte);
        Ok(bytes)
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        let name = match read(outline.parameters)?.0 {
            ByteOrder::Little => "UTF-16, little-endian",
            ByteOrder::Big => "UTF-16, big-endian",
        };
        Ok(vec![("filter", name.to_owned())])
    }
}

fn read(parameters: &[u8]) -> Result<(ByteOrder, &[u8])> {
    match parameters {
        [0, odd_byte @ ..] if odd_byte.len() < 2 => Ok((ByteOrder::Little, odd_byte)),
        [1, odd_byte @ ..] if odd_byte.len() < 2 => Ok((ByteOrder::Big, odd_byte)),
        _ => Err(Error::corrupt("a UTF-16 text has malformed parameters")),
    }
}

fn to_utf8(pairs: &[[u8; 2]], order: ByteOrder) -> Vec<u8> {
    let mut text = Vec::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().map(|&pair| order.unit(pair))) {
        match character {
            Ok(ascii @ ..'\u{80}') => text.push(ascii as u8),
            Ok(other) => text.extend_from_slice(other.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(lone) => {
                let unit = lone.unpaired_surrogate();
                text.extend([0xed, 0x80 | (unit >> 6) as u8 & 0x3f, 0x80 | unit as u8 & 0x3f]);
            }
        }
    }
    text
}

fn from_utf8(mut text: &[u8], order: ByteOrder, bytes: &mut Vec<u8>) -> Option<()> {
    while let Some(&lead) = text.split_off_first() {
        let (trailing, top) = match lead {
            ..0x80 => (0, lead),
            0xc0..0xe0 => (1, lead & 0x1f),
            0xe0..0xf0 => (2, lead & 0x0f),
            0xf0..0xf8 => (3, lead & 0x07),
            _ => return None,
        };
        let trail = text.split_off(..trailing)?.iter();
        let code = trail.fold(u32::from(top), |code, &byte| code << 6 | u32::from(byte & 0x3f));
        match u16::try_from(code) {
            Ok(unit) => bytes.extend(order.pair(unit)),
            Err(_) => {
                let mut units = [0; 2];
                char::from_u32(code)?.encode_utf16(&mut units);
                bytes.extend(units.into_iter().flat_map(|unit| order.pair(unit)));
            }
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_become_utf8_and_lone_surrogates_survive() {
        let units = "aé€😀".encode_utf16().chain([0xdc00, 0xd800]);
        let pairs = Vec::from_iter(units.map(u16::to_be_bytes));
        let text = to_utf8(&pairs, ByteOrder::Big);
        assert_eq!(text, ["aé€😀".as_bytes(), b"\xed\xb0\x80\xed\xa0\x80"].concat());

        let mut bytes = Vec::new();
        from_utf8(&text, ByteOrder::Big, &mut bytes).unwrap();
        assert_eq!(bytes, pairs.as_flattened());
    }
}
