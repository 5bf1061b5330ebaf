//! The list of a specification's results. Listing is cheap: no formula is built until its task is asked for.

mod sanity;
mod task;

use std::sync::Arc;

pub use task::Task;

use crate::{Claim, ClaimKind, Formula, Machine, Name, Operation, Span, Specification};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemKind {
    Lemma,
    Find,
    /// A find whose `none` is an answer and not a failure.
    Goal,
    Scenario,
    Init,
    Operation,
    Axiom,
    Invariant,
}

/// What the author wrote that a result belongs to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// With its machine's: `Lift.stop`.
    pub name: Arc<str>,
    pub kind: ItemKind,
    pub span: Span,
    pub name_span: Span,
    /// A position in [`Specification::machines`].
    pub machine: Option<usize>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obligation {
    /// `Lift.stop/floor_exists`.
    pub name: String,
    pub item: Item,
    /// The operation that it is about, other than `init`, as a position in [`Machine::operations`].
    pub operation: Option<usize>,
    /// The invariant that it establishes or keeps, as a position in [`Machine::invariants`].
    pub invariant: Option<usize>,
    /// The results, by position in the list, on the well-definedness of the formulas that this one uses. While one of
    /// them is `undefined` or `unknown`, so is this one, unless it is refuted or has failed. None of them rests on this
    /// one, and whatever they rest on is listed too.
    pub rests_on: Arc<[usize]>,
    subject: Subject,
}

/// Positions are in the lists of the item's machine. An operation of `None` is `init`.
#[derive(Clone, Copy, Debug)]
enum Subject {
    Claim(usize),
    Scenario(usize),
    AxiomIsDefined(usize),
    InvariantIsDefined(usize),
    StepIsDefined(Option<usize>),
    Keeps { operation: Option<usize>, invariant: usize },
    Check { operation: Option<usize>, check: usize },
}

impl Specification {
    /// Every result, in the order of the text.
    pub fn obligations(&self) -> Vec<Obligation> {
        let mut list = List { machine: None, obligations: Vec::new() };
        list.claims(&self.claims, |_| Arc::default());
        for (position, machine) in self.machines.iter().enumerate() {
            list.machine = Some((position, machine));
            list.members(machine);
        }
        in_text_order(list.obligations)
    }
}

struct List<'s> {
    machine: Option<(usize, &'s Machine)>,
    obligations: Vec<Obligation>,
}

impl List<'_> {
    fn item(&self, name: &Name, kind: ItemKind, span: Span) -> Item {
        let full = match self.machine {
            Some((_, machine)) => format!("{}.{}", machine.name.text, name.text).into(),
            None => name.text.clone(),
        };
        Item { name: full, kind, span, name_span: name.span, machine: self.machine.map(|(position, _)| position) }
    }

    fn add(&mut self, item: &Item, part: Option<&Name>, subject: Subject, rests_on: &Arc<[usize]>) -> usize {
        let name = part.map_or_else(|| item.name.to_string(), |part| [&*item.name, &*part.text].join("/"));
        let invariant = if let Subject::Keeps { invariant, .. } = subject { Some(invariant) } else { None };
        let operation = match subject {
            Subject::StepIsDefined(operation) | Subject::Keeps { operation, .. } | Subject::Check { operation, .. } => {
                operation
            }
            _ => None,
        };
        self.obligations.push(Obligation {
            name,
            item: item.clone(),
            operation,
            invariant,
            rests_on: rests_on.clone(),
            subject,
        });
        self.obligations.len() - 1
    }

    fn claims(&mut self, claims: &[Claim], rests_on: impl Fn(&Claim) -> Arc<[usize]>) {
        for (position, claim) in claims.iter().enumerate() {
            let kind = match claim.kind {
                ClaimKind::Lemma | ClaimKind::Assertion => ItemKind::Lemma,
                ClaimKind::Find => ItemKind::Find,
                ClaimKind::Goal => ItemKind::Goal,
            };
            self.add(&self.item(&claim.name, kind, claim.span), None, Subject::Claim(position), &rests_on(claim));
        }
    }

    /// Adds the results on the formulas' well-definedness. Gives what rests on `base` and on the first 0, 1, ... of them.
    fn formulas(&mut self, formulas: &[Formula], kind: ItemKind, base: Arc<[usize]>) -> Vec<Arc<[usize]>> {
        let (mut so_far, mut prefixes) = (base.clone(), vec![base]);
        for (position, formula) in formulas.iter().enumerate() {
            if !formula.trusted && formula.expr.is_partial() {
                let subject =
                    if kind == ItemKind::Axiom { Subject::AxiomIsDefined } else { Subject::InvariantIsDefined };
                let own = self.add(&self.item(&formula.name, kind, formula.span), None, subject(position), &so_far);
                so_far = joined(&so_far, Some(own));
            }
            prefixes.push(so_far.clone());
        }
        prefixes
    }

    fn members(&mut self, machine: &Machine) {
        let axioms = self.formulas(&machine.axioms, ItemKind::Axiom, Arc::default()).pop().unwrap_or_default();
        let prefixes = self.formulas(&machine.invariants, ItemKind::Invariant, axioms.clone());
        let invariants = prefixes.last().cloned().unwrap_or_default();
        let init = machine.init.as_ref().and_then(|init| self.step(machine, init, None, &axioms, &prefixes));
        let operations: Vec<_> = (machine.operations.iter().enumerate())
            .map(|(position, operation)| self.step(machine, operation, Some(position), &invariants, &prefixes))
            .collect();
        self.claims(&machine.claims, |claim| if claim.only_axioms.is_none() { &invariants } else { &axioms }.clone());
        for (position, scenario) in machine.scenarios.iter().enumerate() {
            let start = if scenario.from.is_some() { invariants.clone() } else { joined(&axioms, init) };
            let steps = scenario.steps.iter().filter_map(|step| match step {
                crate::ScenarioStep::Do { operation, .. } => *operations.get(*operation)?,
                crate::ScenarioStep::Expect { .. } => None,
            });
            let mut steps: Vec<_> = steps.collect();
            if !steps.is_empty() {
                steps.extend(invariants.iter());
            }
            let item = self.item(&scenario.name, ItemKind::Scenario, scenario.span);
            self.add(&item, None, Subject::Scenario(position), &joined(&start, steps));
        }
    }

    /// Gives the position of the result on the step's well-definedness, if it has one.
    fn step(
        &mut self,
        machine: &Machine,
        step: &Operation,
        operation: Option<usize>,
        assumed: &Arc<[usize]>,
        prefixes: &[Arc<[usize]>],
    ) -> Option<usize> {
        let item =
            self.item(&step.name, if operation.is_some() { ItemKind::Operation } else { ItemKind::Init }, step.span);
        let has_conditions = step.unsupported.is_some() || step.body.iter().any(|part| part.is_partial());
        let defined = has_conditions.then(|| self.add(&item, None, Subject::StepIsDefined(operation), assumed));
        let rests_on = joined(assumed, defined);
        for (check, goal) in step.checks.iter().enumerate() {
            self.add(&item, Some(&goal.name), Subject::Check { operation, check }, &rests_on);
        }
        for (invariant, formula) in machine.invariants.iter().enumerate().filter(|(_, formula)| !formula.trusted) {
            let rests_on = match operation {
                None if formula.expr.is_partial() => joined(&prefixes[invariant + 1], defined),
                _ => rests_on.clone(),
            };
            self.add(&item, Some(&formula.name), Subject::Keeps { operation, invariant }, &rests_on);
        }
        defined
    }
}

fn joined(base: &Arc<[usize]>, more: impl IntoIterator<Item = usize>) -> Arc<[usize]> {
    let mut all: Vec<_> = more.into_iter().collect();
    if all.is_empty() {
        return base.clone();
    }
    all.extend(base.iter());
    all.sort_unstable();
    all.dedup();
    all.into()
}

fn in_text_order(obligations: Vec<Obligation>) -> Vec<Obligation> {
    let place = |obligation: &Obligation| (obligation.item.span.file, obligation.item.span.start);
    if obligations.is_sorted_by_key(place) {
        return obligations;
    }
    let mut numbered: Vec<_> = obligations.into_iter().enumerate().collect();
    numbered.sort_by_key(|(_, obligation)| place(obligation));
    let mut moved_to = vec![0; numbered.len()];
    numbered.iter().enumerate().for_each(|(new, (old, _))| moved_to[*old] = new);
    // An operation's results stand together and share one list.
    let (mut old, mut new) = (Arc::<[usize]>::default(), Arc::<[usize]>::default());
    let renumber = |(_, mut obligation): (usize, Obligation)| {
        if obligation.rests_on != old {
            old = obligation.rests_on.clone();
            new = old.iter().map(|position| moved_to[*position]).collect();
        }
        obligation.rests_on = new.clone();
        obligation
    };
    numbered.into_iter().map(renumber).collect()
}
