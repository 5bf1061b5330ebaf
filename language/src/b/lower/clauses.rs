//! States the clauses that are predicates: constraints, properties, invariants and assertions.

use rustc_hash::FxHashSet;
use setspec_solver::{Op, Term};

use super::{Lowerer, terms};
use crate::b::declarations::{Instance, ROOT, Role};
use crate::b::syntax;
use crate::{Claim, ClaimKind, Expr, Formula, Name, Span};

impl Lowerer<'_> {
    /// The conjuncts of a clause that have no errors. Each is named by its `/*@label name */`, or by its number.
    fn clause(&mut self, position: usize, conjuncts: &[syntax::Formula], stem: &str) -> Vec<Formula> {
        let instance = &self.program.instances[position];
        self.step.instance = position;
        let mut formulas = Vec::new();
        let mut labels = FxHashSet::default();
        for (conjunct, number) in conjuncts.iter().zip(1..) {
            self.has_failed = self.program.broken.contains(&conjunct.span);
            let expr = (!self.has_failed).then(|| self.formula(conjunct));
            let Some(expr) = expr.filter(|_| !self.has_failed) else {
                if stem != "assertion" {
                    self.machine.incomplete = Some("a property or an invariant has errors".to_owned());
                }
                continue;
            };
            if stem == "property" {
                self.facts.learn(expr.term());
            }
            let label = self.label(instance, conjunct.span).filter(|label| labels.insert(label.clone()));
            let own = label.unwrap_or_else(|| format!("{stem}{number}"));
            let name = match instance.site {
                Some(_) => format!("{}{}.{own}", instance.prefix, instance.machine.name.text),
                None => own,
            };
            let (span, trusted) = (instance.site.unwrap_or(conjunct.span), instance.site.is_some());
            formulas.push(Formula { name: Name::new(name, span), span, expr, trusted, needs: Vec::new() });
        }
        formulas
    }

    fn label(&self, instance: &Instance, conjunct: Span) -> Option<String> {
        let comment =
            instance.comments.get(instance.comments.partition_point(|own| *own < conjunct).checked_sub(1)?)?;
        let pragma = self.text.text(*comment).strip_prefix("/*@")?.strip_suffix("*/")?;
        let label = pragma.trim().strip_prefix("label")?.trim().trim_matches('"');
        let between = self.text.text(Span { start: comment.end, end: conjunct.start, ..conjunct });
        let is_adjacent = comment.file == conjunct.file && between.trim().is_empty();
        (is_adjacent && !label.is_empty()).then(|| label.to_owned())
    }

    /// Returns the instance that each comes from.
    pub(super) fn axioms(&mut self) -> Vec<usize> {
        let program = self.program;
        let has_arguments =
            |instance: &Instance| instance.parameters.iter().any(|id| program.arguments.contains_key(id));
        let unapplied = program.instances.iter().enumerate().filter(|(_, instance)| !has_arguments(instance));
        let constraints = unapplied.map(|(position, own)| (position, &own.machine.constraints, "constraint"));
        let properties = program.order.iter().map(|&own| (own, &program.instances[own].machine.properties, "property"));
        let mut owners = Vec::new();
        for (position, conjuncts, stem) in constraints.chain(properties) {
            let axioms = self.clause(position, conjuncts, stem);
            self.machine.axioms.extend(axioms);
            owners.resize(self.machine.axioms.len(), position);
        }
        owners
    }

    /// The other machines' assertions stand among them. Returns whether another machine's invariant speaks of state
    /// that it does not control, and so need not hold when its operations are called.
    pub(super) fn invariants(&mut self) -> bool {
        let (program, mut is_exposed) = (self.program, false);
        for &position in &program.order {
            let machine = &program.instances[position].machine;
            let mut formulas = self.clause(position, &machine.invariant, "inv");
            if position != ROOT {
                let outside =
                    self.positions.iter().filter(|(id, _)| !program.is_within(program[**id].instance, position));
                let outside: FxHashSet<_> = outside.map(|(_, own)| &self.machine.variables[*own].before.var).collect();
                let mut mentioned = formulas.iter().flat_map(|formula| formula.expr.term().free_variables());
                is_exposed |= mentioned.any(|var| outside.contains(&var));
                formulas.extend(self.clause(position, &machine.assertions, "assertion"));
            }
            self.machine.invariants.extend(formulas);
        }
        // Not sooner: a conjunct must be well defined after a step too, where the others are not assumed.
        self.machine.invariants.iter().for_each(|invariant| self.facts.learn(invariant.expr.term()));
        is_exposed
    }

    /// States the constraints of the root's inclusions, or with `at_any_depth` of all. `owners` are the instances that the
    /// axioms come from.
    pub(super) fn inclusions(&mut self, owners: &[usize], at_any_depth: bool) {
        let program = self.program;
        // Each instance comes before those that it includes.
        let includers = program.instances.iter().enumerate().filter(|(position, _)| at_any_depth || *position == ROOT);
        let links = includers.flat_map(|(position, own)| {
            own.includes.iter().map(move |link| (position, link.0, own.site.unwrap_or(link.1)))
        });
        let links: Vec<_> =
            links.filter(|(_, included, _)| !program.instances[*included].parameters.is_empty()).collect();
        for (earlier, &(includer, included, span)) in links.iter().enumerate() {
            let Some(claim) = self.inclusion(includer, included, span) else { continue };
            // A machine's properties are meant only for arguments that are known to meet its constraints.
            let is_assumed =
                |axiom: &usize| !links[earlier..].iter().any(|link| program.is_within(owners[*axiom], link.1));
            let only_axioms = Some((0..owners.len()).filter(is_assumed).collect());
            self.machine.claims.push(Claim { only_axioms, ..claim });
        }
    }

    pub(super) fn assertions(&mut self) {
        let assertions = &self.program.instances[ROOT].machine.assertions;
        for Formula { name, span, expr, .. } in self.clause(ROOT, assertions, "assertion") {
            self.machine.claims.push(Claim::new(ClaimKind::Assertion, name, span, Ok(expr)));
        }
    }

    /// The arguments of an included machine meet its CONSTRAINTS, and its sets are finite and not empty.
    fn inclusion(&mut self, includer: usize, position: usize, span: Span) -> Option<Claim> {
        let included = &self.program.instances[position];
        let (mut arguments, mut goals) = (Vec::new(), Vec::new());
        (self.has_failed, self.step.instance) = (false, includer);
        for parameter in &included.parameters {
            let argument = self.formula(self.program.arguments.get(parameter)?);
            if self.program[*parameter].role == Role::SetParameter {
                goals.extend([Term::unary(Op::Finite, argument.term()), terms::is_inhabited(argument.term())]);
            }
            arguments.push(argument);
        }
        if self.has_failed {
            return None;
        }
        let constraints = self.clause(position, &included.machine.constraints, "constraint");
        goals.extend(constraints.iter().map(|constraint| constraint.expr.term().clone()));
        let name = Name::new(format!("{}{}.constraints", included.prefix, included.machine.name.text), span);
        let is_whole = !arguments.is_empty() && constraints.len() == included.machine.constraints.len();
        let body = Expr::derived(Term::all(goals), arguments, Vec::new(), span);
        is_whole.then(|| Claim::new(ClaimKind::Lemma, name, span, Ok(body)))
    }
}
