//! Files that are done side by side fare as they would one after another, on every system.

mod folder;

use std::fs;

use folder::{BWC, BWZIP2, CHAIN, Folder, assert_fails, damaged, stdout, text, text_bz2};

fn content(number: usize) -> Vec<u8> {
    testkit::text(number * 37 % 3000, number as u64)
}

/// A folder of the files `00` to `59`, and their names.
fn sixty() -> (Folder, Vec<String>) {
    let (folder, names) = (Folder::with(&[]), Vec::from_iter((0..60).map(|n| format!("{n:02}"))));
    names
        .iter()
        .enumerate()
        .for_each(|(n, name)| fs::write(folder.path(name), content(n)).unwrap());
    (folder, names)
}

#[test]
fn each_file_gets_the_bytes_that_it_would_alone() {
    let as_bwc = |n| bwc::compress(&content(n), &bwc::Options::new()).unwrap();
    let as_bz2 = |n| bz2::compress(&content(n), &bz2::Options::new()).unwrap();
    let formats: [(_, _, _, &dyn Fn(usize) -> Vec<u8>); 2] =
        [(BWC, "--rm -T", "bwc", &as_bwc), (BWZIP2, "-n", "bz2", &as_bz2)];
    for ((program, flag, suffix, packed), threads) in
        formats.into_iter().flat_map(|format| [(format, 1), (format, 4)])
    {
        let (folder, names) = sixty();
        let run = |line: &str| {
            folder.pipe(
                program,
                &format!("{flag}{threads} {line} {}", folder.names().join(" ")),
                b"",
            )
        };
        assert!(stdout(run("-qc")) == Vec::from_iter((0..60).flat_map(packed)));
        let told = String::from_utf8(run("-v").success().get_output().stderr.clone()).unwrap();
        assert_eq!(Vec::from_iter(told.lines().map(|line| &line.trim()[..2])), names);
        assert!((0..60).all(|n| folder.read(format!("{n:02}.{suffix}")) == packed(n)));
        assert!(stdout(run("-qdc")) == Vec::from_iter((0..60).flat_map(content)));
        run("-d").success().stderr("");
        assert!(folder.names() == names && (0..60).all(|n| folder.read(&names[n]) == content(n)));
    }
}

#[test]
fn bwzip2_leaves_the_files_after_damage_alone() {
    let (folder, names) = sixty();
    folder.pipe(BWZIP2, &names.join(" "), b"").success();
    fs::write(folder.path("20.bz2"), damaged(text_bz2())).unwrap();
    let packed = folder.names();
    assert_fails(
        folder.pipe(BWZIP2, &format!("-d -n4 {}", packed.join(" ")), b""),
        2,
        "39 more to do",
    );
    assert_eq!(folder.names(), [&names[..20], &packed[20..]].concat());
}

#[test]
fn a_file_sees_what_the_files_before_it_did() {
    let folder = Folder::with(&[("a", &text()), ("b", b"b")]);
    assert_fails(folder.pipe(BWZIP2, "-n4 a b ./a", b""), 1, "./a: ");
    folder.bwc("-T4 -f --rm a.bz2 b.bz2 a.bz2.bwc").success();
    assert_eq!(folder.names(), ["a.bz2.bwc.bwc", "b.bz2.bwc"]);
    folder.bwc("-T4 -d --rm a.bz2.bwc.bwc a.bz2.bwc a.bz2").success();
    assert!(folder.read("a") == text());
}

#[test]
fn a_small_file_may_hold_more_than_a_worker_has_room_for() {
    let long = vec![b'a'; 6 << 20];
    let packed = bwc::compress(&long, &bwc::Options::new()).unwrap();
    let folder = Folder::with(&[("a.bwc", &packed), ("b.bz2", &text_bz2())]);
    assert!(
        stdout(folder.bwc("-T4 -dc b.bz2 a.bwc b.bz2")) == [&text()[..], &long, &text()].concat()
    );
    folder.bwc("-T4 --memory 70M -d a.bwc b.bz2").success().stderr("");
    assert!(folder.read("a") == long);
}

#[test]
fn longer_files_run_side_by_side_while_many_follow() {
    let long = [vec![0; 1 << 20], text()].concat();
    let folder = Folder::with(&["a", "b", "c", "d", "e"].map(|name| (name, &long[..])));
    folder.bwc("-1 -T2 --rm a b c d e").success().stderr("");
    let alone = stdout(folder.pipe(BWC, "-1", &long));
    assert!(
        folder.names().len() == 5 && folder.names().iter().all(|name| folder.read(name) == alone)
    );
}

#[test]
fn read_only_files_with_long_and_foreign_names_go_there_and_back() {
    let name = format!("{0}/{0}/{0}/Žluťoučký 文件.txt", "d".repeat(100));
    let folder = Folder::with(&[(&name, &text())]);
    let mut permissions = fs::metadata(folder.path(&name)).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path(&name), permissions).unwrap();
    for (program, flags, from, to) in [
        (BWC, "", "", ".bwc"),
        (BWC, "-df --rm", ".bwc", ""),
        (BWZIP2, "", "", ".bz2"),
        (BWZIP2, "-d", ".bz2", ""),
    ] {
        assert_cmd::Command::from(folder.command(program, flags))
            .arg(name.clone() + from)
            .assert()
            .success()
            .stderr("");
        assert!(fs::metadata(folder.path(name.clone() + to)).unwrap().permissions().readonly());
    }
    assert!(folder.read(&name) == text());
    assert_eq!(fs::read_dir(folder.path(&name).parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_stage_command_may_replace_its_input() {
    let folder = Folder::with(&[("a", &text())]);
    folder.pipe(CHAIN, "- -f a a", b"").success();
    assert!(folder.read("a").len() < text().len());
    folder.pipe(CHAIN, "+ -f a a", b"").success();
    assert!(folder.names() == ["a"] && folder.read("a") == text());
}

#[test]
fn a_copy_of_bwzip2_goes_by_its_name() {
    let folder = Folder::with(&[("a.bz2", &text_bz2())]);
    // Beside the original, so that a hard link will do and Windows finds the same libraries.
    let home = std::path::Path::new(BWZIP2).parent().unwrap();
    let [cat, unzip] = ["bzcat", "bunzip2"].map(|name| {
        let suffix = format!("-{name}{}", std::env::consts::EXE_SUFFIX);
        let copy = |path: &std::path::Path| fs::hard_link(BWZIP2, path);
        tempfile::Builder::new().suffix(&suffix).make_in(home, copy).unwrap().into_temp_path()
    });
    assert!(stdout(folder.pipe(cat.to_str().unwrap(), "a.bz2", b"")) == text());
    folder.pipe(unzip.to_str().unwrap(), "a.bz2", b"").success();
    assert!(folder.names() == ["a"] && folder.read("a") == text());
}

#[cfg(windows)]
#[test]
fn windows_expands_wildcards_and_knows_its_devices() {
    let folder = Folder::with(&[("a.txt", b"a"), ("b.txt", b"b"), ("c.log", b"c")]);
    folder.bwc("--rm *.txt").success();
    folder.pipe(BWZIP2, "?.log", b"").success();
    folder.bwc("-d --rm -o NUL a.txt.bwc").success();
    assert_eq!(folder.names(), ["a.txt.bwc", "b.txt.bwc", "c.log.bz2"]);
    fs::write(folder.path("d1"), "d").unwrap();
    assert_fails(folder.bwc("d[1]"), 1, "d[1]: ");
    let redirected = fs::File::open(folder.path("b.txt.bwc")).unwrap();
    assert_eq!(folder.command(BWC, "-d").stdin(redirected).output().unwrap().stdout, b"b");
}
