//! Both adaptive Huffman schemes.
#![no_main]

harness::stage_target!(["ahuff", "fgk"]);
