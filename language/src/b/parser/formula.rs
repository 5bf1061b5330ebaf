//! The grammar of expressions and predicates.
//!
//! Every comparison stands between two whole expressions, as in ProB, so there are two tiers of operators. Prefix
//! operators and `**` are folded, because the Pratt parser would recurse once for each of a long chain.

use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

use super::{Extra, Input, Places, Rule, keyword, name, names, pattern};
use crate::b::syntax::{Binder, Form, Formula, Name};
use crate::b::token::{Infix, Keyword, Level, Token};

#[derive(Clone)]
pub(super) struct Formulas<'t> {
    /// Has no comma or comparison outside brackets.
    pub expression: Rule<'t, Formula>,
    /// Has no `;` or `||` outside brackets.
    pub formula: Rule<'t, Formula>,
}

enum Suffix {
    Inverse,
    Before,
    Arguments(Vec<Formula>),
    Image(Formula),
    Field(Name),
}

pub(super) fn formulas<'t>(places: &'t Places) -> Formulas<'t> {
    let mut expression = None;
    let formula = recursive(|formula| {
        let inner = expressions(places, formula.boxed());
        expression = Some(inner.clone());
        predicates(places, inner)
    })
    .boxed();
    // The inner rule refers weakly to the outer one, which `Formulas` keeps alive.
    Formulas { expression: expression.unwrap_or_else(|| formula.clone()), formula }
}

fn operator<'t>(level: Level) -> impl Parser<'t, Input<'t>, Infix, Extra<'t>> + Copy {
    select_ref! { Token::Infix(operator) if operator.level() == level => *operator }
}

fn predicates<'t>(places: &'t Places, expression: Rule<'t, Formula>) -> Rule<'t, Formula> {
    let list = expression.separated_by(just(Token::Comma)).at_least(1).collect::<Vec<_>>().map_with(|items, extra| {
        match <[Formula; 1]>::try_from(items) {
            Ok([single]) => single,
            Err(items) => places.list(items, extra.span()),
        }
    });
    let binary = move |level: Level| {
        infix(left(level as u16), operator(level), move |a, operator, b, extra| {
            places.infix(operator, a, b, extra.span())
        })
    };
    let junction = select_ref! { Token::And => true, Token::Or => false };
    let comparison = list.boxed().pratt(binary(Level::Comparison));
    just(Token::Not)
        .repeated()
        .foldr_with(comparison, |_, operand, extra| places.formula(Form::Not(Box::new(operand)), extra.span()))
        .boxed()
        .pratt((
            binary(Level::Equivalence),
            infix(left(Level::Junction as u16), junction, |a, is_and, b, extra| {
                places.junction(is_and, a, b, extra.span())
            }),
            binary(Level::Implication),
        ))
        .boxed()
}

fn expressions<'t>(places: &'t Places, formula: Rule<'t, Formula>) -> Rule<'t, Formula> {
    let composition = select_ref! { Token::Semicolon => Infix::Compose, Token::Parallel => Infix::ParallelProduct };
    let enclosed = formula
        .clone()
        .foldl_with(composition.then(formula.clone()).repeated(), |a, (operator, b), extra| {
            places.infix(operator, a, b, extra.span())
        })
        .boxed();
    recursive(|expression| {
        let arguments = enclosed.clone().map(Formula::into_items).delimited_by(just(Token::Open), just(Token::Close));
        let suffix = choice((
            just(Token::Tilde).map(|_| Suffix::Inverse),
            just(Token::Before).map(|_| Suffix::Before),
            arguments.map(Suffix::Arguments),
            enclosed.clone().delimited_by(just(Token::OpenSquare), just(Token::CloseSquare)).map(Suffix::Image),
            just(Token::Quote).ignore_then(name(places)).map(Suffix::Field),
        ));
        let binary = move |level: Level| {
            infix(left(level as u16), operator(level), move |a, operator, b, extra| {
                places.infix(operator, a, b, extra.span())
            })
        };
        let operand = atoms(places, expression.boxed(), formula, enclosed)
            .foldl_with(suffix.boxed().repeated(), |operand, suffix, extra| {
                places.formula(suffixed(places, operand, suffix), extra.span())
            });
        let signed = just(Token::Infix(Infix::Minus))
            .repeated()
            .foldr_with(operand, |_, operand, extra| places.formula(Form::Negate(Box::new(operand)), extra.span()));
        powers(places, signed.boxed()).pratt((
            binary(Level::Product),
            binary(Level::Sum),
            binary(Level::Interval),
            binary(Level::SetOperator),
            binary(Level::Arrow),
        ))
    })
    .boxed()
}

/// `**` groups to the right.
fn powers<'t>(places: &'t Places, operand: Rule<'t, Formula>) -> Rule<'t, Formula> {
    let placed = operand.map_with(|operand, extra| (operand, extra.span()));
    let exponents = operator(Level::Power).ignore_then(placed.clone()).repeated().collect::<Vec<_>>();
    let raise = |(exponent, last): (Formula, SimpleSpan), (base, first): (Formula, SimpleSpan)| {
        let tokens = first.union(last);
        (places.infix(Infix::Power, base, exponent, tokens), tokens)
    };
    placed
        .then(exponents)
        .map(move |(base, exponents)| match exponents.into_iter().rev().reduce(raise) {
            Some(exponent) => raise(exponent, base).0,
            None => base.0,
        })
        .boxed()
}

fn suffixed(places: &Places, operand: Formula, suffix: Suffix) -> Form {
    match suffix {
        Suffix::Inverse => Form::Inverse(Box::new(operand)),
        Suffix::Before => match &operand.bare().form {
            Form::Name(name) => Form::Before(name.clone()),
            _ => places.refuse(operand.span, "Only a variable can have `$0`."),
        },
        Suffix::Arguments(arguments) => Form::Apply(Box::new(operand), arguments),
        Suffix::Image(set) => Form::Image(Box::new(operand), Box::new(set)),
        Suffix::Field(field) => Form::Field(Box::new(operand), field),
    }
}

fn atoms<'t>(
    places: &'t Places,
    expression: Rule<'t, Formula>,
    formula: Rule<'t, Formula>,
    enclosed: Rule<'t, Formula>,
) -> Rule<'t, Formula> {
    let (open, close) = (just(Token::Open), just(Token::Close));
    let literal = select_ref! {
        Token::Integer(digits) => Form::Integer(digits.clone()),
        Token::Real(digits) => Form::Real(digits.clone()),
        Token::Text(text) => Form::Text(text.clone()),
        Token::EmptySet => Form::Set(Vec::new()),
        Token::EmptySequence => Form::Sequence(Vec::new()),
        Token::Invalid => Form::Invalid,
    };
    let bracketed = enclosed
        .clone()
        .delimited_by(open.clone(), close.clone())
        .map(|inner| Form::Bracketed(Box::new(inner)))
        .recover_with(via_parser(nested_delimiters(Token::Open, Token::Close, [], |_| Form::Invalid)));
    let pasted = enclosed.clone().delimited_by(just(Token::PasteOpen), just(Token::PasteClose));
    let items = enclosed.clone().map(Formula::into_items).or_not().map(Option::unwrap_or_default);
    let sequence = items.clone().delimited_by(just(Token::OpenSquare), just(Token::CloseSquare));
    let label = name(places).then_ignore(just(Token::Infix(Infix::In)));
    let field = label.clone().then(expression);
    let fields = field.separated_by(just(Token::Comma)).at_least(1).collect::<Vec<_>>();
    let record_word = select_ref! { Token::Name(word) if matches!(&**word, "rec" | "struct") => &**word == "rec" };
    // A record with a mistake is not read again as an application: nested, that would take exponential time.
    let plain_name = select_ref! { Token::Name(text) = extra => Form::Name(places.name(text, extra.span())) }
        .and_is(record_word.then(open.clone()).then(label).not());
    let record = record_word
        .then(fields.delimited_by(open.clone(), close.clone()))
        .map(|(is_value, fields)| if is_value { Form::Record(fields) } else { Form::Struct(fields) });
    let external = select_ref! { Token::External(name) => name.clone() }
        .then(items.delimited_by(open, close).or_not())
        .map(|(name, arguments)| Form::External(name, arguments.unwrap_or_default()));
    choice((
        literal,
        binders(places, formula.clone(), enclosed.clone()),
        record.boxed(),
        plain_name.boxed(),
        bracketed.boxed(),
        pasted.map(|inner| Form::Pasted(Box::new(inner))),
        braces(places, formula.clone(), enclosed),
        sequence.map(Form::Sequence).boxed(),
        conditional(places, formula),
        external.boxed(),
    ))
    .map_with(|form, extra| places.formula(form, extra.span()))
    .labelled("an expression")
    .boxed()
}

fn binders<'t>(places: &'t Places, formula: Rule<'t, Formula>, enclosed: Rule<'t, Formula>) -> Rule<'t, Form> {
    let (open, close) = (just(Token::Open), just(Token::Close));
    let quantified = select_ref! { Token::Forall => Binder::Forall, Token::Exists => Binder::Exists }
        .then(names(places).then_ignore(just(Token::Dot)))
        .then(formula.clone().delimited_by(open.clone(), close.clone()))
        .map(|((binder, names), body)| Form::Binder(binder, names, Box::new(body), None));
    let binder = select_ref! {
        Token::Lambda => Binder::Lambda,
        Token::Name(word) if &**word == "SIGMA" => Binder::Sum,
        Token::Name(word) if &**word == "PI" => Binder::Product,
        Token::Name(word) if &**word == "UNION" => Binder::Union,
        Token::Name(word) if &**word == "INTER" => Binder::Intersection,
    };
    let body = formula.clone().then_ignore(just(Token::Bar)).then(enclosed.clone()).delimited_by(open, close);
    let local = keyword(Keyword::Let).to(Binder::Let).then(pattern(places)).then_ignore(keyword(Keyword::Be));
    let local_body = formula.then(enclosed.delimited_by(keyword(Keyword::In), keyword(Keyword::End)));
    let valued = binder.then(pattern(places).then_ignore(just(Token::Dot))).then(body).or(local.then(local_body));
    let valued =
        valued.map(|((binder, pattern), (condition, value))| bound(places, binder, pattern, condition, Some(value)));
    quantified.or(valued).boxed()
}

/// The names of a binder group to the left. Where the author groups them otherwise, each member is spelt out.
fn bound(places: &Places, binder: Binder, pattern: Formula, condition: Formula, value: Option<Formula>) -> Form {
    let Some(names) = pattern.names() else {
        return places.refuse(pattern.span, "Only names can stand here, as in `{x, y | ...}`.");
    };
    let (binder, value) = match (binder, value) {
        (Binder::Comprehension, None) if !pattern.is_flat_list() => (binder, Some(pattern)),
        (Binder::Lambda, Some(image)) if !pattern.is_flat_list() => {
            let span = pattern.span.to(image.span);
            (Binder::Comprehension, Some(Formula::new(Form::Tuple(vec![pattern, image]), span)))
        }
        unchanged => unchanged,
    };
    Form::Binder(binder, names, Box::new(condition), value.map(Box::new))
}

/// `{a, b}`, `{x | P}` and `{x . P | E}`.
fn braces<'t>(places: &'t Places, formula: Rule<'t, Formula>, enclosed: Rule<'t, Formula>) -> Rule<'t, Form> {
    let condition = just(Token::Bar).ignore_then(formula.clone()).map(|condition| (condition, None));
    let image = just(Token::Dot).ignore_then(formula).then_ignore(just(Token::Bar)).then(enclosed.clone().map(Some));
    enclosed
        .then(condition.or(image).or_not())
        .or_not()
        .delimited_by(just(Token::OpenBrace), just(Token::CloseBrace))
        .map(|content| match content {
            None => Form::Set(Vec::new()),
            Some((items, None)) => Form::Set(items.into_items()),
            Some((pattern, Some((condition, value)))) => {
                bound(places, Binder::Comprehension, pattern, condition, value)
            }
        })
        .boxed()
}

fn conditional<'t>(places: &'t Places, formula: Rule<'t, Formula>) -> Rule<'t, Form> {
    let branch = formula.clone().then_ignore(keyword(Keyword::Then)).then(formula.clone());
    branch
        .separated_by(keyword(Keyword::Elsif))
        .at_least(1)
        .collect::<Vec<_>>()
        .then(keyword(Keyword::Else).ignore_then(formula))
        .delimited_by(keyword(Keyword::If), keyword(Keyword::End))
        .map_with(|(branches, otherwise), extra| {
            let nest = |otherwise, (condition, value)| {
                places.formula(Form::If(Box::new([condition, value, otherwise])), extra.span())
            };
            branches.into_iter().rev().fold(otherwise, nest).form
        })
        .boxed()
}
