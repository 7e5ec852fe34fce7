//! Predicts the choices of a deflate encoder from the content that it was given.
//!
//! The predictions are part of the format: changing one makes old files unreadable. Only
//! `estimate`, which the decoder does not run, is free to change.

mod chains;
mod estimate;
pub(crate) mod huffman;
mod matcher;
mod settings;

pub(crate) use chains::Chains;
pub(crate) use estimate::Estimator;
pub(crate) use matcher::Matcher;
pub(crate) use settings::{Setting, Settings};
