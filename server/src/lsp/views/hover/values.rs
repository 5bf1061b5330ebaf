//! Values as tables: every variable before and after a step, functions as rows, and arrays as cells.

use setspec_language::{Machine, Operation, Specification, Variable};

use super::markdown::{self, cell};
use crate::engine::binding::Binding;
use crate::simulator::entries::{Entries, Entry, Layout};
use crate::text::shortened;

const LONGEST_VALUE: usize = 120;
/// In characters.
const WIDEST_TABLE: usize = 90;
const MOST_ENTRIES: usize = 16;
const MOST_RELATIONS: usize = 6;

/// A column for each name, in as many tables as the width takes. For a step, a second row has the variables after
/// it, in bold where they changed, and its outputs. The state of a level above bears its machine's name, and has `?`
/// where its step is not fixed.
pub fn table(bindings: &[Binding], stepped: Option<(&Machine, &Operation)>) -> String {
    let variables = stepped.map_or(&[][..], |(machine, _)| &machine.variables);
    let value = |binding: &Binding| cell(&shortened(&binding.text, LONGEST_VALUE));
    let is_after = |own: &Binding| variables.iter().any(|variable| *variable.after.name.text == own.name);
    let refinement = stepped.and_then(|(_, step)| step.refinement.as_ref());
    let mut columns = Vec::new();
    for before in bindings.iter().filter(|binding| !is_after(binding)) {
        let position = variables.iter().position(|variable| *variable.before.name.text == before.name);
        let variable = position.map(|own| &variables[own]);
        let is_changed = stepped.zip(position).is_some_and(|((_, step), own)| step.changed.contains(&own));
        let level = variable.and_then(|own| own.level.as_deref());
        let after = variable.map(|variable| match bindings.iter().find(|own| *variable.after.name.text == own.name) {
            Some(after) if after.value != before.value => format!("**{}**", value(after)),
            None if is_changed && level.is_some() => "?".to_owned(),
            _ => value(before),
        });
        let is_named = |own: &Variable| *own.name.text == before.name;
        let is_specified = refinement.is_some_and(|own| own.shown.iter().any(is_named));
        let title = match level.filter(|own| !before.name.starts_with(&format!("{own}."))) {
            Some(level) => cell(&format!("{level}.{}", before.name)),
            None => cell(&before.name),
        };
        let column = match is_specified || stepped.is_some_and(|(_, step)| step.outputs.iter().any(is_named)) {
            true => [title, String::new(), value(before)],
            false => [title, value(before), after.unwrap_or_default()],
        };
        let width = column.iter().map(|text| text.chars().count() + 1).max().unwrap_or(0);
        let is_constant = stepped.is_some_and(|(machine, _)| machine.constants.iter().any(is_named));
        // Several levels seldom fit in one table, so the first has what is narrow and changes.
        let rank = refinement.map(|_| (width > WIDEST_TABLE / 3, is_constant, level.is_some() || is_specified));
        columns.push((rank, width, column));
    }
    columns.sort_by_key(|(rank, ..)| *rank);
    let (mut tables, mut width) = (Vec::<[Vec<String>; 3]>::new(), usize::MAX);
    for (_, own_width, column) in columns {
        width = width.saturating_add(own_width);
        if width > WIDEST_TABLE {
            let titles = ["", "before", "after"].map(|title| stepped.map(|_| title.to_owned()).into_iter().collect());
            tables.push(titles);
            width = own_width;
        }
        tables.last_mut().into_iter().flatten().zip(column).for_each(|(row, text)| row.push(text));
    }
    let table = |[names, before, after]: [Vec<String>; 3]| {
        markdown::table(names, [before].into_iter().chain(stepped.map(|_| after)))
    };
    tables.into_iter().map(table).collect::<Vec<_>>().join("\n\n")
}

/// A row of cells for each array, and a table for each record and each other relation that is not empty.
pub fn relations(spec: &Specification, bindings: &[Binding]) -> String {
    let tables = bindings.iter().filter_map(|binding| {
        let Entries { kind, columns, entries, omitted } = Entries::of(spec, &binding.value, &binding.sort, None)?;
        let short = |text: &str| cell(&shortened(text, LONGEST_VALUE / 2));
        let shown = entries.iter().take(MOST_ENTRIES).map(|entry| [short(&entry.key), short(&entry.value)]);
        let rest = (omitted > 0 || entries.len() > MOST_ENTRIES).then(|| ["…".to_owned(), "…".to_owned()]);
        Some(match kind {
            _ if !columns.is_empty() => {
                let row = |entry: &Entry| {
                    let key = if entry.key.is_empty() { String::new() } else { short(&entry.key) };
                    [key].into_iter().chain(entry.cells.iter().map(|own| short(&own.value))).collect()
                };
                let rest = rest.map(|_| vec!["…".to_owned(); columns.len() + 1]);
                let titles = [&binding.name].into_iter().chain(&columns).map(|title| cell(title)).collect();
                markdown::table(titles, entries.iter().take(MOST_ENTRIES).map(row).chain(rest))
            }
            Layout::Array => {
                let columns = [[cell(&binding.name), String::new()]].into_iter().chain(shown).chain(rest);
                let (indices, cells) = columns.map(|[index, value]| (index, value)).unzip();
                markdown::table(indices, [cells])
            }
            Layout::Table => {
                markdown::table(vec![cell(&binding.name), "↦".to_owned()], shown.chain(rest).map(Vec::from))
            }
        })
    });
    tables.take(MOST_RELATIONS).collect::<Vec<_>>().join("\n\n")
}
