//! Recipes that chain the bwc stages.
