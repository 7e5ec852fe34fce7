//! Puts a block together again.

use std::borrow::Cow;

use blocks::Pool;
use codec::{Error, Result};

use crate::corrections::{self, Content};
use crate::format::WINDOW;
use crate::table::Table;
use crate::wrappers::checks::Site;
use crate::wrappers::chunks::{self, SEAM};
use crate::wrappers::directory::Direction;
use crate::wrappers::fonts::{self, Font};
use crate::wrappers::rows::Image;

/// Undoes [`split`](crate::split) for a block of `length` bytes. Whatever the streams hold, the
/// time and the memory are in proportion to their lengths and to `length`.
///
/// # Errors
/// If the streams do not fit together, or do not make `length` bytes.
pub fn join(streams: &[impl AsRef<[u8]>], length: usize, pool: &Pool) -> Result<Vec<u8>> {
    let damaged = || Error::corrupt("the deflate streams of a block cannot be restored");
    let [table, corrections, expanded, images @ ..] = streams else { return Err(damaged()) };
    let table = Table::read(table.as_ref(), length)?;
    let seamless_length = length - SEAM * table.seams.len();
    with_fonts(expanded.as_ref(), &table.fonts)
        .and_then(|expanded| with_images(expanded, &table.images, images))
        .and_then(|expanded| {
            deflated(&table, corrections.as_ref(), &expanded, seamless_length, pool)
        })
        .and_then(|seamless| chunks::insert_seams(seamless, &table.seams))
        .ok_or_else(damaged)
}

fn with_fonts<'a>(expanded: &'a [u8], fonts: &[Font]) -> Option<Cow<'a, [u8]>> {
    let mut expanded = Cow::from(expanded);
    if !fonts.is_empty() {
        fonts::encrypt(expanded.to_mut(), fonts)?;
    }
    Some(expanded)
}

fn with_images<'a>(
    others: Cow<'a, [u8]>,
    images: &[Image],
    pixels: &[impl AsRef<[u8]>],
) -> Option<Cow<'a, [u8]>> {
    if images.len() != pixels.len() {
        return None;
    } else if images.is_empty() {
        return Some(others);
    }
    let mut rest = &others[..];
    let sizes =
        images.iter().zip(pixels).map(|(image, it)| image.filters.len() + it.as_ref().len());
    let mut expanded = Vec::with_capacity(rest.len() + sizes.sum::<usize>());
    for (image, pixels) in images.iter().zip(pixels) {
        expanded.extend_from_slice(rest.split_off(..image.gap)?);
        image.filter(pixels.as_ref(), &mut expanded)?;
    }
    expanded.extend_from_slice(rest);
    Some(expanded.into())
}

/// The expanded block, divided as the table says.
#[derive(Default)]
struct Layout<'a> {
    /// The gap before each span, and its content.
    spans: Vec<(&'a [u8], &'a [u8])>,
    pieces: Vec<Content<'a>>,
    last_gap: &'a [u8],
}

impl<'a> Layout<'a> {
    fn new(table: &Table, mut rest: &'a [u8]) -> Option<Self> {
        let mut layout = Self::default();
        for span in &table.spans {
            let (gap, mut end) = (rest.split_off(..span.gap)?, span.carried);
            for &length in &span.pieces {
                let (start, history) = (end, end.min(WINDOW));
                end = end.checked_add(length)?;
                layout.pieces.push(Content { bytes: rest.get(start - history..end)?, history });
            }
            layout.spans.push((gap, &rest.split_off(..end)?[span.carried..]));
        }
        Some(Self { last_gap: rest, ..layout })
    }

    fn gap_size(&self) -> usize {
        self.spans.iter().map(|(gap, _)| gap.len()).sum::<usize>() + self.last_gap.len()
    }
}

/// The block of `length` bytes in which each span of `expanded` is a deflate stream again.
fn deflated(
    table: &Table,
    mut corrections: &[u8],
    expanded: &[u8],
    length: usize,
    pool: &Pool,
) -> Option<Vec<u8>> {
    let layout = Layout::new(table, expanded)?;
    let (mut contents, mut left) = (&layout.pieces[..], length.checked_sub(layout.gap_size())?);
    let mut jobs = Vec::new();
    for group in &table.groups {
        left = left.checked_sub(group.size)?;
        jobs.push((
            corrections.split_off(..group.corrections)?,
            contents.split_off(..group.pieces)?,
            group.size,
        ));
    }
    if left > 0 || !corrections.is_empty() || !contents.is_empty() {
        return None;
    }
    let groups = pool.map(jobs, |(corrections, contents, size)| {
        corrections::decode(corrections, contents, size)
    });
    let groups = groups.into_iter().collect::<Option<Vec<_>>>()?;
    let mut pieces = groups.iter().flat_map(|(bytes, sizes)| {
        sizes.iter().scan(&bytes[..], |rest, &size| rest.split_off(..size))
    });

    let (mut block, mut sites) = (Vec::with_capacity(length), Vec::new());
    for (span, &(gap, content)) in table.spans.iter().zip(&layout.spans) {
        let (gap_start, start) = (block.len(), block.len() + gap.len());
        block.extend_from_slice(gap);
        pieces.by_ref().take(span.pieces.len()).for_each(|piece| block.extend_from_slice(piece));
        sites.extend(
            span.checks
                .map(|checks| (checks, Site { gap_start, bytes: start..block.len(), content })),
        );
    }
    block.extend_from_slice(layout.last_gap);
    sites.iter().try_for_each(|(checks, site)| checks.restore(&mut block, site))?;
    let mut end = 0;
    for directory in &table.directories {
        let position = Some(directory.position).filter(|&position| position >= end)?;
        let (before, records) = block.split_at_mut_checked(position)?;
        end = position + directory.apply(Direction::Unmask, before, records)?;
    }
    Some(block)
}
