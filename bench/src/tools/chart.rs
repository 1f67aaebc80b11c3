//! Size against speed as an SVG, with a panel for each direction.
//!
//! The levels of one tool are joined by a line, and `dd` is a mark on the scale of speeds. The chart
//! brings its own background, so that it reads the same on a light page and on a dark one.

use std::fmt::{self, Write};

use super::contender::{Contender, Tool};
use super::score::{DIRECTIONS, Score};

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 500.0;
const PANEL_LEFTS: [f64; 2] = [64.0, 532.0];
const PANEL_WIDTH: f64 = 404.0;
const TOP: f64 = 96.0;
const BOTTOM: f64 = 446.0;
const INK: &str = "#24292f";
const GRID: &str = "#e1e4e8";
/// About how wide a character of a label is, and how high.
const GLYPH: (f64, f64) = (6.6, 11.0);

/// From Okabe and Ito's palette, which the colour-blind can tell apart.
fn colour(tool: Tool) -> &'static str {
    match tool {
        Tool::Huff => "#d55e00",
        Tool::Zstd => "#0072b2",
        Tool::Gzip | Tool::Zip => "#009e73",
        Tool::Lz4 => "#cc79a7",
        Tool::Xz => "#e69f00",
        Tool::Bzip2 => "#56b4e9",
        Tool::Pigz | Tool::Libdeflate => INK,
        Tool::Dd => "#6e7781",
    }
}

pub fn draw(title: &str, contenders: &[Contender], scores: &[Score]) -> Result<String, fmt::Error> {
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="11" text-anchor="middle">"#
    )?;
    writeln!(svg, r#"<rect width="{WIDTH}" height="{HEIGHT}" rx="8" fill="white"/>"#)?;
    text(&mut svg, (WIDTH / 2.0, 24.0), INK, r#" font-size="15" font-weight="bold""#, title)?;
    legend(&mut svg, contenders)?;
    let middle = (TOP + BOTTOM) / 2.0;
    let upright = format!(r#" font-size="12" transform="rotate(-90 16 {middle})""#);
    text(&mut svg, (16.0, middle), INK, &upright, "compressed size (lower is better); numbers are levels")?;

    let entries: Vec<_> = contenders.iter().zip(scores).collect();
    for direction in 0..DIRECTIONS.len() {
        let panel = Panel::new(&entries, direction);
        panel.axes(&mut svg)?;
        panel.plot(&mut svg, &entries)?;
    }
    Ok(svg + "</svg>\n")
}

/// The tools that take part, each once.
fn tools<'a>(contenders: impl IntoIterator<Item = &'a Contender>) -> Vec<Tool> {
    let mut tools: Vec<Tool> = contenders.into_iter().map(|contender| contender.tool).collect();
    tools.sort_by_key(|&tool| tool as u8);
    tools.dedup();
    tools.retain(|&tool| tool != Tool::Dd);
    tools
}

fn legend(svg: &mut String, contenders: &[Contender]) -> fmt::Result {
    const STEP: f64 = 84.0;
    let tools = tools(contenders);
    for (place, &tool) in tools.iter().enumerate() {
        let x = WIDTH / 2.0 + STEP * (place as f64 - tools.len() as f64 / 2.0) + 16.0;
        dot(svg, (x, 50.0), tool)?;
        text(svg, (x + 9.0, 50.0), colour(tool), r#" font-size="13" text-anchor="start""#, &tool.name())?;
    }
    Ok(())
}

type Point = (f64, f64);
type Entry<'a> = (&'a Contender, &'a Score);

/// A logarithmic scale from values to coordinates.
struct Scale {
    logs: (f64, f64),
    ends: (f64, f64),
}

impl Scale {
    /// Fits `values` between `ends`, with a margin for labels.
    fn new(values: impl Iterator<Item = f64>, ends: (f64, f64)) -> Self {
        let extent = values.map(|value| (value.ln(), value.ln())).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (least, most) = extent.unwrap_or_default();
        let margin = 0.1 + 0.05 * (most - least);
        Self { logs: (least - margin, most + margin), ends }
    }

    fn at(&self, value: f64) -> f64 {
        self.ends.0 + (self.ends.1 - self.ends.0) * (value.ln() - self.logs.0) / (self.logs.1 - self.logs.0)
    }

    /// Round values with their coordinates: the finest choice that keeps them `gap` apart.
    fn ticks(&self, gap: f64) -> Vec<(f64, f64)> {
        let ticks = |tenths: &[u8]| -> Vec<(f64, f64)> {
            let decade =
                |power| tenths.iter().map(move |&tenths| f64::from(tenths) * 10_f64.powi(power) / 1e5);
            let shown =
                (0..10).flat_map(decade).filter(|value| (self.logs.0..=self.logs.1).contains(&value.ln()));
            shown.map(|value| (value, self.at(value))).collect()
        };
        let choices: [&[u8]; 3] =
            [&[10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90], &[10, 15, 20, 30, 50, 70], &[10, 20, 50]];
        let roomy =
            |ticks: &Vec<(f64, f64)>| ticks.windows(2).all(|pair| (pair[1].1 - pair[0].1).abs() >= gap);
        choices.into_iter().map(ticks).find(roomy).unwrap_or_else(|| ticks(&[10]))
    }
}

struct Panel {
    direction: usize,
    speeds: Scale,
    sizes: Scale,
}

impl Panel {
    fn new(entries: &[Entry], direction: usize) -> Self {
        let left = PANEL_LEFTS[direction];
        let speeds =
            Scale::new(entries.iter().map(|(_, score)| score.speed(direction)), (left, left + PANEL_WIDTH));
        let compressors = entries.iter().filter(|(contender, _)| contender.tool != Tool::Dd);
        Self {
            direction,
            speeds,
            sizes: Scale::new(compressors.map(|(_, score)| score.percent()), (BOTTOM, TOP)),
        }
    }

    fn point(&self, score: &Score) -> Point {
        (self.speeds.at(score.speed(self.direction)), self.sizes.at(score.percent()))
    }

    fn axes(&self, svg: &mut String) -> fmt::Result {
        let (left, right) = self.speeds.ends;
        let centre = (left + right) / 2.0;
        text(
            svg,
            (centre, TOP - 16.0),
            INK,
            r#" font-size="13" font-weight="bold""#,
            DIRECTIONS[self.direction],
        )?;
        text(svg, (centre, BOTTOM + 34.0), INK, r#" font-size="12""#, "MB/s (further right is better)")?;
        for (percent, y) in self.sizes.ticks(15.0) {
            line(svg, &[(left, y), (right, y)], GRID, "")?;
            text(svg, (left - 6.0, y), INK, r#" text-anchor="end""#, &format!("{percent}%"))?;
        }
        for (speed, x) in self.speeds.ticks(30.0) {
            line(svg, &[(x, TOP), (x, BOTTOM)], GRID, "")?;
            text(svg, (x, BOTTOM + 13.0), INK, "", &speed.to_string())?;
        }
        Ok(())
    }

    fn plot(&self, svg: &mut String, entries: &[Entry]) -> fmt::Result {
        let (copies, compressors): (Vec<Entry>, Vec<Entry>) =
            entries.iter().partition(|(contender, _)| contender.tool == Tool::Dd);
        for (contender, score) in copies {
            let (x, ink) = (self.point(score).0, colour(Tool::Dd));
            line(svg, &[(x, TOP), (x, BOTTOM)], ink, r#" stroke-dasharray="4 4""#)?;
            text(svg, (x, TOP - 8.0), ink, "", &contender.to_string())?;
        }
        for tool in tools(compressors.iter().map(|&(contender, _)| contender)) {
            let of_tool = compressors.iter().filter(|(contender, _)| contender.tool == tool);
            let mut levels: Vec<_> = of_tool
                .filter_map(|(contender, score)| Some((contender.level()?, self.point(score))))
                .collect();
            levels.sort_by_key(|&(level, _)| level);
            let points: Vec<Point> = levels.into_iter().map(|(_, point)| point).collect();
            if points.len() > 1 {
                line(svg, &points, colour(tool), r#" stroke-width="1.5" stroke-opacity="0.6""#)?;
            }
        }
        let mut taken: Vec<Area> = compressors
            .iter()
            .map(|(_, score)| Area { centre: self.point(score), reach: (4.0, 4.0) })
            .collect();
        for (contender, score) in compressors {
            dot(svg, self.point(score), contender.tool)?;
            let label = contender.level().map_or(contender.to_string(), |level| level.to_string());
            // In a crowd, a point is better left without its label than hidden by it.
            if let Some(area) = self.room_for(&label, self.point(score), &taken) {
                text(svg, area.centre, colour(contender.tool), "", &label)?;
                taken.push(area);
            }
        }
        Ok(())
    }

    /// The first place around a point where `label` stays in the panel and covers nothing.
    fn room_for(&self, label: &str, (x, y): Point, taken: &[Area]) -> Option<Area> {
        let reach = (GLYPH.0 * label.chars().count() as f64 / 2.0, GLYPH.1 / 2.0);
        // Lines mostly rise to the right, so the places beside them come first.
        let sides = [
            (0.7, 0.7),
            (-0.7, -0.7),
            (1.0, 0.0),
            (-1.0, 0.0),
            (0.0, 1.0),
            (0.0, -1.0),
            (0.7, -0.7),
            (-0.7, 0.7),
        ];
        let around = sides.map(|(right, down)| Area {
            centre: (x + right * (reach.0 + 8.0), y + down * (reach.1 + 8.0)),
            reach,
        });
        let inside = self.speeds.ends.0 + reach.0..=self.speeds.ends.1 - reach.0;
        around
            .into_iter()
            .find(|area| inside.contains(&area.centre.0) && !taken.iter().any(|other| area.overlaps(other)))
    }
}

/// A rectangle, by its centre and half its width and height.
struct Area {
    centre: Point,
    reach: (f64, f64),
}

impl Area {
    fn overlaps(&self, other: &Self) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.reach.0 + other.reach.0
            && (self.centre.1 - other.centre.1).abs() < self.reach.1 + other.reach.1
    }
}

fn text(svg: &mut String, (x, y): Point, ink: &str, style: &str, words: &str) -> fmt::Result {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" dy="0.35em" fill="{ink}"{style}>{words}</text>"#)
}

fn line(svg: &mut String, points: &[Point], ink: &str, style: &str) -> fmt::Result {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    writeln!(svg, r#"<polyline points="{}" fill="none" stroke="{ink}"{style}/>"#, points.join(" "))
}

fn dot(svg: &mut String, (x, y): Point, tool: Tool) -> fmt::Result {
    writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{}" stroke="white"/>"#, colour(tool))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn smaller_is_lower_and_faster_is_further_right_and_text_is_escaped() {
        let contenders: [Contender; 2] = ["huff -1", "huff -9"].map(|line| line.parse().unwrap());
        let scores = [(500, 1), (200, 40)].map(|(packed, micros)| Score {
            original: 1000,
            packed,
            times: [Duration::from_micros(micros); 2],
            ..Score::default()
        });
        let panel = Panel::new(&contenders.iter().zip(&scores).collect::<Vec<_>>(), 1);
        let [fast, small] = scores.each_ref().map(|score| panel.point(score));
        assert!([PANEL_LEFTS[1], small.0, fast.0, PANEL_LEFTS[1] + PANEL_WIDTH].is_sorted());
        assert!([TOP, fast.1, small.1, BOTTOM].is_sorted());
        assert!(draw("a<b", &contenders, &scores).unwrap().contains(">a&lt;b</text>"));
    }
}
