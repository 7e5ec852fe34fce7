//! Huffman coding over words.
#![no_main]

harness::stage_target!(["words", "words:top=all", "words:top=0", "words:top=3"], "huffman-words");
