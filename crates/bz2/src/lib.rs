//! Fast parallel reading and writing of the bzip2 format.
