//! Parses a document paragraph by paragraph, so that a mistake in one leaves the others readable.

use chumsky::error::RichPattern;
use chumsky::prelude::*;

use super::document::{Environment, Part, parts};
use super::formula::{Grammar, Rule, declared_name, grammar, line_break, list, name, span_of, symbol, word};
use super::layout::{bracketed_names, mark_texts, paragraphs, tidied};
use super::lexer::{Class, Token, tokens};
use super::operators::Operators;
use super::symbols::{Fixity, Role};
use super::tree::{Form, Item, Node, Paragraph};
use crate::diagnostic::{abridged, syntax_error};
use crate::{Diagnostic, FileId, Name, Span, limits};

#[derive(Default)]
pub(in crate::z) struct Document {
    pub paragraphs: Vec<Paragraph>,
    /// Those of all paragraphs, in order.
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    /// Whether it has sections, which only ISO Z has.
    pub is_iso: bool,
}

/// The tokens of one paragraph.
struct Piece<'t> {
    kind: &'t str,
    title: Option<Name>,
    tokens: Vec<Token>,
    span: Span,
    fault: Option<Diagnostic>,
    is_aside: bool,
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(in crate::z) fn parse(text: &str) -> Document {
    let (mut document, mut operators, mut pieces) = (Document::default(), Operators::default(), Vec::new());
    for part in parts(text) {
        match part {
            Part::Directive(kind, range) if operators.direct(kind, tokens(text, range.clone())).is_none() => {
                let message = "An infix function needs a priority from 1 to 6.";
                document.errors.push(syntax_error(Span::new(FileId::ROOT, range), message));
            }
            Part::Directive(..) => {}
            Part::Environment(environment) => {
                if environment.kind == "zsection" {
                    document.is_iso = true;
                    operators.follow_iso();
                }
                pieces.extend(cut(text, &environment, &mut operators));
            }
        }
    }
    let grammar = grammar();
    for piece in &pieces {
        let parsed = piece.fault.clone().map_or_else(|| piece.parse(&grammar), |fault| Err(fault.into()));
        let (formals, item) = parsed.unwrap_or_else(|error| {
            document.errors.push(*error);
            (Vec::new(), piece.unread())
        });
        document.paragraphs.push(Paragraph { item, formals, span: piece.span });
        document.tokens.extend(piece.tokens.iter().cloned());
    }
    document
}

/// Those of every environment, whether or not it can be parsed.
pub(in crate::z) fn all_tokens(text: &str) -> Vec<Token> {
    let of_part = |part| match part {
        Part::Environment(own) => {
            own.title.into_iter().chain([own.body]).flat_map(|range| tokens(text, range)).collect()
        }
        Part::Directive(..) => Vec::new(),
    };
    parts(text).into_iter().flat_map(of_part).collect()
}

/// What an author types into a simulator.
pub(in crate::z) fn parse_formula(text: &str) -> Parsed<Node> {
    // Outside LaTeX a brace is itself.
    let mut all = tokens(text, 0..text.len());
    let is_bare = |at: usize| !text[..at].ends_with('\\');
    let braces = text.match_indices(['{', '}']).filter(|(at, _)| is_bare(*at));
    all.extend(braces.map(|(at, brace)| Token::new(Class::Reserved, &format!("\\{brace}"), at..at + 1)));
    all.sort_by_key(|token| token.span);
    let mut all = Operators::default().classify(&all);
    nesting_fault(&mut all).map_or(Ok(()), Err)?;
    run(grammar().formula, &all, Span::new(FileId::ROOT, 0..text.len()))
}

fn nesting_fault(tokens: &mut [Token]) -> Option<Diagnostic> {
    let message = format!("This formula is nested more than {} deep.", limits::NESTING);
    mark_texts(tokens).map(|position| Diagnostic::error(tokens[position].span, "Formula too large", message))
}

fn cut<'t>(text: &str, environment: &Environment<'t>, operators: &mut Operators) -> Vec<Piece<'t>> {
    let (kind, whole) = (environment.kind, Span::new(FileId::ROOT, environment.whole.clone()));
    let mut body = tokens(text, environment.body.clone());
    let mut fault = None;
    // The templates of ISO Z change how the rest is read.
    for (start, role) in [("\\function", Role::Function), ("\\relation", Role::Relation), ("\\generic", Role::Generic)]
    {
        while let Some(first) = body.iter().position(|token| token.is(start)).filter(|_| fault.is_none()) {
            let end = body[first..].iter().position(|token| token.is(")")).map_or(body.len(), |own| first + own + 1);
            let template: Vec<_> = body.drain(first..end).collect();
            if operators.declare_template(role, &template[1..]).is_none() {
                let message = "Only an operator of one word, before, between or after its operands, can be declared.";
                fault = Some(Diagnostic::error(span_of(&template), "Not supported", message));
            }
        }
    }
    if !environment.is_closed {
        let start = Span::new(FileId::ROOT, environment.whole.start..environment.body.start);
        fault = Some(syntax_error(start, format!("This has no `\\end{{{kind}}}`.")));
    }
    let body = tidied(operators.classify(&body));
    let title = environment.title.clone().and_then(|range| match tokens(text, range.clone()).as_slice() {
        [only] if only.class == Class::Name => Some(only.name()),
        // Z/EVES puts `rule` or `axiom` before the name.
        _ if kind == "theorem" => {
            let written = text[range.clone()].trim_end();
            let last = written.split_whitespace().next_back()?;
            let end = range.start + written.len();
            Some(Name::new(last.replace("\\_", "_"), Span::new(FileId::ROOT, end - last.len()..end)))
        }
        _ => None,
    });
    let piece = |tokens: &[Token], span| {
        let mut tokens = tokens.to_vec();
        let fault = fault.clone().or_else(|| nesting_fault(&mut tokens));
        Piece { kind, title: title.clone(), tokens, span, fault, is_aside: environment.is_aside }
    };
    match kind {
        "zed" | "syntax" if fault.is_none() => {
            paragraphs(&body).into_iter().map(|own| piece(own, span_of(own))).collect()
        }
        _ => vec![piece(&body, whole)],
    }
}

impl Piece<'_> {
    /// Gives the generic parameters too.
    fn parse<'t>(&'t self, grammar: &Grammar<'t>) -> Parsed<(Vec<Name>, Item)> {
        let is_turnstile = |token: &Token| token.is("\\vdash") || token.is("\\vdash?");
        let (tokens, span) = (self.tokens.as_slice(), self.span);
        let count = bracketed_names(tokens).filter(|count| match self.kind {
            "zed" | "syntax" => tokens.get(*count).is_none_or(|next| next.is("\\vdash?")),
            _ => true,
        });
        let (head, rest) = tokens.split_at(count.unwrap_or(0));
        let formals: Vec<_> = head.iter().filter(|token| token.class == Class::Name).map(Token::name).collect();
        let rest = rest.split_first().filter(|(first, _)| first.class == Class::Break).map_or(rest, |(_, rest)| rest);
        let item = match (self.kind, &self.title) {
            ("zsection", _) => {
                let parents = word("\\parents").ignore_then(list(name())).or_not();
                let header = word("\\SECTION").ignore_then(name()).then_ignore(line_break().or_not()).then(parents);
                run(header.map(|(name, parents)| Item::Section(name, parents.unwrap_or_default())).boxed(), rest, span)?
            }
            ("schema", Some(title)) => Item::Definition(title.clone(), run(grammar.text.clone(), rest, span)?),
            ("schema", None) => return Err(syntax_error(span, "A schema needs one name, in braces.").into()),
            ("axdef" | "gendef", _) => Item::Axioms(run(grammar.text.clone(), rest, span)?),
            _ if self.kind == "theorem" || rest.iter().any(is_turnstile) => {
                let (before, after) = match rest.iter().position(is_turnstile) {
                    Some(position) => (&rest[..position], &rest[position + 1..]),
                    None => (&rest[..0], rest),
                };
                let hypothesis = grammar.text.clone().then_ignore(line_break().or_not()).boxed();
                Item::Theorem {
                    name: self.title.clone(),
                    hypothesis: (!before.is_empty()).then(|| run(hypothesis, before, span)).transpose()?,
                    goal: run(grammar.lines.clone(), after, span)?,
                    allows_free_names: self.kind == "theorem",
                }
            }
            _ if rest.is_empty() => return Ok((Vec::new(), Item::Given(formals))),
            _ => {
                let paragraph = run(unboxed(grammar), rest, span)?;
                if self.is_aside && matches!(paragraph.1, Item::Axioms(_)) {
                    let message = "This stands in a claim, or in text that is switched off, so it is not assumed.";
                    let hint = "To have it proved, write `\\vdash` before it. To have it assumed, move it out.";
                    return Err(Diagnostic::warning(span, "Not assumed", message).with_hint(hint).into());
                }
                return Ok(paragraph);
            }
        };
        Ok((formals, item))
    }

    fn unread(&self) -> Item {
        let is_named = |token: &&Token| matches!(token.class, Class::Name | Class::Operator(_));
        let head = |ends: &[&str]| self.tokens.iter().position(|token| ends.contains(&&*token.text));
        let (names, may_constrain): (Vec<&Token>, _) = match self.kind {
            "schema" => return Item::Unread { names: self.title.iter().cloned().collect(), may_constrain: false },
            "theorem" => (Vec::new(), false),
            "zed" | "syntax" if head(&["\\vdash", "\\vdash?"]).is_some() => (Vec::new(), false),
            _ => {
                let follows = |own: &[Token], words: &[&str]| words.contains(&&*own[1].text);
                let declares = [":", ",", "\\_", "==", "\\defs", "::=", "[", "]", "|", "\\ldata"];
                let end = head(&["\\where", "==", "\\defs"]).map_or(self.tokens.len(), |own| own + 1);
                let names = self.tokens[..end].windows(2).filter(|own| follows(own, &declares)).map(|own| &own[0]);
                let is_definition = matches!(self.kind, "zed" | "syntax") && head(&["==", "\\defs", "::="]).is_some();
                let last = self.tokens.last().filter(|_| head(&["::="]).is_some());
                (names.chain(last).collect(), !is_definition || self.fault.is_some())
            }
        };
        Item::Unread { names: names.into_iter().filter(is_named).map(Token::name).collect(), may_constrain }
    }
}

/// A paragraph of a `zed` environment.
fn unboxed<'t>(grammar: &Grammar<'t>) -> Rule<'t, (Vec<Name>, Item)> {
    let formula = grammar.formula.clone();
    let generic = |is_infix| {
        select_ref! {
            token @ Token { class: Class::Operator(Fixity::Infix(Role::Generic, ..)), .. } if is_infix => token.name(),
            token @ Token { class: Class::Operator(Fixity::Prefix(Role::Generic)), .. } if !is_infix => token.name(),
        }
    };
    let formals = list(name()).delimited_by(word("["), word("]")).or_not().map(Option::unwrap_or_default);
    let head = choice((
        generic(false).then(name()).map(|(name, formal)| (name, vec![formal])),
        name().then(generic(true)).then(name()).map(|((left, name), right)| (name, vec![left, right])),
        declared_name().or(symbol()).then(formals),
    ));
    let definition = (head.then_ignore(word("==").or(word("\\defs"))).then(formula.clone()))
        .map(|((name, formals), body)| (formals, Item::Definition(name, body)));
    let branch = declared_name().then(formula.clone().delimited_by(word("\\ldata"), word("\\rdata")).or_not());
    let free_type = (name().then_ignore(word("::=")).then(branch.separated_by(word("|")).at_least(1).collect()))
        .map(|(name, branches)| (Vec::new(), Item::FreeType(name, branches)));
    let predicate = grammar.lines.clone().map(|own| {
        let span = own.span;
        (Vec::new(), Item::Axioms(Node::new(Form::Text(0), vec![own], span)))
    });
    choice((definition, free_type, predicate)).boxed()
}

fn run<'t, T>(rule: Rule<'t, T>, tokens: &'t [Token], whole: Span) -> Parsed<T> {
    rule.parse(tokens).into_result().map_err(|errors| {
        let error = errors.first();
        let found = error.and_then(|error| tokens.get(error.span().start));
        let labels: Vec<_> = (error.into_iter().flat_map(Rich::expected))
            .filter_map(|pattern| if let RichPattern::Label(label) = pattern { Some(&**label) } else { None })
            .collect();
        let could_end = error.is_some_and(|error| error.expected().any(|own| *own == RichPattern::EndOfInput));
        let closers = [")", "]", "\\}", "\\rangle", "\\rimg", "\\rdata", "@", "\\THEN", "\\ELSE"];
        let closer = closers.into_iter().find(|own| labels.contains(own)).map(|own| format!("`{own}`"));
        let operand = ["an expression", "a name"].into_iter().find(|own| labels.contains(own)).map(str::to_owned);
        let shown = found.map_or("the end of the paragraph".to_owned(), |own| format!("`{}`", abridged(&own.text)));
        let message = match closer.or(operand).filter(|_| !could_end) {
            Some(wanted) => format!("Expected {wanted}, but found {shown}."),
            None => format!("Did not expect {shown} here."),
        };
        let error = syntax_error(found.or(tokens.last()).map_or(whole, |token| token.span), message);
        Box::new(match found {
            Some(token) if [":", "==", "\\defs", "::="].contains(&&*token.text) => {
                error.with_hint("The end of a line separates nothing in Z: write `\\\\` between two.")
            }
            _ => error,
        })
    })
}
