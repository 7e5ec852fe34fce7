//! What the table says about a stage, and how a row is found by name.

use crate::build::Built;
use crate::options::Options;
use crate::{Error, Result, STAGES};

type Builder = fn(&Options) -> Result<Built>;

/// One row of [`STAGES`].
#[derive(Debug)]
pub struct StageInfo {
    /// The name in recipes, which is also the file extension.
    pub name: &'static str,
    /// Other accepted names.
    pub aliases: &'static [&'static str],
    /// The filter that runs this stage alone.
    pub command: &'static str,
    /// The long flag and its value that pick this stage, where the command runs several.
    pub selector: Option<(&'static str, &'static str)>,
    /// The options that a recipe may set.
    pub options: &'static [OptionInfo],
    /// What the stage does, in one line.
    pub summary: &'static str,
    pub(crate) build: Builder,
}

/// An option of a stage. Its name is also a long flag of the stage's command.
#[derive(Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name in recipes.
    pub name: &'static str,
    /// What the value looks like, such as `9..16`. A switch has none.
    pub value: Option<&'static str>,
    /// What the option does, in one line.
    pub summary: &'static str,
}

impl StageInfo {
    pub(crate) const fn new(name: &'static str, command: &'static str, build: Builder) -> Self {
        Self { name, aliases: &[], command, selector: None, options: &[], summary: "", build }
    }

    pub(crate) const fn about(self, summary: &'static str) -> Self {
        Self { summary, ..self }
    }

    pub(crate) const fn also_called(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) const fn selected_by(self, flag: &'static str, value: &'static str) -> Self {
        Self { selector: Some((flag, value)), ..self }
    }

    pub(crate) const fn taking(self, options: &'static [OptionInfo]) -> Self {
        Self { options, ..self }
    }

    /// The stage with this name or alias. The error suggests a near one.
    pub fn find(name: &str) -> Result<&'static Self> {
        STAGES.iter().find(|info| info.names().any(|known| known == name)).ok_or_else(|| {
            let advice = advise(name, STAGES.iter().map(|info| (info.name, info.command)));
            Error::invalid_option(format!("there is no stage {name:?}; {advice}"))
        })
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }

    /// The stage that this one's command runs when its selector is `value`.
    pub(crate) fn sibling(&self, value: &str) -> Result<&'static Self> {
        let mut siblings = STAGES
            .iter()
            .filter(|info| info.command == self.command)
            .filter_map(|info| Some((info.selector?.1, info)));
        let values = siblings.clone().map(|(value, info)| (value, info.name));
        siblings.find(|&(known, _)| known == value).map(|(_, info)| info).ok_or_else(|| {
            let advice = advise(value, values);
            Error::invalid_option(format!("{} has no variant {value:?}; {advice}", self.name))
        })
    }

    /// The place of an option in [`options`](Self::options).
    pub(crate) fn option_index(&self, name: &str) -> Result<usize> {
        self.options.iter().position(|option| option.name == name).ok_or_else(|| {
            let advice = advise(name, self.options.iter().map(|option| (option.name, option.name)));
            Error::invalid_option(format!("{} has no option {name:?}; {advice}", self.name))
        })
    }
}

/// Suggests the choice that `typed` most resembles, or else lists them all. Each choice comes
/// with another word by which people know it.
fn advise(typed: &str, choices: impl Iterator<Item = (&'static str, &'static str)>) -> String {
    const LEAST_LIKENESS: f64 = 0.5;
    let typed = typed.to_lowercase();
    let likeness =
        |word: &str| strsim::normalized_damerau_levenshtein(&typed, &word.to_lowercase());
    let scored: Vec<_> =
        choices.map(|(name, other)| (name, likeness(name).max(likeness(other)))).collect();
    // Among equals the last maximum wins, and the first choice should.
    match scored.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)) {
        None => "it takes none".to_owned(),
        Some(&(name, score)) if score >= LEAST_LIKENESS => format!("did you mean {name:?}?"),
        Some(_) => {
            let names: Vec<_> = scored.iter().map(|&(name, _)| name).collect();
            format!("choose from {}", names.join(", "))
        }
    }
}
