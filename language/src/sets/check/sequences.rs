//! Sequences. Each operator is defined only on sequences, and passes their lengths on.

use setspec_logic::Term;
use setspec_logic::build::sides;
use setspec_logic::sequence::{Sequence, is_sequence, is_sequence_of, set_of_sequences};

use super::Checker;
use super::draft::{Construct, Draft, SequenceOp};
use super::frame::Unchecked;
use super::terms::all_finite;
use crate::sets::syntax::tree::Node;
use crate::types::Ty;
use crate::{Condition, Expr, Span};

/// Whether it is a sequence wherever it has a value.
pub(super) fn is_built(draft: &Draft) -> bool {
    matches!(draft.construct, Construct::Sequence(op) if !op.gives_item())
}

impl Checker<'_> {
    pub(super) fn items(&mut self, items: &[Node], span: Span) -> Draft {
        let mut drafts: Vec<_> = items.iter().take(1).map(|first| self.infer(first)).collect();
        let ty = drafts.first().map_or_else(|| self.frame.types.fresh(), |first| first.ty.clone());
        drafts.extend(
            items.iter().skip(1).map(|item| self.infer_as(item, &ty, "this sequence, to match its first item,")),
        );
        self.draft(Construct::Sequence(SequenceOp::Items), drafts, Ty::relation(Ty::INT, ty), span)
    }

    /// The type of the items of what must be a sequence.
    pub(super) fn item_type(&mut self, sequence: &Draft, user: &str) -> Ty {
        let item = self.frame.types.fresh();
        self.expect(sequence, &Ty::relation(Ty::INT, item.clone()), user);
        item
    }

    /// `Seq(D)`
    pub(super) fn sequences(&mut self, args: Vec<Draft>, span: Span) -> Result<Expr, Unchecked> {
        let operands = self.lower_all(args)?;
        let items = operands[0].term();
        let set =
            set_of_sequences(items.element_sort().clone(), |own| Term::all(is_sequence_of(own, items, false, false)));
        self.sequence_sorts.insert(set.element_sort().clone());
        let are_finite = all_finite(items, true, "the items of a sequence can be only finite sets", span);
        Ok(Expr::derived(set, operands, Vec::from_iter(are_finite), span))
    }

    /// `card` of what [`is_built`].
    pub(super) fn length(&mut self, args: Vec<Draft>, span: Span) -> Result<Expr, Unchecked> {
        let mut operands = Vec::new();
        let sequence = self.operand(args.into_iter().next(), &mut operands)?;
        Ok(Expr::derived(sequence.length, operands, Vec::new(), span))
    }

    /// What is well defined only if it is a sequence. Its expression is added to the `operands`.
    fn operand(&mut self, draft: Option<Draft>, operands: &mut Vec<Expr>) -> Result<Sequence, Unchecked> {
        let draft = draft.ok_or(Unchecked::HasErrors)?;
        let span = draft.span;
        let (expr, sequence) = match draft.construct {
            Construct::Sequence(op) if !op.gives_item() => self.lower_sequence(op, draft.args, &draft.ty, span)?,
            _ => {
                let expr = self.lower(draft)?;
                let (term, condition) = (expr.term().clone(), is_sequence(expr.term()));
                let condition = Condition::new(span, "this must be a sequence", condition);
                (Expr::derived(term.clone(), [expr], vec![condition], span), Sequence::new(&term))
            }
        };
        match operands.push_mut(expr).excess() {
            Some(error) => Err(self.reject(error)),
            None => Ok(sequence),
        }
    }

    /// The expression, and the sequence that it is or takes an item from.
    pub(super) fn lower_sequence(
        &mut self,
        op: SequenceOp,
        args: Vec<Draft>,
        ty: &Ty,
        span: Span,
    ) -> Result<(Expr, Sequence), Unchecked> {
        if op == SequenceOp::Items {
            let (sort, items) = (self.frame.types.sort(ty).ok_or_else(|| self.too_large(span))?, self.lower_all(args)?);
            let sequence =
                Sequence::of_items(&Vec::from_iter(items.iter().map(|own| own.term().clone())), sides(&sort).1);
            self.sequence_sorts.insert(sort);
            return Ok((Expr::derived(sequence.term.clone(), items, Vec::new(), span), sequence));
        }
        let (mut args, mut operands) = (args.into_iter(), Vec::new());
        let first = self.operand(args.next(), &mut operands)?;
        let needs = |what: &str, term| Condition {
            has_guard: true,
            ..Condition::new(span, format!("`{}` needs {what}", op.name()), term)
        };
        let (has_items, one) = (needs("a sequence that is not empty", first.has_items()), Term::int(1));
        let (condition, result) = match op {
            SequenceOp::Items | SequenceOp::Join => {
                (None, first.concatenate(&self.operand(args.next(), &mut operands)?))
            }
            SequenceOp::Reverse => (None, first.reverse()),
            SequenceOp::Head | SequenceOp::Last => (Some(has_items), first),
            SequenceOp::Tail => (Some(has_items), first.drop(&one)),
            SequenceOp::Front => (Some(has_items), first.front()),
            SequenceOp::Take | SequenceOp::Drop => {
                let count = operands.push_mut(self.lower(args.next().ok_or(Unchecked::HasErrors)?)?).term();
                let has_count = needs("a number from 0 to the sequence's length", first.has_count(count));
                (Some(has_count), if op == SequenceOp::Take { first.take(count) } else { first.drop(count) })
            }
        };
        let term = match op {
            SequenceOp::Head => result.item(&one),
            SequenceOp::Last => result.item(&result.length),
            _ => result.term.clone(),
        };
        Ok((Expr::derived(term, operands, Vec::from_iter(condition), span), result))
    }
}
