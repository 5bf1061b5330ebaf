//! The grammar of items. Their first words are reserved, so the text is cut there and no error spreads past its item.

use chumsky::extra::SimpleState;
use chumsky::prelude::*;

use super::formula::{declarations, formula, list, list_or_nothing};
use super::recovery::{Input, Rule, State, bracketed, expect, name, next_kind, position, skip_rest, token};
use super::tree::{Content, Form, Header, Health, Item, Line, Node, Tree, Variant};
use super::{Lexed, Token, TokenKind, lex};
use crate::diagnostic::abridged;
use crate::{Diagnostic, Edit, FileId, Span, limits};

const ITEM_WORDS: [&str; 17] = [
    "record",
    "includes",
    "use",
    "given",
    "enum",
    "def",
    "lemma",
    "find",
    "machine",
    "end",
    "const",
    "axiom",
    "var",
    "invariant",
    "init",
    "op",
    "simulate",
];

/// The tokens of a whole file, in which a misspelt first word of an item counts as that word.
pub(crate) fn lex_items(file: FileId, text: &str) -> Lexed {
    let mut lexed = lex(file, text);
    let misspelt = mend_item_words(text, &mut lexed);
    lexed.diagnostics.extend(misspelt);
    lexed
}

pub(crate) fn by_item(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.chunk_by(|_, next| !next.kind.starts_item())
}

pub(crate) fn parse(file: FileId, text: &str) -> Tree {
    let Lexed { tokens, comments, diagnostics } = lex_items(file, text);
    let mut slips: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic.span.start).collect();
    slips.sort_unstable();
    let grammar = item();
    let mut nest = Nest { items: Vec::new(), machine: None, diagnostics };
    let mut rest = tokens.as_slice();
    let mut previous_end = 0;
    for own in by_item(&tokens) {
        rest = &rest[own.len()..];
        let (keyword, span) = (own[0], own[0].span.to(own[own.len() - 1].span));
        let reach = Span { end: rest.first().map_or(text.len() as u32, |next| next.span.start), ..span };
        let mut state = SimpleState(State::new(text, own, reach));
        let parsed = grammar.parse_with_state(own, &mut state).into_output().flatten();
        nest.diagnostics.append(&mut state.diagnostics);
        if let Some((name, content)) = parsed {
            let has_slip =
                slips.get(slips.partition_point(|slip| *slip < span.start)).is_some_and(|slip| *slip < span.end);
            let health = state.health.max(if has_slip { Health::Mended } else { Health::Sound });
            let doc = documentation(text, &comments, previous_end, span.start);
            nest.add(Item { keyword, name: name.unwrap_or(keyword.span), span, reach, doc, health, content }, text);
        } else if keyword.kind == TokenKind::End {
            nest.end(keyword.span);
        }
        previous_end = span.end;
    }
    nest.abandon_machine();
    Tree { items: nest.items, diagnostics: nest.diagnostics }
}

/// Reads text that is one formula and nothing else.
pub(crate) fn parse_formula(file: FileId, text: &str) -> Result<Node, Box<Diagnostic>> {
    let Lexed { tokens, diagnostics, .. } = lex(file, text);
    let reach = Span::new(file, 0..text.len());
    let mut state = SimpleState(State::new(text, &tokens, reach));
    let parsed = whole(formula()).then_ignore(leftovers()).parse_with_state(&tokens, &mut state).into_output();
    match diagnostics.into_iter().chain(state.0.diagnostics).next() {
        Some(error) => Err(error.into()),
        None => Ok(parsed.unwrap_or(Node { span: reach, form: Form::Missing })),
    }
}

/// An item's name and content; nothing for `end`, or for text before the first item.
fn item<'s>() -> impl Rule<'s, Option<(Option<Span>, Content)>> {
    use TokenKind::*;
    let formula = formula().boxed();
    let declarations = declarations(formula.clone());
    let whole = whole(formula.clone());
    let parameters = bracketed(OpenRound, token(CloseRound).rewind().map(|_| Vec::new()).or(declarations.clone()));
    let parameters = parameters.map(|(_, declarations)| declarations);
    let outputs = token(Gives).ignore_then(parameters.clone().or(absent("`(` and the outputs").map(|()| Vec::new())));
    let parameters = parameters.or_not().map(Option::unwrap_or_default);
    let types = bracketed(OpenSquare, list(name())).or_not().map(|found| found.map(|own| own.1).unwrap_or_default());
    let colon = expect(Colon, ":", &[Defines, Equal]);
    let any_of = |kinds: &'static [TokenKind]| any().filter(move |token: &Token| kinds.contains(&token.kind));

    let generic =
        types.then(parameters.clone()).map(|(types, parameters)| Header { types, parameters, outputs: Vec::new() });
    let definition = token(Def).ignore_then(name()).then(generic).then_ignore(expect(Defines, "==", &[Equal, Colon]));
    let header = parameters.then(outputs.or_not());
    let header = header.map(|(parameters, outputs)| Header {
        types: Vec::new(),
        parameters,
        outputs: outputs.unwrap_or_default(),
    });
    let claim = any_of(&[Lemma, Find, Op]).ignore_then(name()).then(header).then_ignore(colon);
    let assumption =
        any_of(&[Axiom, Invariant]).ignore_then(name()).then_ignore(colon).map(|name| (name, Header::default()));
    let init = token(Init).then_ignore(colon).map(|word| (word.span, Header::default()));
    let stated = choice((definition, claim, assumption, init)).then(whole.clone());
    let stated = stated.map(|((name, header), body)| (Some(name), Content::Formula(header, body)));

    let fields = bracketed(OpenRound, list(formula)).or_not();
    let variant =
        name().then(fields).map(|(name, fields)| Variant { name, fields: fields.map(|own| own.1).unwrap_or_default() });
    let variants = bracketed(OpenCurly, list_or_nothing(variant))
        .map(|own| own.1)
        .or(absent("`{` and the values").map(|()| Vec::new()));
    let enumeration = token(Enum).ignore_then(name()).then_ignore(expect(Equal, "=", &[Defines, Colon])).then(variants);

    let fields = bracketed(OpenCurly, declarations.clone()).map(|own| own.1);
    let fields = fields.or(absent("`{` and the fields").map(|()| Vec::new()));
    let record = token(Record).ignore_then(name()).then_ignore(expect(Equal, "=", &[Defines, Colon])).then(fields);
    let machine = token(Machine).ignore_then(name()).then(token(Refines).ignore_then(name()).or_not());

    let line = any_of(&[With, From, Do, Expect]).then(whole).map(|(keyword, formula)| Line { keyword, formula });
    let scenario = token(Simulate).ignore_then(name()).then_ignore(colon).then(line.repeated().collect());
    let path = token(Text).map(|path| Some(path.span)).or(absent("a path in quotation marks").to(None));
    choice((
        stated,
        enumeration.map(|(name, variants)| (Some(name), Content::Enum(variants))),
        scenario.map(|(name, lines)| (Some(name), Content::Scenario(lines))),
        record.map(|(name, fields)| (Some(name), Content::Declarations(fields))),
        any_of(&[Const, Var, Includes])
            .ignore_then(declarations)
            .map(|declarations| (None, Content::Declarations(declarations))),
        token(Given).ignore_then(list(name())).map(|names| (None, Content::Given(names))),
        token(Use).ignore_then(path).map(|path| (None, Content::Use(path))),
        machine.map(|(name, refined)| (Some(name), Content::Machine(Vec::new(), refined))),
    ))
    .map(Some)
    .or(token(End).or_not().map(|_| None))
    .then_ignore(leftovers())
    .boxed()
}

fn absent<'s>(wanted: &'static str) -> impl Rule<'s, ()> {
    custom(move |input: &mut Input<'s, '_>| {
        let at = position(input);
        input.state().give_up(at, |state| state.absence(at, wanted));
        Ok(())
    })
}

/// A formula that runs to the end of its item or its scenario's line. What follows an error is still read, for its names.
fn whole<'s>(formula: impl Rule<'s, Node>) -> impl Rule<'s, Node> {
    custom(move |input: &mut Input<'s, '_>| {
        let goes_on = |input: &mut Input| next_kind(input).is_some_and(|kind| !kind.starts_scenario_line());
        let first = input.parse(&formula)?;
        if !goes_on(input) {
            return Ok(first);
        }
        let at = position(input);
        input.state().give_up(at, |state| surplus(state, at, "an operator or the next item"));
        input.state().fall_silent();
        let (span, mut fragments) = (first.span, vec![first]);
        while goes_on(input) {
            let before = position(input);
            fragments.push(input.parse(&formula)?);
            if position(input) == before {
                fragments.pop();
                input.skip();
            }
        }
        Ok(Node { span, form: Form::Fragments(fragments) })
    })
}

fn leftovers<'s>() -> impl Rule<'s, ()> {
    custom(|input: &mut Input<'s, '_>| {
        let at = position(input);
        if input.peek().is_some() {
            input.state().give_up(at, |state| surplus(state, at, "an item, such as `lemma`, `def` or `op`"));
        }
        skip_rest(input);
        Ok(())
    })
}

/// The error on a token after the end of something.
fn surplus(state: &State, at: usize, wanted: &str) -> Diagnostic {
    let (error, token) = (state.absence(at, wanted), state.tokens[at]);
    let written = state.written(token.span);
    if token.kind.is_closing() {
        Diagnostic::error(token.span, "Unopened bracket", format!("This `{written}` closes nothing."))
            .with_fix(format!("Remove `{written}`"), [Edit::replace(token.span, "")])
    } else if token.kind.starts_scenario_line() {
        error.with_hint(format!("`{written}` starts a line of a scenario, after `simulate name:`."))
    } else if token.kind == TokenKind::Name
        && state.gap(at).range().is_empty()
        && state.tokens[..at].last().is_some_and(|own| own.kind == TokenKind::Prime)
    {
        error.with_hint(format!("A field is read with a dot: `.{written}`."))
    } else if matches!(token.kind, TokenKind::For | TokenKind::Changing) {
        error.with_hint("This needs brackets: `{e for x: D}`, `sum(e for x: D)` or `(a with field: e)`.")
    } else if token.kind == TokenKind::Prime {
        error.with_hint("Only a variable can be primed, and only once.")
    } else if token.kind == TokenKind::Name
        && state.written(state.gap(at)).contains(['\n', '\r'])
        && wanted.contains("operator")
    {
        error
            .with_hint("Formulas on separate lines still need `&` between them.")
            .with_fix("Add `&`", [Edit::before(token.span, "& ")])
    } else {
        error
    }
}

/// Reads `lema a: ...` at the start of a line as the lemma that it is, so that the item before it stays sound.
fn mend_item_words(text: &str, lexed: &mut Lexed) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for position in 0..lexed.tokens.len() {
        let [word, next, ..] = lexed.tokens[position..] else { break };
        let previous = position.checked_sub(1).map(|before| lexed.tokens[before]);
        if word.kind != TokenKind::Name
            || !matches!(next.kind, TokenKind::Name | TokenKind::Colon)
            || errors.len() >= limits::DIAGNOSTICS
        {
            continue;
        }
        let between = |from: u32, to: u32| text.get(from as usize..to as usize).unwrap_or_default();
        let starts_line = previous.is_none_or(|previous| {
            (previous.kind.ends_operand() || previous.kind == TokenKind::End)
                && between(previous.span.end, word.span.start).contains(['\n', '\r'])
        });
        if !starts_line || between(word.span.end, next.span.start).contains(['\n', '\r']) {
            continue;
        }
        let written = between(word.span.start, word.span.end);
        let error =
            Diagnostic::error(word.span, "Unknown item", format!("No item starts with `{}`.", abridged(written)));
        let fitting =
            ITEM_WORDS.into_iter().filter(|own| (*own == "init") == (next.kind == TokenKind::Colon) && *own != "end");
        let error = match item_word_elsewhere(written) {
            Some(ours) => error.with_hint(format!("Did you mean `{ours}`?")).with_replacement(ours),
            None => error.with_suggestion(written, fitting),
        };
        // The name after it makes a word such as `record` count.
        let meant = error.fixes.first().and_then(|fix| Some(format!("{} name", fix.edits.first()?.text)));
        if let Some(meant) = meant.and_then(|meant| lex(word.span.file, &meant).tokens.first().copied()) {
            lexed.tokens[position].kind = meant.kind;
            errors.push(error);
        }
    }
    errors
}

/// Our word for one that other notations start an item with.
fn item_word_elsewhere(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().as_str() {
        "theorem" | "assert" => "lemma",
        "operation" | "event" | "action" => "op",
        "variable" | "variables" => "var",
        "constant" | "constants" => "const",
        "inv" => "invariant",
        "initialisation" | "initialization" => "init",
        "scenario" => "simulate",
        "struct" | "schema" => "record",
        "instance" | "extends" | "imports" | "sees" => "includes",
        _ => return None,
    })
}

/// The `///` lines between two offsets.
fn documentation(text: &str, comments: &[Token], from: u32, to: u32) -> Option<String> {
    let between =
        comments[comments.partition_point(|own| own.span.start < from)..].iter().take_while(|own| own.span.end <= to);
    let lines = between
        .filter_map(|comment| text.get(comment.span.range())?.strip_prefix("///"))
        .filter(|line| !line.starts_with('/'));
    let lines: Vec<_> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// Puts members into their machines.
struct Nest {
    items: Vec<Item>,
    machine: Option<Item>,
    diagnostics: Vec<Diagnostic>,
}

impl Nest {
    fn add(&mut self, item: Item, text: &str) {
        let word = text.get(item.keyword.span.range()).unwrap_or_default();
        let misplaced = |message| Diagnostic::error(item.keyword.span, "Misplaced item", message);
        match (item.keyword.kind, &mut self.machine) {
            (TokenKind::Machine, _) => {
                self.abandon_machine();
                self.machine = Some(item);
            }
            (TokenKind::Use | TokenKind::Given | TokenKind::Enum | TokenKind::Record, Some(_)) => {
                self.diagnostics.push(misplaced(format!("`{word}` belongs outside the machine.")));
                self.items.push(item);
            }
            (_, Some(Item { content: Content::Machine(members, _), span, reach, .. })) => {
                (span.end, reach.end) = (item.span.end, item.reach.end);
                members.push(item);
            }
            (kind, _) if kind.starts_member() => {
                self.diagnostics.push(misplaced(format!("`{word}` belongs between `machine Name` and `end`.")));
            }
            _ => self.items.push(item),
        }
    }

    fn end(&mut self, word: Span) {
        match self.machine.take() {
            Some(machine) => self.items.push(Item { span: machine.span.to(word), ..machine }),
            None => self.diagnostics.push(
                Diagnostic::error(word, "Nothing to end", "This `end` closes no machine.")
                    .with_hint("Only a machine has an `end`; any other item ends where the next begins.")
                    .with_fix("Remove `end`", [Edit::replace(word, "")]),
            ),
        }
    }

    fn abandon_machine(&mut self) {
        if let Some(machine) = self.machine.take() {
            let error = Diagnostic::error(
                machine.keyword.span.to(machine.name),
                "Unclosed machine",
                "This machine has no `end`.",
            );
            self.diagnostics.push(error.with_fix("Add `end`", [Edit::after(machine.span, "\nend")]));
            self.items.push(machine);
        }
    }
}
