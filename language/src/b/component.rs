//! Reads one file as a machine: its tokens, its definitions and their files, and its syntax tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Paster};
use super::lexer::{ClauseText, Lexeme, clauses, lex, operation_body};
use super::syntax::{Header, LinkKind, Machine};
use super::token::{Clause, Keyword, Token};
use super::{library, parser};
use crate::diagnostic::syntax_error;
use crate::{Diagnostic, FileId, Loader, Span, Specification, Symbol, SymbolKind};

pub(super) const ENDINGS: &[&str] = &["mch", "ref", "imp", "sys"];

const PREFERENCES: [&str; 4] = ["MAXINT", "MININT", "ALLOW_SIMULTANEOUS_ASSIGNMENTS", "ALLOW_LOCAL_OPERATION_CALLS"];

const ONLY_DEFINITIONS: &str = "A file of definitions can have no other clause.";

/// How much of a definition's text its hover shows, in characters.
const LONGEST_HOVER: usize = 400;

pub(super) struct Component {
    pub machine: Machine,
    /// In the order of the text.
    pub comments: Vec<Span>,
    pub mentions_reals: bool,
    pub pastings: Pastings,
}

/// What the type checker must know of the definitions, which are gone from the syntax tree.
#[derive(Default)]
pub(super) struct Pastings {
    /// Each definition's name, and where that stands.
    pub defined: FxHashMap<Arc<str>, Span>,
    /// Each name in an argument, with the definitions that it was pasted into.
    pub passed: FxHashMap<Span, Vec<Span>>,
}

/// `None` where the file is no machine, refinement or implementation; a diagnostic then says why, unless it only holds definitions.
pub(super) fn read(file: FileId, spec: &mut Specification, loader: &mut dyn Loader) -> Option<Component> {
    let text = spec.sources.file(file).text.clone();
    let mut faults = Vec::new();
    let lexed = lex(file, &text, &mut faults);
    let first = lexed.lexemes.first();
    let start = first.map_or(Span::new(file, 0..0), |first| first.span);
    let is_unreadable = lexed.lexemes.last().is_some_and(|last| last.token == Token::Invalid);
    spec.diagnostics.append(&mut faults);
    if file == FileId::ROOT && first.is_some_and(|first| first.token == Token::Clause(Clause::Definitions)) {
        let clauses = clauses(&lexed.lexemes).1;
        let other = clauses.iter().find(|text| text.clause != Clause::Definitions);
        spec.diagnostics.extend(other.map(|own| syntax_error(own.keyword, ONLY_DEFINITIONS)));
        let definitions = definitions(&clauses, &mut vec![file], spec, loader);
        index(&definitions.unwrap_or_default(), [], spec);
        return None;
    }
    let Some(kind) = Header::of_word(spec.sources.text(start)) else {
        let message = "A machine starts with `MACHINE`, `REFINEMENT` or `IMPLEMENTATION`, and its name.";
        spec.diagnostics.push(syntax_error(start, message));
        return None;
    };
    let last = lexed.lexemes.last().map_or(start, |last| last.span);
    let content = match lexed.lexemes.get(1..).unwrap_or_default() {
        [content @ .., Lexeme { token: Token::Keyword(Keyword::End), .. }] if !is_unfinished(content) => content,
        content => {
            if !is_unreadable {
                spec.diagnostics.push(syntax_error(last, "An `END` is missing: a machine closes with one of its own."));
            }
            content
        }
    };
    let (header, mut clauses) = clauses(content);
    let has_repeats = drop_repeated(&mut clauses, spec);
    if header.is_empty() {
        spec.diagnostics.push(syntax_error(start, "This machine has no name."));
        return None;
    }
    let definitions = definitions(&clauses, &mut vec![file], spec, loader);
    let is_damaged = definitions.is_none() || is_unreadable || has_repeats;
    let definitions = definitions.unwrap_or_default();
    let preference = |name| Some((name, definitions.0.get(format!("SET_PREF_{name}").as_str())?));
    let preferences: Vec<_> = PREFERENCES.into_iter().filter_map(preference).collect();
    let mut paster = Paster::new(&definitions);
    let mut machine =
        parser::parse(kind, header, &clauses, &preferences, &mut paster, &spec.sources, &mut spec.diagnostics);
    machine.span = start.to(last);
    machine.is_damaged |= is_damaged;
    let refined = machine.links.iter().filter(|link| link.kind == LinkKind::Refines);
    if kind.refines() && !machine.is_damaged && refined.map(|link| link.parts().0).ne([""]) {
        let message = "After its own name stand `REFINES` and the name of one machine or refinement.";
        spec.diagnostics.push(syntax_error(start, message));
        return None;
    }
    index(&definitions, paster.uses, spec);
    let is_real = |lexeme: &Lexeme| {
        matches!(lexeme.token, Token::Real(_))
            || ["REAL", "FLOAT", "real"].iter().any(|word| lexeme.token.is_word(word))
    };
    let mentions_reals = content.iter().chain(definitions.0.values().flat_map(|own| &own.body)).any(is_real);
    let defined = definitions.0.iter().map(|(name, own)| (name.clone(), own.name_span)).collect();
    let pastings = Pastings { defined, passed: paster.passed };
    Some(Component { machine, comments: lexed.comments, mentions_reals, pastings })
}

/// A clause that is written a second time is most often another one, misspelt. Tells whether there is any.
fn drop_repeated(clauses: &mut Vec<ClauseText<'_>>, spec: &mut Specification) -> bool {
    let (count, mut seen) = (clauses.len(), FxHashMap::default());
    let written: Vec<_> = clauses.iter().map(|text| text.clause.spelling()).collect();
    clauses.retain(|text| {
        let word = spec.sources.text(text.keyword);
        let Some(first) = seen.insert(word, text.keyword).filter(|_| text.clause != Clause::Definitions) else {
            return true;
        };
        let others = Clause::WORDS.iter().copied().filter(|own| !written.contains(own));
        let mut error = Diagnostic::error(text.keyword, "Clause written twice", format!("{word} appears twice."));
        error = match others.into_iter().find(|other| strsim::osa_distance(other, word) <= word.len() / 4) {
            Some(meant) => Diagnostic { message: format!("{word} appears twice; did you mean {meant}?"), ..error }
                .with_replacement(meant),
            None => error.with_hint("Join the two into one clause."),
        };
        spec.diagnostics.push(error.with_related(first, "first written here"));
        false
    });
    clauses.len() < count
}

/// Whether one more END would close the last clause and nothing else is amiss, so that the machine's own is missing.
fn is_unfinished(content: &[Lexeme]) -> bool {
    let clauses = clauses(content).1;
    let Some(last) = clauses.last().filter(|last| last.clause == Clause::Operations) else { return false };
    let mut depth = 0;
    // An operation that opens inside a block shows that the END is missing earlier, where the parser will say so.
    for (index, lexeme) in last.body.iter().enumerate() {
        depth += if matches!(lexeme.token, Token::Keyword(_)) { lexeme.token.nesting() } else { 0 };
        if depth != 0 && lexeme.token == Token::Semicolon && operation_body(&last.body[index + 1..]).is_some() {
            return false;
        }
    }
    depth == 1
}

/// `None` where some could not be read. `seen` holds the files whose definitions are taken already.
fn definitions(
    texts: &[ClauseText<'_>],
    seen: &mut Vec<FileId>,
    spec: &mut Specification,
    loader: &mut dyn Loader,
) -> Option<Definitions> {
    let mut own = Definitions::default();
    let texts = texts.iter().filter(|text| text.clause == Clause::Definitions);
    let files: Vec<_> = texts.flat_map(|text| own.add_clause(text.body, &mut spec.diagnostics)).collect();
    // A later file overrides an earlier one.
    for (path, span) in files.into_iter().rev() {
        let loaded = spec.sources.load_beside(span.file, &path, loader).or_else(|cause| {
            let is_sought = library::externals(&path).is_none() && !path.contains(['/', '\\']);
            is_sought.then(|| spec.sources.load_nearest(span.file, &path, loader)).flatten().unwrap_or(Err(cause))
        });
        let file = match loaded {
            Ok(file) if seen.contains(&file) => continue,
            Ok(file) => file,
            Err(_) if let Some(names) = library::externals(&path) => {
                names.for_each(|name| own.add_external(name, span));
                continue;
            }
            Err(cause) => {
                let message = format!("Cannot read the definitions in `{path}`. {cause}");
                spec.diagnostics.push(Diagnostic::error(span, "Missing definitions", message));
                return None;
            }
        };
        seen.push(file);
        let text = spec.sources.file(file).text.clone();
        let lexed = lex(file, &text, &mut spec.diagnostics);
        let (header, texts) = clauses(&lexed.lexemes);
        if !header.is_empty() {
            spec.diagnostics.push(syntax_error(span, format!("`{path}` does not start with `DEFINITIONS`.")));
            return None;
        }
        if let Some(other) = texts.iter().find(|text| text.clause != Clause::Definitions) {
            spec.diagnostics.push(syntax_error(other.keyword, ONLY_DEFINITIONS));
            return None;
        }
        own.inherit(definitions(&texts, seen, spec, loader)?);
    }
    Some(own)
}

fn index(definitions: &Definitions, uses: impl IntoIterator<Item = (Span, Span)>, spec: &mut Specification) {
    let mut symbols = FxHashMap::default();
    for (name, definition) in definitions.0.iter().filter(|(_, definition)| !definition.body.is_empty()) {
        let doc = Some(spec.sources.text(definition.span).chars().take(LONGEST_HOVER).collect());
        let symbol = Symbol::new(name.clone(), SymbolKind::Definition, definition.name_span);
        symbols.insert(definition.name_span, spec.index.declare(Symbol { span: definition.span, doc, ..symbol }));
    }
    for (span, definition) in uses {
        symbols.get(&definition).into_iter().for_each(|symbol| spec.index.refer(span, *symbol, false));
    }
}

/// Whether the text starts as a component of B does, or was meant to.
pub(super) fn has_header(text: &str) -> bool {
    let first = lex(FileId::ROOT, text, &mut Vec::new()).lexemes.into_iter().next();
    let word = first.and_then(|own| text.get(own.span.range())).unwrap_or_default().to_uppercase();
    let is_near = |header: &str| word.len() < 20 && strsim::osa_distance(&word, header) <= header.len() / 4;
    let mut words = text.split(|own: char| !own.is_alphanumeric());
    ["MACHINE", "REFINEMENT", "IMPLEMENTATION"].into_iter().any(is_near)
        || words.any(|own| own == "REFINES" || Header::of_word(own).is_some() && text.trim_end().ends_with("END"))
}
