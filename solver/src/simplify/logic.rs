//! Rules for connectives, equality, pairs and constructed values.

use setspec_logic::build::{constructed, written_parts};
use setspec_logic::{Integer, Op, Term};
use smallvec::SmallVec;

use super::Simplifier;

impl Simplifier<'_> {
    pub(super) fn rewrite_connective(&mut self, term: &Term) -> Option<Term> {
        match (term.op(), term.args()) {
            (Op::Not, [inner]) if *inner.op() == Op::Not => inner.args().first().cloned(),
            (Op::Not, [inner]) => Some(Term::truth(!inner.as_truth()?)),
            (Op::If, [_, then, otherwise]) if then == otherwise => Some(then.clone()),
            (Op::If, [condition, then, otherwise]) => {
                match (condition.as_truth(), then.as_truth(), otherwise.as_truth()) {
                    (Some(truth), ..) => Some(if truth { then } else { otherwise }.clone()),
                    (_, Some(true), _) => Some(self.make(Op::Or, [condition, otherwise])),
                    (_, _, Some(false)) => Some(self.make(Op::And, [condition, then])),
                    _ => None,
                }
            }
            (op, args) => {
                let neutral = *op == Op::And;
                if args.len() > 1 && args.iter().all(|arg| arg.op() != op && arg.as_truth().is_none()) {
                    return None;
                }
                let mut parts: SmallVec<[Term; 4]> = SmallVec::new();
                for arg in args {
                    match arg.as_truth() {
                        Some(truth) if truth == neutral => {}
                        Some(_) => return Some(arg.clone()),
                        None if arg.op() == op => parts.extend(arg.args().iter().cloned()),
                        None => parts.push(arg.clone()),
                    }
                }
                Some(match parts.len() {
                    0 => Term::truth(neutral),
                    1 => parts.remove(0),
                    _ => Term::new(op.clone(), parts),
                })
            }
        }
    }

    pub(super) fn rewrite_structure(&mut self, term: &Term) -> Option<Term> {
        match (term.op(), term.args()) {
            (Op::Equal, [left, right]) => self.rewrite_equality(left, right),
            (Op::First, [pair]) => Some(written_parts(pair)?.0),
            (Op::Second, [pair]) => Some(written_parts(pair)?.1),
            (Op::Is(tag), [data]) => Some(Term::truth(constructed(data)?.0 == *tag)),
            (Op::Payload(tag), [data]) => constructed(data).filter(|(own, _)| own == tag)?.1,
            _ => None,
        }
    }

    fn rewrite_equality(&mut self, left: &Term, right: &Term) -> Option<Term> {
        if left == right {
            return Some(Term::truth(true));
        }
        for (constant, other) in [(left, right), (right, left)] {
            if let (Op::Card, [set]) = (other.op(), other.args())
                && self.may_change_undefined
                && constant.as_integer().is_some_and(Integer::is_zero)
            {
                return Some(self.is_empty(set));
            } else if let Some(truth) = constant.as_truth() {
                return Some(if truth { other.clone() } else { self.make(Op::Not, [other]) });
            }
        }
        if let Some(((a, b), (c, d))) = written_parts(left).zip(written_parts(right)) {
            let equalities = [self.make(Op::Equal, [&a, &c]), self.make(Op::Equal, [&b, &d])];
            return Some(self.make_all(Op::And, equalities));
        }
        match (constructed(left)?, constructed(right)?) {
            ((tag, Some(a)), (other, Some(b))) if tag == other => Some(self.make(Op::Equal, [&a, &b])),
            ((tag, _), (other, _)) => Some(Term::truth(tag == other)),
        }
    }
}
