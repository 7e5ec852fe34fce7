//! A sequence of steps, and the limits on the data between them.

use std::borrow::Cow;
use std::fmt;
use std::io::{BufRead, Write};
use std::path::Path;
use std::str::FromStr;

use codec::{Bound, ErrorKind};

use crate::{Error, Limit, Result, Stage, StageInfo, Step, stream};

/// One to [`MAX_STEPS`](Self::MAX_STEPS) steps, in encoding order. The default is `bwt.mtf.huff`.
///
/// The methods on slices run one step after another on the caller's thread. Those on streams give
/// each step a thread, so that one-pass steps run in constant memory.
///
/// A decoding [`Limit`] also bounds the intermediate data between the steps. Each layer is limited
/// to the longest encoding that the steps before it can produce from that many bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe(Vec<Step>);

impl Recipe {
    /// The most steps in a recipe.
    pub const MAX_STEPS: usize = 16;

    /// The recipe that a file's name ends in, if it ends in a stage. The part before the first
    /// dot never counts.
    ///
    /// ```
    /// let recipe = chain::Recipe::from_file_name("in/abra.txt.bwt.mtf")?;
    /// assert_eq!(recipe, Some("bwt.mtf".parse()?));
    /// assert_eq!(chain::Recipe::from_file_name("in/abra.txt")?, None);
    /// # Ok::<(), chain::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the name's stages make no recipe: there are too many, or an option is wrong.
    pub fn from_file_name(path: impl AsRef<Path>) -> Result<Option<Self>> {
        let name = path.as_ref().file_name().unwrap_or_default().to_string_lossy();
        let extensions: Vec<_> = name.split('.').skip(1).collect();
        let names_stage =
            |part: &&&str| part.split(':').take(1).any(|n| StageInfo::find(n).is_ok());
        let first = extensions.len() - extensions.iter().rev().take_while(names_stage).count();
        (first < extensions.len()).then(|| extensions[first..].join(".").parse()).transpose()
    }

    /// The steps, in encoding order.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    /// An upper bound on the length of every layer, including the last, when `length` bytes are
    /// encoded. Check it before decoding with an untrusted recipe: some stages can grow their input
    /// eightfold.
    pub fn max_layer_len(&self, length: u64) -> u64 {
        self.0.iter().fold(length, |length, step| step.max_encoded_len(length))
    }

    /// The steps in decoding order, each with the limit on its output.
    fn decoders(&self, limit: Limit) -> Vec<(&dyn Stage, Limit)> {
        let mut next = limit;
        let mut decoders = Vec::from_iter(self.0.iter().map(|step| {
            let own = next;
            next = Limit::bytes(step.max_encoded_len(own.get()));
            (step.stage(), own)
        }));
        decoders.reverse();
        decoders
    }
}

/// An inner layer that exceeds its bound would decode to more than `limit`, so report that limit
/// instead.
fn blame_limit(error: Error, limit: Limit) -> Error {
    if error.kind() != ErrorKind::LimitExceeded(Bound::Output) {
        return error;
    }
    match (limit.check(u64::MAX), error.stage()) {
        (Err(restated), Some(stage)) => restated.in_stage(stage),
        (Err(restated), None) => restated,
        (Ok(()), _) => return error,
    }
    .with_value(error.value().unwrap_or(u64::MAX))
}

impl Stage for Recipe {
    fn check_input_len(&self, length: u64) -> Result<()> {
        self.0.first().map_or(Ok(()), |step| step.stage().check_input_len(length))
    }

    fn check_encoded_len(&self, length: u64) -> Result<()> {
        self.0.last().map_or(Ok(()), |step| step.stage().check_encoded_len(length))
    }

    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        stream::run(&self.0, input, output, |step, input, output| {
            step.stage().encode_stream(input, output)
        })
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        stream::run(&self.decoders(limit), input, output, |&(stage, limit), input, output| {
            stage.decode_stream(input, output, limit)
        })
        .map_err(|error| blame_limit(error, limit))
    }

    fn encode(&self, input: &[u8]) -> Result<Vec<u8>> {
        let mut layer = Cow::Borrowed(input);
        for step in &self.0 {
            layer = step.stage().encode(&layer)?.into();
        }
        Ok(layer.into_owned())
    }

    fn decode(&self, input: &[u8], limit: Limit) -> Result<Vec<u8>> {
        let mut layer = Cow::Borrowed(input);
        for (stage, own) in self.decoders(limit) {
            layer = stage.decode(&layer, own).map_err(|error| blame_limit(error, limit))?.into();
        }
        Ok(layer.into_owned())
    }
}

impl Default for Recipe {
    fn default() -> Self {
        "bwt.mtf.huff".parse().expect("the table has the Princeton stages")
    }
}

impl From<Step> for Recipe {
    fn from(step: Step) -> Self {
        Self(vec![step])
    }
}

impl FromStr for Recipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (count, most) = (text.split('.').count(), Self::MAX_STEPS);
        if count > most {
            let message = format!("a recipe has at most {most} stages, and this one has {count}");
            return Err(Error::invalid_option(message));
        }
        if text.split('.').any(str::is_empty) {
            let message =
                "a stage's name is missing: join names by single dots, as in bwt.mtf.huff";
            return Err(Error::invalid_option(message));
        }
        text.split('.').map(str::parse).collect::<Result<_>>().map(Self)
    }
}

/// The canonical spelling, which parses back to an equal recipe.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Vec::from_iter(self.0.iter().map(Step::to_string)).join("."))
    }
}
