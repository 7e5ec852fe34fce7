//! One stage of a recipe, with its options set.

use std::any::Any;
use std::ffi::OsString;
use std::fmt;
use std::str::FromStr;

use crate::build::Built;
use crate::options::{self, Options};
use crate::{Error, Result, Stage, StageInfo};

/// An upper bound on the size of any stage's tables, lengths and end marks.
const HEADER_ROOM: u64 = 4096;

/// A stage with its options, spelt `name` or `name:option=value,switch`.
#[derive(Clone)]
pub struct Step {
    info: &'static StageInfo,
    options: Options,
    built: Built,
}

impl Step {
    /// The stage's row in the table.
    pub fn info(&self) -> &'static StageInfo {
        self.info
    }

    /// The stage, ready to run.
    pub fn stage(&self) -> &dyn Stage {
        &*self.built.stage
    }

    /// The stage as its own crate's type, if that is `S`.
    ///
    /// ```
    /// let step: chain::Step = "mtf:alphabet=ACGT".parse()?;
    /// assert_eq!(step.downcast::<mtf::MoveToFront>().unwrap().start.symbols(), b"ACGT");
    /// # Ok::<(), chain::Error>(())
    /// ```
    pub fn downcast<S: Stage + Any>(&self) -> Option<&S> {
        (&*self.built.stage as &dyn Any).downcast_ref()
    }

    /// The flags that make the stage's [command](StageInfo::command) run this step.
    pub fn flags(&self) -> Vec<OsString> {
        let selector = self.info.selector.map(|(flag, value)| format!("--{flag}={value}").into());
        selector.into_iter().chain(self.options.flags()).collect()
    }

    /// An upper bound on the length of an encoding of `length` bytes.
    pub(crate) fn max_encoded_len(&self, length: u64) -> u64 {
        // The cast saturates.
        ((length as f64 * self.built.growth).ceil() as u64).max(length).saturating_add(HEADER_ROOM)
    }
}

impl FromStr for Step {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, mut settings) = match text.split_once(':') {
            Some((name, settings)) => (name, settings.split(',').collect()),
            None => (text, Vec::new()),
        };
        let mut info = StageInfo::find(name)?;
        // As on the command line, `rle:scheme=gamma` means `rle-gamma`.
        if let Some((flag, _)) = info.selector
            && let Some(index) = settings.iter().position(|text| options::split(text).0 == flag)
        {
            info = info.sibling(options::split(settings.remove(index)).1.unwrap_or_default())?;
        }
        let options = Options::parse(info.name, info.selector, info.options, &settings)?;
        let built = (info.build)(&options).map_err(|error| error.in_stage(info.name))?;
        Ok(Self { info, options, built })
    }
}

/// The canonical spelling: the stage's own name, and the options given in the table's order.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}{}", self.info.name, self.options))
    }
}

impl fmt::Debug for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Steps are equal when their canonical spellings are.
impl PartialEq for Step {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Step {}
