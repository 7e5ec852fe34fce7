//! LZW at every width, with both alphabets.
#![no_main]

harness::stage_target!(
    (9..=16)
        .flat_map(|width| ["", ",ascii"].map(|alphabet| format!("lzw:width={width}{alphabet}")))
);
