//! `cargo xtask python`, and the building of the wheel. Each runs in a virtual environment.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use anyhow::{Context, Result, ensure};

use crate::workspace::{self, Metadata, executable};

/// What makes cargo build the extension.
pub const PACKAGE: [&str; 2] = ["--package=bwc-python", "--features=bwc-python/extension"];

/// What a wheel must do with nothing else installed.
const TRIAL: &str = "import bwc, bz2, importlib.resources as resources
assert bwc.decompress(bwc.compress(b'text')) == bz2.decompress(bwc.bz2.compress(b'text')) == b'text'
assert bwc.stages.encode(b'ab', 'mtf') == b'ab'
assert all((resources.files(bwc) / name).is_file() for name in ['py.typed', '_native.pyi'])";

#[derive(clap::Args)]
pub struct Arguments {
    /// Also test bwc.spark on a local PySpark (needs Java 17 or later)
    #[arg(long)]
    spark: bool,
}

pub fn run(Arguments { spark }: Arguments) -> Result<()> {
    let environment = Environment::kept("test")?;
    environment.install([if spark { "./[test,spark]" } else { "./[test]" }])?;
    let checks: [&[&str]; 5] = [
        &["ruff", "check"],
        &["ruff", "format", "--check"],
        &["mypy"],
        &["mypy.stubtest", "--mypy-config-file=pyproject.toml", "bwc._native"],
        &["pytest", "--quiet", "-m", if spark { "" } else { "not spark" }],
    ];
    for check in checks {
        eprintln!("== {}", check.join(" "));
        succeed(environment.module().args(check))?;
    }
    workspace::cargo(&[&["clippy", "--no-deps"], &PACKAGE[..], &["--", "-Dwarnings"]].concat())
        .map(drop)
}

/// A Python that is new enough for the package, if there is one.
pub fn interpreter() -> Option<PathBuf> {
    let is_recent = |python: &PathBuf| {
        let test = "import sys; sys.exit(sys.version_info < (3, 11))";
        Command::new(python).args(["-c", test]).output().is_ok_and(|it| it.status.success())
    };
    ["python3", "python"].into_iter().filter_map(|name| which::which(name).ok()).find(is_recent)
}

/// Builds the wheel into `out`, with the `licences` of what is linked into it, and tries it in a
/// clean environment.
pub fn build_wheel(out: &Path, licences: &[u8]) -> Result<PathBuf> {
    let (tools, scratch) = (Environment::kept("build")?, tempfile::tempdir()?);
    tools.install(["maturin>=1.9.4,<2"])?;
    let (built, notice) = (scratch.path().join("built"), home().join("LICENSE-THIRD-PARTY"));
    fs::write(&notice, licences)?;
    let mut maturin = tools.module();
    maturin.args(["maturin", "build", "--release", "--interpreter"]).arg(tools.python());
    let outcome = succeed(maturin.arg("--out").arg(&built));
    fs::remove_file(notice)?;
    outcome?;
    let wheel = fs::read_dir(built)?.next().context("maturin built no wheel")??;

    let clean = Environment::at(scratch.path().join("clean"))?;
    clean.install([OsStr::new("--no-index"), wheel.path().as_os_str()])?;
    succeed(Command::new(clean.python()).args(["-I", "-c", TRIAL]).current_dir(&scratch))?;
    let path = out.join(wheel.file_name());
    fs::copy(wheel.path(), &path).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(path)
}

pub struct Environment(PathBuf);

impl Environment {
    /// An environment under the target folder, which later runs reuse.
    pub fn kept(name: &str) -> Result<Self> {
        Self::at(Metadata::of_members()?.target_directory.join("python").join(name))
    }

    fn at(folder: PathBuf) -> Result<Self> {
        let environment = Self(folder);
        if !environment.python().exists() {
            let python = interpreter().context("this needs Python 3.11 or later")?;
            succeed(Command::new(python).args(["-m", "venv", "--clear"]).arg(&environment.0))
                .inspect_err(|_| drop(fs::remove_dir_all(&environment.0)))?;
        }
        Ok(environment)
    }

    pub fn python(&self) -> PathBuf {
        executable(&self.0.join(if cfg!(windows) { "Scripts" } else { "bin" }), "python")
    }

    /// `./` is our package, which pip builds anew each time.
    pub fn install(&self, what: impl IntoIterator<Item: AsRef<OsStr>>) -> Result<()> {
        let pip = ["pip", "install", "--quiet", "--disable-pip-version-check"];
        succeed(self.module().args(pip).args(what))
    }

    fn module(&self) -> Command {
        let mut command = Command::new(self.python());
        command.arg("-m").current_dir(home()).env_remove("PYTHONPATH");
        command
    }
}

fn home() -> PathBuf {
    workspace::root().join("crates/python")
}

/// Standard output is kept for the tasks' own results.
fn succeed(command: &mut Command) -> Result<()> {
    let status = command.stdout(io::stderr()).status().context("cannot run Python")?;
    let module = command.get_args().find(|word| !word.as_encoded_bytes().starts_with(b"-"));
    let name = module.unwrap_or_default().to_string_lossy();
    ensure!(status.success(), "{} failed", name.lines().next().unwrap_or_default());
    Ok(())
}
