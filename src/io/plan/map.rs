//! A plan as a map in SVG: squares for the sites that may send, circles for the others, and straight lanes.

use unicode_width::UnicodeWidthStr;

use super::labels::Labels;
use super::projection::Projection;
use super::shipments::{Plan, Shipment, Site};
use super::svg::{
    COLOURS, GREY, Heading, LETTER_WIDTH, MARGIN, RED, band, outlined, rounded, shortened, text,
};
use crate::io::format::{number, xml_text};

/// The longer side of the area that the sites fill. It grows with their number, between these limits.
const SIDES: [f64; 2] = [520.0, 1400.0];
const SIDE_PER_ROOT_OF_SITES: f64 = 50.0;
/// With more sites than this, marks are smaller, and only the open sites and the shortages are named.
const CROWD: usize = 150;
const MIN_LANE_WIDTH: f64 = 0.7;
const LEGEND_HEIGHT: f64 = 42.0;

/// The kinds of site, in the order in which they are drawn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Closed,
    Served,
    Open,
    Short,
}

struct Mark {
    site: usize,
    kind: Kind,
    centre: [f64; 2],
    radius: f64,
    colour: &'static str,
    shortage: f64,
}

pub fn draw(plan: &Plan) -> String {
    let positions: Vec<_> = plan.sites.iter().filter_map(|site| site.position).collect();
    let heading = Heading::new(plan, plan.sites.len() - positions.len());
    let side = (SIDE_PER_ROOT_OF_SITES * (positions.len() as f64).sqrt()).clamp(SIDES[0], SIDES[1]);
    let projection = Projection::new(&positions, side, heading.bottom());
    let points: Vec<Option<[f64; 2]>> =
        plan.sites.iter().map(|site| Some(projection.point(site.position?))).collect();
    let (mut lanes, is_crowded) = (plan.lanes(), positions.len() > CROWD);
    // Thin lanes are drawn last, so that none is hidden.
    lanes.sort_by(|a, b| b.amount.total_cmp(&a.amount));
    let colours = colours(plan, &points, &lanes);
    let mut marks = marks(plan, &points, &colours, if is_crowded { 0.65 } else { 1.0 });
    let mut elements = projection.grid();
    let widest = if is_crowded { 5.0 } else { 9.0 };
    for lane in &lanes {
        let (Some([x1, y1]), Some([x2, y2])) = (points[lane.from], points[lane.to]) else { continue };
        let width = (widest * lane.amount / lanes[0].amount).max(MIN_LANE_WIDTH);
        elements.push(band(
            plan,
            lane,
            &format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}"),
            colours[lane.from],
            width,
        ));
    }
    marks.sort_by(|a, b| a.kind.cmp(&b.kind).then(b.radius.total_cmp(&a.radius)));
    for mark in &marks {
        let tooltip = xml_text(&tooltip(&plan.sites[mark.site], mark));
        elements.push(format!("<g><title>{tooltip}</title>{}</g>", mark.shape()));
    }
    elements.extend(names(plan, &marks, Labels::new(projection.corners), is_crowded));
    elements.push(projection.scale_bar());
    let [right, bottom] = projection.corners[1];
    elements.push(legend(&marks, bottom + LEGEND_HEIGHT - 8.0));
    heading.document([right + MARGIN, bottom + LEGEND_HEIGHT + MARGIN / 2.0], elements)
}

/// Gives each open site the colour whose nearest use is farthest away, and each other site that of its main sender.
/// The lanes are sorted by falling amount.
fn colours(plan: &Plan, points: &[Option<[f64; 2]>], lanes: &[Shipment]) -> Vec<&'static str> {
    let (mut colours, mut uses) = (vec![GREY; points.len()], vec![Vec::<[f64; 2]>::new(); COLOURS.len()]);
    for (site, point) in points.iter().enumerate().filter(|own| plan.sites[own.0].is_open) {
        let Some([x, y]) = *point else { continue };
        let nearest = |colour: usize| {
            uses[colour].iter().map(|own| (own[0] - x).hypot(own[1] - y)).fold(f64::MAX, f64::min)
        };
        let colour = (0..COLOURS.len()).rev().max_by(|&a, &b| nearest(a).total_cmp(&nearest(b))).unwrap_or(0);
        uses[colour].push([x, y]);
        colours[site] = COLOURS[colour];
    }
    for lane in lanes.iter().rev().filter(|lane| !plan.sites[lane.to].is_open) {
        colours[lane.to] = colours[lane.from];
    }
    colours
}

/// A mark's area grows with what its site sends or needs.
fn marks(plan: &Plan, points: &[Option<[f64; 2]>], colours: &[&'static str], scale: f64) -> Vec<Mark> {
    let mut shortages = vec![0.0; points.len()];
    plan.shortages.iter().for_each(|own| shortages[own.site] += own.amount);
    let need = |site: usize| {
        if plan.sites[site].is_open { 0.0 } else { plan.sites[site].received + shortages[site] }
    };
    let most_load = plan.sites.iter().map(|site| site.load).fold(f64::MIN_POSITIVE, f64::max);
    let most_need = (0..points.len()).map(need).fold(f64::MIN_POSITIVE, f64::max);
    let mark = |(site, own): (usize, &Site)| {
        let (kind, radius) = match own {
            Site { is_open: true, load, .. } => (Kind::Open, 5.0 + 5.0 * (load / most_load).sqrt()),
            Site { is_candidate: true, .. } if need(site) == 0.0 => (Kind::Closed, 6.0),
            _ => {
                let kind = if shortages[site] > 0.0 { Kind::Short } else { Kind::Served };
                (kind, 2.0 + 4.0 * (need(site) / most_need).sqrt())
            }
        };
        let (centre, colour, shortage) = (points[site]?, colours[site], shortages[site]);
        Some(Mark { site, kind, centre, radius: radius * scale, colour, shortage })
    };
    plan.sites.iter().enumerate().filter_map(mark).collect()
}

impl Mark {
    fn shape(&self) -> String {
        let Self { centre: [x, y], radius, colour, .. } = *self;
        let square = |style: &str| {
            let (left, top, side) = (x - radius, y - radius, 2.0 * radius);
            format!(r#"<rect x="{left:.1}" y="{top:.1}" width="{side:.1}" height="{side:.1}" {style}/>"#)
        };
        let circle = |style: &str| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {style}/>"#);
        match self.kind {
            Kind::Closed => square(r##"fill="white" stroke="#888""##),
            Kind::Open => square(&format!(r#"fill="{colour}" stroke="black" stroke-width="1.5""#)),
            Kind::Served => circle(&format!(r#"fill="{colour}" stroke="white" stroke-width="0.7""#)),
            Kind::Short => circle(&format!(r#"fill="white" stroke="{RED}" stroke-width="2""#)),
        }
    }
}

fn tooltip(site: &Site, mark: &Mark) -> String {
    let figure = |name: &str, value: f64| (value > 0.0).then(|| format!("{name} {}", number(value)));
    let facts = [
        (mark.kind == Kind::Closed).then(|| "not used".into()),
        site.size.as_ref().map(|size| format!("size {size}")),
        figure("sends", site.load),
        site.capacity.and_then(|capacity| figure("capacity", capacity)),
        figure("opening cost", site.opening_cost),
        figure("receives", site.received),
        figure("short by", mark.shortage),
    ];
    format!("{}: {}", site.name, facts.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

/// Names the open sites first, then the shortages, and then others while there is room. Every site has its tooltip.
fn names(plan: &Plan, marks: &[Mark], mut labels: Labels, is_crowded: bool) -> Vec<String> {
    let is_important = |mark: &Mark| mark.kind >= Kind::Open;
    marks.iter().for_each(|mark| labels.add_mark(mark.centre, mark.radius, is_important(mark)));
    let (mut elements, mut named) = (Vec::new(), Vec::<(&str, [f64; 2])>::new());
    for kind in [Kind::Open, Kind::Short, Kind::Closed, Kind::Served] {
        for mark in marks.iter().filter(|mark| mark.kind == kind && (is_important(mark) || !is_crowded)) {
            let name = plan.sites[mark.site].name.as_str();
            // A town may be a plant and a customer.
            if kind != Kind::Short && named.contains(&(name, mark.centre)) {
                continue;
            }
            let (size, style, label) = match kind {
                Kind::Open => (13.0, r#"font-weight="bold""#.into(), shortened(name)),
                Kind::Short => (
                    11.0,
                    format!(r#"fill="{RED}""#),
                    format!("{} −{}", shortened(name), rounded(mark.shortage)),
                ),
                Kind::Closed => (11.0, r##"fill="#777" font-style="italic""##.into(), shortened(name)),
                Kind::Served => (11.0, r##"fill="#333""##.to_owned(), shortened(name)),
            };
            let letter = LETTER_WIDTH * size / 13.0 * if kind == Kind::Open { 1.1 } else { 0.95 };
            let area = [letter * label.width() as f64, size];
            if let Some((place, anchor)) = labels.place(mark.centre, mark.radius, area, is_important(mark)) {
                elements.push(outlined(place, anchor, &format!(r#"font-size="{size}" {style}"#), &label));
                named.push((name, mark.centre));
            }
        }
    }
    elements
}

fn legend(marks: &[Mark], y: f64) -> String {
    let kinds = [
        (Kind::Open, "open"),
        (Kind::Closed, "not used"),
        (Kind::Served, "served"),
        (Kind::Short, "shortage"),
    ];
    let (mut legend, mut x, style) =
        (String::new(), MARGIN + 6.0, format!(r#"font-size="11" fill="{GREY}""#));
    for (kind, words) in kinds.into_iter().filter(|own| marks.iter().any(|mark| mark.kind == own.0)) {
        legend +=
            &Mark { site: 0, kind, centre: [x, y - 4.0], radius: 5.0, colour: COLOURS[0], shortage: 0.0 }
                .shape();
        legend += &text([x + 10.0, y], "start", &style, words);
        x += 30.0 + 7.0 * words.len() as f64;
    }
    legend + &text([x, y], "start", &style, "Lanes have their sender's colour; width shows amount.")
}
