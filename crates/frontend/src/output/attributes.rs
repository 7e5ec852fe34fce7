//! Owners, permissions and times.
//!
//! Invariant: a copy never grants access to anybody to whom the original denied it. The set-user-ID
//! and set-group-ID bits are not copied, because they were granted to different content.

use std::fs::{File, FileTimes, Metadata};
use std::io::{self, ErrorKind};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

#[cfg(windows)]
use super::access_list::AccessList;
#[cfg(unix)]
use super::extended::Extended;
use crate::handle::Handle;

/// A file's metadata: its owner, permissions, times and extended attributes.
pub(super) struct Attributes {
    metadata: Metadata,
    #[cfg(unix)]
    extended: Extended,
    #[cfg(windows)]
    access_list: AccessList,
}

/// An attribute that the output's file system does not take.
pub(super) struct LostAttribute {
    what: &'static str,
    cause: io::Error,
}

impl LostAttribute {
    pub(super) fn in_place() -> Self {
        Self { what: "attributes", cause: io::Error::other("it is overwritten in place") }
    }

    pub(super) fn describe(&self, output: &str) -> String {
        format!("cannot give {output} the original's {}: {}", self.what, self.cause)
    }

    /// Classifies the `outcome` of setting an attribute. A refusal only loses the attribute. Any
    /// other failure is an error, because the file itself may be affected.
    fn of(what: &'static str, outcome: io::Result<()>) -> io::Result<Option<Self>> {
        use ErrorKind::{ArgumentListTooLong, InvalidInput, PermissionDenied, Unsupported};
        match outcome {
            Ok(()) => Ok(None),
            Err(cause) => match cause.kind() {
                ArgumentListTooLong | InvalidInput | PermissionDenied | Unsupported => {
                    Ok(Some(Self { what, cause }))
                }
                kind => Err(io::Error::new(kind, format!("its {what} cannot be set: {cause}"))),
            },
        }
    }
}

impl Attributes {
    pub(super) fn of(original: &Handle) -> io::Result<Self> {
        Ok(Self {
            metadata: original.metadata().ok_or(ErrorKind::InvalidInput)?.clone(),
            #[cfg(unix)]
            extended: Extended::of(original.file())?,
            #[cfg(windows)]
            access_list: AccessList::of(original.file())?,
        })
    }

    /// Gives `draft` all the attributes. Call it after the last write.
    pub(super) fn give_to(&self, draft: &Handle) -> io::Result<Option<LostAttribute>> {
        let modified = self.metadata.modified()?;
        let accessed = self.metadata.accessed().unwrap_or(modified);
        let times = FileTimes::new().set_modified(modified).set_accessed(accessed);
        let times = LostAttribute::of("times", draft.file().set_times(times))?;
        Ok(self.give_access_to(draft)?.or(times))
    }
}

#[cfg(unix)]
impl Attributes {
    /// Gives `draft` all but the times. Its owner and group are set where that is allowed.
    pub(super) fn give_access_to(&self, draft: &Handle) -> io::Result<Option<LostAttribute>> {
        let (file, own) = (draft.file(), draft.metadata().ok_or(ErrorKind::InvalidInput)?);
        let (user, group) = (self.metadata.uid(), self.metadata.gid());
        let labels = LostAttribute::of("extended attributes", self.extended.give_labels_to(file))?;
        let has_group = own.gid() == group
            || LostAttribute::of("group", fchown(file, None, Some(group)))?.is_none();
        let has_list = has_group && self.extended.give_access_list_to(file).is_ok();
        let mut mode = self.metadata.mode() & 0o1777;
        if !has_list {
            // Without the original's group and access list, users may fall into a different class.
            // The group and others therefore get only the rights that everybody had.
            let common = self.rights_of_everybody();
            // A list inherited from the folder would grant its entries the group's rights too.
            let is_bare = Extended::default().give_access_list_to(file).is_ok();
            mode = mode & 0o1700 | if is_bare { common << 3 | common } else { 0 };
        }
        // FAT gives every file the same mode and refuses to change it, which is harmless if that
        // mode is the right one.
        let is_right = own.mode() & 0o7777 == mode;
        let changed = file.set_permissions(PermissionsExt::from_mode(mode));
        let permissions = LostAttribute::of("permissions", changed)?.filter(|_| !is_right);
        if own.uid() != user {
            // Only root may give a file away, so a refusal is not reported.
            LostAttribute::of("owner", fchown(file, Some(user), None))?;
        }
        Ok(permissions.or(labels))
    }

    /// Like [`give_access_to`](Self::give_access_to), and returns whether `draft` now has the same
    /// owner and permissions as the original.
    pub(super) fn make_alike(&self, draft: &Handle) -> io::Result<bool> {
        let access = |file: &Metadata| (file.uid(), file.gid(), file.mode() & 0o1777);
        Ok(self.give_access_to(draft)?.is_none()
            && access(&draft.file().metadata()?) == access(&self.metadata))
    }

    /// The `rwx` bits that all users have, whatever their groups.
    fn rights_of_everybody(&self) -> u32 {
        let mode = self.metadata.mode();
        mode >> 3 & mode & self.extended.least_rights()
    }

    /// Whether another user may have a right to this file that they lack to `other`.
    pub(super) fn is_more_open_than(&self, other: &Self) -> bool {
        let (mode, common) = (self.metadata.mode(), other.rights_of_everybody());
        let has_same_classes = self.metadata.gid() == other.metadata.gid()
            && self.extended.has_access_list_of(&other.extended);
        let allowed = if has_same_classes { other.metadata.mode() } else { common << 3 | common };
        let may_read = [other.metadata.uid(), rustix::process::geteuid().as_raw()];
        let is_owner_shut_out = !may_read.contains(&self.metadata.uid()) && common & 0o4 == 0;
        mode & !allowed & 0o077 != 0 || is_owner_shut_out
    }

    pub(super) fn has_holes(&self) -> bool {
        self.metadata.blocks() * 512 < self.metadata.len()
    }
}

#[cfg(windows)]
impl Attributes {
    /// Gives `draft` the access list. A new file starts with its folder's, so call this at once.
    pub(super) fn restrict(&self, draft: &Handle) -> io::Result<()> {
        self.access_list.give_to(draft.file())
    }

    /// Whether anybody may be able to read this file and not `other`.
    pub(super) fn is_more_open_than(&self, other: &Self) -> bool {
        !other.access_list.covers(&self.access_list)
    }

    /// Gives `draft` the access list and the read-only bit.
    pub(super) fn give_access_to(&self, draft: &Handle) -> io::Result<Option<LostAttribute>> {
        self.restrict(draft)?;
        if !self.metadata.permissions().readonly() {
            return Ok(None);
        }
        let mut permissions = draft.file().metadata()?.permissions();
        permissions.set_readonly(true);
        LostAttribute::of("read-only bit", draft.file().set_permissions(permissions))
    }

    /// Like [`give_access_to`](Self::give_access_to), and returns whether no attribute was lost.
    pub(super) fn make_alike(&self, draft: &Handle) -> io::Result<bool> {
        Ok(self.give_access_to(draft)?.is_none())
    }

    pub(super) fn has_holes(&self) -> bool {
        false
    }
}

/// Clears the set-ID bits of a file that is overwritten. The system does so unless we are root.
#[cfg(unix)]
pub(super) fn drop_privileges(file: &File) {
    if let Some(found) = file.metadata().ok().filter(|found| found.mode() & 0o6000 != 0) {
        let _ = file.set_permissions(PermissionsExt::from_mode(found.mode() & 0o1777));
    }
}

#[cfg(not(unix))]
pub(super) fn drop_privileges(_file: &File) {}
