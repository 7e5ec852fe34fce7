//! An output is open to nobody whom its input shut out.

use std::fs;
use std::os::unix::fs::MetadataExt;

use assert_cmd::assert::OutputAssertExt;
use rustix::fs::{XattrFlags, getxattr, setxattr};

use crate::folder::{Folder, assert_fails, skip_outside_ci, text};
use crate::shell::{DRAFTS, NOBODY, has, has_root};

const ACCESS: &str = "system.posix_acl_access";

/// `user::rw- user:nobody:rw- group::--- mask::rw- other::---`, as Linux stores it.
fn list() -> Vec<u8> {
    let entries = [(1u16, 6u16, !0), (2, 6, NOBODY), (4, 0, !0), (0x10, 6, !0), (0x20, 0, !0)];
    let entry = |(tag, rights, id): (u16, u16, u32)| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    2u32.to_le_bytes().into_iter().chain(entries.into_iter().flat_map(entry)).collect()
}

impl Folder {
    /// False, with a word, if the file system has no such attributes.
    fn set(&self, file: &str, name: &str, value: &[u8]) -> bool {
        let set = setxattr(self.path(file), name, value, XattrFlags::empty());
        set.inspect_err(|error| skip_outside_ci(&format!("{name} cannot be set: {error}"))).is_ok()
    }

    fn get(&self, file: &str, name: &str) -> Option<Vec<u8>> {
        let mut value = [0; 256];
        getxattr(self.path(file), name, &mut value[..]).ok().map(|length| value[..length].to_vec())
    }

    fn mode(&self, file: &str) -> u32 {
        fs::metadata(self.path(file)).unwrap().mode() & 0o7777
    }
}

#[test]
fn access_lists_and_labels_are_carried_over() {
    for draft in DRAFTS {
        let folder = Folder::with(&[("a", &text())]);
        if !(folder.set("a", ACCESS, &list()) && folder.set("a", "user.origin", b"tape 7")) {
            return;
        }
        let script =
            "bwc --rm a && bwc -d --rm a.bwc && bwzip2 a && bwzip2 -d a.bz2 && Chain - -f a a";
        folder
            .script(script)
            .env("BWC_PORTABLE", draft)
            .output()
            .unwrap()
            .assert()
            .success()
            .stderr("");
        assert_eq!((folder.get("a", ACCESS), folder.mode("a")), (Some(list()), 0o660));
        assert_eq!(folder.get("a", "user.origin").unwrap(), b"tape 7");
    }
}

#[test]
fn a_list_that_cannot_be_carried_over_narrows_the_mode() {
    let folder = Folder::with(&[("a", &text())]);
    if has("strace") && folder.set("a", ACCESS, &list()) {
        folder.sh("strace -o /dev/null -e inject=fsetxattr:error=EOPNOTSUPP bwc a").success();
        assert_eq!((folder.get("a.bwc", ACCESS), folder.mode("a.bwc")), (None, 0o600));
    }
}

#[test]
fn the_list_of_the_folder_does_not_open_the_output() {
    let folder = Folder::with(&[("a", &text())]);
    if folder.set(".", "system.posix_acl_default", &list()) {
        folder.sh("chmod 640 a; bwc a").success();
        assert_eq!((folder.get("a.bwc", ACCESS), folder.mode("a.bwc")), (None, 0o640));
    }
}

#[test]
fn in_another_group_the_output_has_only_what_everybody_had() {
    let folder = Folder::with(&[("a", &text())]);
    if has_root() {
        folder.sh("chmod 664 a").success();
        folder.sh_unprivileged("bwc", "bwc a").success();
        assert_eq!(folder.mode("a.bwc"), 0o644);
    }
}

#[test]
fn a_stage_commands_output_is_no_more_open_than_its_input() {
    let folder = Folder::with(&[("a", &text()), ("old", b"old")]);
    let script = "umask 022; chmod 600 a; chmod 666 old
        Chain - a new && Chain + new back && Chain - -f a old && Chain - - redirected <a";
    folder.sh(script).success();
    for name in ["new", "back", "old", "redirected"] {
        assert_eq!(folder.mode(name), 0o600, "{name}");
    }
}

#[test]
fn a_secret_is_not_copied_into_an_open_file_that_cannot_be_replaced() {
    for (tool, command) in [("Chain", "Chain - -f a d/out"), ("bwc", "bwc -f -o d/out a")] {
        let folder = Folder::with(&[]);
        let script = format!(
            "echo secret >a; chmod 600 a; mkdir d; echo old >d/out; chmod 644 d/out; chmod 555 d
            {command}; status=$?; chmod 755 d; exit $status"
        );
        assert_fails(folder.sh_unprivileged(tool, &script), 1, "open to more people");
        assert_eq!(folder.read("d/out"), b"old\n");
    }
}
