//! An invariant inside the state schema cannot be broken, so the faults that it hides are sought in other ways.

use setspec_logic::{Op, Term, Var};

use super::steps::Step;
use crate::expr::mentions_any;
use crate::spec::{Cause, Context, Proof, Suspicion};
use crate::z::schema::{Component, Conjunct};
use crate::z::text::Text;
use crate::z::witnesses::simplified;
use crate::{Diagnostic, Edit, Fix, Name, Span, Variable};

fn exists(vars: Vec<Var>, body: Term) -> Term {
    simplified(&vars, &body)
        .unwrap_or_else(|| if vars.is_empty() { body } else { Term::unary(Op::Exists(vars.into()), &body) })
}

fn axioms(context: &Context) -> Vec<Term> {
    context.axioms.iter().flat_map(|own| own.expr.conjuncts()).map(|own| own.term().clone()).collect()
}

/// The cause that fits any example.
fn last_cause(message: String, shown: Vec<Variable>) -> Cause {
    Cause { term: Term::truth(false), message, shown, hint: None, fix: None }
}

pub(super) fn contradictory_axioms(context: &Context, section: Span) -> Suspicion {
    let place = context.axioms.last().map_or(section, |own| own.name.span);
    let message = "No values of the constants satisfy the axioms, so every result that assumes them holds.";
    let warning = Diagnostic::warning(place, "Contradictory axioms", message);
    Suspicion { assertions: axioms(context), warning, proof: Proof::Contradiction(section), unless: Vec::new() }
}

pub(super) struct Inquiry<'t> {
    pub step: &'t Step<'t>,
    pub context: &'t Context,
    /// What holds before the step.
    pub premises: Vec<Term>,
    /// The names of the step and of the schemas in it.
    pub places: Vec<Span>,
}

impl Inquiry<'_> {
    pub fn suspicions(&self) -> Vec<Suspicion> {
        let mut all = vec![self.impossible()];
        // An example might break an axiom that is missing.
        if self.context.incomplete.is_none() {
            all.extend(if self.step.is_init { self.without_start() } else { self.blocked() });
            all.extend(self.free().filter(|_| !self.step.is_init && !self.step.named.is_extended));
        }
        all
    }

    fn name(&self) -> &str {
        &self.step.named.name.text
    }

    fn whole(&self) -> impl Iterator<Item = Term> {
        self.step.schema.conjuncts.iter().map(|own| own.term().clone())
    }

    fn suspicion(
        &self,
        title: &str,
        message: &str,
        assertions: impl IntoIterator<Item = Term>,
        proof: Proof,
    ) -> Suspicion {
        let all = axioms(self.context).into_iter().chain(self.premises.iter().cloned()).chain(assertions);
        let all: indexmap::IndexSet<_> = all.flat_map(|own| setspec_logic::conjuncts(&own)).collect();
        let warning = Diagnostic::warning(self.step.named.name.span, title, format!("{message}."));
        Suspicion { assertions: all.into_iter().collect(), warning, proof, unless: self.places.clone() }
    }

    fn impossible(&self) -> Suspicion {
        let (title, message) = match self.step.is_init {
            true => ("No initial state", format!("No state meets `{}`, so anything can be proved of it", self.name())),
            false => (
                "Operation never happens",
                format!("`{}` can never happen, so anything can be proved of it", self.name()),
            ),
        };
        self.suspicion(title, &message, self.whole(), Proof::Contradiction(self.step.named.span))
    }

    /// That no values of these variables meet the schema.
    fn unmet(&self, chosen: Vec<Var>) -> Term {
        let (open, fixed): (Vec<_>, Vec<_>) = self.whole().partition(|own| mentions_any(own, &chosen));
        let fixed = fixed.into_iter().filter(|own| !self.premises.contains(own));
        Term::all(fixed.chain([exists(chosen.clone(), Term::all(open))])).negated()
    }

    fn without_start(&self) -> Option<Suspicion> {
        let shown = self.shown(&[Term::all(self.whole())], false).into_iter();
        let shown: Vec<_> =
            shown.filter(|own| self.context.constants.iter().any(|constant| constant.var == own.var)).collect();
        let message = format!("For some values of the constants, no state meets `{}`", self.name());
        let proof = Proof::Example(vec![last_cause(message.clone(), Some(shown).filter(|own| !own.is_empty())?)]);
        Some(self.suspicion("No initial state", &message, [self.unmet(self.step.schema.vars())], proof))
    }

    /// The constants and components that the terms mention, and perhaps all inputs.
    fn shown(&self, terms: &[Term], with_inputs: bool) -> Vec<Variable> {
        let vars = Term::all(terms.iter().cloned()).free_variables();
        let mut components: Vec<_> = self.step.schema.components.iter().collect();
        components.sort_by_key(|own| self.step.is_result(own));
        let all = self.context.constants.iter().cloned().chain(components.into_iter().map(Component::variable));
        all.filter(|own| vars.contains(&own.var) || with_inputs && own.name.text.ends_with('?')).collect()
    }

    fn blocked(&self) -> Option<Suspicion> {
        let (limits, name) = (Some(self.step.limits()).filter(|own| !own.is_empty())?, self.name());
        let cause = |limit: &&Conjunct| {
            let precondition = self.precondition(limit);
            let terms: Vec<_> = precondition.iter().map(|own| own.0.clone()).chain([limit.term().clone()]).collect();
            let text = precondition.map(|(_, text)| text).filter(Text::is_whole);
            Cause {
                term: limit.term().clone(),
                message: format!("`{name}` is blocked where its result would break `{}`", limit.text.in_symbols()),
                shown: self.shown(&terms, true),
                hint: text
                    .as_ref()
                    .map(|own| format!("If that is meant, add the precondition `{}`.", own.in_symbols())),
                fix: text.and_then(|own| self.addition("Add the missing precondition", &own)),
            }
        };
        let message = format!("`{name}` is blocked where the state allows none of its results");
        let before = Term::all(self.step.state.before.components.iter().map(Component::term));
        let mut causes: Vec<_> = limits.iter().filter(|own| own.text.is_whole()).map(cause).collect();
        causes.push(last_cause(message.clone(), self.shown(&[before], true)));
        let assertions = [self.step.own_predicate(), self.unmet(self.step.results())];
        Some(self.suspicion("Operation blocked", &message, assertions, Proof::Example(causes)))
    }

    /// The limit, with each result replaced by the value that an equation of the step gives it.
    fn precondition(&self, limit: &Conjunct) -> Option<(Term, Text)> {
        /// One result may be given in terms of another.
        const ROUNDS: usize = 4;
        let (mut term, mut text) = (limit.term().clone(), limit.text.clone());
        for _ in 0..ROUNDS {
            let free = term.free_variables();
            let is_open = |own: &&Component| free.contains(&own.var) && self.step.is_result(own);
            let open: Vec<_> = self.step.schema.components.iter().filter(is_open).collect();
            if open.is_empty() {
                return Some((term, text));
            }
            for Component { name, var, .. } in open {
                let equations = self.step.schema.conjuncts.iter().filter(|own| *own.term().op() == Op::Equal);
                let mut equations = equations.filter(|own| {
                    own.term().args().iter().any(|side| side.as_var() == Some(var))
                        && !self.step.target().says(own.term())
                });
                let (value, words) =
                    equations.find_map(|own| own.term().solved_for(var).zip(own.text.value_of(&name.text)))?;
                text.has(&name.text).then_some(())?;
                term = term.substitute(&[(var.clone(), value.clone())]);
                text = text.replaced(|word| (*word == *name.text).then(|| words.bracketed()));
            }
        }
        None
    }

    fn addition(&self, title: &str, line: &Text) -> Option<Fix> {
        let edit = Edit::after(self.step.named.last_line?, format!(" \\\\ {}", line.in_latex()));
        Some(Fix { title: title.to_owned(), edits: vec![edit] })
    }

    /// Two results of one step that differ only in what it does not mention.
    fn free(&self) -> Option<Suspicion> {
        let (unmentioned, name) = (Some(self.step.unmentioned()).filter(|own| !own.is_empty())?, self.name());
        let twin = |own: &Component| Variable {
            name: Name::new(own.name.text.clone(), own.name.span),
            var: Var::new(format!("`{}", own.var.name()), 1, own.var.sort().clone()),
        };
        let swap: Vec<_> = unmentioned.iter().map(|own| (own.var.clone(), twin(own).term())).collect();
        let cause = |own: &&Component| {
            let (after, before) = (&*own.name.text, own.name.text.strip_suffix('\'').unwrap_or_default());
            let equation = Text::row([after, "=", before].map(Text::from));
            let earlier = self.step.state.before.component(before).map(Component::variable);
            Cause {
                term: own.term().equals(&twin(own).term()),
                message: format!("`{name}` leaves `{after}` free, so one step can end in two ways"),
                shown: earlier.into_iter().chain([own.variable(), twin(own)]).collect(),
                hint: Some(format!(
                    "In Z, what is not mentioned does not stay as it is. Add `{}`.",
                    equation.in_symbols()
                )),
                fix: self.addition(&format!("Keep `{before}` as it is"), &equation),
            }
        };
        let causes: Vec<_> = unmentioned.iter().map(cause).collect();
        let differ = Term::all(causes.iter().map(|own| own.term.clone())).negated();
        let assertions = self.whole().chain(self.whole().map(|own| own.substitute(&swap))).chain([differ]);
        let message = format!("`{name}` leaves a variable free that nothing determines");
        Some(self.suspicion("Variable left free", &message, assertions, Proof::Example(causes)))
    }
}
