//! What can be written at a cursor, with what has the right type first.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::Sort;

use crate::{FileId, Span, Specification, Symbol, SymbolId, SymbolKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompletionKind {
    Declared(SymbolKind),
    BuiltIn,
    Keyword,
    /// An abbreviation for a mathematical symbol.
    Abbreviation,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// What takes the place of `replaces`.
    pub text: String,
    pub replaces: Span,
    /// Whether arguments in brackets should follow.
    pub wants_arguments: bool,
    /// Whether it has the type that the place needs.
    pub fits: bool,
    pub detail: Option<String>,
    /// Plain text.
    pub doc: Option<String>,
}

/// The completions at one place, as they are gathered.
pub(crate) struct Completions<'s> {
    pub spec: &'s Specification,
    /// The part of a word that is typed so far.
    pub word: Span,
    pub is_before_bracket: bool,
    pub wanted: Option<&'s Sort>,
    pub found: Vec<Completion>,
}

impl<'s> Completions<'s> {
    /// `None` inside a number.
    pub fn at(spec: &'s Specification, offset: usize) -> Option<Self> {
        let (before, after) = spec.sources.root_text().split_at_checked(offset)?;
        let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let word = Span::new(FileId::ROOT, before.trim_end_matches(in_word).len()..offset);
        let is_before_bracket = after.trim_start_matches(in_word).starts_with('(');
        let is_number = spec.sources.text(word).starts_with(|first: char| first.is_ascii_digit());
        (!is_number).then_some(Self { spec, word, is_before_bracket, wanted: None, found: Vec::new() })
    }

    /// Adds a predefined word, unless a symbol hides it.
    pub fn built_in(&mut self, name: &str, has_arguments: bool) -> Option<&mut Completion> {
        let (is_hidden, wants_arguments) =
            (self.found.iter().any(|own| own.label == name), has_arguments && !self.is_before_bracket);
        let own = (!is_hidden).then(|| self.add(name, CompletionKind::BuiltIn))?;
        own.wants_arguments = wants_arguments;
        Some(own)
    }

    pub fn add(&mut self, label: &str, kind: CompletionKind) -> &mut Completion {
        let (label, text, replaces) = (label.to_owned(), label.to_owned(), self.word);
        self.found.push_mut(Completion {
            label,
            kind,
            text,
            replaces,
            wants_arguments: false,
            fits: false,
            detail: None,
            doc: None,
        })
    }

    pub fn wants(&self, sort: &Sort) -> bool {
        self.wanted == Some(sort) || sort.element().is_some() && self.wanted.and_then(Sort::element) == Some(&Sort::Any)
    }

    pub fn keywords(&mut self, words: &[&str], fits: bool) {
        words.iter().for_each(|word| self.add(word, CompletionKind::Keyword).fits = fits);
    }

    /// Adds the symbols in scope that pass the test, the innermost first.
    pub fn symbols(&mut self, test: impl Fn(&Symbol) -> bool, with_primes: bool) {
        let (spec, offset) = (self.spec, self.word.end as usize);
        let in_scope = |symbol: &Symbol| symbol.scope.is_none_or(|scope| scope.touches(FileId::ROOT, offset));
        let mut visible: Vec<_> =
            spec.index.symbols().filter(|(_, own)| !own.name.is_empty() && test(own) && in_scope(own)).collect();
        visible.sort_by_key(|(_, symbol)| symbol.scope.map_or(usize::MAX, |scope| scope.range().len()));
        let mut seen = FxHashSet::default();
        self.these(visible.into_iter().filter(|(_, symbol)| seen.insert(&symbol.name)).map(|(id, _)| id), with_primes);
    }

    pub fn these(&mut self, symbols: impl Iterator<Item = SymbolId>, with_primes: bool) {
        let spec = self.spec;
        let parameters = spec.index.symbols().filter(|(_, symbol)| symbol.kind == SymbolKind::Parameter);
        let mut by_owner = FxHashMap::<_, Vec<_>>::default();
        parameters.for_each(|(_, parameter)| by_owner.entry(parameter.parent).or_default().push(&*parameter.name));
        for (id, symbol) in symbols.map(|id| (id, spec.index.symbol(id))) {
            let parameters = by_owner.get(&Some(id)).map(|names| format!("({})", names.join(", ")));
            let carries_data = symbol.kind == SymbolKind::EnumValue && symbol.span != symbol.name_span;
            let wants_arguments = (parameters.is_some() || carries_data) && !self.is_before_bracket;
            let sort = symbol.sort.as_ref().map(|sort| spec.print_sort(sort));
            let detail =
                [parameters, sort].into_iter().flatten().reduce(|parameters, sort| format!("{parameters}: {sort}"));
            let fits = symbol.sort.as_ref().is_some_and(|sort| self.wants(sort));
            let primes: &[&str] = if with_primes && symbol.kind == SymbolKind::Variable { &["", "'"] } else { &[""] };
            for prime in primes {
                let own = self.add(&format!("{}{prime}", symbol.name), CompletionKind::Declared(symbol.kind));
                (own.wants_arguments, own.fits, own.detail, own.doc) =
                    (wants_arguments, fits, detail.clone(), symbol.doc.clone());
            }
        }
    }
}

pub(crate) fn is_value(symbol: &Symbol) -> bool {
    use SymbolKind::*;
    matches!(symbol.kind, Type | EnumValue | Definition | Constant | Variable | Parameter | Local | Output | Copy)
}
