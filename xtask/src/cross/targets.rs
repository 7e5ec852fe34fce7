//! The one table of other targets: how each is linked and run, and what is checked there.

use std::fmt;

use clap::ValueEnum;

use self::Step::{Bytes, Clippy, Goldens, Kernels, Tests};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Step {
    /// Compile and lint every crate
    Clippy,
    /// Decode every frozen sample, and write this machine's bytes at every level
    Bytes,
    /// Test the vector code against the portable implementation
    Kernels,
    /// Run the test suite
    Tests,
    /// Pass the frozen samples through the commands
    Goldens,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().expect("no step is hidden").get_name())
    }
}

/// How an x86-64 Linux machine runs a target's programs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Means {
    /// Under this emulator.
    Qemu(&'static str),
    /// Natively, through this dynamic loader of the cross C library.
    Loader(&'static str),
    Wine,
    Node,
    /// The target's programs can be neither linked nor run.
    Unable,
}

/// The packages that are built to be run on a target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Everything,
    /// Those with a command, and the crate that handles their files.
    Commands,
    /// The two file formats.
    Formats,
}

#[derive(Clone, Copy)]
pub struct Target {
    pub name: &'static str,
    pub triple: &'static str,
    /// What GNU tools call it. Its compiler is `PREFIX-gcc`, and its C library is in `/usr/PREFIX`.
    pub prefix: Option<&'static str>,
    pub means: Means,
    /// The Debian packages that hold its tools.
    pub packages: &'static str,
    pub steps: &'static [Step],
    /// The steps that `--quick` takes instead.
    pub quick_steps: &'static [Step],
    pub scope: Scope,
    /// The paths of the `simd` crate that must turn up there.
    pub paths: &'static [&'static str],
    /// The tests that cannot run under its emulator, as `CRATE/FILE/TEST`, and why.
    pub unfit_tests: &'static [(&'static str, &'static str)],
}

const STARTS_ITSELF: &str = "bwlab starts itself again, and does so without qemu";

pub const TARGETS: [Target; 6] = [
    Target {
        name: "aarch64",
        triple: "aarch64-unknown-linux-gnu",
        prefix: Some("aarch64-linux-gnu"),
        means: Means::Qemu("qemu-aarch64"),
        packages: "gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user",
        steps: &[Clippy, Bytes, Tests],
        quick_steps: &[Clippy, Bytes, Kernels],
        scope: Scope::Everything,
        paths: &["Portable", "Neon"],
        unfit_tests: &[
            (
                "cli/bwzip2/exit_codes_and_files_are_those_of_bzip2",
                "the script that starts qemu loses the name under which it was called",
            ),
            (
                "cli/real_systems/faults::a_broken_pipe_behind_a_file_is_a_failure",
                "the first write, which is to fail, is qemu's own",
            ),
            (
                "huffman-algs4/command/six_bytes_that_claim_2_gib_are_streamed",
                "qemu does not start under its limit on memory",
            ),
            ("lab/bwlab/compare::a_broken_round_trip_fails_but_spoils_no_other_row", STARTS_ITSELF),
            ("lab/bwlab/compare::every_format_has_each_file_and_the_total", STARTS_ITSELF),
            ("lab/bwlab/compare::file_names_stay_text", STARTS_ITSELF),
            (
                "lab/bwlab/compare::the_default_covers_the_papers_and_names_absent_peers",
                STARTS_ITSELF,
            ),
        ],
    },
    Target {
        name: "windows",
        triple: "x86_64-pc-windows-gnu",
        prefix: Some("x86_64-w64-mingw32"),
        means: Means::Wine,
        packages: "gcc-mingw-w64-x86-64-win32 wine wine64",
        steps: &[Clippy, Bytes, Goldens, Tests],
        quick_steps: &[Clippy],
        scope: Scope::Commands,
        paths: &["Portable", "Avx2"],
        unfit_tests: &[(
            "lab/bwlab/check::a_program_that_hoards_memory_is_stopped",
            "wine keeps no account of a job",
        )],
    },
    Target {
        name: "wasm32",
        triple: "wasm32-unknown-unknown",
        prefix: None,
        means: Means::Node,
        packages: "nodejs",
        steps: &[Clippy, Bytes],
        quick_steps: &[Clippy, Bytes],
        scope: Scope::Formats,
        paths: &["Portable", "Simd128"],
        unfit_tests: &[],
    },
    Target {
        name: "i686",
        triple: "i686-unknown-linux-gnu",
        prefix: Some("i686-linux-gnu"),
        means: Means::Loader("ld-linux.so.2"),
        packages: "gcc-i686-linux-gnu libc6-dev-i386-cross",
        steps: &[Clippy, Bytes, Tests],
        quick_steps: &[Clippy],
        scope: Scope::Formats,
        paths: &["Portable"],
        unfit_tests: &[],
    },
    Target {
        name: "s390x",
        triple: "s390x-unknown-linux-gnu",
        prefix: Some("s390x-linux-gnu"),
        means: Means::Qemu("qemu-s390x"),
        packages: "gcc-s390x-linux-gnu libc6-dev-s390x-cross qemu-user",
        steps: &[Clippy, Bytes],
        quick_steps: &[Clippy],
        scope: Scope::Formats,
        paths: &["Portable"],
        unfit_tests: &[],
    },
    Target {
        name: "macos",
        triple: "aarch64-apple-darwin",
        prefix: None,
        means: Means::Unable,
        packages: "",
        steps: &[Clippy],
        quick_steps: &[Clippy],
        scope: Scope::Formats,
        paths: &[],
        unfit_tests: &[],
    },
];

impl Target {
    pub fn find(triple: &str) -> Option<&'static Self> {
        TARGETS.iter().find(|target| target.triple == triple)
    }

    pub fn has(&self, step: Step) -> bool {
        self.steps.contains(&step) || self.quick_steps.contains(&step)
    }

    pub fn compiler(&self) -> Option<String> {
        self.prefix.map(|prefix| format!("{prefix}-gcc"))
    }

    /// The programs that must be on `PATH`.
    pub fn tools(&self) -> impl Iterator<Item = String> {
        let runner = match self.means {
            Means::Qemu(qemu) => Some(qemu),
            Means::Wine => Some("wine"),
            Means::Node => Some("node"),
            Means::Loader(_) | Means::Unable => None,
        };
        self.compiler().into_iter().chain(runner.map(String::from))
    }
}
