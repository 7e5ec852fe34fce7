//! The main sorter. It sorts about a third of the rotations, and those only as far as the column
//! depends on their order.
//!
//! This is a two-stage sort (Itoh and Tanaka, 1999), with the B* rotations of Mori's libdivsufsort
//! as the first stage: their order gives the order of all.
//!
//! 1. [`bstars`] finds them, and [`buckets`] distributes them by their first two bytes.
//! 2. [`compare`] sorts each bucket by its text, and leaves B*s tied where either order gives the
//!    same column ([`stems`]). That saves nearly all of the work on long repeats. It can take
//!    more than linear time, so it has a [`budget`]. A block that exceeds that, or is made of very
//!    few distinct substrings, goes to [`reduce`] instead.
//! 3. [`induce`] derives the order of the other rotations in two scans, and
//!    [`column`](mod@column) reads off the result.
//!
//! Each step is shared among threads, except for the naming and the suffix sort in [`reduce`].
//!
//! Invariant: the block is written only in the last step, so giving up leaves it as it was.

mod bstars;
mod buckets;
mod budget;
mod column;
mod compare;
mod deep;
mod format;
mod groups;
mod induce;
mod item;
mod names;
mod network;
mod quicksort;
mod reduce;
mod rows;
mod scan;
mod shallow;
mod sieve;
mod split;
mod stems;
#[cfg(test)]
mod tests;
mod ties;
mod wide;

use blocks::Pool;
use simd::Path;

use self::bstars::BStars;
use self::budget::GaveUp;
use self::format::Format;
use self::item::Layout;
use crate::marks::Marks;
use crate::scratch::Space;
use crate::starts::Row;

/// The longest block that [`transform`] takes.
pub(crate) const MAX_LEN: usize = Layout::WIDE.max_len();

/// A way to sort the B*s.
#[derive(Clone, Copy, Debug)]
enum Method {
    Reduce { max_names: usize },
    Compare,
}

fn layout(length: usize) -> Layout {
    if length <= Layout::NARROW.max_len() { Layout::NARROW } else { Layout::WIDE }
}

/// The scratch that [`transform`] needs for `length` bytes.
pub(crate) fn space(length: usize) -> Space {
    Space { words: BStars::words(length) + length, spare: overflow(length) }
}

/// The B*s are sorted in the rows that they leave free. These extra words follow the rows, and few
/// blocks touch them.
fn overflow(length: usize) -> usize {
    let small_bucket = 4 * (compare::SMALL_BUCKET.min(length) + item::PADDING + 1);
    buckets::extra_space(length) + small_bucket + (length / 4).min(1 << 20)
}

/// Replaces `block`, which must be smaller than all its other rotations, with its last column.
/// Returns the rows of the marks.
pub(crate) fn transform(
    pool: &Pool,
    block: &mut [u8],
    marks: Marks,
    scratch: &mut [u32],
) -> Result<Vec<Row>, GaveUp> {
    // On ordinary data the first method fails within a few hundred B*s, because their names do not
    // fit in bytes. The last method's limit keeps the dictionary under one byte for each byte of
    // the block.
    let methods = [
        Method::Reduce { max_names: reduce::BYTE_NAMES },
        Method::Compare,
        Method::Reduce { max_names: block.len() / 64 },
    ];
    // In a short block those few hundred would be most of the B*s, so the first method is skipped.
    let methods = &methods[usize::from(block.len() < 4 << 10)..];
    transform_with(pool, layout(block.len()), methods, block, marks, scratch)
}

/// Tries the `methods` in turn.
fn transform_with(
    pool: &Pool,
    layout: Layout,
    methods: &[Method],
    block: &mut [u8],
    marks: Marks,
    scratch: &mut [u32],
) -> Result<Vec<Row>, GaveUp> {
    let (bitmap, rows) = scratch.split_at_mut(BStars::words(block.len()));
    let format = Format::new(layout, marks);
    let (path, text) = (Path::current(), &*block);
    let bstars = BStars::find(pool, path, text, bitmap);
    let mut outcomes = methods.iter().map(|&method| match method {
        Method::Reduce { max_names } => {
            reduce::sort_bstars(pool, path, format, text, &bstars, max_names, rows)?;
            Ok(buckets::count(pool, text, &bstars, &mut rows[bstars.count()..]))
        }
        Method::Compare => {
            let buckets = buckets::distribute(pool, text, &bstars, rows);
            compare::sort_bstars(pool, path, layout, text, marks, &buckets, rows).map(|()| buckets)
        }
    });
    let buckets = outcomes.find_map(Result::ok).ok_or(GaveUp)?;
    let rows = &mut rows[..text.len()];
    induce::fill_rows(pool, path, format, text, &bstars, &buckets, rows);
    Ok(column::write(pool, path, format, rows, marks, block))
}
