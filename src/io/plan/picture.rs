//! A plan as SVG: a bar for each site, and between the bars lanes as wide as their amounts.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::shipments::{Plan, Shipment};
use super::stages::{Leg, Stages, Stop};
use crate::io::format::{number, xml_text};

const MARGIN: f64 = 20.0;
const HEADING: f64 = 52.0;
const BAR: f64 = 8.0;
/// Between a bar and its text.
const PADDING: f64 = 6.0;
/// The width of the largest amount, in a small plan and in a large one. No lane is thinner than a hairline.
const WIDEST: [f64; 2] = [30.0, 16.0];
const HAIRLINE: f64 = 0.6;
/// A lane takes this much of a bar at least, so that its amount can be written on it.
const SLOT: f64 = 13.0;
/// Between the sites of a stage, where names stand beside the bars and where they stand above.
const GAPS: [f64; 2] = [8.0, 28.0];
/// The stages share this width, unless that would bring them closer than the least distance.
const BREADTH: f64 = 560.0;
const LEAST_DISTANCE: f64 = 150.0;
/// Of one column of text, on the generous side since the viewer picks the font.
const LETTER: f64 = 8.0;
const MAX_NAME_COLUMNS: usize = 32;
/// Okabe and Ito's palette, which stays distinct with colour blindness.
const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];
const GREY: &str = "#555";

impl Plan {
    pub fn svg(&self) -> String {
        let picture = Picture::new(self);
        let lanes =
            picture.stages.legs.chunk_by(|a, b| a.shipment == b.shipment).scan(0, |first, legs| {
                Some(picture.lane(std::mem::replace(first, *first + legs.len()), legs))
            });
        let (lanes, amounts): (Vec<String>, Vec<String>) = lanes.unzip();
        let sites = (0..picture.stages.stops.len()).filter_map(|stop| picture.site(stop));

        let mut totals = self.totals();
        let heading = format!("Total cost {}", number(totals.pop().map(|total| total.1)));
        let costs: Vec<String> =
            totals.iter().map(|&(name, value)| format!("{name} {}", number(Some(value)))).collect();
        let idle =
            match self.sites.len() - picture.stages.stops.iter().filter(|stop| stop.site.is_some()).count() {
                0 => String::new(),
                count => format!(", idle sites {count}"),
            };
        let details = format!("{}; lanes in use {}{idle}", costs.join(", "), self.shipments.len());
        let (width, height) =
            (picture.width.max(2.0 * MARGIN + LETTER * details.len() as f64).ceil(), picture.height.ceil());
        let parts = [
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">"#
            ),
            format!(r#"<title>Shipping plan</title><rect width="{width}" height="{height}" fill="white"/>"#),
            text([MARGIN, MARGIN + 8.0], "start", r#"font-size="16" font-weight="bold""#, &heading),
            text([MARGIN, MARGIN + 28.0], "start", &format!(r#"fill="{GREY}""#), &details),
        ];
        parts
            .into_iter()
            .chain(lanes)
            .chain(sites)
            .chain(amounts)
            .chain(["</svg>\n".into()])
            .collect::<Vec<_>>()
            .join("\n")
    }
}

struct Picture<'a> {
    plan: &'a Plan,
    stages: Stages,
    /// The width of one unit of flow.
    scale: f64,
    /// The middle of each stage's bars.
    x: Vec<f64>,
    /// The top and the height of each stop.
    spans: Vec<[f64; 2]>,
    /// The height at which each leg meets its left and its right stop.
    ports: Vec<[f64; 2]>,
    /// From the bars of the first and of the last stage to their names.
    offsets: [f64; 2],
    width: f64,
    height: f64,
}

impl<'a> Picture<'a> {
    fn new(plan: &'a Plan) -> Self {
        let stages = Stages::new(plan.sites.len(), &plan.shipments);
        let largest = plan.shipments.iter().map(|shipment| shipment.amount).fold(0.0, f64::max);
        let is_large = stages.columns.iter().any(|column| column.len() > 15);
        let mut picture = Self {
            plan,
            scale: WIDEST[usize::from(is_large)] / largest,
            x: Vec::new(),
            spans: vec![[0.0; 2]; stages.stops.len()],
            ports: vec![[0.0; 2]; stages.legs.len()],
            offsets: [0.0; 2],
            width: 0.0,
            height: 0.0,
            stages,
        };
        picture.place_stops();
        picture.place_stages();
        picture
    }

    fn shipment(&self, leg: usize) -> &Shipment {
        &self.plan.shipments[self.stages.legs[leg].shipment]
    }

    fn slot(&self, leg: usize) -> f64 {
        (self.scale * self.shipment(leg).amount + 1.0).max(SLOT)
    }

    fn slots(&self, legs: &[usize]) -> f64 {
        legs.iter().map(|&leg| self.slot(leg)).sum()
    }

    fn is_inner(&self, stage: usize) -> bool {
        stage > 0 && stage + 1 < self.stages.columns.len()
    }

    /// Spreads each stage over the height of the tallest.
    fn place_stops(&mut self) {
        let size = |stop: &Stop| self.slots(&stop.legs[0]).max(self.slots(&stop.legs[1]));
        let sizes: Vec<f64> = self.stages.stops.iter().map(size).collect();
        let filled = |column: &[usize]| column.iter().map(|&stop| sizes[stop]).sum::<f64>();
        let needed = |(stage, column): (usize, &Vec<usize>)| {
            filled(column) + GAPS[usize::from(self.is_inner(stage))] * column.len() as f64
        };
        let tallest = self.stages.columns.iter().enumerate().map(needed).fold(0.0, f64::max);
        for column in &self.stages.columns {
            let gap = (tallest - filled(column)) / column.len() as f64;
            let mut top = MARGIN + HEADING + gap / 2.0;
            for &stop in column {
                self.spans[stop] = [top, sizes[stop]];
                for (side, legs) in self.stages.stops[stop].legs.iter().enumerate() {
                    let mut y = top + (sizes[stop] - self.slots(legs)) / 2.0;
                    for &leg in legs {
                        self.ports[leg][1 - side] = y + self.slot(leg) / 2.0;
                        y += self.slot(leg);
                    }
                }
                top += sizes[stop] + gap;
            }
        }
        self.height = 2.0 * MARGIN + HEADING + tallest;
    }

    /// Leaves room for the names.
    fn place_stages(&mut self) {
        let count = self.stages.columns.len();
        let widest = |stage: usize| {
            let names = self.stages.columns[stage].iter().filter_map(|&stop| self.stages.stops[stop].site);
            names.map(|site| LETTER * shortened(&self.plan.sites[site]).width() as f64).fold(0.0, f64::max)
        };
        let Some(last) = count.checked_sub(1) else { return };
        let distance = (1..last).map(|stage| widest(stage) + 2.0 * PADDING).fold(LEAST_DISTANCE, f64::max);
        let distance = distance.max(BREADTH / last as f64);
        let offsets = [0, last].map(|stage| self.name_offset(stage));
        let (left, right) = (MARGIN + widest(0) + offsets[0], MARGIN + widest(last) + offsets[1]);
        self.offsets = offsets;
        self.x = (0..count).map(|stage| left + distance * stage as f64).collect();
        self.width = self.x[last] + right;
    }

    /// What passes through a stop.
    fn throughput(&self, stop: usize) -> f64 {
        let site = self.stages.stops[stop].site;
        let shipments = || self.stages.stops[stop].legs.iter().flatten().map(|&leg| self.shipment(leg));
        let total = |is_sent: bool| {
            shipments()
                .filter(|shipment| (Some(shipment.from) == site) == is_sent)
                .map(|shipment| shipment.amount)
                .sum::<f64>()
        };
        total(true).max(total(false))
    }

    /// In the outer stages each site's amount stands between its bar and its name.
    fn name_offset(&self, stage: usize) -> f64 {
        let digits =
            self.stages.columns[stage].iter().map(|&stop| rounded(self.throughput(stop)).len()).max();
        BAR / 2.0 + 3.0 * PADDING + LETTER * digits.unwrap_or(0) as f64
    }

    /// The curve of the legs from `first` on, and its amount.
    fn lane(&self, first: usize, legs: &[Leg]) -> (String, String) {
        let (shipment, last) = (self.shipment(first), first + legs.len() - 1);
        let [left, right] =
            [legs[0].stops[0], legs[legs.len() - 1].stops[1]].map(|stop| &self.stages.stops[stop]);
        let mut path = format!("M{:.1} {:.1}", self.x[left.stage], self.ports[first][0]);
        // Each leg ends level, so that an amount can be written there.
        for (stage, [a, b]) in (left.stage..).zip(&self.ports[first..=last]) {
            let (start, end) = (self.x[stage], self.x[stage + 1]);
            let level = end - (end - start) / 8.0;
            let middle = (start + level) / 2.0;
            path += &format!("C{middle:.1} {a:.1} {middle:.1} {b:.1} {level:.1} {b:.1}H{end:.1}");
        }
        let is_forward = left.site == Some(shipment.from);
        let sender = if is_forward { left } else { right };
        let (colour, width) = (
            COLOURS[(sender.rank + 3 * sender.stage) % COLOURS.len()],
            (self.scale * shipment.amount).max(HAIRLINE),
        );
        let row = self.plan.row(shipment, xml_text);
        let curve = format!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-opacity="0.55" stroke-width="{width:.2}"><title>{} → {}: amount {}, cost {}</title></path>"#,
            row[0], row[1], row[2], row[5]
        );
        let place = [self.x[right.stage] - BAR / 2.0 - PADDING, self.ports[last][1] + 4.0];
        let label = format!("{}{}", if is_forward { "" } else { "← " }, rounded(shipment.amount));
        (curve, outlined(place, "end", r#"font-size="11""#, &label))
    }

    fn site(&self, stop: usize) -> Option<String> {
        let (&Stop { site, stage, .. }, [top, size]) = (&self.stages.stops[stop], self.spans[stop]);
        let (name, amount, x) = (&self.plan.sites[site?], self.throughput(stop), self.x[stage]);
        let bar = format!(
            r##"<rect x="{:.1}" y="{top:.1}" width="{BAR}" height="{size:.1}" fill="#333"/>"##,
            x - BAR / 2.0
        );
        let label = if self.is_inner(stage) {
            outlined([x, top - PADDING], "middle", r#"font-size="13""#, &shortened(name))
        } else {
            let (way, anchor) = if stage == 0 { (-1.0, "end") } else { (1.0, "start") };
            let at = |offset: f64| [x + way * offset, top + size / 2.0 + 4.5];
            text(
                at(BAR / 2.0 + PADDING),
                anchor,
                &format!(r#"fill="{GREY}" font-size="11""#),
                &rounded(amount),
            ) + &text(at(self.offsets[usize::from(stage > 0)]), anchor, r#"fill="black""#, &shortened(name))
        };
        Some(format!("<g><title>{}: {}</title>{bar}{label}</g>", xml_text(name), number(Some(amount))))
    }
}

fn text([x, y]: [f64; 2], anchor: &str, style: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {style}>{}</text>"#, xml_text(content))
}

/// Text with a white rim, which lanes may run behind. It is drawn twice, since not every viewer
/// knows `paint-order`.
fn outlined(place: [f64; 2], anchor: &str, style: &str, content: &str) -> String {
    let rim = r#"stroke="white" stroke-width="2.5" stroke-linejoin="round" aria-hidden="true""#;
    text(place, anchor, &format!("{style} {rim}"), content) + &text(place, anchor, style, content)
}

/// A long name keeps both ends, since names often differ only at the last.
fn shortened(name: &str) -> String {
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

/// To four significant digits, or to a whole number if that is more.
fn rounded(amount: f64) -> String {
    number(if amount >= 1e3 { Some(amount.round()) } else { format!("{amount:.3e}").parse().ok() })
}
