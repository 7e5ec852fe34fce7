//! Compiles a submission into a scratch folder, leaving its own untouched.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use frontend::Failure;

use super::outline::{self, Outline};
use super::sources::{Class, Language, Submission};
use crate::command::examine::program::{End, Feed, Limits, Program};
use crate::command::examine::setup;
use crate::command::progress::Progress;

const ALGS4: &str = "edu.princeton.cs.algs4";
const DRIVER: &str = "SuffixArrayDriver";
const LIMITS: Limits =
    Limits { timeout: Duration::from_secs(120), output: 1 << 20, memory: 4 << 30 };

/// One collector thread keeps processor time steady. The heap holds 500 bytes for each byte of the
/// longest input, and n rotations of n bytes only up to n = 23,000.
const JAVA_FLAGS: [&str; 4] =
    ["-XX:+IgnoreUnrecognizedVMOptions", "-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xmx512m"];
/// javac runs too briefly to gain from the optimising JIT compiler. Its messages must be in
/// English, since we parse them.
const JAVAC_FLAGS: [&str; 8] = [
    "-J-XX:+UseSerialGC",
    "-J-XX:TieredStopAtLevel=1",
    "-J-Duser.language=en",
    "-g",
    "-nowarn",
    "-proc:none",
    "-implicit:none",
    "-encoding",
];

/// Why there is no program.
pub enum Obstacle {
    /// Something is missing. The message says how to get it.
    SetUp(Failure),
    /// The compiler's words.
    Errors(String),
}

impl From<std::io::Error> for Obstacle {
    fn from(error: std::io::Error) -> Self {
        Self::SetUp(Failure::usage(error))
    }
}

pub struct Builder<'a> {
    pub submission: &'a Submission,
    pub outlines: Vec<Outline>,
    pub classpath: Vec<PathBuf>,
    pub scratch: &'a Path,
    pub progress: &'a Progress,
}

impl Builder<'_> {
    pub fn build(&self, class: Class, source: &Path) -> Result<Program, Obstacle> {
        self.progress.say(&format!("{}: compiling {}", self.submission.name, class.name()));
        let folder = self.scratch.join(class.name());
        fs::create_dir_all(&folder)?;
        match Language::of(source) {
            Some(Language::Java) => self.java(class, source, folder),
            _ => self.cpp(source, folder, &[]),
        }
    }

    /// A C++ program again, with the sanitizer that gives a crash its line.
    pub fn build_sanitized(&self, source: &Path) -> Option<Program> {
        let folder = self.scratch.join("sanitized");
        fs::create_dir_all(&folder).ok()?;
        let flags = ["-fsanitize=address"];
        (Language::of(source)? == Language::Cpp).then(|| self.cpp(source, folder, &flags).ok())?
    }

    fn java(&self, class: Class, source: &Path, folder: PathBuf) -> Result<Program, Obstacle> {
        let absent =
            || Failure::usage("there is no Java compiler, javac").with_hint(setup::install_java());
        let javac = java_tool("javac").ok_or_else(|| Obstacle::SetUp(absent()))?;
        let beside = which::which(javac.with_file_name("java")).ok();
        let java = beside.or_else(|| java_tool("java")).unwrap_or("java".into());
        let entries = std::iter::once(&folder).chain(&self.classpath);
        let classpath = std::env::join_paths(entries).map_err(std::io::Error::other)?;
        let sources = outline::needed(&self.outlines, source);
        let (mut files, mut main) = (sources.clone(), vec![Outline::read(source).class()]);
        if class == Class::CircularSuffixArray {
            files.push(folder.join(format!("{DRIVER}.java")));
            fs::write(&files[sources.len()], include_str!("SuffixArrayDriver.java"))?;
            main.insert(0, DRIVER.to_owned());
        }
        // Any bytes are Latin-1, so a comment in another encoding stops nothing.
        let is_utf8 = |file: &PathBuf| fs::read(file).is_ok_and(|it| str::from_utf8(&it).is_ok());
        let encoding = if files.iter().all(is_utf8) { "UTF-8" } else { "ISO-8859-1" };
        let mut command =
            words([javac.into()], JAVAC_FLAGS.into_iter().chain([encoding, "-d", ".", "-cp"]));
        command
            .extend([classpath.clone()].into_iter().chain(files.into_iter().map(OsString::from)));
        self.compile(command, &folder).map_err(|obstacle| match obstacle {
            Obstacle::Errors(errors) => {
                self.missing_class(&errors).map_or(Obstacle::Errors(errors), Obstacle::SetUp)
            }
            other => other,
        })?;
        let command = words([java.into()], JAVA_FLAGS.into_iter().chain(["-cp"]));
        let command = words(command.into_iter().chain([classpath]), main);
        Ok(Program { command, folder: Some(folder), sources })
    }

    /// Without optimisation, as the handout compiles it.
    fn cpp(&self, source: &Path, folder: PathBuf, flags: &[&str]) -> Result<Program, Obstacle> {
        let names = std::env::var_os("CXX")
            .into_iter()
            .chain(["g++", "clang++", "c++"].map(OsString::from));
        let absent = || Failure::usage("there is no C++ compiler").with_hint(setup::install_cpp());
        let compiler = names.filter_map(|name| which::which(name).ok()).next();
        let compiler = compiler.ok_or_else(|| Obstacle::SetUp(absent()))?;
        let executable = folder.join(format!("program{}", std::env::consts::EXE_SUFFIX));
        let compile = |standard: &str, files: &[PathBuf]| {
            let command = words(
                [compiler.clone().into()],
                flags.iter().copied().chain([standard, "-g", "-w", "-o"]),
            );
            self.compile(words(command, [&executable].into_iter().chain(files)), &folder)
        };
        let is_helper = |file: &&PathBuf| {
            let text = || {
                String::from_iter(
                    String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).split_whitespace(),
                )
            };
            Language::of(file) == Some(Language::Cpp)
                && file.parent() == source.parent()
                && !text().contains("main(")
        };
        let helpers = self.submission.files.iter().filter(is_helper).filter(|file| *file != source);
        let sources = Vec::from_iter([source.to_owned()].into_iter().chain(helpers.cloned()));
        let link = |standard| match compile(standard, &sources[..1]) {
            Err(Obstacle::Errors(errors))
                if sources.len() > 1 && errors.to_lowercase().contains("undefined") =>
            {
                compile(standard, &sources)
            }
            outcome => outcome,
        };
        link("-std=gnu++11").or_else(|_| link("-std=gnu++2a"))?;
        Ok(Program {
            command: vec![executable.clone().into()],
            folder: Some(folder.clone()),
            sources,
        })
    }

    /// What `javac` lacked, if it was a class of the course's or of the assignment's.
    fn missing_class(&self, errors: &str) -> Option<Failure> {
        let is_algs4 = |entry: &PathBuf| {
            let name = entry.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            name.starts_with("algs4") && name.ends_with(".jar")
        };
        let lacks_algs4 = !self.classpath.iter().any(is_algs4);
        let needs = |name: &str, class: &str| {
            let (jar, fetch) = setup::jar_of(class)?;
            let import = format!(", or import {ALGS4}.{name} from algs4.jar");
            let import = if jar == "stdlib.jar" { &import } else { "" };
            let hint = format!(
                "fetch it into your folder with: {fetch}, or name it with --classpath{import}"
            );
            Some(Failure::usage(format!("{name} needs {jar}, which was not found")).with_hint(hint))
        };
        if lacks_algs4 && errors.contains("package edu.princeton") {
            return needs(ALGS4, ALGS4);
        }
        // Each error names its file, and a later line of it names the symbol.
        let mut file = None;
        errors.lines().find_map(|line| {
            let is_named =
                |it: &&Outline| line.starts_with(&format!("{}:", self.submission.shown(&it.file)));
            file = self.outlines.iter().find(is_named).or(file);
            let name = line.trim().strip_prefix("symbol:")?.split_whitespace().nth(1)?;
            if Class::ALL.iter().any(|class| class.name() == name) {
                let failure = Failure::usage(format!("{name}.java is needed, and was not found"));
                Some(failure.with_hint("copy it beside the other files"))
            } else if file.is_some_and(|file| file.sees_all_of(ALGS4)) {
                let is_class = name.starts_with(char::is_uppercase) && name.len() > 1;
                needs(name, ALGS4).filter(|_| lacks_algs4 && is_class)
            } else {
                needs(name, name)
            }
        })
    }

    fn compile(&self, command: Vec<OsString>, folder: &Path) -> Result<(), Obstacle> {
        let compiler = Program { command, folder: Some(folder.to_owned()), sources: Vec::new() };
        let run = compiler.run(None, (&[], Feed::File), LIMITS, self.progress)?;
        let prefix = format!("{}{}", self.submission.folder.display(), std::path::MAIN_SEPARATOR);
        match run.end {
            End::Exited(status) if status.success() => Ok(()),
            End::Exited(_) if run.complaint.contains("Unable to locate a Java Runtime") => {
                Err(Obstacle::SetUp(
                    Failure::usage("there is no Java").with_hint(setup::install_java()),
                ))
            }
            End::Exited(_) => Err(Obstacle::Errors(run.complaint.replace(&prefix, ""))),
            _ => Err(Obstacle::Errors("The compiler ran out of time or memory.".to_owned())),
        }
    }
}

fn words(
    start: impl IntoIterator<Item = OsString>,
    rest: impl IntoIterator<Item: Into<OsString>>,
) -> Vec<OsString> {
    start.into_iter().chain(rest.into_iter().map(Into::into)).collect()
}

fn java_tool(name: &str) -> Option<PathBuf> {
    let at_home =
        || which::which(Path::new(&std::env::var_os("JAVA_HOME")?).join("bin").join(name)).ok();
    which::which(name).ok().or_else(at_home)
}
