//! The grammar of a machine's header and clauses.

use std::ops::Range;

use chumsky::prelude::*;

use super::formula::formulas;
use super::substitution::substitution;
use super::{Places, Rule, name, names, too_deep, unused};
use crate::b::definitions::{Definition, Paster};
use crate::b::lexer::{ClauseText, Lexeme, items, operation_body};
use crate::b::syntax::{
    Action, Form, Formula, FreeType, Header, Link, LinkKind, Machine, Name, Operation, Purpose, SetDeclaration,
    Substitution,
};
use crate::b::token::{Clause, Infix, Token};
use crate::diagnostic::syntax_error;
use crate::{Diagnostic, Sources, Span, limits};

/// What a run of tokens should be.
#[derive(Clone, Copy)]
enum Piece {
    Header,
    /// A whole clause, or one operation.
    Clause(Clause, Span),
    Preference(&'static str),
}

/// `heading` is what follows the first word.
pub(in crate::b) fn parse(
    header: Header,
    heading: &[Lexeme],
    clauses: &[ClauseText<'_>],
    preferences: &[(&'static str, &Definition)],
    paster: &mut Paster<'_>,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Machine {
    let (mut tokens, mut spans, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
    let mut add = |piece, lexemes: Vec<Lexeme>| {
        pieces.push((piece, tokens.len()..tokens.len() + lexemes.len()));
        for lexeme in lexemes {
            tokens.push(lexeme.token);
            spans.push(lexeme.span);
        }
    };
    add(Piece::Header, paster.paste_heading(heading, diagnostics));
    for text in clauses.iter().filter(|text| text.clause != Clause::Definitions && !text.body.is_empty()) {
        let piece = Piece::Clause(text.clause, text.keyword);
        if !matches!(text.clause, Clause::Operations | Clause::LocalOperations) {
            add(piece, paster.paste(text.body, diagnostics));
            continue;
        }
        for operation in items(text.body, |rest| operation_body(rest).is_some()) {
            let body = operation_body(operation).unwrap_or(operation);
            let heading = paster.paste_heading(&operation[..operation.len() - body.len()], diagnostics);
            add(piece, [heading, paster.paste(body, diagnostics)].concat());
        }
    }
    for (name, definition) in preferences {
        add(Piece::Preference(name), paster.paste(&definition.body, diagnostics));
    }
    let mut idle = paster.unused();
    idle.retain(|(_, own)| !preferences.iter().any(|(_, preference)| preference.name_span == own.name_span));
    let faults = unused::check(&idle, |name| paster.defines(name), sources);
    let has_lost_clause = faults.iter().any(Diagnostic::is_error);
    diagnostics.extend(faults);
    let places = Places::new(spans);
    let mut parser = PieceParser { tokens: &tokens, places: &places, sources, diagnostics };
    let has_events = header == Header::System || clauses.iter().any(|own| sources.text(own.keyword) == "EVENTS");
    let mut machine = Machine { header, has_events, is_damaged: has_lost_clause, ..Machine::default() };
    let grammar = Grammar::new(&places);
    for (piece, range) in pieces {
        parser.piece(&grammar, piece, range, &mut machine);
    }
    machine
}

pub(in crate::b) fn parse_formula(
    lexemes: Vec<Lexeme>,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Formula> {
    let (tokens, spans): (Vec<_>, _) = lexemes.into_iter().map(|lexeme| (lexeme.token, lexeme.span)).unzip();
    let places = Places::new(spans);
    let mut parser = PieceParser { tokens: &tokens, places: &places, sources, diagnostics };
    parser.run(&formulas(&places).formula, 0..tokens.len(), "the text")
}

/// The outputs, the name, the events after `ref`, and the parameters.
type Heading = (((Vec<Name>, Name), Vec<Name>), Vec<Name>);

struct Grammar<'t> {
    header: Rule<'t, (Name, Vec<Name>)>,
    names: Rule<'t, Vec<Name>>,
    sets: Rule<'t, Vec<SetDeclaration>>,
    free_types: Rule<'t, Vec<FreeType>>,
    links: Rule<'t, Vec<(Name, Vec<Formula>, Span)>>,
    formula: Rule<'t, Formula>,
    assertions: Rule<'t, Vec<Formula>>,
    values: Rule<'t, Vec<(Name, Formula)>>,
    substitution: Rule<'t, Substitution>,
    heading: Rule<'t, Heading>,
}

impl<'t> Grammar<'t> {
    fn new(places: &'t Places) -> Self {
        let formulas = formulas(places);
        let (open, close, equal) = (just(Token::Open), just(Token::Close), just(Token::Infix(Infix::Equal)));
        let parameters = names(places).or_not().delimited_by(open.clone(), close.clone()).or_not();
        let parameters = parameters.map(|names| names.flatten().unwrap_or_default());
        let members = formulas.expression.clone().validate(|set, extra, emitter| {
            let members = match &set.bare().form {
                Form::Set(members) if !members.is_empty() => members.iter().map(Formula::names).collect(),
                _ => None::<Vec<_>>,
            };
            members.map(|groups| groups.concat()).unwrap_or_else(|| {
                emitter.emit(Rich::custom(extra.span(), "An enumerated set lists one or more names: `{a, b}`."));
                Vec::new()
            })
        });
        let set = name(places).then(equal.clone().ignore_then(members).or_not());
        let case = name(places).then(formulas.formula.clone().delimited_by(open.clone(), close.clone()).or_not());
        let free_type =
            name(places).then_ignore(equal.clone()).then(case.separated_by(just(Token::Comma)).at_least(1).collect());
        let free_type = free_type.map(|(name, cases)| FreeType { name, cases, is_recursive: false });
        let arguments = formulas.formula.clone().map(Formula::into_items).delimited_by(open, close).or_not();
        let link = name(places)
            .then(arguments)
            .map_with(|(name, arguments), extra| (name, arguments.unwrap_or_default(), places.span(extra.span())));
        let outputs = names(places).then_ignore(just(Token::Returns)).or_not().map(Option::unwrap_or_default);
        let refined =
            just(Token::Name("ref".into())).ignore_then(names(places)).or_not().map(Option::unwrap_or_default);
        let value = name(places).then_ignore(equal.clone()).then(formulas.formula.clone());
        Self {
            values: value.separated_by(just(Token::Semicolon)).allow_trailing().collect().boxed(),
            header: name(places).then(parameters.clone()).boxed(),
            names: names(places),
            sets: set
                .map(|(name, members)| SetDeclaration { name, members })
                .separated_by(just(Token::Semicolon))
                .allow_trailing()
                .collect()
                .boxed(),
            free_types: free_type.separated_by(just(Token::Semicolon)).allow_trailing().collect().boxed(),
            links: link.separated_by(just(Token::Comma)).collect().boxed(),
            assertions: formulas
                .formula
                .clone()
                .separated_by(just(Token::Semicolon))
                .allow_trailing()
                .collect()
                .boxed(),
            substitution: substitution(places, &formulas),
            heading: outputs.then(name(places)).then(refined).then(parameters).then_ignore(equal).boxed(),
            formula: formulas.formula,
        }
    }
}

struct PieceParser<'t, 'd> {
    tokens: &'t [Token],
    places: &'t Places,
    sources: &'d Sources,
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl<'t> PieceParser<'t, '_> {
    fn piece(&mut self, grammar: &Grammar<'t>, piece: Piece, range: Range<usize>, machine: &mut Machine) {
        let (clause, keyword) = match piece {
            Piece::Header => {
                let header = self.run(&grammar.header, range, "the header");
                machine.is_damaged |= header.is_none();
                (machine.name, machine.parameters) = header.unwrap_or_default();
                return;
            }
            Piece::Preference(name) => {
                let value = self.run(&grammar.formula, range, "the definition");
                machine.is_damaged |= value.is_none();
                return machine.preferences.extend(value.map(|value| (name, value)));
            }
            Piece::Clause(clause, keyword) => (clause, keyword),
        };
        let spelling = clause.spelling();
        let whole = self.span(&range);
        let invalid = || Formula::new(Form::Invalid, whole);
        let word = self.sources.text(keyword);
        let is_concrete = word == "CONSTANTS" || word.starts_with("CONCRETE") || word.starts_with("VISIBLE");
        let mut declared = |list: &mut Vec<Name>| {
            let Some(names) = self.run(&grammar.names, range.clone(), spelling) else { return false };
            machine.concrete.extend(names.iter().map(|own| own.span).filter(|_| is_concrete));
            list.extend(names);
            true
        };
        let is_intact = match clause {
            _ if let Some(rule) = misplaced(clause, machine.header) => {
                self.diagnostics.push(Diagnostic::error(keyword, "Unsupported clause", format!("{spelling} {rule}.")));
                false
            }
            Clause::Constants => declared(&mut machine.constants),
            Clause::Variables => declared(&mut machine.variables),
            Clause::Promotes => declared(&mut machine.promotes),
            Clause::Sets => self.run(&grammar.sets, range, spelling).map(|sets| machine.sets.extend(sets)).is_some(),
            Clause::Freetypes => {
                self.run(&grammar.free_types, range, spelling).map(|all| machine.free_types.extend(all)).is_some()
            }
            Clause::Sees => self.links(grammar, LinkKind::Sees, range, machine),
            Clause::Uses => self.links(grammar, LinkKind::Uses, range, machine),
            Clause::Refines => self.links(grammar, LinkKind::Refines, range, machine),
            Clause::Includes | Clause::Imports => self.links(grammar, LinkKind::Includes, range, machine),
            Clause::Extends => self.links(grammar, LinkKind::Extends, range, machine),
            Clause::Constraints | Clause::Properties | Clause::Invariant => {
                let list = match clause {
                    Clause::Constraints => &mut machine.constraints,
                    Clause::Properties => &mut machine.properties,
                    _ => &mut machine.invariant,
                };
                list.extend(self.run(&grammar.formula, range, spelling).unwrap_or_else(invalid).into_conjuncts());
                true
            }
            Clause::Assertions => {
                let assertions = self.run(&grammar.assertions, range, spelling).unwrap_or_default();
                machine.assertions.extend(assertions.into_iter().flat_map(Formula::into_conjuncts));
                true
            }
            Clause::Initialisation => {
                let body = self.body(grammar, range, spelling);
                if machine.initialisation.replace((keyword, body)).is_some() {
                    self.diagnostics.push(syntax_error(keyword, "A machine has only one INITIALISATION."));
                    machine.is_damaged = true;
                }
                true
            }
            Clause::Operations | Clause::LocalOperations => {
                let purpose = if clause == Clause::Operations { Purpose::Offered } else { Purpose::LocalSpecification };
                let operation = self.operation(grammar, range, purpose);
                // What seems to be left out would be inherited.
                let is_intact = operation.is_some() || !machine.header.refines();
                machine.operations.extend(operation);
                is_intact
            }
            Clause::Values => {
                machine.values = self.run(&grammar.values, range, spelling).map(|values| (keyword, values));
                machine.values.is_some()
            }
            Clause::Variant => {
                machine.variant = self.run(&grammar.formula, range, spelling).map(|variant| (keyword, variant));
                machine.variant.is_some()
            }
            Clause::Definitions => true,
        };
        machine.is_damaged |= !is_intact;
    }

    fn links(&mut self, grammar: &Grammar<'t>, kind: LinkKind, range: Range<usize>, machine: &mut Machine) -> bool {
        let Some(links) = self.run(&grammar.links, range, "the list of machines") else { return false };
        machine.links.extend(links.into_iter().map(|(name, arguments, span)| Link { kind, name, arguments, span }));
        true
    }

    fn operation(&mut self, grammar: &Grammar<'t>, range: Range<usize>, purpose: Purpose) -> Option<Operation> {
        let sign = self.tokens.get(range.clone())?.iter().position(|token| *token == Token::Infix(Infix::Equal));
        let body = sign.map_or(range.end, |sign| range.start + sign + 1);
        let (((outputs, name), refines), inputs) = self.run(&grammar.heading, range.start..body, "the operation")?;
        let span = self.span(&range);
        if body == range.end {
            self.diagnostics.push(syntax_error(span, "This operation has no body."));
            return None;
        }
        let body = self.body(grammar, body..range.end, "the operation");
        Some(Operation { name, span, outputs, inputs, refines, body, purpose })
    }

    fn body(&mut self, grammar: &Grammar<'t>, range: Range<usize>, piece: &str) -> Substitution {
        let span = self.span(&range);
        self.run(&grammar.substitution, range, piece).unwrap_or(Substitution { action: Action::Invalid, span })
    }

    fn span(&self, range: &Range<usize>) -> Span {
        self.places.offset.set(0);
        self.places.span(range.clone().into())
    }

    fn run<T>(&mut self, rule: &Rule<'t, T>, range: Range<usize>, piece: &str) -> Option<T> {
        let tokens = self.tokens.get(range.clone())?;
        self.places.offset.set(range.start);
        if let Some(index) = too_deep(tokens) {
            let message = format!("Brackets, blocks and definitions may be nested {} deep.", limits::NESTING);
            let span = self.places.span((index..index + 1).into());
            self.diagnostics.push(Diagnostic::error(span, "Nested too deeply", message));
            return None;
        }
        let (output, errors) = rule.parse(tokens).into_output_errors();
        self.diagnostics.append(&mut self.places.remarks.borrow_mut());
        // What stands round an unreadable token cannot be judged.
        if !tokens.contains(&Token::Invalid) {
            let explained = errors.iter().map(|error| self.places.explain(error, tokens.len(), piece, self.sources));
            self.diagnostics.extend(explained);
        }
        output
    }
}

/// Why the clause cannot stand under this header, to follow its keyword.
fn misplaced(clause: Clause, header: Header) -> Option<&'static str> {
    match clause {
        Clause::Refines | Clause::Imports | Clause::LocalOperations if !header.refines() => {
            Some("is not supported in an abstract machine")
        }
        Clause::Imports | Clause::LocalOperations if header != Header::Implementation => {
            Some("belongs in an IMPLEMENTATION")
        }
        Clause::Constraints | Clause::Uses if header.refines() => Some("belongs in an abstract machine"),
        _ => None,
    }
}
