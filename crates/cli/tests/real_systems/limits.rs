//! Caps on memory and on open files.

use crate::folder::{Folder, assert_fails, skip};

/// Under an emulator, a cap on the address space would be the emulator's.
fn is_emulated() -> bool {
    std::env::var_os("BWC_EMULATED").inspect(|_| skip("the commands are emulated")).is_some()
}

#[test]
fn threads_are_cut_to_fit_the_address_space() {
    if is_emulated() {
        return;
    }
    let long = testkit::text(6 << 20, 1);
    let folder = Folder::with(&[("a", &long)]);
    let script =
        "ulimit -v 80000; bwc -1 -b2M -T64 a && bwzip2 -n64 -k a && bwc -dc -T64 a.bwc a.bz2 >out";
    folder.sh(script).success().stderr("");
    assert!(folder.read("out") == long.repeat(2));
}

#[test]
fn a_block_is_refused_only_for_what_it_needs() {
    if is_emulated() {
        return;
    }
    // Seven times the length of this block would not fit.
    let folder = Folder::with(&[("a", &testkit::text(12 << 20, 1))]);
    folder.sh("bwc -1 -b16M a; ulimit -v 100000; bwc -t a.bwc").success();
    let refused = folder.sh("ulimit -v 100000; bwc -t --memory 30M a.bwc");
    crate::folder::assert_fails(refused, 2, "raise the limit with --memory");
}

#[test]
fn under_any_cap_a_command_works_or_says_why_not() {
    if is_emulated() {
        return;
    }
    let input = testkit::text(1 << 20, 1);
    let folder = Folder::with(&[("a", &input)]);
    folder.sh("bwc a; bwzip2 -k a; Chain - a a.bwt.mtf.huff").success();
    let (before, mut outcomes) = (folder.names(), std::collections::BTreeSet::new());
    for (command, back) in [
        ("bwc -T4 -o out a", "bwc -d"),
        ("bwc -T4 -d -o out a.bwc", "cat"),
        ("bwc -T4 -d -o out <a.bz2", "cat"),
        ("bwc -T4 --format bz2 -o out a", "bwc -d"),
        ("Chain - a out", "Chain +"),
        ("Chain + a.bwt.mtf.huff out", "cat"),
    ] {
        for mebibytes in [12, 14, 16, 20, 28] {
            let capped = format!("ulimit -v {}; export BWC_PORTABLE=1; exec", mebibytes << 10);
            let tool = command.split(' ').next().unwrap();
            // The loader may have no room for the program itself.
            if folder.sh(&format!("{capped} {tool} --version")).try_success().is_err() {
                continue;
            }
            let run = folder.script(&format!("{capped} {command}")).output().unwrap();
            outcomes.insert(run.status.success());
            if run.status.success() {
                folder.sh(&format!("{back} <out | cmp - a && rm out")).success();
            } else {
                let lines = String::from_utf8_lossy(&run.stderr).lines().count();
                assert!(
                    matches!(run.status.code(), Some(1 | 2)) && lines == 1,
                    "{command}: {run:?}"
                );
            }
            assert_eq!(folder.names(), before, "{command} under {mebibytes} MiB");
        }
    }
    assert_eq!(outcomes.len(), 2, "the caps must lie on both sides of the need");
}

#[test]
fn a_batch_fits_the_limit_on_open_files() {
    let folder = Folder::with(&[]);
    folder.sh("for n in $(seq 100); do echo $n >$n; done; cat * >.all").success();
    for most in [12, 24, 64] {
        folder.sh(&format!("ulimit -n {most}; bwzip2 -n4 * && bwc -d -T4 --rm *")).success();
        folder.sh("cat * | cmp - .all").success();
    }
}

#[test]
fn a_file_over_a_stages_limit_is_refused_from_its_size() {
    if is_emulated() {
        return;
    }
    let folder = Folder::with(&[]);
    folder.sh("dd if=/dev/null of=huge bs=1048576 seek=2049").success();
    for stage in ["bwt", "huff", "words", "arith", "arith-static", "arith.mtf"] {
        // Reading it would pass either cap.
        let script = format!("ulimit -t 2; ulimit -d 200000; Chain - --stages {stage} huge");
        assert_fails(folder.sh(&script), 2, "longer than the format's limit");
    }
    assert_fails(folder.sh("ulimit -d 200000; Chain + --stages bwt huge"), 2, "format's limit");
}

#[test]
fn a_stage_holds_its_input_only_once() {
    if is_emulated() {
        return;
    }
    let script = "dd if=/dev/null of=zeros bs=1048576 seek=70; ulimit -v 131072
        cat zeros | Chain - --stages huff";
    Folder::with(&[]).sh(script).success().stdout(&b"\x80\x02\x30\0\0\0"[..]);
}
