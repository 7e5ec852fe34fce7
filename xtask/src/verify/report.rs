//! The table of results, and the account of each failure below it.

use std::fmt;

use chain::Recipe;
use lab::table::{Column, Table, grouped};

/// `None` if a check passed, or else what went wrong.
pub type Fault = Option<String>;

/// One input under one recipe, checked both ways.
pub struct Row<'a> {
    pub input: &'a str,
    pub recipe: &'a Recipe,
    pub input_len: u64,
    pub encoded_len: u64,
    pub encoding: Fault,
    pub decoding: Fault,
}

pub struct Report {
    table: Table,
    vectors: usize,
    snapshots: usize,
    failures: Vec<String>,
}

impl Report {
    pub fn new() -> Self {
        use Column::{Left, Right};
        let names = [Left("input"), Left("recipe"), Right("bytes"), Right("ratio")];
        let table = Table::new(names.into_iter().chain([Left("encode"), Left("decode")]));
        Self { table, vectors: 0, snapshots: 0, failures: Vec::new() }
    }

    pub fn add_row(&mut self, row: Row<'_>) {
        let Row { input, recipe, input_len, encoded_len, encoding, decoding } = row;
        let ratio =
            (input_len > 0).then(|| format!("{:.3}", encoded_len as f64 / input_len as f64));
        let mut cells = vec![
            input.to_owned(),
            recipe.to_string(),
            grouped(encoded_len),
            ratio.unwrap_or_default(),
        ];
        for (direction, fault) in [("encoding", encoding), ("decoding", decoding)] {
            cells.push(if fault.is_some() { "FAIL" } else { "ok" }.to_owned());
            self.failures.extend(fault.map(|why| format!("{input}, {recipe}, {direction}: {why}")));
        }
        self.table.push(cells);
        self.vectors += 1;
    }

    pub fn add_snapshot(&mut self, name: &str, fault: Fault) {
        self.failures.extend(fault.map(|why| format!("snapshot {name}: {why}")));
        self.snapshots += 1;
    }

    pub fn add_failure(&mut self, account: String) {
        self.failures.push(account);
    }

    pub fn failures(&self) -> usize {
        self.failures.len()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.table.to_terminal())?;
        for account in &self.failures {
            writeln!(f, "FAIL {}\n", account.trim_end())?;
        }
        let Self { vectors, snapshots, .. } = self;
        let failures = self.failures();
        writeln!(
            f,
            "vectors checked both ways: {vectors}; snapshots: {snapshots}; failures: {failures}"
        )
    }
}
