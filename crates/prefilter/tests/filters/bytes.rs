//! Small cases, worked out from docs/spec/filters.md and the processors' manuals.

use codec::ErrorKind;
use prefilter::*;
use testkit::content;

use crate::{filtered, proposal};

#[track_caller]
fn assert_rewrites(filter: impl Filter, before: &str, after: &str) {
    let (block, _) = filtered(filter, &hex::decode(before.replace(' ', "")).unwrap());
    assert_eq!(hex::encode(block), after.replace(' ', ""));
}

#[test]
fn calls_of_one_target_become_equal() {
    assert_rewrites(
        proposal::<X86>(&content::x86_code(&[b"\xe8"])),
        "e8fb000000 90 e8f5000000 e8ffffff7f e801",
        "e800000100 90 e800000100 e87fffffff e801",
    );
    // After a stray byte: `bl` to word 16 from words 0 and 2, around a plain `b`.
    assert_rewrites(
        proposal::<BranchTargets>(&content::arm64_code()),
        "07 10000094 0f000014 0e000094",
        "07 10000094 0f000014 10000094",
    );
    // `c.nop`, and then `jal ra` and `auipc ra` with `jalr ra`, each to byte 0x100.
    assert_rewrites(
        proposal::<BranchTargets>(&content::risc_v_code()),
        "0100 ef00e00f 97000000 e780a00f",
        "0100 ef000800 97000000 e7800010",
    );
}

#[test]
fn columns_leave_a_partial_record_at_the_end() {
    assert_eq!(filtered(Columns { width: 3 }, b"a1xb2yc3").0, b"ab12xyc3");
}

#[test]
fn a_repeat_leaves_one_marker() {
    let [first, second, third] = [8, 9, 10].map(|seed| testkit::random(3000, seed));
    let block = [&first[..], &second, &first, &third].concat();
    let (kept, _) = filtered(LongMatches::all(64), &block);
    assert!(kept[..6000] == block[..6000] && kept[6001..] == third);
    assert!(filtered(LongMatches::all(256), &vec![0; 1 << 20]).0.len() < 64);
    assert!(filtered(LongMatches::all(4000), &block).0 == block);
}

#[test]
fn codes_of_words_expand() {
    // The literals are ` `, `a`, `b` and `c`. Then 4 is the capital, 5 the escape, 6 the one short
    // word, 7 and 8 the leads, and 9 the first trail.
    let codes = [&[4, 6, 0, 7, 9, 0, 4, 8, 9, 1, 4, 5, b'y'][..], &[7, 9].repeat(13)].concat();
    let dictionary = [1, 2, 4, 3, 1, 2, 4, 5, b'x', 3, 4];
    let layout = [0x44, 0, 1, 0, 0x0e, 0, 1, 2, 2];
    let lengths = [0x80, 0x80, 4, codes.len() as u8, 0, dictionary.len() as u8];
    let (record, mut block) =
        ([&layout[..], &lengths].concat(), [&codes[..], &dictionary].concat());
    let text = [&b"Ab cab XcaY"[..], &b"cab".repeat(13)].concat();
    Words::decode(&record, &mut block, text.len(), &Pool::serial()).unwrap();
    assert_eq!(block, text);
}

#[test]
fn only_full_lines_of_a_sequence_are_joined() {
    let line = "ACGT".repeat(15);
    let file = format!(">a\n{line}\n{line}\n>b\n{line}\nAC\n{line}\n");
    let (joined, _) = filtered(proposal::<WrappedLines>(&content::fasta()), file.as_bytes());
    assert_eq!(joined, format!(">a\n{line}{line}\n>b\n{line}AC\n{line}\n").as_bytes());
}

#[test]
fn wrapped_prose_keeps_only_the_ends_of_its_paragraphs() {
    for line_end in [&b"\n"[..], b"\r\n", b"\n    "] {
        let prose = content::wrapped_prose(9000, line_end);
        let (joined, _) = filtered(proposal::<WrappedLines>(&prose), &prose);
        let words = |text: &[u8]| {
            Vec::from_iter(
                text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).map(Vec::from),
            )
        };
        assert!(words(&joined) == words(&prose));
        let newlines = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
        assert!(newlines(&joined) * 3 < newlines(&prose), "{line_end:?}");
    }
}

#[test]
fn numbers_become_folded_differences() {
    let filter = proposal::<Numbers>(&content::counter_csv(500));
    let log = b"1000,0098,7\n1003,0099,7\n1001,0100,7\n1234567890123456789,5,7\n";
    let (block, _) = filtered(filter, log);
    assert_eq!(block, b"2000,00098,7\n6,2,7\n3,2,7\n01234567890123456789,05,7\n");
}

#[test]
fn reads_are_gathered_by_kind_of_line() {
    let file = b"II\n@a\nAC\n+\n!#\n@b\nG\n+\nI\n@c\nT";
    let (block, description) = filtered(proposal::<Fastq>(file), file);
    assert_eq!(block, b"II\n@a\n@b\nACG\xa1\xa3\x8a\xc9\x8a@c\nT");
    assert_eq!(description, "FASTQ, 2 reads");
}

#[test]
fn bad_records_are_named() {
    use ErrorKind::{Corrupt, Truncated, Unsupported};
    fn fault<F: Filter>(mut record: &[u8]) -> ErrorKind {
        F::read(&mut record, 10).err().expect("the record is bad").kind()
    }
    assert_eq!(fault::<X86>(b""), Truncated);
    assert_eq!(fault::<X86>(b"\x02"), Unsupported);
    assert_eq!(fault::<Columns>(b"\0\0"), Corrupt);
    assert_eq!(fault::<LongMatches>(b"\0\x0b\0\0\0\0\0\0\0"), Corrupt);
    assert_eq!(fault::<LongMatches>(b"\0\x01\0\0\0\xff\xff\xff\xff"), Truncated);
    assert_eq!(fault::<Words>(b"\0\0\xff\x01"), Corrupt);
    assert_eq!(fault::<WrappedLines>(b"\x01\0\x08\x08\0\x01\0"), Corrupt);
    assert_eq!(fault::<Numbers>(b"\x02"), Unsupported);
    assert_eq!(fault::<Numbers>(b"\0\0\x80\x80\x80\x80\x80\0"), Corrupt);
    assert_eq!(fault::<Fastq>(b"\x02\0\0\x02"), Corrupt);
    assert_eq!(fault::<BranchTargets>(b"\x02\0"), Unsupported);
    assert_eq!(fault::<LinearPrediction>(b"\x02\x02\0\0\x01\0\0"), Corrupt);
    assert_eq!(fault::<LinearPrediction>(b"\0\x01\0\0\x01\0\0\x01"), Corrupt);
    assert_eq!(fault::<LzMixing>(b"\x02\0"), Truncated);
}
