//! Shows where two byte strings first differ.

use std::fmt::Write;

const LINE: usize = 16;

/// Names the stage and the first differing offset, and dumps the lines around it from both sides.
pub fn describe(stage: impl std::fmt::Display, expected: &[u8], actual: &[u8]) -> String {
    let offset = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    format!(
        "stage {stage}, first difference at offset {offset} (0x{offset:x})\n{}{}",
        dump("expected", expected, offset),
        dump("actual", actual, offset)
    )
}

fn dump(title: &str, bytes: &[u8], offset: usize) -> String {
    let mut text = format!("  {title}, {} bytes:\n", bytes.len());
    let marked = offset / LINE;
    for line in marked.saturating_sub(1)..=marked + 1 {
        if let Some(chunk) = bytes.chunks(LINE).nth(line) {
            let pairs = Vec::from_iter(chunk.iter().map(|&byte| hex::encode([byte])));
            let _ = writeln!(text, "    {:08x}  {}", line * LINE, pairs.join(" "));
        }
        if line == marked && offset < bytes.len() {
            let _ = writeln!(text, "    {:8}  {}^^", "", "   ".repeat(offset % LINE));
        }
    }
    text
}
