//! What stands for a variable of each sort.

use std::sync::Arc;

use setspec_logic::{Op, Reason, Sort, Term, Var};

use super::constructors::share_by;
use super::{Encoder, Layout};
use crate::arithmetic::Linear;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::family::Node;
use crate::search::relevance::{Need, integers_of};
use crate::transcript::opaque;

impl Encoder<'_> {
    pub fn layout(&mut self, var: &Var) -> Layout {
        if let Some(layout) = self.layouts.get(var) {
            return layout.clone();
        }
        let layout = match var.sort() {
            Sort::Bool => Layout::Bool(self.engine.new_bool(false, || Term::var(var))),
            Sort::Int => Layout::Integer(self.integer_variable(var)),
            Sort::Given(name) => {
                let size = self.given_size(name);
                Layout::Integer(self.integer_between(var, 1, &size))
            }
            Sort::Pair(parts) => {
                let first = self.part_of(var, &parts.0, Lit::TRUE, |pair| Term::unary(Op::First, pair));
                Layout::Pair(first, self.part_of(var, &parts.1, Lit::TRUE, |pair| Term::unary(Op::Second, pair)))
            }
            Sort::Data(_) | Sort::Any => {
                let constructors = var.sort().constructors();
                let tag = self.integer_between(var, 0, &Linear::constant(constructors.len()).plus(-1));
                let payloads = constructors.iter().enumerate().map(|(position, constructor)| {
                    let sort = constructor.payload.as_ref()?;
                    let is_in_use = self.engine.equal(&tag, &Linear::constant(position));
                    Some(self.part_of(var, sort, is_in_use, |data| Term::unary(Op::Payload(position as u32), data)))
                });
                Layout::Data { payloads: payloads.collect(), tag }
            }
            Sort::Set(element) if element.carries_data() => {
                let shares = (0..).zip(element.constructors()).map(|(tag, constructor)| {
                    let sort = constructor.payload.clone().map_or(Sort::Bool, Sort::set);
                    self.part_of(var, &sort, Lit::TRUE, |set| share_by(set, tag, |value| value.is_in(set)))
                });
                Layout::SetByConstructor(shares.collect())
            }
            Sort::Set(element) => {
                let family = self.family(element);
                Layout::Set(family, self.families[family].leaf(Node::Variable(var.clone())))
            }
            unknown => {
                self.fail(Reason::Unsupported(format!("values of the sort {unknown:?}")));
                Layout::Bool(Lit::TRUE)
            }
        };
        if matches!(layout, Layout::Integer(_)) {
            self.names.entry(Term::var(var)).or_insert(self.generation);
        }
        self.layouts.insert(var.clone(), layout.clone());
        layout
    }

    /// A term with this code.
    pub fn term_for(&mut self, code: Linear) -> Term {
        let var = self.fresh(&Sort::Int, true, || code.term());
        self.layouts.insert(var.clone(), Layout::Integer(code));
        Term::var(&var)
    }

    fn integer_variable(&mut self, var: &Var) -> Linear {
        let value = self.engine.new_int(|| Term::var(var)).into();
        if !var.is_made_by_solver() {
            self.keep_within_size_limit(Lit::TRUE, &value);
        }
        value
    }

    fn integer_between(&mut self, var: &Var, first: i64, last: &Linear) -> Linear {
        let value = self.engine.new_int(|| Term::var(var)).into();
        for bound in [self.engine.at_most(&Linear::constant(first), &value), self.engine.at_most(&value, last)] {
            self.fact(Rule::SortRange, &[], bound);
        }
        value
    }

    pub fn keep_within_size_limit(&mut self, premise: Lit, value: &Linear) {
        let Some(limit) = self.size_limit.map(i64::from) else { return };
        let bounds = [
            self.engine.at_most(&Linear::constant(-limit), value),
            self.engine.at_most(value, &Linear::constant(limit)),
        ];
        bounds.into_iter().for_each(|bound| self.fact(Rule::SizeLimit, &[premise], bound));
    }

    pub fn given_size(&mut self, name: &Arc<str>) -> Linear {
        if let Some(size) = self.given_sizes.get(name) {
            return size.clone();
        }
        let size = self.engine.new_int(|| Term::given_size(name)).into();
        let is_inhabited = self.engine.at_most(&Linear::constant(1), &size);
        self.fact(Rule::SortRange, &[], is_inhabited);
        self.keep_within_size_limit(Lit::TRUE, &size);
        self.given_sizes.insert(name.clone(), size.clone());
        size
    }

    /// A variable for a part of the whole, which is really a part where `is_in_use` holds.
    fn part_of(&mut self, whole: &Var, sort: &Sort, is_in_use: Lit, select: impl FnOnce(&Term) -> Term) -> Term {
        let is_finite = self.simplifier.finiteness.is_finite_throughout(&Term::var(whole));
        let part = self.fresh(sort, is_finite, || select(&Term::var(whole)));
        if sort.involves_any() {
            self.keep_lower(is_in_use, &part, whole);
        }
        Term::var(&part)
    }

    /// No untyped value is inside itself: each has a height, above that of everything in it.
    pub(super) fn keep_lower(&mut self, premise: Lit, inner: &Var, outer: &Var) {
        let (inner, outer) = (self.height(inner), self.height(outer));
        let is_lower = self.engine.less(&inner, &outer);
        self.fact(Rule::Height, &[premise], is_lower);
    }

    pub(super) fn height(&mut self, var: &Var) -> Linear {
        let height = || opaque("height", Sort::Int, &Term::var(var));
        self.memo.heights.entry(var.clone()).or_insert_with(|| self.engine.new_int(height).into()).clone()
    }

    /// Makes a literal matter wherever the value of a fresh variable does.
    pub(super) fn attach(&mut self, variable: &Term, lit: Lit) {
        let owner = match variable.sort() {
            Sort::Bool => Some(Need::Literal(self.literal(variable))),
            sort if sort.is_scalar() => integers_of(&self.code(variable)).next(),
            _ => None,
        };
        match owner {
            Some(owner) => self.needs.with(owner, [Need::Literal(lit)]),
            None => self.needs.when_true(Lit::TRUE, Need::Literal(lit)),
        }
    }
}
