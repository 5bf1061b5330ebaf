//! The lazy reduction of sets to Boolean structure and linear arithmetic.
//!
//! The [`Encoder`] turns formulas into literals, leaving *claims* ("this set is empty") and *counts* uninterpreted. The
//! engine finds a candidate; the [`Refiner`] checks it against the meaning of sets and adds a lemma for each fault; and
//! so on until no candidate is left or one has no fault. Every lemma follows a valid [`Rule`], so "no candidate" is a
//! proof.

mod deferred;
mod encode;
mod family;
mod flow;
mod projection;
mod refine;
mod relevance;

use encode::Encoder;
pub(crate) use projection::Projection;
use refine::Refiner;
use setspec_logic::build::at_most;
use setspec_logic::{Integer, Model, Op, Reason, Term, Var};

use crate::arithmetic::Linear;
use crate::engine::Outcome;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::simplify::Simplifier;
use crate::statistics::{self, Phase};
use crate::transcript::Transcript;

pub(crate) enum Progress {
    Found(Model),
    Impossible,
    Paused,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Mode {
    /// Where set, only models within this size are sought, and `Impossible` proves nothing about larger ones.
    pub size_limit: Option<u32>,
    /// Whether to count and rank what the problem does not. That proves some things, and buries others in instances.
    pub tries_costly_laws: bool,
    pub is_transcribed: bool,
}

pub(crate) struct Search<'b> {
    assertions: Vec<Term>,
    encoder: Encoder<'b>,
    refiner: Refiner,
}

impl<'b> Search<'b> {
    pub fn new(assertions: &[Term], simplifier: &Simplifier<'b>, mode: Mode) -> Self {
        let mut encoder = Encoder::new(simplifier, mode.size_limit);
        encoder.engine.transcript = mode.is_transcribed.then(Box::default);
        let mut search = Self { assertions: Vec::new(), encoder, refiner: Refiner::new(mode.tries_costly_laws) };
        assertions.iter().for_each(|assertion| search.assert(assertion));
        search
    }

    pub fn assert(&mut self, assertion: &Term) {
        let holds = self.encoder.literal(assertion);
        self.require(holds);
        self.assertions.push(assertion.clone());
    }

    pub fn require(&mut self, holds: Lit) {
        self.encoder.require(Rule::Assertion, holds);
    }

    /// Searches for about this much effort, for a model in which `assumed` holds.
    pub fn advance(&mut self, assumed: Lit, effort: u64) -> Result<Progress, Reason> {
        let pause_at = self.effort().saturating_add(effort);
        loop {
            self.encoder.check_limits()?;
            let Some(effort_left) = pause_at.checked_sub(self.effort()) else { return Ok(Progress::Paused) };
            statistics::charge(Phase::Checks);
            let outcome = self.encoder.engine.run(assumed, effort_left, self.encoder.budget);
            statistics::charge(Phase::Engine);
            match outcome? {
                Outcome::Impossible => return Ok(Progress::Impossible),
                Outcome::Paused => return Ok(Progress::Paused),
                Outcome::Solved => {
                    if let Some(model) = self.refiner.refine(&mut self.encoder, &self.assertions)? {
                        return Ok(Progress::Found(model));
                    }
                }
            }
        }
    }

    /// A deterministic measure of the work done so far.
    pub fn effort(&self) -> u64 {
        self.encoder.engine.effort()
    }

    /// Whether the search has met something that it may not be able to decide.
    pub fn is_open_ended(&self) -> bool {
        self.refiner.is_open_ended()
    }

    pub fn obstacle(&self) -> &'static str {
        refine::obstacle(&self.encoder)
    }

    /// Makes every model get this term's value right.
    pub fn watch(&mut self, term: &Term) -> Linear {
        self.encoder.watch(term)
    }

    /// An unknown that can be as small as the term's distance from zero, and no smaller. It needs no case for each sign.
    pub fn distance_bound(&mut self, term: &Term) -> Linear {
        let (value, stands_for) =
            (self.watch(term), || Term::choice(&at_most(term, &Term::int(0)), &Term::unary(Op::Negate, term), term));
        let distance = Linear::from(self.encoder.engine.new_int(stands_for));
        for signed in [&value, &value.times(&Integer::MINUS_ONE)] {
            let is_within = self.encoder.engine.at_most(signed, &distance);
            self.require(is_within);
        }
        distance
    }

    pub fn at_most(&mut self, watched: &Linear, bound: &Integer) -> Lit {
        self.encoder.engine.at_most(watched, &Linear::constant(bound.clone()))
    }

    /// In the model found last.
    pub fn value_of(&self, watched: &Linear) -> Integer {
        self.encoder.engine.value(watched)
    }

    /// A guess at the least value among the models that are like the one found last.
    pub fn suggest_minimum(&self, watched: &Linear) -> Option<Integer> {
        self.encoder.engine.suggest_minimum(watched)
    }

    /// Whether these variables have their values in the model.
    pub fn agrees_with(&mut self, variables: &[Var], model: &Model) -> Lit {
        let equation =
            |var: &Var| Some(Term::var(var).equals(&Term::constant(model.value(var)?.clone(), var.sort().clone())));
        self.encoder.literal(&Term::all(variables.iter().filter_map(equation)))
    }

    /// `model` is the one found last.
    pub fn project(&mut self, kept: &[Var], model: &Model) -> Projection {
        projection::project(&mut self.encoder, &self.assertions, kept, model)
    }

    pub fn into_transcript(self) -> Transcript {
        self.encoder.engine.into_transcript()
    }
}
