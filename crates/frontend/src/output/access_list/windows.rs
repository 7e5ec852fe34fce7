//! The discretionary access control lists of Windows.
#![allow(unsafe_code)]

use std::ffi::c_void;
use std::fs::{File, OpenOptions};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::ptr::{null, null_mut};
use std::{io, mem, slice};

use windows_sys::Win32::Foundation::{
    ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, GENERIC_READ, GENERIC_WRITE, LocalFree,
};
use windows_sys::Win32::Security::Authorization::{
    EXPLICIT_ACCESS_W, GRANT_ACCESS, GetSecurityInfo, SE_FILE_OBJECT, SetEntriesInAclW,
    SetSecurityInfo, TRUSTEE_IS_NAME,
};
use windows_sys::Win32::Security::{
    ACE_HEADER, ACL, DACL_SECURITY_INFORMATION, GetAce, INHERITED_ACE,
    PROTECTED_DACL_SECURITY_INFORMATION,
};
use windows_sys::Win32::Storage::FileSystem::{FILE_ALL_ACCESS, FILE_SHARE_DELETE, WRITE_DAC};

/// Keeps everybody else from opening the new file, and lets us change its list.
pub(super) fn open_privately(options: &mut OpenOptions) {
    options.access_mode(GENERIC_READ | GENERIC_WRITE | WRITE_DAC).share_mode(FILE_SHARE_DELETE);
}

/// Memory that the system has allocated for us.
struct Local(*mut c_void);

impl Drop for Local {
    fn drop(&mut self) {
        // SAFETY: it is null or came from `LocalAlloc`, and is freed once.
        unsafe { LocalFree(self.0) };
    }
}

fn checked(code: u32) -> io::Result<()> {
    if code == 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(code.cast_signed())) }
}

/// A copy of a list, stored as words to keep it aligned. `None` allows everybody access, as on FAT.
#[derive(PartialEq)]
pub(super) struct AccessList(Option<Vec<u32>>);

impl AccessList {
    /// The list of `file`, with the entries that it inherits as entries of its own.
    pub(super) fn of(file: &File) -> io::Result<Self> {
        let (mut list, mut descriptor) = (null_mut::<ACL>(), Local(null_mut()));
        // SAFETY: the handle is open, and the two places that are asked for can be written.
        let code = unsafe {
            GetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                DACL_SECURITY_INFORMATION,
                null_mut(),
                null_mut(),
                &raw mut list,
                null_mut(),
                &raw mut descriptor.0,
            )
        };
        if ![ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED].contains(&code) {
            checked(code)?;
        }
        if list.is_null() {
            return Ok(Self(None));
        }
        // SAFETY: the list lies in `descriptor`, which is ours. It is aligned to words, has the
        // size that it states, and each entry begins with a header.
        unsafe {
            let (mut index, mut entry) = (0, null_mut());
            while GetAce(list, index, &raw mut entry) != 0 {
                (*entry.cast::<ACE_HEADER>()).AceFlags &= !(INHERITED_ACE as u8);
                index += 1;
            }
            let words = usize::from((*list).AclSize) / size_of::<u32>();
            Ok(Self(Some(slice::from_raw_parts(list.cast(), words).to_vec())))
        }
    }

    /// Whether this list is known to let in everybody whom `other` does.
    pub(super) fn covers(&self, other: &Self) -> bool {
        self.0.is_none() || self == other
    }

    /// Replaces the list that `file` inherited from its folder with this one, unless the two are
    /// equal or either is absent. The current user also gets full control, which renaming the file
    /// requires.
    pub(super) fn give_to(&self, file: &File) -> io::Result<()> {
        let present = Self::of(file)?;
        let Some(words) = self.0.as_ref().filter(|_| present.0.is_some() && present != *self)
        else {
            return Ok(());
        };
        let mut user = Vec::from_iter("CURRENT_USER\0".encode_utf16());
        let mut merged = Local(null_mut());
        // SAFETY: zeros are a valid entry. The name ends in a zero, `words` is a whole list, and
        // the handle is open.
        unsafe {
            let mut entry: EXPLICIT_ACCESS_W = mem::zeroed();
            (entry.grfAccessPermissions, entry.grfAccessMode) = (FILE_ALL_ACCESS, GRANT_ACCESS);
            entry.Trustee.TrusteeForm = TRUSTEE_IS_NAME;
            entry.Trustee.ptstrName = user.as_mut_ptr();
            let place = (&raw mut merged.0).cast();
            checked(SetEntriesInAclW(1, &raw const entry, words.as_ptr().cast(), place))?;
            checked(SetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                DACL_SECURITY_INFORMATION | PROTECTED_DACL_SECURITY_INFORMATION,
                null_mut(),
                null_mut(),
                merged.0.cast(),
                null(),
            ))
        }
    }
}
