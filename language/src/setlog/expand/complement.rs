//! Logical negation, which unlike `neg` holds exactly where its formula does not.
//!
//! An existential variable must be given by an equation or taken from a set. Any other would need a quantifier over
//! all values, and makes the negation an unknown.

use setspec_solver::Op;

use super::expander::{Expanded, Expander, WrongKinds};
use super::rewriting::Rewriting;
use crate::setlog::untyped::{
    Formula, Function, Functor, Literal, LogTerm, Relation, TermForm, Test, ValueKind, VarId,
};

impl Expander<'_> {
    pub(super) fn complement_of(&mut self, expand: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        self.complement_where(WrongKinds::Count, expand)
    }

    pub(super) fn complement_where(
        &mut self,
        wrong_kinds: WrongKinds,
        expand: impl FnOnce(&mut Self) -> Expanded,
    ) -> Expanded {
        // A declaration is no part of what is negated.
        let was_typed = std::mem::replace(&mut self.is_typed, false);
        let formula = self.branch(expand);
        (self.is_typed, self.wrong_kinds) = (was_typed, wrong_kinds);
        let formula = self.rewrite(&formula?, &mut Rewriting::default())?;
        self.complement(formula)
    }

    fn complement(&mut self, formula: Formula) -> Expanded {
        self.nested(|this| {
            Ok(match formula {
                Formula::Truth(truth) => Formula::Truth(!truth),
                Formula::All(parts) => Formula::any(this.complements(parts)?),
                Formula::Any(parts) => Formula::all(this.complements(parts)?),
                Formula::Unknown(..) => formula,
                Formula::Exists(vars, body) => this.none_exists(vars, body.into_conjuncts())?,
                Formula::Literal(Literal { relation, positive, args }) => {
                    let mut ways = Vec::new();
                    args.iter().for_each(|arg| ways_to_be_ill_formed(arg, &mut ways));
                    if relation != Relation::In {
                        ways.extend(relation.signature().needs(&args).map(|(arg, test)| fails(arg, test)));
                    }
                    Formula::any([this.ill_formed(ways), Formula::literal(relation, !positive, args)])
                }
                Formula::Foreach(member, domain, body) => {
                    let mut ways = vec![this.ill_formed(not_a_set(&domain))];
                    let is_member = Formula::literal(Relation::In, true, [LogTerm::var(member), domain]);
                    ways.push(Formula::exists(vec![member], Formula::all([is_member, this.complement(*body)?])));
                    Formula::any(ways)
                }
            })
        })
    }

    fn ill_formed(&self, ways: Vec<Formula>) -> Formula {
        let what = "a case in which a value is of the wrong kind, so that a formula and its `neg` both fail";
        match (Formula::any(ways), self.wrong_kinds) {
            // Where the text itself shows the wrong kind, nothing is in doubt.
            (ways @ Formula::Truth(_), _) | (ways, WrongKinds::Count) => ways,
            (ways, WrongKinds::AreUnknown) => Formula::all([ways, Formula::Unknown(what.into(), Vec::new())]),
            (_, WrongKinds::AreLeftOut) => Formula::Truth(false),
        }
    }

    fn complements(&mut self, formulas: Vec<Formula>) -> Expanded<Vec<Formula>> {
        formulas.into_iter().map(|formula| self.complement(formula)).collect()
    }

    fn none_exists(&mut self, mut vars: Vec<VarId>, conjuncts: Vec<Formula>) -> Expanded {
        let (mut waiting, mut inner, mut outer) = (conjuncts, Vec::new(), Vec::new());
        waiting.reverse();
        while let Some(conjunct) = waiting.pop() {
            self.spend(conjunct.size() as usize * (1 + vars.len() / 16))?;
            match conjunct {
                Formula::All(parts) => waiting.extend(parts.into_iter().rev()),
                Formula::Exists(more, body) if first_mentioned(&body, &vars).is_some() => {
                    vars.extend(more);
                    waiting.push(*body);
                }
                _ if first_mentioned(&conjunct, &vars).is_some() => inner.push(conjunct),
                _ => outer.push(conjunct),
            }
        }
        let mut ways = self.complements(outer)?;
        if !inner.is_empty() {
            ways.push(self.nested(|this| this.eliminate_one(vars, inner))?);
        }
        Ok(Formula::any(ways))
    }

    /// Every conjunct mentions one of the variables.
    fn eliminate_one(&mut self, mut vars: Vec<VarId>, mut conjuncts: Vec<Formula>) -> Expanded {
        if let Some((pattern, value)) = take_source(&mut conjuncts, &Relation::Equal, &vars) {
            let mut ways = Vec::new();
            ways_to_be_ill_formed(&value, &mut ways);
            let mut ways = vec![self.ill_formed(ways)];
            let (found, equation) = match pattern.form() {
                TermForm::Compound(functor, args) => {
                    ways.push(Formula::test(false, &value, Test::Is(ValueKind::Compound(functor.clone(), args.len()))));
                    let found: Vec<_> = args.iter().map(|_| self.bindings.unlisted(&"Part".into())).collect();
                    let parts: Vec<_> = found.iter().copied().map(LogTerm::var).collect();
                    conjuncts.extend(args.iter().zip(&parts).map(|(arg, part)| Formula::equal(true, arg, part)));
                    (found, Formula::equal(true, &value, &LogTerm::compound(functor.clone(), parts)))
                }
                _ => (pattern.as_var().into_iter().collect(), Formula::equal(true, &pattern, &value)),
            };
            vars.retain(|var| !found.contains(var));
            ways.push(Formula::exists(found, Formula::all([equation, self.none_exists(vars, conjuncts)?])));
            return Ok(Formula::any(ways));
        }
        if let Some((pattern, set)) = take_source(&mut conjuncts, &Relation::In, &vars) {
            let member = self.bindings.unlisted(&"Member".into());
            conjuncts.push(Formula::equal(true, &pattern, &LogTerm::var(member)));
            let mut ways = vec![self.ill_formed(not_a_set(&set))];
            ways.push(Formula::Foreach(member, set, self.none_exists(vars, conjuncts)?.into()));
            return Ok(Formula::any(ways));
        }
        if let Some(position) = conjuncts.iter().position(|conjunct| matches!(conjunct, Formula::Any(_))) {
            let choice = conjuncts.remove(position);
            let cases = choice.parts().iter().map(|alternative| {
                let (vars, conjuncts) = self.renamed_apart(&vars, conjuncts.iter().chain([alternative]))?;
                self.none_exists(vars, conjuncts)
            });
            return Ok(Formula::all(cases.collect::<Expanded<Vec<_>>>()?));
        }
        if let Some(bounded) = self.without_loose_limit(&vars, &mut conjuncts) {
            conjuncts.push(bounded);
            return self.none_exists(vars, conjuncts);
        }
        let formula = Formula::All(conjuncts);
        let name = first_mentioned(&formula, &vars).map_or("_", |var| self.bindings.name(var));
        let what = format!("the negation of a formula with the existential variable `{name}`");
        let mut others = Vec::new();
        formula.visit_variables(&mut |var| others.extend((!vars.contains(&var)).then(|| LogTerm::var(var))));
        Ok(Formula::Unknown(what.into(), others))
    }

    /// Removes a conjunct such as `subset(S,int(M,_))`, and gives what it says of the members of the finite set.
    fn without_loose_limit(&mut self, vars: &[VarId], conjuncts: &mut Vec<Formula>) -> Option<Formula> {
        let mut uses = Vec::new();
        conjuncts.iter().for_each(|conjunct| conjunct.visit_variables(&mut |var| uses.push(var)));
        let is_loose = |limit: &LogTerm| {
            limit.as_var().is_some_and(|var| vars.contains(&var) && uses.iter().filter(|own| **own == var).count() == 1)
        };
        let (position, set, limits) = conjuncts.iter().enumerate().find_map(|(position, conjunct)| {
            let Formula::Literal(Literal { relation: Relation::Subset, positive: true, args }) = conjunct else {
                return None;
            };
            let TermForm::Apply(Function::Solver(Op::Interval), limits) = args.last()?.form() else { return None };
            limits.iter().any(is_loose).then(|| (position, args[0].clone(), limits.clone()))
        })?;
        conjuncts.remove(position);
        let member = self.bindings.unlisted(&"Member".into());
        let value = LogTerm::var(member);
        let mut kinds = Vec::new();
        let mut tests = vec![Formula::test(true, &value, Test::INT)];
        for (limit, is_lower) in limits.iter().zip([true, false]).filter(|(limit, _)| !is_loose(limit)) {
            let sides = if is_lower { [limit.clone(), value.clone()] } else { [value.clone(), limit.clone()] };
            kinds.push(Formula::test(true, limit, Test::INT));
            tests.push(Formula::literal(Relation::LessEqual, true, sides));
        }
        Some(Formula::all(kinds.into_iter().chain([Formula::Foreach(member, set, Formula::all(tests).into())])))
    }
}

fn first_mentioned(formula: &Formula, vars: &[VarId]) -> Option<VarId> {
    let mut first = None;
    formula.visit_variables(&mut |var| first = first.or_else(|| vars.contains(&var).then_some(var)));
    first
}

/// Removes a conjunct that relates a variable or a compound term to a term without any of the variables.
fn take_source(conjuncts: &mut Vec<Formula>, wanted: &Relation, vars: &[VarId]) -> Option<(LogTerm, LogTerm)> {
    let is_source = |(pattern, source): &(&LogTerm, &LogTerm)| {
        let mut is_known = true;
        source.visit_variables(&mut |var| is_known &= !vars.contains(&var));
        match pattern.form() {
            TermForm::Compound(functor, _) => is_known && *functor != Functor::OpenList,
            form => is_known && matches!(form, TermForm::Var(_)),
        }
    };
    let (position, source) = conjuncts.iter().enumerate().find_map(|(position, conjunct)| match conjunct {
        Formula::Literal(Literal { relation, positive: true, args }) if relation == wanted => {
            let [left, right] = args.as_slice() else { return None };
            let sides = [(left, right), (right, left)].into_iter().take(if *wanted == Relation::Equal { 2 } else { 1 });
            sides.into_iter().find(is_source).map(|(pattern, source)| (position, (pattern.clone(), source.clone())))
        }
        _ => None,
    })?;
    conjuncts.remove(position);
    Some(source)
}

fn fails(term: &LogTerm, test: Test) -> Formula {
    let wrong_kind = Formula::test(false, term, Test::Is(test.outer_kind()));
    if matches!(test, Test::SetOf(_)) {
        Formula::any([wrong_kind, Formula::test(false, term, test)])
    } else {
        wrong_kind
    }
}

fn not_a_set(term: &LogTerm) -> Vec<Formula> {
    let mut ways = vec![fails(term, Test::SET)];
    ways_to_be_ill_formed(term, &mut ways);
    ways
}

fn ways_to_be_ill_formed(term: &LogTerm, ways: &mut Vec<Formula>) {
    match term.form() {
        TermForm::Apply(function, args) => {
            ways.extend(function.signature().needs(args).map(|(arg, test)| fails(arg, test)))
        }
        TermForm::Collect(collection) => ways.push(fails(&collection.domain, Test::SET)),
        _ => {}
    }
    term.form().args().iter().filter(|arg| !arg.is_structure()).for_each(|arg| ways_to_be_ill_formed(arg, ways));
}
