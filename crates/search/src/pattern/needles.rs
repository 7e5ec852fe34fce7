//! Finds the strings without which a pattern cannot match.
//!
//! `timeout after [0-9]+ (ms|seconds)` needs `timeout after `, and it also needs one of ` ms` and
//! ` seconds`. Either need is enough to rule a block out. The extractor of `regex-syntax` finds only
//! prefixes and suffixes, and spells out each mixture of cases, so it could not follow `-i` far.

use std::cmp::Reverse;
use std::mem;

use fm_index::Needle;
use regex_syntax::hir::{Class, Hir, HirKind};

/// A class of up to this many members is one character of a needle. No letter has more cases.
const MOST_SPELLINGS: usize = 4;

/// Asking an index for more needles than this takes longer than decoding its block.
const MOST_NEEDLES: usize = 10_000;

/// How many needs are kept for a search to choose from.
const MOST_NEEDS: usize = 3;

/// A set of needles such that every match contains at least one of them.
type Need = Vec<Needle>;

/// The needs of `hir` that are likeliest to rule a block out, best first. There may be none.
pub(super) fn needs(hir: &Hir) -> Vec<Need> {
    needs_after(Needle::default(), hir)
}

fn needs_after(prefix: Needle, hir: &Hir) -> Vec<Need> {
    let mut finder = Finder { current: prefix, needs: Vec::new() };
    finder.visit(hir);
    finder.end_needle();
    let shortest = |need: &Need| need.iter().map(|needle| needle.characters.len()).min();
    finder.needs.sort_by_key(|need| (Reverse(shortest(need)), need.len()));
    finder.needs.truncate(MOST_NEEDS);
    finder.needs
}

struct Finder {
    /// The characters that must come just before the place that the visit has reached.
    current: Needle,
    needs: Vec<Need>,
}

impl Finder {
    fn visit(&mut self, hir: &Hir) {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => {
                self.current.characters.extend(Needle::literal(&literal.0).characters);
            }
            HirKind::Class(class) => match spellings(class) {
                Some(spellings) => self.current.characters.push(spellings),
                None => self.end_needle(),
            },
            HirKind::Capture(group) => self.visit(&group.sub),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.visit(part)),
            HirKind::Repetition(repetition) => {
                if repetition.min > 0 {
                    self.visit(&repetition.sub);
                }
                self.end_needle();
            }
            HirKind::Alternation(branches) => {
                if branches.len() <= MOST_NEEDLES {
                    let best =
                        |branch| needs_after(self.current.clone(), branch).into_iter().next();
                    let each: Option<Vec<Need>> = branches.iter().map(best).collect();
                    let need = each.map(|needs| needs.concat());
                    self.needs.extend(need.filter(|need| need.len() <= MOST_NEEDLES));
                }
                self.end_needle();
            }
        }
    }

    fn end_needle(&mut self) {
        if !self.current.characters.is_empty() {
            self.needs.push(vec![mem::take(&mut self.current)]);
        }
    }
}

fn spellings(class: &Class) -> Option<Vec<Vec<u8>>> {
    let spellings: Vec<_> = match class {
        Class::Unicode(class) => {
            let members = class.iter().flat_map(|range| range.start()..=range.end());
            members.map(|member| member.to_string().into_bytes()).take(MOST_SPELLINGS + 1).collect()
        }
        Class::Bytes(class) => {
            let members = class.iter().flat_map(|range| range.start()..=range.end());
            members.map(|member| vec![member]).take(MOST_SPELLINGS + 1).collect()
        }
    };
    (spellings.len() <= MOST_SPELLINGS).then_some(spellings)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_strings_that_every_match_holds_come_first() {
        let show = |needle: &Needle| {
            let show_character = |spellings: &Vec<Vec<u8>>| match &spellings[..] {
                [only] => only.escape_ascii().to_string(),
                _ => format!("<{}>", spellings.len()),
            };
            String::from_iter(needle.characters.iter().map(show_character))
        };
        for (pattern, expected) in [
            ("after [0-9]+ (ms|seconds)", &["after ", " ms| seconds", " "][..]),
            (r"^\bid\b=7$", &["id=7"]),
            ("(?i)ask", &["<2><3><3>"]),
            ("(?:ab)+c?de", &["ab", "de"]),
            ("one|[a-z]+", &[]),
            ("x*", &[]),
        ] {
            let found = needs(&regex_syntax::parse(pattern).unwrap());
            let shown = found.iter().map(|need| Vec::from_iter(need.iter().map(show)).join("|"));
            assert_eq!(Vec::from_iter(shown), expected, "{pattern}");
        }
    }
}
