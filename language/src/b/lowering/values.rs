//! VALUES: that the values meet the PROPERTIES of the chain, and what a valued set does to the text above.

use setspec_logic::{Op, Sort, Term, conjuncts};

use super::clauses::Axiom;
use super::{Lowerer, terms};
use crate::b::declarations::{Declaration, Id, ROOT, Role};
use crate::b::syntax::{self, Header};
use crate::spec::Witnesses;
use crate::types::Ty;
use crate::{Claim, ClaimKind, Expr, Formula, Name, Span};

impl Lowerer<'_> {
    /// Where an implementation owes the PROPERTIES of its chain.
    pub(super) fn valuation_place(&self) -> Option<Span> {
        let (development, root) = (self.development, &self.development.instances[ROOT].text.machine);
        let mut chain = development.instances.iter().enumerate().filter(|own| development.is_in_chain(own.0));
        let has_properties = chain.any(|own| !own.1.text.machine.properties.is_empty());
        let is_owed = root.header == Header::Implementation && has_properties;
        root.values.as_ref().map(|own| own.0).or(is_owed.then_some(root.name.span))
    }

    /// The equations of VALUES. They are read before anything is known from the PROPERTIES.
    pub(super) fn value_equations(&mut self) -> Vec<Formula> {
        let values = self.development.instances[ROOT].text.machine.values.iter().flat_map(|own| &own.1);
        (self.has_failed, self.step.instance) = (false, ROOT);
        let equation = |(name, value): &(syntax::Name, _)| {
            let (constant, value) = (Expr::leaf(self.value(name.declaration?)?, name.span), self.formula(value));
            let span = name.span.to(value.span());
            let (name, expr) = (Name::new("VALUES", name.span), Expr::new(Op::Equal, [constant, value], span));
            Some(Formula { name, span, expr, trusted: true, needs: vec![0] })
        };
        values.filter_map(equation).collect()
    }

    /// The claim assumes nothing that the chain says of its constants: a bad value would contradict that.
    pub(super) fn valuation(
        &self,
        place: Span,
        equations: &[Formula],
        axioms: &[Axiom],
        inclusions: &[Result<Claim, Span>],
    ) -> Claim {
        let development = self.development;
        let is_open =
            |(_, own): &(Id, &Declaration)| own.role == Role::Constant && development.is_in_chain(own.instance);
        let open = (0..).map(Id).zip(&development.declarations).filter(is_open);
        let mut open: Vec<_> = open.filter_map(|(id, _)| self.values.get(&id)?.as_var().cloned()).collect();
        let is_about_chain = |own: &Axiom| open.iter().any(|var| own.formula.expr.term().mentions(var));
        // What is said of a set without a value cannot be shown, since it may need a size.
        let is_chain_set = |own: &&Declaration| own.role == Role::Set && development.is_in_chain(own.instance);
        let is_linked_set = |ty: &Ty| {
            development
                .declarations
                .iter()
                .any(|own| own.role == Role::Set && own.ty == *ty && !development.is_in_chain(own.instance))
        };
        let sets = development.declarations.iter().filter(is_chain_set).filter(|own| !is_linked_set(&own.ty));
        let unvalued: Vec<_> = sets.filter_map(|own| self.types.sort(&own.ty)?.element().cloned()).collect();
        let is_owed = |own: &Axiom| own.is_property && development.is_in_chain(own.instance);
        let goals = axioms.iter().filter(|own| is_owed(own) && !involves(own.formula.expr.term(), &unvalued));
        let goals: Vec<_> = goals.map(|own| Expr::quoting(&own.formula.expr, Vec::new(), place)).collect();
        let is_known = |own: &Axiom| own.stage == 0 && !is_owed(own) && !is_about_chain(own);
        let only_axioms = Some((0..axioms.len()).filter(|own| is_known(&axioms[*own])).collect());

        open.retain(|var| equations.iter().all(|own| own.expr.term().args().first() != Some(&Term::var(var))));
        // An import's constraints are proved from the values, so here its properties hold only under them.
        let constraint =
            |claim: &usize| Some(inclusions.get(*claim)?.as_ref().ok()?.body.as_ref().ok()?.term().clone());
        let under_constraints = |own: &Axiom| {
            let constraints: Option<Vec<_>> = own.formula.needs.iter().map(constraint).collect();
            Some(Term::all(constraints?).implies(own.formula.expr.term()))
        };
        let imported = axioms.iter().filter(|own| own.stage > 0 && !development.is_in_chain(own.instance));
        let imported: Vec<_> =
            imported.filter_map(under_constraints).filter(|own| !open.iter().any(|var| own.mentions(var))).collect();
        let witnesses = Witnesses::of(open, goals.iter(), true);
        let known =
            equations.iter().map(|own| own.expr.clone()).chain(imported.into_iter().map(|own| Expr::leaf(own, place)));
        let hypotheses = known.chain(witnesses.equations(true, place)).collect();
        let body =
            if self.has_failed { Err("it has errors".to_owned()) } else { Ok(witnesses.some_choice(goals, place).0) };
        let span = equations.last().map_or(place, |last| place.to(last.span));
        Claim {
            hypotheses,
            only_axioms,
            failure: Some("the values do not meet the PROPERTIES"),
            ..Claim::new(ClaimKind::Lemma, Name::new("VALUES", place), span, body)
        }
    }

    /// What a deferred set was by its nature, and must still be with a value.
    pub(super) fn are_sets_fit(&mut self, instance: usize) -> Vec<Expr> {
        let (development, mut facts) = (self.development, Vec::new());
        let mut sets: Vec<_> = development.valued_sets.iter().map(|own| own.1).collect();
        sets.sort_unstable();
        sets.dedup();
        for id in sets.into_iter().filter(|id| development[*id].instance == instance) {
            let Some(set) = self.value(id) else { continue };
            let span = development[id].span;
            facts.push(Expr::worded(Term::unary(Op::Finite, &set), "is a deferred set, and must be finite", span));
            facts.push(Expr::worded(terms::is_inhabited(&set), "is a deferred set, and must not be empty", span));
        }
        facts
    }

    /// Above an implementation, a name whose type was a deferred set ranges over that set's value, and not over all
    /// integers. Gives the conditions that say so, for the names that the predicate does not confine already.
    pub(super) fn confinement(&mut self, names: &[(Id, Term)], predicate: &Term) -> Vec<Term> {
        if self.development.valued_sets.is_empty() {
            return Vec::new();
        }
        let carrier = |(id, value): &(Id, Term)| {
            let former = self.development[*id].former_sort.as_ref()?;
            Some((value.clone(), self.carrier(former, value.sort())?))
        };
        let mut open: Vec<_> = names.iter().filter_map(carrier).collect();
        for conjunct in conjuncts(predicate) {
            if let (Op::In | Op::Subset | Op::Equal, [name, set]) = (conjunct.op(), conjunct.args())
                && open.iter().filter_map(|own| own.0.as_var()).all(|var| !set.mentions(var))
            {
                open.retain(|own| own.0 != *name);
            }
        }
        open.iter().map(|(value, carrier)| value.is_in(carrier)).collect()
    }

    /// The predicate on the names, with their [`Self::confinement`].
    pub(super) fn confined(&mut self, names: &[(Id, Term)], predicate: Expr) -> Expr {
        let (conditions, span) = (self.confinement(names, predicate.term()), predicate.span());
        if conditions.is_empty() {
            predicate
        } else {
            Expr::new(Op::And, [Expr::leaf(Term::all(conditions), span), predicate], span)
        }
    }

    pub(super) fn is_valued_set(&self, term: &Term) -> bool {
        self.development.valued_sets.iter().any(|own| self.values.get(&own.1) == Some(term))
    }

    /// The values of `sort` that are values of the `former` one. `None` if all are.
    fn carrier(&mut self, former: &Sort, sort: &Sort) -> Option<Term> {
        match (former, sort) {
            (Sort::Set(former), Sort::Set(sort)) => Some(Term::unary(Op::Subsets, &self.carrier(former, sort)?)),
            (Sort::Pair(former), Sort::Pair(sorts)) => {
                match (self.carrier(&former.0, &sorts.0), self.carrier(&former.1, &sorts.1)) {
                    (None, None) => None,
                    (first, second) => {
                        let [first, second] = [(first, &sorts.0), (second, &sorts.1)]
                            .map(|(own, sort)| own.unwrap_or_else(|| Term::universe(sort)));
                        Some(Term::binary(Op::Product, &first, &second))
                    }
                }
            }
            _ => {
                let mut sets = self.development.valued_sets.iter().chain(&self.development.set_parameters);
                self.value(sets.find(|own| own.0 == *former)?.1).filter(|own| self.is_valued_set(own))
            }
        }
    }
}

/// Whether any part has one of these deferred sets in its type.
fn involves(term: &Term, sets: &[Sort]) -> bool {
    let mut is_found = false;
    for sort in term.op().bound().iter().map(|own| own.sort()).chain([term.sort()]).filter(|_| !sets.is_empty()) {
        sort.visit_given(&mut |name| is_found |= sets.contains(&Sort::Given(name.clone())));
    }
    is_found || !sets.is_empty() && term.args().iter().any(|own| involves(own, sets))
}
