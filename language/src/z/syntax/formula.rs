//! The grammar of expressions, predicates and schemas.

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::lexer::{Class, Token};
use super::precedence::{Operator, grouped};
use super::symbols::{Fixity, Role};
use super::tree::{Binder, Connective, Form, Node};
use crate::{Name, Span};

type Input<'t> = &'t [Token];
type Extra<'t> = extra::Err<Rich<'t, Token>>;
pub(super) type Rule<'t, T> = Boxed<'t, 't, Input<'t>, T, Extra<'t>>;

pub(super) struct Grammar<'t> {
    pub formula: Rule<'t, Node>,
    /// Lines of a predicate, as one node.
    pub lines: Rule<'t, Node>,
    pub text: Rule<'t, Node>,
}

pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
}

fn node<'t>(form: Form, parts: Vec<Node>, extra: &mut MapExtra<'t, '_, Input<'t>, Extra<'t>>) -> Node {
    Node::new(form, parts, span_of(extra.slice()))
}

pub(super) fn word<'t>(text: &'static str) -> Rule<'t, ()> {
    select_ref! { token @ Token { .. } if token.is(text) && token.class != Class::OpensText => () }
        .labelled(text)
        .boxed()
}

fn opens_text<'t>(text: &'static str) -> Rule<'t, ()> {
    select_ref! { token @ Token { class: Class::OpensText, .. } if token.is(text) => () }.boxed()
}

pub(super) fn name<'t>() -> Rule<'t, Name> {
    select_ref! { token @ Token { class: Class::Name, .. } => token.name() }.labelled("a name").boxed()
}

pub(super) fn symbol<'t>() -> Rule<'t, Name> {
    select_ref! { token @ Token { class: Class::Name | Class::Operator(_), .. } => token.name() }.boxed()
}

/// `\_ op \_`, `op \_` or `\_ op`.
fn template<'t>() -> Rule<'t, Name> {
    let blank = word("\\_");
    blank.clone().ignore_then(symbol()).then_ignore(blank.clone().or_not()).or(symbol().then_ignore(blank)).boxed()
}

pub(super) fn declared_name<'t>() -> Rule<'t, Name> {
    choice((template(), template().delimited_by(word("("), word(")")), name())).boxed()
}

pub(super) fn list<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.separated_by(word(",")).at_least(1).collect().boxed()
}

pub(super) fn line_break<'t>() -> Rule<'t, ()> {
    select_ref! { Token { class: Class::Break, .. } => () }.boxed()
}

fn rows<'t>(row: Rule<'t, Node>) -> Rule<'t, Vec<Node>> {
    row.separated_by(line_break().or(word(";"))).at_least(1).collect().boxed()
}

fn lines<'t>(formula: Rule<'t, Node>) -> Rule<'t, Node> {
    let joined = rows(formula).map_with(|rows, extra| match <[Node; 1]>::try_from(rows) {
        Ok([only]) => only,
        Err(rows) => node(Form::Logic(Connective::And), rows, extra),
    });
    joined.boxed()
}

fn definition<'t>(sign: &'static str, formula: Rule<'t, Node>) -> Rule<'t, Node> {
    let parts = declared_name().then_ignore(word(sign)).then(formula);
    parts.map_with(|(name, value), extra| node(Form::Definition(name), vec![value], extra)).boxed()
}

fn text<'t>(formula: Rule<'t, Node>) -> Rule<'t, Node> {
    let names = list(declared_name()).then_ignore(word(":"));
    let declaration = (names.clone().then(formula.clone()))
        .map_with(|(names, set), extra| node(Form::Declaration(names), vec![set], extra));
    let is_no_inclusion = names.ignored().or(declared_name().ignore_then(word("==")));
    let inclusion = is_no_inclusion.not().ignore_then(formula.clone());
    let declarations = rows(choice((declaration, definition("==", formula.clone()), inclusion)).boxed());
    let predicate = word("|").or(word("\\where")).ignore_then(rows(formula));
    (declarations.or_not().then(predicate.or_not()))
        .map_with(|(declarations, predicate), extra| {
            let mut parts = declarations.unwrap_or_default();
            let count = parts.len();
            parts.extend(predicate.into_iter().flatten());
            node(Form::Text(count), parts, extra)
        })
        .boxed()
}

pub(super) fn grammar<'t>() -> Grammar<'t> {
    let formula = recursive(|formula| {
        let formula: Rule<'t, Node> = formula.boxed();
        let binder = select_ref! {
            token @ Token { .. } if token.is("\\forall") => Binder::Forall,
            token @ Token { .. } if token.is("\\exists") => Binder::Exists,
            token @ Token { .. } if token.is("\\exists₁") => Binder::ExistsOne,
            token @ Token { .. } if token.is("\\lambda") => Binder::Lambda,
            token @ Token { .. } if token.is("\\LET") => Binder::Let,
        };
        let prefix = choice((
            any_ref().filter_map(Operator::prefix),
            (binder.then(text(formula.clone())).then_ignore(word("@")))
                .map_with(|(binder, text), extra| Operator::binder(binder, text, span_of(extra.slice()))),
            (formula
                .clone()
                .delimited_by(word("\\IF"), word("\\THEN"))
                .then(formula.clone())
                .then_ignore(word("\\ELSE")))
            .map_with(|(condition, then), extra| Operator::conditional(condition, then, span_of(extra.slice()))),
        ));
        let suffixed = suffixed(formula);
        // Square brackets after a name hold its sets, and are not tried again as an argument.
        let arguments = word("[").not().ignore_then(suffixed.clone()).repeated();
        let application = suffixed
            .foldl_with(arguments, |function, argument, extra| node(Form::Apply, vec![function, argument], extra));
        let operand = prefix.repeated().collect::<Vec<_>>().then(application).boxed();
        let rest = any_ref().filter_map(Operator::infix).then(operand.clone()).repeated().collect();
        operand.then(rest).map(|(first, rest)| grouped(first, rest))
    })
    .boxed();
    Grammar { lines: lines(formula.clone()), text: text(formula.clone()), formula }
}

fn suffixed<'t>(formula: Rule<'t, Node>) -> Rule<'t, Node> {
    let square = |inner: Rule<'t, (Form, Vec<Node>)>| inner.delimited_by(word("["), word("]"));
    let renaming =
        list(name().then_ignore(word("/")).then(name()).boxed()).map(|pairs| (Form::Renamed(pairs), Vec::new()));
    let replacement = list(definition(":=", formula.clone())).map(|parts| (Form::Replaced, parts));
    let stroke =
        select_ref! { Token { class: Class::Stroke, text, .. } => (Form::Decorated(text.clone()), Vec::new()) };
    let enclosed = |open: &'static str, close| {
        (formula.clone().delimited_by(word(open), word(close))).map_with(move |inner, extra| {
            (Form::Operation(Role::Function, Name::new(open, span_of(extra.slice()))), vec![inner])
        })
    };
    let field = select_ref! { token @ Token { class: Class::Name | Class::Number, .. } => token.name() };
    let suffix = choice((
        stroke,
        square(renaming.boxed()),
        square(replacement.boxed()),
        enclosed("\\limg", "\\rimg"),
        enclosed("\\bsup", "\\esup"),
        word(".").ignore_then(field).map(|field| (Form::Select(field), Vec::new())),
        select_ref! {
            token @ Token { class: Class::Operator(Fixity::Postfix(role)), .. } =>
                (Form::Operation(*role, token.name()), Vec::new())
        },
    ));
    let attach = |operand, (form, mut parts): (Form, Vec<Node>), extra: &mut MapExtra<'t, '_, Input<'t>, Extra<'t>>| {
        parts.insert(0, operand);
        node(form, parts, extra)
    };
    let atom = atom(formula.clone());
    let theta = (word("\\theta").ignore_then(atom.clone().foldl_with(stroke.repeated(), attach)))
        .map_with(|schema, extra| node(Form::Theta, vec![schema], extra));
    theta.or(atom).foldl_with(suffix.boxed().repeated(), attach).boxed()
}

fn atom<'t>(formula: Rule<'t, Node>) -> Rule<'t, Node> {
    let items = formula.clone().separated_by(word(",")).collect::<Vec<_>>().boxed();
    let display = |open, close, form: Form| {
        items.clone().delimited_by(word(open), word(close)).map(move |items| (form.clone(), items)).boxed()
    };
    let is_renaming = name().then(word("/").or(word(":=")));
    let actuals = is_renaming.not().ignore_then(list(formula.clone())).delimited_by(word("["), word("]"));
    let reference =
        choice((name(), template().delimited_by(word("("), word(")")), word("\\_").rewind().ignore_then(template())))
            .then(actuals.or_not());
    // Only a closing bracket may stand for the body, so that no enclosing rule parses a faulty body again.
    let bound = |binder, closer| {
        let body = word("@").ignore_then(formula.clone()).map(Some).or(word(closer).rewind().to(None));
        (text(formula.clone()).then(body))
            .map(move |(text, body)| (Form::Binder(binder), [text].into_iter().chain(body).collect()))
    };
    let bracketed = list(lines(formula.clone())).delimited_by(word("("), word(")"));
    let schema = text(formula.clone()).delimited_by(opens_text("[").or(word("[")), word("]"));
    choice((
        reference.map(|(name, actuals)| (Form::Name(name), actuals.unwrap_or_default())).boxed(),
        select_ref! {
            Token { class: Class::Number, text, .. } => (Form::Number(text.clone()), Vec::new()),
            token @ Token { .. } if token.is("true") || token.is("false") =>
                (Form::Truth(token.is("true")), Vec::new()),
        }
        .boxed(),
        bracketed.map(|items| (if items.len() == 1 { Form::Bracketed } else { Form::Tuple }, items)).boxed(),
        schema.map(|text| (text.form, text.parts)).boxed(),
        display("\\{", "\\}", Form::Set),
        display("\\langle", "\\rangle", Form::Sequence),
        display("\\lbag", "\\rbag", Form::Bag),
        bound(Binder::Set, "\\}").delimited_by(opens_text("\\{"), word("\\}")).boxed(),
        word("\\mu").ignore_then(bound(Binder::Mu, ")")).boxed(),
        (list(definition("==", formula.clone())).delimited_by(word("\\lblot"), word("\\rblot")))
            .map(|fields| (Form::Binding, fields))
            .boxed(),
    ))
    .map_with(|(form, parts), extra| node(form, parts, extra))
    .labelled("an expression")
    .boxed()
}
