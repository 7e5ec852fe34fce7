//! Tables, logs and dumps, taken apart into columns by the `records` crate.

use codec::{Error, Result};
use records::{Demand, Effort, Settings};

use crate::method::{Candidate, Details, Method, Outline, Scratch, Trial, Undo};
use crate::price::{Cost, Price};
use crate::survey::Survey;
use crate::workspace::Workspace;

const COST: Cost = 25.0;
/// Columns take longer to learn than the sort does, so a sample understates their gain.
const TRIAL: Trial = Trial { risk: 0.03, ..Trial::fair(128 << 10) };
/// The bytes that may be lost by describing the columns and learning their statistics. This matters
/// only for a short table.
const COST_OF_LEARNING: f64 = 150.0;

pub(crate) struct Records;

impl Method for Records {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        let effort = if survey.price < Price::LOW { Effort::Best } else { Effort::Usual };
        let found = records::detect(survey.bytes);
        let candidate = |layout, demand| {
            let apply = move |bytes: &mut Vec<u8>, workspace: &Workspace| {
                Ok(records::split(bytes, Settings { layout, effort, demand }, &workspace.pool))
            };
            let trial = (demand != Demand::Sure).then_some(TRIAL);
            Candidate { apply: Box::new(apply), cost: COST, gain: 0.3, trial }
        };
        // The sure candidate may still decline the block, so each layout is also entered in the
        // race.
        let sure = match found[..] {
            [only] if only.is_uniform => Some(candidate(only.layout, Demand::Sure)),
            _ => None,
        };
        let raced = found.iter().map(|found| candidate(found.layout, Demand::Possible));
        sure.into_iter().chain(raced).collect()
    }

    fn undo(&self, undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        // Free the previous block's buffer and those of the inverse sort, to make room for the
        // columns.
        drop((undo.spare, workspace.inverse.take()));
        records::join(undo.parameters, &undo.streams, undo.length, &workspace.pool)
    }

    fn scratch(&self, outline: Outline) -> Scratch {
        Scratch { kept: 0, passing: records::working_memory(outline.length) }
    }

    fn describe(&self, _: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("filter", "records".to_owned())])
    }

    fn regret(&self, _: Outline) -> f64 {
        COST_OF_LEARNING
    }

    fn details(&self) -> Option<Details> {
        Some(list_columns)
    }
}

/// A line for the templates and one for each column, with its share of the node's bytes.
fn list_columns(outline: Outline, patterns: &[u8]) -> Result<Vec<(&'static str, String)>> {
    let [of_patterns, strings, coded] = outline.streams else {
        return Err(Error::corrupt("a table has the wrong number of streams"));
    };
    let table = records::describe(outline.parameters, patterns, outline.length)?;
    let shared = outline.parameters.len() + of_patterns.size;
    let percent = |bytes: f64| 100.0 * bytes / (shared + strings.size + coded.size) as f64;
    let summary = format!(
        "{}, {} records, {} templates, {:.1} %",
        table.layout,
        table.records,
        table.templates,
        percent((shared + table.template_bytes) as f64),
    );
    // The columns' strings are compressed together, so each is given the same ratio.
    let ratio = strings.size as f64 / strings.length.max(1) as f64;
    let line = |column: records::ColumnDescription| {
        let share = percent(column.coded_bytes as f64 + column.string_bytes as f64 * ratio);
        let separator = if column.predictor.is_empty() { "" } else { ", " };
        let value = format!(
            "{}: {share:.1} %, {}{separator}{}",
            column.name, column.kind, column.predictor
        );
        ("column", value)
    };
    Ok([("layout", summary)].into_iter().chain(table.columns.into_iter().map(line)).collect())
}
