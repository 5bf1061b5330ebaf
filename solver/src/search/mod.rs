//! The lazy reduction of sets to Boolean structure and linear arithmetic.
//!
//! `encode` turns formulas into literals, leaving *claims* ("this set is empty") and *counts* uninterpreted. The engine
//! finds a candidate; `refine` checks it against the meaning of sets and adds a lemma for each fault, calling on `flow`
//! where sizes matter; and so on until no candidate is left or one has no fault. Every lemma is true of real sets, so
//! "no candidate" is a proof.

mod encode;
mod family;
mod flow;
mod objective;
mod projection;
mod refine;
mod relevance;

use std::sync::Arc;

use encode::{Approximation, Layout};
use family::{Family, FamilyId, PointId, Shape};
use indexmap::IndexMap;
pub(crate) use projection::Projection;
use relevance::{Need, Needs};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use setspec_logic::{Budget, Model, Reason, Sort, Term, Var};

use crate::arithmetic::{IntVar, Linear};
use crate::engine::{Engine, Outcome};
use crate::sat::Lit;
use crate::simplify::Simplifier;

/// In words; about half a gigabyte.
const LARGEST_FOOTPRINT: usize = 40_000_000;

type OrderedMap<K, V> = IndexMap<K, V, FxBuildHasher>;

/// Where a claim or a count stands with its family's network.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    Outside,
    /// The next network must cover it.
    Wanted,
    Inside,
    /// A network that covered it would be too large, so it is checked by evaluation.
    Abandoned,
}

impl Coverage {
    /// Whether that is news.
    fn want(&mut self) -> bool {
        let is_new = *self == Self::Outside;
        if is_new {
            *self = Self::Wanted;
        }
        is_new
    }

    fn is_due(self) -> bool {
        matches!(self, Self::Wanted | Self::Inside)
    }
}

/// "No element is in this set."
struct Claim {
    set: Term,
    family: FamilyId,
    shape: Shape,
    holds: Lit,
    /// How many rounds of instantiation it took to reach this claim.
    generation: u32,
    /// Whether the shape alone tells which elements are in the set.
    is_flat: bool,
    instances: FxHashSet<family::Place>,
    /// In how many rounds it was instantiated at elements that no term named, and the last of them.
    invented_rounds: u32,
    last_invented: u32,
    has_witness: bool,
    coverage: Coverage,
}

/// "This set has `size` elements."
struct Count {
    set: Term,
    family: FamilyId,
    shape: Shape,
    size: IntVar,
    is_flat: bool,
    coverage: Coverage,
    /// Whether only the laws on sizes speak of it, so that a model need not get it right.
    is_auxiliary: bool,
    /// Distinct members, one for each size up to their number.
    witnesses: Vec<Term>,
}

/// "This set is finite", where its form does not tell.
struct FiniteClaim {
    family: FamilyId,
    shape: Shape,
    holds: Lit,
    witness: Option<usize>,
    instances: FxHashSet<family::Place>,
}

/// A lemma that is not tied to a claim or a point.
#[derive(PartialEq, Eq, Hash)]
enum Stated {
    SizeLaws(Term),
    /// The first count's set is no larger than the second's if it lies inside it.
    NoLarger([IntVar; 2]),
    /// A count is at least the number of its members among these.
    Members(usize, Vec<Term>),
    /// A law on a pair's membership in a closure.
    Path(Term, Term),
    SameParts(Term, Term),
    /// A sum or a product, where its set is this list.
    Total(Term, Term),
}

pub(crate) enum Progress {
    Found(Model),
    Impossible,
    Paused,
}

pub(crate) struct Search<'b> {
    engine: Engine,
    budget: &'b Budget,
    simplifier: Simplifier<'b>,
    assertions: Vec<Term>,
    /// Where set, only models within this size are sought, and `Impossible` proves nothing about larger ones.
    size_limit: Option<u32>,
    /// Whether to count and rank what the problem does not. That proves some things, and buries others in instances.
    pub tries_costly_laws: bool,
    /// Why the encoding is unusable, once it is.
    failure: Option<Reason>,

    literals: FxHashMap<Term, Lit>,
    codes: FxHashMap<Term, Linear>,
    resolved: FxHashMap<Term, Term>,
    /// Variables that stand for a set or a conditional inside a point, or for a given type's member.
    stand_ins: FxHashMap<Term, Term>,
    /// By set and constructor.
    shares: FxHashMap<(Term, u32), Term>,
    layouts: OrderedMap<Var, Layout>,
    given_sizes: OrderedMap<Arc<str>, Linear>,
    heights: FxHashMap<Var, Linear>,
    choices: FxHashMap<Term, Term>,
    arithmetic: encode::Arithmetic,

    families: Vec<Family>,
    claims: Vec<Claim>,
    counts: Vec<Count>,
    finite_claims: Vec<FiniteClaim>,
    approximations: Vec<Approximation>,
    /// Scalar terms that quantifiers may be instantiated at, with their generations.
    names: OrderedMap<Term, u32>,
    /// Variables that evaluation needs values for, even if nothing has encoded them.
    unencoded: indexmap::IndexSet<Var, FxBuildHasher>,
    /// How many assertions' variables are among them.
    surveyed: usize,
    stated: FxHashSet<Stated>,
    /// The approximations whose laws of signs have been stated.
    signed_products: FxHashSet<usize>,
    /// Injections, surjections and functions into a limited range: counting may prove something about them.
    /// Each says whether it is a plain function.
    pigeonholes: Vec<(Term, bool)>,
    /// For a relation that is a variable: literals under which its pairs lie in a product of flat sets.
    carriers: FxHashMap<Var, Vec<(Lit, [Term; 2])>>,
    /// Whether the laws on sizes are being stated.
    is_stating_laws: bool,
    needs: Needs,

    /// The generation of what is being encoded.
    generation: u32,
    lemmas: usize,
    open_rounds: u32,
    effort: u64,
}

impl<'b> Search<'b> {
    pub fn new(assertions: &[Term], simplifier: &Simplifier<'b>, size_limit: Option<u32>) -> Self {
        let mut search = Self {
            engine: Engine::new(),
            budget: simplifier.budget,
            simplifier: simplifier.for_instances(),
            assertions: Vec::new(),
            size_limit,
            tries_costly_laws: false,
            failure: None,
            literals: FxHashMap::default(),
            codes: FxHashMap::default(),
            resolved: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
            shares: FxHashMap::default(),
            layouts: OrderedMap::default(),
            given_sizes: OrderedMap::default(),
            heights: FxHashMap::default(),
            choices: FxHashMap::default(),
            arithmetic: encode::Arithmetic::default(),
            families: Vec::new(),
            claims: Vec::new(),
            counts: Vec::new(),
            finite_claims: Vec::new(),
            approximations: Vec::new(),
            names: OrderedMap::default(),
            unencoded: indexmap::IndexSet::default(),
            surveyed: 0,
            stated: FxHashSet::default(),
            signed_products: FxHashSet::default(),
            pigeonholes: Vec::new(),
            carriers: FxHashMap::default(),
            is_stating_laws: false,
            needs: Needs::default(),
            generation: 0,
            lemmas: 0,
            open_rounds: 0,
            effort: 0,
        };
        assertions.iter().for_each(|assertion| search.assert(assertion));
        search
    }

    pub fn assert(&mut self, assertion: &Term) {
        let holds = self.literal(assertion);
        self.require(holds);
        self.assertions.push(assertion.clone());
    }

    /// Searches for about this much effort, for a model in which `assumed` holds.
    pub fn advance(&mut self, assumed: Lit, effort: u64) -> Result<Progress, Reason> {
        let pause_at = self.effort().saturating_add(effort);
        loop {
            self.check_limits()?;
            let Some(effort_left) = pause_at.checked_sub(self.effort()) else { return Ok(Progress::Paused) };
            match self.engine.run(assumed, effort_left, self.budget)? {
                Outcome::Impossible => return Ok(Progress::Impossible),
                Outcome::Paused => return Ok(Progress::Paused),
                Outcome::Solved => {
                    if let Some(model) = self.refine()? {
                        return Ok(Progress::Found(model));
                    }
                }
            }
        }
    }

    /// A deterministic measure of the work done so far.
    pub fn effort(&self) -> u64 {
        self.effort + self.engine.effort()
    }

    /// Whether the search has met something that it may not be able to decide.
    pub fn is_open_ended(&self) -> bool {
        self.open_rounds > 0
    }

    fn check_limits(&mut self) -> Result<(), Reason> {
        // The simplifier leaves terms unfinished once the budget has ended.
        self.budget.check()?;
        self.can_go_on();
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Encoding has no errors to return: after a failure it gives arbitrary answers, which are never searched.
    fn can_go_on(&mut self) -> bool {
        if let Err(reason) = self.budget.poll() {
            self.fail(reason);
        } else if self.engine.footprint() > LARGEST_FOOTPRINT {
            self.fail(Reason::TooLarge("the memory that this formula needs".into()));
        }
        self.failure.is_none()
    }

    fn fail(&mut self, reason: Reason) {
        self.failure.get_or_insert(reason);
    }

    /// Asserts something that every model must be checked against.
    pub fn require(&mut self, holds: Lit) {
        self.lemma(Lit::TRUE, holds);
    }

    /// Asserts an implication whose conclusion matters wherever its premise does.
    fn lemma(&mut self, premise: Lit, conclusion: Lit) {
        self.needs.when_true(premise, Need::Literal(conclusion));
        self.fact(&[premise], conclusion);
    }

    /// Asserts an implication that only prunes candidates.
    fn fact(&mut self, premises: &[Lit], conclusion: Lit) {
        self.lemmas += 1;
        self.engine.imply(premises, conclusion);
    }

    fn fresh(&mut self, sort: &Sort) -> Term {
        Term::var(&self.simplifier.fresh(sort))
    }

    fn point_term(&self, family: FamilyId, point: PointId) -> Term {
        self.families[family].points[point].term.clone()
    }

    /// Encodes something that belongs to a later generation.
    fn in_generation<T>(&mut self, generation: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.generation, generation);
        let result = work(self);
        self.generation = outer;
        result
    }
}
