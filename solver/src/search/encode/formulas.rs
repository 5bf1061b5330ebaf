//! Formulas.

use setspec_logic::{Op, Term, Value};

use super::{Encoder, Layout};
use crate::engine::Lits;
use crate::sat::Lit;

impl Encoder<'_> {
    /// A literal that is true exactly when the formula is.
    pub fn literal(&mut self, formula: &Term) -> Lit {
        match (formula.op(), formula.args()) {
            (Op::Constant(value, _), _) => return Lit::of_truth(*value == Value::Bool(true)),
            (Op::Not, [denied]) => return !self.literal(denied),
            _ if let Some(&known) = self.memo.literals.get(formula) => return known,
            _ if !self.can_go_on() => return Lit::TRUE,
            _ => {}
        }
        let lit = self.encode_formula(formula);
        self.memo.literals.insert(formula.clone(), lit);
        lit
    }

    fn encode_formula(&mut self, formula: &Term) -> Lit {
        match (formula.op(), formula.args()) {
            (op @ (Op::And | Op::Or), parts) => {
                let parts: Lits = parts.iter().map(|part| self.literal(part)).collect();
                if *op == Op::And { self.engine.and(parts) } else { self.engine.or(parts) }
            }
            (Op::Implies, [premise, conclusion]) => {
                let cases = [!self.literal(premise), self.literal(conclusion)];
                self.engine.or(cases)
            }
            (Op::If, [condition, then, otherwise]) => {
                let [condition, then, otherwise] = [condition, then, otherwise].map(|part| self.literal(part));
                self.engine.if_then_else(condition, then, otherwise)
            }
            (Op::Equal, [left, right]) => self.encode_equality(left, right),
            (op @ (Op::LessEqual | Op::Less), [left, right]) => {
                let (left, right) = (self.code(left), self.code(right));
                if *op == Op::Less { self.engine.less(&left, &right) } else { self.engine.at_most(&left, &right) }
            }
            (Op::Is(tag), [data]) => self.has_tag(data, *tag),
            (Op::In, [element, set]) => self.encode_membership(element, set),
            (Op::Subset, [small, large]) => self.subset(small, large),
            (Op::Disjoint, sets) => self.disjoint(sets),
            (Op::Finite, [set]) => self.finite(set),
            (Op::Exists(vars), [body]) => !self.empty(&Term::unary(Op::Comprehension(vars.clone()), body)),
            (Op::Forall(vars), [body]) => self.empty(&Term::unary(Op::Comprehension(vars.clone()), &body.negated())),
            (Op::Var(var), _) if let Layout::Bool(lit) = self.layout(var) => lit,
            _ => {
                let resolved = self.resolve(formula);
                self.literal(&resolved)
            }
        }
    }

    pub fn equal(&mut self, left: &Term, right: &Term) -> Lit {
        if left == right { Lit::TRUE } else { self.literal(&left.equals(right)) }
    }

    pub fn member(&mut self, element: &Term, set: &Term) -> Lit {
        self.literal(&element.is_in(set))
    }

    fn subset(&mut self, small: &Term, large: &Term) -> Lit {
        if let (Op::Product, [from, to]) = (large.op(), large.args()) {
            // As two claims on plain elements, which can be counted.
            let sides = [(Op::Domain, from), (Op::Range, to)].map(|(side, bound)| {
                let used = self.simplifier.make(side, [small]);
                self.simplifier.make(Op::Subset, [&used, bound])
            });
            let holds = self.literal(&Term::all(sides));
            self.note_carrier(small, holds, from, to);
            return holds;
        }
        self.empty(&Term::binary(Op::Difference, small, large))
    }

    pub(super) fn same_set(&mut self, left: &Term, right: &Term) -> Lit {
        let inclusions = [(left, right), (right, left)].map(|(small, large)| match large.is_empty_set() {
            true => self.empty(small),
            false => self.subset(small, large),
        });
        self.engine.and(inclusions)
    }

    /// One claim, that nothing is in a set and in one before it.
    fn disjoint(&mut self, sets: &[Term]) -> Lit {
        let Some((first, rest @ [_, ..])) = sets.split_first() else { return Lit::TRUE };
        let mut earlier = first.clone();
        let overlaps = rest.iter().map(|set| {
            let overlap = Term::binary(Op::Intersection, &earlier, set);
            earlier = Term::binary(Op::Union, &earlier, set);
            overlap
        });
        self.empty(&Term::new(Op::Union, overlaps))
    }
}
