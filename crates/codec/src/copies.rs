//! Repeats a pattern, as an LZ77 match does when it overlaps its own output.

/// Fills `bytes` by repeating its first `period` bytes. `period` must not be 0.
pub fn repeat(bytes: &mut [u8], period: usize) {
    let mut filled = period;
    while filled < bytes.len() {
        let count = filled.min(bytes.len() - filled);
        bytes.copy_within(..count, filled);
        filled += count;
    }
}
