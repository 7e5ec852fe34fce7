//! Fixed changes that turn the right output into the program's, such as a rotation or a prefix.
//!
//! No particular mistake is modelled here, so this catches some that no list foresaw. The size of
//! a change is read from the longest failure, and the change must then predict every trial.

use std::collections::BTreeMap;

use super::mistakes::Cause;
use super::mistakes::Mistake::*;
use super::task::{Kind, Task, Trial, Verdict};
use crate::rotations::has_equal_rotations;
use crate::show::{self, count};

/// An output that is cut to at least this length suggests a buffer.
const SMALLEST_BUFFER: usize = 64;

/// The right output and the program's.
type Pair<'a> = (&'a [u8], &'a [u8]);

struct Edit {
    cause: Cause,
    apply: Box<Apply>,
}

type Apply = dyn Fn(&[u8]) -> Vec<u8>;

fn edit(cause: Cause, apply: impl Fn(&[u8]) -> Vec<u8> + 'static) -> Edit {
    Edit { cause, apply: Box::new(apply) }
}

pub fn find(task: &Task, evidence: &[Trial]) -> Option<Cause> {
    let mut wrong = Vec::from_iter(evidence.iter().filter(|it| it.verdict == Verdict::WrongOutput));
    wrong.sort_by_key(|it| (has_equal_rotations(&it.case.plain), usize::MAX - it.case.plain.len()));
    // In the transform, a change may leave the four bytes of `first` alone.
    let headers: &[usize] = if task.kind() == Kind::Transform { &[0, 4] } else { &[0] };
    let fixed = headers.iter().find_map(|&header| {
        let pairs = wrong.iter().map(|it| (task.sides(&it.case).1, &it.output[..]));
        let pairs =
            pairs.filter_map(|(right, theirs)| right.get(header..).zip(theirs.get(header..)));
        let pairs = Vec::from_iter(pairs);
        let predicts = |edit: &Edit, trial: &Trial| {
            task.right_outputs(&trial.case).any(|right| {
                let (kept, rest) = right.split_at(header.min(right.len()));
                task.is_alike(trial, &[kept, &(edit.apply)(rest)].concat())
            })
        };
        let ended = || evidence.iter().filter(|trial| trial.has_ended_normally());
        candidates(&pairs)?.find(|edit| ended().all(|trial| predicts(edit, trial)))
    });
    fixed.map(|edit| edit.cause).or_else(|| debug_print(task, &wrong))
}

fn candidates(pairs: &[Pair]) -> Option<impl Iterator<Item = Edit>> {
    let longest = *pairs.first()?;
    let resized = [doubled(longest), padded(longest), repacked(longest), late_start(longest)];
    let changed = [filtered(pairs), reordered(longest), offset(longest), substituted(pairs)];
    Some(resized.into_iter().flatten().chain(cut(longest)).chain(changed.into_iter().flatten()))
}

fn doubled((right, theirs): Pair) -> Option<Edit> {
    let cause = ExtraBytes.seen("The output is written twice.");
    (theirs.len() == 2 * right.len()).then(|| edit(cause, |right| right.repeat(2)))
}

fn padded((right, theirs): Pair) -> Option<Edit> {
    let at = memchr::memmem::find(theirs, right).filter(|_| theirs.len() > right.len())?;
    let (before, after) = (theirs[..at].to_vec(), theirs[at + right.len()..].to_vec());
    let extra = [&before[..], &after].concat();
    let cause = match is_text(&extra) {
        true => printed(&extra),
        false => ExtraBytes.seen(format!("The extra bytes are {}.", show::hex(&extra, 8))),
    };
    Some(edit(cause, move |right| [&before, right, &after].concat()))
}

fn repacked((right, theirs): Pair) -> Option<Edit> {
    let width = u32::try_from(8 * theirs.len() / right.len().max(1)).ok();
    let width = width.filter(|width| *width != 8 && (1..=32).contains(width))?;
    let cause = WrongWidth.seen(format!("Each value takes {}.", count(width, "bit")));
    Some(edit(cause, move |right| {
        let mut bits = codec::BitWriter::new();
        right.iter().for_each(|&it| bits.write(u64::from(it) & ((1 << width) - 1), width));
        bits.finish()
    }))
}

fn late_start((right, theirs): Pair) -> Option<Edit> {
    let lost = right.strip_suffix(theirs)?.len();
    let cause = FirstByteDropped.seen(format!("The output starts {} late.", count(lost, "byte")));
    Some(edit(cause, move |right| right.get(lost..).unwrap_or_default().to_vec()))
}

/// An output that stops early has either a fixed length or a fixed shortfall.
fn cut((right, theirs): Pair) -> Vec<Edit> {
    let Some(lost) = right.strip_prefix(theirs).map(<[u8]>::len) else { return Vec::new() };
    let kept = theirs.len();
    let limit = if kept >= SMALLEST_BUFFER { FixedSize } else { StopsEarly };
    let lacks = StopsEarly.seen(format!("The output lacks the last {}.", count(lost, "byte")));
    let ends = limit.seen(format!("The output ends after {}.", count(kept, "byte")));
    vec![
        edit(lacks, move |right| right[..right.len().saturating_sub(lost)].to_vec()),
        edit(ends, move |right| right[..right.len().min(kept)].to_vec()),
    ]
}

/// A few byte values never reach the output.
fn filtered(pairs: &[Pair]) -> Option<Edit> {
    let is_missing = |byte: &u8| {
        pairs.iter().any(|it| it.0.contains(byte)) && pairs.iter().all(|it| !it.1.contains(byte))
    };
    let missing = Some(Vec::from_iter((0..=u8::MAX).filter(is_missing)))
        .filter(|missing| (1..=6).contains(&missing.len()))?;
    let cause = BytesSkipped.seen(format!("These never come out: {}.", show::hex(&missing, 6)));
    Some(edit(cause, move |right| {
        right.iter().copied().filter(|it| !missing.contains(it)).collect()
    }))
}

/// The output is rotated, reversed, or both.
fn reordered((right, theirs): Pair) -> Option<Edit> {
    [false, true].into_iter().find_map(|is_reversed| {
        let turn = move |bytes: &[u8]| match is_reversed {
            true => bytes.iter().rev().copied().collect(),
            false => bytes.to_vec(),
        };
        let left = memchr::memmem::find(&turn(right).repeat(2), theirs)
            .filter(|_| right.len() == theirs.len())? as isize;
        let left = if 2 * left > right.len() as isize { left - right.len() as isize } else { left };
        let side = if left > 0 { "left" } else { "right" };
        let detail = format!("They are rotated {side} by {}.", count(left.abs(), "byte"));
        let mistake = if is_reversed { Reversed } else { Rotated };
        Some(edit(Cause { mistake, detail: (left != 0).then_some(detail) }, move |right| {
            let mut bytes = turn(right);
            bytes.rotate_left(left.rem_euclid(right.len().max(1) as isize) as usize);
            bytes
        }))
    })
}

fn offset((right, theirs): Pair) -> Option<Edit> {
    let by = theirs.first()?.wrapping_sub(*right.first()?).cast_signed();
    let side = if by > 0 { "high" } else { "low" };
    let cause = Offset.seen(format!("Each is {} too {side}.", by.unsigned_abs()));
    Some(edit(cause, move |right| right.iter().map(|it| it.wrapping_add_signed(by)).collect()))
}

/// Each byte always turns into the same other one, and each change recurs often enough to show it.
fn substituted(pairs: &[Pair]) -> Option<Edit> {
    let (mut images, mut changes) = (BTreeMap::new(), 0);
    for (&from, &to) in pairs.iter().flat_map(|(right, theirs)| right.iter().zip(*theirs)) {
        changes += usize::from(*images.entry(from).or_insert(to) != from);
    }
    images.retain(|from, to| from != to);
    let samples = images.iter().take(3).map(|(from, to)| format!("{from:02x} becomes {to:02x}"));
    let more = if images.len() > 3 { ", and so on" } else { "" };
    let cause = ChangedBytes.seen(format!("{}{more}.", Vec::from_iter(samples).join(", ")));
    (changes > 2 * images.len()).then(|| {
        edit(cause, move |right| right.iter().map(|it| *images.get(it).unwrap_or(it)).collect())
    })
}

/// Text that varies with the input, but whose removal always leaves exactly the right bytes.
fn debug_print(task: &Task, wrong: &[&Trial]) -> Option<Cause> {
    let text_in = |trial: &&Trial| {
        let mut rights = task.right_outputs(&trial.case);
        rights.find_map(|right| surplus((&right, &trial.output)).filter(|it| is_text(it)))
    };
    let texts: Vec<_> = wrong.iter().map(text_in).collect::<Option<_>>()?;
    Some(printed(texts.iter().min_by_key(|text| text.len())?))
}

fn printed(text: &[u8]) -> Cause {
    let sample = show::symbols(text, 40).replace('␣', " ");
    DebugPrint.seen(format!("The right bytes are there, along with \"{sample}\"."))
}

/// What is left of their output once the right bytes are taken out of it, in order.
fn surplus((right, theirs): Pair) -> Option<Vec<u8>> {
    if let Some(at) = memchr::memmem::rfind(theirs, right) {
        return Some([&theirs[..at], &theirs[at + right.len()..]].concat());
    }
    let mut wanted = right.iter().peekable();
    let rest = theirs.iter().copied().filter(|byte| wanted.next_if_eq(&byte).is_none()).collect();
    wanted.next().is_none().then_some(rest)
}

/// A print may quote the data, so some unprintable bytes are allowed.
fn is_text(bytes: &[u8]) -> bool {
    let plain = bytes.iter().filter(|it| it.is_ascii_graphic() || it.is_ascii_whitespace()).count();
    (bytes.len() >= 4 || (bytes.len() >= 2 && bytes.ends_with(b"\n")))
        && 5 * plain >= 4 * bytes.len()
}
