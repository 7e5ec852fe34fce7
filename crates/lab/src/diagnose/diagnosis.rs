//! The result of a diagnosis, and its wording for both the command and the page.

use super::mistakes::Cause;

#[derive(Clone, Default)]
pub struct Diagnosis {
    /// The proven causes. If there are none, the cause is unknown.
    pub causes: Vec<Cause>,
    pub closest: Option<Closest>,
    pub observations: Vec<Observation>,
}

/// Known mistakes that account for much of what the program does, but not for all of it.
#[derive(Clone)]
pub struct Closest {
    pub causes: Vec<Cause>,
    /// A sentence that says where they fall short.
    pub caveat: String,
}

/// Something that is true of every failure, and where it suggests looking.
#[derive(Clone, serde::Serialize)]
pub struct Observation {
    pub fact: String,
    pub hint: &'static str,
}

impl Observation {
    pub fn new(fact: impl Into<String>, hint: &'static str) -> Self {
        Self { fact: fact.into(), hint }
    }
}

impl Diagnosis {
    pub fn known(causes: impl IntoIterator<Item: Into<Cause>>) -> Self {
        Self { causes: causes.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    pub fn unknown(observations: impl IntoIterator<Item = Observation>) -> Self {
        Self { observations: observations.into_iter().collect(), ..Self::default() }
    }

    pub fn is_known(&self) -> bool {
        !self.causes.is_empty()
    }

    /// What to tell the student: paragraphs, each with a heading.
    pub fn paragraphs(&self) -> Vec<(String, String)> {
        if self.is_known() {
            let paragraph = |cause: &Cause| {
                let (summary, advice) = cause.mistake.describe();
                let detail = cause.detail.as_ref().map(|detail| format!("{detail} "));
                (format!("Likely cause: {summary}."), detail.unwrap_or_default() + advice)
            };
            return self.causes.iter().map(paragraph).collect();
        }
        let facts = self.observations.iter().map(|it| format!("{} {}", it.fact, it.hint));
        let closest = self.closest.iter().map(|Closest { causes, caveat }| {
            let (names, advice): (Vec<_>, Vec<_>) =
                causes.iter().map(|cause| cause.mistake.describe()).unzip();
            let heading = format!("The closest known mistake is {}.", names.join(", with "));
            (heading, format!("{caveat} {}", advice.join(" ")))
        });
        let unknown = ("The cause is unknown.".to_owned(), Vec::from_iter(facts).join(" "));
        [unknown].into_iter().chain(closest).collect()
    }
}
