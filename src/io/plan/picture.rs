//! A plan as SVG: a bar for each site, and between the bars lanes as wide as their amounts.

use unicode_width::UnicodeWidthStr;

use super::shipments::{Plan, Shipment};
use super::stages::{Edge, LEFT, Node, RIGHT, Stages};
use super::svg::{COLOURS, GREY, Heading, LETTER_WIDTH, MARGIN, band, outlined, rounded, shortened, text};
use crate::io::format::{number, xml_text};

const BAR_WIDTH: f64 = 8.0;
/// The space between a bar and its text.
const PADDING: f64 = 6.0;
const MAX_LANE_WIDTH: f64 = 30.0;
const MAX_LANE_WIDTH_IF_CROWDED: f64 = 16.0;
const MIN_LANE_WIDTH: f64 = 0.6;
/// A lane takes this much of a bar at least, so that its amount can be written on it.
const SLOT: f64 = 13.0;
/// The space between the sites of a stage. It is larger in the inner stages, where names stand above the bars.
const OUTER_GAP: f64 = 8.0;
const INNER_GAP: f64 = 28.0;
/// The stages share this width, unless that would bring them closer than the least distance.
const TOTAL_WIDTH: f64 = 560.0;
const MIN_DISTANCE: f64 = 150.0;

pub fn draw(plan: &Plan) -> String {
    let shipments = plan.lanes();
    let stages = Stages::new(plan.sites.len(), &shipments);
    let heading =
        Heading::new(plan, plan.sites.len() - stages.nodes.iter().filter_map(|node| node.site).count());
    let picture = Picture::new(plan, shipments, stages, heading.bottom());
    let (mut lanes, mut amounts, mut first) = (Vec::new(), Vec::new(), 0);
    for edges in picture.stages.edges.chunk_by(|a, b| a.shipment == b.shipment) {
        let (curve, amount) = picture.lane(first, edges);
        lanes.push(curve);
        amounts.push(amount);
        first += edges.len();
    }
    let sites = (0..picture.stages.nodes.len()).filter_map(|node| picture.site(node)).collect();
    heading.document([picture.width, picture.height], [lanes, sites, amounts].concat())
}

struct Picture<'a> {
    plan: &'a Plan,
    shipments: Vec<Shipment>,
    stages: Stages,
    /// The width of one unit of flow.
    scale: f64,
    /// The middle of each stage's bars.
    x: Vec<f64>,
    /// The top and the height of each node's bar.
    tops: Vec<f64>,
    heights: Vec<f64>,
    /// The height at which each edge meets its left and its right node.
    ports: Vec<[f64; 2]>,
    /// The distance from the bars to their names, in the left and in the right outer stage.
    offsets: [f64; 2],
    width: f64,
    height: f64,
}

impl<'a> Picture<'a> {
    fn new(plan: &'a Plan, shipments: Vec<Shipment>, stages: Stages, top: f64) -> Self {
        let largest = shipments.iter().map(|shipment| shipment.amount).fold(0.0, f64::max);
        let is_crowded = stages.columns.iter().any(|column| column.len() > 15);
        let mut picture = Self {
            plan,
            shipments,
            scale: if is_crowded { MAX_LANE_WIDTH_IF_CROWDED } else { MAX_LANE_WIDTH } / largest,
            x: Vec::new(),
            tops: vec![0.0; stages.nodes.len()],
            heights: Vec::new(),
            ports: vec![[0.0; 2]; stages.edges.len()],
            offsets: [0.0; 2],
            width: 0.0,
            height: 0.0,
            stages,
        };
        picture.place_nodes(top);
        picture.place_stages();
        picture
    }

    fn shipment(&self, edge: usize) -> &Shipment {
        &self.shipments[self.stages.edges[edge].shipment]
    }

    fn slot(&self, edge: usize) -> f64 {
        (self.scale * self.shipment(edge).amount + 1.0).max(SLOT)
    }

    fn slots(&self, edges: &[usize]) -> f64 {
        edges.iter().map(|&edge| self.slot(edge)).sum()
    }

    fn is_inner(&self, stage: usize) -> bool {
        stage > 0 && stage + 1 < self.stages.columns.len()
    }

    /// Spreads each stage over the height of the tallest.
    fn place_nodes(&mut self, start: f64) {
        let size = |node: &Node| self.slots(&node.edges[LEFT]).max(self.slots(&node.edges[RIGHT]));
        let sizes: Vec<f64> = self.stages.nodes.iter().map(size).collect();
        let filled = |column: &[usize]| column.iter().map(|&node| sizes[node]).sum::<f64>();
        let needed = |(stage, column): (usize, &Vec<usize>)| {
            filled(column) + if self.is_inner(stage) { INNER_GAP } else { OUTER_GAP } * column.len() as f64
        };
        let tallest = self.stages.columns.iter().enumerate().map(needed).fold(0.0, f64::max);
        for column in &self.stages.columns {
            let gap = (tallest - filled(column)) / column.len() as f64;
            let mut top = start + gap / 2.0;
            for &node in column {
                self.tops[node] = top;
                for (side, edges) in self.stages.nodes[node].edges.iter().enumerate() {
                    let mut y = top + (sizes[node] - self.slots(edges)) / 2.0;
                    for &edge in edges {
                        self.ports[edge][1 - side] = y + self.slot(edge) / 2.0;
                        y += self.slot(edge);
                    }
                }
                top += sizes[node] + gap;
            }
        }
        self.heights = sizes;
        self.height = start + tallest + MARGIN;
    }

    /// Spaces the stages so that the names have room.
    fn place_stages(&mut self) {
        let count = self.stages.columns.len();
        let widest = |stage: usize| {
            let names = self.stages.columns[stage].iter().filter_map(|&node| self.stages.nodes[node].site);
            names
                .map(|site| LETTER_WIDTH * shortened(&self.plan.sites[site].name).width() as f64)
                .fold(0.0, f64::max)
        };
        let Some(last) = count.checked_sub(1) else { return };
        let distance = (1..last).map(|stage| widest(stage) + 2.0 * PADDING).fold(MIN_DISTANCE, f64::max);
        let distance = distance.max(TOTAL_WIDTH / last as f64);
        let offsets = [0, last].map(|stage| self.name_offset(stage));
        let (left, right) = (MARGIN + widest(0) + offsets[LEFT], MARGIN + widest(last) + offsets[RIGHT]);
        self.offsets = offsets;
        self.x = (0..count).map(|stage| left + distance * stage as f64).collect();
        self.width = self.x[last] + right;
    }

    /// The larger of what a node sends and what it receives.
    fn throughput(&self, node: usize) -> f64 {
        let site = self.stages.nodes[node].site;
        let shipments = self.stages.nodes[node].edges.iter().flatten().map(|&edge| self.shipment(edge));
        let (sent, received): (Vec<_>, Vec<_>) = shipments.partition(|shipment| Some(shipment.from) == site);
        let total = |shipments: Vec<&Shipment>| shipments.iter().map(|shipment| shipment.amount).sum::<f64>();
        total(sent).max(total(received))
    }

    /// In the outer stages each site's amount stands between its bar and its name.
    fn name_offset(&self, stage: usize) -> f64 {
        let digits =
            self.stages.columns[stage].iter().map(|&node| rounded(self.throughput(node)).len()).max();
        BAR_WIDTH / 2.0 + 3.0 * PADDING + LETTER_WIDTH * digits.unwrap_or(0) as f64
    }

    /// The curve of one shipment, whose edges start at index `first`, and the label with its amount.
    fn lane(&self, first: usize, edges: &[Edge]) -> (String, String) {
        let (shipment, last) = (self.shipment(first), first + edges.len() - 1);
        let [left, right] =
            [edges[0].nodes[LEFT], edges[edges.len() - 1].nodes[RIGHT]].map(|node| &self.stages.nodes[node]);
        let mut path = format!("M{:.1} {:.1}", self.x[left.stage], self.ports[first][LEFT]);
        // Each edge ends level, so that an amount can be written there.
        for (stage, [a, b]) in (left.stage..).zip(&self.ports[first..=last]) {
            let (start, end) = (self.x[stage], self.x[stage + 1]);
            let level = end - (end - start) / 8.0;
            let middle = (start + level) / 2.0;
            path += &format!("C{middle:.1} {a:.1} {middle:.1} {b:.1} {level:.1} {b:.1}H{end:.1}");
        }
        let is_forward = left.site == Some(shipment.from);
        let sender = if is_forward { left } else { right };
        let colour = COLOURS[(sender.rank + 3 * sender.stage) % COLOURS.len()];
        let width = (self.scale * shipment.amount).max(MIN_LANE_WIDTH);
        let curve = band(self.plan, shipment, &path, colour, width);
        let place = [self.x[right.stage] - BAR_WIDTH / 2.0 - PADDING, self.ports[last][RIGHT] + 4.0];
        let label = format!("{}{}", if is_forward { "" } else { "← " }, rounded(shipment.amount));
        (curve, outlined(place, "end", r#"font-size="11""#, &label))
    }

    fn site(&self, node: usize) -> Option<String> {
        let Node { site, stage, .. } = self.stages.nodes[node];
        let (top, size) = (self.tops[node], self.heights[node]);
        let (name, amount, x) = (&self.plan.sites[site?].name, self.throughput(node), self.x[stage]);
        let bar = format!(
            r##"<rect x="{:.1}" y="{top:.1}" width="{BAR_WIDTH}" height="{size:.1}" fill="#333"/>"##,
            x - BAR_WIDTH / 2.0
        );
        let label = if self.is_inner(stage) {
            outlined([x, top - PADDING], "middle", r#"font-size="13""#, &shortened(name))
        } else {
            let (side, sign, anchor) = if stage == 0 { (LEFT, -1.0, "end") } else { (RIGHT, 1.0, "start") };
            let at = |offset: f64| [x + sign * offset, top + size / 2.0 + 4.5];
            let grey = format!(r#"fill="{GREY}" font-size="11""#);
            text(at(BAR_WIDTH / 2.0 + PADDING), anchor, &grey, &rounded(amount))
                + &text(at(self.offsets[side]), anchor, r#"fill="black""#, &shortened(name))
        };
        Some(format!("<g><title>{}: {}</title>{bar}{label}</g>", xml_text(name), number(amount)))
    }
}
