//! Writes in what variables were replaced by. That is known only at the end, as a list may get its tail late.

use rustc_hash::FxHashSet;

use super::{Expanded, Expander, Stop};
use crate::setlog::untyped::{Collection, Formula, Functor, Literal, LogTerm, Relation, Shape, VarId};

/// The variables that `size` counts, once the whole formula is known.
type Whole<'w> = Option<&'w FxHashSet<VarId>>;

impl Expander<'_> {
    pub(super) fn finish(&mut self, conjuncts: Vec<Formula>) -> Expanded<Vec<Formula>> {
        let mut counted = FxHashSet::default();
        for count in std::mem::take(&mut self.counted) {
            counted.extend(self.resolve_term(&count, None)?.as_var());
        }
        for (var, test) in std::mem::take(&mut self.stated_tests) {
            let tested = self.resolve_term(&LogTerm::var(var), None)?.as_var();
            self.stated_tests.extend(tested.map(|var| (var, test)));
        }
        for position in self.first_declared..self.declared.len() {
            self.declared[position].term = self.resolve_term(&self.declared[position].term.clone(), None)?;
        }
        conjuncts.iter().map(|conjunct| self.resolve(conjunct, Some(&counted))).collect()
    }

    pub(super) fn resolve(&mut self, formula: &Formula, whole: Whole) -> Expanded {
        self.nested(|this| {
            let terms = this.resolve_terms(formula.terms(), whole)?;
            if whole.is_some() && terms.iter().any(has_open_list) {
                let mut variables = Vec::new();
                terms.iter().for_each(|term| term.visit_variables(&mut |var| variables.push(LogTerm::var(var))));
                return Ok(Formula::Unknown("a list of unknown length".into(), variables));
            }
            let parts = formula.parts().iter().map(|part| this.resolve(part, whole)).collect::<Expanded<Vec<_>>>()?;
            Ok(match (formula, terms.as_slice()) {
                (Formula::Literal(Literal { relation: Relation::Equal, positive: false, .. }), [left, right])
                    if whole.is_some_and(|counted| is_count_and_sum(left, right, counted)) =>
                {
                    this.counts_differ(left, right)?
                }
                (Formula::Literal(literal), _) => Formula::literal(literal.relation.clone(), literal.positive, terms),
                (Formula::Unknown(what, _), _) => Formula::Unknown(what.clone(), terms),
                (Formula::Foreach(var, ..), [domain]) => {
                    Formula::Foreach(*var, domain.clone(), Formula::all(parts).into())
                }
                (Formula::Exists(vars, _), _) => Formula::exists(vars.clone(), Formula::all(parts)),
                (Formula::Any(_), _) => Formula::any(parts),
                (Formula::Truth(truth), _) => Formula::Truth(*truth),
                _ => Formula::all(parts),
            })
        })
    }

    fn counts_differ(&mut self, left: &LogTerm, right: &LogTerm) -> Expanded {
        let differ = self.comparison(Relation::Equal, false, left, right);
        let conditions = std::mem::take(&mut self.side_conditions);
        match differ {
            Err(Stop::Unsupported(what)) => Ok(Formula::Unknown(what.into(), vec![left.clone(), right.clone()])),
            _ => Ok(Formula::all(conditions.into_iter().chain([differ?]))),
        }
    }

    pub(super) fn resolve_terms(&mut self, terms: &[LogTerm], whole: Whole) -> Expanded<Vec<LogTerm>> {
        terms.iter().map(|term| self.resolve_term(term, whole)).collect()
    }

    pub(super) fn resolve_term(&mut self, term: &LogTerm, whole: Whole) -> Expanded<LogTerm> {
        self.nested(|this| {
            Ok(match term.shape() {
                Shape::Var(var) if let Some(value) = this.bindings.replacement(*var).cloned() => {
                    this.resolve_term(&value, whole)?
                }
                Shape::Var(_) => term.clone(),
                Shape::Int(integer) => LogTerm::int(integer.clone()),
                Shape::Compound(functor, args) => LogTerm::compound(functor.clone(), this.resolve_terms(args, whole)?),
                Shape::Apply(function, args) => {
                    LogTerm::new(Shape::Apply(function.clone(), this.resolve_terms(args, whole)?))
                }
                Shape::Collect(collection) => LogTerm::new(Shape::Collect(Box::new(Collection {
                    domain: this.resolve_term(&collection.domain, whole)?,
                    condition: this.resolve(&collection.condition, whole)?,
                    ..**collection
                }))),
            })
        })
    }
}

fn has_open_list(term: &LogTerm) -> bool {
    matches!(term.shape(), Shape::Compound(Functor::OpenList, _)) || term.shape().args().iter().any(has_open_list)
}

/// The one place where {log}'s `neq` evaluates: between a size and an arithmetic expression.
fn is_count_and_sum(left: &LogTerm, right: &LogTerm, counted: &FxHashSet<VarId>) -> bool {
    [(left, right), (right, left)]
        .iter()
        .any(|(count, sum)| count.as_var().is_some_and(|var| counted.contains(&var)) && sum.is_expression())
}
