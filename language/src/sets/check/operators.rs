//! The types of the infix operators.

use setspec_solver::{Arrow, Op, Sort};

use super::Checker;
use super::draft::{Construct, Draft, SequenceOp};
use crate::sets::syntax::tree::Node;
use crate::sets::syntax::{Level, Token, TokenKind};
use crate::types::Ty;
use crate::{Diagnostic, Edit, Span};

/// A longer chain of `+` and `-` becomes one flat sum, so that its length adds nothing to its depth.
const LONGEST_NESTED_SUM: usize = 32;

impl Checker<'_> {
    pub(super) fn chain(&mut self, level: Level, operands: &[Node], operators: &[Token], span: Span) -> Draft {
        if let (Level::Interval, [first, last]) = (level, operands)
            && first.is_wildcard() != last.is_wildcard()
        {
            let (op, limit) = if last.is_wildcard() { (Op::From, first) } else { (Op::UpTo, last) };
            let limit = self.infer_as(limit, &Ty::INT, "`..`");
            return self.apply(op, [limit], Ty::set(Ty::INT), span);
        }
        let drafts: Vec<_> = operands.iter().map(|operand| self.infer(operand)).collect();
        let are_all = |kind: TokenKind| operators.iter().all(|operator| operator.kind == kind);
        match level {
            Level::And | Level::Or | Level::Implies | Level::Iff => self.connectives(level, drafts, operators, span),
            Level::Comparison => {
                drafts
                    .windows(2)
                    .zip(operators)
                    .for_each(|(sides, operator)| self.compare(&sides[0], *operator, &sides[1]));
                self.draft(
                    Construct::Comparisons(operators.iter().map(|operator| operator.kind).collect()),
                    drafts,
                    Ty::BOOL,
                    span,
                )
            }
            Level::Power => {
                drafts.iter().for_each(|operand| self.expect_operand(operand, &Ty::INT, operators[0]));
                let raise = |exponent: Draft, base: Draft| {
                    let span = base.span.to(exponent.span);
                    self.apply(Op::Power, [base, exponent], Ty::INT, span)
                };
                drafts.into_iter().rev().reduce(raise).unwrap_or(Draft::broken(span))
            }
            Level::Sum if operators.iter().any(|own| own.kind == TokenKind::Join) => {
                self.in_turn(drafts, operators, span)
            }
            Level::Sum
                if drafts.iter().any(|own| self.frame.types.is_set(&own.ty))
                    && self.sum_of_sets(&drafts, operators) =>
            {
                Draft::broken(span)
            }
            Level::Sum if are_all(TokenKind::Plus) || operators.len() > LONGEST_NESTED_SUM => {
                self.flat_sum(drafts, operators, span)
            }
            Level::Sets if !are_all(operators[0].kind) => self.refuse(self.mixed(operands, operators), span),
            Level::Sets if are_all(TokenKind::Union) || are_all(TokenKind::Intersection) => {
                let ty = self.one_set_type(&drafts, operators[0]);
                self.apply(if are_all(TokenKind::Union) { Op::Union } else { Op::Intersection }, drafts, ty, span)
            }
            _ => self.in_turn(drafts, operators, span),
        }
    }

    fn in_turn(&mut self, drafts: Vec<Draft>, operators: &[Token], span: Span) -> Draft {
        let mut drafts = drafts.into_iter();
        let first = drafts.next().unwrap_or(Draft::broken(span));
        drafts.zip(operators).fold(first, |left, (right, operator)| self.binary(left, *operator, right))
    }

    /// As [`Self::expect`], without the cost of a message where there is no error.
    fn expect_operand(&mut self, operand: &Draft, expected: &Ty, operator: Token) {
        if !self.agrees(operand, expected) {
            self.expect(operand, expected, &self.quoted(operator.span));
        }
    }

    fn operand_element(&mut self, set: &Draft, operator: Token) -> Ty {
        let user = if self.frame.types.is_set(&set.ty) { String::new() } else { self.quoted(operator.span) };
        self.element(set, &user)
    }

    fn one_set_type(&mut self, sets: &[Draft], operator: Token) -> Ty {
        let model = sets.iter().find(|set| self.frame.types.is_set(&set.ty)).map(|set| set.ty.clone());
        let ty = model.unwrap_or_else(|| Ty::set(self.frame.types.fresh()));
        sets.iter().for_each(|set| self.expect_operand(set, &ty, operator));
        ty
    }

    /// The error on an operator that has a namesake for operands like these.
    fn other_operator(&mut self, operator: Token, what: &str, ours: &str) {
        let message = format!("{what} is written `{ours}`, not {}.", self.quoted(operator.span));
        self.fail(Diagnostic::error(operator.span, "Wrong operator", message).with_replacement(ours));
    }

    fn connectives(&mut self, level: Level, mut drafts: Vec<Draft>, operators: &[Token], span: Span) -> Draft {
        if matches!(level, Level::And | Level::Or) && drafts.iter().all(|own| self.frame.types.is_set(&own.ty)) {
            let (what, ours) =
                if level == Level::And { ("The intersection of sets", "/\\") } else { ("The union of sets", "\\/") };
            self.other_operator(operators[0], what, ours);
            return Draft::broken(span);
        }
        drafts.iter().for_each(|operand| self.expect_operand(operand, &Ty::BOOL, operators[0]));
        let mut join = |op: Op, left: Draft, right: Draft| {
            let span = left.span.to(right.span);
            self.apply(op, [left, right], Ty::BOOL, span)
        };
        let joined = match level {
            Level::Implies => drafts.drain(..).rev().reduce(|right, left| join(Op::Implies, left, right)),
            Level::Iff => drafts.drain(..).reduce(|left, right| join(Op::Equal, left, right)),
            _ => None,
        };
        joined.unwrap_or_else(|| self.apply(if level == Level::And { Op::And } else { Op::Or }, drafts, Ty::BOOL, span))
    }

    fn compare(&mut self, left: &Draft, operator: Token, right: &Draft) {
        use TokenKind::*;
        let (left_is_set, right_is_set) = (self.frame.types.is_set(&left.ty), self.frame.types.is_set(&right.ty));
        match operator.kind {
            Equal | NotEqual if matches!(left.construct, Construct::Hole) => drop(self.agrees(left, &right.ty)),
            Equal | NotEqual => {
                if !self.agrees(right, &left.ty) {
                    self.fail(self.mismatch(right, &left.ty, &format!("comparing it with {}", self.quoted(left.span))));
                }
            }
            In | NotIn if matches!(right.construct, Construct::Hole) => {
                _ = self.agrees(right, &Ty::set(left.ty.clone()));
            }
            In | NotIn => {
                let element = self.operand_element(right, operator);
                if self.agrees(left, &element) {
                } else if left_is_set && self.frame.types.unify(&left.ty, &right.ty) {
                    self.other_operator(
                        operator,
                        "Inclusion of one set in another",
                        if operator.kind == In { "<:" } else { "/<:" },
                    );
                } else {
                    self.fail(self.mismatch(left, &element, &format!("being in {}", self.quoted(right.span))));
                }
            }
            Subset | NotSubset
                if right_is_set
                    && !left_is_set
                    && self.described(&Ty::set(left.ty.clone())) == self.described(&right.ty) =>
            {
                self.other_operator(operator, "Membership", if operator.kind == Subset { "in" } else { "notin" });
            }
            Subset | NotSubset | ProperSubset => {
                let ty = if left_is_set || !right_is_set {
                    Ty::set(self.operand_element(left, operator))
                } else {
                    right.ty.clone()
                };
                self.expect_operand(if left_is_set || !right_is_set { right } else { left }, &ty, operator);
            }
            Less if left_is_set && self.written(Span { end: operator.span.end + 1, ..operator.span }) == "<-" => {
                self.fail(Diagnostic::error(operator.span, "Spelt differently", "B's `s <- x` is written `s ^ [x]`."));
                self.frame.is_guessed = true;
            }
            LessEqual | Less if left_is_set && right_is_set => {
                self.other_operator(
                    operator,
                    "Inclusion of one set in another",
                    if operator.kind == Less { "<<:" } else { "<:" },
                );
            }
            _ => [left, right].into_iter().for_each(|side| self.expect_operand(side, &Ty::INT, operator)),
        }
    }

    /// Reports `A + B` and `A - B`, and says whether there was one.
    fn sum_of_sets(&mut self, drafts: &[Draft], operators: &[Token]) -> bool {
        let mut found = false;
        for (right, operator) in drafts[1..].iter().zip(operators) {
            if self.frame.types.is_set(&right.ty) {
                let is_indexed = self
                    .frame
                    .types
                    .sketch(&right.ty, "_")
                    .is_some_and(|own| matches!(own.element().and_then(Sort::parts), Some((Sort::Int, _))));
                let (what, ours) = if operator.kind == TokenKind::Plus && is_indexed {
                    ("Joining sequences", "^")
                } else if operator.kind == TokenKind::Plus {
                    ("The union of sets", "\\/")
                } else {
                    ("The difference of sets", "\\")
                };
                self.other_operator(*operator, what, ours);
                found = true;
            }
        }
        found
    }

    fn flat_sum(&mut self, drafts: Vec<Draft>, operators: &[Token], span: Span) -> Draft {
        let signs = [Token { kind: TokenKind::Plus, ..operators[0] }].into_iter().chain(operators.iter().copied());
        let terms = drafts.into_iter().zip(signs).map(|(term, sign)| {
            self.expect_operand(&term, &Ty::INT, sign);
            let span = sign.span.to(term.span);
            if sign.kind == TokenKind::Plus { term } else { self.apply(Op::Negate, [term], Ty::INT, span) }
        });
        let terms: Vec<_> = terms.collect();
        self.apply(Op::Add, terms, Ty::INT, span)
    }

    /// The error on two different set operators side by side, with both readings as fixes.
    fn mixed(&self, operands: &[Node], operators: &[Token]) -> Diagnostic {
        let second = operators.iter().position(|operator| operator.kind != operators[0].kind).unwrap_or(0);
        let (all, middle) = (operands[0].span.to(operands[operands.len() - 1].span), operands[second].span);
        let message = format!(
            "{} and {} need brackets to say which comes first, because B and textbooks disagree.",
            self.quoted(operators[0].span),
            self.quoted(operators[second].span)
        );
        let groups = [Span { end: middle.end, ..all }, Span { start: middle.start, ..all }];
        let [left, right] = groups.map(|group| {
            let [before, inside, after] = [Span { end: group.start, ..all }, group, Span { start: group.end, ..all }]
                .map(|part| self.written(part));
            crate::diagnostic::abridged(&format!("{before}({inside}){after}"))
        });
        let error = Diagnostic::error(operators[second].span, "Brackets needed", message)
            .with_hint(format!("Write `{left}` or `{right}`."));
        groups.into_iter().zip([left, right]).fold(error, |error, (group, text)| {
            error.with_fix(format!("Write `{text}`"), [Edit::before(group, "("), Edit::after(group, ")")])
        })
    }

    fn binary(&mut self, left: Draft, operator: Token, right: Draft) -> Draft {
        let span = left.span.to(right.span);
        let is_set = |side: &Draft| self.frame.types.is_set(&side.ty);
        let (construct, ty) = match operator.kind {
            TokenKind::Maplet => return self.pair(left, right),
            TokenKind::Join if [&left, &right].iter().all(|side| self.frame.types.is(&side.ty, &Sort::Int)) => {
                self.other_operator(operator, "A power", "**");
                return Draft::broken(span);
            }
            TokenKind::Join => {
                let (model, other) = if is_set(&left) || !is_set(&right) { (&left, &right) } else { (&right, &left) };
                let item = self.item_type(model, "`^`");
                let ty = Ty::relation(Ty::INT, item.clone());
                if !self.agrees(other, &ty) {
                    let (error, edits) = (
                        self.mismatch(other, &ty, "`^`"),
                        [Edit::before(other.span, "["), Edit::after(other.span, "]")],
                    );
                    let is_item = self.described(&other.ty) == self.described(&item);
                    self.fail(if is_item {
                        error
                            .with_hint("The sequence of one item is `[x]`.")
                            .with_fix("Put it in square brackets", edits)
                    } else {
                        error
                    });
                }
                (Construct::Sequence(SequenceOp::Join), ty)
            }
            TokenKind::Times if is_set(&left) || is_set(&right) => {
                (Construct::Op(Op::Product), self.relation_between(&left, operator, &right))
            }
            TokenKind::Times if [&left, &right].iter().all(|side| matches!(side.ty, Ty::Error)) => {
                return Draft::broken(span);
            }
            kind if let Some(arrow) = arrow(kind) => {
                (Construct::Arrow(arrow), Ty::set(self.relation_between(&left, operator, &right)))
            }
            kind if kind.level() == Some(Level::Sets) => {
                let (op, ty) = self.set_operator(&left, operator, &right);
                (Construct::Op(op), ty)
            }
            kind => {
                [&left, &right].into_iter().for_each(|side| self.expect_operand(side, &Ty::INT, operator));
                let op = match kind {
                    TokenKind::Interval => Op::Interval,
                    TokenKind::Plus => Op::Add,
                    TokenKind::Minus => Op::Subtract,
                    TokenKind::Times => Op::Multiply,
                    TokenKind::Divide => Op::Divide,
                    _ => Op::Modulo,
                };
                (Construct::Op(op), if kind == TokenKind::Interval { Ty::set(Ty::INT) } else { Ty::INT })
            }
        };
        self.draft(construct, [left, right], ty, span)
    }

    fn relation_between(&mut self, from: &Draft, operator: Token, to: &Draft) -> Ty {
        Ty::relation(self.operand_element(from, operator), self.operand_element(to, operator))
    }

    fn set_operator(&mut self, left: &Draft, operator: Token, right: &Draft) -> (Op, Ty) {
        let user = &self.quoted(operator.span);
        if operator.kind == TokenKind::Difference {
            let ty = Ty::set(self.element(left, user));
            self.expect(right, &ty, user);
            return (Op::Difference, ty);
        }
        let restricts_domain = matches!(operator.kind, TokenKind::KeepDomain | TokenKind::DropDomain);
        let (relation, other) = if restricts_domain { (right, left) } else { (left, right) };
        let (from, to) = self.sides(relation, user);
        let own = Ty::relation(from.clone(), to.clone());
        let (op, wanted, ty) = match operator.kind {
            TokenKind::KeepDomain => (Op::KeepDomain, Ty::set(from), own),
            TokenKind::DropDomain => (Op::DropDomain, Ty::set(from), own),
            TokenKind::KeepRange => (Op::KeepRange, Ty::set(to), own),
            TokenKind::DropRange => (Op::DropRange, Ty::set(to), own),
            TokenKind::Override => (Op::Override, own.clone(), own),
            _ => {
                let last = self.sides(other, user).1;
                (Op::Compose, Ty::relation(to, last.clone()), Ty::relation(from, last))
            }
        };
        if self.frame.types.is_set(&other.ty) || op != Op::Compose {
            self.expect(other, &wanted, user);
        }
        (op, ty)
    }
}

fn arrow(kind: TokenKind) -> Option<Arrow> {
    use TokenKind::*;
    (kind.level() == Some(Level::Arrow)).then_some(Arrow {
        functional: kind != Relations,
        injective: matches!(kind, PartialInjections | TotalInjections | Bijections),
        total: matches!(kind, TotalFunctions | TotalInjections | TotalSurjections | Bijections),
        surjective: matches!(kind, PartialSurjections | TotalSurjections | Bijections),
    })
}
