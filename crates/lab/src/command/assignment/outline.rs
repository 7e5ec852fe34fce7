//! Parses just enough of a Java file to tell which other files it needs. Only those are compiled,
//! so unrelated or unfinished work in the same folder does no harm.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::sources::{Language, Submission, distance};
use crate::diagnose::source::without_comments_and_literals;

pub struct Outline {
    pub file: PathBuf,
    pub package: Option<String>,
    /// The types that it declares, nested ones included.
    types: Vec<String>,
    /// Every name in its code, dotted or not.
    names: BTreeSet<String>,
}

impl Outline {
    pub fn read(file: &Path) -> Self {
        let code = without_comments_and_literals(&String::from_utf8_lossy(
            &std::fs::read(file).unwrap_or_default(),
        ));
        let is_gap = |it: char| !it.is_alphanumeric() && !"_$.".contains(it);
        let words = Vec::from_iter(code.split(is_gap).filter(|word| !word.is_empty()));
        let after = |keywords: &[&str]| {
            Vec::from_iter(
                words.windows(2).filter(|it| keywords.contains(&it[0])).map(|it| it[1].to_owned()),
            )
        };
        Self {
            file: file.to_owned(),
            package: after(&["package"]).into_iter().next(),
            types: after(&["class", "interface", "enum", "record"]),
            names: words.iter().map(|word| (*word).to_owned()).collect(),
        }
    }

    fn stem(&self) -> String {
        self.file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The full name of the class that the file is named for.
    pub fn class(&self) -> String {
        let stem = self.stem();
        let own =
            self.types.iter().find(|it| it.eq_ignore_ascii_case(&stem)).or(self.types.first());
        Vec::from_iter(self.package.iter().chain([own.unwrap_or(&stem)]).cloned()).join(".")
    }

    /// Whether this file belongs to `package`, or imports all of it.
    pub fn sees_all_of(&self, package: &str) -> bool {
        self.package.as_deref() == Some(package) || self.names.contains(&format!("{package}."))
    }

    /// Whether `name`, as this file uses it, can be the type that `other` declares.
    fn means(&self, name: &str, other: &Self) -> bool {
        let says = |full: String| {
            self.names.iter().any(|it| *it == full || it.starts_with(&format!("{full}.")))
        };
        let is_imported = || self.names.iter().any(|it| it.ends_with(&format!(".{name}")));
        other.types.iter().any(|it| it == name)
            && match &other.package {
                Some(package) if other.package != self.package => {
                    self.names.contains(&format!("{package}.")) || says(format!("{package}.{name}"))
                }
                package => *package == self.package && !is_imported(),
            }
    }
}

pub fn read_all(submission: &Submission) -> Vec<Outline> {
    let java = submission.files.iter().filter(|file| Language::of(file) == Some(Language::Java));
    java.map(|file| Outline::read(file)).collect()
}

/// `main`, and then the files that it needs.
pub fn needed(all: &[Outline], main: &Path) -> Vec<PathBuf> {
    let mut found = Vec::from_iter(all.iter().filter(|it| it.file == main));
    let mut done = 0;
    while let Some(&user) = found.get(done) {
        for name in BTreeSet::from_iter(user.names.iter().flat_map(|name| name.split('.'))) {
            if found.iter().any(|it| user.means(name, it)) {
                continue;
            }
            // A type in a file of another name counts only in the same folder, as a last resort.
            let is_offered =
                |it: &&Outline| it.stem() == name || it.file.parent() == user.file.parent();
            let offers = all.iter().filter(|it| user.means(name, it)).filter(is_offered);
            found.extend(
                offers.min_by_key(|it| (it.stem() != name, distance(&user.file, &it.file))),
            );
        }
        done += 1;
    }
    found.into_iter().map(|it| it.file.clone()).collect()
}
