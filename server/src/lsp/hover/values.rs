//! Values as tables: every variable before and after a step, functions as rows, and arrays as cells.

use setspec_language::{Machine, Specification};

use super::markdown::{self, cell};
use crate::engine::binding::Binding;
use crate::simulator::entries::{Entries, Kind};
use crate::text::shortened;

const LONGEST_VALUE: usize = 120;
const MOST_ENTRIES: usize = 16;
const MOST_RELATIONS: usize = 6;

/// With a machine, its variables get a second column for the state after the step, in bold where they changed.
pub fn table(bindings: &[Binding], stepped: Option<&Machine>) -> String {
    let value = |binding: &Binding| cell(&shortened(&binding.text, LONGEST_VALUE));
    let header = |titles: &[&str]| titles.iter().map(|title| (*title).to_owned()).collect();
    if bindings.is_empty() {
        return String::new();
    }
    let Some(machine) = stepped else {
        return markdown::table(
            header(&["name", "value"]),
            bindings.iter().map(|own| vec![cell(&own.name), value(own)]),
        );
    };
    let is_after = |own: &Binding| machine.variables.iter().any(|variable| *variable.after.name.text == own.name);
    let rows = bindings.iter().filter(|binding| !is_after(binding)).map(|before| {
        let variable = machine.variables.iter().find(|variable| *variable.before.name.text == before.name);
        let after = variable.map(|variable| match bindings.iter().find(|own| *variable.after.name.text == own.name) {
            Some(after) if after.value != before.value => format!("**{}**", value(after)),
            _ => value(before),
        });
        vec![cell(&before.name), value(before), after.unwrap_or_default()]
    });
    markdown::table(header(&["name", "before", "after"]), rows)
}

/// A row of cells for each array, and a table for each other relation that is not empty.
pub fn relations(spec: &Specification, bindings: &[Binding]) -> String {
    let tables = bindings.iter().filter_map(|binding| {
        let Entries { kind, entries, omitted } = Entries::of(spec, &binding.value, &binding.sort, None)?;
        let short = |text: &str| cell(&shortened(text, LONGEST_VALUE / 2));
        let shown = entries.iter().take(MOST_ENTRIES).map(|entry| [short(&entry.key), short(&entry.value)]);
        let rest = (omitted > 0 || entries.len() > MOST_ENTRIES).then(|| ["…".to_owned(), "…".to_owned()]);
        Some(match kind {
            Kind::Array => {
                let columns = [[cell(&binding.name), String::new()]].into_iter().chain(shown).chain(rest);
                let (indices, cells) = columns.map(|[index, value]| (index, value)).unzip();
                markdown::table(indices, [cells])
            }
            Kind::Table => markdown::table(vec![cell(&binding.name), "↦".to_owned()], shown.chain(rest).map(Vec::from)),
        })
    });
    tables.take(MOST_RELATIONS).collect::<Vec<_>>().join("\n\n")
}
