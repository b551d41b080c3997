//! Instances solved over time, as SVG.

use scip_pci::internals::io::format::xml_text;

use super::records::Record;
use super::report::Report;

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 400.0;
const LEFT: f64 = 60.0;
const RIGHT: f64 = 580.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 345.0;
/// The time axis starts here, in seconds.
const EARLIEST: f64 = 0.1;
/// Okabe and Ito's palette, which stays distinct with colour blindness.
const COLOURS: [&str; 7] = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

pub fn solved_over_time(report: &Report) -> String {
    let of = |label: &String| Vec::from_iter(report.records.iter().filter(|record| record.label == *label));
    let runs = report.labels.iter().map(|label| of(label).len()).max().unwrap_or(0).max(1);
    let latest = report.records.iter().map(Record::seconds).fold(10.0 * EARLIEST, f64::max);
    let x = |seconds: f64| {
        LEFT + (RIGHT - LEFT) * (seconds.clamp(EARLIEST, latest) / EARLIEST).ln() / (latest / EARLIEST).ln()
    };
    let y = |solved: usize| BOTTOM - (BOTTOM - TOP) * solved as f64 / runs as f64;

    let mut parts = vec![format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#)];
    for seconds in (-1..).map(|power| 10_f64.powi(power)).take_while(|&seconds| seconds <= latest) {
        parts.push(line(&format!("M{:.1} {TOP}V{BOTTOM}", x(seconds)), "#ddd", 1));
        parts.push(text(x(seconds), BOTTOM + 18.0, "middle", &seconds.to_string()));
    }
    for solved in (0..=runs).step_by(runs.div_ceil(5)) {
        parts.push(line(&format!("M{LEFT} {:.1}H{RIGHT}", y(solved)), "#ddd", 1));
        parts.push(text(LEFT - 8.0, y(solved) + 4.0, "end", &solved.to_string()));
    }
    parts.push(text((LEFT + RIGHT) / 2.0, HEIGHT - 12.0, "middle", "seconds (logarithmic)"));
    let title = text(-(TOP + BOTTOM) / 2.0, 20.0, "middle", "instances solved");
    parts.push(format!(r#"<g transform="rotate(-90)">{title}</g>"#));

    for (position, (label, colour)) in report.labels.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let records = of(label);
        let mut times: Vec<f64> =
            records.iter().filter(|record| record.is_solved()).map(|record| record.seconds()).collect();
        times.sort_by(f64::total_cmp);
        let step = |(&seconds, solved)| format!("H{:.1}V{:.1}", x(seconds), y(solved));
        let steps: String = times.iter().zip(1..).map(step).collect();
        let limit = records.iter().map(|record| record.time_limit).fold(0.0, f64::max);
        let end = x(times.last().map_or(limit, |&last| limit.max(last)));
        parts.push(line(&format!("M{LEFT} {BOTTOM}{steps}H{end:.1}"), colour, 2));
        let height = TOP + 10.0 + 22.0 * position as f64;
        parts.push(line(&format!("M{} {height}h24", RIGHT + 16.0), colour, 2));
        parts.push(text(RIGHT + 46.0, height + 4.0, "start", label));
    }
    let frame = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">"#
    );
    format!("{frame}\n{}\n</svg>\n", parts.join("\n"))
}

fn line(path: &str, colour: &str, width: u8) -> String {
    format!(r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    let content = xml_text(content);
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}
