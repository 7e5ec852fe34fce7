//! Compares another target's bytes with this machine's.

use anyhow::{Context, Result, bail, ensure};
use chain::Recipe;

use super::cases::Case;
use super::child::{self, Ending};
use super::runner::Runner;
use super::suite;
use super::targets::{Means, Target};
use crate::artifacts;

/// Runs every case through the libraries, on each of the target's SIMD paths.
pub fn libraries(target: &Target, cases: &[Case]) -> Result<String> {
    let mut cargo = suite::cargo(target)?;
    cargo.args(["build", "--quiet", "--example=serve"]);
    if target.means == Means::Node {
        cargo.args(["--package=probe", "--no-default-features"]);
    } else {
        cargo.args(suite::packages(target.scope)?);
    }
    let built = artifacts::build(&mut cargo)?;
    let mut requests = Vec::new();
    for case in cases {
        probe::push(&mut requests, case.job.name().as_bytes());
        probe::push(&mut requests, &case.input);
    }
    let command = &mut Runner::new(target.triple)?.command(built.command("serve")?);
    let Ending { status, output, errors } = child::finish(command, &requests)?;
    eprint!("{errors}");
    let paths = compare(cases, &output)?;
    ensure!(status.success(), "the probe ends with {status}");
    ensure!(paths == target.paths, "it ran on {paths:?}, not on {:?}", target.paths);
    let frozen = cases.iter().filter(|case| case.is_frozen).count();
    let written = cases.iter().filter(|case| case.job.encodes).count();
    Ok(format!(
        "{frozen} frozen samples read and {written} files written, on {}",
        paths.join(" and ")
    ))
}

/// Checks the probe's replies, and gives the names of the paths that made them.
fn compare(cases: &[Case], replies: &[u8]) -> Result<Vec<String>> {
    let expected = Vec::from_iter(cases.iter().map(|case| case.job.reply(&case.input)));
    let (mut replies, mut paths, mut wrong) = (probe::items(replies), Vec::new(), 0);
    while let Some(path) = replies.next().map(String::from_utf8_lossy) {
        for (case, expected) in cases.iter().zip(&expected) {
            let what = format!("{path}: `{}` on {}", case.job.name(), case.name);
            let found = replies.next().with_context(|| format!("{what} gave no answer"))?;
            if found != expected {
                eprintln!("{what} {}", difference(found, expected));
                wrong += 1;
            }
        }
        paths.push(path.into_owned());
    }
    ensure!(wrong == 0, "{wrong} answers differ from this machine's");
    ensure!(!paths.is_empty(), "the probe gave no answer");
    Ok(paths)
}

fn difference(found: &[u8], expected: &[u8]) -> String {
    if let [b'-', message @ ..] = found {
        return format!("fails: {}", String::from_utf8_lossy(message));
    }
    let same = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    format!("differs from byte {} on", same.saturating_sub(1))
}

/// Decodes every frozen sample with the target's commands, and encodes the goldens' inputs again.
pub fn commands(target: &Target, cases: &[Case]) -> Result<String> {
    let built = suite::build_tests(target)?;
    let runner = Runner::new(target.triple)?;
    let run = |name: &str, arguments: &[&str], input: &[u8]| {
        runner.output(built.command(name)?, arguments, input)
    };
    let pipe = |recipe: &Recipe, sign: &str, input: &[u8]| {
        let mut steps = recipe.steps().to_vec();
        if sign == "+" {
            steps.reverse();
        }
        steps.iter().try_fold(input.to_vec(), |bytes, step| {
            let flags = step.flags();
            let flags = flags.iter().filter_map(|flag| flag.to_str());
            run(step.info().command, &Vec::from_iter([sign].into_iter().chain(flags)), &bytes)
        })
    };
    let mut count = 0;
    for case in cases.iter().filter(|case| case.is_frozen) {
        // Some samples are damaged on purpose. The libraries' check compares those errors.
        let Ok(content) = case.job.run(&case.input) else { continue };
        let decoded = match &*case.job.method {
            "bwc" => run("bwc", &["-d"], &case.input),
            "bz2" => run("bwzip2", &["-d"], &case.input),
            recipe => pipe(&recipe.parse()?, "+", &case.input),
        };
        if decoded.with_context(|| case.name.clone())? != content {
            bail!("{} decodes to other bytes", case.name);
        }
        if case.name.starts_with("reference") {
            let encoded = pipe(&case.job.method.parse()?, "-", &content)?;
            ensure!(encoded == case.input, "{} is not what the commands write", case.name);
        }
        count += 1;
    }
    Ok(format!("{count} frozen samples through the commands"))
}

#[cfg(test)]
mod tests {
    use probe::Job;

    use super::*;

    #[test]
    fn a_wrong_or_missing_reply_fails() {
        let job = Job { encodes: true, method: "mtf".into() };
        let cases = [Case { name: "abb".into(), job, input: b"abb".to_vec(), is_frozen: false }];
        let outcome = |items: &[&[u8]]| {
            let mut replies = Vec::new();
            items.iter().for_each(|item| probe::push(&mut replies, item));
            compare(&cases, &replies).ok()
        };
        assert_eq!(outcome(&[b"Neon", b"+ab\0"]), Some(vec!["Neon".into()]));
        assert_eq!(outcome(&[b"Portable", b"+ab\0", b"Neon", b"+ab\x01"]), None);
        assert_eq!(outcome(&[b"Portable", b"+ab\0", b"Neon"]), None);
        assert_eq!(outcome(&[]), None);
    }
}
