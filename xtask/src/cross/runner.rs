//! Starts another target's programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use super::child::{self, Ending};
use super::targets::Means;
use super::{toolchain, wine};
use crate::workspace;

/// What goes before a program on the command line, and its environment.
#[derive(Default)]
pub struct Runner {
    words: Vec<String>,
    environment: Vec<(&'static str, PathBuf)>,
}

impl Runner {
    pub fn new(triple: &str) -> Result<Self> {
        let Some(target) = toolchain::foreign(triple)? else { return Ok(Self::default()) };
        let libc = format!("/usr/{}", target.prefix.unwrap_or_default());
        let mut environment = vec![("BWC_EMULATED", "1".into())];
        let words = match target.means {
            Means::Qemu(qemu) => vec![qemu.into(), "-L".into(), libc],
            Means::Loader(loader) => {
                vec![format!("{libc}/lib/{loader}"), "--library-path".into(), format!("{libc}/lib")]
            }
            Means::Node => {
                let script = workspace::root().join("xtask/probe/examples/serve.mjs");
                vec!["node".into(), script.display().to_string()]
            }
            Means::Wine => {
                environment.extend(wine::prepare(target)?);
                // With address randomisation, about one start in a thousand puts the heap at an
                // address that Debian's wine needs.
                ["setarch", "--addr-no-randomize", "wine"].map(String::from).into()
            }
            Means::Unable => bail!("programs for {triple} can be neither linked nor run here"),
        };
        Ok(Self { words, environment })
    }

    pub fn command(&self, program: &Path) -> Command {
        let mut words = self.words.iter().map(Path::new).chain([program]);
        let mut command = Command::new(words.next().expect("there is the program"));
        command.args(words).envs(self.environment.iter().cloned());
        command
    }

    /// What `program` writes, if it succeeds.
    pub fn output(&self, program: &Path, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>> {
        let Ending { status, output, errors } =
            child::finish(self.command(program).args(arguments), input)?;
        ensure!(status.success(), "{} ends with {status}: {}", program.display(), errors.trim());
        Ok(output)
    }

    /// Puts a script that starts a Linux `program` in its place, so that tests can run it by its
    /// path. Cargo undoes this when it next builds.
    #[cfg(unix)]
    pub fn wrap(&self, program: &Path) -> Result<()> {
        use std::fs;
        use std::os::unix::fs::PermissionsExt;

        let moved = program.with_added_extension("foreign");
        // After an earlier run both are links to one file, and renaming would then do nothing.
        if moved.exists() {
            fs::remove_file(&moved)?;
        }
        fs::rename(program, &moved)?;
        let name_flag = if self.words[0].starts_with("qemu") { "-0" } else { "--argv0" };
        let runner = which::which(&self.words[0])?;
        let (runner, flags, moved) = (runner.display(), self.words[1..].join(" "), moved.display());
        fs::write(
            program,
            format!("#!/bin/sh\nexec '{runner}' {flags} {name_flag} \"$0\" '{moved}' \"$@\"\n"),
        )?;
        Ok(fs::set_permissions(program, fs::Permissions::from_mode(0o755))?)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_program_that_cargo_links_again_survives_its_second_wrapping() {
        let folder = tempfile::tempdir().unwrap();
        let (built, program) = (folder.path().join("bwc-0123"), folder.path().join("bwc"));
        fs::write(&built, "machine code").unwrap();
        let runner = Runner { words: vec!["echo".into()], environment: Vec::new() };
        for _ in 0..2 {
            fs::hard_link(&built, &program).unwrap();
            runner.wrap(&program).unwrap();
            assert!(fs::read(&program).unwrap().starts_with(b"#!/bin/sh\n"));
            assert_eq!(fs::read(program.with_extension("foreign")).unwrap(), b"machine code");
            fs::remove_file(&program).unwrap();
        }
    }
}
