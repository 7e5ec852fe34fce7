//! The environment variables that are passed to a student's program and to its compiler.
//!
//! A marker's environment may hold tokens and passwords, and a report quotes what a program
//! prints. So only what compilers and runtimes need in order to find their own files is passed on.

use std::env;
use std::ffi::OsString;

/// Names, separated by spaces. One that ends in `*` is a prefix.
const PASSED: [&str; 7] = [
    // Any system.
    "PATH HOME TMPDIR TZ LANG LANGUAGE LC_*",
    // The dynamic loader.
    "LD_LIBRARY_PATH DYLD_LIBRARY_PATH DYLD_FALLBACK_LIBRARY_PATH",
    // Windows.
    "SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC PATHEXT TEMP TMP USERPROFILE APPDATA LOCALAPPDATA",
    // Java.
    "JAVA_HOME CLASSPATH",
    // C and C++.
    "CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH INCLUDE LIB SDKROOT DEVELOPER_DIR",
    // Python.
    "PYTHONPATH PYTHONHOME VIRTUAL_ENV CONDA_PREFIX PYENV_ROOT PYENV_VERSION",
    // Other languages.
    "NODE_PATH GOROOT GOPATH RUSTUP_HOME RUSTUP_TOOLCHAIN CARGO_HOME DOTNET_ROOT",
];

pub fn for_programs() -> impl Iterator<Item = (OsString, OsString)> {
    // Windows ignores the case of these names.
    env::vars_os().filter(|(name, _)| is_passed(&name.to_string_lossy().to_ascii_uppercase()))
}

fn is_passed(name: &str) -> bool {
    let mut patterns = PASSED.iter().flat_map(|names| names.split(' '));
    patterns.any(|it| it.strip_suffix('*').map_or(it == name, |prefix| name.starts_with(prefix)))
}
