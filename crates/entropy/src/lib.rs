//! Entropy coders for Burrows-Wheeler transformed blocks.
