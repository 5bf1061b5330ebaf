//! Theorems and conjectures. None is ever assumed, whatever its label.

use std::sync::Arc;

use setspec_logic::{Op, Sort, Term, Var};

use super::predicate::quantified;
use super::sorts::is_abstract;
use super::{Checked, Checker, Fault};
use crate::types::{Ty, View};
use crate::z::schema::Schema;
use crate::z::syntax::tree::{Binder, Form, Item, Node, Paragraph};
use crate::{Claim, ClaimKind, Expr, Name, Span, SymbolKind, Variable};

/// A parameter stands for a set of integers, which would prove that every set can be counted.
const UNCOUNTABLE: &str = "it chooses a relation, and a generic parameter may be a set that cannot be counted";

impl Checker<'_> {
    pub(super) fn theorem(&mut self, paragraph: &Paragraph) -> Checked<()> {
        let Paragraph { item: Item::Theorem { name, hypothesis, goal, allows_free_names }, formals, span } = paragraph
        else {
            return Ok(());
        };
        let name = self.theorem_name(name.as_ref(), *span);
        let read = self.twice(Self::generalise, |this| {
            let open = this.open_formals(formals)?;
            (this.walk.free, this.level) = (allows_free_names.then(Vec::new), 2);
            let range = hypothesis.as_ref().map(|own| this.hypothesis(own)).transpose()?.unwrap_or_default();
            let goal = this.within(&range, |this| this.predicate(goal))?;
            Ok((open, quantified(Binder::Forall, &range, goal, *span)))
        });
        let mut claim = Claim::new(ClaimKind::Lemma, name, *span, Err(String::new()));
        match read {
            Ok((open, formula)) => self.state_theorem(&mut claim, open, formula),
            Err(Fault::Inherited(name)) => claim.body = Err(format!("it uses `{name}`, which has errors")),
            Err(error) => return Err(error),
        }
        claim.context = Some(Arc::new(self.theory.context(self.place.section)));
        self.theory.claims.push(claim);
        Ok(())
    }

    /// Authors state one theorem twice, and results need names of their own.
    pub(super) fn theorem_name(&mut self, written: Option<&Name>, span: Span) -> Name {
        let stem = written.map_or("conjecture", |own| &own.text);
        let count = self.theorem_counts.entry(stem.into()).and_modify(|count| *count += 1).or_insert(1);
        let (text, place) = match written {
            Some(own) if *count == 1 => (stem.to_owned(), own.span),
            Some(own) => (format!("{stem}#{count}"), own.span),
            None => {
                let first = self.tokens.get(self.tokens.partition_point(|token| token.span.start < span.start));
                (
                    format!("{stem}{count}"),
                    first.map(|own| own.span).filter(|own| own.start == span.start).unwrap_or(span),
                )
            }
        };
        self.owner = written.map(|own| self.declare(own, SymbolKind::Lemma, span));
        Name::new(text, place)
    }

    /// What stands before a turnstile: declarations, or a predicate alone.
    fn hypothesis(&mut self, text: &Node) -> Checked<Schema> {
        match text.parts.as_slice() {
            [only] if !self.is_schema(only) && !matches!(only.form, Form::Declaration(_) | Form::Name(_)) => {
                self.schema_text(&[], &text.parts)
            }
            _ => self.schema(text),
        }
    }

    /// A type that a theorem leaves open is any type.
    fn generalise(&mut self) {
        for hole in self.holes.clone() {
            self.open_types(&hole);
        }
    }

    fn open_types(&mut self, ty: &Ty) {
        match self.types.view(ty) {
            _ if !self.types.is_within_limit(ty) => {}
            View::Unknown(_) => {
                let own = self.abstract_type(&Name::new(format!("type{}`", self.types_opened), Span::default()));
                self.types.unify(&Ty::set(ty.clone()), &own.ty);
                self.types_opened += 1;
            }
            View::Set(element) => self.open_types(&element),
            View::Pair(first, second) => [first, second].iter().for_each(|part| self.open_types(part)),
            View::Record(fields) => fields.iter().for_each(|(_, field)| self.open_types(field)),
            _ => {}
        }
    }

    /// The outer quantifiers become the claim's variables, so that a counterexample shows their values.
    fn state_theorem(&mut self, claim: &mut Claim, open: Schema, mut formula: Expr) {
        let mut premises = self.generic_premises(open);
        for free in self.walk.free.take().into_iter().flatten() {
            premises.conjuncts.extend(self.confinement(&free));
            premises.components.push(free);
        }
        (claim.variables, claim.hypotheses) =
            (premises.components.iter().map(|own| own.variable()).collect(), premises.exprs());
        loop {
            formula = match (formula.operator(), formula.parts().as_slice()) {
                (Some(Op::Forall(vars)), [body]) => {
                    let shown = vars
                        .iter()
                        .map(|var| Variable { name: Name::new(var.name(), claim.name.span), var: var.clone() });
                    claim.variables.extend(shown);
                    body.clone()
                }
                (Some(Op::Implies), [premise, conclusion]) => {
                    claim.hypotheses.push(premise.clone());
                    conclusion.clone()
                }
                _ => break,
            };
        }
        let has_parameters = claim.variables.iter().any(|own| is_abstract(&own.var));
        let may_count =
            has_parameters && claim.hypotheses.iter().chain([&formula]).any(|own| chooses_relation(own.term()));
        claim.body = if may_count { Err(UNCOUNTABLE.to_owned()) } else { Ok(formula) };
    }
}

/// Whether it asks about relations as such, and not just whether a given one is of a kind.
fn chooses_relation(term: &Term) -> bool {
    let has_relation = |var: &Var| {
        let relates_integers = |(from, to): (&Sort, &Sort)| !from.is_finite() && !to.is_finite();
        !var.name().starts_with('`')
            && var.sort().involves(&mut |own| own.element().and_then(Sort::parts).is_some_and(relates_integers))
    };
    match (term.op(), term.args()) {
        (Op::In, [member, kind]) if matches!(kind.op(), Op::Relations(_)) => chooses_relation(member),
        (Op::Relations(arrow), _) if arrow.injective || arrow.surjective => true,
        (op, args) => op.bound().iter().any(has_relation) || args.iter().any(chooses_relation),
    }
}
