//! Vectorised move-to-front coding.
