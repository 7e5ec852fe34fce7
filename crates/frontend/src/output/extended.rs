//! Extended attributes, among which Linux keeps a file's access control list.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind};

use xattr::FileExt;

const ACCESS_LIST: &str = "system.posix_acl_access";

/// These grant privileges or certify the content, so they must not be copied to another file.
const NOT_COPIED: [&str; 3] = ["security.capability", "security.evm", "security.ima"];

#[derive(Default)]
pub(super) struct Extended {
    access_list: Option<Vec<u8>>,
    /// macOS keeps its lists elsewhere. They are not copied, so such a file's copy is private.
    has_other_list: bool,
    /// All the other attributes, by name and value.
    labels: Vec<(OsString, Vec<u8>)>,
}

impl Extended {
    pub(super) fn of(file: &File) -> io::Result<Self> {
        let mut found = Self::default();
        for name in where_supported(file.list_xattr().map(Vec::from_iter))? {
            if name == ACCESS_LIST {
                found.access_list = where_supported(file.get_xattr(name))?;
            } else if !NOT_COPIED.iter().any(|&other| name == other) {
                let value = where_supported(file.get_xattr(&name))?;
                found.labels.extend(value.map(|value| (name, value)));
            }
        }
        #[cfg(target_vendor = "apple")]
        {
            found.has_other_list = super::access_list::exists(file)?;
        }
        Ok(found)
    }

    /// Copies the attributes other than the access list. Only a failure on a user attribute is an
    /// error, because the system may refuse its own.
    pub(super) fn give_labels_to(&self, file: &File) -> io::Result<()> {
        let mut outcome = Ok(());
        for (name, value) in &self.labels {
            let set = file.set_xattr(name, value);
            if name.as_encoded_bytes().starts_with(b"user.") || name == "com.apple.ResourceFork" {
                outcome = outcome.and(set);
            }
        }
        outcome
    }

    /// Gives `file` the same access list, or none if there is none.
    pub(super) fn give_access_list_to(&self, file: &File) -> io::Result<()> {
        match &self.access_list {
            _ if self.has_other_list => Err(ErrorKind::Unsupported.into()),
            Some(list) => file.set_xattr(ACCESS_LIST, list),
            None if where_supported(file.get_xattr(ACCESS_LIST))?.is_none() => Ok(()),
            None => file.remove_xattr(ACCESS_LIST),
        }
    }

    /// Whether the two are known to have the same access list, or none.
    pub(super) fn has_access_list_of(&self, other: &Self) -> bool {
        self.access_list == other.access_list && !self.has_other_list && !other.has_other_list
    }

    /// The `rwx` bits that every entry of the access list grants.
    pub(super) fn least_rights(&self) -> u32 {
        // After a version of 4 bytes, each entry has a tag of 2, rights of 2 and an ID of 4, all
        // little-endian.
        let entries = self.access_list.as_ref().and_then(|list| list.get(4..)).unwrap_or_default();
        let most = if self.has_other_list { 0 } else { 0o7 };
        entries.chunks_exact(8).fold(most, |rights, entry| rights & u32::from(entry[2]))
    }
}

/// A file system without extended attributes has none to report.
fn where_supported<T: Default>(outcome: io::Result<T>) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(T::default()),
        Err(error) if error.raw_os_error() == Some(libc::ENOTSUP) => Ok(T::default()),
        outcome => outcome,
    }
}
