//! The grammar of formulas and declarations.

use std::ops::RangeInclusive;

use chumsky::input::MapExtra;
use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::lexer::respelling;
use super::recovery::{
    Extra, Input, Rule, Tokens, bracketed, enter, expect, missing_operand, name, next_kind, position, token,
};
use super::tree::{Binder, Declaration, Form, Node, Pattern, Suffix};
use super::{Level, Token, TokenKind};
use crate::Span;

type Context<'s, 'p> = MapExtra<'s, 'p, Tokens<'s>, Extra<'s>>;

fn covered(context: &mut Context) -> Span {
    let tokens = context.span();
    context.state().cover(tokens)
}

fn node(form: Form, context: &mut Context) -> Node {
    Node { span: covered(context), form }
}

pub(super) fn formula<'s>() -> impl Rule<'s, Node> {
    recursive(|formula| {
        // Trying each level in turn after every operand would take a sixth of the time to read a file. So there is one
        // rule for the levels on each side of `not`, and `attach` sorts out those within a rule.
        let chain = |levels: RangeInclusive<Level>| {
            let binding = left(*levels.start() as u16);
            let operator =
                any().filter(move |token: &Token| token.kind.level().is_some_and(|own| levels.contains(&own)));
            infix(binding, operator, |mut left, operator, right, context: &mut Context<'s, '_>| {
                attach(&mut left, respelt(operator, context), right);
                left
            })
        };
        let unary = |level: Level, kind: TokenKind| {
            let deeper = custom(|input: &mut Input<'s, '_>| {
                enter(input);
                Ok(())
            });
            prefix(level as u16, token(kind).then_ignore(deeper), |operator, operand, context: &mut Context<'s, '_>| {
                context.state().leave();
                node(Form::Prefix(operator, Box::new(operand)), context)
            })
        };
        let operators = operand(formula).pratt((
            unary(Level::Not, TokenKind::Not),
            unary(Level::Negation, TokenKind::Minus),
            chain(Level::Power..=Level::Power),
            chain(Level::Comparison..=Level::Product),
            chain(Level::Iff..=Level::And),
        ));
        custom(move |input: &mut Input<'s, '_>| {
            if let Some(word) = lone_word(input) {
                return Ok(word);
            }
            enter(input);
            let formula = input.parse(&operators);
            input.state().leave();
            formula
        })
    })
}

/// Most arguments and declared sets are one word, which is worth taking without trying every operator after it.
fn lone_word(input: &mut Input) -> Option<Node> {
    let at = position(input);
    let &[word, next, ..] = input.state().tokens.get(at..)? else { return None };
    (matches!(word.kind, TokenKind::Name | TokenKind::Number | TokenKind::Int)
        && (next.kind == TokenKind::Comma || next.kind.is_closing()))
    .then(|| {
        input.skip();
        Node { span: word.span, form: Form::Atom(word) }
    })
}

/// Reports `:` and `==` in a formula, and gives the operator that was meant.
fn respelt(operator: Token, context: &mut Context) -> Token {
    let (kind, ours) = match operator.kind {
        TokenKind::Colon => (TokenKind::In, "in"),
        TokenKind::Defines => (TokenKind::Equal, "="),
        _ => return operator,
    };
    let at = context.state().tokens.partition_point(|token| token.span < operator.span);
    context.state().mend(at, |state| respelling(state.tokens, at, state.written(operator.span), ours));
    Token { kind, ..operator }
}

/// Adds an operator and its right operand to the formula on their left: past the looser chains at its right edge, to
/// the chain of the operator's own level or to a new one.
fn attach(left: &mut Node, operator: Token, right: Node) {
    let (level, span) = (operator.kind.level().unwrap_or(Level::Product), left.span.to(right.span));
    match &mut left.form {
        Form::Chain(own, operands, operators) if *own == level => {
            operands.push(right);
            operators.push(operator);
        }
        Form::Chain(own, operands, _) if *own < level => {
            if let Some(last) = operands.last_mut() {
                attach(last, operator, right);
            }
        }
        form => {
            let first = Node { span: left.span, form: std::mem::replace(form, Form::Missing) };
            *form = Form::Chain(level, vec![first, right], vec![operator]);
        }
    }
    left.span = span;
}

/// One or more, with commas between. The rule never fails, so neither does the list.
pub(super) fn list<'s, O: 's>(rule: impl Rule<'s, O>) -> impl Rule<'s, Vec<O>> {
    rule.separated_by(token(TokenKind::Comma)).collect()
}

/// As [`list`], or nothing before a closing bracket.
pub(super) fn list_or_nothing<'s, O: 's>(rule: impl Rule<'s, O>) -> impl Rule<'s, Vec<O>> {
    any().filter(|token: &Token| token.kind.is_closing()).rewind().map(|_| Vec::new()).or(list(rule))
}

pub(super) fn declarations<'s>(formula: impl Rule<'s, Node>) -> impl Rule<'s, Vec<Declaration>> {
    let group = list(pattern()).then_ignore(expect(TokenKind::Colon, ":", &[TokenKind::In])).then(formula);
    list(group.map(|(patterns, set)| Declaration { patterns, set })).boxed()
}

fn pattern<'s>() -> impl Rule<'s, Pattern<Span>> {
    recursive(|pattern| {
        let part = token(TokenKind::Wildcard).map(|own| Pattern::Name(own.span)).or(pattern);
        let parts = part.separated_by(token(TokenKind::Comma).or(token(TokenKind::Maplet))).collect::<Vec<_>>();
        let parts = custom(move |input: &mut Input<'s, '_>| {
            enter(input);
            let parts = input.parse(&parts);
            input.state().leave();
            parts
        });
        let tuple = bracketed(TokenKind::OpenRound, parts);
        tuple.map_with(|(_, parts), context| Pattern::Tuple(parts, covered(context))).or(name().map(Pattern::Name))
    })
}

/// `field: value`, or else a formula.
fn labelled<'s>(formula: impl Rule<'s, Node>) -> impl Rule<'s, Node> {
    let field = token(TokenKind::Name).then(token(TokenKind::Colon)).then(formula.clone());
    field.map(|((name, colon), value)| Form::Labelled(name.span, colon, Box::new(value))).map_with(node).or(formula)
}

/// What stands in brackets, and may go on with `for` or `with` up to their end.
fn enclosed<'s>(first: impl Rule<'s, Node>, formula: impl Rule<'s, Node>) -> impl Rule<'s, Node> {
    let condition = token(TokenKind::Bar).ignore_then(formula.clone()).or_not();
    let each = token(TokenKind::For).then(declarations(formula.clone())).then(condition).then(reach()).boxed();
    let changes = token(TokenKind::Changing).ignore_then(list(labelled(formula))).boxed();
    custom(move |input: &mut Input<'s, '_>| {
        let (start, body) = (position(input), input.parse(&first)?);
        let form = match next_kind(input) {
            Some(TokenKind::For) => {
                let (((keyword, declarations), condition), reach) = input.parse(&each)?;
                Form::Each(Box::new(Binder { keyword, declarations, body, reach }), condition.map(Box::new))
            }
            Some(TokenKind::Changing) => Form::Changed(Box::new(body), input.parse(&changes)?),
            _ => return Ok(body),
        };
        let end = position(input);
        Ok(Node { span: input.state().cover((start..end).into()), form })
    })
}

/// Where the next token starts.
fn reach<'s>() -> impl Rule<'s, u32> {
    custom(|input: &mut Input<'s, '_>| {
        let at = position(input);
        Ok(input.state().gap(at).end)
    })
}

fn operand<'s>(formula: impl Rule<'s, Node>) -> impl Rule<'s, Node> {
    use TokenKind::*;
    let word = any().filter(|token: &Token| {
        matches!(token.kind, Name | Number | True | False | Int | Nat | Bool | Set | EmptySet | Wildcard)
    });
    let word = word.then(token(Prime).or_not()).map(|(word, prime)| match prime {
        Some(prime) => Node { span: word.span.to(prime.span), form: Form::Primed(word.span) },
        None => Node { span: word.span, form: Form::Atom(word) },
    });
    let member = enclosed(formula.clone(), formula.clone()).boxed();
    let round = bracketed(OpenRound, list(member.clone())).map(|(_, parts)| Form::Round(parts));
    let listed = bracketed(OpenCurly, list_or_nothing(member.clone())).map(|(_, members)| Form::Listed(members));
    let sequence = bracketed(OpenSquare, list_or_nothing(member)).map(|(_, items)| Form::Sequence(items));
    let conditional = (token(If).ignore_then(formula.clone()).then_ignore(expect(Then, "then", &[])))
        .then(formula.clone().then_ignore(expect(Else, "else", &[])))
        .then(formula.clone())
        .map(|((condition, then), otherwise)| Form::If(Box::new([condition, then, otherwise])));
    let compound = choice((round, binder(formula.clone()), listed, sequence, conditional)).map_with(node).boxed();

    let arguments = bracketed(OpenRound, list_or_nothing(enclosed(labelled(formula.clone()), formula.clone())));
    let field = name().map(|span| vec![Node { span, form: Form::Missing }]);
    let image = bracketed(OpenSquare, formula.map(|set| vec![set]));
    let suffix = choice((
        arguments,
        image,
        token(Dot).then(field),
        token(Inverse).or(token(Prime)).map(|own| (own, Vec::new())),
    ))
    .map_with(|(opening, args), context| Suffix { opening, args, span: covered(context) });
    let opens_suffix = custom(|input: &mut Input<'s, '_>| {
        let at = position(input);
        let follows_field = at.checked_sub(2).is_some_and(|before| input.state().tokens[before].kind == Dot);
        match next_kind(input) {
            Some(OpenRound | OpenSquare | Inverse | Dot) => Ok(()),
            Some(Prime) if follows_field => Ok(()),
            _ => Err(EmptyErr::default()),
        }
    });
    let suffixed = |(base, suffixes): (Node, Vec<Suffix>)| match suffixes.last() {
        Some(last) => Node { span: base.span.to(last.span), form: Form::Suffixed(Box::new(base), suffixes) },
        None => base,
    };
    choice((word, compound, missing_operand()))
        .then(opens_suffix.ignore_then(suffix).repeated().collect())
        .map(suffixed)
        .boxed()
}

fn binder<'s>(formula: impl Rule<'s, Node>) -> impl Rule<'s, Form> {
    use TokenKind::*;
    let body = expect(Bar, "|", &[]).ignore_then(formula.clone()).then(reach());
    let declared = declarations(formula.clone()).then(body.clone());
    let quantifier = token(Forall).or(token(Exists)).then(declared.clone());
    let declares = custom(|input: &mut Input<'s, '_>| {
        let at = position(input);
        starts_comprehension(&input.state().tokens[at..]).then_some(()).ok_or_else(EmptyErr::default)
    });
    let comprehension = declares.ignore_then(bracketed(OpenCurly, declared));
    let definition = name().then_ignore(expect(Defines, "==", &[Equal])).then(formula);
    let definition =
        definition.map(|(name, value)| vec![Declaration { patterns: vec![Pattern::Name(name)], set: value }]);
    choice((quantifier, comprehension, token(Let).then(definition.then(body)))).map(
        |(keyword, (declarations, (body, reach)))| {
            Form::Binder(Box::new(Binder { keyword, declarations, body, reach }))
        },
    )
}

/// Whether these are a `{`, names and tuples of names, and then a colon, or a bar where the colon was forgotten.
fn starts_comprehension(tokens: &[Token]) -> bool {
    use TokenKind::*;
    let [Token { kind: OpenCurly, .. }, inside @ ..] = tokens else { return false };
    let (mut depth, mut wants_name) = (0usize, true);
    for token in inside {
        (depth, wants_name) = match (token.kind, wants_name, depth) {
            (OpenRound, true, ..crate::limits::NESTING) => (depth + 1, true),
            (Name, true, _) | (Wildcard, true, 1..) => (depth, false),
            (Comma, false, _) | (Maplet, false, 1..) => (depth, true),
            (CloseRound, false, 1..) => (depth - 1, false),
            (kind, ..) => return matches!((kind, wants_name, depth), (Colon | Bar, false, 0)),
        };
    }
    false
}
