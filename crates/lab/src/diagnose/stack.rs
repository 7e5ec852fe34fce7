//! Reads a stack trace: what was thrown, and at which of the student's own lines.
//!
//! It knows the traces of Java, Python and Rust, and the sanitizers' reports on C++.

use std::cmp::Reverse;

const LONGEST_TRACE: usize = 16 << 10;

const JAVA: &str = "Exception in thread ";
const JAVA_CAUSE: &str = "Caused by: ";
const PYTHON: &str = "Traceback (most recent call last)";

const LIBRARY_PACKAGES: [&str; 5] = ["java.", "javax.", "jdk.", "sun.", "edu.princeton.cs."];
/// The course's classes as stdlib.jar has them, in no package, and our own driver.
const LIBRARY_CLASSES: [&str; 5] =
    ["BinaryStdIn.", "BinaryStdOut.", "StdIn.", "StdOut.", "SuffixArrayDriver."];

/// A line of the student's.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    /// The line itself, where the source is at hand.
    pub code: Option<String>,
}

/// The first whole lines of `complaint` from its stack trace on. Debugging output may come before.
pub fn trace_in(complaint: &str) -> &str {
    let start = [JAVA, PYTHON].iter().find_map(|mark| complaint.rfind(mark)).unwrap_or(0);
    let trace = &complaint[start..];
    let kept = &trace[..trace.floor_char_boundary(LONGEST_TRACE)];
    match kept.rfind('\n') {
        Some(end) if kept.len() < trace.len() => &kept[..=end],
        _ => kept,
    }
}

pub fn has_overflowed(complaint: &str) -> bool {
    let marks = ["StackOverflow", "stack-overflow", "overflowed its stack", "RecursionError"];
    marks.iter().any(|mark| complaint.contains(mark))
}

/// The frames that are no library's, the innermost first.
pub fn own_frames(complaint: &str) -> Vec<Place> {
    let root_cause = complaint.rfind(JAVA_CAUSE).map_or(complaint, |at| &complaint[at..]);
    let lines = || root_cause.lines().map(str::trim);
    let frames = lines()
        .filter_map(java_frame)
        .chain(lines().rev().filter_map(python_frame))
        .chain(lines().filter_map(native_frame));
    let place = |(path, line): (&str, usize)| {
        Some(Place { file: path.rsplit(['/', '\\']).next()?.to_owned(), line, code: None })
    };
    frames.filter_map(place).collect()
}

/// The line to look at: the innermost frame or, after a stack overflow, the one that repeats most.
/// The innermost is then only the call that happened to need the last of the stack.
pub fn own_place(complaint: &str) -> Option<Place> {
    let (frames, has_overflowed) = (own_frames(complaint), has_overflowed(complaint));
    let repeats = |frame: &Place| frames.iter().filter(|it| has_overflowed && *it == frame).count();
    frames.iter().min_by_key(|frame| Reverse(repeats(frame))).cloned()
}

fn java_frame(line: &str) -> Option<(&str, usize)> {
    let (method, place) = line.strip_prefix("at ")?.strip_suffix(')')?.split_once('(')?;
    let is_library =
        LIBRARY_PACKAGES.iter().chain(&LIBRARY_CLASSES).any(|it| method.starts_with(it));
    let (file, number) = place.split_once(':').filter(|_| !is_library)?;
    Some((file, number.parse().ok()?))
}

fn python_frame(line: &str) -> Option<(&str, usize)> {
    let (file, rest) = line.strip_prefix("File \"")?.split_once("\", line ")?;
    let is_library =
        file.starts_with('<') || file.contains("lib/python") || file.contains("\\Lib\\");
    Some((file, leading_number(rest).filter(|_| !is_library)? as usize))
}

fn native_frame(line: &str) -> Option<(&str, usize)> {
    let is_library = line.contains("sanitizer") || line.contains("/rustc/");
    [".cpp:", ".cc:", ".cxx:", ".c:", ".rs:"].iter().filter(|_| !is_library).find_map(|ending| {
        let colon = line.find(ending)? + ending.len() - 1;
        let file = line[..colon].rsplit(' ').next().filter(|file| !file.starts_with("../"))?;
        Some((file, leading_number(&line[colon + 1..])? as usize))
    })
}

fn leading_number(text: &str) -> Option<i128> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    text[..text.len() - digits.trim_start_matches(|it: char| it.is_ascii_digit()).len()]
        .parse()
        .ok()
}

/// The index that was out of bounds and, if the message has it, the length.
pub fn bad_index(complaint: &str) -> Option<(i128, Option<i128>)> {
    let text = complaint.to_lowercase();
    let after = |marks: &[&str]| {
        let mut found = marks.iter().flat_map(|mark| text.match_indices(mark));
        found.find_map(|(at, mark)| leading_number(&text[at + mark.len()..]))
    };
    if !["outofbounds", "out of bounds", "out_of_range"].iter().any(|mark| text.contains(mark)) {
        return None;
    }
    let index =
        after(&["index ", "index: ", "index is ", "range: ", "exception: ", "n (which is "])?;
    let length = after(&["length ", "size: ", "len is ", "size() (which is "]);
    // In C++ and Rust a negative index has wrapped round.
    Some((if index >= 1 << 63 { index - (1 << 64) } else { index }, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_students_own_line_is_found() {
        let java = "debug\nException in thread \"main\" java.util.NoSuchElementException: empty\n\
            \tat edu.princeton.cs.algs4.BinaryStdIn.readChar(BinaryStdIn.java:104)\n\
            \tat java.base/java.util.Arrays.sort(Arrays.java:1233)\n\
            \tat hw.MoveToFront.lambda$decode$0(MoveToFront.java:31)\n\
            \tat hw.MoveToFront.main(MoveToFront.java:50)\n";
        let python = "Traceback (most recent call last):\n  File \"a/mtf.py\", line 9, in <module>\n\
            File \"a/mtf.py\", line 4, in f\n  File \"<frozen codecs>\", line 322, in decode\n";
        let native = "#0 0x7f in __interceptor_memcpy ../../src/libsanitizer/common.cpp:827\n\
            #1 0x55 in decode() /a b/MoveToFront.cpp:17\n";
        let places = [java, python, native, "Segmentation fault"]
            .map(|it| own_place(trace_in(it)).map(|it| format!("{}:{}", it.file, it.line)));
        let expected =
            [Some("MoveToFront.java:31"), Some("mtf.py:4"), Some("MoveToFront.cpp:17"), None];
        assert_eq!(places.each_ref().map(Option::as_deref), expected);
    }

    #[test]
    fn an_overflow_points_at_the_frame_that_repeats_and_is_cut_at_a_line_end() {
        let top =
            "Exception in thread \"main\" java.lang.StackOverflowError\n\tat A.at(A.java:7)\n";
        let complaint = top.to_owned() + &"\tat A.sort(A.java:31)\n".repeat(1024);
        let trace = trace_in(&complaint);
        assert!(trace.len() <= LONGEST_TRACE && trace.ends_with("(A.java:31)\n"));
        assert_eq!(own_place(trace).unwrap().line, 31);
    }

    #[test]
    fn each_runtime_words_a_bad_index_its_own_way() {
        for (complaint, expected) in [
            ("ArrayIndexOutOfBoundsException: Index -1 out of bounds for length 9", (-1, Some(9))),
            ("StringIndexOutOfBoundsException: String index out of range: 12", (12, None)),
            ("ArrayIndexOutOfBoundsException: 200", (200, None)),
            ("IndexOutOfBoundsException: Index: 7, Size: 7", (7, Some(7))),
            (
                "index out of bounds: the len is 256 but the index is 18446744073709551488",
                (-128, Some(256)),
            ),
            ("out_of_range: __n (which is 5) >= this->size() (which is 4)", (5, Some(4))),
        ] {
            assert_eq!(bad_index(complaint), Some(expected), "{complaint}");
        }
    }
}
