//! What to tell a user whose file is damaged or in another format. The commands and the page use the
//! same words.

/// How many bytes to search for parity in a file whose start is lost.
pub const PARITY_REACH: u64 = 128 << 20;

/// The advice for a file that can be repaired.
pub const REPAIR: &str = "bwc --repair -o OUT can mend it";

/// A magic number, the format's name, and a command that reads it.
const FOREIGN: [(&[u8], &str, &str); 12] = [
    (b"\x1f\x8b", "gzip", "gzip -d"),
    (b"\xfd7zXZ\0", "xz", "xz -d"),
    (b"\x28\xb5\x2f\xfd", "zstd", "zstd -d"),
    (b"BZ3v1", "bzip3", "bzip3 -d"),
    (b"PK\x03\x04", "zip", "unzip"),
    (b"PK\x05\x06", "zip", "unzip"),
    (b"PK\x07\x08", "zip", "unzip"),
    (b"7z\xbc\xaf\x27\x1c", "7-Zip", "7z x"),
    (b"\x04\x22\x4d\x18", "lz4", "lz4 -d"),
    (b"LZIP", "lzip", "lzip -d"),
    (b"bsc1", "bsc", "bsc d"),
    (b"\x1f\x9d", "compress (.Z)", "uncompress"),
];

/// Recognises the format of a file that starts with `head`. Returns its name and a command that
/// reads it.
pub fn identify(head: &[u8]) -> Option<(&'static str, &'static str)> {
    let foreign = FOREIGN.iter().find(|(magic, ..)| head.starts_with(magic));
    let own = head.starts_with(&crate::MAGIC).then_some(("bwc", "bwc -d"));
    foreign.map(|&(_, name, command)| (name, command)).or(own)
}

/// Says what input that starts with `head` is, given that it is not an `expected` file.
pub fn refusal(head: &[u8], expected: &str) -> String {
    let hint = match (identify(head), head) {
        (Some((name, command)), _) => &format!("; it is {name} data: try {command}"),
        (None, []) => "; it is empty",
        (None, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) => {
            "; it starts with a UTF-16 byte-order mark, so a shell such as PowerShell probably \
             rewrote it: name files in place of | and >"
        }
        (None, _) => "",
    };
    format!("not a {expected} file{hint}")
}

/// The advice for a file that cannot be repaired. Its `name`, if given, is quoted for a shell already.
pub fn recovery(name: Option<&str>) -> String {
    let operand = name.map(|name| format!(" {name}")).unwrap_or_default();
    format!("bwc -dc --recover{operand} saves all that can be saved")
}
