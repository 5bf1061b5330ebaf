//! What can be written at a cursor, with what has the right type first.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::Sort;

use super::{abbreviation, root_text, root_tokens};
use crate::sets::BUILT_INS;
use crate::sets::syntax::symbols::SYMBOLS;
use crate::sets::syntax::{Kind, Lexed, Token};
use crate::{FileId, Notation, Span, Specification, Symbol, SymbolKind};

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

/// The best first.
pub fn completions(spec: &Specification, offset: usize) -> Vec<Completion> {
    let lexed = root_tokens(spec);
    let Some((before, after)) = root_text(spec).split_at_checked(offset) else { return Vec::new() };
    let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let word = Span::new(FileId::ROOT, before.trim_end_matches(in_word).len()..offset);
    if is_in_prose(&lexed, offset) || spec.sources.text(word).starts_with(|first: char| first.is_ascii_digit()) {
        return Vec::new();
    }
    let is_before_bracket = after.trim_start_matches(in_word).starts_with('(');
    let mut list = List { spec, word, is_before_bracket, wanted: None, found: Vec::new() };
    match abbreviation::typed(spec, &lexed, offset) {
        Some((_, "")) => return Vec::new(),
        Some((span, _)) => {
            list.symbols(is_value, false);
            list.abbreviations(span);
        }
        None if spec.notation == Notation::Sets => list.in_context(&lexed.tokens),
        None if spec.notation == Notation::ClassicalB => list.classical_b(),
        None => list.symbols(is_value, false),
    }
    list.found.sort_by_key(|completion| !completion.fits);
    list.found
}

fn is_in_prose(lexed: &Lexed, offset: usize) -> bool {
    let texts = lexed.tokens.iter().filter(|token| token.kind == Kind::Text);
    let reaches = |own: &Token| offset < own.span.end as usize + usize::from(own.kind == Kind::LineComment);
    lexed.comments.iter().chain(texts).any(|own| (own.span.start as usize) < offset && reaches(own))
}

struct List<'s> {
    spec: &'s Specification,
    /// The part of a word that is typed so far.
    word: Span,
    is_before_bracket: bool,
    wanted: Option<&'s Sort>,
    found: Vec<Completion>,
}

impl List<'_> {
    fn add(&mut self, label: &str, kind: CompletionKind) -> &mut Completion {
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

    fn wants(&self, sort: &Sort) -> bool {
        self.wanted == Some(sort) || sort.element().is_some() && self.wanted.and_then(Sort::element) == Some(&Sort::Any)
    }

    fn keywords(&mut self, words: &[&str], fits: bool) {
        words.iter().for_each(|word| self.add(word, CompletionKind::Keyword).fits = fits);
    }

    fn classical_b(&mut self) {
        self.symbols(|symbol| is_value(symbol) || symbol.kind == SymbolKind::Operation, false);
        let hidden: FxHashSet<_> = self.found.iter().map(|own| own.label.clone()).collect();
        for (word, has_arguments) in crate::b::built_ins().filter(|(word, _)| !hidden.contains(*word)) {
            self.add(word, CompletionKind::BuiltIn).wants_arguments = has_arguments && !self.is_before_bracket;
        }
        self.keywords(&crate::b::keywords().collect::<Vec<_>>(), false);
    }

    fn in_context(&mut self, tokens: &[Token]) {
        let before = &tokens[..tokens.partition_point(|token| token.span.end <= self.word.start)];
        let last = |test: fn(Kind) -> bool| before.iter().rev().map(|token| token.kind).find(|kind| test(*kind));
        let in_machine = last(|kind| matches!(kind, Kind::Machine | Kind::End)) == Some(Kind::Machine);
        let item = last(Kind::starts_item);
        let Some(previous) = before.last() else { return self.item_words(false) };
        let gap = Span { start: previous.span.end, end: self.word.start, ..self.word };
        let starts_line = self.spec.sources.text(gap).contains(['\n', '\r']);
        let has_no_line_yet = item == Some(Kind::Simulate)
            && previous.kind == Kind::Colon
            && before.iter().rev().nth(2).is_some_and(|own| own.kind == Kind::Simulate);
        match previous.kind {
            Kind::Do => self.symbols(|symbol| symbol.kind == SymbolKind::Operation, false),
            Kind::End => self.item_words(false),
            kind if kind.starts_item() || matches!(kind, Kind::Forall | Kind::Exists | Kind::Let) => {}
            _ if has_no_line_yet => self.keywords(&["with", "from", "do", "expect"], false),
            kind if kind.ends_operand() => {
                if starts_line {
                    self.keywords(if item == Some(Kind::Simulate) { &["do", "expect", "from"] } else { &[] }, false);
                    self.item_words(in_machine);
                }
                self.keywords(&["in", "notin", "or", "mod", "then", "else"], false);
            }
            _ if self.is_naming(before) => {}
            _ => self.operands(previous, item),
        }
    }

    /// Whether the word is a new name: a parameter, a variable or a value of an enumeration.
    fn is_naming(&self, before: &[Token]) -> bool {
        let declared_here =
            self.spec.index.symbols().any(|(_, symbol)| symbol.name_span.touches(FileId::ROOT, self.word.end as usize));
        declared_here
            || matches!(before, [.., head, _, open] if open.kind == Kind::OpenRound && head.kind.starts_item())
    }

    fn item_words(&mut self, in_machine: bool) {
        match in_machine {
            true => self.keywords(
                &["op", "invariant", "var", "const", "axiom", "init", "def", "lemma", "find", "simulate", "end"],
                false,
            ),
            false => self.keywords(&["lemma", "def", "find", "machine", "enum", "given", "use"], false),
        }
    }

    fn operands(&mut self, previous: &Token, item: Option<Kind>) {
        let here = Span { start: previous.span.end, ..self.word };
        let mut holes = self
            .spec
            .index
            .holes
            .iter()
            .filter(|(hole, _)| hole.touches(FileId::ROOT, self.word.start as usize) || here.contains(*hole));
        self.wanted = holes.next().map(|(_, sort)| sort);
        let sees_state = !matches!(item, Some(Kind::Axiom | Kind::Const));
        self.symbols(
            |symbol| is_value(symbol) && (sees_state || symbol.kind != SymbolKind::Variable),
            matches!(item, Some(Kind::Op | Kind::Def)),
        );
        let hidden: FxHashSet<_> = self.found.iter().map(|own| own.label.clone()).collect();
        for built_in in BUILT_INS.iter().filter(|built_in| !hidden.contains(built_in.name)) {
            let fits = self.wanted == Some(&Sort::Int) && matches!(built_in.name, "card" | "min" | "max" | "nth");
            let wants_arguments = !self.is_before_bracket;
            let own = self.add(built_in.name, CompletionKind::BuiltIn);
            (own.fits, own.wants_arguments) = (fits, wants_arguments);
            (own.detail, own.doc) =
                (Some(format!("({})", built_in.parameters.join(", "))), Some(built_in.meaning.to_owned()));
        }
        self.keywords(&["true", "false", "not", "forall", "exists"], self.wanted == Some(&Sort::Bool));
        self.keywords(&["Int", "Nat"], self.wants(&Sort::set(Sort::Int)));
        self.keywords(&["Bool", "if", "let"], false);
    }

    /// Adds the symbols in scope that pass the test, the innermost first.
    fn symbols(&mut self, test: impl Fn(&Symbol) -> bool, with_primes: bool) {
        let (spec, offset) = (self.spec, self.word.end as usize);
        let in_scope = |symbol: &Symbol| symbol.scope.is_none_or(|scope| scope.touches(FileId::ROOT, offset));
        let mut visible: Vec<_> =
            spec.index.symbols().filter(|(_, own)| !own.name.is_empty() && test(own) && in_scope(own)).collect();
        visible.sort_by_key(|(_, symbol)| symbol.scope.map_or(usize::MAX, |scope| scope.range().len()));
        let parameters = spec.index.symbols().filter(|(_, symbol)| symbol.kind == SymbolKind::Parameter);
        let mut by_owner = FxHashMap::<_, Vec<_>>::default();
        parameters.for_each(|(_, parameter)| by_owner.entry(parameter.parent).or_default().push(&*parameter.name));
        let mut seen = FxHashSet::default();
        for (id, symbol) in visible.into_iter().filter(|(_, symbol)| seen.insert(&symbol.name)) {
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

    fn abbreviations(&mut self, typed: Span) {
        let spec = self.spec;
        for symbol in SYMBOLS {
            for word in symbol.abbreviations.iter().filter(|word| !abbreviation::is_declared(spec, word)) {
                let own = self.add(&format!("\\{word}"), CompletionKind::Abbreviation);
                (own.text, own.replaces, own.fits) =
                    (symbol.unicode.to_owned(), typed, spec.sources.text(typed) == own.label);
                (own.detail, own.doc) =
                    (Some(format!("{}  {}", symbol.unicode, symbol.example)), Some(symbol.meaning.to_owned()));
            }
        }
    }
}

fn is_value(symbol: &Symbol) -> bool {
    use SymbolKind::*;
    matches!(symbol.kind, Type | EnumValue | Definition | Constant | Variable | Parameter | Local)
}
