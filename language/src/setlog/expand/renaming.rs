//! Copies of a formula with bound variables of their own.

use rustc_hash::FxHashMap;

use super::{Expanded, Expander};
use crate::setlog::untyped::{Collection, Formula, Literal, LogTerm, Shape, VarId};

type Renaming = FxHashMap<VarId, VarId>;

impl Expander<'_> {
    /// The variables and the conjuncts under them, with every bound variable replaced by a new one.
    pub(super) fn renamed_apart<'f>(
        &mut self,
        vars: &[VarId],
        conjuncts: impl Iterator<Item = &'f Formula>,
    ) -> Expanded<(Vec<VarId>, Vec<Formula>)> {
        let mut renaming = Renaming::default();
        let vars = vars.iter().map(|var| self.rebind(*var, &mut renaming)).collect();
        let conjuncts = conjuncts.map(|own| self.renamed(own, &mut renaming)).collect::<Expanded<_>>()?;
        let noted = (self.counted.clone(), self.unevaluated.clone());
        // What was noted of a variable holds of its copy.
        for position in 0..self.stated_tests.len() {
            let (var, test) = self.stated_tests[position].clone();
            let copy = self.resolve_term(&LogTerm::var(var), None)?.as_var().and_then(|var| renaming.get(&var));
            self.stated_tests.extend(copy.map(|copy| (*copy, test)));
        }
        let mut copies = |terms: Vec<LogTerm>| {
            let terms = self.resolve_terms(&terms, None)?;
            Ok(terms
                .iter()
                .filter_map(|term| renaming.get(&term.as_var()?))
                .copied()
                .map(LogTerm::var)
                .collect::<Vec<_>>())
        };
        let (counted, unevaluated) = (copies(noted.0)?, copies(noted.1)?);
        self.counted.extend(counted);
        self.unevaluated.extend(unevaluated);
        Ok((vars, conjuncts))
    }

    fn rebind(&mut self, var: VarId, renaming: &mut Renaming) -> VarId {
        let copy = self.bindings.unlisted(&self.bindings.name(var).clone());
        renaming.insert(var, copy);
        copy
    }

    fn renamed(&mut self, formula: &Formula, renaming: &mut Renaming) -> Expanded {
        self.nested(|this| {
            let terms = this.renamed_terms(formula.terms(), renaming)?;
            let bound = match formula {
                Formula::Exists(vars, _) => vars.as_slice(),
                Formula::Foreach(member, ..) => std::slice::from_ref(member),
                _ => &[],
            };
            let bound: Vec<_> = bound.iter().map(|var| this.rebind(*var, renaming)).collect();
            let parts =
                formula.parts().iter().map(|part| this.renamed(part, renaming)).collect::<Expanded<Vec<_>>>()?;
            Ok(match (formula, bound.as_slice(), terms.as_slice()) {
                (Formula::Truth(truth), ..) => Formula::Truth(*truth),
                (Formula::Literal(own), ..) => Formula::Literal(Literal { args: terms, ..own.clone() }),
                (Formula::Unknown(what, _), ..) => Formula::Unknown(what.clone(), terms),
                (Formula::Foreach(..), [member], [domain]) => {
                    Formula::Foreach(*member, domain.clone(), Formula::all(parts).into())
                }
                (Formula::Any(_), ..) => Formula::any(parts),
                _ => Formula::exists(bound, Formula::all(parts)),
            })
        })
    }

    fn renamed_terms(&mut self, terms: &[LogTerm], renaming: &mut Renaming) -> Expanded<Vec<LogTerm>> {
        terms.iter().map(|term| self.nested(|this| this.renamed_term(term, renaming))).collect()
    }

    fn renamed_term(&mut self, term: &LogTerm, renaming: &mut Renaming) -> Expanded<LogTerm> {
        Ok(LogTerm::new(match term.shape() {
            Shape::Var(var) => Shape::Var(*renaming.get(var).unwrap_or(var)),
            Shape::Int(integer) => Shape::Int(integer.clone()),
            Shape::Compound(functor, args) => Shape::Compound(functor.clone(), self.renamed_terms(args, renaming)?),
            Shape::Apply(function, args) => Shape::Apply(function.clone(), self.renamed_terms(args, renaming)?),
            Shape::Collect(own) => {
                let domain = self.nested(|this| this.renamed_term(&own.domain, renaming))?;
                let element = self.rebind(own.element, renaming);
                let result = if own.result == own.element { element } else { self.rebind(own.result, renaming) };
                let condition = self.renamed(&own.condition, renaming)?;
                Shape::Collect(Box::new(Collection { result, element, domain, condition }))
            }
        }))
    }
}
