//! The number line of a hover: an SVG image, or characters for a client that shows none.

use std::fmt::Write;

use base64::Engine;
use setspec_solver::Sort;

use super::markdown::block;
use crate::engine::binding::Binding;
use crate::simulator::picture::{NumberLine, Row};
use crate::text::shortened;

const LONGEST_NAME: usize = 18;
/// In pixels.
const LETTER: f64 = 6.8;
const LABEL_GAP: f64 = 8.0;

/// Empty unless there is a set of integers to draw; the integers are then drawn with it.
pub fn number_line(bindings: &[&Binding], as_image: bool) -> String {
    let is_set = |binding: &Binding| binding.sort.element() == Some(&Sort::Int);
    let is_drawn = |binding: &Binding| {
        is_set(binding)
            || binding.sort == Sort::Int && !binding.name.starts_with("card(") && !binding.name.starts_with('#')
    };
    let name = |binding: &Binding| shortened(&binding.name, LONGEST_NAME).replace(char::is_control, " ");
    let rows: Vec<_> = bindings.iter().filter(|own| is_drawn(own)).map(|own| (name(own), own.value.clone())).collect();
    match NumberLine::of(&rows, std::iter::empty()).filter(|_| bindings.iter().any(|binding| is_set(binding))) {
        Some(line) if as_image => {
            let image = base64::engine::general_purpose::STANDARD.encode(svg(&line));
            format!("![The values on a number line](data:image/svg+xml;base64,{image})")
        }
        Some(line) => block("text", &characters(&line)),
        None => String::new(),
    }
}

fn name_width<'r>(rows: impl IntoIterator<Item = &'r Row>) -> usize {
    rows.into_iter().map(|row| row.name.chars().count()).max().unwrap_or(0)
}

/// The integers, with one label for all that are equal. Labels share a row where they do not touch, to keep the image low.
fn markers(line: &NumberLine, x: impl Fn(f64) -> f64) -> Vec<Vec<(f64, String)>> {
    let integers = line.rows.iter().filter(|row| row.kind == "integer");
    let mut named: Vec<_> = integers.filter_map(|row| Some((x(row.spans.first()?.from?), row.name.as_str()))).collect();
    named.sort_by(|own, other| own.0.total_cmp(&other.0));
    let mut rows = Vec::<Vec<(f64, String)>>::new();
    for equal in named.chunk_by(|own, other| own.0 == other.0) {
        let marker = (equal[0].0, equal.iter().map(|(_, name)| *name).collect::<Vec<_>>().join(", "));
        match rows.iter_mut().find(|row| row.last().is_some_and(|last| marker_end(last) + 8.0 < marker.0)) {
            Some(row) => row.push(marker),
            None => rows.push(vec![marker]),
        }
    }
    rows
}

fn marker_end((at, label): &(f64, String)) -> f64 {
    at + LABEL_GAP + label.chars().count() as f64 * LETTER
}

/// An image cannot follow the editor's theme, so its colours are ones that show on light and on dark.
fn svg(line: &NumberLine) -> String {
    const ROW: f64 = 15.0;
    const LENGTH: f64 = 340.0;
    const MARGIN: f64 = 16.0;
    let sets: Vec<_> = line.rows.iter().filter(|row| row.kind != "integer").collect();
    let label_end = name_width(sets.iter().copied()) as f64 * LETTER + 2.0;
    let x = |at: f64| label_end + MARGIN + at * LENGTH;
    let markers = markers(line, x);
    let (left, right) = (x(0.0) - MARGIN * 0.75, x(1.0) + MARGIN * 0.75);
    let axis = (markers.len() + sets.len()) as f64 * ROW + 4.0;
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{:.0}" height="{:.0}" font-family="monospace" font-size="11" fill="#858585">"##,
        markers.iter().flatten().map(marker_end).fold(x(1.0) + MARGIN, f64::max),
        axis + 18.0,
    );
    let _ = write!(svg, r##"<path d="M{left:.1} {axis}H{right:.1}" stroke="#858585"/>"##);
    for tick in &line.ticks {
        let (at, below) = (x(tick.at), axis + 14.0);
        let is_long = tick.label.chars().count() > 3;
        let anchor = if is_long && tick.at == 0.0 {
            "start"
        } else if is_long && tick.at == 1.0 {
            "end"
        } else {
            "middle"
        };
        let _ = write!(svg, r##"<path d="M{at:.1} 0V{}" stroke="#858585" opacity=".3"/>"##, axis + 3.0);
        let _ = write!(svg, r#"<text x="{at:.1}" y="{below}" text-anchor="{anchor}">{}</text>"#, tick.label);
    }
    for at in &line.breaks {
        let _ = write!(svg, r##"<path d="M{:.1} {}l4 -8m0 8l4 -8" stroke="#858585"/>"##, x(*at) - 4.0, axis + 4.0);
    }
    for (row, position) in markers.iter().zip(0..) {
        let y = (f64::from(position) + 0.5) * ROW;
        for (at, label) in row {
            let _ = write!(svg, r##"<path d="M{at:.1} {}l5 5l-5 5l-5 -5z" fill="#d9822b"/>"##, y - 5.0);
            let label = quick_xml::escape::escape(label.as_str());
            let _ = write!(svg, r#"<text x="{:.1}" y="{}">{label}</text>"#, at + LABEL_GAP, y + 4.0);
        }
    }
    for (row, position) in sets.iter().zip(markers.len()..) {
        let (y, name) = ((position as f64 + 0.5) * ROW, quick_xml::escape::escape(row.name.as_str()));
        let _ = write!(svg, r#"<text x="{label_end:.1}" y="{}" text-anchor="end">{name}</text>"#, y + 4.0);
        if row.spans.is_empty() {
            let _ = write!(svg, r#"<text x="{:.1}" y="{}" font-style="italic">empty</text>"#, x(0.0) + 4.0, y + 4.0);
        }
        for span in &row.spans {
            let (from, to) = (span.from.map_or(left, x), span.to.map_or(right, x));
            let _ = write!(
                svg,
                r##"<path d="M{from:.1} {y}H{to:.1}" stroke="#3794ff" stroke-width="8" stroke-linecap="round"/>"##
            );
        }
    }
    svg + "</svg>"
}

fn characters(line: &NumberLine) -> String {
    const LENGTH: usize = 64;
    let column = |at: f64| 1 + (at * (LENGTH - 3) as f64).round() as usize;
    let width = name_width(&line.rows);
    let mut text = String::new();
    let mut add = |name: &str, cells: &[char]| {
        let _ = writeln!(text, "{}", format!("{name:>width$} {}", String::from_iter(cells)).trim_end());
    };
    for row in &line.rows {
        let mut cells = [' '; LENGTH];
        for span in &row.spans {
            let (from, to) = (span.from.map_or(0, column), span.to.map_or(LENGTH - 1, column));
            cells.iter_mut().take(to + 1).skip(from).for_each(|cell| *cell = '━');
            for end in [span.from, span.to].into_iter().flatten() {
                cells[column(end)] = if row.kind == "integer" { '◆' } else { '●' };
            }
        }
        add(&row.name, &cells);
    }
    let (mut axis, mut labels) = (['─'; LENGTH], [' '; LENGTH]);
    line.breaks.iter().for_each(|at| axis[column(*at)] = '≈');
    for tick in &line.ticks {
        let length = tick.label.chars().count();
        let start = column(tick.at).saturating_sub(length / 2).min(LENGTH.saturating_sub(length));
        if labels.iter().take(start + length + 1).skip(start.saturating_sub(1)).all(|cell| *cell == ' ') {
            axis[column(tick.at)] = '┬';
            labels.iter_mut().skip(start).zip(tick.label.chars()).for_each(|(cell, digit)| *cell = digit);
        }
    }
    add("", &axis);
    add("", &labels);
    text
}
