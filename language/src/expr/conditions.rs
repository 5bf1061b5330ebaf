//! Well-definedness: what must hold for an expression to have a value, read left to right.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use setspec_solver::{Op, Sort, Term, Var};

use super::finite::{finite_values, has_finite_members};
use super::{Derived, Expr, Shape, is_function, is_inhabited, is_plainly_finite};
use crate::Span;

/// One thing that must hold for one place to be well defined.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// The term that may be ill defined, perhaps inside a definition.
    pub span: Span,
    /// A plain clause: "`min` needs a set that is not empty".
    pub requirement: Arc<str>,
    /// The condition, under what the formula around it lets it assume.
    pub term: Term,
    /// In a [`crate::Query`], how many of the hypotheses, from the first, it may also assume.
    pub assumes: usize,
    /// Whether [`crate::editor::guards`] can write it out.
    pub(crate) has_guard: bool,
}

impl Condition {
    pub(crate) fn new(span: Span, requirement: impl Into<Arc<str>>, term: Term) -> Self {
        Self { span, requirement: requirement.into(), term, assumes: 0, has_guard: false }
    }

    pub fn substitute(&self, replacements: &[(Var, Term)]) -> Self {
        Self { term: self.term.substitute(replacements), ..self.clone() }
    }
}

impl Expr {
    /// Whether anything inside has a condition, be it ever so plain.
    pub fn is_partial(&self) -> bool {
        self.0.partial
    }

    /// The expression is well defined exactly where all these hold. Each is well defined where those before it hold.
    /// Those that are true by their form are left out; `infinite_sets` is [`crate::Specification::infinite_sets`].
    pub fn conditions(&self, infinite_sets: bool) -> Vec<Condition> {
        if !self.is_partial() {
            return Vec::new();
        }
        let mut conditions = crate::with_deep_stack(|| self.all_conditions());
        let mut seen = FxHashSet::default();
        conditions.retain(|own| !is_plainly_true(&own.term, infinite_sets) && seen.insert(own.term.clone()));
        conditions
    }

    fn all_conditions(&self) -> Vec<Condition> {
        if !self.is_partial() {
            return Vec::new();
        }
        match &self.0.shape {
            Shape::Substituted(inner, replacements) => {
                // In one pass, since the conditions share their guards.
                let conditions = inner.all_conditions();
                let terms = Term::all(conditions.iter().map(|own| own.term.clone())).substitute(replacements);
                conditions
                    .into_iter()
                    .zip(terms.args())
                    .map(|(own, term)| Condition { term: term.clone(), ..own })
                    .collect()
            }
            Shape::Leaf => Vec::new(),
            Shape::Derived(own) => {
                let Derived { operands, conditions, body } = &**own;
                let before_body = operands.iter().flat_map(Self::all_conditions).chain(conditions.iter().cloned());
                before_body.chain(body.iter().flat_map(Self::all_conditions)).collect()
            }
            Shape::Operator(args) => {
                let mut conditions = Vec::new();
                // Each prefix extends the last, so that a long conjunction costs no more than its length.
                let mut prefix = Prefix::default();
                for (position, arg) in args.iter().enumerate().filter(|(_, arg)| arg.is_partial()) {
                    let guard = prefix.guard(self.term(), position);
                    conditions.extend(arg.all_conditions().into_iter().map(|mut condition| {
                        condition.term = in_context(self.term().op(), guard.as_ref(), condition.term);
                        condition
                    }));
                }
                conditions.extend(requirements(self.term(), self.span()));
                conditions
            }
        }
    }
}

/// The leading arguments of an `And` or an `Or`, in blocks that later prefixes share.
#[derive(Default)]
struct Prefix {
    blocks: Vec<Term>,
}

impl Prefix {
    const BLOCK: usize = 64;

    /// What the argument at `position` may assume.
    fn guard(&mut self, term: &Term, position: usize) -> Option<Term> {
        let first = term.args().first().filter(|_| position > 0)?;
        match term.op() {
            Op::And => Some(self.join(term, position)),
            Op::Or => Some(self.join(term, position).negated()),
            Op::Implies | Op::If if position == 1 => Some(first.clone()),
            Op::If => Some(first.negated()),
            _ => None,
        }
    }

    fn join(&mut self, term: &Term, length: usize) -> Term {
        let blocks = term.args()[..length].chunks_exact(Self::BLOCK);
        let rest = blocks.remainder();
        let new: Vec<_> =
            blocks.skip(self.blocks.len()).map(|block| Term::new(term.op().clone(), block.to_vec())).collect();
        self.blocks.extend(new);
        Term::new(term.op().clone(), self.blocks.iter().chain(rest).cloned())
    }
}

fn in_context(op: &Op, guard: Option<&Term>, condition: Term) -> Term {
    match guard {
        Some(guard) => guard.implies(&condition),
        None if op.bound().iter().any(|var| condition.mentions(var)) => {
            Term::unary(Op::Forall(op.bound().into()), &condition)
        }
        None => condition,
    }
}

fn is_plainly_true(condition: &Term, infinite_sets: bool) -> bool {
    let integers = |left: &Term, right: &Term| Some(left.as_constant()?.as_int()?.cmp(right.as_constant()?.as_int()?));
    match (condition.op(), condition.args()) {
        (Op::Implies, [_, inner]) | (Op::Forall(_), [inner]) => is_plainly_true(inner, infinite_sets),
        (Op::Or, cases) => cases.iter().any(|case| is_plainly_true(case, infinite_sets)),
        (Op::Finite, [set]) => is_plainly_finite(set, infinite_sets),
        (Op::Subset, [set, all]) if *all == finite_values(set.sort().element().unwrap_or(&Sort::Int)) => {
            has_finite_members(set, infinite_sets)
        }
        (Op::Less, [left, right]) => integers(left, right).is_some_and(|order| order.is_lt()),
        (Op::LessEqual, [left, right]) => integers(left, right).is_some_and(|order| order.is_le()),
        (Op::Not, [denied]) if *denied.op() == Op::Equal => match denied.args() {
            [set, empty] if *set.op() == Op::Listed => {
                empty.as_constant().and_then(|value| value.as_set()).is_some_and(|set| set.is_empty())
            }
            [left, right] => integers(left, right).is_some_and(|order| order.is_ne()),
            _ => false,
        },
        _ => false,
    }
}

pub(super) fn is_partial(op: &Op) -> bool {
    use Op::*;
    matches!(
        op,
        Divide
            | Modulo
            | Power
            | Payload(_)
            | Card
            | Min
            | Max
            | Nth
            | SumOver
            | ProductOver
            | IntersectionOfAll
            | Apply
    )
}

/// What an operator asks of its own arguments.
fn requirements(term: &Term, span: Span) -> Vec<Condition> {
    let plain = |requirement: &str, term| Condition::new(span, requirement, term);
    let guarded = |requirement, term| Condition { has_guard: true, ..plain(requirement, term) };
    let zero = || Term::int(0);
    let finite = |set: &Term| Term::unary(Op::Finite, set);
    // A set of integers is bounded below exactly when it has finitely many members up to zero.
    let bounded = |set: &Term, side: Op| {
        Term::any([finite(set), finite(&Term::binary(Op::Intersection, set, &Term::unary(side, &zero())))])
    };
    match (term.op(), term.args()) {
        (Op::Divide, [_, divisor]) => {
            vec![guarded("`/` needs a divisor other than 0", divisor.equals(&zero()).negated())]
        }
        (Op::Modulo, [left, right]) => vec![
            guarded("`mod` needs a left side that is not negative", Term::binary(Op::LessEqual, &zero(), left)),
            guarded("`mod` needs a right side above 0", Term::binary(Op::Less, &zero(), right)),
        ],
        (Op::Power, [_, exponent]) => {
            vec![plain(
                "a power needs an exponent that is not negative",
                Term::binary(Op::LessEqual, &zero(), exponent),
            )]
        }
        (Op::Payload(tag), [value]) => {
            vec![plain("this needs a value of another kind", Term::unary(Op::Is(*tag), value))]
        }
        (Op::Card, [set]) => vec![plain("`card` needs a finite set", finite(set))],
        (Op::SumOver | Op::ProductOver, [set]) => {
            vec![plain("a sum or product needs finitely many terms", finite(set))]
        }
        (Op::IntersectionOfAll, [sets]) => vec![plain("an intersection needs at least one set", is_inhabited(sets))],
        (Op::Min, [set]) => vec![
            guarded("`min` needs a set that is not empty", is_inhabited(set)),
            plain("`min` needs a set that is bounded below", bounded(set, Op::UpTo)),
        ],
        (Op::Max, [set]) => vec![
            guarded("`max` needs a set that is not empty", is_inhabited(set)),
            plain("`max` needs a set that is bounded above", bounded(set, Op::From)),
        ],
        (Op::Nth, [set, rank]) => {
            let ranks = Term::binary(Op::Interval, &Term::int(1), &Term::unary(Op::Card, set));
            vec![
                plain("`nth` needs a finite set", finite(set)),
                guarded("`nth` needs a rank from 1 to the size of the set", rank.is_in(&ranks)),
            ]
        }
        (Op::Apply, [relation, argument]) => vec![
            guarded("a function needs an argument in its domain", argument.is_in(&Term::unary(Op::Domain, relation))),
            plain(
                "a relation can be applied only to an argument with one image",
                has_at_most_one_image(relation, argument),
            ),
        ],
        _ => Vec::new(),
    }
}

fn has_at_most_one_image(relation: &Term, argument: &Term) -> Term {
    is_function(&Term::binary(Op::KeepDomain, &Term::unary(Op::Listed, argument), relation))
}
