//! The check for stages. The mode picks a recipe from the target's list, and a direction.

use std::io::BufReader;

use chain::Recipe;
use codec::{Bound, ErrorKind, Limit, Stage};

use crate::seeds::{Seed, originals};
use crate::{LIMIT, Trickle, accepted};

/// If this bit of the mode is set, the data is an original to encode rather than a stream to
/// decode.
pub const ENCODE: u8 = 0x80;

/// Defines a target from a list of one-step recipes, and any folders of samples in `testdata`.
#[macro_export]
macro_rules! stage_target {
    ($recipes:expr $(, $folder:literal)*) => {
        static STAGES: std::sync::LazyLock<$crate::stages::Stages> =
            std::sync::LazyLock::new(|| $crate::stages::Stages::new($recipes));
        $crate::target!(STAGES.seeds(&[$($folder),*]), |mode, data| STAGES.check(mode, data));
    };
}

/// One method under each of its options.
pub struct Stages(Vec<Recipe>);

impl Stages {
    pub fn new(recipes: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self(recipes.into_iter().map(|text| text.as_ref().parse().unwrap()).collect())
    }

    pub fn seeds(&self, folders: &[&str]) -> Vec<Seed> {
        let samples = folders.iter().flat_map(|folder| crate::seeds::samples(folder));
        let mut seeds: Vec<_> = samples.map(|sample| (0, sample)).collect();
        for (mode, recipe) in (0..).zip(&self.0) {
            for original in originals() {
                seeds.extend(recipe.encode(&original).map(|encoded| (mode, encoded)));
                seeds.push((mode | ENCODE, original));
            }
        }
        seeds
    }

    pub fn check(&self, mode: u8, data: &[u8]) {
        let recipe = &self.0[usize::from(mode & !ENCODE) % self.0.len()];
        if mode & ENCODE == 0 { decode(recipe, data) } else { round_trip(recipe, data) }
    }
}

fn decode(recipe: &Recipe, data: &[u8]) {
    let stage = recipe.steps()[0].stage();
    let Some(decoded) = accepted(stage.decode(data, LIMIT)) else { return };
    assert!(LIMIT.check(decoded.len() as u64).is_ok(), "the limit was ignored");
    let mut streamed = Vec::new();
    stage.decode_stream(&mut BufReader::new(Trickle(data)), &mut streamed, LIMIT).unwrap();
    assert!(streamed == decoded, "short reads change the decoding");
}

fn round_trip(recipe: &Recipe, original: &[u8]) {
    // Some alphabets lack some bytes.
    let Some(encoded) = accepted(recipe.encode(original)) else { return };
    let length = original.len() as u64;
    assert!(encoded.len() as u64 <= recipe.max_layer_len(length), "it grew past its bound");
    assert!(recipe.decode(&encoded, Limit::bytes(length)).unwrap() == original);
    if let Some(smaller) = length.checked_sub(1) {
        let error = recipe.decode(&encoded, Limit::bytes(smaller)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Output));
    }
}
