//! A record of a search's lemmas as terms, with the meaning of each unknown, so that they can be evaluated.

use rustc_hash::FxHashMap;
use setspec_logic::{Op, Sort, Term, Var};

use crate::arithmetic::{IntVar, Linear};
use crate::rules::Rule;
use crate::sat::Lit;

#[derive(Default)]
pub struct Transcript {
    /// Each unknown of the search has the value of its term. Where their sorts differ, it has the tag of a
    /// constructed value, or the least member of a set: any value, if there is none.
    pub meanings: FxHashMap<Var, Term>,
    pub lemmas: Vec<Lemma>,
    /// The claims that the networks so far take for granted.
    pub(crate) granted: Vec<Lit>,
}

pub struct Lemma {
    pub rule: Rule,
    pub premise: Term,
    pub conclusion: Term,
}

pub(crate) fn bool_unknown(variable: usize) -> Var {
    Var::of_generation("bool".into(), variable as u32, 1, Sort::Bool)
}

pub(crate) fn int_unknown(var: IntVar) -> Var {
    Var::of_generation("int".into(), var.0, 1, Sort::Int)
}

/// The meaning of an unknown for which no term serves.
pub(crate) fn opaque(what: &str, sort: Sort, operand: &Term) -> Term {
    Term::unary(Op::Opaque(what.into(), sort), operand)
}

impl Lit {
    pub(crate) fn term(self) -> Term {
        let positive = if self.variable() == 0 { Term::truth(true) } else { Term::var(&bool_unknown(self.variable())) };
        if self.is_positive() { positive } else { positive.negated() }
    }
}

impl Linear {
    pub(crate) fn term(&self) -> Term {
        let summands = (self.summands.iter())
            .map(|(var, factor)| Term::new(Op::Multiply, [Term::int(factor.clone()), Term::var(&int_unknown(*var))]));
        Term::new(Op::Add, summands.chain([Term::int(self.constant.clone())]))
    }
}
