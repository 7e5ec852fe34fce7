//! Guesses a block's layout from a few lines at each of a few places.

use memchr::{memchr, memmem};

use super::Layout;
use crate::math::spread;

/// A shorter block has too few records to pay for the description of its columns.
const MIN_LENGTH: usize = 512;
const PROBES: usize = 5;
/// At each place that is probed, this many bytes are examined for JSON, SQL and binary data.
const WINDOW: usize = 768;
/// A probe compares this many lines, if it finds them within `REACH` bytes.
const LINES: usize = 9;
const REACH: usize = 1 << 17;
/// Possible separators. The earlier ones are less likely to be part of a field. The last three are
/// common in logs too.
const SEPARATORS: &[u8] = b"\t\x1f\x1e\x01|;,^~#!@*$%&=: ";
const USUAL_SEPARATORS: usize = 7;
const FIRST_OF_LOGS: usize = SEPARATORS.len() - 3;

/// A layout that a block may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// The layout.
    pub layout: Layout,
    /// Whether every part of the block that was looked at has this layout.
    pub is_uniform: bool,
}

/// The layouts that are worth trying on `block`, the likeliest first. Prose and binary data have none.
pub fn detect(block: &[u8]) -> Vec<Candidate> {
    let mut votes: Vec<(Layout, usize)> = Vec::new();
    for probe in (0..PROBES).filter(|_| block.len() >= MIN_LENGTH) {
        let start = (block.len() - WINDOW.min(block.len())) / (2 * PROBES) * (2 * probe + 1);
        for layout in layouts(&block[start..]).into_iter().flatten() {
            match votes.iter_mut().find(|(other, _)| *other == layout) {
                Some((_, count)) => *count += 1,
                None => votes.push((layout, 1)),
            }
        }
    }
    votes.retain(|&(_, count)| count > 1);
    votes.sort_by_key(|&(_, count)| PROBES - count);
    let candidate = |(layout, count)| Candidate { layout, is_uniform: count == PROBES };
    votes.into_iter().take(2).map(candidate).collect()
}

/// The layouts that the start of `text` suggests.
fn layouts(text: &[u8]) -> [Option<Layout>; 2] {
    let window = &text[..text.len().min(WINDOW)];
    let count = |test: fn(&u8) -> bool| window.iter().filter(|byte| test(byte)).count();
    if count(|&byte| byte < 9 && byte != 1 || (14..27).contains(&byte)) > window.len() / 64 {
        return [None; 2];
    }
    let occurrences = |needles: &[&[u8]]| -> usize {
        needles.iter().map(|needle| memmem::find_iter(window, needle).count()).sum()
    };
    let lines = lines(text);
    let starts = |test: fn(&[u8]) -> bool| lines.iter().filter(|line| test(line)).count();
    let is_tuple = |line: &[u8]| {
        let line = line.trim_ascii();
        line.get(..7).is_some_and(|word| word.eq_ignore_ascii_case(b"insert "))
            || line.starts_with(b"(") && line.ends_with(b"),")
    };
    if starts(is_tuple) > 1 || occurrences(&[b"),("]) > 1 {
        return [Some(Layout::Sql), None];
    }
    let is_json =
        |line: &[u8]| matches!(line.trim_ascii_start(), [b'{' | b'}' | b'[' | b']' | b'"', ..]);
    let has_keys = occurrences(&[b"\":", b"\" :"]) > 1 || occurrences(&[b"],["]) > 1;
    if has_keys && starts(is_json) * 2 >= lines.len() {
        return [Some(Layout::Json), None];
    }
    if lines.len() < 3 {
        return [None; 2];
    }
    let is_log = starts(|line| line.iter().any(u8::is_ascii_digit)) * 3 >= lines.len() * 2
        && count(u8::is_ascii_digit) >= window.len() / 24;
    // Numbers that are padded with spaces count as records only if all the lines have the same
    // width.
    let is_padded = count(|&byte| byte == b' ') >= window.len() * 2 / 5;
    let log =
        (is_log && (!is_padded || has_fixed_width(text, lines[0].len()))).then_some(Layout::Log);
    match separator(&lines) {
        // A log's lines often have one comma each, in the timestamp, so a line with few separators
        // is also tried as a log.
        Some((place, count)) if place < USUAL_SEPARATORS => {
            let is_sparse = count * 40 < lines[0].len() && count < 4;
            [Some(Layout::Delimited(SEPARATORS[place])), log.filter(|_| is_sparse)]
        }
        Some((place, count)) if !is_log || place < FIRST_OF_LOGS && count > 3 => {
            [Some(Layout::Delimited(SEPARATORS[place])), None]
        }
        _ => [log, None],
    }
}

/// Whether the lines at a dozen places in `text` all have `width` bytes.
fn has_fixed_width(text: &[u8], width: usize) -> bool {
    let Some(first_end) = memchr(b'\n', text) else { return false };
    spread((text.len() - first_end) / width, 12).all(|line| text[first_end + line * width] == b'\n')
}

/// The first few whole lines of `text` that are not blank.
fn lines(text: &[u8]) -> Vec<&[u8]> {
    let mut rest = &text[..text.len().min(REACH)];
    let all = std::iter::from_fn(|| rest.split_off(..memchr(b'\n', rest)? + 1));
    all.skip(1).take(2 * LINES).filter(|line| line.len() > 2).take(LINES).collect()
}

/// The place in `SEPARATORS` of the first byte that most of the lines have equally often outside
/// quotes, and how often that is.
fn separator(lines: &[&[u8]]) -> Option<(usize, usize)> {
    let histogram = |line: &&[u8]| {
        let (mut counts, mut is_quoted) = ([0u16; 128], false);
        for &byte in line.iter().filter(|byte| byte.is_ascii()) {
            is_quoted ^= byte == b'"';
            counts[usize::from(byte)] = counts[usize::from(byte)].wrapping_add((!is_quoted).into());
        }
        counts
    };
    let histograms: Vec<_> = lines.iter().map(histogram).collect();
    SEPARATORS.iter().enumerate().find_map(|(place, &byte)| {
        let mut counts: Vec<u16> =
            histograms.iter().map(|counts| counts[usize::from(byte)]).collect();
        counts.sort_unstable();
        let median = counts[counts.len() / 2];
        // Rows may be ragged, or broken by line feeds inside quotes. Rare separators must be exact.
        let (slack, least) = if place < USUAL_SEPARATORS {
            (median / 4, lines.len() * 2 / 3)
        } else {
            (0, lines.len())
        };
        let agreeing = counts.iter().filter(|count| count.abs_diff(median) <= slack).count();
        (median > 0 && agreeing >= least).then_some((place, median.into()))
    })
}
