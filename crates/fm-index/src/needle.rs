//! What the index can look for.

/// A string in which each character may have several spellings, as it does when case is ignored.
///
/// No spelling is empty, and none is the start or the end of another spelling of its character.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Needle {
    /// The spellings of each character.
    pub characters: Vec<Vec<Vec<u8>>>,
}

impl Needle {
    /// Exactly `bytes`.
    pub fn literal(bytes: &[u8]) -> Self {
        Self { characters: bytes.iter().map(|&byte| vec![vec![byte]]).collect() }
    }

    /// Whether an occurrence may start in a text that ends with `tail`, and go on in one that
    /// starts with `head`. What lies beyond those two may be anything.
    pub fn may_straddle(&self, tail: &[u8], head: &[u8]) -> bool {
        self.characters.iter().enumerate().any(|(place, spellings)| {
            let (before, after) = (&self.characters[..place], &self.characters[place + 1..]);
            spellings.iter().any(|spelling| {
                (usize::from(place == 0)..spelling.len()).any(|cut| {
                    let (left, right) = spelling.split_at(cut);
                    strip_end(tail, left).is_some_and(|tail| may_end_with(tail, before))
                        && strip_start(head, right).is_some_and(|head| may_start_with(head, after))
                })
            })
        })
    }
}

fn may_end_with(mut text: &[u8], characters: &[Vec<Vec<u8>>]) -> bool {
    characters.iter().rev().all(|spellings| {
        let rest = spellings.iter().find_map(|spelling| strip_end(text, spelling));
        rest.map(|rest| text = rest).is_some()
    })
}

fn may_start_with(mut text: &[u8], characters: &[Vec<Vec<u8>>]) -> bool {
    characters.iter().all(|spellings| {
        let rest = spellings.iter().find_map(|spelling| strip_start(text, spelling));
        rest.map(|rest| text = rest).is_some()
    })
}

/// What is left of `text` before `end`, if they agree as far as both go.
fn strip_end<'a>(text: &'a [u8], end: &[u8]) -> Option<&'a [u8]> {
    text.strip_suffix(end).or_else(|| end.ends_with(text).then_some(&[]))
}

/// What is left of `text` after `start`, if they agree as far as both go.
fn strip_start<'a>(text: &'a [u8], start: &[u8]) -> Option<&'a [u8]> {
    text.strip_prefix(start).or_else(|| start.starts_with(text).then_some(&[]))
}
