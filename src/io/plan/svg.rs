//! What the two kinds of picture share: the frame with its heading, colours, text and tooltips.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::shipments::{Plan, Shipment};
use crate::io::format::{number, short_number, significant, xml_text};

pub const MARGIN: f64 = 20.0;
/// The width of a letter of the usual size. It is generous, since the viewer picks the font.
pub const LETTER_WIDTH: f64 = 8.0;
/// Okabe and Ito's palette, which stays distinct with colour blindness.
pub const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
pub const GREY: &str = "#555";
/// The colour of a shortage, and of the line that says that a plan is not proved.
pub const RED: &str = "#c00000";
const LINE_HEIGHT: f64 = 20.0;
const MAX_NAME_COLUMNS: usize = 32;

/// The lines above a picture.
pub struct Heading {
    title: String,
    /// Each further line has its colour.
    lines: Vec<(&'static str, String)>,
}

impl Heading {
    /// `idle` is the number of sites that the picture leaves out.
    pub fn new(plan: &Plan, idle: usize) -> Self {
        let listed = |figures: &[(&str, f64)]| {
            figures
                .iter()
                .map(|&(name, value)| format!("{name} {}", short_number(value)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let (mut costs, mut counts) = (plan.costs(), plan.counts());
        let title =
            format!("Total cost {}", costs.pop().map_or(String::new(), |total| short_number(total.1)));
        counts.extend((idle > 0).then_some(("idle sites", idle as f64)));
        let mut lines = match costs.len() + counts.len() {
            ..=4 => vec![(GREY, format!("{}; {}", listed(&costs), listed(&counts)))],
            _ => vec![(GREY, listed(&costs)), (GREY, listed(&counts))],
        };
        lines.extend(plan.caveat().map(|caveat| (RED, caveat)));
        Self { title, lines }
    }

    /// The height at which the picture itself may start.
    pub fn bottom(&self) -> f64 {
        MARGIN + 32.0 + LINE_HEIGHT * self.lines.len() as f64
    }

    /// The whole file, which is made wider if the heading needs that.
    pub fn document(&self, [width, height]: [f64; 2], elements: Vec<String>) -> String {
        let longest = self.lines.iter().map(|line| line.1.len()).max().unwrap_or(0);
        let (width, height) = (width.max(2.0 * MARGIN + LETTER_WIDTH * longest as f64).ceil(), height.ceil());
        let mut parts = vec![
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
            ),
            format!(r#"<title>Shipping plan</title><rect width="{width}" height="{height}" fill="white"/>"#),
            text([MARGIN, MARGIN + 8.0], "start", r#"font-size="16" font-weight="bold""#, &self.title),
        ];
        for ((colour, line), count) in self.lines.iter().zip(1..) {
            let place = [MARGIN, MARGIN + 8.0 + LINE_HEIGHT * f64::from(count)];
            parts.push(text(place, "start", &format!(r#"fill="{colour}""#), line));
        }
        parts.extend(elements);
        parts.join("\n") + "\n</svg>\n"
    }
}

pub fn text([x, y]: [f64; 2], anchor: &str, style: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {style}>{}</text>"#, xml_text(content))
}

/// Text with a white rim, which lanes may run behind. It is drawn twice, since not every viewer
/// knows `paint-order`.
pub fn outlined(place: [f64; 2], anchor: &str, style: &str, content: &str) -> String {
    let rim = r#"stroke="white" stroke-width="2.5" stroke-linejoin="round" aria-hidden="true""#;
    text(place, anchor, &format!("{style} {rim}"), content) + &text(place, anchor, style, content)
}

/// A lane along a path, with its figures as a tooltip.
pub fn band(plan: &Plan, lane: &Shipment, path: &str, colour: &str, width: f64) -> String {
    let [from, to] = [lane.from, lane.to].map(|site| xml_text(&plan.sites[site].name));
    let (amount, cost) = (number(lane.amount), short_number(lane.variable_cost + lane.fixed_cost));
    format!(
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-opacity="0.55" stroke-width="{width:.2}"><title>{from} → {to}: amount {amount}, cost {cost}</title></path>"#
    )
}

/// A long name keeps both ends, since names often differ only at the last.
pub fn shortened(name: &str) -> String {
    fn half(letters: impl Iterator<Item = char>) -> Vec<char> {
        let mut columns = 0;
        let fits = |letter: &char| {
            columns += letter.width().unwrap_or(0);
            columns < MAX_NAME_COLUMNS / 2
        };
        letters.take_while(fits).collect()
    }
    if name.width() <= MAX_NAME_COLUMNS {
        return name.into();
    }
    half(name.chars()).into_iter().chain(['…']).chain(half(name.chars().rev()).into_iter().rev()).collect()
}

/// Rounds to four significant digits, or to a whole number if that has more.
pub fn rounded(amount: f64) -> String {
    number(if amount >= 1e3 { amount.round() } else { significant(amount, 4) })
}
