//! Sizes and ratios, as both commands report them.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

/// The sizes of a file's two forms.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizes {
    pub(crate) original: u64,
    pub(crate) compressed: u64,
}

impl Sizes {
    /// How many times smaller the compressed form is.
    pub(crate) fn ratio(self) -> f64 {
        self.original as f64 / self.compressed.max(1) as f64
    }

    /// `None` for an empty original.
    pub(crate) fn bits_per_byte(self) -> Option<f64> {
        (self.original > 0).then(|| 8.0 * self.compressed as f64 / self.original as f64)
    }
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { original, compressed } = self;
        write!(f, "{original} bytes, {compressed} compressed, ratio {:.3}", self.ratio())?;
        self.bits_per_byte().map_or(Ok(()), |bits| write!(f, ", {bits:.3} bits/byte"))
    }
}

impl Serialize for Sizes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Sizes", 4)?;
        fields.serialize_field("original_bytes", &self.original)?;
        fields.serialize_field("compressed_bytes", &self.compressed)?;
        fields.serialize_field("ratio", &self.ratio())?;
        fields.serialize_field("bits_per_byte", &self.bits_per_byte())?;
        fields.end()
    }
}
