//! What a report says of a file besides its results.

use setspec_language::Specification;

/// One sentence on what the results take for granted.
pub fn on_assumptions(spec: &Specification) -> Option<String> {
    on_linked_machines(spec).or_else(|| spec.assumption.clone())
}

/// One sentence on the linked machines whose invariants are taken on trust, with the files that prove them.
fn on_linked_machines(spec: &Specification) -> Option<String> {
    let linked: indexmap::IndexSet<_> = spec.machines.iter().flat_map(|machine| &machine.relies_on).collect();
    let place = |(name, file): &(_, _)| format!("`{name}` in {}", spec.sources.file(*file).path.display());
    let places: Vec<_> = linked.into_iter().map(place).collect();
    (!places.is_empty()).then(|| {
        format!(
            "The invariants of linked machines are assumed here, and proved in their own files: {}.",
            places.join(", ")
        )
    })
}
