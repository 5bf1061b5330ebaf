//! What it takes to minimise an integer term over the models of a search.

use setspec_logic::{Integer, Term};

use super::Search;
use super::relevance::integers_of;
use crate::arithmetic::Linear;
use crate::sat::Lit;

impl Search<'_> {
    /// Makes every model get this term's value right.
    pub fn watch(&mut self, term: &Term) -> Linear {
        let code = self.code(term);
        integers_of(&code).for_each(|need| self.needs.when_true(Lit::TRUE, need));
        code
    }

    pub fn at_most(&mut self, watched: &Linear, bound: &Integer) -> Lit {
        self.engine.at_most(watched, &Linear::constant(bound.clone()))
    }

    /// In the model found last.
    pub fn value_of(&self, watched: &Linear) -> Integer {
        self.engine.value(watched)
    }

    /// A guess at the least value among the models that are like the one found last.
    pub fn suggest_minimum(&self, watched: &Linear) -> Option<Integer> {
        self.engine.suggest_minimum(watched)
    }
}
