//! C programs, built against one of the workspace's C libraries.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

/// A program that has been built, for Linux.
pub struct CProgram(TempDir);

impl CProgram {
    /// Compiles `source`, in the crate whose folder is `home`, and links it with that crate's
    /// library whose name ends in `extension`. The program looks for a shared library under the
    /// name `soname`. Under an emulator this returns `None`, since `cc` would build for the wrong
    /// processor.
    pub fn build(home: &str, source: &str, extension: &str, soname: &str) -> Option<Self> {
        if env::var_os("BWC_EMULATED").is_some() {
            println!("skipped: there is no C compiler for this target");
            return None;
        }
        let (home, folder) = (Path::new(home), TempDir::new().unwrap());
        let name = format!("libbwc_{}.{extension}", home.file_name().unwrap().display());
        let library = env::current_exe().unwrap().with_file_name(name);
        if extension == "so" {
            fs::copy(&library, folder.path().join(soname)).unwrap();
        }
        let mut cc = Command::new("cc");
        cc.args(["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I"])
            .arg(home.join("include"));
        cc.arg("-I").arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("include"));
        cc.arg(home.join(source)).arg(library).args(["-lpthread", "-ldl", "-lm"]);
        assert!(cc.current_dir(&folder).status().unwrap().success());
        Some(Self(folder))
    }

    /// A command that runs it.
    pub fn command(&self) -> Command {
        let mut command = Command::new(self.0.path().join("a.out"));
        command.env("LD_LIBRARY_PATH", self.0.path());
        command
    }
}
