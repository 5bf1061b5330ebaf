//! Sequences, which are finite functions on `1..n`.

use setspec_solver::{Arrow, Op, Sort, Term};

use super::Lowerer;
use super::formula::AUXILIARY;
use super::terms::{self, apply, at_most, comprehension, interval, minus, pair, plus, sides, singleton, universe};
use crate::b::builtin::Builtin;
use crate::b::syntax::{Formula, Kind};
use crate::b::token::Infix;
use crate::{Condition, Expr, Span};

/// `conc([s, t, ...])` is read as `s ^ t ^ ...` up to this many sequences.
const JOINED_IN_TURN: usize = 32;

/// A sequence that is well defined only if it is one.
pub(super) struct Sequence {
    pub expr: Expr,
    pub length: Term,
}

impl Sequence {
    fn term(&self) -> &Term {
        self.expr.term()
    }

    fn positions(&self) -> Term {
        interval(&Term::int(1), &self.length)
    }

    fn needs_items(&self, builtin: Builtin, span: Span) -> Condition {
        let requirement = format!("`{}` needs a sequence that is not empty", builtin.word());
        Condition::new(span, requirement, at_most(&Term::int(1), &self.length))
    }
}

/// The last position. Unlike `card`, it needs no counting, which makes proofs and counterexamples far quicker to find.
fn length(sequence: &Term) -> Term {
    Term::unary(Op::Max, &union(&terms::domain(sequence), &singleton(&Term::int(0))))
}

pub(super) fn positions(sequence: &Term) -> Term {
    interval(&Term::int(1), &length(sequence))
}

/// The name of the variable that `seq(S)` and its kin bind, and nothing else does.
pub(super) const ANY_SEQUENCE: &str = "sequence";

pub(super) fn is_set_of_sequences(set: &Term) -> bool {
    matches!(set.op(), Op::Comprehension(vars) if matches!(&**vars, [only] if only.name().strip_prefix(AUXILIARY) == Some(ANY_SEQUENCE)))
}

pub(super) fn is_sequence(relation: &Term, items: &Term, injective: bool, surjective: bool) -> [Term; 2] {
    let arrow = Arrow { functional: true, total: true, injective, surjective };
    [
        Term::unary(Op::Finite, relation),
        relation.is_in(&Term::binary(Op::Relations(arrow), &positions(relation), items)),
    ]
}

fn is_any_sequence(relation: &Term) -> Term {
    Term::all(is_sequence(relation, &universe(&sides(relation.sort()).1), false, false))
}

fn union(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Union, left, right)
}

impl Lowerer<'_> {
    /// An operand that must be a sequence.
    fn sequence(&mut self, formula: &Formula) -> Sequence {
        if let Some(sequence) = self.built_sequence(formula.bare()) {
            let Some(excess) = sequence.expr.excess() else { return sequence };
            self.fail(excess);
        }
        let expr = self.formula(formula);
        let (term, span) = (expr.term().clone(), formula.span);
        let condition = (!self.facts.is_sequence(&term))
            .then(|| Condition::new(span, "this must be a sequence", is_any_sequence(&term)));
        Sequence { length: length(&term), expr: Expr::derived(term, [expr], Vec::from_iter(condition), span) }
    }

    /// `None` unless the outermost operator makes a sequence.
    pub(super) fn built_sequence(&mut self, formula: &Formula) -> Option<Sequence> {
        let (span, one) = (formula.span, Term::int(1));
        let mut conditions = Vec::new();
        let (term, length, operands) = match &formula.kind {
            _ if self.has_failed => return None,
            Kind::Sequence(items) => {
                let (items, sort) = (self.formulas(items), self.sort(formula.ty, span));
                let pairs = items.iter().zip(1usize..).map(|(item, index)| pair(&Term::int(index), item.term()));
                (terms::listed(pairs.collect(), terms::element(&sort)), Term::int(items.len()), items)
            }
            Kind::Infix(Infix::Append, left, item) => {
                let (left, item) = (self.sequence(left), self.formula(item));
                let length = plus(&left.length, &one);
                (union(left.term(), &singleton(&pair(&length, item.term()))), length, vec![left.expr, item])
            }
            Kind::Infix(Infix::Prepend, item, right) => {
                let (item, right) = (self.formula(item), self.sequence(right));
                let term = union(&singleton(&pair(&one, item.term())), &self.shifted(&right, &one));
                (term, plus(&right.length, &one), vec![item, right.expr])
            }
            Kind::Infix(Infix::Concatenate, left, right) => {
                let (left, right) = (self.sequence(left), self.sequence(right));
                let term = union(left.term(), &self.shifted(&right, &left.length));
                (term, plus(&left.length, &right.length), vec![left.expr, right.expr])
            }
            Kind::Builtin(Builtin::Conc, operands)
                if let Kind::Sequence(parts) = &operands.first()?.bare().kind
                    && parts.len() <= JOINED_IN_TURN =>
            {
                let parts: Vec<_> = parts.iter().map(|part| self.sequence(part)).collect();
                let nothing = (Term::empty_set(terms::element(&self.sort(formula.ty, span))), Term::int(0));
                let join = |(term, length): (Term, Term), part: &Sequence| {
                    (union(&term, &self.shifted(part, &length)), plus(&length, &part.length))
                };
                let (term, length) = parts.iter().fold(nothing, join);
                (term, length, parts.into_iter().map(|part| part.expr).collect())
            }
            Kind::Infix(operator @ (Infix::Take | Infix::Drop), whole, count) => {
                let (whole, count) = (self.sequence(whole), self.formula(count));
                let fits = count.term().is_in(&interval(&Term::int(0), &whole.length));
                conditions.push(Condition::new(span, "the count must be from 0 to the size of the sequence", fits));
                let (term, length) = match operator {
                    Infix::Take => take(&whole, count.term().clone()),
                    _ => self.without_first(&whole, count.term()),
                };
                (term, length, vec![whole.expr, count])
            }
            Kind::Builtin(builtin @ (Builtin::Front | Builtin::Tail | Builtin::Rev | Builtin::Conc), operands) => {
                let whole = self.sequence(operands.first()?);
                if matches!(builtin, Builtin::Front | Builtin::Tail) {
                    conditions.push(whole.needs_items(*builtin, span));
                }
                let mirrored = |index: &Term| apply(whole.term(), &minus(&plus(&whole.length, &one), index));
                let (term, length) = match builtin {
                    Builtin::Front => take(&whole, minus(&whole.length, &one)),
                    Builtin::Tail => self.without_first(&whole, &one),
                    Builtin::Rev => (self.lambda(&whole.positions(), mirrored), whole.length.clone()),
                    _ => self.concatenation(&whole, &mut conditions, span),
                };
                (term, length, vec![whole.expr])
            }
            _ => return None,
        };
        Some(Sequence { expr: Expr::derived(term, operands, conditions, span), length })
    }

    /// `size`, `first` or `last`.
    pub(super) fn read_sequence(&mut self, builtin: Builtin, operand: &Formula, span: Span) -> Expr {
        let whole = self.sequence(operand);
        let (term, conditions) = match builtin {
            Builtin::First => (apply(whole.term(), &Term::int(1)), vec![whole.needs_items(builtin, span)]),
            Builtin::Last => (apply(whole.term(), &whole.length), vec![whole.needs_items(builtin, span)]),
            _ => (whole.length, Vec::new()),
        };
        Expr::derived(term, [whole.expr], conditions, span)
    }

    /// The items, each at a position that is higher by `offset`.
    fn shifted(&self, sequence: &Sequence, offset: &Term) -> Term {
        let term = sequence.term();
        if *term.op() == Op::Listed && term.args().iter().all(|member| *member.op() == Op::Pair) {
            let moved = |member: &Term| Some(pair(&plus(offset, member.args().first()?), member.args().last()?));
            return Term::new(Op::Listed, term.args().iter().filter_map(moved));
        }
        let positions = interval(&plus(offset, &Term::int(1)), &plus(offset, &sequence.length));
        self.lambda(&positions, |index| apply(term, &minus(index, offset)))
    }

    fn without_first(&self, sequence: &Sequence, count: &Term) -> (Term, Term) {
        let length = minus(&sequence.length, count);
        (self.lambda(&interval(&Term::int(1), &length), |index| apply(sequence.term(), &plus(index, count))), length)
    }

    /// Item j of the k-th sequence comes after all the items of those before the k-th.
    fn concatenation(&self, all: &Sequence, conditions: &mut Vec<Condition>, span: Span) -> (Term, Term) {
        let items_up_to = |last: &Term| {
            let size = |index: &Term| length(&apply(all.term(), index));
            Term::unary(Op::SumOver, &self.lambda(&interval(&Term::int(1), last), size))
        };
        let [(k, outer), (j, inner)] = ["outer", "inner"].map(|name| self.auxiliary(name, Sort::Int));
        let part = apply(all.term(), &outer);
        let each_is_sequence = outer.is_in(&all.positions()).implies(&is_any_sequence(&part));
        let each_is_sequence = Term::unary(Op::Forall([k.clone()].into()), &each_is_sequence);
        conditions.push(Condition::new(span, "`conc` needs a sequence of sequences", each_is_sequence));
        let placed = pair(&plus(&items_up_to(&minus(&outer, &Term::int(1))), &inner), &apply(&part, &inner));
        let (member, value) = self.auxiliary("member", placed.sort().clone());
        let conjuncts = [outer.is_in(&all.positions()), inner.is_in(&terms::domain(&part)), value.equals(&placed)];
        (Term::unary(Op::Range, &comprehension([k, j, member], conjuncts)), items_up_to(&all.length))
    }
}

fn take(sequence: &Sequence, count: Term) -> (Term, Term) {
    (Term::binary(Op::KeepDomain, &interval(&Term::int(1), &count), sequence.term()), count)
}
