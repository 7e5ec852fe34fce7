//! Reversible filters that help block sorting.
