//! The manual pages, the shell completions and the magic file, laid out under a prefix.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::libraries::Entry;
use crate::cross::Runner;
use crate::workspace;

/// Each kind of `--generate`, and where its document goes. `*` is the command's name.
const GENERATED: [(&str, &str); 5] = [
    ("man", "share/man/man1/*.1"),
    ("bash", "share/bash-completion/completions/*"),
    ("zsh", "share/zsh/site-functions/_*"),
    ("fish", "share/fish/vendor_completions.d/*.fish"),
    ("powershell", "share/powershell/*.ps1"),
];

/// The documents of `commands`, each given by its name and its file. The commands print them
/// themselves, which also shows that they run.
pub fn entries(commands: &[(String, PathBuf)], runner: &Runner) -> Result<Vec<(PathBuf, Entry)>> {
    let magic = workspace::read(&workspace::root().join("crates/cli/bwc.magic"))?;
    let mut entries = vec![("share/bwc/bwc.magic".into(), Entry::Data(magic))];
    for (name, binary) in commands {
        for (kind, pattern) in GENERATED {
            let document = runner.output(binary, &["--generate", kind], b"")?;
            ensure!(!document.is_empty(), "{name} --generate {kind} wrote nothing");
            entries.push((pattern.replace('*', name).into(), Entry::Data(document)));
        }
    }
    Ok(entries)
}
