//! Boolean structure over linear integer arithmetic: what every set formula is reduced to.
//!
//! After a solution is found, literals and clauses may be added while its values stay readable; the clauses take effect
//! when the search goes on.

mod atoms;
mod gates;
mod integers;
mod lemmas;
mod run;
mod suggestion;

use rustc_hash::FxHashMap;
use setspec_logic::{Integer, Term};
use smallvec::SmallVec;

use crate::arithmetic::{IntVar, Linear, Simplex, Summands};
use crate::sat::{Lit, Sat};
use crate::transcript::{Transcript, bool_unknown, int_unknown};

pub(crate) type Lits = SmallVec<[Lit; 4]>;

/// What a Boolean variable stands for.
pub(crate) enum Meaning {
    Free,
    And(Lits),
    /// `var <= limit`. A branch is one that only branch and bound has asked for.
    AtMost {
        var: IntVar,
        limit: Integer,
        is_branch: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Solved,
    Impossible,
    /// The effort allowed for this call is spent; another call goes on.
    Paused,
}

#[derive(Default)]
struct RunState {
    /// How much of the trail the simplex has been told.
    told: usize,
    /// Always the first decision, so that it is false only where it is false for good.
    assumed: Option<Lit>,
    conflicts: u64,
    restarts: u64,
    next_restart: u64,
    effort: u64,
}

#[derive(Default)]
struct Branching {
    /// Since the Omega test was last tried.
    branches: u64,
    /// How often the Omega test has run out of steps.
    failures: u32,
    /// Whether the last solution came from the Omega test, so that the simplex does not hold it.
    solved_exactly: bool,
}

pub(crate) struct Engine {
    sat: Sat,
    simplex: Simplex,
    /// By Boolean variable.
    meanings: Vec<Meaning>,
    gates: FxHashMap<Lits, Lit>,
    sums: FxHashMap<Summands, IntVar>,
    /// By integer variable: its `AtMost` literals, by rising limit.
    limits: Vec<SmallVec<[(Integer, Lit); 2]>>,
    /// Clauses that wait for the search to go on, each ended by `Lit::TRUE`.
    waiting: Vec<Lit>,
    /// By integer variable, in the last solution.
    solution: Vec<Integer>,
    state: RunState,
    branching: Branching,
    progress: usize,
    pub transcript: Option<Box<Transcript>>,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            sat: Sat::new(),
            simplex: Simplex::default(),
            meanings: vec![Meaning::Free],
            gates: FxHashMap::default(),
            sums: FxHashMap::default(),
            limits: Vec::new(),
            waiting: Vec::new(),
            solution: Vec::new(),
            state: RunState::default(),
            branching: Branching::default(),
            progress: 0,
            transcript: None,
        }
    }

    /// A free Boolean, first tried as `preferred`. Only a transcript asks what it `stands_for`.
    pub fn new_bool(&mut self, preferred: bool, stands_for: impl FnOnce() -> Term) -> Lit {
        let lit = self.new_literal(Meaning::Free, preferred);
        self.describe(|| (bool_unknown(lit.variable()), stands_for()));
        self.sat.offer_for_decision(lit);
        lit
    }

    fn new_literal(&mut self, meaning: Meaning, preferred: bool) -> Lit {
        self.meanings.push(meaning);
        self.sat.new_variable(preferred)
    }

    pub fn new_int(&mut self, stands_for: impl FnOnce() -> Term) -> IntVar {
        self.limits.push(SmallVec::new());
        let var = self.simplex.add_unknown();
        self.describe(|| (int_unknown(var), stands_for()));
        var
    }

    fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let start = self.waiting.len();
        self.waiting.extend(clause);
        if self.waiting[start..].contains(&Lit::TRUE) {
            self.waiting.truncate(start);
        } else {
            self.waiting.push(Lit::TRUE);
        }
    }

    fn imply(&mut self, premises: &[Lit], conclusion: Lit) {
        self.add_clause(premises.iter().map(|&premise| !premise).chain([conclusion]));
    }

    /// Whether clauses have been added since the last solution, which may not satisfy them.
    pub fn has_waiting_clauses(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn meaning(&self, lit: Lit) -> &Meaning {
        &self.meanings[lit.variable()]
    }

    /// The unknowns of a sum; empty for an unknown.
    pub fn summands(&self, var: IntVar) -> &[(IntVar, Integer)] {
        self.simplex.definition(var)
    }

    pub fn bool_count(&self) -> usize {
        self.meanings.len()
    }

    pub fn int_count(&self) -> usize {
        self.limits.len()
    }

    /// Whether the literal is true in the last solution. One made since then is neither true nor false.
    pub fn holds(&self, lit: Lit) -> bool {
        self.sat.value(lit) == Some(true)
    }

    /// Whether the literal is known to be true in every solution.
    pub fn always_holds(&self, lit: Lit) -> bool {
        self.sat.fixed_value(lit) == Some(true)
    }

    /// The value in the last solution, in which variables made since then are zero.
    pub fn value(&self, expression: &Linear) -> Integer {
        static ZERO: Integer = Integer::ZERO;
        expression.value(|var| self.solution.get(var.index()).unwrap_or(&ZERO))
    }

    /// A rough count of the words of memory in use.
    pub fn footprint(&self) -> usize {
        self.sat.literal_count() + self.waiting.len() + 24 * self.bool_count() + 64 * self.int_count()
    }
}
