//! The page's pictures, as inline SVG. `page.css` has their colours.

use std::cmp::Reverse;
use std::ops::Range;

use crate::markup::xml;
use crate::table::grouped;

use super::trie::{Leaf, Shape, Trie};
use crate::show;

pub const PAGE_WIDTH: f64 = 960.0;
const MARGIN: f64 = 6.0;
const NARROWEST_TIP: f64 = 26.0;
const LETTER_WIDTH: f64 = 7.9;

/// How often each byte occurs.
pub struct Histogram(pub [u64; 256]);

impl Histogram {
    pub fn of(bytes: &[u8]) -> Self {
        Self(huffman_algs4::trace::count_bytes(bytes))
    }

    /// In bits a byte.
    pub fn entropy(&self) -> f64 {
        let total = self.0.iter().sum::<u64>() as f64;
        let present = self.0.iter().filter(|&&count| count > 0).map(|&count| count as f64);
        present.fold(0.0, |sum, count| sum + count / total * (total / count).log2())
    }
}

/// One symbol's effect on an arithmetic coder, in fractions of its register.
pub struct Interval {
    pub symbol: String,
    pub before: Range<f64>,
    pub narrowed: Range<f64>,
    pub bits: String,
}

fn svg(label: &str, width: f64, height: f64, content: &str) -> String {
    // A drawing shrinks only as far as its labels stay legible, and beyond that it scrolls.
    format!(
        "<svg role=\"img\" aria-label=\"{label}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         style=\"max-width:{width:.0}px;min-width:{:.0}px\">\n{content}</svg>\n",
        width * 0.85
    )
}

fn text(class: &str, x: f64, y: f64, content: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", xml(content))
}

fn rectangle(class: &str, x: f64, y: f64, width: f64, height: f64) -> String {
    format!(
        "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\""
    )
}

/// A bar for each byte value, those that stand out named.
pub fn histogram(Histogram(counts): &Histogram) -> String {
    const LEFT: f64 = 56.0;
    const STEP: f64 = 3.375;
    const BASE: f64 = 92.0;
    const TALLEST: f64 = 74.0;
    let most = counts.iter().copied().max().unwrap_or_default();
    let total: u64 = counts.iter().sum();
    let middle = |byte: u8| LEFT + STEP * (f64::from(byte) + 0.5);
    let mut content = format!("<path class=\"line\" d=\"M{LEFT} {BASE}h{}\"/>\n", STEP * 256.0);
    content += &text("end", LEFT - 6.0, BASE - TALLEST + 8.0, &grouped(most));
    content += &text("end", LEFT - 6.0, BASE, "0");
    for byte in (0..=255).step_by(32).chain([255]) {
        content += &text("", middle(byte), BASE + 14.0, &format!("{byte:02x}"));
    }

    let mut bars = Vec::from_iter((0..=255u8).zip(counts).filter(|(_, count)| **count > 0));
    bars.sort_by_key(|(_, count)| Reverse(**count));
    for (rank, &(byte, &count)) in bars.iter().enumerate() {
        let height = (TALLEST * count as f64 / most as f64).max(1.0);
        let symbol = show::symbol(byte);
        content += &rectangle("bar", middle(byte) - 1.3, BASE - height, 2.6, height);
        content +=
            &format!("><title>{byte:02x} {}: {}</title></rect>\n", xml(&symbol), grouped(count));
        let reach = if symbol.chars().count() > 1 { 8 } else { 2 };
        if rank < 12
            && count * 256 >= 2 * total
            && bars[..rank].iter().all(|(taller, _)| taller.abs_diff(byte) > reach)
        {
            content += &text("", middle(byte), BASE - height - 4.0, &symbol);
        }
    }
    svg("How often each byte occurs", 928.0, BASE + 18.0, &content)
}

/// The trie of `leaves` with as many tips as fit in `width`, up to `most`. `path` is never folded.
pub fn fitted_trie(leaves: &[Leaf], most: usize, width: f64, path: &[bool]) -> Option<Trie> {
    let pruned = |tips| Trie::pruned(leaves.to_vec(), tips, path);
    let fits = |trie: &Trie| TrieDrawing::of(trie, None).right + MARGIN <= width;
    let most = most.min((width / NARROWEST_TIP) as usize);
    (2..=most).rev().filter_map(pruned).find(fits).or_else(|| pruned(1))
}

/// Top down, 0 to the left. Each tip has a column to itself and each fork is above its children.
/// The nodes on `path` stand out.
pub fn trie(root: &Trie, path: Option<&[bool]>) -> String {
    let TrieDrawing { right, bottom, edges, nodes, .. } = TrieDrawing::of(root, path);
    svg("The code's trie", right + MARGIN, bottom + 32.0, &(edges + &nodes))
}

#[derive(Default)]
struct TrieDrawing<'a> {
    path: Option<&'a [bool]>,
    right: f64,
    bottom: f64,
    edges: String,
    nodes: String,
}

impl<'a> TrieDrawing<'a> {
    fn of(root: &Trie, path: Option<&'a [bool]>) -> Self {
        let mut drawing = Self { right: MARGIN, path, ..Self::default() };
        drawing.place(root);
        drawing
    }

    fn class(&self, class: &str, node: &Trie) -> String {
        let is_lit = self.path.is_some_and(|path| path.starts_with(&node.code));
        if is_lit { format!("{class} lit") } else { class.to_owned() }
    }

    /// Draws the node and all below it, and returns its centre.
    fn place(&mut self, node: &Trie) -> (f64, f64) {
        let y = 16.0 + 50.0 * node.code.len() as f64;
        self.bottom = self.bottom.max(y);
        let x = match node.shape {
            Shape::Fork(_) => self.fork(node, y),
            Shape::Leaf(_) => self.tip("leaf", node, y),
            Shape::Folded(_) => self.tip("folded", node, y),
        };
        (x, y)
    }

    fn fork(&mut self, node: &Trie, y: f64) -> f64 {
        let centres: Vec<_> = node.children().iter().map(|child| self.place(child)).collect();
        let x = centres.iter().map(|(x, _)| x).sum::<f64>() / centres.len() as f64;
        for (child, (below_x, below_y)) in node.children().iter().zip(centres) {
            let top = below_y - 10.0;
            let class = self.class("line", child);
            self.edges +=
                &format!("<path class=\"{class}\" d=\"M{x:.1} {y:.1}L{below_x:.1} {top:.1}\"/>\n");
            let aside = if child.edge() == 0 { -7.0 } else { 7.0 };
            self.edges += &text(
                "bit",
                (x + below_x) / 2.0 + aside,
                (y + top) / 2.0 - 1.0,
                &child.edge().to_string(),
            );
        }
        let weight = grouped(node.weight);
        let width = (6.7 * weight.len() as f64 + 8.0).max(20.0);
        self.nodes +=
            &(rectangle(&self.class("fork", node), x - width / 2.0, y - 10.0, width, 20.0)
                + " rx=\"10\"/>\n");
        self.nodes += &text("", x, y + 4.0, &weight);
        x
    }

    fn tip(&mut self, class: &str, node: &Trie, y: f64) -> f64 {
        let label = match node.shape {
            Shape::Folded(leaves) => format!("+{leaves}"),
            _ => node.label(),
        };
        let weight = grouped(node.weight);
        let width = (LETTER_WIDTH * label.chars().count() as f64 + 6.0).max(NARROWEST_TIP - 4.0);
        let column = (width + 4.0).max(6.7 * weight.len() as f64 + 4.0);
        let x = self.right + column / 2.0;
        self.right += column;
        self.nodes +=
            &(rectangle(&self.class(class, node), x - width / 2.0, y - 11.0, width, 22.0)
                + " rx=\"3\"/>\n");
        self.nodes += &text(if class == "leaf" { "symbol" } else { "" }, x, y + 4.5, &label);
        self.nodes += &text("", x, y + 25.0, &weight);
        x
    }
}

/// A bar for each symbol, under its two ends and the bits that it decides. The symbol's share of
/// the bar is magnified to become the next bar.
pub fn intervals(intervals: &[Interval], width: f64) -> String {
    const LEFT: f64 = 40.0;
    const PITCH: f64 = 50.0;
    const THICKNESS: f64 = 12.0;
    let right = width.clamp(200.0, PAGE_WIDTH);
    let (mut shapes, mut labels) = (String::new(), String::new());
    for (row, Interval { symbol, before, narrowed, bits }) in intervals.iter().enumerate() {
        let y = 16.0 + PITCH * row as f64;
        let x = |at: f64| LEFT + (right - LEFT) * (at - before.start) / (before.end - before.start);
        let (start, end, below) = (x(narrowed.start), x(narrowed.end), y + THICKNESS);
        if row + 1 < intervals.len() {
            shapes += &format!(
                "<path class=\"zoom\" d=\"M{start:.1} {below}H{end:.1}L{right} {}H{LEFT}Z\"/>\n",
                y + PITCH
            );
        }
        shapes += &(rectangle("whole", LEFT, y, right - LEFT, THICKNESS) + "/>\n");
        shapes += &(rectangle("bar", start.min(right - 2.0), y, (end - start).max(2.0), THICKNESS)
            + "/>\n");
        labels += &text("symbol start", 0.0, y + 11.0, symbol);
        labels += &text("start", LEFT, y - 4.0, &format!("{:.6}", before.start));
        labels += &text("end", right, y - 4.0, &format!("{:.6}", before.end));
        labels += &text("bit", LEFT.midpoint(right), y - 4.0, bits);
    }
    let height = PITCH * intervals.len() as f64 - 16.0;
    svg("The interval, symbol by symbol", right, height, &(shapes + &labels))
}
