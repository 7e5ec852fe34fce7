//! The inputs that a program is given, each with its right encoding.
//!
//! None of the built-in ones is empty: the assignment leaves that case open, and the textbook's
//! own programs throw on it.

use std::fs;
use std::path::Path;

use chain::{Limit, Recipe, Stage};
use frontend::Failure;

use crate::diagnose::{Case, Task};

/// A case whose bytes outside the first stage's alphabet are replaced.
pub fn fitted(task: &Task, name: &str, plain: &[u8]) -> codec::Result<Case> {
    task.case(name, plain.to_vec()).or_else(|refusal| {
        let alphabet = Vec::from_iter((0..=255).filter(|&byte| task.encode(&[byte]).is_ok()));
        if alphabet.is_empty() {
            return Err(refusal);
        }
        let fit = |byte: &u8| match alphabet.binary_search(byte) {
            Ok(_) => *byte,
            Err(_) => alphabet[usize::from(*byte) % alphabet.len()],
        };
        task.case(name, plain.iter().map(fit).collect())
    })
}

/// The same numbers on every run: the high bits of a linear congruential generator, with Knuth's
/// constants.
fn numbers() -> impl Iterator<Item = usize> {
    let step = |state: &u64| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    std::iter::successors(step(&1), step).map(|state| (state >> 40) as usize)
}

/// Sorts switch to insertion sort below a cutoff of about 15 rows, and some library sorts switch
/// again at a few hundred. So each kind of input comes short and at both of these lengths.
const LENGTHS: [usize; 2] = [100, 1000];

/// The name of a kind of input, a short one, and how to make one of at least a given length.
type Family = (&'static str, &'static [u8], fn(&[u8], usize) -> Vec<u8>);

const FAMILIES: [Family; 7] = [
    ("text", b"ABRACADABRA!", then_prose),
    ("repeated ending", b"banana bandana", |_, length| {
        [&b"!?"[..], &prose(length / 2 - 1).repeat(2)].concat()
    }),
    ("one symbol", b"aaaaaaaa", |short, length| short.repeat(length)),
    ("periodic", b"couscouscous", |short, length| short.repeat(length)),
    ("line ends", b" one\r\ntwo\n\tthree\r\x1afour \n", then_prose),
    ("UTF-8", "naïve café, 10 €".as_bytes(), then_prose),
    ("random", b"\x9c\x00\xe7\x41\xff\x10\x80\x7f\x03\xc2", |_, length| {
        numbers().take(length).map(|number| number as u8).collect()
    }),
];

fn then_prose(short: &[u8], length: usize) -> Vec<u8> {
    [short, &prose(length)].concat()
}

/// Short ones come first, so that a program that is wrong everywhere is wrong on something readable.
pub fn built_in(task: &Task) -> codec::Result<Vec<Case>> {
    let mut inputs = vec![("one byte".to_owned(), b"a".to_vec())];
    inputs.extend(FAMILIES.map(|(name, short, _)| (name.to_owned(), short.to_vec())));
    inputs.push(("sorted".to_owned(), b"abcdefgh".to_vec()));
    for length in LENGTHS {
        inputs.extend(FAMILIES.map(|(name, short, lengthen)| {
            (format!("{name} ({length})"), lengthen(short, length)[..length].to_vec())
        }));
    }
    let all_bytes = (0..=255u8).map(|byte| byte.wrapping_mul(167) ^ 0x55).collect();
    let runs = [vec![b'a'; 300], vec![0; 600], vec![0xff; 257], b"aab".to_vec()].concat();
    let others = [("all 256 bytes", all_bytes), ("long runs", runs), ("prose", prose(20_000))];
    inputs.extend(others.map(|(name, plain)| (name.to_owned(), plain)));
    inputs.iter().map(|(name, plain)| fitted(task, name, plain)).collect()
}

/// English words in no order, so that repeats are as short as in real text.
pub fn prose(length: usize) -> Vec<u8> {
    const WORDS: &str = "the of and to a in that it was the he she for on with as by at from this \
        not but they which you were all their one been would there when more will if out so said \
        what up about into than them can only other time new some could these two may first then \
        Every morning quick river jumps over lazy village, while six boxes wait. Nobody knew why!";
    let words: Vec<_> = WORDS.split(' ').collect();
    let spaced = numbers().flat_map(|number| {
        let gap = if (number / words.len()).is_multiple_of(12) { b'\n' } else { b' ' };
        words[number % words.len()].bytes().chain([gap])
    });
    spaced.take(length).collect()
}

/// Each file of `folder` that has a golden beside it, and each other that is no encoding itself.
pub fn from_folder(recipe: &Recipe, folder: &Path) -> Result<Vec<Case>, Failure> {
    let list = || fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect();
    let listed: std::io::Result<Vec<_>> = list();
    let mut files = listed.map_err(|error| Failure::from(error).in_file(folder))?;
    files.retain(|file| file.is_file() && !name_of(file).starts_with('.'));
    files.sort();

    let read = |file: &Path| fs::read(file).map_err(|error| Failure::from(error).in_file(file));
    let mut cases = Vec::new();
    for file in &files {
        let (name, stem) = (name_of(file), name_of(file) + ".");
        let spells_recipe = |ending: &str| ending.parse().is_ok_and(|it: Recipe| it == *recipe);
        let golden =
            files.iter().find(|it| name_of(it).strip_prefix(&stem).is_some_and(spells_recipe));
        if let Some(golden) = golden {
            let case = Case { name, plain: read(file)?, encoded: read(golden)? };
            let decoded = recipe.decode(&case.encoded, Limit::bytes(case.plain.len() as u64));
            if decoded.ok().as_ref() != Some(&case.plain) {
                let message = format!("this golden file does not decode to {}", case.name);
                return Err(Failure::usage(message).in_file(golden));
            }
            cases.push(case);
        } else if matches!(Recipe::from_file_name(file), Ok(None)) {
            let plain = read(file)?;
            let encoded =
                recipe.encode(&plain).map_err(|error| Failure::usage(error).in_file(file))?;
            cases.push(Case { name, plain, encoded });
        }
    }
    if cases.is_empty() {
        return Err(
            Failure::usage(format!("there are no inputs for {recipe} here")).in_file(folder)
        );
    }
    Ok(cases)
}

fn name_of(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
