//! Shell scripts with the commands on their `PATH`.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use assert_cmd::assert::{Assert, OutputAssertExt};

use crate::folder::{BWC, Folder, skip, skip_outside_ci};

/// Values of `BWC_PORTABLE`: unnamed drafts where the system has them, and named ones.
pub const DRAFTS: [&str; 2] = ["0", "1"];

pub const NOBODY: u32 = 65534;

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

/// Whether we may give files away and make devices.
pub fn has_root() -> bool {
    if !is_root() {
        skip("a part of it takes root");
    }
    is_root()
}

/// Whether `tool` is installed, which in CI it must be.
pub fn has(tool: &str) -> bool {
    let is_found =
        Command::new("sh").args(["-c", "command -v $0", tool]).output().unwrap().status.success();
    if !is_found {
        skip_outside_ci(&format!("{tool} is not installed"));
    }
    is_found
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn eventually(mut has_happened: impl FnMut() -> bool) {
    let started = Instant::now();
    while !has_happened() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened");
        thread::sleep(Duration::from_millis(2));
    }
}

impl Folder {
    pub fn script(&self, script: &str) -> Command {
        let commands = Path::new(BWC).parent().unwrap();
        let mut shell = self.command("sh", "-c");
        shell
            .arg(script)
            .env("PATH", format!("{}:{}", commands.display(), env::var("PATH").unwrap()));
        shell
    }

    pub fn sh(&self, script: &str) -> Assert {
        self.script(script).output().unwrap().assert()
    }

    /// Runs `script` as a user whom permissions bind. `tool` is copied to where that user can run it.
    pub fn sh_unprivileged(&self, tool: &str, script: &str) -> Assert {
        use std::os::unix::process::CommandExt;
        if !is_root() {
            return self.sh(script);
        }
        let home = Folder::with(&[]);
        // A copy by a child process leaves no descriptor here for another test's fork to inherit.
        home.sh(&format!("cp \"$(command -v {tool})\" . && chmod 755 . {tool}")).success();
        let script =
            format!("PATH={}:$PATH; {script}", fs::canonicalize(home.path(".")).unwrap().display());
        self.sh(&format!("chown {NOBODY}:{NOBODY} .")).success();
        self.script(&script).uid(NOBODY).gid(NOBODY).output().unwrap().assert()
    }
}
