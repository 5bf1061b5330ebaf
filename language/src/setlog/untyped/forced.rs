//! The kinds that a conjunction forces on its variables. They settle the negative tests that would else call for a
//! mixed sort: beside `inv(R,S)`, `nrel(R)` is false.

use rustc_hash::FxHashSet;
use setspec_solver::Op;

use super::signature::{Function, Relation, Test, ValueKind};
use super::term::{Formula, Literal, LogTerm, TermForm, VarId};

/// Facts travel one literal further in each round. Stopping early loses only speed.
const ROUNDS: usize = 12;

/// The tests that an equation passes from one side to the other.
const SHARED_TESTS: [Test; 5] =
    [Test::INT, Test::SET, Test::Is(ValueKind::PAIR), Test::RELATION, Test::SetOf(ValueKind::Int)];

#[derive(Default)]
pub(in crate::setlog) struct ForcedKinds {
    known: FxHashSet<(VarId, Test)>,
    /// In the order learnt, so that they can be forgotten at the end of a branch.
    trail: Vec<(VarId, Test)>,
}

impl ForcedKinds {
    /// Simplifies the conjuncts of one conjunction, each in its place.
    pub fn simplify(conjuncts: &mut [Formula]) {
        if conjuncts.iter().any(may_be_settled) {
            Self::default().simplify_conjuncts(conjuncts);
        }
    }

    fn simplify_conjuncts(&mut self, conjuncts: &mut [Formula]) {
        let start = self.trail.len();
        for _ in 0..ROUNDS {
            let before = self.trail.len();
            conjuncts.iter().chain(conjuncts.iter().rev()).for_each(|conjunct| self.learn_from(conjunct));
            if self.trail.len() == before {
                break;
            }
        }
        conjuncts.iter_mut().for_each(|conjunct| self.simplify_part(conjunct));
        self.forget_since(start);
    }

    fn forget_since(&mut self, start: usize) {
        for fact in self.trail.drain(start..) {
            self.known.remove(&fact);
        }
    }

    fn simplify_part(&mut self, formula: &mut Formula) {
        match formula {
            Formula::All(parts) => {
                parts.iter_mut().for_each(|part| self.simplify_part(part));
                *formula = Formula::all(std::mem::take(parts));
            }
            Formula::Any(parts) => {
                parts
                    .chunks_mut(1)
                    .filter(|part| may_be_settled(&part[0]))
                    .for_each(|part| self.simplify_conjuncts(part));
                *formula = Formula::any(std::mem::take(parts));
            }
            Formula::Exists(_, body) => self.simplify_part(body),
            Formula::Foreach(member, domain, body) => {
                let start = self.trail.len();
                self.learn_membership(&LogTerm::var(*member), domain);
                self.simplify_conjuncts(std::slice::from_mut(body));
                self.forget_since(start);
            }
            Formula::Literal(Literal { relation, positive: false, args }) => match (relation, args.as_slice()) {
                (Relation::Passes(test), [term]) if self.holds(term, test) => *formula = Formula::Truth(false),
                (Relation::Equal, [left, right]) if self.differ(left, right) || self.differ(right, left) => {
                    *formula = Formula::Truth(true);
                }
                _ => {}
            },
            _ => {}
        }
    }

    /// An integer is never a compound term such as `N + 1`.
    fn differ(&self, integer: &LogTerm, compound: &LogTerm) -> bool {
        let is_compound = matches!(compound.form(), TermForm::Compound(..)) && compound.is_structure();
        is_compound && integer.is_structure() && self.holds(integer, &Test::INT)
    }

    fn learn_from(&mut self, formula: &Formula) {
        let Formula::Literal(Literal { relation, positive, args }) = formula else {
            if matches!(formula, Formula::All(_) | Formula::Exists(..)) {
                formula.parts().iter().for_each(|part| self.learn_from(part));
            }
            return;
        };
        args.iter().for_each(|arg| self.learn_inside(arg));
        if *positive || *relation != Relation::In {
            relation.signature().needs(args).for_each(|(arg, test)| self.learn(arg, &test));
        }
        match (relation, args.as_slice()) {
            _ if !positive => {}
            (Relation::Passes(test), [term]) => self.learn(term, test),
            (Relation::In, [member, set]) => self.learn_membership(member, set),
            (Relation::Subset, [part, whole]) => self.share(whole, part),
            (Relation::Equal, [left, right]) => {
                self.share(left, right);
                self.share(right, left);
            }
            _ => {}
        }
    }

    fn learn_inside(&mut self, term: &LogTerm) {
        if let TermForm::Apply(function, args) = term.form() {
            function.signature().needs(args).for_each(|(arg, test)| self.learn(arg, &test));
        }
        term.form().args().iter().filter(|arg| !arg.is_structure()).for_each(|arg| self.learn_inside(arg));
    }

    fn learn_membership(&mut self, member: &LogTerm, set: &LogTerm) {
        for kind in [ValueKind::Int, ValueKind::PAIR] {
            if self.holds(set, &Test::SetOf(kind.clone())) {
                self.learn(member, &Test::Is(kind));
            }
        }
    }

    fn share(&mut self, from: &LogTerm, to: &LogTerm) {
        for test in &SHARED_TESTS {
            if self.holds(from, test) {
                self.learn(to, test);
            }
        }
        if let (Some(kind @ ValueKind::Compound(..)), Some(_)) = (from.kind(), to.as_var()) {
            self.learn(to, &Test::Is(kind));
        }
    }

    fn learn(&mut self, term: &LogTerm, test: &Test) {
        match (term.form(), test) {
            (TermForm::Var(var), _) if self.known.insert((*var, test.clone())) => {
                self.trail.push((*var, test.clone()));
                self.learn(term, &Test::Is(test.outer_kind()));
            }
            (TermForm::Apply(Function::Solver(op), args), Test::SetOf(kind)) => match (op, args.as_slice()) {
                (Op::Union, _) => args.iter().for_each(|arg| self.learn(arg, test)),
                (Op::Listed, _) => args.iter().for_each(|arg| self.learn(arg, &Test::Is(kind.clone()))),
                (Op::Difference, [whole, removed]) if self.holds(removed, test) => self.learn(whole, test),
                _ => {}
            },
            _ => {}
        }
    }

    /// Whether the term passes the test wherever it is well formed.
    fn holds(&self, term: &LogTerm, test: &Test) -> bool {
        match (term.form(), test) {
            (TermForm::Var(var), _) => self.known.contains(&(*var, test.clone())),
            (TermForm::Apply(function, args), Test::SetOf(kind)) => match function {
                Function::Solver(Op::Union) => args.iter().all(|arg| self.holds(arg, test)),
                Function::Solver(Op::Intersection) => args.iter().any(|arg| self.holds(arg, test)),
                Function::Solver(Op::Difference) => args.first().is_some_and(|whole| self.holds(whole, test)),
                Function::Solver(Op::Listed) => args.iter().all(|arg| self.holds(arg, &Test::Is(kind.clone()))),
                _ => function.signature().result.test().as_ref() == Some(test),
            },
            _ => term.passes(test) == Some(true),
        }
    }
}

fn may_be_settled(formula: &Formula) -> bool {
    formula.has_part(&|part| match part {
        Formula::Literal(Literal { relation: Relation::Passes(_), positive: false, .. }) => true,
        Formula::Literal(Literal { relation: Relation::Equal, positive: false, args }) => {
            args.iter().any(|arg| matches!(arg.form(), TermForm::Compound(..)))
        }
        _ => false,
    })
}
