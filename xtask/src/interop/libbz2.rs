//! Programs that were built for the system's libbz2, run on the installed copy of ours.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::{Tally, stdout};
use crate::{install, workspace};

/// A program, a script that packs the file `data`, and one that prints it again.
const EXCHANGES: [(&str, &str, &str); 5] = [
    ("bzip2", "bzip2 -1 <data >packed; bzip2 </dev/null >>packed", "bzip2 -d <packed"),
    ("bsdtar", "bsdtar -cjf packed data", "bsdtar -xOf packed"),
    ("zip and unzip", "zip -q -Z bzip2 packed.zip data", "unzip -p packed.zip"),
    (
        "gpg",
        "gpg --batch --no-autostart --homedir . --store --compress-algo bzip2 -o packed data",
        "gpg --batch --no-autostart --homedir . -d packed",
    ),
    // dpkg-deb reads bzip2 but no longer writes it.
    (
        "dpkg-deb",
        "echo 2.0 >debian-binary; printf 'Package: sample\\n' >control; bsdtar -cf control.tar control
         bsdtar -cjf data.tar.bz2 data
         bsdtar --format=arbsd -cf packed debian-binary control.tar data.tar.bz2",
        "dpkg-deb --fsys-tarfile packed | tar -xO",
    ),
];

#[derive(Clone, Copy)]
enum Library {
    System,
    Ours { threads: u32 },
}

struct Bench {
    prefix: PathBuf,
    data: Vec<u8>,
}

pub fn check(scratch: &Path, tally: &mut Tally) -> Result<()> {
    let data =
        [testkit::text(2_500_000, 1), vec![0; 3_000_000], testkit::random(200_000, 2)].concat();
    let bench = Bench { prefix: scratch.join("prefix"), data };
    install::install_libraries(&bench.prefix)?;
    for (name, pack, unpack) in EXCHANGES {
        tally.record(&format!("{name} on our libbz2"), bench.exchange(pack, unpack));
    }
    for threads in [1, 3] {
        let name = format!("CPython's test_bz2 on our libbz2, with {threads} threads");
        tally.record(&name, bench.test_bz2(Library::Ours { threads }));
    }
    tally.record("a C program builds with pkg-config", bench.link());
    tally.record("so does one on libbwc", bench.link_libbwc());
    Ok(())
}

impl Bench {
    /// Runs `script` in `folder`. The loader's log must show that it ran on `library`.
    fn run(&self, library: Library, folder: &Path, script: &str) -> Result<Vec<u8>> {
        let (log, ours) = (tempfile::tempdir()?, self.prefix.join("lib/bwc"));
        let mut command = Command::new("bash");
        command.args(["-eo", "pipefail", "-c", script]).current_dir(folder);
        command.env("LD_DEBUG", "libs").env("LD_DEBUG_OUTPUT", log.path().join("loaded"));
        command.env("PKG_CONFIG_PATH", ours.join("pkgconfig")).env_remove("LD_LIBRARY_PATH");
        if let Library::Ours { threads } = library {
            command.env("LD_LIBRARY_PATH", &ours).env("BWC_LIBBZ2_THREADS", threads.to_string());
        }
        let output = stdout(&mut command)?;
        let (mut was_loaded, mark) = (false, format!("calling init: {}/libbz2", ours.display()));
        for entry in fs::read_dir(&log)? {
            was_loaded |= fs::read_to_string(entry?.path())?.contains(&mark);
        }
        let is_wanted = matches!(library, Library::Ours { .. });
        ensure!(was_loaded == is_wanted, "`{script}` did not load the library that it was given");
        Ok(output)
    }

    fn exchange(&self, pack: &str, unpack: &str) -> Result<String> {
        let libraries =
            [Library::System, Library::Ours { threads: 1 }, Library::Ours { threads: 3 }];
        for writer in libraries {
            let folder = tempfile::tempdir()?;
            fs::write(folder.path().join("data"), &self.data)?;
            self.run(writer, folder.path(), pack)?;
            for reader in libraries {
                ensure!(self.run(reader, folder.path(), unpack)? == self.data, "the bytes differ");
            }
        }
        Ok("each library reads what the other writes".into())
    }

    fn test_bz2(&self, library: Library) -> Result<String> {
        let report = self.run(library, &self.prefix, "python3 -m unittest test.test_bz2 2>&1")?;
        let report = String::from_utf8(report)?;
        let count = report.lines().find_map(|line| line.strip_prefix("Ran ")?.split(' ').next());
        let count: u32 = count.unwrap_or_default().parse()?;
        ensure!(count > 50, "only {count} tests ran");
        Ok(format!("{count} tests"))
    }

    fn link(&self) -> Result<String> {
        let example = workspace::root().join("crates/libbz2/examples/round_trip.c");
        fs::copy(example, self.prefix.join("example.c"))?;
        let script = "cc example.c $(pkg-config --cflags --libs bzip2); ./a.out";
        let output = self.run(Library::Ours { threads: 1 }, &self.prefix, script)?;
        Ok(String::from_utf8(output)?.trim_end().into())
    }

    fn link_libbwc(&self) -> Result<String> {
        let example = workspace::root().join("crates/libbwc/examples/filter.c");
        fs::copy(example, self.prefix.join("filter.c"))?;
        let script = "cc filter.c $(pkg-config --cflags --libs bwc) -Wl,-rpath,$PWD/lib/bwc
            echo round trip | ./a.out | ./a.out -d";
        let output = self.run(Library::System, &self.prefix, script)?;
        ensure!(output == b"round trip\n", "the bytes differ");
        Ok("a round trip".into())
    }
}

/// The differential tests make every kind of call, with output buffers that are not initialised.
pub fn valgrind() -> Result<String> {
    let runner = "target.'cfg(all())'.runner=['env', 'BWC_SEEDS=12', 'valgrind', '--quiet', \
        '--error-exitcode=1', '--leak-check=full', '--show-leak-kinds=definite', \
        '--errors-for-leak-kinds=definite']";
    let test = ["test", "--quiet", "--package=bwc-libbz2", "--test=differential"];
    workspace::cargo(&[&test[..], &["--config", runner]].concat())?;
    Ok("no error and no leak".into())
}
