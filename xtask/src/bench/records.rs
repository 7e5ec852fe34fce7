//! Size and speed on tables, logs and dumps.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use lab::table::Column::{Left, Right};
use lab::table::{Table, grouped};

use super::Session;
use super::targets::Target;

const DEFAULT: &str = "bwc";
const BEST: &str = "bwc -9";
const SORTED_WHOLE: &str = "bwc --filters off";
const ZPAQ: &str = "zpaq -m5";
const PARQUET: &str = "Parquet, zstd";
const NAMES: [&str; 7] = [DEFAULT, BEST, SORTED_WHOLE, "bzip3", "xz -9", ZPAQ, PARQUET];

/// Measures the `files`, which hold records.
pub fn run(session: &mut Session, files: &[PathBuf]) -> Result<()> {
    session.heading("Tables, logs and dumps");
    if files.is_empty() {
        println!("This suite measures the files that are given with --records.\n");
        return Ok(());
    }
    let programs = &mut session.programs;
    let mut methods = [DEFAULT, BEST, SORTED_WHOLE].map(|name| programs.bwc(name, 1)).to_vec();
    methods.extend([programs.like_gzip("bzip3", &[]), programs.like_gzip("xz -9", &["-T1"])]);
    let (zpaq, python) = (programs.path_of_peer("zpaq"), programs.path_of_peer("python3"));
    let has_arrow =
        |python: &PathBuf| output(Command::new(python).args(["-c", "import pyarrow"])).is_some();
    let python = programs.noting("pyarrow (Python)", python.filter(has_arrow));
    let results = session.measure(&methods, files)?;
    session.print("Each file alone", &results);

    let mut table = Table::new([Left("File")].into_iter().chain(NAMES.map(Right)));
    let mut rows = Vec::new();
    for file in files {
        let size = |name| match name {
            ZPAQ => zpaq_size(zpaq.as_deref()?, file),
            PARQUET => parquet_size(python.as_deref()?, file),
            _ => {
                let found =
                    results.each().find(|(other, method, _)| other == file && method.name == name);
                Some(found?.2.as_ref().ok()?.encoded)
            }
        };
        let sizes = NAMES.map(size);
        let cells = sizes.map(|size| size.map(grouped).unwrap_or_default());
        table.push(
            [file.file_name().unwrap_or_default().display().to_string()].into_iter().chain(cells),
        );
        rows.push(sizes);
    }
    println!("Bytes:\n\n{}", table.to_markdown());

    let ratios = |ours: &str, theirs: &str| -> Vec<f64> {
        let size = |row: &[Option<u64>], wanted: &str| {
            row[NAMES.iter().position(|&name| name == wanted)?]
        };
        rows.iter()
            .filter_map(|row| Some(size(row, ours)? as f64 / size(row, theirs)? as f64))
            .collect()
    };
    for (ours, most, theirs) in
        [(DEFAULT, 0.7, SORTED_WHOLE), (DEFAULT, 1.0, PARQUET), (BEST, 0.85, ZPAQ)]
    {
        let ratios = ratios(ours, theirs);
        let mean = ratios
            .iter()
            .map(|ratio| ratio.ln())
            .reduce(|a, b| a + b)
            .map(|sum| (sum / ratios.len() as f64).exp());
        session.targets.push(Target::at_most(
            format!("{ours}: size over {theirs}, geometric mean"),
            most,
            mean,
        ));
    }
    for theirs in [SORTED_WHOLE, "bzip3", "xz -9"] {
        let worst = ratios(DEFAULT, theirs).into_iter().reduce(f64::max);
        session.targets.push(Target::at_most(
            format!("{DEFAULT}: size over {theirs}, worst file"),
            1.0,
            worst,
        ));
    }
    Ok(())
}

/// What a command prints, if it succeeds.
fn output(command: &mut Command) -> Option<Vec<u8>> {
    command.output().ok().filter(|output| output.status.success()).map(|output| output.stdout)
}

/// zpaq is an archiver, and Parquet does not keep a file's spelling, so only their sizes are measured.
fn zpaq_size(zpaq: &Path, file: &Path) -> Option<u64> {
    let folder = tempfile::tempdir().ok()?;
    let archive = folder.path().join("records.zpaq");
    output(Command::new(zpaq).arg("add").args([&archive, file]).args(["-m5", "-t1"]))?;
    Some(fs::metadata(archive).ok()?.len())
}

fn parquet_size(python: &Path, file: &Path) -> Option<u64> {
    let printed = output(Command::new(python).args(["-c", include_str!("parquet.py")]).arg(file))?;
    str::from_utf8(&printed).ok()?.trim().parse().ok()
}
