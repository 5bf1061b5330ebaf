//! The type of each form of expression, and the errors where two types disagree.

use setspec_solver::{Integer, Op, Sort, Term};

use super::Checker;
use super::draft::{Construct, Draft};
use crate::print::{Dialect, Sets};
use crate::sets::syntax::tree::{Form, Node};
use crate::sets::syntax::{Token, TokenKind};
use crate::types::{Ty, View};
use crate::{Diagnostic, Edit, Expr, Span, limits};

impl Checker<'_> {
    pub(super) fn infer(&mut self, node: &Node) -> Draft {
        let span = node.span;
        match &node.form {
            // Of all that is absent at one place, the author is about to write the first.
            Form::Missing if self.frame.last_gap.replace(span) == Some(span) => Draft::broken(span),
            Form::Missing => Draft::hole(span),
            Form::Atom(token) => self.atom(*token),
            Form::Primed(name) => self.primed(*name, span),
            Form::Round(parts) => self.tuple(parts, span).with_span(span),
            Form::Listed(members) if let [Node { form: Form::Each(binder, condition), span: inner }] = &members[..] => {
                let (function, value) = self.each(binder, condition.as_deref(), *inner);
                self.draft(Construct::Values, [function], Ty::set(value), span)
            }
            Form::Each(binder, condition) => {
                self.each(binder, condition.as_deref(), span);
                let error = Diagnostic::error(
                    span,
                    "Misplaced `for`",
                    "`for` stands alone in braces, or in `sum` or `product`.",
                );
                self.refuse(error.with_fix("Put it in braces", [Edit::before(span, "{"), Edit::after(span, "}")]), span)
            }
            Form::Sequence(items) => self.items(items, span),
            Form::Changed(record, fields) => self.changed(record, fields, span),
            Form::Labelled(name, colon, value) => {
                self.named(*name, None);
                self.infer(value);
                let message = "In a formula, `:` is written `in`. Only the values of a record have labels.";
                let error = Diagnostic::error(colon.span, "Spelt differently", message);
                self.refuse(
                    error.with_fix(
                        "Write `in`",
                        [Edit::replace(Span { start: name.end, end: value.span.start, ..span }, " in ")],
                    ),
                    span,
                )
            }
            Form::Listed(members) => self.listed(members, span),
            Form::Prefix(operator, operand) => {
                let (op, ty, user) = match operator.kind {
                    TokenKind::Not => (Op::Not, Ty::BOOL, "`not`"),
                    _ => (Op::Negate, Ty::INT, "`-`"),
                };
                let operand = self.infer_as(operand, &ty, user);
                self.apply(op, [operand], ty, span)
            }
            Form::Chain(level, operands, operators) => self.chain(*level, operands, operators, span),
            Form::Suffixed(base, suffixes) => self.suffixed(base, suffixes),
            Form::If(parts) => {
                let condition = self.infer_as(&parts[0], &Ty::BOOL, "`if`");
                let then = self.infer(&parts[1]);
                let (otherwise, ty) = (self.infer_as(&parts[2], &then.ty, "`else`, to match `then`,"), then.ty.clone());
                self.apply(Op::If, [condition, then, otherwise], ty, span)
            }
            Form::Binder(binder) => self.binder(binder, span),
            Form::Fragments(fragments) => {
                fragments.iter().for_each(|fragment| drop(self.infer(fragment)));
                Draft::broken(span)
            }
        }
    }

    fn atom(&mut self, token: Token) -> Draft {
        let span = token.span;
        let term = match token.kind {
            TokenKind::Number if span.range().len() > limits::DIGITS => {
                let message = format!("A number may have at most {} digits.", limits::DIGITS);
                return self.refuse(Diagnostic::error(span, "Number too long", message), span);
            }
            TokenKind::Number => Term::int(Integer::parse(self.written(span), 10).unwrap_or_default()),
            TokenKind::True | TokenKind::False => Term::truth(token.kind == TokenKind::True),
            TokenKind::Int => self.integers.clone(),
            TokenKind::Bool => Term::new(Op::Universe(Sort::Bool), []),
            TokenKind::Nat => Term::unary(Op::From, &Term::int(0)),
            TokenKind::EmptySet => return self.listed(&[], span),
            TokenKind::Wildcard => {
                let message = "`_` stands only for the open end of an interval, or for any argument of a `do`.";
                return self.refuse(Diagnostic::error(span, "Misplaced `_`", message), span);
            }
            _ => return self.named(span, None).0,
        };
        Draft::done(Expr::leaf(term, span))
    }

    /// `a`, or `(a |-> b) |-> c` for `a, b, c`.
    pub(super) fn tuple(&mut self, parts: &[Node], span: Span) -> Draft {
        let mut tuple = None;
        for part in parts {
            let next = self.infer(part);
            tuple = Some(match tuple {
                Some(first) => self.pair(first, next),
                None => next,
            });
        }
        tuple.unwrap_or_else(|| {
            self.refuse(Diagnostic::error(span, "No argument", "Something must stand in these brackets."), span)
        })
    }

    pub(super) fn pair(&mut self, first: Draft, second: Draft) -> Draft {
        let (ty, span) = (Ty::pair(first.ty.clone(), second.ty.clone()), first.span.to(second.span));
        self.apply(Op::Pair, [first, second], ty, span)
    }

    fn listed(&mut self, members: &[Node], span: Span) -> Draft {
        let Some((first, rest)) = members.split_first() else {
            return Draft::leaf(Construct::EmptySet, Ty::set(self.frame.types.fresh()), span);
        };
        let first = self.infer(first);
        let ty = first.ty.clone();
        let rest = rest.iter().map(|member| self.infer_as(member, &ty, "this set, to match its first member,"));
        let members: Vec<_> = [first].into_iter().chain(rest).collect();
        self.apply(Op::Listed, members, Ty::set(ty), span)
    }

    pub(super) fn infer_as(&mut self, node: &Node, expected: &Ty, user: &str) -> Draft {
        let draft = self.infer(node);
        self.expect(&draft, expected, user);
        draft
    }

    pub(super) fn agrees(&mut self, draft: &Draft, expected: &Ty) -> bool {
        if let Construct::Hole = draft.construct {
            // The expected type may be wanted for completion, so the error must not spread into it.
            self.frame.holes.push((draft.span, expected.clone()));
            return true;
        }
        self.frame.types.unify(&draft.ty, expected)
    }

    /// `user` is what needs that type: "`card`".
    pub(super) fn expect(&mut self, draft: &Draft, expected: &Ty, user: &str) {
        if !self.agrees(draft, expected) {
            self.fail(self.mismatch(draft, expected, user));
            self.frame.types.spoil(expected);
        }
    }

    pub(super) fn mismatch(&self, draft: &Draft, expected: &Ty, user: &str) -> Diagnostic {
        let (found, wanted) = (self.described(&draft.ty), self.described(expected));
        let message = format!("{} is {found}, but {user} needs {wanted}.", self.quoted(draft.span));
        let error = Diagnostic::error(draft.span, "Wrong type", message);
        match self.frame.types.view(expected) {
            View::Set(element) if self.described(&element) == found => {
                let edits = [Edit::before(draft.span, "{"), Edit::after(draft.span, "}")];
                error.with_hint("The set of this one member is written in braces.").with_fix("Put it in braces", edits)
            }
            _ => error,
        }
    }

    /// A type in words: "an integer", "a `Set(Book)`".
    pub(super) fn described(&self, ty: &Ty) -> String {
        match self.frame.types.sketch(ty, "_").map_or_else(|| "_".to_owned(), |sort| Sets.sort(&sort)).as_str() {
            "Int" => "an integer".to_owned(),
            "Bool" => "a truth value".to_owned(),
            "Set(_)" => "a set".to_owned(),
            "Set(_ * _)" => "a relation".to_owned(),
            "Set(Int * _)" => "a sequence".to_owned(),
            "_ * _" => "a pair".to_owned(),
            "Set(Set(_))" => "a set of sets".to_owned(),
            other => format!("a value of type `{other}`"),
        }
    }

    /// The type of the members of what must be a set.
    pub(super) fn element(&mut self, set: &Draft, user: &str) -> Ty {
        match self.frame.types.view(&set.ty) {
            View::Set(element) => element,
            View::Error => {
                self.agrees(set, &Ty::Known(Sort::set(Sort::Any)));
                Ty::Error
            }
            _ => {
                let element = self.frame.types.fresh();
                self.expect(set, &Ty::set(element.clone()), user);
                element
            }
        }
    }

    /// The types on the two sides of what must be a relation.
    pub(super) fn sides(&mut self, relation: &Draft, user: &str) -> (Ty, Ty) {
        if let View::Set(element) = self.frame.types.view(&relation.ty)
            && let View::Pair(from, to) = self.frame.types.view(&element)
        {
            return (from, to);
        }
        let (from, to) = (self.frame.types.fresh(), self.frame.types.fresh());
        let wanted = Ty::relation(from.clone(), to.clone());
        self.expect(relation, &wanted, user);
        if let View::Error = self.frame.types.view(&relation.ty) {
            self.frame.types.spoil(&wanted);
        }
        (from, to)
    }
}
