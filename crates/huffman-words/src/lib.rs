//! Huffman coding over bytes and frequent words.
