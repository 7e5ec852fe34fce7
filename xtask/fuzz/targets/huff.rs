//! The static Huffman coding of algs4.
#![no_main]

harness::stage_target!(["huff"]);
