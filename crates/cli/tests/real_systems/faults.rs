//! Fails each system call of a run in turn, with strace. The rule: either the exit is 0 and the
//! output is whole, or it is not, the input is intact, and the output's name holds what it held
//! before or a whole new file.

use std::collections::BTreeMap;
use std::fs;
use std::process::Output;

use predicates::str::contains;

use crate::folder::{Folder, assert_fails, text, text_bwc, text_bz2};
use crate::shell::{DRAFTS, NOBODY, eventually, has, has_root};

const CALLS: &str = "read,write,close,fsync,fdatasync,syncfs,?link,linkat,?rename,?renameat,renameat2,\
    ?unlink,unlinkat,fchmod,utimensat,ftruncate,lseek,copy_file_range,openat,flistxattr,fremovexattr";

/// Failing one of these always shows in the exit.
const NEVER_SILENT: [&str; 8] =
    ["write", "fsync", "syncfs", "linkat", "rename", "renameat2", "fchmod", "ftruncate"];

struct Case {
    setup: &'static str,
    command: &'static str,
    /// Each input, and the output that is made of it.
    files: Vec<(String, String)>,
}

fn case(setup: &'static str, command: &'static str, input: &str, output: &str) -> Case {
    Case { setup, command, files: vec![(input.to_owned(), output.to_owned())] }
}

type Files = BTreeMap<String, Vec<u8>>;

fn files(folder: &Folder) -> Files {
    folder.names().into_iter().map(|name| (name.clone(), folder.read(name))).collect()
}

impl Case {
    /// The files before and after a run under strace's `options`, its result, and its trace.
    fn run(&self, draft: &str, options: &str) -> (Files, Files, Output, String) {
        let holes =
            bwc::compress(&[vec![0; 9000], text(), vec![0; 9000]].concat(), &bwc::Options::new());
        let folder = Folder::with(&[
            ("a", &text()),
            ("b.bwc", &text_bwc()),
            ("c.bz2", &text_bz2()),
            ("h.bwc", &holes.unwrap()),
        ]);
        if !self.setup.is_empty() {
            folder.sh(self.setup).success();
        }
        let (before, log) = (files(&folder), tempfile::NamedTempFile::new().unwrap());
        let script = format!(
            "exec strace -qq -o {} -e 'trace={CALLS}' {options} {}",
            log.path().display(),
            self.command
        );
        // The loader would look for each library in each of Cargo's folders.
        let run = folder
            .script(&script)
            .env("BWC_PORTABLE", draft)
            .env_remove("LD_LIBRARY_PATH")
            .output()
            .unwrap();
        (before, files(&folder), run, fs::read_to_string(log.path()).unwrap())
    }

    /// Returns the names of the calls that were made to fail.
    fn check(&self, draft: &str) -> Vec<String> {
        let (_, whole, run, trace) = self.run(draft, "");
        assert!(run.status.success(), "{}: {run:?}", self.command);
        // What comes before the first input is opened is the loader's and the runtime's.
        let first = format!("\"{}\"", self.files[0].0);
        let start = trace.lines().position(|line| line.contains(&first)).unwrap();
        let (mut counts, mut failed) = (BTreeMap::new(), Vec::new());
        for (index, line) in trace.lines().enumerate() {
            let call = line.split('(').next().unwrap();
            let count = *counts.entry(call).and_modify(|count| *count += 1).or_insert(1);
            // Nothing can be done about a spool that cannot be removed.
            let is_spool = call.contains("unlink") && line.contains("/.bwc-");
            if index < start || line.contains("/proc/") || is_spool {
                continue;
            }
            let (before, after, run, _) =
                self.run(draft, &format!("-e inject={call}:error=EIO:when={count}"));
            let context = format!("{} with drafts {draft}, failing {line}: {run:?}", self.command);
            if run.status.success() {
                assert!(after == whole && !NEVER_SILENT.contains(&call), "{context}");
            } else {
                assert!(run.status.code() == Some(1) && !run.stderr.is_empty(), "{context}");
                for (input, output) in &self.files {
                    let is_made = after.get(output) == whole.get(output);
                    assert!(is_made || after.get(output) == before.get(output), "{context}");
                    // In a batch, the other files go on.
                    let is_done = is_made && (self.files.len() > 1 || input == output);
                    assert!(is_done || after.get(input) == before.get(input), "{context}");
                }
                let is_known = |name| before.contains_key(name) || whole.contains_key(name);
                assert!(after.keys().all(is_known), "{context} left {:?}", after.keys());
            }
            failed.push(call.to_owned());
        }
        failed
    }
}

fn check_all(cases: &[Case], expected: &[&str]) {
    if has("strace") {
        let failed = Vec::from_iter(
            cases.iter().flat_map(|case| DRAFTS.map(|draft| case.check(draft))).flatten(),
        );
        for call in
            ["read", "write", "close", "sync", "link", "rename", "chmod"].iter().chain(expected)
        {
            assert!(failed.iter().any(|name| name.contains(call)), "{call} was never failed");
        }
    }
}

#[test]
fn bwc_loses_nothing_whichever_call_fails() {
    let cases = [
        case("echo old >old", "bwc -T1 -f --rm a -o old", "a", "old"),
        case("", "bwc -T1 -d --rm h.bwc", "h.bwc", "h"),
    ];
    check_all(&cases, &["unlink", "ftruncate"]);
}

#[test]
fn bwzip2_loses_nothing_whichever_call_fails() {
    let cases = [
        case("", "bwzip2 -n1 a", "a", "a.bz2"),
        case("echo old >c", "bwzip2 -n1 -df c.bz2", "c.bz2", "c"),
    ];
    check_all(&cases, &["unlink"]);
}

#[test]
fn a_stage_command_loses_nothing_whichever_call_fails() {
    let cases = [
        case("", "Chain - --stages mtf a new", "a", "new"),
        case("", "Chain - --stages mtf -f a a", "a", "a"),
        case("cat a a >old; ln old twin", "Chain - --stages mtf -f a old", "a", "old"),
    ];
    check_all(&cases, &["ftruncate"]);
}

#[test]
fn a_batch_loses_nothing_whichever_call_fails() {
    let files = Vec::from_iter((1..=2).map(|n| (n.to_string(), format!("{n}.bz2"))));
    let batch = Case {
        setup: "echo 1 >1; echo 2 >2; echo old >2.bz2",
        command: "bwzip2 -n1 -f 1 2",
        files,
    };
    check_all(&[batch], &["unlink"]);
}

/// The calls among `names` that `command` makes, in order.
fn calls(folder: &Folder, names: &str, command: &str) -> Vec<String> {
    let log = tempfile::NamedTempFile::new().unwrap();
    folder
        .sh(&format!("strace -qq -o {} -e 'trace={names}' {command}", log.path().display()))
        .success();
    let trace = fs::read_to_string(log.path()).unwrap();
    let kinds = ["sync", "unlink", "link", "rename"];
    let kind =
        |line: &str| kinds.into_iter().find(|kind| line.split('(').next().unwrap().contains(kind));
    trace.lines().filter_map(kind).map(|kind| kind.replace("rename", "link")).collect()
}

#[test]
fn files_are_synced_together_before_and_after_they_are_named() {
    const NAMES: &str = "fsync,syncfs,linkat,renameat2,?unlink,unlinkat";
    if !has("strace") {
        return;
    }
    let folder = Folder::with(&[("a", b"a")]);
    assert_eq!(calls(&folder, "fsync", "Chain - -f a a"), ["sync"; 3]);
    assert_eq!(calls(&folder, "fsync", "Chain + --no-sync -f a a"), [""; 0]);
    assert_eq!(calls(&folder, NAMES, "bwzip2 a"), ["sync", "link", "sync", "sync", "unlink"]);
    assert_eq!(calls(&folder, NAMES, "bwzip2 -d --no-sync a.bz2"), ["link", "unlink"]);
    folder.sh("for n in $(seq 40); do echo $n >$n; done").success();
    let mut phases = calls(&folder, NAMES, "bwc --rm *");
    phases.dedup();
    assert_eq!(phases, ["sync", "link", "sync", "unlink"]);

    let names = folder.names();
    folder.sh("strace -f -o /dev/null -e inject=fsync,syncfs:error=EIO bwc -d --rm *").code(1);
    assert_eq!(folder.names(), names);
}

#[test]
fn where_links_are_not_allowed_a_draft_is_renamed() {
    if !has("strace") {
        return;
    }
    for (draft, renames) in [
        ("0", ""),
        ("0", "-e inject=renameat2:error=EINVAL"),
        ("1", "-e inject=renameat2:error=EINVAL"),
    ] {
        let folder = Folder::with(&[("a", &text()), ("a.bz2", b"old")]);
        let strace = format!(
            "BWC_PORTABLE={draft} strace -o /dev/null -e 'inject=?link,linkat:error=EPERM' {renames}"
        );
        folder
            .sh(&format!(
                "chmod 640 a; {strace} bwzip2 -f a && {strace} bwzip2 -d a.bz2; stat -c %a a"
            ))
            .stdout("640\n");
        assert!(folder.names() == ["a"] && folder.read("a") == text());
    }
}

#[test]
fn a_refused_chmod_is_told_and_keeps_the_input() {
    if has("strace") {
        let folder = Folder::with(&[("a", &text())]);
        let strace = "chmod 644 a; strace -o /dev/null -e inject=fchmod:error=EPERM";
        assert_fails(folder.sh(&format!("{strace} bwzip2 a")), 1, "the original's permissions");
        folder
            .sh(&format!("{strace} bwc a"))
            .success()
            .stderr(contains("the original's permissions"));
        assert_eq!(folder.names(), ["a", "a.bwc", "a.bz2"]);
    }
}

#[test]
fn a_file_that_changes_before_its_removal_is_kept() {
    for command in ["bwzip2 a", "bwc --rm a"].into_iter().filter(|_| has("strace")) {
        let folder = Folder::with(&[("a", &text())]);
        // The command stops itself at its first sync, after all of the input has been read.
        let script = format!(
            "exec strace -f -o log -e trace=fsync -e inject=fsync:signal=STOP:when=1 {command}"
        );
        let child = folder.script(&script).stderr(std::process::Stdio::piped()).spawn().unwrap();
        let log = || fs::read_to_string(folder.path("log")).unwrap_or_default();
        eventually(|| log().contains("stopped by SIGSTOP"));
        folder
            .sh(&format!("echo more >>a; kill -CONT {}", log().split(' ').next().unwrap()))
            .success();
        let run = assert_cmd::assert::OutputAssertExt::assert(child.wait_with_output().unwrap());
        assert_fails(run, 1, "changed while it was being read, so it is kept");
        assert!(folder.read("a").ends_with(b"more\n"));
    }
}

#[test]
fn a_broken_pipe_behind_a_file_is_a_failure() {
    let folder = Folder::with(&[("b.bwc", &text_bwc()), ("c.bz2", &text_bz2())]);
    let commands = [
        "bwc -d -T1 b.bwc",
        "bwzip2 -d -n1 c.bz2",
        "Chain + --stages mtf b.bwc new",
        "HexDump b.bwc >hex",
    ];
    for command in commands.into_iter().filter(|_| has("strace")) {
        for fault in [
            "-e inject=write:error=EPIPE:when=1",
            "-P $PWD/b.bwc -P $PWD/c.bz2 -e inject=read:error=EPIPE",
        ] {
            assert_fails(
                folder.sh(&format!("strace -o /dev/null {fault} {command}")),
                1,
                "Broken pipe",
            );
        }
    }
}

#[test]
fn a_failed_chown_keeps_the_input_unless_it_is_a_refusal() {
    if has("strace") && has_root() {
        let folder = Folder::with(&[("a", &text())]);
        let strace =
            format!("chown {NOBODY}:{NOBODY} a; strace -o /dev/null -e inject=fchown:error");
        assert_fails(folder.sh(&format!("{strace}=EDQUOT:when=1 bwzip2 a")), 1, "its group");
        assert_fails(folder.sh(&format!("{strace}=EIO:when=2 bwzip2 a")), 1, "its owner");
        assert_eq!(folder.names(), ["a"]);
        folder.sh(&format!("{strace}=EPERM bwzip2 a")).success().stderr("");
    }
}
