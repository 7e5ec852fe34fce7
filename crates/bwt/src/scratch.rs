//! Working memory that is kept between blocks and lies on huge pages.

use std::io;

use blocks::Pool;
use codec::Result;
use simd::machine::{huge_page_size, prefer_huge_pages};

/// The most words that may be added just to fill the last huge page: 2 MiB, which is a whole huge
/// page on most systems. Where huge pages are larger, the last words stay on ordinary pages.
const MAX_SLACK: usize = 1 << 19;

/// Below a mebibyte, clearing a huge page costs more than it saves.
const MIN_WORDS_FOR_HUGE_PAGES: usize = 1 << 18;

/// A zeroed vector. It returns an error where `vec!` would abort.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    let vector = bytemuck::allocation::try_zeroed_vec(count);
    Ok(vector.map_err(|()| io::Error::from(io::ErrorKind::OutOfMemory))?)
}

#[derive(Debug, Default)]
pub(crate) struct Scratch {
    words: Vec<u32>,
    /// Where the first huge page begins.
    start: usize,
}

/// How much scratch a method needs.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub(crate) words: usize,
    /// Words after those, which are seldom touched.
    pub(crate) spare: usize,
}

impl Scratch {
    /// Returns the words that `space` asks for. Their contents are arbitrary.
    pub(crate) fn words(&mut self, pool: &Pool, space: Space) -> Result<&mut [u32]> {
        let count = space.words + space.spare;
        if self.words.len() < self.start + count {
            *self = Self::default();
            let page = (count >= MIN_WORDS_FOR_HUGE_PAGES).then(huge_page_size).flatten();
            match page.map(|bytes| bytes / 4).filter(|&page| on_huge_pages(count, page) > 0) {
                Some(page) => self.allocate_pages(pool, space, page)?,
                None => self.words = zeroed(count)?,
            }
        }
        Ok(&mut self.words[self.start..][..count])
    }

    fn allocate_pages(&mut self, pool: &Pool, space: Space, page: usize) -> Result<()> {
        let count = space.words + space.spare;
        let huge = on_huge_pages(count, page);
        self.words = zeroed(count.max(huge) + page)?;
        self.start = self.words.as_ptr().align_offset(4 * page).min(page);
        self.words.truncate(self.start + count.max(huge));
        let words = &mut self.words[self.start..];
        prefer_huge_pages(&mut words[..huge]);
        // Touch each page once now. Threads that fault on the same new page would each make the
        // kernel clear one.
        if pool.available().get() > 1 {
            pool.for_each(words[..space.words].chunks_mut(page), |_, page| page[0] = 1);
        }
        Ok(())
    }
}

/// How many words to put on huge pages, of `page` words each, if `count` words are needed.
fn on_huge_pages(count: usize, page: usize) -> usize {
    (count + MAX_SLACK.min(page - 1)) / page * page
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn huge_pages_of_any_size_add_at_most_two_mebibytes() {
        let mebibytes = |used: usize, page: usize| on_huge_pages(used << 18, page << 18) >> 18;
        assert_eq!([1, 2, 3, 41].map(|used| mebibytes(used, 2)), [2, 2, 4, 42]);
        assert_eq!([17, 30, 41].map(|used| mebibytes(used, 32)), [0, 32, 32]);
        assert_eq!([264, 600].map(|used| mebibytes(used, 512)), [0, 512]);
    }
}
