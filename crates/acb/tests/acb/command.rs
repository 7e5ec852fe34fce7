//! The `ACB` binary.
#![cfg(feature = "bin")]

use acb::{Coder, Form, Stage};
use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;
use predicates::prelude::*;

use crate::with;

fn run(arguments: &str, input: &[u8]) -> Assert {
    cargo_bin_cmd!("ACB").args(arguments.split(' ')).write_stdin(input).assert()
}

#[test]
fn flags_set_the_options_and_decoding_needs_none() {
    let text = testkit::text(5000, 1);
    run("-", &text).success().stdout(acb::encode(&text).unwrap());

    let options = with(|options| {
        (options.distance_bits, options.length_bits, options.depth) = (9, 5, 3);
        (options.form, options.coder) = (Form::Salomon2, Coder::Arith);
        (options.length_counts, options.block_size) = (vec![9, 8], 2048);
    });
    let encoded = options.encode(&text).unwrap();
    let flags = "- --distance 9 --length 5 --depth 3 --triplets salomon2 --coder arith \
                 --length-counts 9,8 --index red-black -b 2k -T 2";
    run(flags, &text).success().stdout(encoded.clone());
    run("+", &encoded).success().stdout(text);
}

#[test]
fn bad_flags_exit_1_and_bad_data_exits_2() {
    let encoded = acb::encode(b"mississippi").unwrap();
    let absurd = [&encoded[..6], &[99], &encoded[7..]].concat();
    let cases: [(_, &[u8], _, _); 7] = [
        ("- --distance 99", b"", 1, "distance must be 1 to 16 bits"),
        ("- -b 1G", b"", 1, "block size"),
        ("- --triplets best", b"", 1, "salomon2"),
        ("- --length-counts 3", b"", 1, "--coder arith"),
        ("+", &absurd, 2, "distance must be 1 to 16 bits"),
        ("+", &encoded[..30], 2, "truncated"),
        ("+ --max-output 10", &encoded, 2, "limit"),
    ];
    for (arguments, input, code, cause) in cases {
        let one_line = predicate::function(|text: &str| text.lines().count() == 1);
        run(arguments, input)
            .code(code)
            .stdout("")
            .stderr(one_line.and(predicate::str::contains(cause)));
    }
}
