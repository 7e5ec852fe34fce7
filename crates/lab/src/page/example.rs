//! The text or file that the page is showing, and its way through the recipe.

use std::io::{BufRead, Read};

use chain::{Limit, Step};
use codec::{Error, Result};

use crate::direction::Direction;
use crate::explain::{self, Given, LONGEST_INPUT, View};
use crate::show::count;
use crate::typed;

/// The tables of a stage's whole working are cut after this many rows.
const ROWS: usize = 32;
/// The longest output of any stage. It is small because each step on the page runs the stages
/// again.
pub const LIMIT: Limit = Limit::bytes(16 * LONGEST_INPUT as u64);

#[derive(serde::Deserialize)]
pub struct Example {
    recipe: String,
    direction: Direction,
    /// The file's name, unless the input was typed.
    pub file: Option<String>,
    /// What backward search looks for.
    #[serde(default)]
    pattern: String,
}

/// An example with its input read.
pub struct Loaded {
    pub given: Given,
    /// If the recipe is a command line, its signs override the direction that the user chose.
    pub direction: Direction,
    /// Whether only the start of a long file is used.
    pub is_cut: bool,
}

/// One stage, with what it takes and gives.
pub struct Layer {
    pub step: Step,
    pub direction: Direction,
    input: Vec<u8>,
    pub output: Vec<u8>,
}

impl Layer {
    /// The plain side and the encoded one.
    pub fn sides(&self) -> (&[u8], &[u8]) {
        self.direction.order(&self.input, &self.output)
    }
}

/// All of `reader`, if it is within [`LIMIT`].
pub fn read_whole(reader: &mut dyn BufRead) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(LIMIT.get() + 1).read_to_end(&mut bytes)?;
    let too_long = || format!("only files of up to {} are shown", count(LIMIT.get(), "byte"));
    LIMIT.check(bytes.len() as u64).map_err(|_| Error::invalid_option(too_long()))?;
    Ok(bytes)
}

impl Example {
    pub fn load(&self, reader: &mut dyn BufRead) -> Result<Loaded> {
        let typed::Pipeline { recipe, direction } = typed::pipeline(self.recipe.trim())?;
        let direction = direction.unwrap_or(self.direction);
        if let (Direction::Decode, Some(name)) = (direction, &self.file) {
            let source = format!("The input is {name}, which must be encoded already.");
            let given = Given { recipe, source, input: read_whole(reader)? };
            return Ok(Loaded { given, direction, is_cut: false });
        }
        let mut plain = Vec::new();
        reader.take(LONGEST_INPUT as u64 + 1).read_to_end(&mut plain)?;
        let is_cut = plain.len() > LONGEST_INPUT;
        plain.truncate(LONGEST_INPUT);
        let name = format!(
            "{}, {}{}",
            self.file.as_deref().unwrap_or("the text"),
            if is_cut { "cut to its first " } else { "" },
            count(plain.len(), "byte")
        );
        Ok(Loaded { given: Given::typed(&recipe, direction, &name, plain)?, direction, is_cut })
    }

    /// Backward search is shown beside the inverse transform.
    pub fn view(&self, direction: Direction, width: f64) -> View<'_> {
        let pattern = (direction == Direction::Decode).then_some(self.pattern.as_bytes());
        View { rows: ROWS, width, pattern }
    }

    pub fn layer(&self, stage: usize, reader: &mut dyn BufRead) -> Result<Layer> {
        let Loaded { given: Given { recipe, mut input, .. }, direction, .. } = self.load(reader)?;
        for (at, step) in explain::steps(&recipe, direction).into_iter().enumerate() {
            let output = direction.apply(step.stage(), &input, LIMIT)?;
            LIMIT.check(output.len() as u64)?;
            if at == stage {
                return Ok(Layer { step, direction, input, output });
            }
            input = output;
        }
        Err(Error::invalid_option(format!("{recipe} has no stage {}", stage.saturating_add(1))))
    }
}
