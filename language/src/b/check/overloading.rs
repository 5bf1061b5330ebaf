//! What can be typed only once its operands are: `-`, `*`, arithmetic where there are reals, and fields.

use setspec_solver::Sort;

use super::Checker;
use super::open::{Pending, Question};
use crate::b::types::{REAL, instantiate};
use crate::types::{Ty, View};
use crate::{Diagnostic, Span};

impl Checker<'_> {
    pub(super) fn ask(&mut self, question: Question, span: Span) {
        if !self.answer(&question, span) {
            self.here.pending.push(Pending { question, span, item: self.here.item });
        }
    }

    /// Answers all that can be answered.
    pub(super) fn settle(&mut self) {
        loop {
            let mut pending = std::mem::take(&mut self.here.pending);
            let before = pending.len();
            // Answers spread along a chain in one direction or the other.
            for _ in 0..2 {
                pending.retain(|own| {
                    self.here.item = own.item;
                    !self.answer(&own.question, own.span)
                });
                pending.reverse();
            }
            self.here.pending = pending;
            if self.here.pending.len() == before {
                return;
            }
        }
    }

    /// Takes for integers the operands that nothing decides.
    pub(super) fn settle_by_default(&mut self) {
        for Pending { question, span, item } in std::mem::take(&mut self.here.pending) {
            self.here.item = item;
            if self.answer(&question, span) {
                continue;
            }
            match &question {
                Question::Number(ty) | Question::Minus(ty) | Question::Times([ty, ..]) => {
                    self.expect(ty, &Ty::INT, span);
                    self.answer(&question, span);
                }
                Question::Field { .. } if self.spec.has_errors() => drop(self.give_up()),
                Question::Field { name, .. } => {
                    let message = format!("Nothing says which kind of record has this field `{name}`.");
                    self.error(Diagnostic::error(span, "No type", message));
                }
            }
        }
    }

    /// Whether enough is known.
    fn answer(&mut self, question: &Question, span: Span) -> bool {
        let types = &mut self.types;
        match question {
            Question::Number(ty) | Question::Minus(ty) => match types.view(ty) {
                View::Unknown(_) => return false,
                View::Set(_) if matches!(question, Question::Minus(_)) => {}
                _ if types.is(ty, &REAL) => {}
                _ => self.expect(ty, &Ty::INT, span),
            },
            Question::Times(parts) => {
                let Some(known) = parts.iter().find(|part| !types.is_unknown(part)) else { return false };
                let wanted = match types.view(known) {
                    _ if parts.iter().any(|part| matches!(part, Ty::Error | Ty::Predicate)) => return true,
                    View::Set(_) => instantiate(types, "Pa Pb Lab", &Ty::Error),
                    _ => vec![Ty::Known(if types.is(known, &REAL) { REAL.clone() } else { Sort::Int }); 3],
                };
                if !parts.iter().zip(wanted).all(|(part, wanted)| types.unify(part, &wanted)) {
                    let [a, b, result] = parts.each_ref().map(|part| self.describe(part));
                    let message = format!("`*` takes two numbers or two sets: {a} and {b} cannot give {result}.");
                    self.error(Diagnostic::error(span, "Type mismatch", message));
                }
            }
            Question::Field { record, name, value } => match &types.view(record) {
                View::Unknown(_) => return false,
                View::Error => {}
                View::Record(fields) if let Some((_, ty)) = fields.iter().find(|(own, _)| own == name) => {
                    self.expect(ty, value, span);
                }
                _ => {
                    let message = format!("{} has no field `{name}`.", self.describe(record));
                    self.error(Diagnostic::error(span, "Unknown field", message));
                }
            },
        }
        true
    }
}
