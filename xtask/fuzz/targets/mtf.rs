//! Move-to-front, from the full list and from short ones.
#![no_main]

harness::stage_target!(["mtf", "mtf:alphabet=ABCDR!", "mtf:alphabet=a"]);
