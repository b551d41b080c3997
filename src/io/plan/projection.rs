//! From positions to the points of a map, and the map's grid of degrees and its scale.
//!
//! The projection is equirectangular, and true to scale at the middle latitude.

use super::svg::{GREY, MARGIN, text};
use crate::io::format::number;
use crate::io::geography::{KM_PER_DEGREE, Position};

/// The space between the outermost sites and the frame, which leaves room for their names.
const PADDING: [f64; 2] = [70.0, 40.0];
/// The frame is at least this large, so that the legend fits below it.
const LEAST_SIZE: [f64; 2] = [620.0, 240.0];
/// A map shows at least this many degrees, even if all its sites stand in one place.
const LEAST_SPAN: f64 = 1e-3;
/// The grid's lines are about this far apart, and the scale is about this long.
const GRID_DISTANCE: f64 = 160.0;

pub struct Projection {
    middle: Position,
    /// The points for a degree of longitude, and for one of latitude.
    scales: [f64; 2],
    /// The frame's upper left corner, and its lower right one.
    pub corners: [[f64; 2]; 2],
}

impl Projection {
    /// Fits the positions into a square with this side, in a frame that starts at the height `top`.
    pub fn new(positions: &[Position], side: f64, top: f64) -> Self {
        let mut longitudes: Vec<f64> = positions.iter().map(|own| own.longitude).collect();
        longitudes.sort_by(f64::total_cmp);
        // The map is cut at the widest gap between longitudes, so it may span the antimeridian.
        let next = longitudes.iter().skip(1).copied().chain(longitudes.first().map(|first| first + 360.0));
        let gaps = longitudes.iter().zip(next).map(|(before, after)| (after - before, after));
        let (gap, west) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((360.0, 0.0));
        let latitudes = || positions.iter().map(|own| own.latitude);
        let (south, north) = (latitudes().fold(90.0, f64::min), latitudes().fold(-90.0, f64::max));
        let middle =
            Position { latitude: (south + north) / 2.0, longitude: wrapped(west + (360.0 - gap) / 2.0) };
        let shrinking = middle.latitude.to_radians().cos().max(0.05);
        let spans = [(360.0 - gap) * shrinking, north - south];
        let scale = side / spans[0].max(spans[1]).max(LEAST_SPAN);
        let size = [0, 1].map(|axis| (scale * spans[axis] + 2.0 * PADDING[axis]).max(LEAST_SIZE[axis]));
        let corners = [[MARGIN, top], [MARGIN + size[0], top + size[1]]];
        Self { middle, scales: [scale * shrinking, scale], corners }
    }

    pub fn point(&self, position: Position) -> [f64; 2] {
        let degrees =
            [wrapped(position.longitude - self.middle.longitude), self.middle.latitude - position.latitude];
        [0, 1].map(|axis| self.centre(axis) + self.scales[axis] * degrees[axis])
    }

    fn centre(&self, axis: usize) -> f64 {
        (self.corners[0][axis] + self.corners[1][axis]) / 2.0
    }

    /// The frame, with meridians and parallels.
    pub fn grid(&self) -> Vec<String> {
        let [[left, top], [right, bottom]] = self.corners;
        let mut elements = vec![format!(
            r##"<rect x="{left}" y="{top}" width="{:.1}" height="{:.1}" fill="#fafaf7" stroke="#bbb"/>"##,
            right - left,
            bottom - top
        )];
        let style = r##"font-size="10" fill="#777""##;
        for (x, degrees) in self.grid_lines(0, self.middle.longitude, 1.0) {
            elements.push(line([x, top], [x, bottom], "#e2e2dc"));
            elements.push(text([x, bottom + 12.0], "middle", style, &compass(wrapped(degrees), ["E", "W"])));
        }
        for (y, degrees) in self.grid_lines(1, self.middle.latitude, -1.0).filter(|own| own.1.abs() <= 90.0) {
            elements.push(line([left, y], [right, y], "#e2e2dc"));
            elements.push(text([left + 3.0, y - 3.0], "start", style, &compass(degrees, ["N", "S"])));
        }
        elements
    }

    /// Yields the place and the degrees of each line across an axis, along which degrees rise with this sign.
    fn grid_lines(&self, axis: usize, middle: f64, sign: f64) -> impl Iterator<Item = (f64, f64)> {
        let step = round_length(GRID_DISTANCE / self.scales[axis]);
        let reach = (self.centre(axis) - self.corners[0][axis] - 15.0) / self.scales[axis];
        let counts = ((middle - reach) / step).ceil() as i64..=((middle + reach) / step).floor() as i64;
        let degrees = counts.map(move |count| count as f64 * step);
        degrees.map(move |own| (self.centre(axis) + sign * self.scales[axis] * (own - middle), own))
    }

    /// A bar of a round number of kilometres, in the frame's lower right corner.
    pub fn scale_bar(&self) -> String {
        let per_km = self.scales[1] / KM_PER_DEGREE;
        let (km, [x, y]) = (round_length(GRID_DISTANCE / per_km), self.corners[1].map(|edge| edge - 10.0));
        let style = format!(r#"font-size="10" fill="{GREY}""#);
        line([x - km * per_km, y], [x, y], GREY)
            + &text([x, y - 4.0], "end", &style, &format!("{} km", number(km)))
    }
}

fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: &str) -> String {
    format!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="{colour}"/>"#)
}

/// The same longitude between -180 and 180.
fn wrapped(longitude: f64) -> f64 {
    (longitude + 180.0).rem_euclid(360.0) - 180.0
}

/// The largest number up to `most` that is 1, 2 or 5 times a power of ten.
fn round_length(most: f64) -> f64 {
    let power = 10_f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|&length| length <= most).unwrap_or(power)
}

fn compass(degrees: f64, [positive, negative]: [&str; 2]) -> String {
    let shown = (degrees.abs() * 1e6).round() / 1e6;
    let side = if shown % 180.0 == 0.0 {
        ""
    } else if degrees > 0.0 {
        positive
    } else {
        negative
    };
    format!("{shown}°{side}")
}
