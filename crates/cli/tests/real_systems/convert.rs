//! `--convert`, on files that the real gzip, bzip2, xz and zstd write.

use std::fs;
use std::os::unix::fs::MetadataExt;

use predicates::str::contains;

use crate::folder::{Folder, assert_fails, damaged, stdout, text, text_bwc};
use crate::shell::has;

const TOOLS: [(&str, &str); 4] = [("gzip", "gz"), ("bzip2", "bz2"), ("xz", "xz"), ("zstd", "zst")];

fn tools() -> impl Iterator<Item = (&'static str, &'static str)> {
    TOOLS.into_iter().filter(|(tool, _)| has(tool))
}

fn content(folder: &Folder, name: &str) -> Vec<u8> {
    bwc::decompress(&folder.read(name), bwc::Limit::NONE).unwrap()
}

#[test]
fn joined_streams_convert_with_their_times_and_modes() {
    for (tool, suffix) in tools() {
        let folder = Folder::with(&[("text", &text()), ("d/plain", b"passed over")]);
        let name = format!("d/a.log.{suffix}");
        let make = format!("({tool} <text; {tool} </dev/null; {tool} -1 <text) >{name}");
        folder.sh(&format!("{make}; chmod 640 {name}; touch -t 200102030405 {name}")).success();
        let old = fs::metadata(folder.path(&name)).unwrap();
        folder.bwc("--convert -r --rm -1 d").success().stderr("");

        folder.sh("ls d").stdout("a.log.bwc\nplain\n");
        let options = bwc::Options::new().level(bwc::Level::new(1).unwrap());
        assert!(folder.read("d/a.log.bwc") == bwc::compress(&text().repeat(2), &options).unwrap());
        let new = fs::metadata(folder.path("d/a.log.bwc")).unwrap();
        assert_eq!((new.mode(), new.mtime()), (old.mode(), old.mtime()));
    }
}

#[test]
fn the_variants_that_the_tools_write_convert() {
    let folder = Folder::with(&[("text", &text())]);
    let variants = [
        ("gzip", "gzip -c text; head -c 600 /dev/zero"),
        ("bzip2", "bzip2 -c text; head -c 600 /dev/zero"),
        ("xz", "xz -c --check=sha256 --block-size=1000 text; head -c 8 /dev/zero"),
        ("xz", "xz -c --check=none --delta --x86 --lzma2 text"),
        ("zstd", "zstd -c --no-check -19 text"),
        ("zstd", "printf 'P*M\\030\\2\\0\\0\\0ab'; zstd --long=28 <text"),
    ];
    for (_, make) in variants.into_iter().filter(|(tool, _)| has(tool)) {
        folder.sh(&format!("({make}) | bwc --convert | bwc -d")).success().stdout(text());
    }
    if has("zstd") {
        let script = "zstd --long=28 <text | bwc --convert --memory 128M";
        assert_fails(folder.sh(script), 2, "--memory");
    }
}

#[test]
fn a_cut_damaged_or_extended_file_is_kept_and_leaves_no_output() {
    for (tool, suffix) in tools() {
        let whole = stdout(Folder::with(&[("text", &text())]).sh(&format!("{tool} -c text")));
        let cuts = [1, 9, whole.len() / 2, whole.len() - 4, whole.len() - 1];
        let mut bad = Vec::from_iter(cuts.map(|length| whole[..length].to_vec()));
        bad.extend(
            [&b"x"[..], b"\0\0\0\0more", &whole[..2], &whole[..20]]
                .map(|more| [&whole, more].concat()),
        );
        bad.push(damaged(whole));
        let name = format!("a.{suffix}");
        for file in bad {
            let folder = Folder::with(&[(&name, &file)]);
            assert_fails(folder.bwc(&format!("--convert --rm {name}")), 2, &name);
            assert!(folder.names() == [&*name] && folder.read(&name) == file);
            folder.sh(&format!("bwc --convert <{name} | bwc -t")).code(2);
        }
    }
}

#[test]
fn no_wrong_byte_in_a_checked_file_gives_other_content() {
    for (tool, suffix) in tools() {
        let original = &text()[..300];
        let whole = stdout(Folder::with(&[("text", original)]).sh(&format!("{tool} -c text")));
        let folder = Folder::with(&[]);
        for place in 0..whole.len() {
            let mut file = whole.clone();
            file[place] ^= 1 << (place % 8);
            fs::write(folder.path(format!("{place}.{suffix}")), file).unwrap();
        }
        folder.bwc("--convert -r .").code(2);
        for name in folder.names().iter().filter(|name| name.ends_with("bwc")) {
            assert!(content(&folder, name) == original, "{tool}: {name}");
        }
    }
}

#[test]
fn an_archive_is_packed_again_in_place() {
    let appended = text_bwc().repeat(3);
    let folder =
        Folder::with(&[("a.bwc", &appended), ("cut.bwc", &appended[..appended.len() - 1])]);
    folder.sh("ln -s a.bwc link.bwc").success();
    assert_fails(folder.bwc("--convert --rm cut.bwc link.bwc"), 2, "--recover");
    assert!(
        folder.names() == ["a.bwc", "cut.bwc", "link.bwc"] && folder.path("link.bwc").is_symlink()
    );
    assert!(folder.read("cut.bwc") == appended[..appended.len() - 1]);
    let packed = bwc::compress(&text().repeat(3), &bwc::Options::new()).unwrap();
    assert!(folder.read("a.bwc") == packed);

    folder.bwc("--convert -v a.bwc").success().stderr(contains("no smaller"));
    folder.bwc("--convert --parity 5 a.bwc").success();
    folder.bwc("--convert -1 a.bwc").success();
    let listing = bwc::inspect::list(&folder.read("a.bwc")[..]);
    assert!(listing.error.is_none() && listing.summary.parity > 0);
    folder.bwc("--convert --parity 0 a.bwc").success();
    assert!(folder.read("a.bwc") == packed);
    folder.bwc("--convert --searchable a.bwc").success();
    let searchable = stdout(folder.sh("bwc -dc a.bwc | bwc --searchable"));
    assert!(folder.read("a.bwc") == searchable && searchable != packed);
}

#[test]
fn names_follow_the_suffix_and_plain_compression_mentions_the_flag() {
    let folder = Folder::with(&[("text", &text())]);
    folder.sh("gzip <text | tee a.tgz >b.dat").success();
    folder.bwc("--convert a.tgz").success().stderr("");
    assert!(content(&folder, "a.tar.bwc") == text());
    assert_fails(folder.bwc("--convert a.tgz"), 1, "exists");
    assert_fails(folder.bwc("--convert b.dat"), 1, "no suffix");
    assert_fails(folder.bwc("--convert text"), 2, "not a gzip");
    assert_fails(folder.bwc("--convert -c --max-output 1k a.tgz"), 2, "--max-output");

    folder.bwc("--rm a.tgz").success().stderr(contains("--convert"));
    assert!(
        content(&folder, "a.tgz.bwc") == folder.read("b.dat") && !folder.path("a.tgz").exists()
    );
    assert_fails(folder.bwc("a.tar.bwc"), 1, "--convert");
}
