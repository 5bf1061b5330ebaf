//! The DEFINITIONS of a machine, and their pasting into its other clauses.
//!
//! A body or an argument is pasted between invisible brackets, so that it stays one formula or substitution, as in ProB.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Lexeme, heading, items, leading_names};
use super::token::{Infix, Token};
use crate::diagnostic::syntax_error;
use crate::limits::{NESTING, PASTED_TOKENS, PASTED_TOKENS_IN_FILE};
use crate::{Diagnostic, Span};

#[derive(Clone)]
pub(super) struct Definition {
    pub name_span: Span,
    pub span: Span,
    pub parameters: Vec<Arc<str>>,
    pub body: Vec<Lexeme>,
}

#[derive(Clone, Default)]
pub(super) struct Definitions(pub IndexMap<Arc<str>, Definition>);

/// The prefixes with which ProB marks a definition's body as a dummy.
const EXTERNAL: [&str; 3] = ["EXTERNAL_FUNCTION_", "EXTERNAL_PREDICATE_", "EXTERNAL_SUBSTITUTION_"];

impl Definitions {
    /// Adds the entries of a clause, and returns the files that it names.
    pub(super) fn add_clause(&mut self, body: &[Lexeme], diagnostics: &mut Vec<Diagnostic>) -> Vec<(Arc<str>, Span)> {
        let mut files = Vec::new();
        let is_file = |entry: &[Lexeme]| {
            matches!(entry.first().map(|first| &first.token), Some(Token::Text(_) | Token::Infix(Infix::Less)))
        };
        for entry in items(body, |rest| is_file(rest) || heading(rest, &Token::Defines).is_some()) {
            let (Some(first), Some(last)) = (entry.first(), entry.last()) else { continue };
            let span = first.span.to(last.span);
            if let Some(path) = file_name(entry) {
                files.push((path, span));
            } else if let Some((name, parameters, body)) = heading(entry, &Token::Defines) {
                if let Some(stray) = body.iter().find(|lexeme| lexeme.token == Token::Defines) {
                    diagnostics.push(syntax_error(stray.span, "A `;` is missing before this definition."));
                }
                let parameters = parameters.into_iter().filter_map(text_of).collect();
                let definition = Definition { name_span: name.span, span, parameters, body: body.to_vec() };
                let name = text_of(name).unwrap_or_default();
                if self.0.insert(name.clone(), definition).is_some_and(|earlier| earlier.span.file == span.file) {
                    diagnostics.push(Diagnostic::error(
                        first.span,
                        "Name declared twice",
                        format!("`{name}` is defined twice."),
                    ));
                }
            } else {
                let message = "Expected a definition, `name == body`, or the name of a file in quotes.";
                diagnostics.push(syntax_error(first.span, message));
            }
        }
        files
    }

    /// Stands in for an external function's entries in a file of ProB's that is not at hand.
    pub(super) fn add_external(&mut self, name: &str, file: Span) {
        let dummy = Definition { name_span: file, span: file, parameters: Vec::new(), body: Vec::new() };
        if !self.0.contains_key(name) {
            self.0.extend([(name.into(), dummy.clone()), (format!("{}{name}", EXTERNAL[0]).into(), dummy)]);
        }
    }

    /// Takes over the definitions that this machine does not make itself.
    pub(super) fn inherit(&mut self, other: Self) {
        for (name, definition) in other.0 {
            self.0.entry(name).or_insert(definition);
        }
    }

    /// Whether the definition of this name stands for a list of other names.
    fn spells_names(&self, name: &Lexeme) -> bool {
        let definition = text_of(name).and_then(|name| self.0.get(&name));
        definition.is_some_and(|own| !own.body.is_empty() && leading_names(&own.body).1.is_empty())
    }

    fn is_external(&self, name: &str) -> bool {
        EXTERNAL.iter().any(|prefix| self.0.contains_key(format!("{prefix}{name}").as_str()))
    }
}

fn text_of(lexeme: &Lexeme) -> Option<Arc<str>> {
    match &lexeme.token {
        Token::Name(name) => Some(name.clone()),
        _ => None,
    }
}

fn file_name(entry: &[Lexeme]) -> Option<Arc<str>> {
    match entry {
        [Lexeme { token: Token::Text(path), .. }] => Some(path.clone()),
        [open, name, _] if open.token == Token::Infix(Infix::Less) => text_of(name),
        _ => None,
    }
}

type Arguments<'a> = [(&'a Arc<str>, Vec<Lexeme>)];

pub(super) struct Paster<'d> {
    definitions: &'d Definitions,
    /// The definitions whose bodies are being pasted.
    open: Vec<&'d Arc<str>>,
    depth: usize,
    left_for_use: usize,
    left_for_file: usize,
    /// Each mention of a definition, with the place of its name in DEFINITIONS.
    pub uses: IndexMap<Span, Span>,
    /// The mentions whose text was kept, unlike one in an argument that its definition ignores.
    kept: FxHashSet<Span>,
    /// Each name in an argument, with the definitions that it was pasted into.
    pub passed: FxHashMap<Span, Vec<Span>>,
}

impl<'d> Paster<'d> {
    pub(super) fn new(definitions: &'d Definitions) -> Self {
        let (left_for_file, uses, passed) = (PASTED_TOKENS_IN_FILE, IndexMap::new(), FxHashMap::default());
        let kept = FxHashSet::default();
        Self { definitions, open: Vec::new(), depth: 0, left_for_use: 0, left_for_file, uses, kept, passed }
    }

    /// The definitions that nothing has pasted so far.
    pub(super) fn unused(&self) -> Vec<(&'d Arc<str>, &'d Definition)> {
        let used: FxHashSet<_> = self.kept.iter().filter_map(|mention| self.uses.get(mention)).collect();
        self.definitions.0.iter().filter(|(_, own)| !used.contains(&own.name_span)).collect()
    }

    pub(super) fn defines(&self, name: &str) -> bool {
        self.definitions.0.contains_key(name)
    }

    /// In the heading of a machine or an operation, a definition may spell parameters and outputs, but not the name.
    pub(super) fn paste_heading(&mut self, heading: &[Lexeme], diagnostics: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
        let name = heading.iter().position(|own| own.token == Token::Returns).map_or(0, |sign| sign + 1);
        let paste = |(index, lexeme)| match index != name && self.definitions.spells_names(lexeme) {
            true => self.paste(std::slice::from_ref(lexeme), diagnostics),
            false => vec![lexeme.clone()],
        };
        heading.iter().enumerate().flat_map(paste).collect()
    }

    /// A use that cannot be pasted is reported, and becomes one invalid token.
    pub(super) fn paste(&mut self, mut rest: &[Lexeme], diagnostics: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
        let mut output = Vec::with_capacity(rest.len());
        while let Some((first, after)) = rest.split_first() {
            if names_a_field(&output, after) || self.definition_of(first).is_none() {
                output.push(first.clone());
                rest = after;
                continue;
            }
            let (length, allowed) = (output.len(), PASTED_TOKENS.min(self.left_for_file));
            (self.left_for_use, self.depth) = (allowed, 0);
            self.open.clear();
            rest = self.step(first, after, &[], &mut output).unwrap_or_else(|fault| {
                diagnostics.push(Diagnostic::error(first.span, "Definition cannot be expanded", fault));
                output.truncate(length);
                output.push(Lexeme { token: Token::Invalid, span: first.span });
                after
            });
            let starts =
                output[length..].iter().filter(|own| matches!(own.token, Token::PasteOpen | Token::External(_)));
            self.kept.extend(starts.map(|own| own.span));
            self.left_for_file -= allowed - self.left_for_use;
        }
        output
    }

    fn definition_of(&self, lexeme: &Lexeme) -> Option<(&'d Arc<str>, &'d Definition)> {
        match &lexeme.token {
            Token::Name(name) => self.definitions.0.get_key_value(name),
            _ => None,
        }
    }

    fn spend(&mut self, tokens: usize) -> Result<(), String> {
        let left = self.left_for_use.checked_sub(tokens);
        self.left_for_use = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| {
            format!(
                "Definitions expand past the limit of {PASTED_TOKENS} tokens for one use, or \
                 {PASTED_TOKENS_IN_FILE} for a file."
            )
        })
    }

    fn run(&mut self, mut rest: &[Lexeme], arguments: &Arguments, output: &mut Vec<Lexeme>) -> Result<(), String> {
        self.depth += 1;
        if self.depth > NESTING {
            return Err(format!("Definitions are nested past the limit of {NESTING} levels."));
        }
        while let Some((first, after)) = rest.split_first() {
            rest = self.step(first, after, arguments, output)?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn note_passed(&mut self, argument: &[Lexeme], definition: Span) {
        for name in argument.iter().filter(|own| matches!(own.token, Token::Name(_)) && !definition.contains(own.span))
        {
            let definitions = self.passed.entry(name.span).or_default();
            if !definitions.contains(&definition) {
                definitions.push(definition);
            }
        }
    }

    /// Pastes one token, or one use of a definition, and returns what follows.
    fn step<'l>(
        &mut self,
        first: &Lexeme,
        mut rest: &'l [Lexeme],
        arguments: &Arguments,
        output: &mut Vec<Lexeme>,
    ) -> Result<&'l [Lexeme], String> {
        self.spend(1)?;
        if names_a_field(output, rest) {
            output.push(first.clone());
            return Ok(rest);
        }
        let at = |token, span| Lexeme { token, span };
        if let Some((_, argument)) = arguments.iter().find(|(parameter, _)| first.token.is_word(parameter)) {
            self.spend(argument.len())?;
            output.push(at(Token::PasteOpen, first.span));
            output.extend_from_slice(argument);
            output.push(at(Token::PasteClose, first.span));
            return Ok(rest);
        }
        let Some((name, definition)) = self.definition_of(first) else {
            output.push(first.clone());
            return Ok(rest);
        };
        self.uses.insert(first.span, definition.name_span);
        if self.definitions.is_external(name) {
            output.push(at(Token::External(name.clone()), first.span));
            return Ok(rest);
        }
        if self.open.contains(&name) {
            return Err(format!("The definition `{name}` uses itself."));
        }
        let (mut own, mut last) = (Vec::new(), first.span);
        if !definition.parameters.is_empty() {
            let wanted = definition.parameters.len();
            let Some((given, close, after)) = split_arguments(rest).filter(|(given, ..)| given.len() == wanted) else {
                let parameters = definition.parameters.join(", ");
                return Err(format!("The definition `{name}` needs its arguments: `{name}({parameters})`."));
            };
            self.spend(given.iter().map(|argument| argument.len()).sum())?;
            for (parameter, argument) in definition.parameters.iter().zip(given) {
                let mut pasted = Vec::new();
                self.run(argument, arguments, &mut pasted)?;
                self.note_passed(&pasted, definition.span);
                own.push((parameter, pasted));
            }
            (rest, last) = (after, close);
        }
        self.open.push(name);
        output.push(at(Token::PasteOpen, first.span));
        self.run(&definition.body, &own, output)?;
        output.push(at(Token::PasteClose, last));
        self.open.pop();
        Ok(rest)
    }
}

/// Whether the token between these is the name in `r'a` or in `rec(a: 1)`, which nothing replaces.
fn names_a_field(before: &[Lexeme], after: &[Lexeme]) -> bool {
    const LONGEST_RECORD: usize = 1_000;
    match (before.last().map(|own| &own.token), after.first().map(|own| &own.token)) {
        (Some(Token::Quote), _) => true,
        (Some(Token::Open | Token::Comma), Some(Token::Infix(Infix::In))) => {
            let (mut outwards, mut depth) = (before.iter().rev().take(LONGEST_RECORD), 0);
            outwards.find(|own| {
                depth += own.token.nesting();
                depth > 0
            });
            outwards.next().is_some_and(|word| word.token.is_word("rec") || word.token.is_word("struct"))
        }
        _ => false,
    }
}

type Run<'l> = &'l [Lexeme];

/// Reads `(a, b)`: the arguments, the place of the closing bracket, and what follows it.
fn split_arguments(lexemes: Run<'_>) -> Option<(Vec<Run<'_>>, Span, Run<'_>)> {
    lexemes.first().filter(|first| first.token == Token::Open)?;
    let (mut arguments, mut start, mut depth) = (Vec::new(), 1, 0);
    for (index, lexeme) in lexemes.iter().enumerate() {
        depth += lexeme.token.nesting();
        if depth == 0 || depth == 1 && lexeme.token == Token::Comma {
            arguments.push(lexemes.get(start..index)?);
            start = index + 1;
        }
        if depth == 0 {
            return Some((arguments, lexeme.span, lexemes.get(start..)?));
        }
    }
    None
}
