//! Every run-length scheme.
#![no_main]

harness::stage_target!(["rle", "rle-gamma", "rle-pairs", "rle-doubled", "rle-zeros", "rle-bzip2"]);
