//! The bwc, bwzip2, Chain, HexDump and BinaryDump commands.
