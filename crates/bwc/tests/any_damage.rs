//! For any damage to any mix of concatenated frames, with long matches, flushes or parity: recovery
//! returns only bytes of the original, at the offsets that it states, and repair returns the
//! original or fails.

mod common;

use bwc::{Level, Options, Recovery};
use common::{compress, flushed, log_lines, recover, repair, versions};
use testkit::{Rng, random, text};

const SECTOR: usize = 4096;
const TRIALS: u64 = 1000;

/// The content of a frame, and the frame.
fn frame(seed: u64) -> (Vec<u8>, Vec<u8>) {
    let mut rng = Rng(seed);
    let length = 2000 + rng.below(9000);
    let options = Options::new().level(Level::FASTEST).block_size([1000, 4000][rng.below(2)]);
    let options = options.parity([0, 0, 30][rng.below(3)]);
    let (content, options) = match seed % 5 {
        0 => (random(length, seed), options),
        1 => (text(2 * length, seed), options),
        2 => (versions(&random(length / 2, seed), 5), options.long(20_000)),
        3 => (versions(&text(length, seed), 4), options.long(20_000)),
        _ => {
            let lines = log_lines(length / 40, seed);
            return (lines.concat(), flushed(&lines, &options).finish().unwrap());
        }
    };
    let file = compress(&content, &options);
    (content, file)
}

/// Damages `file`, often near the boundary between two frames. The loss of nothing but whole frames
/// cannot be detected, so the damage never ends exactly where a frame does.
fn harm(file: &mut Vec<u8>, joints: &[usize], rng: &mut Rng) {
    let near_joint = joints[rng.below(joints.len())].saturating_sub(rng.below(600));
    let at = [rng.below(file.len()), near_joint][rng.below(2)].min(file.len() - 1);
    let most = [20, 900, 2 * SECTOR][rng.below(3)];
    let (at, size) = [(at, 1 + rng.below(most)), (at - at % SECTOR, SECTOR)][rng.below(2)];
    let span = at..file.len().min(at + size);
    if joints.contains(&at) && joints.iter().any(|&joint| joint > at && joint <= span.end) {
        return;
    }
    match rng.below(9) {
        0 | 1 => file[at] ^= 1 << rng.below(8),
        2..=4 => file[span].fill(0),
        5 => file[span.clone()].copy_from_slice(&random(span.len(), rng.next_u64())),
        6 if span.len() < file.len() => drop(file.drain(span)),
        7 => drop(file.splice(at..at, random(span.len(), rng.next_u64()))),
        _ if at > 0 && !joints.contains(&at) => file.truncate(at),
        _ => {}
    }
}

/// Whether `saved` is `original` without the losses. A loss of unknown length may have any length.
fn is_placed_rightly(saved: &[u8], report: &Recovery, original: &[u8]) -> bool {
    // The stretches between such gaps, with `None` for each byte that is known to be lost.
    let (mut stretches, mut saved, mut at) = (vec![Vec::new()], saved.iter().copied().map(Some), 0);
    for loss in &report.lost {
        let (stretch, end) = (stretches.last_mut().unwrap(), loss.end.unwrap_or(loss.start));
        stretch.extend(saved.by_ref().take((loss.start - at) as usize));
        stretch.extend((loss.start..end).map(|_| None));
        stretches.extend(loss.end.is_none().then(Vec::new));
        at = end;
    }
    stretches.last_mut().unwrap().extend(saved);
    let (last, mut next) = (stretches.len() - 1, 0);
    stretches.iter().enumerate().all(|(index, stretch)| {
        let fits = |&start: &usize| {
            let end = start + stretch.len();
            let is_anchored = (index > 0 || start == 0) && (index < last || end == original.len());
            let is_right = |(byte, right): (&Option<u8>, &u8)| byte.is_none_or(|it| it == *right);
            is_anchored
                && end <= original.len()
                && stretch.iter().zip(&original[start..]).all(is_right)
        };
        (next..=original.len()).find(fits).map(|start| next = start + stretch.len()).is_some()
    })
}

#[test]
fn no_damage_gives_a_wrong_byte() {
    let frames = Vec::from_iter((0..30).map(frame));
    let (mut mended, mut saved_in_all, mut original_in_all) = (0, 0, 0);
    for seed in 0..TRIALS {
        let (mut rng, mut original, mut file, mut joints) = (Rng(seed), vec![], vec![], vec![0]);
        for _ in 0..=rng.below(3) {
            let (content, frame) = &frames[rng.below(frames.len())];
            original.extend(content);
            file.extend(frame);
            joints.push(file.len());
        }
        let mut damaged = file.clone();
        (0..=rng.below(3)).for_each(|_| harm(&mut damaged, &joints, &mut rng));

        if damaged.starts_with(&bwc::MAGIC) && damaged.get(4) != file.get(4) {
            // If nothing else is left either, this counts as a newer version of the format.
            continue;
        }
        let (saved, report) = recover(&damaged);
        assert!(is_placed_rightly(&saved, &report, &original), "seed {seed}: {report:?}");
        assert!(damaged == file || !report.is_intact(), "seed {seed}");
        if let Ok((result, _)) = repair(&[&damaged]) {
            // Files that truncation has removed entirely leave no trace.
            if damaged.len() < file.len()
                && joints.contains(&result.len())
                && result.len() < file.len()
            {
                assert!(file.starts_with(&result) && damaged.len() <= result.len(), "seed {seed}");
                continue;
            }
            assert!(result == file, "seed {seed}");
            assert!(saved == original, "seed {seed}: {report:?}");
            mended += 1;
        }
        (saved_in_all, original_in_all) =
            (saved_in_all + saved.len(), original_in_all + original.len());
    }
    assert!(mended > TRIALS / 8 && saved_in_all > original_in_all / 2, "{mended}, {saved_in_all}");
}

#[test]
fn the_oracle_refuses_a_splice_and_a_silent_loss() {
    let (original, report) = (text(1000, 1), Recovery::default());
    assert!(is_placed_rightly(&original, &report, &original));
    for wrong in [&original[1..], &original[..999], &text(1000, 2)] {
        assert!(!is_placed_rightly(wrong, &report, &original));
    }
}
