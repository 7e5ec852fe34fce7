//! Runs the examples in the README and in `docs`, and follows their links.
//!
//! Each block marked `sh` must succeed, and each marked `console` must print what it shows. A
//! page's blocks share a scratch folder, in order. They use GNU tar, so this runs on Linux only.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;
use walkdir::WalkDir;

use crate::workspace::{self, root};

/// The commands are built and on `PATH` already, and a test must install nothing.
const PRELUDE: &str = r#"set -eo pipefail; cargo() { :; }; pip() { :; }
git() { [ "$1" = clone ] || command git "$@"; }"#;

/// The programs that `recipes.md` runs. Outside CI, that page is skipped if one is missing.
const RECIPE_TOOLS: [&str; 7] = ["logrotate", "less", "rg", "ugrep", "vim", "git", "file"];

/// The files that the examples assume to exist.
const GIVEN: [&str; 5] = ["book", "book.txt", "notes.txt", "events.log", "src/main.txt"];

struct Example {
    script: String,
    output: Option<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let example = |(language, text): (&str, &str)| match language {
        "sh" => Some(Example { script: text.to_owned(), output: None }),
        "console" => {
            let lines = || text.split_inclusive('\n');
            let script = lines().filter_map(|line| line.strip_prefix("$ ")).collect();
            let output = lines().filter(|line| !line.starts_with("$ ")).collect();
            Some(Example { script, output: Some(output) })
        }
        _ => None,
    };
    blocks.filter_map(example).collect()
}

fn pages() -> Vec<PathBuf> {
    let docs = WalkDir::new(root().join("docs")).into_iter();
    let docs = docs.map(|entry| entry.unwrap().into_path());
    let docs = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    docs.chain([root().join("README.md")]).collect()
}

fn scratch_folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    for name in ["src", ".local/bin", ".cargo/share/bwc"] {
        fs::create_dir_all(folder.path().join(name)).unwrap();
    }
    for name in GIVEN {
        fs::write(folder.path().join(name), testkit::text(5000, 1)).unwrap();
    }
    let magic = folder.path().join(".cargo/share/bwc/bwc.magic");
    fs::copy(root().join("crates/cli/bwc.magic"), magic).unwrap();
    std::os::unix::fs::symlink(root().join("testdata"), folder.path().join("testdata")).unwrap();
    folder
}

/// Runs the examples of `page`, and describes each that fails.
fn failures(page: &str, binaries: &Path) -> Vec<String> {
    let folder = scratch_folder();
    let path = format!("{}:{}:/usr/sbin", binaries.display(), env::var("PATH").unwrap());
    let failure = |Example { script, output }| {
        let mut bash = Command::new("bash");
        bash.args(["-c", &format!("{PRELUDE}\n{script}")]).current_dir(&folder);
        let run = bash.env("PATH", &path).env("HOME", folder.path()).output().unwrap();
        let is_right = output.is_none_or(|output| run.stdout == output.as_bytes());
        (!run.status.success() || !is_right).then(|| format!("{script}gave {run:?}"))
    };
    examples(page).into_iter().filter_map(failure).collect()
}

#[test]
fn the_examples_run() {
    let binaries = workspace::test_binaries().unwrap();
    let wrong = "```sh\nfalse | true\n```\n```console\n$ HexDump\n1 bytes\n```\n```text\nno\n```";
    assert_eq!(failures(wrong, &binaries).len(), 2);

    let is_missing =
        |tool: &&str| which::which(tool).or(which::which(format!("/usr/sbin/{tool}"))).is_err();
    let missing = RECIPE_TOOLS.into_iter().find(is_missing).filter(|_| env::var_os("CI").is_none());
    for path in pages() {
        if let Some(tool) = missing.filter(|_| path.ends_with("recipes.md")) {
            eprintln!("recipes.md is skipped, since {tool} is not installed");
            continue;
        }
        let page = fs::read_to_string(&path).unwrap();
        assert!(!path.ends_with("README.md") || examples(&page).len() >= 3);
        assert_eq!(failures(&page, &binaries), [""; 0], "in {}", path.display());
    }
}

#[test]
fn every_page_with_rust_examples_is_a_doc_test() {
    let listed = fs::read_to_string(root().join("crates/testkit/src/pages.rs")).unwrap();
    for path in pages() {
        let name = path.strip_prefix(root()).unwrap().display();
        let has_rust = fs::read_to_string(&path).unwrap().contains("```rust");
        assert!(!has_rust || listed.contains(&format!("../{name}")), "add {name} to pages.rs");
    }
}

#[test]
fn the_links_lead_somewhere() {
    let anchor_of = |heading: &str| {
        let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -".contains(c));
        kept.collect::<String>().trim().replace(' ', "-").to_lowercase()
    };
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let links = page.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let leads_there = fs::read(target).is_ok_and(|bytes| {
                let text = String::from_utf8_lossy(&bytes);
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                anchor.is_empty() || headings.any(|heading| anchor_of(heading) == anchor)
            });
            assert!(leads_there, "{link} in {}", path.display());
        }
    }
}
