//! The values of a counterexample, for the terminal.

use indexmap::IndexMap;

use crate::engine::Outcome;
use crate::engine::binding::Binding;

/// A longer value pushes the levels beside it to the right.
const WIDEST_COLUMN: usize = 48;

/// One to a line. The states and outputs of a refinement's levels follow, side by side.
pub fn table(outcome: Outcome) -> String {
    let (source, mut others) = (outcome.source(), Vec::new());
    let step = source.spec.step(source.obligation).filter(|own| own.refinement.is_some());
    let mut levels = IndexMap::<&str, [Vec<String>; 3]>::new();
    for binding in outcome.values().unwrap_or_default() {
        let place = source.machine().zip(step).and_then(|(machine, step)| {
            let is_named = |own: &setspec_language::Variable| *own.name.text == binding.name;
            let state = machine.variables.iter().find_map(|own| {
                let row = [&own.before, &own.after].into_iter().position(is_named)?;
                Some((own.level.as_deref().unwrap_or(&machine.name.text), row))
            });
            let above = step.refinement.iter().flat_map(|own| &own.shown).find(|own| is_named(own));
            let output = step.outputs.iter().any(is_named).then_some(&*machine.name.text);
            state.or(output.or_else(|| Some(above?.name.text.rsplit_once('.')?.0)).map(|level| (level, 2)))
        });
        let Some((level, row)) = place else {
            others.push(binding);
            continue;
        };
        let name = binding.name.strip_prefix(&format!("{level}.")).unwrap_or(&binding.name);
        levels.entry(level).or_default()[row].push(format!("{name} = {}", binding.text));
    }
    let first = if source.operation().is_some() { "before" } else { "at first" };
    list(&others) + &side_by_side(&levels, [first, "after", "gives"])
}

fn list(values: &[Binding]) -> String {
    let width = values.iter().map(|binding| binding.name.chars().count()).max().unwrap_or(0).min(32);
    values.iter().map(|binding| format!("  {:width$} = {}\n", binding.name, binding.text)).collect()
}

fn side_by_side(levels: &IndexMap<&str, [Vec<String>; 3]>, titles: [&str; 3]) -> String {
    let mut lines = Vec::from_iter((!levels.is_empty()).then(|| ("", Vec::from_iter(levels.keys().copied()))));
    for (row, title) in titles.into_iter().enumerate() {
        for line in 0..levels.values().map(|own| own[row].len()).max().unwrap_or(0) {
            let cells = levels.values().map(|own| own[row].get(line).map_or("", String::as_str));
            lines.push((if line == 0 { title } else { "" }, cells.collect()));
        }
    }
    let width = |column: usize| lines.iter().map(|own| own.1[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..levels.len()).map(|column| width(column).min(WIDEST_COLUMN)).collect();
    let text = |(title, cells): &(&str, Vec<&str>)| {
        let cells: String = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}    ")).collect();
        format!("  {title:10}{}\n", cells.trim_end())
    };
    lines.iter().map(text).collect()
}
