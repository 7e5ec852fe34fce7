//! A pattern that is ready to match.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::{fmt, iter};

use codec::Result;
use fm_index::Needle;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::Hir;

use super::syntax::invalid;
use super::{needles, rewrite};

/// The most memory for an automaton, and for the states that each thread builds from it.
const MOST_FOR_AUTOMATON: usize = 1 << 30;
const MOST_FOR_STATES: usize = 16 << 20;

/// A compiled [`Query`](crate::Query). Matching takes time in proportion to the text, whatever the
/// pattern. A clone is cheap, and threads may share one.
#[derive(Clone)]
pub struct Pattern(Arc<Compiled>);

struct Compiled {
    hir: Hir,
    exact: Regex,
    /// Finds the lines that may match, if `exact` would be slow to.
    rough: Option<Regex>,
    /// Finds the longest match at a place. Only [`Pattern::matches`] needs it.
    longest: OnceLock<Option<Regex>>,
    needs: Vec<Arc<[Needle]>>,
}

impl Pattern {
    /// `hir` never matches a line feed.
    pub(super) fn new(hir: Hir) -> Result<Self> {
        let is_slow = hir.properties().look_set().contains_word_unicode();
        let rough = is_slow.then(|| rewrite::without_unicode_word_edges(&hir));
        Ok(Self(Arc::new(Compiled {
            exact: build(&hir, MatchKind::LeftmostFirst)?,
            rough: rough.map(|rough| build(&rough, MatchKind::LeftmostFirst)).transpose()?,
            longest: OnceLock::new(),
            needs: needles::needs(&hir).into_iter().map(Arc::from).collect(),
            hir,
        })))
    }

    /// The parts of `line` that match and are not empty, from left to right. Of the matches that
    /// start at one place it takes the longest, as POSIX says.
    pub fn matches<'a>(&'a self, line: &'a [u8]) -> impl Iterator<Item = Range<usize>> {
        let Compiled { hir, exact, longest, .. } = &*self.0;
        let longest = longest.get_or_init(|| build(hir, MatchKind::All).ok());
        let mut next = 0;
        let all = iter::from_fn(move || {
            let input = (next < line.len()).then(|| Input::new(line).range(next..))?;
            let first = exact.search(&input)?;
            let input = input.range(first.start()..).anchored(Anchored::Yes);
            let longest = longest.as_ref().and_then(|longest| longest.search_half(&input));
            let found = first.start()..longest.map_or(first.end(), |end| end.offset());
            next = found.end.max(found.start + 1);
            Some(found)
        });
        all.filter(|found| !found.is_empty())
    }

    /// Sets of needles. A line that matches holds a needle of every set.
    pub(crate) fn needs(&self) -> &[Arc<[Needle]>] {
        &self.0.needs
    }

    /// Calls `visit` with each line that matches, and its line feed. `text` ends with one.
    pub(crate) fn for_each_line(&self, text: &[u8], mut visit: impl FnMut(Range<usize>)) {
        let Compiled { exact, rough, .. } = &*self.0;
        let (finder, mut next) = (rough.as_ref().unwrap_or(exact), 0);
        let input = Input::new(&text[..text.len() - 1]).earliest(true);
        while next < text.len()
            && let Some(found) = finder.search_half(&input.clone().range(next..))
        {
            let (before, after) = text.split_at(found.offset());
            let start = memchr::memrchr(b'\n', before).map_or(0, |line_feed| line_feed + 1);
            next = before.len() + memchr::memchr(b'\n', after).expect("the text ends with one") + 1;
            if rough.is_none() || exact.is_match(&text[start..next - 1]) {
                visit(start..next);
            }
        }
    }
}

fn build(hir: &Hir, kind: MatchKind) -> Result<Regex> {
    let limits = Regex::config()
        .nfa_size_limit(Some(MOST_FOR_AUTOMATON))
        .hybrid_cache_capacity(MOST_FOR_STATES);
    let built =
        Regex::builder().configure(limits.match_kind(kind).utf8_empty(false)).build_from_hir(hir);
    built.map_err(|_| invalid("it is too large"))
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.0.hir.to_string()).finish()
    }
}
