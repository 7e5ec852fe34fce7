//! Outputs that are descriptors, links, locked or full of holes.

use std::fs;
use std::os::unix::fs::MetadataExt;

use crate::folder::{Folder, assert_fails, text};
use crate::shell::{DRAFTS, has_root};

/// A folder with the text `a`, and `coded`, which is what `Chain -` makes of it.
fn scene() -> Folder {
    let folder = Folder::with(&[("a", &text())]);
    folder.sh("Chain - a >coded").success();
    folder
}

#[test]
fn repair_appends_to_none_of_its_copies() {
    let folder = scene();
    folder.sh("bwc -c a >one && cp one two && cp one kept").success();
    for copy in ["one", "two"] {
        assert_fails(
            folder.sh(&format!("bwc --repair -c one two >>{copy}")),
            1,
            "input file itself",
        );
        assert!(folder.read(copy) == folder.read("kept"), "{copy}");
    }
}

#[test]
fn a_descriptor_is_written_through() {
    let folder = scene();
    let names = ["/dev/fd/3", "link", "/dev/stderr 2>&3", "/proc/self/fd/3", "/proc/$$/fd/3"];
    folder.sh("ln -s /dev/fd/3 link").success();
    for name in &names[..if cfg!(target_os = "linux") { 5 } else { 3 }] {
        let script = format!(
            "echo old >log; exec 3>>log; Chain + coded {name} && bwc -c a | bwc -d -o {name} && echo end >&3"
        );
        folder.sh(&script).success();
        assert!(
            folder.read("log") == [b"old\n", &text()[..], &text(), b"end\n"].concat(),
            "{name}"
        );
    }
}

#[test]
fn a_dangling_link_stays_a_link() {
    for command in ["Chain + -f coded link", "bwc -c a | bwc -df -o link"] {
        let folder = scene();
        folder.sh(&format!("mkdir d; ln -s d/next link; ln -s end d/next; {command}")).success();
        assert!(folder.path("link").is_symlink() && folder.path("d/next").is_symlink());
        assert!(folder.read("d/end") == text());
    }
    assert_fails(scene().sh("ln -s loop loop; Chain - a loop"), 1, "cannot create loop");
}

#[test]
fn a_stage_command_replaces_a_file_only_when_forced_and_successful() {
    for draft in DRAFTS {
        let folder = scene();
        let run = |script| folder.sh(&format!("export BWC_PORTABLE={draft}; {script}"));
        run("echo old >out; ln -s out link").success();
        for script in ["Chain - a out", "Chain + coded out", "Chain - a link", "Chain - out out"] {
            assert_fails(run(script), 1, "it already exists; use -f");
        }
        assert_fails(run("Chain + -f a out"), 2, "Chain: ");
        assert_eq!(folder.read("out"), b"old\n");
        run("Chain - -f a link && Chain + -f out out && Chain - a /dev/null").success();
        assert!(folder.read("link") == text() && folder.path("link").is_symlink());
        assert_eq!(folder.names(), ["a", "coded", "link", "out"]);
    }
}

#[test]
fn a_stage_command_keeps_hard_links_and_clears_set_id_bits() {
    for (draft, setup) in DRAFTS.into_iter().zip(["ln out twin", "ln -s out twin"]) {
        let folder = scene();
        let script = format!(
            "export BWC_PORTABLE={draft}; cat a a >out; chmod 6751 out; chmod 755 a; {setup}"
        );
        assert_fails(folder.sh(&format!("{script}; Chain + -f a out")), 2, "Chain: ");
        assert!(folder.read("twin") == text().repeat(2));
        folder.sh("Chain - -f a out && Chain + -f out out").success();
        assert!(folder.read("twin") == text() && folder.read("out") == text());
        assert_eq!(fs::metadata(folder.path("out")).unwrap().mode() & 0o7777, 0o751);
        assert_eq!(folder.names(), ["a", "coded", "out", "twin"]);
    }
}

#[test]
fn a_stage_command_may_write_what_the_shell_may() {
    let folder = scene();
    let run = |script| folder.sh_unprivileged("Chain", script);
    assert_fails(
        run("echo old >locked; chmod 444 locked; Chain + -f coded locked"),
        1,
        "Permission denied",
    );
    assert_eq!(folder.read("locked"), b"old\n");

    assert_fails(run("mkdir d; echo old >d/out; chmod 555 d; Chain + -f a d/out"), 2, "Chain: ");
    assert_eq!(folder.read("d/out"), b"old\n");
    run("Chain + -f coded d/out; status=$?; chmod 755 d; exit $status").success();
    assert!(folder.read("d/out") == text());

    if has_root() {
        folder.sh("echo old >theirs; chmod 666 theirs coded").success();
        run("Chain + -f coded theirs").success();
        assert!(folder.read("theirs") == text());
        assert_eq!(fs::metadata(folder.path("theirs")).unwrap().uid(), 0);
    }
}

#[test]
fn set_id_bits_do_not_pass_to_the_output() {
    let folder = scene();
    folder.sh("chmod 6755 a; bwc a; bwzip2 -k a; chmod 6755 a.bz2; bwzip2 -dfk a.bz2").success();
    for name in ["a", "a.bwc"] {
        assert_eq!(fs::metadata(folder.path(name)).unwrap().mode() & 0o7777, 0o755);
    }
}

#[test]
fn decoding_leaves_holes() {
    let hole = vec![0; 1 << 20];
    let image = [&hole, &text()[..], &hole].concat();
    let folder = Folder::with(&[("image", &image)]);
    folder.sh("bwc -1 image; bwzip2 -k image; Chain - --stages mtf image image.mtf; dd if=/dev/null of=probe bs=1k seek=2k").success();
    let is_sparse = |name| fs::metadata(folder.path(name)).unwrap().blocks() * 512 < 1 << 19;
    for (script, has_holes) in [
        ("bwc -d -o out image.bwc", true),
        ("bwc -dc image.bz2 >out", true),
        ("cp image.bz2 out.bz2; bwzip2 -d out.bz2", true),
        ("Chain + image.mtf out", true),
        ("bwc -d --no-sparse -o out image.bwc", false),
        ("bwzip2 -dc --no-sparse image.bz2 >out", false),
        ("Chain + --no-sparse image.mtf out", false),
        ("bwc -dc image.bwc >>out", false),
        ("tr '\\0' x <image >out; bwc -dc image.bwc 1<>out", false),
    ] {
        folder.sh(&format!("rm -f out; {script}")).success();
        assert!(folder.read("out") == image, "{script}");
        assert_eq!(is_sparse("out"), has_holes && is_sparse("probe"), "{script}");
    }
    folder.sh("{ bwc -dc image.bwc image.bz2; echo end; } >out").success();
    assert!(folder.read("out") == [&image[..], &image, b"end\n"].concat());
}
