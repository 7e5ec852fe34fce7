//! Adaptive Huffman coding: Project Nayuki's scheme and FGK.
