//! Argument parsing with one-line errors, and the `--generate` flag that every command has.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, Command, Parser, ValueEnum, value_parser};
use clap_complete::Shell;
use codec::Choice;

use crate::failure::Failure;
use crate::manual;
use crate::output::Output;

const GENERATE: &str = "generate";

#[derive(Clone, Copy, ValueEnum)]
enum Document {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}

/// Parses `arguments`, the command's name first. Gives `None` when they only asked for help, the
/// version or a generated document, which has then been printed.
///
/// # Errors
/// If the arguments are wrong, or what they ask for cannot be printed.
pub fn parse<P: Parser>(
    arguments: impl IntoIterator<Item = OsString>,
) -> Result<Option<P>, Failure> {
    let generate = Arg::new(GENERATE)
        .long(GENERATE)
        .value_name("KIND")
        .value_parser(value_parser!(Document))
        .exclusive(true)
        .help_heading(None)
        .help("Print the manual page or a shell's completions");
    let mut command = P::command().arg(generate);
    command.set_bin_name(command.get_name().to_owned());
    let parsed = command.try_get_matches_from_mut(arguments).and_then(|matches| {
        match matches.get_one::<Document>(GENERATE) {
            Some(&document) => Ok(Err(document)),
            None => P::from_arg_matches(&matches).map(Ok),
        }
    });
    match parsed {
        Ok(Ok(parsed)) => return Ok(Some(parsed)),
        Ok(Err(document)) => print_document(document, command)?,
        Err(error) if error.use_stderr() => return Err(one_line(&error, &mut command)),
        Err(help) if io::stdout().is_terminal() => help.print()?,
        Err(help) => print(help.to_string().as_bytes())?,
    }
    Ok(None)
}

fn print(text: &[u8]) -> io::Result<()> {
    let mut output = Output::create(None)?;
    output.write_all(text)?;
    output.commit()
}

fn print_document(document: Document, mut command: Command) -> io::Result<()> {
    // The generator of completions panics on a failed write, so it gets a buffer.
    let mut text = Vec::new();
    let shell = match document {
        Document::Man => return print(&manual::page(command)?),
        Document::Bash => Shell::Bash,
        Document::Zsh => Shell::Zsh,
        Document::Fish => Shell::Fish,
        Document::Powershell => Shell::PowerShell,
    };
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut text);
    print(&text)
}

/// Folds clap's report, with its suggestions, and the usage into one line.
fn one_line(error: &clap::Error, command: &mut Command) -> Failure {
    let fold = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let report = error.to_string();
    let causes: Vec<_> = match error.kind() {
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => vec!["nothing to do".to_owned()],
        ErrorKind::MissingRequiredArgument if let Some(cause) = missing(error, command) => {
            vec![cause]
        }
        _ => report
            .trim_start_matches("error: ")
            .split("\n\n")
            .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"))
            .flat_map(|part| part.split("tip: "))
            .filter(|part| !part.trim().is_empty() && !is_useless_tip(part, error))
            .map(fold)
            .collect(),
    };
    // The report's own usage shows the flags that were typed as if they were required, but only it
    // knows the subcommand.
    let usage = report.split("\n\n").find(|part| part.starts_with("Usage:"));
    let usage = usage.filter(|_| command.has_subcommands());
    let usage = usage.map_or_else(|| command.render_usage().to_string(), str::to_owned);
    let causes = causes.join("; ");
    let stop = if causes.ends_with(['.', '?']) { "" } else { "." };
    Failure::usage(format!("{causes}{stop} {}", fold(&usage)))
}

/// Whether `tip` explains how to pass an unknown flag as a file name, although no such file exists.
fn is_useless_tip(tip: &str, error: &clap::Error) -> bool {
    let word = error.get(ContextKind::InvalidArg).map(ToString::to_string);
    tip.starts_with("to pass ") && !word.is_some_and(|word| Path::new(&word).exists())
}

/// Names a lone missing argument, and says what it is for.
fn missing(error: &clap::Error, command: &Command) -> Option<String> {
    let name = error.get(ContextKind::InvalidArg)?.to_string();
    let argument = command.get_positionals().find(|argument| argument.to_string() == name)?;
    Some(format!("{name} is required: {}", argument.get_help()?))
}

/// A clap value parser for a [`Choice`], which lists the spellings in `--help`.
pub fn choice<C: Choice>() -> impl TypedValueParser<Value = C> {
    PossibleValuesParser::new(C::ALL.iter().map(|choice| choice.name()))
        .try_map(|name| C::parse(&name))
}
