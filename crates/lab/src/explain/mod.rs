//! Each stage's working, as a textbook would show it.
//!
//! The modules under [`stages`] watch the real crates and fill in a [`Working`]. [`text`] and
//! [`html`] lay that out, and know nothing of any method. For the page, they also hand what they
//! saw to [`scenes`], which draws one step of it.

#[cfg(feature = "host")]
pub mod columns;
mod drawings;
pub mod film;
mod given;
pub mod html;
mod scenes;
mod stages;
pub mod text;
mod trie;
mod working;

use chain::{Limit, Recipe, Step};

use crate::direction::Direction;
pub use drawings::PAGE_WIDTH;
use film::Film;
pub use given::Given;
pub use working::{Block, Explanation, View};
use working::{Chapter, Working};

/// Only so much of a file is encoded. An encoded file cannot be cut, and is read whole.
pub const LONGEST_INPUT: usize = 1 << 20;

/// Adds a chapter for each stage, until one fails.
pub fn add_chapters(
    explanation: &mut Explanation,
    recipe: &Recipe,
    view: View,
    limit: Limit,
) -> codec::Result<()> {
    let direction = explanation.direction;
    for step in steps(recipe, direction) {
        let input = explanation.chapters.last().map_or(&explanation.input, |last| &last.output);
        let output = direction.apply(step.stage(), input, limit)?;
        limit.check(output.len() as u64)?;
        let (plain, encoded) = direction.order(input, &output);
        let mut working = Working::new(direction, plain, encoded, view);
        stages::watch(&step, &mut working)?;
        let Working { blocks, account, film: Film { scenes, .. }, .. } = working;
        explanation.chapters.push(Chapter { step, blocks, account, scenes, output });
    }
    Ok(())
}

/// The stages, in the order in which they run.
pub fn steps(recipe: &Recipe, direction: Direction) -> Vec<Step> {
    let mut steps = recipe.steps().to_vec();
    if direction == Direction::Decode {
        steps.reverse();
    }
    steps
}

/// What there is to see of a stage at one of the steps of its scenes.
pub fn frame(
    stage: &Step,
    direction: Direction,
    (plain, encoded): (&[u8], &[u8]),
    view: View,
    step: usize,
) -> codec::Result<Vec<Block>> {
    let mut working = Working::new(direction, plain, encoded, View { rows: 0, ..view });
    working.film.wanted = Some(step);
    stages::watch(stage, &mut working)?;
    Ok(if working.film.scenes.is_empty() { working.blocks } else { working.frame })
}
