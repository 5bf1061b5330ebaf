//! Tells the states, operations, initial schemas and invariants of a document by their form and their names.

use setspec_logic::Term;

use crate::z::schema::{Component, Schema};
use crate::z::syntax::lexer::without_strokes;
use crate::z::theory::Named;

/// Positions are among the theory's schemas.
pub(super) struct State {
    /// More than one where an operation changes several at once.
    pub parts: Vec<usize>,
    pub before: Schema,
    pub after: Schema,
    pub invariants: Vec<usize>,
    pub inits: Vec<usize>,
    pub operations: Vec<usize>,
}

pub(super) fn is_invariant(name: &str) -> bool {
    let starts = name.strip_prefix("Inv").is_some_and(|rest| !rest.starts_with(char::is_lowercase));
    starts
        || name == "Invariant"
        || without_strokes(name).trim_end_matches(|own: char| own.is_ascii_digit()).ends_with("Inv")
}

/// Whether one of its words is `Init`, or grows from that as `Initial` and `Inicial` do, but not `Initiate`.
fn is_initial(name: &str) -> bool {
    let lower = name.to_ascii_lowercase();
    let letter = |at: usize| name.as_bytes().get(at).copied().unwrap_or_default();
    ["init", "inici"].iter().flat_map(|stem| lower.match_indices(stem)).any(|(at, stem)| {
        let starts_word = at == 0 || letter(at).is_ascii_uppercase() || !letter(at - 1).is_ascii_alphabetic();
        let rest = &name[at + stem.len()..];
        starts_word
            && (!rest.starts_with(char::is_lowercase) || ["ial", "al", "o"].iter().any(|own| rest.starts_with(own)))
    })
}

/// `Init` or `Initialise`, but not `InitTransfer`.
fn is_one_word(name: &str) -> bool {
    let mut rest = name.trim_matches('_').chars().skip(1);
    rest.clone().all(char::is_lowercase) || rest.all(char::is_uppercase)
}

pub(super) fn primed(schema: &Schema) -> Schema {
    schema.renamed(1, |name| format!("{name}'"))
}

fn has_all(schema: &Schema, components: &[Component], stroke: &str) -> bool {
    let has = |own: &Component| schema.component(&format!("{}{stroke}", own.name.text)).map(|found| found.var.sort());
    components.iter().all(|own| has(own) == Some(own.var.sort()))
}

pub(super) fn says_all(schema: &Schema, other: &Schema) -> bool {
    other.conjuncts.iter().all(|own| schema.says(own.term()))
}

fn is_passed(component: &Component) -> bool {
    component.has_stroke('?') || component.has_stroke('!')
}

fn may_be_state(schema: &Schema) -> bool {
    !schema.components.is_empty() && !schema.components.iter().any(|own| own.has_stroke('\'') || is_passed(own))
}

/// The largest states that the schema has both before and after.
fn changed_by(schemas: &[Named], position: usize) -> Vec<usize> {
    let step = &schemas[position].schema;
    let fits = |own: &usize| {
        let state = &schemas[*own].schema;
        may_be_state(state) && ["", "'"].iter().all(|stroke| has_all(step, &state.components, stroke))
    };
    let mut found: Vec<_> = step.primed.iter().copied().filter(fits).collect();
    if found.is_empty() && step.components.iter().any(|own| own.has_stroke('\'')) {
        let is_written_out =
            |own: &usize| says_all(step, &schemas[*own].schema) && says_all(step, &primed(&schemas[*own].schema));
        let candidates = (0..position).rev().filter(fits).filter(is_written_out);
        found.extend(candidates.max_by_key(|own| schemas[*own].schema.components.len()));
    }
    let covers = |large: usize, small: usize| {
        let [large, small] = [large, small].map(|own| &schemas[own].schema);
        has_all(large, &small.components, "") && says_all(large, small)
    };
    let is_covered = |own: usize| {
        found.iter().any(|&other| other != own && covers(other, own) && (other < own || !covers(own, other)))
    };
    found.iter().copied().filter(|own| !is_covered(*own)).collect()
}

impl State {
    fn new(schemas: &[Named], parts: Vec<usize>, visible: &[usize]) -> Self {
        let mut before = Schema { made_of: parts.clone(), ..Schema::default() };
        for part in parts.iter().map(|own| &schemas[*own].schema) {
            let new: Vec<_> =
                part.components.iter().filter(|own| before.component(&own.name.text).is_none()).cloned().collect();
            before.components.extend(new);
            part.conjuncts.iter().for_each(|conjunct| before.add(conjunct.clone()));
            before.draw_on(part);
        }
        let is_stated_apart = |own: &usize| {
            let Named { name, schema, .. } = &schemas[*own];
            let sources = Vec::from_iter(schema.made_of.iter().filter(|own| !is_invariant(&schemas[**own].name.text)));
            let is_about_part = !sources.is_empty() && sources.iter().all(|own| before.made_of.contains(own));
            let is_about_another = !sources.iter().any(|own| before.made_of.contains(own))
                && sources.iter().any(|own| has_all(&schemas[**own].schema, &schema.components, ""));
            is_invariant(&name.text)
                && has_all(&before, &schema.components, "")
                && (is_about_part || !is_about_another && schema.components.len() == before.components.len())
                // What the state says itself cannot be broken.
                && !says_all(&before, schema)
        };
        let invariants = visible.iter().copied().filter(is_stated_apart).collect();
        Self { parts, after: primed(&before), before, invariants, inits: Vec::new(), operations: Vec::new() }
    }

    /// Whether the schema has this state once, plain or primed, and nothing else but inputs and outputs.
    fn is_all_of(state: &Schema, schema: &Schema) -> bool {
        schema.components.iter().filter(|own| !is_passed(own)).count() == state.components.len()
            && ["", "'"].iter().any(|stroke| has_all(schema, &state.components, stroke))
    }

    /// Whether a schema that has the state twice says nothing of its own about the state before.
    fn is_only_started_by(&self, schema: &Schema) -> bool {
        let own = schema.conjuncts.iter().map(|own| own.term().clone()).filter(|term| !self.before.says(term));
        let own = Term::all(own);
        self.before.components.iter().all(|component| !own.mentions(&component.var))
    }
}

/// The states of the schemas at `own` positions. Invariants may be any of the `visible` ones.
pub(super) fn states(schemas: &[Named], own: &[usize], visible: &[usize]) -> Vec<State> {
    let mut states: Vec<State> = Vec::new();
    let mut others = Vec::new();
    for &position in own.iter().filter(|own| !schemas[**own].name.text.starts_with(['Δ', 'Ξ'])) {
        let (parts, Named { name, schema, .. }) = (changed_by(schemas, position), &schemas[position]);
        if parts.is_empty() {
            others.extend(is_initial(&name.text).then_some(position));
            continue;
        }
        let known = states.iter().position(|state| state.parts == parts);
        let state = match known {
            Some(known) => &mut states[known],
            None => states.push_mut(State::new(schemas, parts, visible)),
        };
        let rest = state
            .parts
            .iter()
            .fold(name.text.to_string(), |rest, part| rest.replacen(&*schemas[*part].name.text, "", 1));
        let is_init = is_initial(&name.text)
            && (state.is_only_started_by(schema) || is_one_word(&name.text) || is_one_word(&rest));
        if is_init { &mut state.inits } else { &mut state.operations }.push(position);
    }
    for position in others {
        let init = &schemas[position].schema;
        let fitting = || (0..states.len()).filter(|own| State::is_all_of(&states[*own].before, init));
        let included = fitting().find(|own| states[*own].parts.iter().all(|part| init.made_of.contains(part)));
        let unchanged = init
            .made_of
            .iter()
            .find(|own| may_be_state(&schemas[**own].schema) && State::is_all_of(&schemas[**own].schema, init));
        match (included.or_else(|| fitting().next()), unchanged) {
            (Some(state), _) => states[state].inits.push(position),
            (None, Some(part)) => states.push_mut(State::new(schemas, vec![*part], visible)).inits.push(position),
            (None, None) => {}
        }
    }
    states
}
