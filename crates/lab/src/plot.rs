//! Size against speed, as an SVG with one panel for encoding and one for decoding.
//!
//! Speed runs along a logarithmic axis. A staircase joins the methods that no other beats on both
//! counts, and each label takes the nearest place that is free.

use std::ops::Range;

use crate::markup::xml;
use crate::measure::{Cost, Family, Measurement, Method};

const WIDTH: f64 = 1120.0;
const HEIGHT: f64 = 580.0;
const PANEL_WIDTH: f64 = 490.0;
const PANEL_ROWS: Range<f64> = 96.0..524.0;
const LETTER_WIDTH: f64 = 6.6;
const LINE_HEIGHT: f64 = 13.0;

const STYLE: &str = "text{font:12px system-ui,sans-serif;fill:#57606a}\
    .title{font-size:17px;font-weight:600;fill:#1f2328}\
    .panel{font-size:14px;font-weight:600;fill:#1f2328}\
    .grid{stroke:#e6e9ed}.front{fill:none;stroke:#afb8c1;stroke-dasharray:4 3}\
    .leader{stroke:#afb8c1}.label{paint-order:stroke;stroke:#fff;stroke-width:3px}";

/// A method and its total.
pub type Entry<'a> = (&'a Method, Measurement);

fn colour(family: Family) -> &'static str {
    match family {
        Family::Compressor => "#c2410c",
        Family::Recipe => "#0969da",
        Family::Peer => "#424a53",
    }
}

/// The whole picture. Entries that were measured on no bytes are left out.
pub fn size_against_speed(title: &str, entries: &[Entry]) -> String {
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\">\n\
         <title>{title}</title>\n<style>{STYLE}</style>\n\
         <rect width=\"{WIDTH}\" height=\"{HEIGHT}\" fill=\"#fff\"/>\n\
         <text class=\"title\" x=\"64\" y=\"30\">{title}</text>\n\
         <text x=\"64\" y=\"50\">Lower is smaller and further right is faster. \
         The dashed line joins the methods that no other beats on both.</text>\n\
         <text transform=\"translate(18 310) rotate(-90)\" text-anchor=\"middle\">\
         Compressed size, % of the original</text>\n",
        title = xml(title)
    );
    let encoding = points(entries, |total| Some(total.encode));
    let decoding = points(entries, |total| total.decode);
    if let Some(sizes) = span(encoding.iter().map(|point| point.size)) {
        svg += &panel("Encoding", 64.0, &sizes, encoding);
        svg += &panel("Decoding", 614.0, &sizes, decoding);
    }
    svg + "</svg>\n"
}

struct Point<'a> {
    method: &'a Method,
    /// Per cent.
    size: f64,
    /// The decimal logarithm of MB/s.
    speed: f64,
}

fn points<'a>(entries: &[Entry<'a>], cost: fn(&Measurement) -> Option<Cost>) -> Vec<Point<'a>> {
    let point = |&(method, total): &Entry<'a>| {
        let speed = total.speed(cost(&total)?).log10();
        Some(Point { method, size: total.ratio()? * 100.0, speed })
    };
    entries.iter().filter_map(point).collect()
}

/// A range that holds all the values, with a margin.
fn span(values: impl Iterator<Item = f64> + Clone) -> Option<Range<f64>> {
    let (least, most) = (values.clone().reduce(f64::min)?, values.reduce(f64::max)?);
    let margin = if most > least { (most - least) * 0.08 } else { 0.5 };
    Some(least - margin..most + margin)
}

fn fraction(range: &Range<f64>, value: f64) -> f64 {
    (value - range.start) / (range.end - range.start)
}

struct Axes {
    left: f64,
    speeds: Range<f64>,
    sizes: Range<f64>,
}

impl Axes {
    fn x(&self, speed: f64) -> f64 {
        self.left + PANEL_WIDTH * fraction(&self.speeds, speed)
    }

    fn y(&self, size: f64) -> f64 {
        PANEL_ROWS.end - (PANEL_ROWS.end - PANEL_ROWS.start) * fraction(&self.sizes, size)
    }

    fn grid(&self) -> String {
        let (left, Range { start: top, end: bottom }) = (self.left, PANEL_ROWS);
        let mut svg = String::new();
        for speed in round_numbers().filter(|speed| self.speeds.contains(&speed.log10())) {
            let x = self.x(speed.log10());
            svg += &format!(
                "<path class=\"grid\" d=\"M{x:.1} {top}V{bottom}\"/>\
                 <text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{}</text>\n",
                bottom + 18.0,
                speed as f32
            );
        }
        let extent = self.sizes.end - self.sizes.start;
        let step = round_numbers().find(|step| extent / step < 10.0).unwrap_or(extent);
        let first = (self.sizes.start / step).ceil().max(0.0) as u64;
        for size in (first..).map(|n| n as f64 * step).take_while(|size| *size < self.sizes.end) {
            let y = self.y(size);
            svg += &format!(
                "<path class=\"grid\" d=\"M{left} {y:.1}h{PANEL_WIDTH}\"/>\
                 <text x=\"{}\" y=\"{y:.1}\" dy=\"4\" text-anchor=\"end\">{}</text>\n",
                left - 8.0,
                size as f32
            );
        }
        svg
    }

    /// The staircase through the points that are smaller than every faster one.
    fn front(&self, fastest_first: &[Point]) -> String {
        let (mut path, mut smallest) = (String::new(), f64::INFINITY);
        for point in fastest_first {
            if point.size < smallest {
                let (x, y) = (self.x(point.speed), self.y(point.size));
                path += &match path.as_str() {
                    "" => format!("M{x:.1} {y:.1}"),
                    _ => format!("H{x:.1}V{y:.1}"),
                };
                smallest = point.size;
            }
        }
        format!("<path class=\"front\" d=\"{path}\"/>\n")
    }
}

/// 1, 2 and 5 times the powers of ten, rising.
fn round_numbers() -> impl Iterator<Item = f64> {
    (-6..9).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
}

fn panel(name: &str, left: f64, sizes: &Range<f64>, mut points: Vec<Point>) -> String {
    let Some(speeds) = span(points.iter().map(|point| point.speed)) else { return String::new() };
    // At least a decade, so that the axis has ticks and noise does not look like a difference.
    let widening = (1.0 - (speeds.end - speeds.start)).max(0.0) / 2.0;
    let speeds = speeds.start - widening..speeds.end + widening;
    let axes = Axes { left, speeds, sizes: sizes.clone() };
    points.sort_by(|a, b| b.speed.total_cmp(&a.speed));

    let mut svg = axes.grid() + &axes.front(&points);
    svg += &format!(
        "<text class=\"panel\" x=\"{left}\" y=\"84\">{name}</text>\n\
         <text x=\"{}\" y=\"564\" text-anchor=\"middle\">{name} speed, MB/s</text>\n",
        left + PANEL_WIDTH / 2.0
    );
    let centres: Vec<_> = points.iter().map(|at| (axes.x(at.speed), axes.y(at.size))).collect();
    let mut taken: Vec<_> = centres.iter().map(|&(x, y)| Area::around(x, y, 10.0)).collect();
    let mut dots = String::new();
    for (point, &(x, y)) in points.iter().zip(&centres) {
        let (name, fill) = (xml(&point.method.name), colour(point.method.family));
        let width = LETTER_WIDTH * point.method.name.chars().count() as f64;
        let label = place_label(x, y, width, left, &taken);
        svg += &label.leader(x, y);
        dots += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4.5\" fill=\"{fill}\"/>{}\n",
            label.text(&name, fill, x)
        );
        taken.push(label);
    }
    svg + &dots
}

/// A box one line high.
struct Area {
    columns: Range<f64>,
    middle: f64,
}

impl Area {
    fn around(x: f64, y: f64, width: f64) -> Self {
        Self { columns: x - width / 2.0..x + width / 2.0, middle: y }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.columns.start < other.columns.end
            && other.columns.start < self.columns.end
            && (self.middle - other.middle).abs() < LINE_HEIGHT
    }

    /// A line to the dot, if that is too far away to be plainly this label's.
    fn leader(&self, x: f64, y: f64) -> String {
        let (near, middle) = (x.clamp(self.columns.start, self.columns.end), self.middle);
        if (near - x).hypot(middle - y) < 15.0 {
            return String::new();
        }
        format!("<path class=\"leader\" d=\"M{x:.1} {y:.1}L{near:.1} {middle:.1}\"/>\n")
    }

    /// The width is an estimate, so the text is anchored on the side of its dot.
    fn text(&self, name: &str, fill: &str, dot: f64) -> String {
        let (anchor, x) = match self.columns {
            Range { start, .. } if start > dot => ("start", start),
            Range { end, .. } if end < dot => ("end", end),
            _ => ("middle", dot),
        };
        format!(
            "<text class=\"label\" x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" \
             style=\"fill:{fill}\">{name}</text>",
            self.middle + 4.0
        )
    }
}

fn place_label(x: f64, y: f64, width: f64, left: f64, taken: &[Area]) -> Area {
    let beside = |side: f64, gap: f64, rise: f64| {
        Area::around(x + side * (gap + width / 2.0), y + rise, width)
    };
    let adjacent = [(1.0, 0.0), (-1.0, 0.0), (0.0, -14.0), (0.0, 14.0)];
    let further = (1..40).flat_map(|ring| {
        let (gap, rise) = (8.0 + 2.0 * f64::from(ring), 5.0 * f64::from(ring));
        [(1.0, -rise), (1.0, rise), (-1.0, -rise), (-1.0, rise)]
            .map(|(side, rise)| beside(side, gap, rise))
    });
    let is_free = |area: &Area| {
        area.columns.start >= left
            && area.columns.end <= left + PANEL_WIDTH + 12.0
            && PANEL_ROWS.contains(&area.middle)
            && !taken.iter().any(|other| other.overlaps(area))
    };
    let mut places =
        adjacent.into_iter().map(|(side, rise)| beside(side, 8.0, rise)).chain(further);
    places.find(is_free).unwrap_or_else(|| beside(1.0, 8.0, 0.0))
}
