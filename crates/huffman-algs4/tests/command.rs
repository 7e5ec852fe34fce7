//! The `Huffman` command.

use assert_cmd::Command;

const HUFFMAN: &str = env!("CARGO_BIN_EXE_Huffman");

#[test]
fn bad_input_is_named() {
    for (stream, line) in [
        ("504a22", "truncated input: the trie is cut short (huff, byte 3)"),
        (&"00".repeat(40), "the trie is oversized: it has more than 256 leaves (huff, byte 31)"),
        ("b08000", "truncated input: the 32-bit length is cut short (huff, byte 3)"),
        ("b0ffffffff80", "the length is negative: -1 (huff, byte 1)"),
        ("504a22434354a8400000018f96", "truncated input: the body is cut short (huff, byte 13)"),
        // Two leaves, and a length of 2^31 - 1.
        ("402c2fffffffe0", "truncated input: the body is cut short (huff, byte 7)"),
        ("b080000002000a", "trailing bytes follow the end of the stream (huff, byte 6)"),
    ] {
        let input = hex::decode(stream).unwrap();
        let outcome = Command::new(HUFFMAN).arg("+").write_stdin(input).assert();
        outcome.code(2).stdout("").stderr(format!("Huffman: {line}\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn six_bytes_that_claim_2_gib_are_streamed() {
    use std::io::{self, Read, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;

    let mut child = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 100000 && exec \"$0\" +", HUFFMAN])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&hex::decode("b0bfffffff80").unwrap()).unwrap();
    let mut start = child.stdout.take().unwrap().take(200 << 20);
    assert_eq!(io::copy(&mut start, &mut io::sink()).unwrap(), 200 << 20);
    drop(start);
    const SIGPIPE: i32 = 13;
    assert_eq!(child.wait().unwrap().signal(), Some(SIGPIPE));
}
