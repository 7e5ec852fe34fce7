//! One run of the benchmark: it measures for the suites and prints the report.

use std::path::PathBuf;
use std::slice;

use anyhow::{Result, ensure};
use lab::measure::{Cost, Measurement, Method, Plan, Results};
use lab::table::Column::{Left, Right};
use lab::table::{Table, grouped, three_figures};

use super::corpus::Generator;
use super::targets::{Direction, Target, Verdict, mebibytes};
use super::{Corpus, Programs};

pub struct Session {
    pub plan: Plan,
    pub corpus: Corpus,
    pub programs: Programs,
    /// The targets of the suite that is running.
    pub targets: Vec<Target>,
    verdicts: Vec<Verdict>,
    failures: Vec<String>,
}

impl Session {
    pub fn begin(plan: Plan, corpus: Corpus, programs: Programs) -> Self {
        println!(
            "Times are of whole processes, from a file to a file, taking turns: the best of {} runs \
             on each file, or of fewer once a command has used {} s on a set. Every round trip is \
             checked. Memory is the highest resident size of any one process. The machine has {} \
             cores.\n",
            plan.runs,
            plan.patience.as_secs(),
            std::thread::available_parallelism().map_or(1, usize::from)
        );
        let (targets, verdicts, failures) = Default::default();
        Self { plan, corpus, programs, targets, verdicts, failures }
    }

    pub fn heading(&self, title: &str) {
        println!("## {title}\n");
    }

    /// Measures the methods that were found, each file alone.
    pub fn measure(&mut self, methods: &[Option<Method>], files: &[PathBuf]) -> Result<Results> {
        self.measure_by(self.plan, methods, files)
    }

    pub fn measure_on_dickens(&mut self, methods: &[Option<Method>]) -> Result<Results> {
        let dickens = self.corpus.dickens.clone();
        self.measure(methods, &[dickens])
    }

    /// Like [`measure`](Self::measure), for size or memory, which one run tells.
    pub fn measure_once(
        &mut self,
        methods: &[Option<Method>],
        files: &[PathBuf],
    ) -> Result<Results> {
        self.measure_by(Plan { runs: 1, ..self.plan }, methods, files)
    }

    fn measure_by(
        &mut self,
        plan: Plan,
        methods: &[Option<Method>],
        files: &[PathBuf],
    ) -> Result<Results> {
        let methods: Vec<_> = methods.iter().flatten().cloned().collect();
        let results = plan.measure(&methods, files)?;
        for failure in results.failures() {
            eprintln!("xtask: {}", lab::markup::plain(&failure));
            self.failures.push(failure);
        }
        Ok(results)
    }

    /// Requires that `method` is no slower on any of the made `inputs` than on text.
    pub fn race_against_text(
        &mut self,
        method: Option<Method>,
        inputs: &[(&str, Generator)],
    ) -> Result<()> {
        let Some(name) = method.as_ref().map(|method| method.name.clone()) else { return Ok(()) };
        let methods = [method];
        let mut files = vec![("dickens", self.corpus.dickens.clone())];
        for &(input, generate) in inputs {
            files.push((input, self.corpus.like_dickens(input, generate)?));
        }
        // The files take turns, as methods do elsewhere. Close races of short runs need more of them.
        let mut best = vec![None; files.len()];
        for _ in 0..3 * self.plan.runs {
            for (best, (_, file)) in best.iter_mut().zip(&files) {
                let run = self.measure_once(&methods, slice::from_ref(file))?.total(&name);
                *best = best.iter().copied().chain(run).reduce(Measurement::best_of);
            }
        }
        for ((input, _), &total) in files.iter().zip(&best).skip(1) {
            self.targets.extend(Direction::BOTH.map(|way| {
                let what = format!("{name}: {way} speed on {input} input against text");
                Target::at_least(what, 1.0, way.speed_ratio(total, best[0]))
            }));
        }
        let rows =
            files.iter().zip(best).map(|((input, _), best)| (format!("{name}, {input}"), best));
        self.print_rows("Made inputs as long as dickens", rows);
        Ok(())
    }

    /// Prints the totals under the name of the input.
    pub fn print(&self, input: &str, results: &Results) {
        let rows = results.totals().map(|(method, total)| (method.name.clone(), total));
        let original = results.totals().find_map(|(_, total)| Some(total?.original));
        let caption = format!("{input}, {} bytes", grouped(original.unwrap_or(0)));
        self.print_rows(&caption, rows);
    }

    pub fn print_rows(
        &self,
        caption: &str,
        rows: impl Iterator<Item = (String, Option<Measurement>)>,
    ) {
        let figures = ["Bytes", "Encode s", "Decode s", "Encode MiB", "Decode MiB", "Runs"];
        let mut table = Table::new([Left("Program")].into_iter().chain(figures.map(Right)));
        for (name, total) in rows {
            table
                .push([name].into_iter().chain(total.map_or_else(|| vec!["failed".into()], cells)));
        }
        if !table.is_empty() {
            println!("{caption}:\n\n{}", table.to_markdown());
        }
    }

    pub fn print_targets(&mut self) {
        let mut table =
            Table::new([Left("What"), Right("Target"), Right("Measured"), Left("Result")]);
        for Target { what, wanted, measured, verdict } in self.targets.drain(..) {
            table.push([what, wanted, measured, verdict.name().to_owned()]);
            if verdict == Verdict::Missed {
                table.mark_last();
            }
            self.verdicts.push(verdict);
        }
        if !table.is_empty() {
            println!("{}", table.to_markdown());
        }
    }

    /// Sums up. A missed target is a finding; a failed round trip is an error.
    pub fn finish(self) -> Result<()> {
        let counts = [Verdict::Met, Verdict::Missed, Verdict::NotMeasured].map(|verdict| {
            let count = self.verdicts.iter().filter(|other| **other == verdict).count();
            format!("{count} {}", verdict.name())
        });
        println!("Targets: {}.", counts.join(", "));
        if !self.programs.missing.is_empty() {
            println!("\nNot found: {}.", Vec::from_iter(self.programs.missing).join(", "));
        }
        ensure!(self.failures.is_empty(), "{} round trips failed", self.failures.len());
        Ok(())
    }
}

fn cells(total: Measurement) -> Vec<String> {
    let both = |show: fn(Cost) -> Option<String>| {
        [Some(total.encode), total.decode].map(|cost| cost.and_then(show).unwrap_or_default())
    };
    let mut cells = vec![grouped(total.encoded)];
    cells.extend(both(|cost| Some(three_figures(cost.time.as_secs_f64()))));
    cells.extend(both(|cost| cost.peak.map(mebibytes)));
    cells.push(match total.decode {
        Some(decode) if decode.runs != total.encode.runs => {
            format!("{}, {}", total.encode.runs, decode.runs)
        }
        _ => total.encode.runs.to_string(),
    });
    cells
}
