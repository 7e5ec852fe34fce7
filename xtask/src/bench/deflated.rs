//! Level 7 on files that are deflated already.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use lab::table::Column::{Left, Right};
use lab::table::{Table, grouped};

use super::Session;
use super::targets::Direction::{Decoding, Encoding};
use super::targets::Target;

const OURS: &str = "bwc -7";

/// The share of xz's size that a file may take, by its extension.
fn goal(file: &Path) -> Option<f64> {
    match file.extension()?.to_str()? {
        "jar" | "pdf" | "docx" | "xlsx" | "pptx" | "odt" | "tar" => Some(0.5),
        "whl" | "zip" => Some(0.68),
        "png" => Some(0.9),
        _ => None,
    }
}

pub fn run(session: &mut Session, files: &[PathBuf]) -> Result<()> {
    session.heading("Deflated files");
    if !files.is_empty() {
        against_xz(session, files)?;
    }
    against_content(session)
}

fn against_xz(session: &mut Session, files: &[PathBuf]) -> Result<()> {
    let methods = [session.programs.bwc(OURS, 1), session.programs.like_gzip("xz -9", &["-T1"])];
    let mut table =
        Table::new([Left("File"), Right("Bytes"), Right(OURS), Right("xz -9"), Right("Ratio")]);
    for file in files {
        let results = session.measure_once(&methods, std::slice::from_ref(file))?;
        let Some((ours, xz)) = results.total(OURS).zip(results.total("xz -9")) else { continue };
        let name = file.file_name().unwrap_or_default().display().to_string();
        let ratio = ours.encoded as f64 / xz.encoded as f64;
        let what = format!("{OURS}: size of {name} against xz -9");
        session.targets.extend(goal(file).map(|most| Target::at_most(what, most, Some(ratio))));
        let sizes = [ours.original, ours.encoded, xz.encoded].map(grouped);
        table.push([name].into_iter().chain(sizes).chain([format!("{ratio:.3}")]));
    }
    println!("{}", table.to_markdown());
    Ok(())
}

/// Compares the cost of a `.gz` file with that of its content.
fn against_content(session: &mut Session) -> Result<()> {
    let Some(gzip) = session.programs.path_of_peer("gzip") else { return Ok(()) };
    let content = session.corpus.silesia.first().context("Silesia has no files")?.clone();
    let output = Command::new(gzip).stdin(File::open(&content)?).output()?;
    ensure!(output.status.success(), "gzip failed");
    let gzipped = session.corpus.made("gzipped", output.stdout.len() as u64, &output.stdout[..])?;

    let methods = [session.programs.bwc(OURS, 1), session.programs.like_gzip("xz -6", &["-T1"])];
    let plain = session.measure(&methods, std::slice::from_ref(&content))?;
    let deflated = session.measure(&methods[..1], &[gzipped])?;
    session.print("A file of Silesia", &plain);
    session.print("The same file, gzipped", &deflated);

    let ours = deflated.total(OURS);
    let size =
        ours.zip(plain.total(OURS)).map(|(ours, it)| ours.encoded as f64 / it.encoded as f64);
    // Both speeds count the bytes of the content.
    let growth = fs::metadata(content)?.len() as f64 / output.stdout.len() as f64;
    session.targets.push(Target::at_most(
        format!("{OURS}: size of a .gz against its content"),
        1.05,
        size,
    ));
    session.targets.extend([(Encoding, 1.0, "xz -6"), (Decoding, 0.5, OURS)].map(
        |(way, least, peer)| {
            let ratio = way.speed_ratio(ours, plain.total(peer)).map(|ratio| ratio * growth);
            Target::at_least(
                format!("{OURS}: {way} speed on a .gz against {peer} on its content"),
                least,
                ratio,
            )
        },
    ));
    Ok(())
}
