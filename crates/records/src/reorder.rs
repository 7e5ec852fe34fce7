//! Shows on a small table why one column predicts another.

use crate::describe::fields;

/// A table in which the city gives the country, although no two neighbouring rows share one.
pub const EXAMPLE_TABLE: &str = "\
order,city,country
1,Lyon,France
2,Osaka,Japan
3,Lima,Peru
4,Lyon,France
5,Osaka,Japan
6,Nice,France
7,Lima,Peru
8,Osaka,Japan
";

/// The most rows and columns that [`reorder`] takes.
const MOST: usize = 64;

/// A table, and the order of its rows that gives one column the fewest runs of equal values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reordering {
    /// The fields of the header line.
    pub names: Vec<String>,
    /// The fields of the other lines.
    pub rows: Vec<Vec<String>>,
    /// The column that gains most.
    pub column: usize,
    /// The column by which the rows are sorted.
    pub predictor: usize,
    /// The numbers of the rows, in the stable order of the predictor.
    pub order: Vec<usize>,
    /// The runs of equal values in the column as it stands.
    pub runs_before: usize,
    /// The runs in the new order.
    pub runs_after: usize,
}

/// Finds the column of a small table that gains most from being put in the order of an earlier one.
///
/// The table has a header line, and tabs, semicolons or commas between its fields. `None` means that
/// the text is no such table, or that no column gains. The coder has the effect of the sort without
/// moving a row, since it remembers the last value under each key.
pub fn reorder(table: &[u8]) -> Option<Reordering> {
    let mut lines = table.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let header = lines.next()?;
    let separator = *b"\t;,".iter().find(|separator| header.contains(separator))?;
    let split = |line| {
        Vec::from_iter(
            fields(line, separator)
                .into_iter()
                .map(|field| String::from_utf8_lossy(field).into_owned()),
        )
    };
    let (names, rows) = (split(header), Vec::from_iter(lines.take(MOST + 1).map(split)));
    if names.len().max(rows.len()) > MOST || rows.iter().any(|row| row.len() != names.len()) {
        return None;
    }
    let runs = |order: &[usize], column: usize| {
        order.chunk_by(|&a, &b| rows[a][column] == rows[b][column]).count()
    };
    let unsorted = Vec::from_iter(0..rows.len());
    let sorted = |predictor: usize| {
        let mut order = unsorted.clone();
        order.sort_by_key(|&row| &rows[row][predictor]);
        order
    };
    let pairs =
        (0..names.len()).flat_map(|column| (0..column).map(move |predictor| (column, predictor)));
    let gain = |&(column, predictor): &_| {
        runs(&unsorted, column).saturating_sub(runs(&sorted(predictor), column))
    };
    let (column, predictor) = pairs.rev().max_by_key(gain).filter(|pair| gain(pair) > 0)?;
    let order = sorted(predictor);
    let (runs_before, runs_after) = (runs(&unsorted, column), runs(&order, column));
    Some(Reordering { names, rows, column, predictor, order, runs_before, runs_after })
}
