//! States the clauses that are predicates: constraints, properties, invariants and assertions.

use rustc_hash::FxHashMap;
use setspec_solver::{Op, Term, Var};

use super::step::conditions_at;
use super::{Lowerer, terms};
use crate::b::declarations::{Id, Instance, ROOT, Role};
use crate::b::syntax::{self, Form};
use crate::b::token::Infix;
use crate::{Claim, ClaimKind, Diagnostic, Expr, Formula, Name, Span};

pub(super) struct Axiom {
    /// How many inclusions must be proved before it.
    pub stage: usize,
    pub instance: usize,
    pub is_property: bool,
    pub formula: Formula,
}

impl Lowerer<'_> {
    /// The conjuncts of a clause that have no errors. Each is named by its `/*@label name */`, or by its number.
    fn clause(&mut self, position: usize, conjuncts: &[syntax::Formula], stem: &str, needs: &[usize]) -> Vec<Formula> {
        let instance = &self.development.instances[position];
        self.step.instance = position;
        let mut formulas = Vec::new();
        for (conjunct, number) in conjuncts.iter().zip(1..) {
            self.has_failed = self.broken.contains(&conjunct.span);
            let expr = (!self.has_failed).then(|| self.formula(conjunct));
            let Some(expr) = expr.filter(|_| !self.has_failed) else {
                if stem != "assertion" {
                    self.machine.incomplete = Some("a property or an invariant has errors".to_owned());
                }
                continue;
            };
            if stem == "property" && needs.is_empty() {
                self.facts.learn(expr.term());
            }
            let prefix = instance.site.map(|_| format!("{}.", instance.full_name())).unwrap_or_default();
            let label = self.label(instance, conjunct.span).map(|label| format!("{prefix}{label}"));
            let name = self.unique_name(label, &format!("{prefix}{stem}{number}"));
            if stem == "property" && position == ROOT && self.machine.suspect.is_none() {
                let hint = "B reads `A <=> B & C` as `(A <=> B) & C`. Are brackets missing, as in `A <=> (B & C)`?";
                let is_equivalence = |part: &syntax::Formula| matches!(part.form, Form::Infix(Infix::Equivalent, ..));
                let is_torn = |whole: &syntax::Formula| matches!(&whole.form, Form::And(parts) | Form::Or(parts) if parts.iter().any(is_equivalence));
                let is_suspect = conjunct.find(&is_torn).is_some() || conjuncts.len() > 1 && is_equivalence(conjunct);
                self.machine.suspect = is_suspect.then_some((conjunct.span, hint));
            }
            let (span, trusted) = (instance.site.unwrap_or(conjunct.span), instance.site.is_some());
            formulas.push(Formula { name: Name::new(name, span), span, expr, trusted, needs: needs.to_vec() });
        }
        formulas
    }

    fn label(&self, instance: &Instance, conjunct: Span) -> Option<String> {
        let comment = instance
            .text
            .comments
            .get(instance.text.comments.partition_point(|own| *own < conjunct).checked_sub(1)?)?;
        let pragma = self.text.text(*comment).strip_prefix("/*@")?.strip_suffix("*/")?;
        let label = pragma.trim().strip_prefix("label")?.trim().trim_matches('"');
        let between = self.text.text(Span { start: comment.end, end: conjunct.start, ..conjunct });
        let is_adjacent = comment.file == conjunct.file && between.trim().is_empty();
        (is_adjacent && !label.is_empty() && !label.contains('/')).then(|| label.to_owned())
    }

    /// The constraints of each inclusion are proved from those axioms that do not depend on it, or on a later one.
    pub(super) fn axioms_and_constraints(&mut self, is_narrowed: bool) {
        let (equations, has_values_failed) = (self.value_equations(), self.has_failed);
        let inclusions = self.trust.inclusions.clone().into_iter();
        let claims: Vec<_> =
            inclusions.map(|own| (own.0 != ROOT).then(|| self.inclusion(own.0, own.1)).ok_or(own.1)).collect();
        let mut axioms: Vec<_> = equations
            .iter()
            .map(|own| Axiom { stage: 1, instance: ROOT, is_property: false, formula: own.clone() })
            .collect();
        axioms.extend(self.staged_axioms());
        axioms.sort_by_key(|own| own.stage);
        for (earlier, claim) in claims.iter().cloned().enumerate() {
            let only_axioms = Some((0..axioms.partition_point(|own| own.stage <= earlier)).collect());
            self.has_failed = has_values_failed || self.machine.incomplete.is_some();
            let claim = claim.map_or_else(
                |place| self.valuation(place, &equations, &axioms, &claims),
                |own| Claim { only_axioms, ..own },
            );
            self.machine.claims.push(claim);
        }
        for Axiom { instance, formula, .. } in axioms {
            let trusted = formula.trusted && (!is_narrowed || self.development.is_in_chain(instance));
            self.machine.axioms.push(Formula { trusted, ..formula });
        }
    }

    /// A clause of a refinement, after what it leaves unwritten: that its names of this role equal those of the level
    /// above, and that they lie in the sets that VALUES gives.
    fn whole_clause(
        &mut self,
        position: usize,
        role: &Role,
        mut written: Vec<Formula>,
        needs: &[usize],
    ) -> Vec<Formula> {
        let (development, instance) = (self.development, &self.development.instances[position]);
        let mut unwritten = Vec::new();
        for &(upper, own) in instance.text.repeated.iter().filter(|own| development[own.0].role == *role) {
            let Some((theirs, ours)) = self.value(upper).zip(self.value(own)) else { continue };
            let span = instance
                .site
                .or(development.instances[development[own].instance].site)
                .unwrap_or(development[own].span);
            let is_declared_here = self.text.text(span) == &*development[own].name;
            let place = if is_declared_here { span } else { development[upper].span };
            let complaint = "differs from its namesake in the level above";
            let equation = Expr::quoting(&Expr::worded(ours.equals(&theirs), complaint, place), Vec::new(), span);
            unwritten.push((development[own].name.to_string(), span, equation));
        }
        let site = instance.site.unwrap_or(instance.text.machine.name.span);
        let is_own = |id: &&Id| development[**id].role == *role && development[**id].instance == position;
        let names: Vec<_> =
            instance.globals.iter().filter(is_own).filter_map(|id| Some((*id, self.values.get(id)?.clone()))).collect();
        let said = Term::all(
            unwritten.iter().map(|own| &own.2).chain(written.iter().map(|own| &own.expr)).map(|own| own.term().clone()),
        );
        let mut more: Vec<_> = self.confinement(&names, &said).into_iter().map(|own| Expr::leaf(own, site)).collect();
        if *role == Role::Constant {
            more.extend(self.are_sets_fit(position));
        }
        unwritten.extend(more.into_iter().map(|own| ("sets".to_owned(), site, own)));
        let prefix = instance.site.map(|_| format!("{}.", instance.full_name())).unwrap_or_default();
        let formulas = unwritten.into_iter().map(|(name, span, expr)| {
            let name = Name::new(self.unique_name(None, &format!("{prefix}{name}")), span);
            Formula { name, span, expr, trusted: position != ROOT, needs: needs.to_vec() }
        });
        written.splice(..0, formulas.collect::<Vec<_>>());
        written
    }

    fn unique_name(&mut self, label: Option<String>, plain: &str) -> String {
        let mut names =
            label.into_iter().chain([plain.to_owned()]).chain((2..).map(|count| format!("{plain}_{count}")));
        names.find(|name| self.result_names.insert(name.clone())).unwrap_or_else(|| plain.to_owned())
    }

    fn staged_axioms(&mut self) -> Vec<Axiom> {
        let development = self.development;
        let machine = |position: usize| &development.instances[position].text.machine;
        let open = (0..development.instances.len()).filter(|own| development.instances[*own].includer.is_none());
        let constraints = open.map(|own| (own, &machine(own).constraints, "constraint"));
        let properties = development.order().into_iter().map(|own| (own, &machine(own).properties, "property"));
        let (mut axioms, mut stages) = (Vec::new(), FxHashMap::<Var, usize>::default());
        for (position, conjuncts, stem) in constraints.chain(properties) {
            let needs = self.trust.needs_of_properties(development, position);
            let first = needs.last().map_or(0, |last| last + 1);
            let is_own = |var: &Var| self.constants.get(var) == Some(&position);
            stages.extend(self.constants.keys().filter(|var| is_own(var)).map(|var| (var.clone(), first)));
            let mut written = self.clause(position, conjuncts, stem, &needs);
            if stem == "property" {
                written = self.whole_clause(position, &Role::Constant, written, &needs);
            }
            for axiom in written {
                // To be well defined, it may need what later stages say of its constants.
                let mentioned = axiom.expr.term().free_variables();
                let last = mentioned.iter().filter_map(|var| stages.get(var).copied()).fold(first, usize::max);
                let own = mentioned.into_iter().filter(|var| self.constants.get(var) == Some(&position));
                stages.extend(own.map(|var| (var, last)));
                let stage = if axiom.expr.is_partial() { last } else { first };
                axioms.push(Axiom { stage, instance: position, is_property: stem == "property", formula: axiom });
            }
        }
        axioms
    }

    /// The other machines' assertions stand among them. Returns whether another machine's invariant speaks of state
    /// that it does not control, and so need not hold when its operations are called.
    pub(super) fn invariants(&mut self, are_proved_here: bool) -> bool {
        let (development, mut is_exposed) = (self.development, false);
        let owner =
            |(id, own): (&Id, &usize)| (self.machine.variables[*own].before.var.clone(), development[*id].instance);
        let owners: FxHashMap<_, _> = self.positions.iter().map(owner).collect();
        for position in development.order() {
            let (machine, is_running) =
                (&development.instances[position].text.machine, self.trust.is_running[position]);
            if self.trust.is_unproved[position] {
                let own = &development.instances[position];
                let message = format!(
                    "`{}` was proved for set parameters that are whole types, so its invariant is not assumed here.",
                    own.full_name()
                );
                let warning = Diagnostic::warning(own.site.unwrap_or_default(), "Invariant not assumed", message);
                self.diagnostics.push(warning.with_hint("Include it, and it is proved again for the sets given."));
                continue;
            }
            let is_linked = !development.is_in_chain(position);
            let is_assumed = position != ROOT && (is_running || !are_proved_here || !is_linked);
            let needs = if is_assumed { self.trust.needs[position].clone() } else { Vec::new() };
            let written = self.clause(position, &machine.invariant, "inv", &needs);
            let mut formulas = self.whole_clause(position, &Role::Variable, written, &needs);
            for formula in &formulas {
                let mentioned = formula.expr.term().free_variables();
                let mentioned: Vec<_> = mentioned.iter().filter_map(|var| owners.get(var).copied()).collect();
                is_exposed |= is_linked && mentioned.iter().any(|own| !development.is_within(*own, position));
                if is_running
                    && mentioned.iter().all(|own| development.is_within(*own, development.outermost(position)))
                {
                    self.seen_invariants.push(formula.clone());
                } else if let Some(seen) = mentioned.iter().find(|own| {
                    self.trust.is_running[**own] && development.outermost(**own) != development.outermost(position)
                }) {
                    let name = development.instances[*seen].full_name();
                    let conjunct = if position == ROOT { "this conjunct" } else { &format!("`{}`", formula.name.text) };
                    let message = format!("`{name}` is only seen, so its own operations may break {conjunct}.");
                    // As glue, it would not survive a step of that machine.
                    let report =
                        if position == ROOT && self.levels.len() > 1 { Diagnostic::error } else { Diagnostic::warning };
                    let warning = report(formula.span, "Another machine's state", message);
                    self.diagnostics.push(warning.with_hint("In B, an invariant may not mention a seen variable."));
                }
            }
            if position != ROOT {
                formulas.extend(self.clause(position, &machine.assertions, "assertion", &needs));
            }
            self.machine.invariants.extend(formulas);
            self.owners.resize(self.machine.invariants.len(), position);
        }
        // Not sooner: a conjunct must be well defined after a step too, where the others are not assumed.
        let certain = self.machine.invariants.iter().filter(|invariant| invariant.needs.is_empty());
        certain.for_each(|invariant| self.facts.learn(invariant.expr.term()));
        is_exposed
    }

    pub(super) fn assertions(&mut self) {
        let assertions = &self.development.instances[ROOT].text.machine.assertions;
        for Formula { name, span, expr, .. } in self.clause(ROOT, assertions, "assertion", &[]) {
            self.machine.claims.push(Claim::new(ClaimKind::Assertion, name, span, Ok(expr)));
        }
    }

    /// The arguments of an included machine meet its CONSTRAINTS, and its sets are finite and not empty.
    fn inclusion(&mut self, position: usize, span: Span) -> Claim {
        let (development, included) = (self.development, &self.development.instances[position]);
        let (mut arguments, mut sets) = (Vec::new(), Vec::new());
        (self.has_failed, self.step.instance) = (false, included.includer.unwrap_or(ROOT));
        for (parameter, argument) in
            included.parameters.iter().filter_map(|id| Some((*id, development.arguments.get(id)?)))
        {
            let argument = self.formula(argument);
            if development[parameter].role == Role::SetParameter {
                sets.extend([Term::unary(Op::Finite, argument.term()), terms::is_inhabited(argument.term())]);
            }
            let placed = Expr::derived(argument.term().clone(), [], conditions_at(&argument, span), span);
            arguments.push(if argument.span().file == span.file { argument } else { placed });
        }
        let (is_whole, written) = (!self.has_failed, &included.text.machine.constraints);
        let constraints = self.clause(position, written, "constraint", &[]);
        let is_whole = is_whole && constraints.len() == written.len();
        let sets = sets.into_iter().map(|own| Expr::leaf(own, span));
        let goals: Vec<_> = sets.chain(constraints.into_iter().map(|constraint| constraint.expr)).collect();
        let term = Term::all(goals.iter().map(|goal| goal.term().clone()));
        let body = Expr::derived(term, arguments, conditions_at(&Expr::new(Op::And, goals, span), span), span);
        let name = Name::new(format!("{}.constraints", included.full_name()), span);
        self.result_names.insert(name.text.to_string());
        Claim::new(ClaimKind::Lemma, name, span, is_whole.then_some(body).ok_or_else(|| "they have errors".to_owned()))
    }
}
