//! What the first stage is given, and a sentence that tells the user so.

use chain::{Recipe, Stage};
use codec::Result;

use crate::direction::Direction;
use crate::typed;

pub struct Given {
    pub recipe: Recipe,
    /// A sentence that says what the input is.
    pub source: String,
    pub input: Vec<u8>,
}

impl Given {
    /// A plain `text`, which is encoded first if it is to be decoded. `name` says what it is.
    pub fn text(recipe: &Recipe, direction: Direction, name: &str, text: Vec<u8>) -> Result<Self> {
        let (source, input) = match direction {
            Direction::Encode => (format!("The input is {name}."), text),
            Direction::Decode => (
                format!("The input is the encoding of {name}, so decoding gives that text back."),
                recipe.encode(&text)?,
            ),
        };
        Ok(Self { recipe: recipe.clone(), source, input })
    }

    /// The same for a text that may instead be a typed `first` and `t[]`, which only `bwt` decodes.
    pub fn typed(recipe: &Recipe, direction: Direction, name: &str, text: Vec<u8>) -> Result<Self> {
        if direction == Direction::Decode
            && let Some(typed) = typed::transformed(recipe, &text)?
        {
            let alone = if typed::is_transform(recipe) { "" } else { ", so only bwt is undone" };
            let source = format!("The input is {}{alone}.", typed.describe());
            let recipe = recipe.steps()[0].clone().into();
            return Ok(Self { recipe, source, input: typed.encoded() });
        }
        Self::text(recipe, direction, name, text)
    }
}
