//! Which way a stage runs.

use codec::{Limit, Result, Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Encode,
    Decode,
}

impl Direction {
    pub fn apply(self, stage: &dyn Stage, input: &[u8], limit: Limit) -> Result<Vec<u8>> {
        match self {
            Self::Encode => stage.encode(input),
            Self::Decode => stage.decode(input, limit),
        }
    }

    /// The argument that asks a filter for it.
    pub fn sign(self) -> &'static str {
        self.order("-", "+").0
    }

    pub fn opposite(self) -> Self {
        self.order(Self::Decode, Self::Encode).0
    }

    /// Turns the plain and the encoded side into the input and the output, and back.
    pub fn order<T>(self, plain: T, encoded: T) -> (T, T) {
        match self {
            Self::Encode => (plain, encoded),
            Self::Decode => (encoded, plain),
        }
    }
}
