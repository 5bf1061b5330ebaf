//! States the clauses that are predicates: constraints, properties, invariants and assertions.

use rustc_hash::FxHashMap;
use setspec_solver::{Op, Term, Var};

use super::step::conditions_at;
use super::{Lowerer, terms};
use crate::b::declarations::{Id, Instance, ROOT, Role};
use crate::b::syntax::{self, Form};
use crate::b::token::Infix;
use crate::{Claim, ClaimKind, Diagnostic, Expr, Formula, Name, Span};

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
            let numbered = format!("{prefix}{stem}{number}");
            let mut names =
                label.into_iter().chain([numbered.clone()]).chain((2..).map(|count| format!("{numbered}_{count}")));
            let name = names.find(|name| self.result_names.insert(name.clone())).unwrap_or(numbered);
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
    pub(super) fn axioms_and_constraints(&mut self) {
        let claims: Vec<_> =
            self.trust.inclusions.clone().into_iter().map(|own| self.inclusion(own.0, own.1)).collect();
        let mut axioms = self.staged_axioms();
        axioms.sort_by_key(|(stage, _)| *stage);
        for (earlier, claim) in claims.into_iter().enumerate() {
            let assumed = axioms.partition_point(|(stage, _)| *stage <= earlier);
            self.machine.claims.push(Claim { only_axioms: Some((0..assumed).collect()), ..claim });
        }
        self.machine.axioms = axioms.into_iter().map(|(_, axiom)| axiom).collect();
    }

    /// Each with the number of inclusions that must be proved before it.
    fn staged_axioms(&mut self) -> Vec<(usize, Formula)> {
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
            for axiom in self.clause(position, conjuncts, stem, &needs) {
                // To be well defined, it may need what later stages say of its constants.
                let mentioned = axiom.expr.term().free_variables();
                let last = mentioned.iter().filter_map(|var| stages.get(var).copied()).fold(first, usize::max);
                let own = mentioned.into_iter().filter(|var| self.constants.get(var) == Some(&position));
                stages.extend(own.map(|var| (var, last)));
                axioms.push((if axiom.expr.is_partial() { last } else { first }, axiom));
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
            let is_assumed = position != ROOT && (is_running || !are_proved_here);
            let needs = if is_assumed { self.trust.needs[position].clone() } else { Vec::new() };
            let mut formulas = self.clause(position, &machine.invariant, "inv", &needs);
            for formula in &formulas {
                let mentioned = formula.expr.term().free_variables();
                let mentioned: Vec<_> = mentioned.iter().filter_map(|var| owners.get(var).copied()).collect();
                is_exposed |= position != ROOT && mentioned.iter().any(|own| !development.is_within(*own, position));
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
                    let warning = Diagnostic::warning(formula.span, "Another machine's state", message);
                    self.diagnostics.push(warning.with_hint("In B, an invariant may not mention a seen variable."));
                }
            }
            if position != ROOT {
                formulas.extend(self.clause(position, &machine.assertions, "assertion", &needs));
            }
            self.machine.invariants.extend(formulas);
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
