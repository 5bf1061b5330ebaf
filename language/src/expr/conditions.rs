//! Well-definedness: what must hold for an expression to have a value, read left to right.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use setspec_logic::{Finiteness, Op, Term, Var};

use super::{Condition, Derived, Expr, Structure};
use crate::Span;

const WORD_LIMIT: &str = "an implementation's integers must stay within MININT..MAXINT";

impl Condition {
    pub(crate) fn new(span: Span, requirement: impl Into<Arc<str>>, term: Term) -> Self {
        Self { span, requirement: requirement.into(), term, assumes: 0, has_guard: false }
    }

    /// That an integer fit in a machine word.
    pub(crate) fn word_limit(span: Span, term: Term) -> Self {
        Self::new(span, WORD_LIMIT, term)
    }

    pub fn is_word_limit(&self) -> bool {
        &*self.requirement == WORD_LIMIT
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
        let mut conditions = crate::limits::with_deep_stack(|| self.all_conditions());
        let mut seen = FxHashSet::default();
        conditions.retain(|own| !is_plainly_true(&own.term, infinite_sets) && seen.insert(own.term.clone()));
        conditions
    }

    fn all_conditions(&self) -> Vec<Condition> {
        if !self.is_partial() {
            return Vec::new();
        }
        match &self.0.structure {
            Structure::Substituted(inner, replacements) => {
                // In one pass, since the conditions share their guards.
                let conditions = inner.all_conditions();
                let terms = Term::all(conditions.iter().map(|own| own.term.clone())).substitute(replacements);
                conditions
                    .into_iter()
                    .zip(terms.args())
                    .map(|(own, term)| Condition { term: term.clone(), ..own })
                    .collect()
            }
            Structure::Leaf(_) | Structure::Quoted(_) => Vec::new(),
            Structure::Derived(own) => {
                let Derived { operands, conditions, body } = &**own;
                let before_body = operands.iter().flat_map(Self::all_conditions).chain(conditions.iter().cloned());
                before_body.chain(body.iter().flat_map(Self::all_conditions)).collect()
            }
            Structure::Operator(args) => {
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

/// Walks a large term once, however many variables there are.
pub(crate) fn mentions_any(term: &Term, vars: &[Var]) -> bool {
    const SMALL: u32 = 256;
    match vars.len() < 2 || term.size() <= SMALL {
        true => vars.iter().any(|var| term.mentions(var)),
        false => term.free_variables().iter().any(|var| vars.contains(var)),
    }
}

fn in_context(op: &Op, guard: Option<&Term>, condition: Term) -> Term {
    match guard {
        Some(guard) => guard.implies(&condition),
        None if mentions_any(&condition, op.bound()) => Term::unary(Op::Forall(op.bound().into()), &condition),
        None => condition,
    }
}

fn is_plainly_true(condition: &Term, infinite_sets: bool) -> bool {
    let integers = |left: &Term, right: &Term| Some(left.as_integer()?.cmp(right.as_integer()?));
    match (condition.op(), condition.args()) {
        (Op::Implies, [_, inner]) | (Op::Forall(_), [inner]) => is_plainly_true(inner, infinite_sets),
        (Op::Or, cases) => cases.iter().any(|case| is_plainly_true(case, infinite_sets)),
        (Op::Finite, [set]) => Finiteness::new(infinite_sets).is_finite(set),
        (Op::Subset, [set, all]) if *all == Finiteness::finite_values(set.element_sort()) => {
            Finiteness::guarded(infinite_sets).has_finite_members(set)
        }
        (Op::Less, [left, right]) => integers(left, right).is_some_and(|order| order.is_lt()),
        (Op::LessEqual, [left, right]) => integers(left, right).is_some_and(|order| order.is_le()),
        (Op::Not, [denied]) if *denied.op() == Op::Equal => match denied.args() {
            [set, empty] if *set.op() == Op::Listed => empty.is_empty_set(),
            [left, right] => integers(left, right).is_some_and(|order| order.is_ne()),
            _ => false,
        },
        _ => false,
    }
}

/// What an operator asks of its own arguments.
fn requirements(term: &Term, span: Span) -> impl Iterator<Item = Condition> {
    term.requirements().into_iter().enumerate().map(move |(position, (requirement, condition))| Condition {
        has_guard: matches!(
            (term.op(), position),
            (Op::Divide | Op::Modulo, _) | (Op::Min | Op::Max | Op::Apply, 0) | (Op::Nth, 1)
        ),
        ..Condition::new(span, requirement, condition)
    })
}
