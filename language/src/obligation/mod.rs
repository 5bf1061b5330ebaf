//! The list of a specification's results. Listing is cheap: no formula is built until its task is asked for.

mod sanity;
mod task;

use std::sync::Arc;

pub use sanity::Sanity;
pub use task::Task;

use crate::{Claim, ClaimKind, Formula, Machine, Name, Operation, ScenarioStep, Span, Specification};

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
    /// The claim that it is, as a position in [`Machine::claims`], or in [`Specification::claims`] outside a machine.
    pub claim: Option<usize>,
    /// The results, by position in the list, on the well-definedness of the formulas that this one uses. While one of
    /// them is `undefined` or `unknown`, so is this one, unless it is refuted or has failed. None of them rests on this
    /// one, and whatever they rest on is listed too.
    pub rests_on: Arc<[usize]>,
    /// The claims, by position in the list, whose verdicts say what this one may assume: see [`Hypothesis::needs`].
    /// None of them assumes this one. What they assume is listed too, and what they rest on is in `rests_on`.
    ///
    /// [`Hypothesis::needs`]: crate::Hypothesis::needs
    pub assumes: Arc<[usize]>,
    /// Those of `assumes` without which its step or formula has no meaning. While one of them is not proved, neither is
    /// this result, and nothing rests on it.
    pub needs: Vec<usize>,
    subject: Subject,
}

/// The other results that a verdict depends on. Results that stand together share the lists.
#[derive(Clone, Default)]
struct Support {
    rests_on: Arc<[usize]>,
    assumes: Arc<[usize]>,
}

impl Support {
    fn resting_on(&self, more: impl IntoIterator<Item = usize>) -> Self {
        Self { rests_on: joined(&self.rests_on, more), assumes: self.assumes.clone() }
    }

    fn assuming(&self, more: impl IntoIterator<Item = usize>) -> Self {
        Self { rests_on: self.rests_on.clone(), assumes: joined(&self.assumes, more) }
    }
}

/// Positions are in the lists of the item's machine.
#[derive(Clone, Copy, Debug)]
enum Subject {
    Claim(usize),
    Scenario(usize),
    AxiomIsDefined(usize),
    InvariantIsDefined(usize),
    Step(Step, Aspect),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    Init,
    Operation(usize),
    Local(usize),
}

#[derive(Clone, Copy, Debug)]
enum Aspect {
    IsDefined,
    Keeps(usize),
    Check(usize),
    Refines,
    FitsInWord,
}

impl Step {
    fn of(self, machine: &Machine) -> Option<&Operation> {
        match self {
            Self::Init => machine.init.as_ref(),
            Self::Operation(position) => machine.operations.get(position),
            Self::Local(position) => machine.local_operations.get(position),
        }
    }
}

impl Obligation {
    /// Whether it claims that the machine above can match the step.
    pub fn is_refinement(&self) -> bool {
        matches!(self.subject, Subject::Step(_, Aspect::Refines))
    }
}

impl Specification {
    /// Every result, in the order of the text.
    pub fn obligations(&self) -> Vec<Obligation> {
        let mut list = List { machine: None, first_claim: 0, obligations: Vec::new() };
        list.claims(&self.claims);
        for (position, machine) in self.machines.iter().enumerate() {
            list.machine = Some((position, machine));
            list.members(machine);
        }
        in_text_order(list.obligations)
    }
}

struct List<'s> {
    machine: Option<(usize, &'s Machine)>,
    /// The position of the result of the machine's first claim.
    first_claim: usize,
    obligations: Vec<Obligation>,
}

impl List<'_> {
    fn item(&self, name: &Name, kind: ItemKind, span: Span) -> Item {
        let full = match self.machine.filter(|(_, machine)| machine.view_of.is_none()) {
            Some((_, machine)) => format!("{}.{}", machine.name.text, name.text).into(),
            None => name.text.clone(),
        };
        Item { name: full, kind, span, name_span: name.span, machine: self.machine.map(|(position, _)| position) }
    }

    /// `needs` are positions in the machine's claims.
    fn add(&mut self, item: &Item, part: Option<&str>, subject: Subject, support: &Support, needs: &[usize]) -> usize {
        let operation = if let Subject::Step(Step::Operation(own), _) = subject { Some(own) } else { None };
        let invariant = if let Subject::Step(_, Aspect::Keeps(own)) = subject { Some(own) } else { None };
        let claim = if let Subject::Claim(own) = subject { Some(own) } else { None };
        let needs = self.results_of(needs);
        let Support { rests_on, assumes } = support.assuming(needs.iter().copied());
        let name = part.map_or_else(|| item.name.to_string(), |part| [&*item.name, part].join("/"));
        let item = item.clone();
        self.obligations.push(Obligation {
            name,
            item,
            operation,
            invariant,
            claim,
            rests_on,
            assumes,
            needs,
            subject,
        });
        self.obligations.len() - 1
    }

    fn results_of(&self, claims: &[usize]) -> Vec<usize> {
        claims.iter().map(|claim| self.first_claim + claim).collect()
    }

    fn claims(&mut self, claims: &[Claim]) {
        self.first_claim = self.obligations.len();
        for (position, claim) in claims.iter().enumerate() {
            let kind = match claim.kind {
                ClaimKind::Lemma | ClaimKind::Assertion | ClaimKind::Preservation => ItemKind::Lemma,
                ClaimKind::Definition => ItemKind::Axiom,
                ClaimKind::Find => ItemKind::Find,
                ClaimKind::Goal => ItemKind::Goal,
            };
            let item = self.item(&claim.name, kind, claim.span);
            let rests_on = claim.context.iter().flat_map(|own| own.rests_on.iter().copied());
            self.add(&item, None, Subject::Claim(position), &Support::default().resting_on(rests_on), &[]);
        }
    }

    /// Adds the results on the formulas' well-definedness. Gives the support of what assumes the first 0, 1, ... of them.
    fn formulas(&mut self, formulas: &[Formula], kind: ItemKind, base: Support) -> Vec<Support> {
        let (mut so_far, mut prefixes) = (base.clone(), vec![base]);
        for (position, formula) in formulas.iter().enumerate() {
            so_far = so_far.assuming(self.results_of(&formula.needs));
            let is_checked =
                |machine: &Machine| machine.view_of.is_none() && (!formula.trusted || machine.checks_trusted);
            if self.machine.is_some_and(|(_, machine)| is_checked(machine)) && formula.expr.is_partial() {
                let subject =
                    if kind == ItemKind::Axiom { Subject::AxiomIsDefined } else { Subject::InvariantIsDefined };
                let item = self.item(&formula.name, kind, formula.span);
                so_far = so_far.resting_on([self.add(&item, None, subject(position), &so_far, &formula.needs)]);
            }
            prefixes.push(so_far.clone());
        }
        prefixes
    }

    fn members(&mut self, machine: &Machine) {
        // The claims come first, so that all else can name their results.
        self.claims(&machine.claims);
        let document = Support::default().resting_on(machine.view_of.iter().flatten().copied());
        let after_axioms = self.formulas(&machine.axioms, ItemKind::Axiom, document);
        let axioms = after_axioms.last().cloned().unwrap_or_default();
        let after_invariants = self.formulas(&machine.invariants, ItemKind::Invariant, axioms.clone());
        let invariants = after_invariants.last().cloned().unwrap_or_default();
        let mut assertions = invariants.clone();
        for (position, claim) in machine.claims.iter().enumerate() {
            let result = self.first_claim + position;
            if !machine.is_circular(position) {
                let support = claim.axiom_count().map_or(&assertions, |count| &after_axioms[count]).clone();
                let obligation = &mut self.obligations[result];
                (obligation.rests_on, obligation.assumes) = (support.rests_on, support.assumes);
            }
            assertions = assertions.assuming((claim.kind == ClaimKind::Assertion).then_some(result));
        }
        let init = machine.init.as_ref().and_then(|init| {
            let needs_a_state = init.needs.iter().any(|claim| machine.claims[*claim].only_axioms.is_none());
            let support = if needs_a_state { &assertions } else { &axioms };
            self.step(
                machine,
                init,
                Step::Init,
                &support.assuming(invariants.assumes.iter().copied()),
                &after_invariants,
            )
        });
        let operations: Vec<_> = (machine.operations.iter().enumerate())
            .map(|(position, step)| self.step(machine, step, Step::Operation(position), &assertions, &after_invariants))
            .collect();
        for (position, step) in machine.local_operations.iter().enumerate() {
            self.step(machine, step, Step::Local(position), &axioms, &after_invariants);
        }
        for (position, scenario) in machine.scenarios.iter().enumerate() {
            let start = if scenario.from.is_some() { invariants.clone() } else { axioms.resting_on(init) };
            let steps = scenario.steps.iter().filter_map(|step| match step {
                ScenarioStep::Do { operation, .. } => *operations.get(*operation)?,
                ScenarioStep::Expect { .. } => None,
            });
            let mut steps: Vec<_> = steps.collect();
            if !steps.is_empty() {
                steps.extend(invariants.rests_on.iter());
            }
            // A run is of the whole machine.
            let of_formulas = machine.axioms.iter().chain(&machine.invariants).flat_map(|formula| &formula.needs);
            let of_steps = machine.init.iter().chain(&machine.operations).flat_map(|step| &step.needs);
            let needs: Vec<_> = of_formulas.chain(of_steps).copied().collect();
            let support = start.resting_on(steps).assuming(assertions.assumes.iter().copied());
            let item = self.item(&scenario.name, ItemKind::Scenario, scenario.span);
            self.add(&item, None, Subject::Scenario(position), &support, &needs);
        }
    }

    /// Gives the position of the result on the step's well-definedness, if it has one.
    fn step(
        &mut self,
        machine: &Machine,
        step: &Operation,
        which: Step,
        before: &Support,
        after_invariants: &[Support],
    ) -> Option<usize> {
        let item =
            self.item(&step.name, if which == Step::Init { ItemKind::Init } else { ItemKind::Operation }, step.span);
        let before = before.resting_on(step.rests_on.iter().copied());
        let (before, about) = (before.assuming(self.results_of(&step.needs)), |aspect| Subject::Step(which, aspect));
        let has_conditions = step.unsupported.is_some() || step.body.iter().any(|part| part.is_partial());
        let defined = has_conditions.then(|| self.add(&item, None, about(Aspect::IsDefined), &before, &step.needs));
        let support = before.resting_on(defined);
        for (check, goal) in step.checks.iter().enumerate() {
            self.add(&item, Some(&goal.name.text), about(Aspect::Check(check)), &support, &step.needs);
        }
        if !step.word_limits.is_empty() {
            self.add(&item, Some("overflow"), about(Aspect::FitsInWord), &support, &step.needs);
        }
        // The first state is where an invariant is first read.
        let reading = |invariant: usize| {
            let is_first_read = which == Step::Init && machine.invariants[invariant].expr.is_partial();
            is_first_read.then(|| after_invariants[invariant + 1].rests_on.iter().copied()).into_iter().flatten()
        };
        let joined = step.refinement.as_ref().map_or(&[][..], |own| &own.joined);
        if let Some(refinement) = step.refinement.as_ref().filter(|own| own.goal.is_some()) {
            let support = support.resting_on(joined.iter().copied().flat_map(reading));
            self.add(&item, Some(refinement.name), about(Aspect::Refines), &support, &step.needs);
        }
        for (invariant, formula) in machine.invariants.iter().enumerate() {
            if !formula.trusted && !joined.contains(&invariant) && !matches!(which, Step::Local(_)) {
                let (support, needs) =
                    (support.resting_on(reading(invariant)), [&*step.needs, &formula.needs].concat());
                self.add(&item, Some(&formula.name.text), about(Aspect::Keeps(invariant)), &support, &needs);
            }
        }
        defined
    }
}

fn joined(base: &Arc<[usize]>, more: impl IntoIterator<Item = usize>) -> Arc<[usize]> {
    let mut all: Vec<_> = more.into_iter().filter(|own| base.binary_search(own).is_err()).collect();
    if all.is_empty() {
        return base.clone();
    }
    all.extend(base.iter());
    all.sort_unstable();
    all.dedup();
    all.into()
}

fn in_text_order(obligations: Vec<Obligation>) -> Vec<Obligation> {
    let place =
        |obligation: &Obligation| (obligation.item.span.file, obligation.item.span.start, obligation.claim.is_some());
    if obligations.is_sorted_by_key(place) {
        return obligations;
    }
    let mut numbered: Vec<_> = obligations.into_iter().enumerate().collect();
    numbered.sort_by_key(|(_, obligation)| place(obligation));
    let mut moved_to = vec![0; numbered.len()];
    numbered.iter().enumerate().for_each(|(new, (old, _))| moved_to[*old] = new);
    // An operation's results stand together and share their lists, so the last of each is kept, old and new.
    let mut last = [(); 2].map(|()| (Arc::<[usize]>::default(), Arc::default()));
    let renumber = |(_, mut obligation): (usize, Obligation)| {
        for (list, (old, new)) in [&mut obligation.rests_on, &mut obligation.assumes].into_iter().zip(&mut last) {
            if list != old {
                (*old, *new) = (list.clone(), list.iter().map(|position| moved_to[*position]).collect());
            }
            *list = new.clone();
        }
        obligation.needs.iter_mut().for_each(|position| *position = moved_to[*position]);
        obligation
    };
    numbered.into_iter().map(renumber).collect()
}
