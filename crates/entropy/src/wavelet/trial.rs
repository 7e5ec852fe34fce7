//! Chooses between the two kinds of segment by coding a sample of the column with both.
//!
//! The wavelet model knows neither a run's length nor which byte follows which. On most columns
//! that costs nothing. On tables of counters, or where every string occurs twice, its output can be
//! 50 % larger; on a database's pages the adaptive coder's can be 10 % larger. The numbers here
//! were fitted on 450 columns from a Linux system's files, where the choice is at most 2 % worse
//! than the better one.

use codec::Result;

/// With fewer runs than this, a trial would take too large a part of the coding time.
pub(super) const MIN_RUNS: usize = 1 << 16;

/// A piece of the sample has about this many runs.
const RUNS_IN_PIECE: usize = 64;
/// The sample is one part in this many of the column, within these bounds.
const SAMPLED_PART: usize = 64;
const MIN_PIECES: usize = 128;
const MAX_PIECES: usize = 512;
/// The bytes that starting and flushing sixteen lanes add. They matter in a sample, but hardly in a
/// whole column.
const COST_OF_LANES: usize = 48;

/// Whether the adaptive coder should code `column`, which has about `runs` runs. `coded_lens` gives
/// the sizes of a sample under the adaptive coder and under the wavelet coder.
pub(super) fn adaptive_wins(
    column: &[u8],
    runs: usize,
    coded_lens: impl FnOnce(&[u8]) -> Result<[usize; 2]>,
) -> Result<bool> {
    let pieces = (runs / SAMPLED_PART / RUNS_IN_PIECE).clamp(MIN_PIECES, MAX_PIECES);
    let piece_len = column.len() / (runs / RUNS_IN_PIECE);
    let stretches = column.chunks_exact(column.len() / pieces);
    let middles = stretches.map(|stretch| &stretch[(stretch.len() - piece_len) / 2..][..piece_len]);
    let sample = Vec::from_iter(middles).concat();

    let [adaptive, wavelet] = coded_lens(&sample)?;
    let adaptive = adaptive.saturating_sub(cost_of_tables(&sample));
    let wavelet = wavelet.saturating_sub(COST_OF_LANES);
    Ok(100 * adaptive < percent_to_beat(column.len() / (runs / 2)) * wavelet)
}

/// What the adaptive coder spends on learning: a byte and a quarter for each value in use.
fn cost_of_tables(sample: &[u8]) -> usize {
    let mut is_used = [false; 256];
    sample.iter().for_each(|&byte| is_used[usize::from(byte)] = true);
    is_used.iter().filter(|&&is_used| is_used).count() * 5 / 4
}

/// The adaptive coder is chosen if its sample is below this percentage of the wavelet coder's. Its
/// time is proportional to the number of runs, so the shorter they are, the more it must save. From
/// 3.5 bytes a run it is about as fast, and it does better on a whole column than on a sample.
fn percent_to_beat(bytes_in_two_runs: usize) -> usize {
    match bytes_in_two_runs {
        ..4 => 97,
        4..7 => 99,
        _ => 101,
    }
}
