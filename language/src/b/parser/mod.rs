//! Parses a machine piece by piece, so that a mistake in one clause or operation leaves the others readable.

mod formula;
mod machine;
mod substitution;
mod unused;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use chumsky::error::{RichPattern, RichReason};
use chumsky::prelude::*;
pub(super) use machine::{parse, parse_formula};

use super::syntax::{Form, Formula, Name};
use super::token::{Infix, Keyword, Level, Token};
use crate::diagnostic::syntax_error;
use crate::{Diagnostic, Sources, Span, limits};

type Input<'t> = &'t [Token];
type Extra<'t> = extra::Err<Rich<'t, Token>>;
type Rule<'t, T> = Boxed<'t, 't, Input<'t>, T, Extra<'t>>;

/// Builds nodes, with their places in the source, from positions among the tokens.
struct Places {
    spans: Vec<Span>,
    /// Where in `spans` the piece that is being parsed starts.
    offset: Cell<usize>,
    /// What was noticed while building nodes.
    remarks: RefCell<Vec<Diagnostic>>,
}

impl Places {
    fn new(spans: Vec<Span>) -> Self {
        Self { spans, offset: Cell::new(0), remarks: RefCell::default() }
    }

    fn span(&self, tokens: SimpleSpan) -> Span {
        let at = |index: usize| self.spans.get(self.offset.get() + index).copied().unwrap_or_default();
        at(tokens.start).to(at(tokens.end.saturating_sub(1).max(tokens.start)))
    }

    fn name(&self, text: &Arc<str>, tokens: SimpleSpan) -> Name {
        Name { text: text.clone(), span: self.span(tokens), declaration: None }
    }

    fn formula(&self, form: Form, tokens: SimpleSpan) -> Formula {
        self.within_limit(Formula::new(form, self.span(tokens)))
    }

    fn within_limit(&self, formula: Formula) -> Formula {
        if formula.depth <= limits::DEPTH {
            return formula;
        }
        let mut remarks = self.remarks.borrow_mut();
        if !remarks.iter().any(Diagnostic::is_error) {
            let message = format!("This formula is more than {} operators deep.", limits::DEPTH);
            remarks.push(Diagnostic::error(formula.span, "Formula too large", message));
        }
        Formula::new(Form::Invalid, formula.span)
    }

    fn infix(&self, operator: Infix, left: Formula, right: Formula, tokens: SimpleSpan) -> Formula {
        let level = operator.level();
        let regroups = |inner: &Form| {
            let is_associative = matches!(operator, Infix::Plus | Infix::Union | Infix::Intersection | Infix::Compose);
            !(is_associative && matches!(inner, Form::Infix(same, ..) if *same == operator))
        };
        self.compare_readings(&left, |form| form.level().is_some_and(|inner| inner < level));
        self.compare_readings(&right, |form| {
            form.level().is_some_and(|inner| inner < level || inner == level && regroups(form))
        });
        self.formula(Form::Infix(operator, Box::new(left), Box::new(right)), tokens)
    }

    /// A chain of `&`, or of `or`, is one node however long it is.
    fn junction(&self, is_and: bool, mut left: Formula, right: Formula, tokens: SimpleSpan) -> Formula {
        self.compare_readings(&left, |form| form.level().is_some_and(|inner| inner < Level::Junction));
        self.compare_readings(&right, |form| {
            let is_other_junction = is_and != matches!(form, Form::And(_));
            form.level().is_some_and(|inner| inner < Level::Junction || inner == Level::Junction && is_other_junction)
        });
        match (&mut left.form, is_and) {
            (Form::And(parts), true) | (Form::Or(parts), false) => {
                left.depth = left.depth.max(right.depth + 1);
                parts.push(right);
                self.within_limit(Formula { span: self.span(tokens), ..left })
            }
            (_, true) => self.formula(Form::And(vec![left, right]), tokens),
            (_, false) => self.formula(Form::Or(vec![left, right]), tokens),
        }
    }

    fn list(&self, items: Vec<Formula>, tokens: SimpleSpan) -> Formula {
        items.iter().for_each(|item| self.compare_readings(item, |form| matches!(form, Form::Tuple(_))));
        self.formula(Form::Tuple(items), tokens)
    }

    /// Warns where an operand comes from a definition that Atelier B, which pastes bare tokens, would tear apart.
    fn compare_readings(&self, operand: &Formula, is_torn: impl Fn(&Form) -> bool) {
        let mut inner = operand;
        while let Form::Pasted(pasted) = &inner.form {
            inner = pasted;
        }
        if matches!(operand.form, Form::Pasted(_)) && is_torn(&inner.form) {
            let message = "This is read as one operand, as ProB does. Atelier B pastes its text, and groups otherwise.";
            self.ambiguous(operand.span, message, "Put brackets round it in the definition.");
        }
    }

    fn ambiguous(&self, span: Span, message: &str, hint: &str) {
        self.remarks
            .borrow_mut()
            .push(Diagnostic::warning(span, "Tools read this differently", message).with_hint(hint));
    }

    fn refuse(&self, span: Span, message: &str) -> Form {
        self.remarks.borrow_mut().push(syntax_error(span, message));
        Form::Invalid
    }

    /// `piece` says what the `length` tokens are, as in "this operation".
    fn explain(&self, error: &Rich<'_, Token>, length: usize, piece: &str, sources: &Sources) -> Diagnostic {
        let start = error.span().start.min(length.saturating_sub(1));
        if let RichReason::Custom(message) = error.reason() {
            return syntax_error(self.span(*error.span()), message.as_str());
        }
        let span = self.span((start..start + 1).into());
        let found = match error.found() {
            None => format!("the end of {piece}"),
            Some(Token::PasteClose) => "the end of the definition's text".to_owned(),
            Some(_) => format!("`{}`", sources.text(span).chars().take(40).collect::<String>()),
        };
        let mut wanted: Vec<_> = error.expected().filter_map(expectation).collect();
        wanted.sort();
        wanted.dedup();
        let best = wanted.first().map(|(rank, _)| *rank);
        let wanted: Vec<_> = wanted.into_iter().filter(|(rank, _)| Some(*rank) == best).map(|(_, text)| text).collect();
        let could_end = error.expected().any(|pattern| matches!(pattern, RichPattern::EndOfInput));
        let message = match wanted.split_last().filter(|_| !could_end) {
            None => format!("Did not expect {found} here in {piece}."),
            Some((only, [])) => format!("Expected {only}, but found {found}."),
            Some((last, others)) => format!("Expected {} or {last}, but found {found}.", others.join(", ")),
        };
        let diagnostic = syntax_error(span, message);
        match error.found() {
            Some(Token::Name(word)) if Keyword::from_word(&word.to_uppercase()).is_some() => {
                diagnostic.with_hint("B's keywords are in capitals.").with_replacement(&word.to_uppercase())
            }
            Some(Token::Name(word)) if &**word == "and" => diagnostic.with_hint("B writes `&`.").with_replacement("&"),
            _ if could_end => diagnostic.with_hint(separator_hint(piece)),
            _ => diagnostic,
        }
    }
}

/// The first token that is nested past the limit.
fn too_deep(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth = (depth + token.nesting()).max(0);
        depth > limits::NESTING as isize
    })
}

fn separator_hint(piece: &str) -> &'static str {
    match piece {
        "the operation" => "Operations are separated by `;`, substitutions by `||`, and each block has one `END`.",
        "INITIALISATION" => "Substitutions are separated by `||`, and each block has one `END`.",
        "SETS" | "ASSERTIONS" => "Its entries are separated by `;`.",
        "CONSTRAINTS" | "PROPERTIES" | "INVARIANT" => "Its conjuncts are joined by `&`.",
        _ => "Names are separated by commas, and clauses are written in capitals.",
    }
}

/// What is worth naming of what the parser expected, the most telling first.
fn expectation(pattern: &RichPattern<'_, Token>) -> Option<(u8, String)> {
    match pattern {
        RichPattern::Label(label) => Some((0, label.to_string())),
        RichPattern::Token(token) => match &**token {
            Token::Keyword(_) | Token::Close | Token::CloseBrace | Token::CloseSquare | Token::PasteClose => {
                Some((1, token.to_string()))
            }
            Token::Bar | Token::Dot | Token::Infix(Infix::Equal | Infix::In) => Some((1, token.to_string())),
            _ => None,
        },

        _ => None,
    }
}

fn keyword<'t>(word: Keyword) -> impl Parser<'t, Input<'t>, (), Extra<'t>> + Clone {
    just(Token::Keyword(word)).ignored()
}

/// A name, which a definition may supply.
fn name<'t>(places: &'t Places) -> Rule<'t, Name> {
    recursive(|name| {
        select_ref! { Token::Name(text) = extra => places.name(text, extra.span()) }
            .or(name.delimited_by(just(Token::PasteOpen), just(Token::PasteClose)))
    })
    .labelled("a name")
    .boxed()
}

/// `a, (b, c)`, with its grouping.
fn pattern<'t>(places: &'t Places) -> Rule<'t, Formula> {
    recursive(|pattern| {
        choice((
            select_ref! { Token::Name(text) = extra => places.formula(Form::Name(places.name(text, extra.span())), extra.span()) },
            pattern.clone().delimited_by(just(Token::Open), just(Token::Close)),
            pattern.delimited_by(just(Token::PasteOpen), just(Token::PasteClose)),
        ))
        .labelled("a name")
        .separated_by(just(Token::Comma))
        .at_least(1)
        .collect::<Vec<_>>()
        .map_with(|items, extra| match <[Formula; 1]>::try_from(items) {
            Ok([single]) => single,
            Err(items) => places.formula(Form::Tuple(items), extra.span()),
        })
    })
    .boxed()
}

/// `a, b`, in brackets or not.
fn names<'t>(places: &'t Places) -> Rule<'t, Vec<Name>> {
    pattern(places).map(|pattern| pattern.names().unwrap_or_default()).boxed()
}
