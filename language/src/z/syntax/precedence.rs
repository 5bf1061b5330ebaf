//! Groups a row of operands and operators. A document declares operators of its own, so no fixed table will do.

use super::lexer::{Class, Token};
use super::symbols::{Fixity, Role};
use super::tree::{Binder, Combinator, Connective, Form, Node};
use crate::{Name, Span};

const BINDER: u16 = 1;
const NEGATION: u16 = 10;
const RELATION: u16 = 11;
const CONDITIONAL: u16 = 12;
/// Where the precedences of ISO Z start.
const FUNCTIONS: u16 = 100;
const PREFIX: u16 = 1_000;

#[derive(Clone)]
pub(super) struct Operator {
    form: Form,
    /// What a binder or a conditional holds before its last operand.
    parts: Vec<Node>,
    span: Span,
    precedence: u16,
    is_prefix: bool,
    groups_right: bool,
}

/// With the prefix operators before it.
pub(super) type Operand = (Vec<Operator>, Node);

impl Operator {
    fn prefixed(form: Form, parts: Vec<Node>, precedence: u16, span: Span) -> Self {
        Self { form, parts, span, precedence, is_prefix: true, groups_right: true }
    }

    pub fn binder(binder: Binder, text: Node, span: Span) -> Self {
        Self::prefixed(Form::Binder(binder), vec![text], BINDER, span)
    }

    /// Between predicates, as Z/EVES allows, it reaches as far as a quantifier does.
    pub fn conditional(condition: Node, then: Node, span: Span) -> Self {
        fn is_predicate(node: &Node) -> bool {
            match &node.bare().form {
                Form::Chain(_) | Form::Logic(_) | Form::Truth(_) | Form::Operation(Role::Relation, _) => true,
                Form::Binder(Binder::Forall | Binder::Exists | Binder::ExistsOne) => true,
                Form::If | Form::Binder(Binder::Let) => node.bare().parts.last().is_some_and(is_predicate),
                _ => false,
            }
        }
        let precedence = if is_predicate(&then) { BINDER } else { CONDITIONAL };
        Self::prefixed(Form::If, vec![condition, then], precedence, span)
    }

    pub fn prefix(token: &Token) -> Option<Self> {
        let (form, precedence) = match (token.class, &*token.text) {
            (_, "\\lnot") => (Form::Logic(Connective::Not), NEGATION),
            (_, "\\pre") => (Form::Pre, NEGATION),
            (_, "-") => (Form::Operation(Role::Function, Name::new("\\negate", token.span)), PREFIX),
            (Class::Operator(Fixity::Prefix(role)), _) => {
                (Form::Operation(role, token.name()), if role == Role::Relation { RELATION } else { PREFIX })
            }
            _ => return None,
        };
        Some(Self::prefixed(form, Vec::new(), precedence, token.span))
    }

    pub fn infix(token: &Token) -> Option<Self> {
        let (form, precedence, groups_right) = match (token.class, &*token.text) {
            (_, "\\pipe") => (Form::Combined(Combinator::Pipe), 2, false),
            (_, "\\semi") => (Form::Combined(Combinator::Compose), 3, false),
            (_, "\\hide") => (Form::Combined(Combinator::Hide), 4, false),
            (_, "\\project") => (Form::Combined(Combinator::Project), 5, false),
            (_, "\\iff") => (Form::Logic(Connective::Iff), 6, false),
            (_, "\\implies") => (Form::Logic(Connective::Implies), 7, true),
            (_, "\\lor") => (Form::Logic(Connective::Or), 8, false),
            (_, "\\land") => (Form::Logic(Connective::And), 9, false),
            (_, "\\cross") => (Form::Product, FUNCTIONS + 8, false),
            (Class::Operator(Fixity::Infix(Role::Relation, ..)), _) => {
                (Form::Chain(vec![token.name()]), RELATION, false)
            }
            (Class::Operator(Fixity::Infix(role, level, groups_right)), _) => {
                (Form::Operation(role, token.name()), FUNCTIONS + level, groups_right)
            }
            _ => return None,
        };
        Some(Self { form, parts: Vec::new(), span: token.span, precedence, is_prefix: false, groups_right })
    }

    fn applied(mut self, last: Node) -> Node {
        let span = self.span.to(last.span);
        let is_one_node =
            match (self.parts.first_mut().map(|left| &mut left.form).filter(|_| !self.is_prefix), &self.form) {
                (Some(Form::Chain(names)), Form::Chain(more)) => {
                    names.extend(more.iter().cloned());
                    true
                }
                (Some(Form::Logic(own @ (Connective::And | Connective::Or))), Form::Logic(other)) => own == other,
                (Some(Form::Product), Form::Product) => true,
                _ => false,
            };
        if let Some(mut left) = self.parts.pop_if(|_| is_one_node) {
            left.depth = left.depth.max(last.depth + 1);
            left.parts.push(last);
            return Node { span, ..left };
        }
        self.parts.push(last);
        Node::new(self.form, self.parts, span)
    }
}

pub(super) fn grouped((mut waiting, mut last): Operand, rest: Vec<(Operator, Operand)>) -> Node {
    for (mut next, (prefixes, operand)) in rest {
        let goes_first = |own: &mut Operator| {
            own.precedence > next.precedence || own.precedence == next.precedence && !next.groups_right
        };
        while let Some(operator) = waiting.pop_if(goes_first) {
            last = operator.applied(last);
        }
        next.span = last.span;
        next.parts.push(last);
        waiting.push(next);
        waiting.extend(prefixes);
        last = operand;
    }
    waiting.into_iter().rev().fold(last, |last, operator| operator.applied(last))
}
