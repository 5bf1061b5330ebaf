//! The one state of a document's results. Diagnostics, lenses, hovers and `setspec/state` all read it, and nothing else.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_language::{Diagnostic, Edit, FileId, ItemKind, Obligation, Span, Specification};
use setspec_solver::Cancel;

use crate::engine::warnings::Warning;
use crate::engine::{Limits, Outcome, Question, Record, Repeats, Results, Tone, Unproved, Verdict};
use crate::lsp::documents::analysis::Analysis;
use crate::simulator::reach::Reach;
use crate::text::counted;

#[derive(Clone)]
pub struct Verdicts {
    pub analysis: Arc<Analysis>,
    /// One for each obligation.
    pub slots: Vec<Slot>,
    /// Those that take the solver.
    pub warnings: Vec<Diagnostic>,
    /// The results whose axioms or own hypotheses cannot hold.
    vacuous: FxHashSet<usize>,
    /// By the place of the machine, or of the step that has loops.
    pub strengthenings: FxHashMap<Span, Strengthening>,
}

/// A search for missing invariants.
#[derive(Clone)]
pub enum Strengthening {
    /// Once it takes long, with its round and the number of rounds.
    Running(Cancel, Option<(usize, usize)>),
    /// Everything there is proved with these formulas, which the edit adds.
    Found(Vec<String>, Edit),
    InVain,
}

#[derive(Clone, Default)]
pub struct Slot {
    /// `None` until it has been looked up.
    pub question: Option<Arc<Question>>,
    /// What the question leaves out or doubts.
    pub unproved: Unproved,
    pub record: Option<Arc<Record>>,
    /// Held while a verdict or a further example is being sought.
    pub ticket: Option<Ticket>,
    pub is_being_explained: bool,
    /// For a refuted invariant, whether a run from `init` breaks it.
    pub reach: Option<Arc<Reach>>,
}

#[derive(Clone)]
pub struct Ticket {
    pub number: u64,
    pub limits: Limits,
    /// How many more examples were asked for meanwhile.
    pub examples_wanted: usize,
}

/// In the order of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Decided(Verdict),
    Running,
    Stale,
}

/// An item or a machine, with its results.
pub struct Group<'v> {
    pub name: &'v str,
    /// `None` for a machine.
    pub kind: Option<ItemKind>,
    pub anchor: Span,
    pub span: Span,
    pub results: Vec<usize>,
}

/// How several results stand together.
pub struct Standing {
    pub status: Status,
    pub tone: Tone,
    pub counts: BTreeMap<Status, usize>,
    /// "6 proved, 1 refuted"
    pub summary: String,
}

impl Slot {
    /// A run is never forgotten for a search that found none, or a longer one.
    pub fn learn(&mut self, reach: Reach) {
        let length = |reach: &Reach| if let Reach::Reached { run, .. } = reach { run.len() } else { usize::MAX };
        if self.reach.as_deref().is_none_or(|known| length(&reach) <= length(known)) {
            self.reach = Some(Arc::new(reach));
        }
    }
}

impl Status {
    pub fn word(self) -> &'static str {
        self.words(false)
    }

    fn words(self, is_vacuous: bool) -> &'static str {
        match self {
            Self::Decided(verdict) => verdict.words(is_vacuous),
            Self::Running => "running",
            Self::Stale => "stale",
        }
    }
}

impl Results for Verdicts {
    fn spec(&self) -> &Specification {
        &self.analysis.spec
    }

    fn obligations(&self) -> &[Obligation] {
        &self.analysis.obligations
    }

    fn record(&self, position: usize) -> Option<&Record> {
        self.slots.get(position)?.record.as_deref()
    }

    fn has_impossible_premise(&self, position: usize) -> bool {
        self.vacuous.contains(&position)
    }
}

impl Verdicts {
    pub fn new(analysis: Analysis) -> Self {
        let slots = vec![Slot::default(); analysis.obligations.len()];
        let (warnings, vacuous, strengthenings) = Default::default();
        Self { analysis: Arc::new(analysis), slots, warnings, vacuous, strengthenings }
    }

    pub fn set_warnings(&mut self, warnings: Vec<Warning>) {
        self.vacuous = warnings.iter().flat_map(|warning| &warning.vacuous).copied().collect();
        self.warnings = warnings.into_iter().map(|warning| warning.diagnostic).collect();
    }

    /// Without those that are stale or running.
    pub fn outcomes(&self) -> impl Iterator<Item = Outcome<'_>> {
        (0..self.slots.len()).filter_map(|position| self.outcome(position))
    }

    pub fn reach(&self, outcome: Outcome) -> Option<&Reach> {
        let slot = self.slots.get(self.analysis.obligations.element_offset(outcome.obligation)?)?;
        slot.reach.as_deref().filter(|_| outcome.verdict() == Verdict::Refuted)
    }

    /// Those of the loops and of the machine whose invariants a result rests on.
    pub fn places_to_strengthen(&self, position: usize) -> Vec<Span> {
        let (spec, obligation) = (&self.analysis.spec, &self.analysis.obligations[position]);
        let with_loops = spec.step(obligation).filter(|own| !own.loops.is_empty()).map(|own| own.span);
        let machine = obligation
            .item
            .machine
            .filter(|_| obligation.operation.is_some() || obligation.item.kind == ItemKind::Lemma)
            .map(|own| &spec.machines[own]);
        let places = with_loops.into_iter().chain(machine.filter(|own| !own.variables.is_empty()).map(|own| own.span));
        places.filter(|own| own.file == FileId::ROOT && spec.notation.profile().phrases.is_some()).collect()
    }

    /// The search that says most about a result that has failed.
    pub fn strengthening(&self, outcome: Outcome) -> Option<&Strengthening> {
        let position = self.analysis.obligations.element_offset(outcome.source().obligation)?;
        let places = self.places_to_strengthen(position).into_iter();
        let searches = places.filter_map(|own| self.strengthenings.get(&own)).filter(|_| outcome.tone() == Tone::Bad);
        searches.min_by_key(|own| match own {
            Strengthening::Found(..) => 0,
            Strengthening::Running(..) => 1,
            Strengthening::InVain => 2,
        })
    }

    pub fn status(&self, position: usize) -> (Status, Tone) {
        if let Some(outcome) = self.outcome(position) {
            return (Status::Decided(outcome.verdict()), outcome.tone());
        }
        match self.involved(position).any(|own| self.slots[own].ticket.is_some()) {
            true => (Status::Running, Tone::Running),
            false => (Status::Stale, Tone::Stale),
        }
    }

    /// Whether a command's `name` covers the result.
    pub fn is_named(&self, obligation: &Obligation, name: Option<&str>) -> bool {
        let machine = obligation.item.machine.and_then(|position| self.analysis.spec.machines.get(position));
        name.is_none_or(|name| {
            obligation.name == name
                || *obligation.item.name == *name
                || machine.is_some_and(|own| *own.name.text == *name)
        })
    }

    /// The machines, and the items that have results, in the order of the text.
    pub fn groups(&self) -> Vec<Group<'_>> {
        let Analysis { spec, obligations, .. } = &*self.analysis;
        let mut groups: Vec<_> = (spec.machines.iter())
            .map(|own| Group {
                name: &own.name.text,
                kind: None,
                anchor: own.name.span,
                span: own.span,
                results: Vec::new(),
            })
            .collect();
        for (position, obligation) in obligations.iter().enumerate() {
            let item = &obligation.item;
            if let Some(machine) = item.machine.and_then(|machine| groups.get_mut(machine)) {
                machine.results.push(position);
            }
            match groups.last_mut() {
                Some(last) if last.kind == Some(item.kind) && *last.name == *item.name && last.span == item.span => {
                    last.results.push(position);
                }
                _ => groups.push(Group {
                    name: &item.name,
                    kind: Some(item.kind),
                    anchor: self.analysis.anchor(obligation),
                    span: item.span,
                    results: vec![position],
                }),
            }
        }
        groups.sort_by_key(|group| group.anchor);
        groups
    }

    pub fn error_count(&self) -> usize {
        self.analysis.spec.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    /// Where there are `errors`, results are missing, so the rest do not add up to a good verdict.
    pub fn standing(&self, results: impl IntoIterator<Item = usize>, errors: usize) -> Standing {
        let (mut counts, mut tally, mut worst) = (BTreeMap::new(), BTreeMap::<_, usize>::new(), None);
        let mut undefined = Vec::new();
        for position in results {
            let (status, tone) = self.status(position);
            undefined.extend((status == Status::Decided(Verdict::Undefined)).then(|| self.outcome(position)).flatten());
            *counts.entry(status).or_default() += 1;
            *tally.entry((status, tone == Tone::Vacuous)).or_default() += 1;
            worst = worst.max(Some((tone, std::cmp::Reverse(status))));
        }
        if errors > 0 {
            worst = worst.max(Some((Tone::Unknown, std::cmp::Reverse(Status::Decided(Verdict::Unknown)))));
        }
        let (tone, status) =
            worst.map_or((Tone::Good, Status::Decided(Verdict::Proved)), |(tone, status)| (tone, status.0));
        let repeats = Repeats::among(undefined.into_iter()).count();
        let parts = tally.iter().map(|(&(status, is_vacuous), &count)| match status {
            Status::Decided(verdict @ Verdict::Undefined) => verdict.tally(count - repeats, false, repeats),
            _ => format!("{count} {}", status.words(is_vacuous)),
        });
        let parts: Vec<_> = parts.chain((errors > 0).then(|| counted(errors, "error"))).collect();
        let summary = if parts.is_empty() { "nothing to prove".to_owned() } else { parts.join(", ") };
        Standing { status, tone, counts, summary }
    }

    /// With a summary that names what is broken.
    pub fn group_standing(&self, group: &Group) -> Standing {
        const MOST_NAMED: usize = 3;
        let is_inside =
            |own: &&Diagnostic| own.is_error() && (group.span.contains(own.span) || own.span.file != group.span.file);
        let errors =
            if group.kind.is_none() { self.analysis.spec.diagnostics.iter().filter(is_inside).count() } else { 0 };
        let mut standing = self.standing(group.results.iter().copied(), errors);
        if group.kind.is_none() {
            return standing;
        }
        let refuted =
            group.results.iter().filter_map(|&own| self.outcome(own)).filter(|own| own.verdict() == Verdict::Refuted);
        let broken: Vec<_> = refuted.filter_map(|own| own.invariant()).map(|invariant| &*invariant.name.text).collect();
        if !broken.is_empty() {
            let proved = standing.counts.get(&Status::Decided(Verdict::Proved)).unwrap_or(&0);
            let names = broken[..broken.len().min(MOST_NAMED)].join(", ");
            let others = if broken.len() > MOST_NAMED {
                format!(" and {} more", broken.len() - MOST_NAMED)
            } else {
                String::new()
            };
            let share =
                if *proved > 0 { format!("{proved} of {} proved; ", group.results.len()) } else { String::new() };
            standing.summary = format!("{share}breaks {names}{others}");
        } else if group.results.len() == 1 {
            standing.summary = standing.status.words(standing.tone == Tone::Vacuous).to_owned();
        }
        standing
    }
}
