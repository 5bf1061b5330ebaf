//! The toolkit's operators on sequences, and what each needs to be well defined.

use setspec_logic::build::{
    apply, at_most, auxiliary, domain, interval, is_finite, is_function, is_inhabited, lambda, minus,
};
use setspec_logic::sequence::{Sequence, is_sequence, is_sequence_of, set_of_sequences};
use setspec_logic::{Op, Sort, Term};

use super::{Checker, Typed};
use crate::{Condition, Expr, Span};

/// How often each item stands in a sequence.
pub(super) fn items(sequence: &Term) -> Term {
    let positions = |item: &Term| domain(&Term::binary(Op::KeepRange, sequence, &Term::singleton(item)));
    lambda(&Term::unary(Op::Range, sequence), |item| Term::unary(Op::Card, &positions(item)))
}

fn squashed(function: &Term) -> Sequence {
    let length = Term::unary(Op::Card, &domain(function));
    let item = |rank: &Term| apply(function, &Term::binary(Op::Nth, &domain(function), rank));
    Sequence { term: lambda(&interval(&Term::int(1), &length), item), length }
}

impl Checker<'_> {
    /// `None` unless it is known to be a sequence.
    pub(super) fn length(&self, value: &Typed) -> Option<Term> {
        value
            .length
            .clone()
            .or_else(|| self.facts.is_sequence(value.term()).then(|| Sequence::new(value.term()).length))
    }

    /// `None` for other operators. Gives the length too, if the result is a sequence.
    pub(super) fn on_sequences(&mut self, name: &str, operands: &[Typed], span: Span) -> Option<(Expr, Option<Term>)> {
        let (mut conditions, mut needs) = (Vec::new(), Vec::new());
        let mut sequence = |value: &Typed| match self.length(value) {
            Some(length) => Sequence { term: value.term().clone(), length },
            None => {
                conditions.push(Condition::new(
                    value.expr.span(),
                    "this must be a sequence",
                    is_sequence(value.term()),
                ));
                Sequence::new(value.term())
            }
        };
        let built = |Sequence { term, length }| (term, Some(length));
        let (term, length) = match (name, operands) {
            ("\\seq" | "\\seq₁" | "\\iseq", [set]) => {
                let all = set_of_sequences(set.term().element_sort().clone(), |own| {
                    let parts = is_sequence_of(own, set.term(), name == "\\iseq", false).into_iter();
                    Term::all(parts.chain((name == "\\seq₁").then(|| is_inhabited(own))))
                });
                self.sequence_sorts.insert(all.element_sort().clone());
                (all, None)
            }
            ("\\#", [whole]) => (self.length(whole)?, None),
            ("\\cat", [first, second]) => built(sequence(first).concatenate(&sequence(second))),
            ("rev", [whole]) => built(sequence(whole).reverse()),
            ("head" | "last" | "tail" | "front", [whole]) => {
                let whole = sequence(whole);
                needs.push((format!("`{name}` needs a sequence that is not empty"), whole.has_items()));
                match name {
                    "head" => (whole.item(&Term::int(1)), None),
                    "last" => (whole.item(&whole.length), None),
                    "tail" => built(whole.drop(&Term::int(1))),
                    _ => built(whole.front()),
                }
            }
            ("\\dcat", [whole]) => {
                let whole = sequence(whole);
                needs.push(("`\\dcat` needs a sequence of sequences".to_owned(), whole.has_sequences()));
                built(whole.flatten())
            }
            ("\\filter", [whole, set]) => {
                built(squashed(&Term::binary(Op::KeepRange, &sequence(whole).term, set.term())))
            }
            ("\\extract", [set, whole]) => {
                built(squashed(&Term::binary(Op::KeepDomain, set.term(), &sequence(whole).term)))
            }
            ("squash", [function]) => {
                let function = function.term();
                let is_positive = Term::binary(Op::Subset, &domain(function), &Term::unary(Op::From, &Term::int(1)));
                let fits = Term::all([is_finite(function), is_function(function), is_positive]);
                needs.push(("`squash` needs a finite function on positive numbers".to_owned(), fits));
                built(squashed(function))
            }
            ("items", [whole]) => (items(&sequence(whole).term), None),
            ("\\prefix", [part, whole]) => {
                (Term::binary(Op::Subset, &sequence(part).term, &sequence(whole).term), None)
            }
            ("\\suffix" | "\\inseq", [part, whole]) => {
                let (part, whole) = (sequence(part), sequence(whole));
                let spare = minus(&whole.length, &part.length);
                let stands_after = |count: &Term| Term::binary(Op::Subset, &part.term, &whole.drop(count).term);
                let (var, count) = auxiliary("skipped", Sort::Int);
                let anywhere = Term::all([count.is_in(&interval(&Term::int(0), &spare)), stands_after(&count)]);
                match name {
                    "\\suffix" => (Term::all([at_most(&Term::int(0), &spare), stands_after(&spare)]), None),
                    _ => (Term::unary(Op::Exists([var].into()), &anywhere), None),
                }
            }
            _ => return None,
        };
        conditions.extend(needs.into_iter().map(|(requirement, term)| Condition::new(span, requirement, term)));
        let operands: Vec<_> = operands.iter().map(|own| own.expr.clone()).collect();
        Some((Expr::derived(term, operands, conditions, span), length))
    }
}
