//! State machines and their scenarios.

use std::sync::Arc;

use setspec_solver::{Term, Var};

use crate::{Claim, Condition, Expr, FileId, Formula, Name, Span, Variable};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Machine {
    pub name: Name,
    pub span: Span,
    pub constants: Vec<Variable>,
    /// With the constants' sets. Each may assume those before it.
    pub axioms: Vec<Formula>,
    pub variables: Vec<StateVariable>,
    /// With the variables' sets. Each may assume the axioms and the invariants before it.
    pub invariants: Vec<Formula>,
    /// Its body describes the first state in the variables themselves, without primes. `None` where it has errors.
    pub init: Option<Operation>,
    pub operations: Vec<Operation>,
    /// Steps that only its own operations take. They assume the axioms and no invariant, and have none to keep.
    pub(crate) local_operations: Vec<Operation>,
    pub claims: Vec<Claim>,
    pub scenarios: Vec<Scenario>,
    /// Whether an operation is missing because it has errors.
    pub lacks_operations: bool,
    /// Whether a scenario is missing because it has errors.
    pub lacks_scenarios: bool,
    /// Where an axiom or invariant is missing because it has errors, a plain clause that says so. Proofs still stand,
    /// but a counterexample or a run may not be real.
    pub incomplete: Option<String>,
    /// An axiom that is likely to blame if they contradict each other, with a hint on why.
    pub(crate) suspect: Option<(Span, &'static str)>,
    /// Whether trusted formulas, too, get a result on their well-definedness.
    pub(crate) checks_trusted: bool,
    /// Where it is only a view of a document, the claims of that which say that its formulas are well defined. Its
    /// results then go by their own names, and it has no warnings of its own.
    pub(crate) view_of: Option<Vec<usize>>,
    /// The linked machines whose invariants are assumed here, each with the file in which they are proved.
    pub relies_on: Vec<(Arc<str>, FileId)>,
    /// The same for the machines of its own file, with what those rely on there.
    pub builds_on: Vec<Arc<str>>,
    /// Whether it has variables of a machine that others run. A run starts with any values that their invariants allow,
    /// and never changes them.
    pub sees_state: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StateVariable {
    pub before: Variable,
    /// Its value after a step, named with a prime.
    pub after: Variable,
    /// The machine above this one whose variable it is, if it is no part of this machine's own state.
    pub level: Option<Arc<str>>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Operation {
    pub name: Name,
    /// The whole item.
    pub span: Span,
    pub parameters: Vec<Variable>,
    /// What a step gives back. Shown, but not chosen by a caller.
    pub outputs: Vec<Variable>,
    /// Choices made inside a step, such as those of B's `ANY`. Shown in a counterexample.
    pub locals: Vec<Variable>,
    /// Values between the parts of a step, which the author has no name for.
    pub hidden: Vec<Var>,
    /// The step happens where all these hold, read left to right: the parameters' sets, the guards, the effects.
    pub body: Vec<Expr>,
    /// Positions in [`Machine::variables`]. The body mentions no other variable's `after`.
    pub changed: Vec<usize>,
    pub checks: Vec<Check>,
    pub refinement: Option<Refinement>,
    /// What keeps its arithmetic within a machine word. Each assumes so much of the body. Nothing rests on them.
    pub(crate) word_limits: Vec<Condition>,
    /// Whether it has a loop, which is known only by its invariant. The body may then allow more than can happen.
    pub has_loop: bool,
    /// Those that are written in its own text.
    pub loops: Vec<Loop>,
    /// Where the operation has no meaning here, a plain clause on why. Its body is then empty and must not be used.
    pub unsupported: Option<String>,
    /// Its body has meaning only if these claims are proved. Positions in [`Machine::claims`].
    pub(crate) needs: Vec<usize>,
    /// In a [view](Machine::view_of), the document's claims that the parts of its body are well defined.
    pub(crate) rests_on: Vec<usize>,
}

/// What is needed to try further invariants for a loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    pub invariant: Span,
    /// What the invariant may speak of, under the author's names.
    pub names: Vec<Var>,
    /// How many of them, from the first, a round changes.
    pub changed: usize,
    /// Where the invariant is proved: on entry, and after a round. The conditions hold all that the step assumes there.
    pub proved: [LoopPoint; 2],
    /// Where it is assumed: before a round, and after the loop. The conditions are those of the branches that lead there.
    pub assumed: [LoopPoint; 2],
}

/// A condition, and the values of [`Loop::names`].
pub type LoopPoint = (Term, Vec<Term>);

/// How a step stands to the one that it refines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refinement {
    /// The steps that it refines, each with its machine's name, at the place of its own. A new one has none.
    pub refines: Vec<Name>,
    /// The name of the result on the goal.
    pub(crate) name: &'static str,
    /// Some abstract step meets its guards, gives the same outputs, and makes the `joined` invariants true.
    pub goal: Option<Expr>,
    /// The invariants that are part of the goal, and have no results of their own.
    pub(crate) joined: Vec<usize>,
    /// How much of the body, from its start, is the step itself.
    pub(crate) written: usize,
    /// How much of the body a proof may assume: the step itself, and the values that it forces on the abstract one. The
    /// rest, which can always be met, takes the abstract states along in a run.
    pub(crate) assumes: usize,
    /// The changed variables of which that part says nothing.
    pub(crate) open: Vec<usize>,
    /// The abstract step's outputs and choices, as far as they are forced.
    pub shown: Vec<Variable>,
}

/// A goal inside an operation, such as a callee's precondition. Its result is `Machine.operation/name`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    pub name: Name,
    /// With the conditions of the branches that lead to it, as an implication.
    pub goal: Expr,
    /// What a counterexample shows, to follow the operation's name: "can break an assertion".
    pub failure: String,
    /// How much of the operation's body, from its start, the goal may assume.
    pub assumes: usize,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scenario {
    pub name: Name,
    /// The whole item.
    pub span: Span,
    /// Narrows the constants.
    pub with: Option<Expr>,
    /// The first state meets this and the invariants. Without it, the first state is an initial one.
    pub from: Option<Expr>,
    pub steps: Vec<ScenarioStep>,
}

#[derive(Clone, Debug)]
pub enum ScenarioStep {
    Do {
        /// The whole line.
        span: Span,
        /// A position in [`Machine::operations`].
        operation: usize,
        /// One for each parameter, read in the state before the step; `None` for any value.
        arguments: Vec<Option<Expr>>,
    },
    Expect {
        /// The whole line.
        span: Span,
        expr: Expr,
    },
}

impl Machine {
    /// Whether the claim at this position would assume a formula that needs it, or that needs a later claim. Those that
    /// assume only axioms count as earlier than the others. Such a claim is never proved, so nothing supports itself.
    pub(crate) fn is_circular(&self, claim: usize) -> bool {
        let rank = |claim: usize| (self.claims[claim].only_axioms.is_none(), claim);
        let count = self.claims[claim].axiom_count().unwrap_or(usize::MAX);
        let assumed = self.axioms.iter().chain(&self.invariants).take(count);
        assumed.flat_map(|formula| &formula.needs).any(|needed| rank(*needed) >= rank(claim))
    }

    /// Notes that it assumes the invariants of another machine.
    pub(crate) fn rely_on(&mut self, source: &Self) {
        self.incomplete = self.incomplete.take().or_else(|| source.incomplete.clone());
        if source.name.span.file == self.name.span.file {
            self.builds_on.extend(source.builds_on.iter().chain([&source.name.text]).cloned());
            self.builds_on.sort();
            self.builds_on.dedup();
        }
        for relied in source.relies_on.iter().cloned().chain([(source.name.text.clone(), source.name.span.file)]) {
            if relied.1 != self.name.span.file && !self.relies_on.contains(&relied) {
                self.relies_on.push(relied);
            }
        }
    }

    /// For a machine without an initialisation, so that no invariant is proved by default.
    pub(crate) fn start_anywhere(&mut self) {
        let span = self.name.span;
        let (body, changed) = (vec![Expr::leaf(Term::truth(true), span)], (0..self.variables.len()).collect());
        self.init = Some(Operation { name: Name::new("init", span), span, body, changed, ..Operation::default() });
    }
}

impl StateVariable {
    pub(crate) fn new(before: Variable) -> Self {
        let var = Var::new(format!("{}'", before.var.name()), before.var.index(), before.var.sort().clone());
        let name = Name::new(format!("{}'", before.name.text), before.name.span);
        Self { before, after: Variable { name, var }, level: None }
    }
}
