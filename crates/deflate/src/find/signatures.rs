//! Looks for the headers that come before a deflate stream.

/// The names and comments of gzip headers are searched no further, which keeps the search linear.
const LONGEST_NAME: usize = 1024;
const LANES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wrapper {
    /// A gzip header or a zip file's local header, which hardly ever arise by chance.
    Archive,
    /// A zlib header, which random data has every 2 KiB.
    Zlib,
    /// A zlib header in an IDAT chunk, which has `left` bytes after it.
    Png { left: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Signature {
    /// Where the header starts.
    pub(super) start: usize,
    /// Where the deflate stream starts.
    pub(super) data: usize,
    pub(super) wrapper: Wrapper,
}

/// The first header that starts at `from` or later.
pub(super) fn find(input: &[u8], mut from: usize) -> Option<Signature> {
    while let Some(rest) = input.get(from..).filter(|rest| !rest.is_empty()) {
        // Without an early exit, this test compiles to vector instructions.
        let is_worth_a_look = rest.first_chunk::<{ LANES + 1 }>().is_none_or(|bytes| {
            (0..LANES).fold(0, |any, at| any | u8::from(may_start(bytes[at], bytes[at + 1]))) != 0
        });
        if is_worth_a_look && let Some(found) = (from..from + LANES).find_map(|at| read(input, at))
        {
            return Some(found);
        }
        from += LANES;
    }
    None
}

#[inline(always)]
fn may_start(first: u8, second: u8) -> bool {
    is_zlib(first, second) | (first == 0x1f) & (second == 0x8b) | (first == 3) & (second == 4)
}

/// The method is deflate, the window at most 32 KiB, and there is no preset dictionary.
#[inline(always)]
fn is_zlib(first: u8, second: u8) -> bool {
    // The two bytes must make a multiple of 31. This sum has the same remainder, and fits in a byte.
    let sum = (first >> 2 & 0x1e) + (second >> 5 & 6) + (second & 0x1f);
    (first & 0x8f == 8) & (second & 0x20 == 0) & ((sum == 31) | (sum == 62))
}

#[inline]
fn read(input: &[u8], at: usize) -> Option<Signature> {
    let (start, size, wrapper) = match *input.get(at..)? {
        [0x1f, 0x8b, 8, flags @ ..0x20, ..] => {
            (at, gzip_size(&input[at..], flags)?, Wrapper::Archive)
        }
        [3, 4, ..] if input[..at].ends_with(b"PK") => {
            (at - 2, zip_size(&input[at - 2..])?, Wrapper::Archive)
        }
        [first, second, ..] if is_zlib(first, second) => (at, 2, zlib_wrapper(&input[..at])),
        _ => return None,
    };
    (start + size < input.len()).then_some(Signature { start, data: start + size, wrapper })
}

fn little_endian(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?).into())
}

fn gzip_size(header: &[u8], flags: u8) -> Option<usize> {
    let [has_check, has_extra, has_name, has_comment] = [2, 4, 8, 16].map(|bit| flags & bit != 0);
    let mut size = if has_extra { 12 + little_endian(header, 10)? } else { 10 };
    for _ in 0..u8::from(has_name) + u8::from(has_comment) {
        let rest = header.get(size..)?;
        size += memchr::memchr(0, &rest[..rest.len().min(LONGEST_NAME)])? + 1;
    }
    Some(size + 2 * usize::from(has_check))
}

fn zip_size(header: &[u8]) -> Option<usize> {
    let [flags, method, name, extra] = [6, 8, 26, 28].map(|at| little_endian(header, at));
    let is_encrypted = flags? & 1 != 0;
    (method? == 8 && !is_encrypted).then_some(30 + name? + extra?)
}

fn zlib_wrapper(before: &[u8]) -> Wrapper {
    let length = before.strip_suffix(b"IDAT").and_then(<[u8]>::last_chunk);
    let left = length.and_then(|&length| u32::from_be_bytes(length).checked_sub(2));
    left.map_or(Wrapper::Zlib, |left| Wrapper::Png { left: left as usize })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zlib_headers_are_those_of_rfc_1950() {
        for header in 0..=u16::MAX {
            let [first, second] = header.to_be_bytes();
            let is_deflate = first % 16 == 8 && first / 16 <= 7;
            assert_eq!(is_zlib(first, second), is_deflate && header % 31 == 0 && second & 32 == 0);
        }
    }
}
