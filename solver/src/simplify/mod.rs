//! Rewriting terms into plainer ones with the same value, and evaluating what is ground.

mod applications;
mod binders;
mod inclusions;
mod lambdas;
mod logic;
mod open_limits;
mod sets;

pub(crate) use lambdas::as_lambda;
pub(crate) use open_limits::open_limit;
use rustc_hash::FxHashMap;
use setspec_logic::{Budget, Evaluator, Finiteness, Model, Op, Sort, Term, Value, Var, conjuncts, generator};

/// A ground set that is built rather than written, such as a product, is spelled out up to this many members.
const MOST_SPELLED_OUT: usize = 16;
/// A function that is given by a formula stays so where it has more arguments than this.
const MOST_TABULATED: usize = 1_024;

#[derive(Clone)]
pub(crate) struct Simplifier<'b> {
    pub budget: &'b Budget,
    pub finiteness: Finiteness,
    /// Whether a rule may change the value of a term where it is undefined. That is sound once, on a whole problem. It
    /// is not on the instances of a quantifier, which must agree with each other even where they are undefined.
    may_change_undefined: bool,
    done: FxHashMap<Term, Term>,
    fresh_variables: u32,
}

impl<'b> Simplifier<'b> {
    pub fn new(infinite_sets: bool, budget: &'b Budget) -> Self {
        let finiteness = Finiteness::new(infinite_sets);
        Self { budget, finiteness, may_change_undefined: true, done: FxHashMap::default(), fresh_variables: 0 }
    }

    /// A simplifier for the terms that a search makes. Its fresh variables are new to this one's terms.
    pub fn for_instances(&self) -> Self {
        let (budget, finiteness, fresh_variables) = (self.budget, self.finiteness.clone(), self.fresh_variables);
        Self { budget, finiteness, may_change_undefined: false, done: FxHashMap::default(), fresh_variables }
    }

    /// Makes fresh variables new to the other's terms too.
    pub fn follow(&mut self, other: &Simplifier) {
        self.fresh_variables = self.fresh_variables.max(other.fresh_variables);
    }

    pub fn fresh(&mut self, sort: &Sort) -> Var {
        self.fresh_variables += 1;
        Var::of_generation("fresh".into(), 0, self.fresh_variables, sort.clone())
    }

    /// The term itself once the budget has ended.
    pub fn simplify(&mut self, term: &Term) -> Term {
        if term.args().is_empty() {
            return self.rewrite(term.clone());
        }
        if let Some(done) = self.done.get(term) {
            return done.clone();
        }
        if self.budget.poll().is_err() {
            return term.clone();
        }
        let rebuilt = term.with_args(term.args().iter().map(|arg| self.simplify(arg)).collect());
        let result = self.rewrite(rebuilt);
        self.done.insert(term.clone(), result.clone());
        result
    }

    /// The simplified application of an operator to simplified arguments.
    pub fn make<const N: usize>(&mut self, op: Op, args: [&Term; N]) -> Term {
        self.rewrite(Term::new(op, args.map(Term::clone)))
    }

    pub fn make_all(&mut self, op: Op, args: impl IntoIterator<Item = Term>) -> Term {
        self.rewrite(Term::new(op, args))
    }

    pub fn is_empty(&mut self, set: &Term) -> Term {
        self.make(Op::Equal, [set, &Term::empty_set(set.element_sort().clone())])
    }

    fn rewrite(&mut self, term: Term) -> Term {
        let rewritten = match term.op() {
            Op::Var(_) | Op::Constant(..) | Op::Universe(_) | Op::Opaque(..) => None,
            Op::Not | Op::And | Op::Or | Op::If => self.rewrite_connective(&term),
            _ if let Some(value) = self.ground_value(&term) => Some(Term::constant(value, term.sort().clone())),
            Op::Exists(_) | Op::Comprehension(_) => self.rewrite_binder(&term),
            Op::Apply if self.may_change_undefined => self.rewrite_application(&term),
            Op::Equal | Op::First | Op::Second | Op::Is(_) | Op::Payload(_) => self.rewrite_structure(&term),
            Op::In | Op::Subset | Op::Finite => self.rewrite_set_test(&term),
            _ if let Some(definition) = term.definition() => Some(self.simplify_around(&definition, term.args())),
            _ => self.rewrite_set(&term),
        };
        rewritten.unwrap_or(term)
    }

    /// Simplifies a term that is built around operands which are simplified already.
    fn simplify_around(&mut self, term: &Term, operands: &[Term]) -> Term {
        if operands.iter().any(|operand| operand.is_same(term)) {
            return term.clone();
        }
        let rebuilt = term.with_args(term.args().iter().map(|arg| self.simplify_around(arg, operands)).collect());
        self.rewrite(rebuilt)
    }

    fn ground_value(&self, term: &Term) -> Option<Value> {
        if !is_ground(term, &mut Vec::new()) {
            return None;
        }
        let size = |arg: &Term| arg.as_constant()?.as_set()?.size()?.to_usize();
        let built_size = match (term.op(), term.args()) {
            (Op::Relations(_), _) => return None,
            (Op::Product, [left, right]) if size(right) != Some(1) => size(left)?.checked_mul(size(right)?)?,
            (Op::Subsets | Op::FiniteSubsets, [base]) => 1usize.checked_shl(size(base)?.try_into().ok()?)?,
            (Op::Identity, [base]) => size(base)?,
            _ => 0,
        };
        if let (Op::Comprehension(vars), [body]) = (term.op(), term.args())
            && let [first, _, ..] = &**vars
            && let Some(arguments) = generator(first, vars, &conjuncts(body))
            && Evaluator::by_listing(&Model::default(), self.budget)
                .set(&arguments)
                .is_ok_and(|own| own.members(MOST_TABULATED).is_none())
        {
            return None;
        }
        let mentions_universe = term.sort().element().is_some() && term.args().iter().any(Term::is_universe);
        if built_size > MOST_SPELLED_OUT || mentions_universe && *term.op() == Op::Product {
            return None;
        }
        Evaluator::by_listing(&Model::default(), self.budget).value(term).ok()
    }
}

/// Whether the value is the same in every model.
fn is_ground<'t>(term: &'t Term, bound: &mut Vec<&'t Var>) -> bool {
    match term.op() {
        Op::Constant(..) => true,
        Op::Var(var) => bound.contains(&var),
        Op::Universe(sort) => !sort.involves_given(),
        Op::Opaque(..) => false,
        op => {
            let outer = bound.len();
            bound.extend(op.bound());
            let ground = op.bound().iter().all(|var| !var.sort().involves_given() && !var.sort().involves_sets())
                && term.args().iter().all(|arg| is_ground(arg, bound));
            bound.truncate(outer);
            ground
        }
    }
}
