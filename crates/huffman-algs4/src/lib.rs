//! Static Huffman coding, byte for byte that of algs4.
