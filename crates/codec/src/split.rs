//! What a transform makes of its input: some parameters, and any number of streams.

/// A transform's output. The input follows from the parameters and the bytes of the streams.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Split {
    /// What the inverse needs besides the streams. They are stored as they are.
    pub parameters: Vec<u8>,
    /// Each is compressed on its own, so threads can share them.
    pub streams: Vec<Stream>,
}

/// One of a transform's outputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stream {
    /// What the inverse will be given back.
    pub bytes: Vec<u8>,
    /// Advice for the encoder. It is not stored.
    pub content: Content,
}

/// What a transform knows about a stream, which tells the encoder what is worth trying on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Nothing is known, as of a whole file. Every transform may be tried.
    Unknown,
    /// Strings with no further structure. They suit the word transform and the block sort.
    Text,
    /// Symbols that may depend on those before them. They are coded with or without a block sort.
    Symbols,
    /// Symbols whose order already brings equal ones together. They go straight to a coder.
    Runs,
    /// Bytes that are random or already coded. They are stored.
    Noise,
}
