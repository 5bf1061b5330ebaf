//! A size, a sum or a product: a weight at each element of a set.

use setspec_logic::build::is_finite;
use setspec_logic::{Op, Sort, Term, Var};

use crate::simplify::as_lambda;
use crate::tactics::asker::Asker;
use crate::tactics::terms::{card, set_of};

#[derive(Clone)]
pub(super) struct Total {
    pub term: Term,
    pub domain: Term,
    /// A variable for the element, and the weight in terms of it. `None` for a size.
    pub weight: Option<(Var, Term)>,
    pub is_product: bool,
}

impl Total {
    pub fn size(domain: &Term) -> Self {
        Self { term: card(domain), domain: domain.clone(), weight: None, is_product: false }
    }

    pub fn of(asker: &mut Asker, term: &Term) -> Option<Self> {
        let [set] = term.args() else { return None };
        if *term.op() == Op::Card {
            return Some(Self::size(set));
        }
        let lambda = as_lambda(set);
        let domain = lambda.as_ref().map_or_else(|| set.clone(), |(vars, condition, _)| set_of(vars, condition));
        let (var, element) = asker.fresh(domain.element_sort());
        let weight = match lambda {
            Some((vars, _, image)) => image.substitute(&asker.simplifier.bindings(vars, &element)),
            None => Term::unary(Op::Second, &element),
        };
        let (domain, is_product) = (asker.simplifier.simplify(&domain), *term.op() == Op::ProductOver);
        Some(Self { term: term.clone(), domain, weight: Some((var, weight)), is_product })
    }

    pub fn sum(domain: &Term, var: &Var, weight: &Term) -> Self {
        Self::size(domain).with(domain, Some((var.clone(), weight.clone())))
    }

    /// A total of the same kind.
    pub fn with(&self, domain: &Term, weight: Option<(Var, Term)>) -> Self {
        let Some((var, weight)) = weight else { return Self::size(domain) };
        let pairs = setspec_logic::build::lambda(domain, |own| weight.substitute(&[(var.clone(), own.clone())]));
        let op = if self.is_product { Op::ProductOver } else { Op::SumOver };
        Self { term: Term::unary(op, &pairs), domain: domain.clone(), weight: Some((var, weight)), ..*self }
    }

    pub fn over(&self, domain: &Term) -> Self {
        self.with(domain, self.weight.clone())
    }

    pub fn sort(&self) -> &Sort {
        self.domain.element_sort()
    }

    pub fn neutral(&self) -> Term {
        Term::int(i64::from(self.is_product))
    }

    pub fn is_finite(&self) -> Term {
        is_finite(&self.domain)
    }

    pub fn weight_at(&self, element: &Term) -> Term {
        self.weight.as_ref().map_or(Term::int(1), |(var, weight)| weight.substitute(&[(var.clone(), element.clone())]))
    }

    /// What an element adds to the total, given whether it is in the domain.
    pub fn share(&self, element: &Term, is_member: &Term) -> Term {
        Term::choice(is_member, &self.weight_at(element), &self.neutral())
    }
}
