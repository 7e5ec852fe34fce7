//! What a program is meant to do, and what it was seen to do.

use std::time::Duration;

use chain::{Limit, Recipe, Stage};

use crate::direction::Direction;
use crate::rotations;

/// Inputs up to this length are cheap enough to test every guess on.
pub const SHORT: usize = 2 << 10;

/// One direction of one program.
#[derive(Clone)]
pub enum Task {
    Filter(Recipe, Direction),
    /// From a text to `length()` and then each `index(i)`, as big-endian integers of four bytes.
    SuffixArray,
}

/// The tasks for which we know common mistakes, and not only the right answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Transform,
    Inverse,
    MoveToFront(Direction),
    Huffman,
    SuffixArray,
    Other,
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub plain: Vec<u8>,
    pub encoded: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Passed,
    WrongOutput,
    Crashed,
    OutOfMemory,
    TimedOut,
    TooMuchOutput,
}

/// One run on one case.
#[derive(Clone)]
pub struct Trial {
    pub case: Case,
    pub verdict: Verdict,
    pub output: Vec<u8>,
    /// Standard error, from its stack trace on if it has one.
    pub complaint: String,
    /// How a crash ended, such as `exit code 1`.
    pub ending: String,
    /// Processor time outside the kernel.
    pub time: Duration,
    /// The most memory in use, where the system reports it.
    pub peak: Option<u64>,
}

impl Trial {
    /// Whether the program ended by itself with status 0, so that its output is all there.
    pub fn has_ended_normally(&self) -> bool {
        matches!(self.verdict, Verdict::Passed | Verdict::WrongOutput)
    }
}

impl Task {
    pub fn direction(&self) -> Direction {
        match self {
            Self::Filter(_, direction) => *direction,
            Self::SuffixArray => Direction::Encode,
        }
    }

    pub fn kind(&self) -> Kind {
        let Self::Filter(recipe, direction) = self else { return Kind::SuffixArray };
        let [step] = recipe.steps() else { return Kind::Other };
        match (step.info().name, direction) {
            ("bwt", Direction::Encode) => Kind::Transform,
            ("bwt", Direction::Decode) => Kind::Inverse,
            ("mtf", _) => Kind::MoveToFront(*direction),
            ("huff", Direction::Encode) => Kind::Huffman,
            _ => Kind::Other,
        }
    }

    pub fn sorts_rotations(&self) -> bool {
        matches!(self.kind(), Kind::Transform | Kind::SuffixArray)
    }

    /// The list with which move-to-front starts.
    pub fn list(&self) -> Option<Vec<u8>> {
        let Self::Filter(recipe, _) = self else { return None };
        Some(recipe.steps()[0].downcast::<mtf::MoveToFront>()?.start.symbols().to_vec())
    }

    pub fn encode(&self, plain: &[u8]) -> codec::Result<Vec<u8>> {
        match self {
            Self::Filter(recipe, _) => recipe.encode(plain),
            Self::SuffixArray => Ok(spell_index(&rotations::sort(plain).unwrap_or_default().1)),
        }
    }

    /// The right answer to `input`, if it has one of a sensible length.
    pub fn answer(&self, direction: Direction, input: &[u8], most: usize) -> Option<Vec<u8>> {
        match (self, direction) {
            (_, Direction::Encode) => self.encode(input).ok(),
            (Self::Filter(recipe, _), _) => recipe.decode(input, Limit::bytes(most as u64)).ok(),
            (Self::SuffixArray, _) => None,
        }
    }

    pub fn case(&self, name: impl Into<String>, plain: Vec<u8>) -> codec::Result<Case> {
        Ok(Case { name: name.into(), encoded: self.encode(&plain)?, plain })
    }

    /// What the program is given, and what it should answer.
    pub fn sides<'a>(&self, case: &'a Case) -> (&'a [u8], &'a [u8]) {
        self.direction().order(&case.plain, &case.encoded)
    }

    /// Whether `output` is right. Equal rotations may come in any order.
    pub fn accepts(&self, case: &Case, output: &[u8]) -> bool {
        output == self.sides(case).1
            || match self {
                Self::Filter(_, Direction::Decode) => false,
                Self::Filter(recipe, _) => is_encoding(recipe, &case.plain, output),
                Self::SuffixArray => is_suffix_array(case, output),
            }
    }

    /// Whether a program that wrote `output` would have behaved as the one in `trial` did.
    pub fn is_alike(&self, trial: &Trial, output: &[u8]) -> bool {
        match (trial.verdict, self) {
            (Verdict::Passed, _) => self.accepts(&trial.case, output),
            (_, Self::SuffixArray) => {
                is_same_but_for_ties(&trial.case.plain, output, &trial.output)
            }
            _ => output == trial.output,
        }
    }

    /// The transform of `text` as `encoded` has it, and then with `first` at each other row that
    /// holds an equal rotation, the last of them first. For other tasks, just `encoded`.
    pub fn tie_breaks<'a>(
        &self,
        text: &[u8],
        encoded: &'a [u8],
    ) -> impl Iterator<Item = Vec<u8>> + use<'a> {
        let parts = rotations::split(encoded)
            .filter(|(_, column)| self.kind() == Kind::Transform && column.len() == text.len());
        let copies = parts.map_or(1, |_| text.len() / rotations::period(text).max(1));
        let tried = if text.len() <= SHORT { copies } else { 1 };
        let others = (1..copies).rev().take(tried);
        let others = others.filter_map(move |by| parts.map(|it| rotations::join(it.0 + by, it.1)));
        // A program whose mistake has left it no text may still write a `first` of 0.
        let is_emptied = self.kind() == Kind::Transform && text.is_empty();
        std::iter::once(encoded.to_vec()).chain(others).chain(is_emptied.then(|| vec![0; 4]))
    }

    /// The right output, in each of its [tie breaks](Self::tie_breaks).
    pub fn right_outputs<'a>(&self, case: &'a Case) -> impl Iterator<Item = Vec<u8>> + use<'a> {
        self.tie_breaks(&case.plain, self.sides(case).1)
    }

    /// The trial of a program that ended well, having written `output`.
    pub fn judge(&self, case: Case, output: Vec<u8>) -> Trial {
        let verdict =
            if self.accepts(&case, &output) { Verdict::Passed } else { Verdict::WrongOutput };
        let (complaint, ending, time, peak) = Default::default();
        Trial { case, verdict, output, complaint, ending, time, peak }
    }
}

pub fn spell_index(index: &[usize]) -> Vec<u8> {
    [index.len()].iter().chain(index).flat_map(|&it| (it as u32).to_be_bytes()).collect()
}

/// `length()`, and then each `index(i)`.
pub fn read_index(output: &[u8]) -> Vec<i32> {
    output.as_chunks().0.iter().map(|&bytes| i32::from_be_bytes(bytes)).collect()
}

/// Whether `encoded` is a right encoding of `plain`. Each stage is undone in turn, and must give
/// the same bytes when it is applied again. For the transform, any `first` that decodes correctly
/// is accepted.
fn is_encoding(recipe: &Recipe, plain: &[u8], encoded: &[u8]) -> bool {
    let limit = Limit::bytes(recipe.max_layer_len(plain.len() as u64));
    let peeled = recipe.steps().iter().rev().try_fold(encoded.to_vec(), |outer, step| {
        let inner = step.stage().decode(&outer, limit).ok()?;
        let is_transform = step.downcast::<bwt::BurrowsWheeler>().is_some();
        (is_transform || step.stage().encode(&inner).ok()? == outer).then_some(inner)
    });
    peeled.is_some_and(|peeled| peeled == plain)
}

/// Equal rotations start a whole number of periods apart, and land in neighbouring rows. So two
/// sorts may differ in either way, depending on whether they list starts or rows.
fn is_same_but_for_ties(text: &[u8], ours: &[u8], theirs: &[u8]) -> bool {
    let period = rotations::period(text).max(1) as i32;
    let copies = (text.len() as i32 / period).max(1);
    let (ours, theirs) = (read_index(ours), read_index(theirs));
    let agree = |class: &dyn Fn(i32) -> i32| {
        ours.iter().map(|it| class(*it)).eq(theirs.iter().map(|it| class(*it)))
    };
    ours == theirs || copies > 1 && (agree(&|start| start % period) || agree(&|row| row / copies))
}

fn is_suffix_array(case: &Case, output: &[u8]) -> bool {
    if output.len() != case.encoded.len() || output[..4] != case.encoded[..4] {
        return false;
    }
    let (mut theirs, ours) = (read_index(&output[4..]), read_index(&case.encoded[4..]));
    let period = rotations::period(&case.plain) as i32;
    let is_sorted = theirs.iter().zip(&ours).all(|(a, b)| a % period == b % period);
    theirs.sort_unstable();
    is_sorted && theirs.into_iter().eq(0..ours.len() as i32)
}
