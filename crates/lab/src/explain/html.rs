//! An explanation as one page, with no script and nothing to fetch.

use crate::markup::xml;

use super::drawings::{self, Histogram};
use super::film::{Figure, Tile, Tone};
use super::working::{Block, ENTROPY_NOTE, Explanation};
use crate::show::{self, count};

pub const STYLE: &str = include_str!("page.css");

/// A whole page, whose `body` is markup.
pub fn document(title: &str, body: &str) -> String {
    let title = xml(title);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n{body}</html>\n"
    )
}

pub fn page(explanation: &Explanation) -> String {
    let mut page = format!("<p>{}</p>\n", xml(&explanation.source));
    page += &(summary(explanation) + &layer("Input", &explanation.input));
    for (number, chapter) in (1..).zip(&explanation.chapters) {
        let (step, summary) = (xml(&chapter.step.to_string()), xml(chapter.step.info().summary));
        page += &format!("<h2>{number}. {step} <small>{summary}</small></h2>\n");
        page += &blocks(&chapter.blocks);
        page += &layer(&format!("After {step}"), &chapter.output);
    }
    document(&explanation.title, &page)
}

/// The sizes, and the reasons for them.
pub fn summary(explanation: &Explanation) -> String {
    let why = explanation.why().map(|why| format!("<p>{}</p>\n", xml(&why))).unwrap_or_default();
    format!("{}<p class=\"note\">{ENTROPY_NOTE}</p>\n{why}", wide(&explanation.summary().to_html()))
}

pub fn blocks(blocks: &[Block]) -> String {
    blocks.iter().map(block).collect()
}

fn layer(name: &str, bytes: &[u8]) -> String {
    let histogram = Histogram::of(bytes);
    format!(
        "<figure>\n<figcaption><b>{name}</b>: {}, entropy {:.3} bits a byte</figcaption>\n\
         <pre>{}\n{}</pre>\n{}</figure>\n",
        count(bytes.len(), "byte"),
        histogram.entropy(),
        show::hex(bytes, 36),
        xml(&show::preview(bytes, 107)),
        wide(&drawings::histogram(&histogram))
    )
}

fn block(block: &Block) -> String {
    match block {
        Block::Prose(prose) => format!("<p>{}</p>\n", xml(prose)),
        Block::Cut(note) => format!("<p class=\"note\">… {}.</p>\n", xml(note)),
        Block::Table(table) => wide(&table.to_html()),
        Block::Trie(trie) => wide(&drawings::trie(trie, None)),
        Block::Intervals { intervals, width } => wide(&drawings::intervals(intervals, *width)),
        Block::Figure(Figure::Strip(label, tiles)) => {
            format!("<div class=\"strip\"><b>{label}</b><div>{}</div></div>\n", row("span", tiles))
        }
        Block::Figure(Figure::Grid(rows)) => {
            let rows =
                String::from_iter(rows.iter().map(|it| format!("<tr>{}</tr>\n", row("td", it))));
            wide(&format!("<table class=\"grid\">\n{rows}</table>\n"))
        }
        Block::Figure(Figure::Forest(tries)) => {
            let tries = tries.iter().map(|(trie, path)| drawings::trie(trie, path.as_deref()));
            wide(&format!("<div class=\"forest\">\n{}</div>\n", String::from_iter(tries)))
        }
    }
}

fn row(tag: &str, tiles: &[Tile]) -> String {
    let tile = |Tile { text, tone, note }: &Tile| {
        let class = match tone {
            Tone::Label => "label",
            Tone::Plain => "tile",
            Tone::Done => "tile done",
            Tone::Focus => "tile focus",
        };
        let note =
            if note.is_empty() { String::new() } else { format!("<small>{}</small>", xml(note)) };
        format!("<{tag} class=\"{class}\">{}{note}</{tag}>", xml(text))
    };
    tiles.iter().map(tile).collect()
}

/// Lets `content` scroll sideways by itself.
fn wide(content: &str) -> String {
    format!("<div class=\"wide\">\n{content}</div>\n")
}
