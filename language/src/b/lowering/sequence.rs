//! B's operators on sequences, and what each needs to be well defined.

use setspec_logic::Term;
use setspec_logic::build::sides;
use setspec_logic::sequence::{Sequence, is_sequence};

use super::Lowerer;
use crate::b::builtin::Builtin;
use crate::b::syntax::{Form, Formula};
use crate::b::token::Infix;
use crate::{Condition, Expr, Span};

/// `conc([s, t, ...])` is read as `s ^ t ^ ...` up to this many sequences.
const JOINED_IN_TURN: usize = 32;

fn needs_items(sequence: &Sequence, builtin: Builtin, span: Span) -> Condition {
    let requirement = format!("`{}` needs a sequence that is not empty", builtin.word());
    Condition { has_guard: true, ..Condition::new(span, requirement, sequence.has_items()) }
}

impl Lowerer<'_> {
    /// An operand that is well defined only if it is a sequence. Its expression is added to the `operands`.
    fn sequence(&mut self, formula: &Formula, operands: &mut Vec<Expr>) -> Sequence {
        if let Some((expr, sequence)) = self.built_sequence(formula.bare()) {
            let Some(excess) = expr.excess() else {
                operands.push(expr);
                return sequence;
            };
            self.fail(excess);
        }
        let expr = self.formula(formula);
        let (term, span) = (expr.term().clone(), formula.span);
        let condition = (!self.facts.is_sequence(&term))
            .then(|| Condition::new(span, "this must be a sequence", is_sequence(&term)));
        operands.push(Expr::derived(term.clone(), [expr], Vec::from_iter(condition), span));
        Sequence::new(&term)
    }

    fn operand(&mut self, formula: &Formula, operands: &mut Vec<Expr>) -> Term {
        operands.push_mut(self.formula(formula)).term().clone()
    }

    /// `None` unless the outermost operator makes a sequence.
    pub(super) fn built_sequence(&mut self, formula: &Formula) -> Option<(Expr, Sequence)> {
        let (span, mut operands, mut conditions) = (formula.span, Vec::new(), Vec::new());
        let sequence = match &formula.form {
            _ if self.has_failed => return None,
            Form::Sequence(items) => {
                let items: Vec<_> = items.iter().map(|item| self.operand(item, &mut operands)).collect();
                Sequence::of_items(&items, sides(&self.sort(&formula.ty, span)).1)
            }
            Form::Infix(Infix::Append, left, item) => {
                self.sequence(left, &mut operands).append(&self.operand(item, &mut operands))
            }
            Form::Infix(Infix::Prepend, item, right) => {
                let item = self.operand(item, &mut operands);
                self.sequence(right, &mut operands).prepend(&item)
            }
            Form::Infix(Infix::Concatenate, left, right) => {
                self.sequence(left, &mut operands).concatenate(&self.sequence(right, &mut operands))
            }
            Form::Builtin(Builtin::Conc, written)
                if let Form::Sequence(parts) = &written.first()?.bare().form
                    && parts.len() <= JOINED_IN_TURN =>
            {
                let nothing = Sequence::of_items(&[], sides(&self.sort(&formula.ty, span)).1);
                parts.iter().fold(nothing, |joined, part| joined.concatenate(&self.sequence(part, &mut operands)))
            }
            Form::Infix(operator @ (Infix::Take | Infix::Drop), whole, count) => {
                let (whole, count) = (self.sequence(whole, &mut operands), self.operand(count, &mut operands));
                let requirement = "the count must be from 0 to the size of the sequence";
                conditions.push(Condition::new(span, requirement, whole.has_count(&count)));
                if *operator == Infix::Take { whole.take(&count) } else { whole.drop(&count) }
            }
            Form::Builtin(builtin @ (Builtin::Front | Builtin::Tail), written) => {
                let whole = self.sequence(written.first()?, &mut operands);
                conditions.push(needs_items(&whole, *builtin, span));
                if *builtin == Builtin::Front { whole.front() } else { whole.drop(&Term::int(1)) }
            }
            Form::Builtin(Builtin::Rev, written) => self.sequence(written.first()?, &mut operands).reverse(),
            Form::Builtin(Builtin::Conc, written) => {
                let whole = self.sequence(written.first()?, &mut operands);
                conditions.push(Condition::new(span, "`conc` needs a sequence of sequences", whole.has_sequences()));
                whole.flatten()
            }
            _ => return None,
        };
        Some((Expr::derived(sequence.term.clone(), operands, conditions, span), sequence))
    }

    /// `size`, `first` or `last`.
    pub(super) fn read_sequence(&mut self, builtin: Builtin, operand: &Formula, span: Span) -> Expr {
        let mut operands = Vec::new();
        let whole = self.sequence(operand, &mut operands);
        let (term, conditions) = match builtin {
            Builtin::First => (whole.item(&Term::int(1)), vec![needs_items(&whole, builtin, span)]),
            Builtin::Last => (whole.item(&whole.length), vec![needs_items(&whole, builtin, span)]),
            _ => (whole.length, Vec::new()),
        };
        Expr::derived(term, operands, conditions, span)
    }
}
