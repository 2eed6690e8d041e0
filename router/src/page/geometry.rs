//! Points and rectangles on the page, where y grows downwards.

use serde::{Deserialize, Serialize};

pub type Point = [f64; 2];

/// The position of a vertex that has none yet.
pub const NOWHERE: Point = [f64::NAN; 2];

pub fn is_placed(point: Point) -> bool {
    point[0].is_finite() && point[1].is_finite()
}

pub fn length(one: Point, other: Point) -> f64 {
    let (across, down) = (one[0] - other[0], one[1] - other[1]);
    (across * across + down * down).sqrt()
}

/// A point at `radius` from `centre`. Steps of the golden angle keep any number of turns apart.
pub fn beside(centre: Point, radius: f64, turn: usize) -> Point {
    let (sine, cosine) = (turn as f64 * 2.399_963).sin_cos();
    [centre[0] + radius * cosine, centre[1] + radius * sine]
}

/// The mean of the points that are placed, and their number.
pub fn centre(points: impl Iterator<Item = Point>) -> (Point, usize) {
    let placed = points.filter(|&point| is_placed(point));
    let (sum, count) = placed.fold(([0.0; 2], 0), |(sum, count), [x, y]| ([sum[0] + x, sum[1] + y], count + 1));
    (sum.map(|sum| sum / count as f64), count)
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rectangle {
    /// The least rectangle that holds the points that are placed.
    pub fn around(points: impl Iterator<Item = Point>) -> Option<Self> {
        let each = points.filter(|&point| is_placed(point)).map(|[x, y]| Self { left: x, top: y, right: x, bottom: y });
        each.reduce(|one, other| Self {
            left: one.left.min(other.left),
            top: one.top.min(other.top),
            right: one.right.max(other.right),
            bottom: one.bottom.max(other.bottom),
        })
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    /// A point's position as shares of the width and the height.
    pub fn share(self, [x, y]: Point) -> Point {
        [(x - self.left) / self.width(), (y - self.top) / self.height()]
    }

    /// The part of a segment that lies inside (Liang and Barsky).
    pub fn clip(self, from: Point, to: Point) -> Option<[Point; 2]> {
        let (mut enter, mut leave) = (0f64, 1f64);
        for (start, end, low, high) in
            [(from[0], to[0], self.left, self.right), (from[1], to[1], self.top, self.bottom)]
        {
            if start.max(end) < low || start.min(end) > high {
                return None;
            }
            if start != end {
                let (one, other) = ((low - start) / (end - start), (high - start) / (end - start));
                (enter, leave) = (enter.max(one.min(other)), leave.min(one.max(other)));
            }
        }
        (enter <= leave).then(|| [between(from, to, enter), between(from, to, leave)])
    }
}

pub fn between(from: Point, to: Point, share: f64) -> Point {
    [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]
}
