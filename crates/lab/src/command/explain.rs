//! `bwlab explain`: each stage's working, as text or as one page of HTML.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use chain::{Limit, Recipe};
use codec::ErrorKind;
use frontend::{Failure, Input, Output};

use super::terminal;
use crate::direction::Direction;
use crate::explain::{
    self, Explanation, Given, LONGEST_INPUT, PAGE_WIDTH, View, columns, html, text,
};
use crate::rotations;
use crate::show::count;
use crate::typed::{self, Pipeline};

const EXAMPLE: &[u8] = b"ABRACADABRA!";

const EXAMPLES: &str = "\
Examples:
  bwlab explain bwt.mtf.huff 'ABRACADABRA!'             Encode a text with three stages
  bwlab explain bwt --first 3 --column 'ARD!RCAAAABB'   Undo the transform
  bwlab explain bwt 'ABRACADABRA!' --search BRA         Find a pattern without decoding
  bwlab explain huff notes.txt --html notes.html        Draw the trie on a web page
  bwlab explain table                                   Sort one column of a table by another";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Stages joined by dots, such as bwt.mtf.huff (Chain --list shows them all), or the word table
    #[arg(value_name = "RECIPE", value_parser = topic)]
    topic: Topic,

    /// A file, - for standard input, or the text itself [default: ABRACADABRA!]
    input: Vec<OsString>,

    /// Use TEXT as the input, even if a file has that name
    #[arg(long, conflicts_with = "input", allow_hyphen_values = true)]
    text: Option<OsString>,

    /// Show decoding. A file must be encoded already, but a text is encoded first
    #[arg(long)]
    decode: bool,

    /// Undo bwt, starting from this row. --column gives t[]
    #[arg(long, visible_alias = "row", value_name = "ROW")]
    first: Option<u32>,

    /// The last column t[], for --first
    #[arg(long, value_name = "T", requires = "first", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["input", "text"])]
    column: Option<OsString>,

    /// Also show how backward search finds PATTERN in the output of bwt
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    search: Option<OsString>,

    /// Write a web page with drawings instead of printing
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Show at most N rows of each table
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = clap::value_parser!(u16).range(1..))]
    rows: u16,

    /// Stop if a stage's output is longer than SIZE
    #[arg(long, value_name = "SIZE", default_value = "64M", value_parser = frontend::size)]
    max_output: u64,
}

#[derive(Clone)]
enum Topic {
    Stages(Pipeline),
    /// One column sorted by another.
    Table,
}

fn topic(text: &str) -> codec::Result<Topic> {
    if text == "table" { Ok(Topic::Table) } else { typed::pipeline(text).map(Topic::Stages) }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    if let Some(page) = &arguments.html {
        terminal::refuse_overwriting(page, &arguments.input)?;
    }
    match &arguments.topic {
        Topic::Stages(pipeline) => stages(&arguments, pipeline),
        Topic::Table => table(&arguments),
    }
}

fn table(arguments: &Arguments) -> Result<(), Failure> {
    const TITLE: &str = "Sorting a column by another";
    let is_for_stages = arguments.decode || arguments.first.is_some() || arguments.search.is_some();
    let text = match (&arguments.text, &arguments.input[..]) {
        (_, [_, _, ..]) => return Err(Failure::usage("one table is explained at a time")),
        _ if is_for_stages => {
            return Err(Failure::usage("--decode, --first and --search do not apply to a table"));
        }
        (Some(text), _) => text.as_encoded_bytes().to_vec(),
        (_, [file]) => read_up_to(Path::new(file), LONGEST_INPUT as u64)?,
        (_, []) => records::EXAMPLE_TABLE.into(),
    };
    let reordering = records::reorder(&text).ok_or_else(|| {
        Failure::bad_data("found no column that another column predicts")
            .with_hint("give a CSV or TSV table with a header line and up to 64 rows")
    })?;
    let blocks = columns::blocks(&reordering, arguments.rows.into());
    match &arguments.html {
        Some(path) => {
            let page = html::document(TITLE, &html::blocks(&blocks));
            terminal::store(Output::create(Some(path))?, &page)
        }
        None => Ok(terminal::print(&text::render_blocks(TITLE, &blocks))?),
    }
}

fn stages(arguments: &Arguments, Pipeline { recipe, direction }: &Pipeline) -> Result<(), Failure> {
    let decodes = arguments.decode || arguments.first.is_some();
    let direction =
        if decodes { Direction::Decode } else { direction.unwrap_or(Direction::Encode) };
    let pattern = arguments.search.as_ref().map(|pattern| pattern.as_encoded_bytes());
    if pattern.is_some() && recipe.steps().iter().all(|step| step.info().name != "bwt") {
        let hint = "try: bwlab explain bwt --search ABRA";
        return Err(Failure::usage("--search needs a recipe with bwt in it").with_hint(hint));
    }
    let Given { recipe, source, input } = given(arguments, recipe, direction)?;
    let mut explanation = Explanation::new(&recipe, direction, source, input);
    // On a terminal a trie is drawn one node to a line, so its width is no limit.
    let width = if arguments.html.is_some() { PAGE_WIDTH } else { f64::INFINITY };
    let view = View { rows: arguments.rows.into(), width, pattern };
    let limit = Limit::bytes(arguments.max_output);
    let outcome = explain::add_chapters(&mut explanation, &recipe, view, limit);
    let outcome = outcome.map_err(|error| match (direction, error.kind()) {
        (Direction::Encode, _) | (_, ErrorKind::LimitExceeded(_)) => Failure::from(error),
        _ => Failure::from(error).with_hint("to be decoded, the input must be encoded already"),
    });
    match &arguments.html {
        Some(path) => outcome
            .and_then(|()| terminal::store(Output::create(Some(path))?, &html::page(&explanation))),
        // The stages before a damaged layer are worth seeing.
        None if outcome.is_ok() || !explanation.chapters.is_empty() => {
            let printed = terminal::print(&text::render(&explanation));
            outcome.and(printed.map_err(Failure::from))
        }
        None => outcome,
    }
}

fn given(arguments: &Arguments, recipe: &Recipe, direction: Direction) -> Result<Given, Failure> {
    let Arguments { input, text, first, column, .. } = arguments;
    let flagged = text.as_ref().or(column.as_ref()).map(|text| text.as_encoded_bytes().to_vec());
    let words = Vec::from_iter(input.iter().map(|word| word.as_encoded_bytes())).join(&b' ');
    let as_is = |(source, input)| Given { recipe: recipe.clone(), source, input };
    if let Some(first) = first {
        let column = flagged.unwrap_or(words);
        if !typed::is_transform(recipe) || column.is_empty() {
            let hint = "try: bwlab explain bwt --first 3 --column 'ARD!RCAAAABB'";
            return Err(
                Failure::usage("--first is for bwt alone, and needs a column").with_hint(hint)
            );
        }
        let source = "The input is first and t[], as typed.".to_owned();
        return Ok(as_is((source, rotations::join(*first as usize, &column))));
    }
    let read = |path: &Path| from_file(path, recipe, arguments, direction).map(as_is);
    match (flagged, &input[..]) {
        (Some(text), _) => Ok(Given::text(recipe, direction, "the text given", text)?),
        (_, []) => {
            let piped = (!io::stdin().is_terminal()).then(|| read(Path::new("-"))).transpose()?;
            let name = "the course's example (--text or a file gives your own)";
            let example = || Ok(Given::text(recipe, direction, name, EXAMPLE.to_vec())?);
            piped.filter(|given| !given.input.is_empty()).map_or_else(example, Ok)
        }
        (_, [file]) if is_file(Path::new(file)) => read(Path::new(file)),
        _ => {
            refuse_other_meanings(recipe, input)?;
            let name = "the text given (no file has that name)";
            Ok(Given::typed(recipe, direction, name, words)?)
        }
    }
}

/// A name with a folder or an extension is a file's, whether or not it is there.
fn is_file(path: &Path) -> bool {
    let is_ending = |it: &str| !it.is_empty() && it.chars().all(|it| it.is_ascii_alphanumeric());
    let has_ending = path.extension().and_then(|it| it.to_str()).is_some_and(is_ending);
    path == "-" || path.symlink_metadata().is_ok() || has_ending || path.components().count() > 1
}

fn refuse_other_meanings(recipe: &Recipe, words: &[OsString]) -> Result<(), Failure> {
    let stages = words.iter().map_while(|word| typed::recipe(word.to_str()?).ok());
    let stages = String::from_iter(stages.map(|stage| format!(".{stage}")));
    let (cause, hint) = match words {
        _ if !stages.is_empty() => {
            ("stages are joined by dots", format!("{recipe}{stages} --text TEXT"))
        }
        [sign, ..] if sign == "+" => {
            ("the way back is --decode", format!("{recipe} --decode FILE"))
        }
        [sign, _, ..] if sign == "-" => ("encoding needs no sign", format!("{recipe} FILE")),
        _ if words.iter().all(|word| Path::new(word).is_file()) => {
            ("one file is explained at a time", format!("{recipe} FILE"))
        }
        _ => return Ok(()),
    };
    Err(Failure::usage(cause).with_hint(format!("try: bwlab explain {hint}")))
}

/// A sentence that says what the input is, and its bytes.
fn from_file(
    path: &Path,
    recipe: &Recipe,
    arguments: &Arguments,
    direction: Direction,
) -> Result<(String, Vec<u8>), Failure> {
    let most = match direction {
        Direction::Encode => LONGEST_INPUT as u64,
        Direction::Decode => recipe.max_layer_len(arguments.max_output),
    };
    let (name, mut input) = (terminal::input_name(path), read_up_to(path, most)?);
    if input.len() as u64 <= most {
        return Ok((format!("The input is {name}."), input));
    }
    if direction == Direction::Decode {
        Limit::bytes(arguments.max_output).check(input.len() as u64)?;
    }
    input.truncate(LONGEST_INPUT);
    Ok((format!("The input is {name}, cut to its first {}.", count(most, "byte")), input))
}

/// Reads one byte more than `most` if there is one, so that the caller can tell.
fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>, Failure> {
    let file = Input::open(Some(path)).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            Failure::from(error).with_hint("if that is the text itself, put --text before it")
        }
        _ => Failure::from(error),
    })?;
    let mut bytes = Vec::new();
    file.take(most.saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}
