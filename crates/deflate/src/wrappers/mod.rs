//! What file formats add around and inside a deflate stream, as far as it can be undone.

pub(crate) mod checks;
pub(crate) mod chunks;
pub(crate) mod directory;
pub(crate) mod fonts;
pub(crate) mod rows;

/// The CRC-32 that gzip, zip and PNG use, of `parts` joined.
fn crc(parts: &[&[u8]]) -> u32 {
    let mut digest = crc_fast::Digest::new(crc_fast::CrcAlgorithm::Crc32IsoHdlc);
    parts.iter().for_each(|part| digest.update(part));
    digest.finalize() as u32
}
