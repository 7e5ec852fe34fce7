//! An explanation for the terminal.

use crate::markup::plain;
use crate::table::grouped;

use super::trie::{Shape, Trie};
use super::working::{Block, ENTROPY_NOTE, Explanation};
use crate::show::{self, BOLD, count, indented, paragraph};

pub fn render(explanation: &Explanation) -> String {
    let Explanation { title, source, input, chapters, .. } = explanation;
    let mut parts =
        vec![format!("{BOLD}{title}{BOLD:#}\n{}\n", plain(source)), layer("Input", input)];
    for (number, chapter) in (1..).zip(chapters) {
        parts.push(format!(
            "{BOLD}{number}. {}: {}{BOLD:#}\n",
            chapter.step,
            chapter.step.info().summary
        ));
        parts.extend(chapter.blocks.iter().filter_map(block));
        parts.push(layer("Output", &chapter.output));
    }
    let summary = indented(&explanation.summary().to_terminal(), "  ");
    parts.extend([format!("{BOLD}Summary{BOLD:#}\n"), summary, paragraph(ENTROPY_NOTE, "  ")]);
    parts.extend(explanation.why().map(|why| paragraph(&why, "  ")));
    parts.join("\n")
}

/// `blocks` that belong to no stage.
pub fn render_blocks(title: &str, blocks: &[Block]) -> String {
    let title = format!("{BOLD}{title}{BOLD:#}\n");
    Vec::from_iter([title].into_iter().chain(blocks.iter().filter_map(block))).join("\n")
}

fn layer(name: &str, bytes: &[u8]) -> String {
    let [hex, text] = [show::hex(bytes, 24), show::preview(bytes, 72)];
    indented(&format!("{name}, {}:\n  {hex}\n  {text}", count(bytes.len(), "byte")), "  ")
}

fn block(block: &Block) -> Option<String> {
    Some(match block {
        Block::Prose(prose) => paragraph(&plain(prose), "  "),
        Block::Cut(note) => indented(&format!("… {note}; --rows shows more."), "    "),
        Block::Table(table) => indented(&table.to_terminal(), "    "),
        Block::Trie(trie) => indented(&branch(trie, ""), "    "),
        Block::Intervals { .. } | Block::Figure(_) => return None,
    })
}

/// The node's own line from its label on, then its children's, each behind `margin`.
fn branch(node: &Trie, margin: &str) -> String {
    let (label, weight) = (plain(&node.label()), grouped(node.weight));
    let mut text = match node.shape {
        Shape::Fork(_) => format!("({weight})\n"),
        Shape::Leaf(_) => format!("{BOLD}{label}{BOLD:#} ({weight})\n"),
        Shape::Folded(_) => format!("… {label} ({weight})\n"),
    };
    for (index, child) in node.children().iter().enumerate() {
        let (joint, rail) =
            if index + 1 < node.children().len() { ('├', '│') } else { ('└', ' ') };
        text += &format!(
            "{margin}{joint}─{}─ {}",
            child.edge(),
            branch(child, &format!("{margin}{rail}    "))
        );
    }
    text
}
