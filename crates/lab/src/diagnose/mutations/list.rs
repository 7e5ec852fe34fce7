//! Mistakes in move-to-front coding.

use crate::diagnose::mistakes::Mistake::*;
use crate::diagnose::mistakes::Mutation;

/// Changes the list, once the byte in this position has been coded.
type Update = fn(&mut Vec<u8>, usize);

pub const MOVE: Update = |list, at| list[..=at].rotate_right(1);
const SWAP: Update = |list, at| list.swap(0, at);
const UP_ONE: Update = |list, at| list.swap(at.saturating_sub(1), at);
const TO_BACK: Update = |list, at| list[at..].rotate_left(1);
const COPY: Update = |list, at| {
    list.insert(0, list[at]);
    list.truncate(1 << 12);
};
/// A shift that starts at position 0 copies the old front entry over the others.
const SMEAR: Update = |list, at| {
    let (front, found) = (list[0], list[at]);
    list[..=at].fill(front);
    list[0] = found;
};
const POSITION_TO_FRONT: Update = |list, at| {
    list[..=at].rotate_right(1);
    list[0] = at as u8;
};

/// In place of the encoder.
pub const ENCODING: &[Mutation] = &[
    (SignedBytes, |text| encode(text, signed_list(), MOVE)),
    (WrongStartingList, |text| encode(text, bytes_in(text), MOVE)),
    (WrongStartingList, |text| encode(text, (0..=u8::MAX).rev().collect(), MOVE)),
    (MoveUpOne, |text| encode(text, all_bytes(), UP_ONE)),
    (MoveToBack, |text| encode(text, all_bytes(), TO_BACK)),
    (NotRemoved, |text| encode(text, all_bytes(), COPY)),
    (ShiftOverwrites, |text| encode(text, all_bytes(), SMEAR)),
    (PositionMoved, |text| encode(text, all_bytes(), POSITION_TO_FRONT)),
    (MovedTooSoon, |text| Some(vec![0; text.len()])),
    (SwapWithFront, |text| encode(text, all_bytes(), SWAP)),
    (NeverMoved, |text| Some(text.to_vec())),
];

/// In place of the decoder.
pub const DECODING: &[Mutation] = &[
    (SignedBytes, |positions| Some(decode(positions, signed_list(), MOVE))),
    (WrongStartingList, |positions| Some(decode(positions, (0..=u8::MAX).rev().collect(), MOVE))),
    (MoveUpOne, |positions| Some(decode(positions, all_bytes(), UP_ONE))),
    (MoveToBack, |positions| Some(decode(positions, all_bytes(), TO_BACK))),
    (NotRemoved, |positions| Some(decode(positions, all_bytes(), COPY))),
    (ShiftOverwrites, |positions| Some(decode(positions, all_bytes(), SMEAR))),
    (PositionMoved, |positions| Some(decode(positions, all_bytes(), POSITION_TO_FRONT))),
    (MovedTooSoon, |positions| {
        let mut list = all_bytes();
        let step = |&at: &u8| {
            MOVE(&mut list, at.into());
            list[usize::from(at)]
        };
        Some(positions.iter().map(step).collect())
    }),
    (SwapWithFront, |positions| Some(decode(positions, all_bytes(), SWAP))),
    (NeverMoved, |positions| Some(positions.to_vec())),
];

fn all_bytes() -> Vec<u8> {
    (0..=u8::MAX).collect()
}

fn signed_list() -> Vec<u8> {
    (i8::MIN..=i8::MAX).map(i8::cast_unsigned).collect()
}

fn bytes_in(text: &[u8]) -> Vec<u8> {
    (0..=u8::MAX).filter(|byte| text.contains(byte)).collect()
}

fn encode(text: &[u8], mut list: Vec<u8>, update: Update) -> Option<Vec<u8>> {
    let step = |byte| {
        let at = list.iter().position(|listed| listed == byte)?;
        update(&mut list, at);
        Some(at as u8)
    };
    text.iter().map(step).collect()
}

fn decode(positions: &[u8], mut list: Vec<u8>, update: Update) -> Vec<u8> {
    let step = |&at: &u8| {
        let byte = list[usize::from(at)];
        update(&mut list, at.into());
        byte
    };
    positions.iter().map(step).collect()
}
