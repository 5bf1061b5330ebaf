//! From terms to literals and linear expressions, on demand and each once.

mod approximations;
mod claims;
mod constructors;
mod counts;
mod elements;
mod finiteness;
mod formulas;
mod integers;
mod membership;
mod relations;
mod shapes;
mod variables;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use setspec_logic::{Budget, Reason, Sort, Term, Var};

use super::deferred::{Approximation, Claim, Count, FiniteClaim};
use super::family::{Family, FamilyId, OrderedMap, PointId, Shape};
use super::relevance::{Need, Needs};
use crate::arithmetic::{IntVar, Linear};
use crate::engine::Engine;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::simplify::Simplifier;

/// In words; about half a gigabyte.
const LARGEST_FOOTPRINT: usize = 40_000_000;

/// What stands for a variable.
#[derive(Clone)]
pub(super) enum Layout {
    Bool(Lit),
    /// An integer, or the number of a given type's member.
    Integer(Linear),
    Pair(Term, Term),
    /// The payloads are by constructor.
    Data {
        tag: Linear,
        payloads: Arc<[Option<Term>]>,
    },
    Set(FamilyId, Shape),
    /// A set of values that carry data. For each constructor: the set of payloads, or whether the value is a member.
    SetByConstructor(Arc<[Term]>),
}

/// What has been encoded already.
#[derive(Default)]
struct Memo {
    literals: FxHashMap<Term, Lit>,
    codes: FxHashMap<Term, Linear>,
    resolved: FxHashMap<Term, Term>,
    /// Variables that stand for a set or a conditional inside a point, or for a given type's member.
    stand_ins: FxHashMap<Term, Term>,
    /// By set and constructor.
    shares: FxHashMap<(Term, u32), Term>,
    heights: FxHashMap<Var, Linear>,
    choices: FxHashMap<Term, Term>,
    /// For a relation that is a variable: literals under which its pairs lie in a product of flat sets.
    carriers: FxHashMap<Var, Vec<(Lit, [Term; 2])>>,
    /// The quotient and the remainder, by dividend and divisor.
    divisions: FxHashMap<(Linear, Linear), (Linear, Linear)>,
    monomials: FxHashMap<Vec<IntVar>, IntVar>,
    factors: FxHashMap<IntVar, Vec<IntVar>>,
    indicators: FxHashMap<Lit, Linear>,
}

/// Owns the engine, and knows what stands for each term in it. The other parts read its lists and ask it for literals.
pub(super) struct Encoder<'b> {
    pub engine: Engine,
    pub needs: Needs,
    pub budget: &'b Budget,
    pub simplifier: Simplifier<'b>,
    pub size_limit: Option<u32>,

    pub families: Vec<Family>,
    pub layouts: OrderedMap<Var, Layout>,
    pub given_sizes: OrderedMap<Arc<str>, Linear>,
    /// Scalar terms that quantifiers may be instantiated at, with their generations.
    pub names: OrderedMap<Term, u32>,
    /// Variables that evaluation needs values for, even if nothing has encoded them.
    pub unencoded: IndexSet<Var, FxBuildHasher>,

    pub claims: Vec<Claim>,
    pub counts: Vec<Count>,
    pub finite_claims: Vec<FiniteClaim>,
    pub approximations: Vec<Approximation>,
    /// Injections, surjections and functions into a limited range: counting may prove something about them.
    /// Each says whether it is a plain function.
    pub pigeonholes: Vec<(Term, bool)>,

    memo: Memo,
    /// Why the encoding is unusable, once it is.
    failure: Option<Reason>,
    /// The generation of what is being encoded.
    generation: u32,
    /// Whether the counts that are being made are auxiliary.
    is_auxiliary: bool,
}

impl<'b> Encoder<'b> {
    pub fn new(simplifier: &Simplifier<'b>, size_limit: Option<u32>) -> Self {
        Self {
            engine: Engine::new(),
            needs: Needs::default(),
            budget: simplifier.budget,
            simplifier: simplifier.for_instances(),
            size_limit,
            families: Vec::new(),
            layouts: OrderedMap::default(),
            given_sizes: OrderedMap::default(),
            names: OrderedMap::default(),
            unencoded: IndexSet::default(),
            claims: Vec::new(),
            counts: Vec::new(),
            finite_claims: Vec::new(),
            approximations: Vec::new(),
            pigeonholes: Vec::new(),
            memo: Memo::default(),
            failure: None,
            generation: 0,
            is_auxiliary: false,
        }
    }

    pub fn check_limits(&mut self) -> Result<(), Reason> {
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
    pub fn require(&mut self, rule: Rule, holds: Lit) {
        self.lemma(rule, Lit::TRUE, holds);
    }

    /// Asserts an implication whose conclusion matters wherever its premise does.
    pub fn lemma(&mut self, rule: Rule, premise: Lit, conclusion: Lit) {
        self.needs.when_true(premise, Need::Literal(conclusion));
        self.fact(rule, &[premise], conclusion);
    }

    /// Asserts an implication that only prunes candidates.
    pub fn fact(&mut self, rule: Rule, premises: &[Lit], conclusion: Lit) {
        self.engine.add_lemma(rule, premises, conclusion);
    }

    /// Asserts that two literals agree.
    pub fn tie(&mut self, rule: Rule, left: Lit, right: Lit) {
        self.lemma(rule, left, right);
        self.lemma(rule, !left, !right);
    }

    /// A new variable that can take any value of the sort, or only those that are finite throughout.
    pub fn fresh(&mut self, sort: &Sort, is_finite: bool, stands_for: impl FnOnce() -> Term) -> Var {
        let var = self.simplifier.fresh(sort);
        if !is_finite {
            self.simplifier.finiteness.allow_infinite(&var);
        }
        self.engine.describe(|| (var.clone(), stands_for()));
        var
    }

    pub fn point_term(&self, family: FamilyId, point: PointId) -> Term {
        self.families[family].points[point].term.clone()
    }

    /// Encodes something that belongs to a later generation.
    pub fn in_generation<T>(&mut self, generation: u32, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.generation, generation);
        let result = work(self);
        self.generation = outer;
        result
    }

    /// Encodes something whose counts a model need not get right.
    pub fn as_auxiliary(&mut self, work: impl FnOnce(&mut Self)) {
        self.is_auxiliary = true;
        work(self);
        self.is_auxiliary = false;
    }
}

/// A variable to bind in a term whose other variables are the problem's or fresh.
fn bound_variable(name: &str, sort: &Sort) -> Var {
    Var::of_generation(name.into(), 0, 1, sort.clone())
}
