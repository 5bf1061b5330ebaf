//! `setspec/state`, as `docs/protocol.md` describes it.

use indexmap::IndexMap;
use serde::Serialize;
use setspec_language::{ItemKind, Name};
use tower_lsp::lsp_types::{Location, Range, Url};

use super::missing;
use crate::engine::{Results, Tone, notes};
use crate::lsp::proofs::Proofs;
use crate::lsp::proofs::verdicts::{Group, Verdicts};
use crate::simulator::reach::{Brief, Reach};

#[derive(Serialize)]
pub struct State<'v> {
    uri: &'v Url,
    version: i32,
    busy: bool,
    errors: usize,
    status: &'static str,
    tone: Tone,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    search: Option<String>,
    counts: IndexMap<&'static str, usize>,
    items: Vec<Item<'v>>,
    results: Vec<ResultState<'v>>,
    machines: Vec<Table<'v>>,
}

#[derive(Serialize)]
struct Item<'v> {
    name: &'v str,
    kind: &'static str,
    range: Range,
    status: &'static str,
    tone: Tone,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    summary: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ResultState<'v> {
    name: &'v str,
    item: &'v str,
    range: Range,
    status: &'static str,
    tone: Tone,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    timed_out: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<IndexMap<String, String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reach: Option<Brief>,
}

#[derive(Serialize)]
struct Table<'v> {
    name: &'v str,
    range: Range,
    invariants: Vec<Heading<'v>>,
    operations: Vec<Row<'v>>,
}

#[derive(Serialize)]
struct Heading<'v> {
    name: &'v str,
    location: Location,
}

#[derive(Serialize)]
struct Row<'v> {
    #[serde(flatten)]
    heading: Heading<'v>,
    cells: Vec<Option<usize>>,
}

impl<'v> State<'v> {
    pub fn new(proofs: &'v Proofs) -> Self {
        let (verdicts, analysis) = (&proofs.verdicts, &proofs.verdicts.analysis);
        let (errors, groups) = (verdicts.error_count(), verdicts.groups());
        let standing = verdicts.standing(0..verdicts.slots.len(), errors);
        Self {
            uri: &analysis.uri,
            version: analysis.version,
            busy: proofs.is_busy(),
            errors,
            status: standing.status.word(),
            tone: standing.tone,
            vacuous: standing.tone == Tone::Vacuous,
            note: notes::on_assumptions(&analysis.spec),
            search: verdicts.strengthenings.values().find_map(missing::progress),
            summary: standing.summary,
            counts: standing.counts.into_iter().map(|(status, count)| (status.word(), count)).collect(),
            items: groups.iter().filter(|group| !group.results.is_empty()).map(|group| item(verdicts, group)).collect(),
            results: (0..verdicts.slots.len()).map(|position| result(verdicts, position)).collect(),
            machines: tables(verdicts, &groups),
        }
    }
}

fn item<'v>(verdicts: &Verdicts, group: &Group<'v>) -> Item<'v> {
    let standing = verdicts.group_standing(group);
    let kind = match group.kind {
        None => "machine",
        Some(ItemKind::Find | ItemKind::Goal) => "find",
        Some(ItemKind::Scenario) => "scenario",
        Some(ItemKind::Init) => "init",
        Some(ItemKind::Operation) => "operation",
        Some(ItemKind::Axiom) => "axiom",
        Some(ItemKind::Invariant) => "invariant",
        Some(_) => "lemma",
    };
    let (range, status) = (verdicts.analysis.range(group.anchor), standing.status.word());
    Item {
        name: group.name,
        kind,
        range,
        status,
        tone: standing.tone,
        vacuous: standing.tone == Tone::Vacuous,
        summary: standing.summary,
    }
}

fn result(verdicts: &Verdicts, position: usize) -> ResultState<'_> {
    let (analysis, outcome) = (&verdicts.analysis, verdicts.outcome(position));
    let (obligation, (status, tone)) = (&analysis.obligations[position], verdicts.status(position));
    let values = outcome.and_then(|outcome| outcome.values());
    ResultState {
        name: &obligation.name,
        item: &obligation.item.name,
        range: analysis.range(analysis.anchor(obligation)),
        status: status.word(),
        tone,
        vacuous: tone == Tone::Vacuous,
        reason: outcome.and_then(|outcome| outcome.reason()),
        timed_out: outcome.is_some_and(|outcome| outcome.source().record.is_out_of_time()),
        seconds: outcome.map(|outcome| outcome.record.time.as_micros() as f64 / 1e6),
        values: values.map(|values| values.into_iter().map(|binding| (binding.name, binding.text)).collect()),
        reach: outcome.and_then(|outcome| verdicts.reach(outcome)).map(Reach::brief),
    }
}

fn tables<'v>(verdicts: &'v Verdicts, groups: &[Group<'v>]) -> Vec<Table<'v>> {
    let analysis = &verdicts.analysis;
    let heading = |name: &'v Name| Heading { name: &name.text, location: analysis.location(name.span) };
    let mut rows: Vec<Vec<&Group>> = analysis.spec.machines.iter().map(|_| Vec::new()).collect();
    for kind in [ItemKind::Init, ItemKind::Operation] {
        for group in groups.iter().filter(|group| group.kind == Some(kind)) {
            let machine = group.results.first().and_then(|&first| analysis.obligations[first].item.machine);
            machine.and_then(|machine| rows.get_mut(machine)).into_iter().for_each(|rows| rows.push(group));
        }
    }
    let tables = analysis.spec.machines.iter().zip(rows).map(|(machine, rows)| {
        let (obligations, matching) = (&analysis.obligations, machine.invariants.len());
        let column_of =
            |own: usize| obligations[own].invariant.or(obligations[own].is_refinement().then_some(matching));
        let is_used = |column| rows.iter().flat_map(|own| &own.results).any(|own| column_of(*own) == Some(column));
        // In a refinement, the glue may be proved only as a whole.
        let has_matching = is_used(matching);
        let own = machine
            .invariants
            .iter()
            .enumerate()
            .filter(|(column, own)| !own.trusted && (!has_matching || is_used(*column)));
        let last = has_matching
            .then(|| (matching, Heading { name: "refines", location: analysis.location(machine.name.span) }));
        let (columns, invariants): (Vec<_>, _) =
            own.map(|(column, own)| (column, heading(&own.name))).chain(last).unzip();
        let row = |group: &Group<'v>| {
            let mut cells = vec![None; matching + 1];
            for &position in &group.results {
                column_of(position).into_iter().for_each(|column| cells[column] = Some(position));
            }
            let name = group.name.get(machine.name.text.len() + 1..).unwrap_or(group.name);
            let location = analysis.location(analysis.obligations[group.results[0]].item.name_span);
            Row { heading: Heading { name, location }, cells: columns.iter().map(|column| cells[*column]).collect() }
        };
        Table {
            name: &machine.name.text,
            range: analysis.range(machine.name.span),
            invariants,
            operations: rows.into_iter().map(row).collect(),
        }
    });
    tables.collect()
}
