//! What a coder supplies to the table of coders.

use blocks::Pool;
use codec::Result;

/// One coder. Its column is never empty, and holds at most 2^31 - 1 bytes.
pub(crate) trait Method {
    /// Its number in the `.bwc` format, from 1 to 31.
    const NUMBER: u8;
    /// Its name in listings.
    const NAME: &str;

    /// Appends the coded column. The bytes depend on nothing but the column.
    fn encode(pool: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()>;

    /// Fills the column from exactly what `encode` appended. No other input may make it panic or
    /// hang.
    fn decode(pool: &Pool, input: &[u8], column: &mut [u8]) -> Result<()>;
}
