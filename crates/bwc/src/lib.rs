//! A block-sorting compressor and its .bwc format.
