//! What the solver is asked, and what it answers.

use setspec_logic::{Budget, EvaluationError, Evaluator, Model, Reason, Term, Var, conjuncts};

/// Asks for values that make every assertion true. To prove a goal, assert its hypotheses and its negation.
///
/// A partial operator has some unknown value where it is undefined, so `Unsatisfiable` proves a goal only together
/// with the goal's well-definedness conditions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Problem {
    /// Variables that the model must give a value to, besides those that are free in the assertions.
    pub variables: Vec<Var>,
    pub assertions: Vec<Term>,
    /// Whether variables, free or bound, may hold infinite sets. If not, their values are finite at every depth.
    pub infinite_sets: bool,
}

impl Problem {
    pub fn new(variables: Vec<Var>, assertions: Vec<Term>) -> Self {
        Self { variables, assertions, infinite_sets: false }
    }
}

#[derive(Clone, Debug)]
pub enum Answer {
    /// The evaluator has accepted this model.
    Satisfiable(Model),
    /// No model of any size exists.
    Unsatisfiable,
    Unknown(Reason),
}

/// Whether a formula without free variables has been proved, given these equations for the sizes of given types.
pub(crate) type Prover<'p> = &'p dyn Fn(Term, Vec<Term>) -> bool;

/// Succeeds where every assertion is true in the model. One that the evaluator cannot compute is left to `proves`.
pub(crate) fn check(assertions: &[Term], model: &Model, budget: &Budget, proves: Prover) -> Result<(), Reason> {
    let mut evaluator = Evaluator::new(model, budget);
    let sizes = || model.given_sizes().map(|(name, size)| Term::given_size(name).equals(&Term::int(size.clone())));
    assertions.iter().flat_map(conjuncts).try_for_each(|assertion| match evaluator.truth(&assertion) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Reason::Bug("the evaluator rejected the solver's model".into())),
        Err(error) if error.is_too_hard() && proves(model.closed(&assertion), sizes().collect()) => Ok(()),
        Err(EvaluationError::Unknown(reason)) => Err(reason),
        Err(_) => Err(undefined_in_model()),
    })
}

pub(crate) fn undefined_in_model() -> Reason {
    Reason::Unsupported("a formula that is undefined in the example found".into())
}
