//! Writes in what variables were replaced by. That is known only at the end, as a list may get its tail late.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expander::{Expanded, Expander, Stop};
use crate::setlog::untyped::{Collection, Formula, Functor, Literal, LogTerm, Relation, TermForm, VarId};

/// What else to do on the way. By default, nothing.
#[derive(Default)]
pub(super) struct Rewriting {
    /// The variables that `size` counts, once the whole formula is known.
    counted: Option<FxHashSet<VarId>>,
    /// In a copy, the new variable for each bound one.
    copies: Option<FxHashMap<VarId, VarId>>,
}

impl Rewriting {
    fn copy_of(&self, var: VarId) -> Option<VarId> {
        self.copies.as_ref()?.get(&var).copied()
    }
}

impl Expander<'_> {
    pub(super) fn finish(&mut self, conjuncts: Vec<Formula>) -> Expanded<Vec<Formula>> {
        let counted = std::mem::take(&mut self.counted);
        let counted = Some(self.resolved_variables(&counted)?.into_iter().collect());
        for (var, test) in std::mem::take(&mut self.stated_tests) {
            let tested = self.resolved_variables(&[LogTerm::var(var)])?.pop();
            self.stated_tests.extend(tested.map(|var| (var, test)));
        }
        for position in self.first_declared..self.declared.len() {
            let term = self.declared[position].term.clone();
            self.declared[position].term = self.rewrite_term(&term, &mut Rewriting::default())?;
        }
        let mut how = Rewriting { counted, copies: None };
        conjuncts.iter().map(|conjunct| self.rewrite(conjunct, &mut how)).collect()
    }

    /// The variables that some of these terms turn out to be.
    pub(super) fn resolved_variables(&mut self, terms: &[LogTerm]) -> Expanded<Vec<VarId>> {
        Ok(self.rewrite_terms(terms, &mut Rewriting::default())?.iter().filter_map(LogTerm::as_var).collect())
    }

    /// The variables and the conjuncts under them, with every bound variable replaced by a new one.
    pub(super) fn renamed_apart<'f>(
        &mut self,
        vars: &[VarId],
        conjuncts: impl Iterator<Item = &'f Formula>,
    ) -> Expanded<(Vec<VarId>, Vec<Formula>)> {
        let mut how = Rewriting { counted: None, copies: Some(FxHashMap::default()) };
        let vars = vars.iter().map(|var| self.rebind(*var, &mut how)).collect();
        let conjuncts = conjuncts.map(|own| self.rewrite(own, &mut how)).collect::<Expanded<_>>()?;
        // What was noted of a variable holds of its copy.
        for (var, test) in self.stated_tests.clone() {
            let copy = self.resolved_variables(&[LogTerm::var(var)])?.pop().and_then(|var| how.copy_of(var));
            self.stated_tests.extend(copy.map(|copy| (copy, test)));
        }
        let copies = |vars: Vec<VarId>| vars.into_iter().filter_map(|var| how.copy_of(var)).map(LogTerm::var);
        let counted = self.resolved_variables(&self.counted.clone())?;
        self.counted.extend(copies(counted));
        let unevaluated = self.resolved_variables(&self.unevaluated.clone())?;
        self.unevaluated.extend(copies(unevaluated));
        Ok((vars, conjuncts))
    }

    fn rebind(&mut self, var: VarId, how: &mut Rewriting) -> VarId {
        let Some(copies) = &mut how.copies else { return var };
        let copy = self.bindings.unlisted(&self.bindings.name(var).clone());
        copies.insert(var, copy);
        copy
    }

    pub(super) fn rewrite(&mut self, formula: &Formula, how: &mut Rewriting) -> Expanded {
        self.nested(|this| {
            let terms = this.rewrite_terms(formula.terms(), how)?;
            if how.counted.is_some() && terms.iter().any(has_open_list) {
                let mut variables = Vec::new();
                terms.iter().for_each(|term| term.visit_variables(&mut |var| variables.push(LogTerm::var(var))));
                return Ok(Formula::Unknown("a list of unknown length".into(), variables));
            }
            let bound = match formula {
                Formula::Exists(vars, _) => vars.as_slice(),
                Formula::Foreach(member, ..) => std::slice::from_ref(member),
                _ => &[],
            };
            let bound: Vec<_> = bound.iter().map(|var| this.rebind(*var, how)).collect();
            let parts = formula.parts().iter().map(|part| this.rewrite(part, how)).collect::<Expanded<Vec<_>>>()?;
            Ok(match (formula, terms.as_slice()) {
                (Formula::Literal(Literal { relation: Relation::Equal, positive: false, .. }), [left, right])
                    if how.counted.as_ref().is_some_and(|counted| is_count_and_sum(left, right, counted)) =>
                {
                    this.counts_differ(left, right)?
                }
                (Formula::Literal(literal), _) => Formula::literal(literal.relation.clone(), literal.positive, terms),
                (Formula::Unknown(what, _), _) => Formula::Unknown(what.clone(), terms),
                (Formula::Foreach(..), [domain]) => {
                    Formula::Foreach(bound[0], domain.clone(), Formula::all(parts).into())
                }
                (Formula::Any(_), _) => Formula::any(parts),
                (Formula::Truth(truth), _) => Formula::Truth(*truth),
                _ => Formula::exists(bound, Formula::all(parts)),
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

    fn rewrite_terms(&mut self, terms: &[LogTerm], how: &mut Rewriting) -> Expanded<Vec<LogTerm>> {
        terms.iter().map(|term| self.rewrite_term(term, how)).collect()
    }

    fn rewrite_term(&mut self, term: &LogTerm, how: &mut Rewriting) -> Expanded<LogTerm> {
        self.nested(|this| {
            Ok(match term.form() {
                TermForm::Var(var) if let Some(value) = this.bindings.replacement(*var).cloned() => {
                    this.rewrite_term(&value, how)?
                }
                TermForm::Var(var) => how.copy_of(*var).map_or_else(|| term.clone(), LogTerm::var),
                TermForm::Int(integer) => LogTerm::int(integer.clone()),
                TermForm::Compound(functor, args) => LogTerm::compound(functor.clone(), this.rewrite_terms(args, how)?),
                TermForm::Apply(function, args) => {
                    LogTerm::new(TermForm::Apply(function.clone(), this.rewrite_terms(args, how)?))
                }
                TermForm::Collect(own) => {
                    let (domain, element) = (this.rewrite_term(&own.domain, how)?, this.rebind(own.element, how));
                    let result = if own.result == own.element { element } else { this.rebind(own.result, how) };
                    let condition = this.rewrite(&own.condition, how)?;
                    LogTerm::new(TermForm::Collect(Box::new(Collection { result, element, domain, condition })))
                }
            })
        })
    }
}

fn has_open_list(term: &LogTerm) -> bool {
    matches!(term.form(), TermForm::Compound(Functor::OpenList, _)) || term.form().args().iter().any(has_open_list)
}

/// The one place where {log}'s `neq` evaluates: between a size and an arithmetic expression.
fn is_count_and_sum(left: &LogTerm, right: &LogTerm, counted: &FxHashSet<VarId>) -> bool {
    [(left, right), (right, left)]
        .iter()
        .any(|(count, sum)| count.as_var().is_some_and(|var| counted.contains(&var)) && sum.is_expression())
}
