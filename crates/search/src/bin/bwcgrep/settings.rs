//! What the arguments and the environment ask for.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use bwc_search::{Encoding, Extent, Options, Pattern, Query, Syntax, Threads};
use frontend::{Failure, Input};

use crate::arguments::{Arguments, BinaryFiles, When};
use crate::colors::Colors;

const DEFAULT_MEMORY: u64 = 2 << 30;

/// What is printed for a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Lines,
    Matches,
    Count,
    NameIfFound,
    NameIfNotFound,
    Nothing,
}

pub(crate) struct Settings {
    pub(crate) arguments: Arguments,
    pub(crate) pattern: Pattern,
    pub(crate) options: Options,
    pub(crate) mode: Mode,
    pub(crate) threads: Threads,
    pub(crate) memory: u64,
    /// How many lines to select in a file.
    pub(crate) most: u64,
    /// How many lines of context follow the last of them.
    pub(crate) after: usize,
    pub(crate) has_context: bool,
    pub(crate) binary_files: BinaryFiles,
    pub(crate) encoding: Encoding,
    pub(crate) colors: Colors,
    pub(crate) flushes_lines: bool,
    /// Whether it is plain from the arguments that no line can be selected.
    pub(crate) selects_nothing: bool,
}

impl Settings {
    pub(crate) fn new(mut arguments: Arguments) -> Result<Self, Failure> {
        let (patterns, encoding) = (take_patterns(&mut arguments)?, encoding());
        let query = Query::any_of(&patterns).syntax(syntax(&arguments)).encoding(encoding);
        let pattern =
            query.ignore_case(arguments.ignore_case).extent(extent(&arguments)).compile()?;

        let mode = mode(&arguments);
        let prints_lines = matches!(mode, Mode::Lines | Mode::Matches);
        let [before, after] = [arguments.before_context, arguments.after_context]
            .map(|lines| lines.or(arguments.context).filter(|_| prints_lines));
        let has_context = before.or(after).is_some();
        let needs_positions = has_context || arguments.line_number || arguments.byte_offset;
        let binary_files = match arguments {
            Arguments { text: true, .. } => BinaryFiles::Text,
            Arguments { skip_binary: true, .. } => BinaryFiles::WithoutMatch,
            Arguments { binary_files, .. } => binary_files,
        };
        let options = Options::new()
            .invert(arguments.invert_match)
            .context(before.unwrap_or(0), after.unwrap_or(0))
            .positions(prints_lines && needs_positions)
            .detect_binary(binary_files != BinaryFiles::Text);

        let most = arguments.max_count.and_then(|count| count.try_into().ok()).unwrap_or(u64::MAX);
        let matches_all = extent(&arguments) == Extent::Anywhere && patterns == [[]];
        let is_futile = if arguments.invert_match { matches_all } else { patterns.is_empty() };
        let memory = arguments.memory.unwrap_or(DEFAULT_MEMORY);
        Ok(Self {
            pattern,
            options,
            mode,
            threads: Threads::new(arguments.threads),
            memory: memory.min(frontend::memory_budget().unwrap_or(memory)),
            most: if prints_lines || mode == Mode::Count { most } else { most.min(1) },
            after: after.unwrap_or(0),
            has_context,
            binary_files,
            encoding,
            colors: colors(arguments.color),
            flushes_lines: arguments.line_buffered || io::stdout().is_terminal(),
            selects_nothing: most == 0 || is_futile,
            arguments,
        })
    }
}

/// With `-e` or `-f`, the first operand is moved to the files.
fn take_patterns(arguments: &mut Arguments) -> Result<Vec<Vec<u8>>, Failure> {
    let mut given = std::mem::take(&mut arguments.regexp);
    match arguments.pattern.take() {
        Some(pattern) if given.is_empty() && arguments.file.is_empty() => given.push(pattern),
        Some(file) => arguments.files.insert(0, file.into()),
        None => {}
    }
    let mut patterns = Vec::from_iter(given.into_iter().map(OsString::into_encoded_bytes));
    for file in &arguments.file {
        patterns.extend(read_patterns(file)?);
    }
    Ok(patterns)
}

/// The lines of a file, without the last line feed. An empty file has none.
fn read_patterns(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let mut lines = Vec::new();
    let size = Input::open(Some(path))?.read_to_end(&mut lines)?;
    lines.pop_if(|byte| *byte == b'\n');
    Ok((size > 0).then_some(lines))
}

fn syntax(arguments: &Arguments) -> Syntax {
    match arguments {
        Arguments { extended_regexp: true, .. } => Syntax::Extended,
        Arguments { fixed_strings: true, .. } => Syntax::Fixed,
        Arguments { perl_regexp: true, .. } => Syntax::Rust,
        _ => Syntax::Basic,
    }
}

fn extent(arguments: &Arguments) -> Extent {
    match arguments {
        Arguments { line_regexp: true, .. } => Extent::Line,
        Arguments { word_regexp: true, .. } => Extent::Word,
        _ => Extent::Anywhere,
    }
}

fn mode(arguments: &Arguments) -> Mode {
    match arguments {
        Arguments { quiet: true, .. } => Mode::Nothing,
        Arguments { files_with_matches: true, .. } => Mode::NameIfFound,
        Arguments { files_without_match: true, .. } => Mode::NameIfNotFound,
        Arguments { count: true, .. } => Mode::Count,
        Arguments { only_matching: true, .. } => Mode::Matches,
        _ => Mode::Lines,
    }
}

/// The first of POSIX's variables that is set names the locale. Windows seldom has any, and its
/// arguments always arrive as UTF-8.
fn encoding() -> Encoding {
    let mut locales =
        ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| env::var(name).ok());
    let is_utf8 = |locale: String| locale.to_lowercase().replace('-', "").contains("utf8");
    match locales.find(|locale| !locale.is_empty()).map_or(cfg!(windows), is_utf8) {
        true => Encoding::Utf8,
        false => Encoding::Bytes,
    }
}

fn colors(when: Option<When>) -> Colors {
    let is_shown = io::stdout().is_terminal() && env::var("TERM").is_ok_and(|name| name != "dumb");
    match when {
        Some(When::Auto) if !is_shown => Colors::default(),
        None | Some(When::Never) => Colors::default(),
        Some(_) => Colors::new(&env::var("GREP_COLORS").unwrap_or_default()),
    }
}
