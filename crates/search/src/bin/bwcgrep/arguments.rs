//! The command line, which is that of GNU grep.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgAction, ValueEnum};

const PATTERNS: &str = "Patterns";
const OUTPUT: &str = "Output";
const CONTEXT: &str = "Context";
const FILES: &str = "Files";

const EPILOGUE: &str = "\
Examples:
  bwc --searchable access.log              Make an archive that can be searched quickly
  bwcgrep -F req-8f3a2c access.log.bwc     Find one request without decoding the archive
  bwcgrep -inE 'timeout|refused' old.bz2   Search a bzip2 file, with line numbers
  bwcgrep -rl 'disk full' logs             List the files in a folder that match

Like grep, it does not decompress gzip, xz or zstd files.
Back-references such as \\1 are not supported. Text is UTF-8 if the locale says so.
Exit status: 0 if a line was selected, 1 if none was, 2 after any error, including damaged data.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

/// Print the lines that match a pattern in .bwc, .bz2 and plain files, as grep does
#[derive(Debug, clap::Parser)]
#[command(name = "bwcgrep", version, after_help = EPILOGUE)]
#[command(args_override_self = true, disable_help_flag = true, infer_long_args = true)]
#[command(group = clap::ArgGroup::new("syntax"))]
pub(crate) struct Arguments {
    /// What to look for. With -e or -f, this is the first file instead
    #[arg(value_name = "PATTERN", required_unless_present_any = ["regexp", "file", "generate"])]
    pub(crate) pattern: Option<OsString>,

    /// The files to search. Standard input is read if there are none, and for -
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,

    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub(crate) threads: usize,

    /// Use at most this much memory for decoding, such as 500M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = frontend::size)]
    pub(crate) memory: Option<u64>,

    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,

    /// Read patterns as basic regular expressions, which is the default
    #[arg(short = 'G', long, group = "syntax", help_heading = PATTERNS)]
    basic_regexp: bool,

    /// Read patterns as extended regular expressions
    #[arg(short = 'E', long, group = "syntax", help_heading = PATTERNS)]
    pub(crate) extended_regexp: bool,

    /// Read patterns as fixed strings
    #[arg(short = 'F', long, group = "syntax", help_heading = PATTERNS)]
    pub(crate) fixed_strings: bool,

    /// Read patterns in the Perl-like syntax of ripgrep, which has no look-around
    #[arg(short = 'P', long, group = "syntax", help_heading = PATTERNS)]
    pub(crate) perl_regexp: bool,

    /// Look for this pattern. Repeat the option for several
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    #[arg(help_heading = PATTERNS)]
    pub(crate) regexp: Vec<OsString>,

    /// Look for the patterns in FILE, one on each line
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true, help_heading = PATTERNS)]
    pub(crate) file: Vec<PathBuf>,

    /// Match letters in either case
    #[arg(short, long, short_alias = 'y', help_heading = PATTERNS)]
    pub(crate) ignore_case: bool,

    /// Undo an earlier -i
    #[arg(long, overrides_with = "ignore_case", help_heading = PATTERNS)]
    no_ignore_case: bool,

    /// Match only whole words
    #[arg(short, long, help_heading = PATTERNS)]
    pub(crate) word_regexp: bool,

    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = PATTERNS)]
    pub(crate) line_regexp: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = PATTERNS)]
    pub(crate) invert_match: bool,

    /// Print only the number of selected lines in each file
    #[arg(short, long, help_heading = OUTPUT)]
    pub(crate) count: bool,

    /// Print only the names of the files that have a selected line
    #[arg(short = 'l', long, help_heading = OUTPUT)]
    pub(crate) files_with_matches: bool,

    /// Print only the names of the files that have none
    #[arg(short = 'L', long, overrides_with = "files_with_matches", help_heading = OUTPUT)]
    pub(crate) files_without_match: bool,

    /// Print nothing, and exit 0 at the first selected line
    #[arg(short, long, alias = "silent", help_heading = OUTPUT)]
    pub(crate) quiet: bool,

    /// Print only the parts that match, each on a line of its own
    #[arg(short, long, help_heading = OUTPUT)]
    pub(crate) only_matching: bool,

    /// Stop reading a file after N selected lines
    #[arg(short, long, value_name = "N", allow_negative_numbers = true, help_heading = OUTPUT)]
    pub(crate) max_count: Option<i64>,

    /// Put the line number before each line
    #[arg(short = 'n', long, help_heading = OUTPUT)]
    pub(crate) line_number: bool,

    /// Put the offset in the decoded content before each line
    #[arg(short, long, help_heading = OUTPUT)]
    pub(crate) byte_offset: bool,

    /// Put the file name before each line, which is the default for several files
    #[arg(short = 'H', long, help_heading = OUTPUT)]
    pub(crate) with_filename: bool,

    /// Leave the file name out
    #[arg(short = 'h', long, overrides_with = "with_filename", help_heading = OUTPUT)]
    pub(crate) no_filename: bool,

    /// Use NAME as the file name of standard input
    #[arg(long, value_name = "NAME", default_value = "(standard input)", help_heading = OUTPUT)]
    pub(crate) label: OsString,

    /// End each file name with a zero byte
    #[arg(short = 'Z', long, help_heading = OUTPUT)]
    pub(crate) null: bool,

    /// Highlight matches, in the colours of GREP_COLORS
    #[arg(long, alias = "colour", value_name = "WHEN", help_heading = OUTPUT)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub(crate) color: Option<When>,

    /// Write each line at once
    #[arg(long, help_heading = OUTPUT)]
    pub(crate) line_buffered: bool,

    /// Do not report files that cannot be read
    #[arg(short = 's', long, help_heading = OUTPUT)]
    pub(crate) no_messages: bool,

    /// Also print N lines after each selected line
    #[arg(short = 'A', long, value_name = "N", help_heading = CONTEXT)]
    pub(crate) after_context: Option<usize>,

    /// Also print N lines before each selected line
    #[arg(short = 'B', long, value_name = "N", help_heading = CONTEXT)]
    pub(crate) before_context: Option<usize>,

    /// Also print N lines on both sides. -N does the same
    #[arg(short = 'C', long, value_name = "N", help_heading = CONTEXT)]
    pub(crate) context: Option<usize>,

    /// Print TEXT between groups of lines
    #[arg(long, value_name = "TEXT", default_value = "--", help_heading = CONTEXT)]
    pub(crate) group_separator: OsString,

    /// Print nothing between groups of lines
    #[arg(long, overrides_with = "group_separator", help_heading = CONTEXT)]
    pub(crate) no_group_separator: bool,

    /// Search the files in folders, or in the current folder if none is named
    #[arg(short, long, help_heading = FILES)]
    pub(crate) recursive: bool,

    /// Do the same, and follow all symbolic links
    #[arg(short = 'R', long, help_heading = FILES)]
    pub(crate) dereference_recursive: bool,

    /// Search only the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub(crate) include: Vec<glob::Pattern>,

    /// Skip the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub(crate) exclude: Vec<glob::Pattern>,

    /// Skip the folders whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub(crate) exclude_dir: Vec<glob::Pattern>,

    /// Say only that binary data matches, print it as text, or take it not to match
    #[arg(long, value_name = "HOW", default_value = "binary", help_heading = FILES)]
    pub(crate) binary_files: BinaryFiles,

    /// Print binary data as text. A tar archive needs this
    #[arg(short = 'a', long, overrides_with = "binary_files", help_heading = FILES)]
    pub(crate) text: bool,

    /// Take binary data not to match
    #[arg(short = 'I', overrides_with_all = ["binary_files", "text"], help_heading = FILES)]
    pub(crate) skip_binary: bool,
}

/// Spells `-5` as `-C5`, unless it is the value of an option or comes after `--`.
pub(crate) fn expand_numbers(
    words: impl Iterator<Item = OsString>,
) -> impl Iterator<Item = OsString> {
    let (mut is_value, mut has_ended) = (false, false);
    words.map(move |word| {
        let text = word.to_string_lossy().into_owned();
        if std::mem::take(&mut is_value) || has_ended {
            return word;
        }
        has_ended = text == "--";
        let letters = text.strip_prefix('-').filter(|rest| !rest.starts_with('-')).unwrap_or("");
        is_value = matches!(&text[..], "--regexp" | "--file" | "--max-count")
            || letters
                .find(['e', 'f', 'm', 'A', 'B', 'C'])
                .is_some_and(|at| at + 1 == letters.len());
        match letters.parse::<usize>() {
            Ok(lines) => format!("-C{lines}").into(),
            Err(_) => word,
        }
    })
}
