//! Places for the names on a map, such that none covers another or a site.

/// The left, top, right and bottom of a rectangle.
type Area = [f64; 4];

/// The space between a site's mark and its name.
const DISTANCE: f64 = 2.5;
/// The directions in which a name may stand, the best first.
const DIRECTIONS: [[f64; 2]; 8] =
    [[1.0, 0.0], [-1.0, 0.0], [0.0, -1.0], [0.0, 1.0], [0.8, -0.8], [-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];

pub struct Labels {
    frame: Area,
    /// The marks that no name may cover, and the names placed so far.
    taken: Vec<Area>,
    /// The marks that an important name may cover.
    minor: Vec<Area>,
}

fn around([x, y]: [f64; 2], [half_width, half_height]: [f64; 2]) -> Area {
    [x - half_width, y - half_height, x + half_width, y + half_height]
}

fn overlap(a: &Area, b: &Area) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

impl Labels {
    pub fn new([[left, top], [right, bottom]]: [[f64; 2]; 2]) -> Self {
        Self { frame: [left, top, right, bottom], taken: Vec::new(), minor: Vec::new() }
    }

    pub fn add_mark(&mut self, centre: [f64; 2], radius: f64, is_important: bool) {
        if is_important { &mut self.taken } else { &mut self.minor }.push(around(centre, [radius; 2]));
    }

    /// Finds room for a name of this size beside a mark. Takes it, and returns the point of its base line that is
    /// nearest to the mark, with the anchor for that. The size is only an estimate.
    pub fn place(
        &mut self,
        mark: [f64; 2],
        radius: f64,
        size: [f64; 2],
        is_important: bool,
    ) -> Option<([f64; 2], &'static str)> {
        let half = size.map(|length| length / 2.0);
        let centre = |direction: [f64; 2]| {
            let offset = |axis: usize| {
                let away = direction[axis];
                away * (radius + DISTANCE) + if away == 0.0 { 0.0 } else { half[axis].copysign(away) }
            };
            [mark[0] + offset(0), mark[1] + offset(1)]
        };
        let is_free = |centre: &[f64; 2], marks: &[Area]| {
            let own @ [left, top, right, bottom] = around(*centre, half);
            let is_inside = self.frame[0] <= left
                && self.frame[1] <= top
                && right <= self.frame[2]
                && bottom <= self.frame[3];
            is_inside && !self.taken.iter().chain(marks).any(|other| overlap(&own, other))
        };
        let find = |marks: &[Area]| DIRECTIONS.into_iter().map(centre).find(|centre| is_free(centre, marks));
        let found = find(&self.minor).or_else(|| find(&[]).filter(|_| is_important))?;
        self.taken.push(around(found, half));
        let (x, anchor) = match found[0] - mark[0] {
            0.0 => (found[0], "middle"),
            ..0.0 => (found[0] + half[0], "end"),
            _ => (found[0] - half[0], "start"),
        };
        Some(([x, found[1] + 0.33 * size[1]], anchor))
    }
}
