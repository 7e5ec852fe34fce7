//! Mistakes in reading, writing and ending, which any program can make.

use crate::diagnose::mistakes::Mistake::*;
use crate::diagnose::mistakes::Mutation;

pub const READING: &[Mutation] = &[
    (TextMode, |bytes| Some(replace(&before(bytes, 0x1a), b"\r\n", b"\n"))),
    (TextMode, |bytes| Some(replace(bytes, b"\r\n", b"\n"))),
    (TextMode, |bytes| Some(unix_lines(bytes))),
    (TextMode, |bytes| Some(without(bytes, b"\r\n"))),
    (TextMode, |bytes| Some(without(bytes, b" \t\n\x0b\x0c\r"))),
    (TextMode, |bytes| Some(before(bytes, b'\n'))),
    (TextMode, |bytes| Some(before(&before(bytes, b'\n'), b'\r'))),
    // Java's Scanner also ends a line at U+0085.
    (TextMode, |bytes| Some(bytes.split(|byte| b"\n\r\x85".contains(byte)).next()?.into())),
    (TextMode, |bytes| {
        Some(bytes.trim_ascii_start().split(u8::is_ascii_whitespace).next()?.into())
    }),
    (TextMode, |bytes| Some(bytes.trim_ascii().to_vec())),
    (TextMode, |bytes| Some(bytes.trim_ascii_end().to_vec())),
    (TextMode, |bytes| Some(whole_lines(bytes))),
    (TextMode, |bytes| Some(whole_lines(&unix_lines(bytes)))),
    (Utf8, lossy_utf8),
    (Utf8, |bytes| Some(String::from_utf8_lossy(bytes).chars().map(|it| it as u8).collect())),
    (SignedBytes, |bytes| Some(before(bytes, 0xff))),
    (ZeroByte, |bytes| Some(before(bytes, 0))),
    (EndAsData, |bytes| Some([bytes, &[0xff]].concat())),
    (EndAsData, |bytes| Some([bytes, &[*bytes.last()?]].concat())),
    (BytesSkipped, |bytes| Some(bytes.iter().copied().step_by(2).collect())),
    (BytesSkipped, |bytes| Some(bytes.iter().copied().skip(1).step_by(2).collect())),
    (IntForByte, |bytes| Some(bytes.iter().copied().skip(3).step_by(4).collect())),
    (FirstByteDropped, |bytes| Some(bytes.split_first()?.1.to_vec())),
    (LastByteDropped, all_but_last),
];

pub const WRITING: &[Mutation] = &[
    (TextMode, |bytes| Some(replace(bytes, b"\n", b"\r\n"))),
    (Utf8, |bytes| Some(bytes.iter().copied().map(char::from).collect::<String>().into())),
    (Utf8, |bytes| Some(bytes.iter().map(|&it| if it.is_ascii() { it } else { b'?' }).collect())),
    (Utf8, lossy_utf8),
    (ZeroByte, |bytes| Some(before(bytes, 0))),
    (IntForByte, |bytes| Some(bytes.iter().flat_map(|&it| u32::from(it).to_be_bytes()).collect())),
    // Digits with nothing between them cannot be read back, so they are predicted.
    (HexText, |bytes| Some(bytes.iter().flat_map(|it| format!("{it:x}").into_bytes()).collect())),
    (NumbersAsText, |bytes| {
        Some(bytes.iter().flat_map(|it| it.to_string().into_bytes()).collect())
    }),
];

pub const ENDING_IN_BYTES: &[Mutation] =
    &[NEWLINE, CRLF, (LastByteDropped, all_but_last), UNFLUSHED, UNFLUSHED_LINE];

/// A program that writes bits has a half-filled last byte to forget.
pub const ENDING_IN_BITS: &[Mutation] = &[NEWLINE, CRLF, (MissingFlush, all_but_last), UNFLUSHED];

const NEWLINE: Mutation = (TrailingNewline, |bytes| Some([bytes, b"\n"].concat()));
const CRLF: Mutation = (TrailingNewline, |bytes| Some([bytes, b"\r\n"].concat()));

/// Only the full buffers of Java's `BufferedOutputStream` arrive.
const UNFLUSHED: Mutation = (MissingFlush, |bytes| Some(bytes[..bytes.len() / 8192 * 8192].into()));

/// `System.out.write(int)` flushes only at a line feed.
const UNFLUSHED_LINE: Mutation = (MissingFlush, |bytes| {
    Some(bytes[..memchr::memrchr(b'\n', bytes).map_or(0, |at| at + 1)].into())
});

fn all_but_last(bytes: &[u8]) -> Option<Vec<u8>> {
    Some(bytes.split_last()?.1.to_vec())
}

fn before(bytes: &[u8], stop: u8) -> Vec<u8> {
    bytes.iter().copied().take_while(|&byte| byte != stop).collect()
}

fn without(bytes: &[u8], dropped: &[u8]) -> Vec<u8> {
    bytes.iter().copied().filter(|byte| !dropped.contains(byte)).collect()
}

fn unix_lines(bytes: &[u8]) -> Vec<u8> {
    replace(&replace(bytes, b"\r\n", b"\n"), b"\r", b"\n")
}

/// What is left of input that is read by lines, each given its newline back.
fn whole_lines(bytes: &[u8]) -> Vec<u8> {
    [bytes.strip_suffix(b"\n").unwrap_or(bytes), b"\n"].concat()
}

fn replace(mut bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut replaced = Vec::new();
    while !bytes.is_empty() {
        let (kept, taken) =
            if bytes.starts_with(old) { (new, old.len()) } else { (&bytes[..1], 1) };
        replaced.extend(kept);
        bytes = &bytes[taken..];
    }
    replaced
}

/// With replacement characters for whatever is not UTF-8.
fn lossy_utf8(bytes: &[u8]) -> Option<Vec<u8>> {
    Some(String::from_utf8_lossy(bytes).into_owned().into())
}
