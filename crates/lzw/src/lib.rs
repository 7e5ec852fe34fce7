//! LZW, bit for bit that of algs4, in linear time.
