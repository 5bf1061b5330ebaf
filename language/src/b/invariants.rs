//! Writing further conjuncts into the INVARIANT of a machine or a loop.

use super::lexer::{clauses, lex};
use super::token::{Clause, Infix, Keyword, Token};
use crate::{Edit, FileId, Phrases, Span, Specification};

pub(super) const PHRASES: Phrases = Phrases {
    member: ":",
    not_member: "/:",
    field: "'",
    name: |name| {
        let is_plain = name.chars().all(|own| own.is_alphanumeric() || matches!(own, '_' | '.' | '\''));
        if is_plain { name.to_owned() } else { format!("`{name}`") }
    },
    is_truth: |name, truth| format!("{name} = {}", if truth { "TRUE" } else { "FALSE" }),
    for_all: |names, formula| {
        let (names, sets): (Vec<_>, Vec<_>) =
            names.iter().map(|(name, set)| (*name, format!("{name} : {set}"))).unzip();
        format!("!({}).({} => ({formula}))", names.join(", "), sets.join(" & "))
    },
};

/// `None` without that clause, and where a conjunct at its end would become part of an implication.
pub(super) fn insertion(spec: &Specification, place: Span, formulas: &[String]) -> Option<Edit> {
    let lexemes = lex(FileId::ROOT, spec.sources.root_text(), &mut Vec::new()).lexemes;
    let content = lexemes.split_last().filter(|own| own.0.token == Token::Keyword(Keyword::End))?.1;
    let clauses = clauses(content).1;
    let clause = if spec.machines.iter().any(|own| own.span == place) {
        clauses.iter().find(|own| own.clause == Clause::Invariant)?.body
    } else {
        let count_before = |offset| content.partition_point(|own| own.span.start < offset);
        &content[count_before(place.start)..count_before(place.end)]
    };
    let mut depth = 0;
    let is_implication = clause.iter().any(|own| {
        depth += own.token.nesting();
        depth == 0 && own.token == Token::Infix(Infix::Implies)
    });
    let last = clause.last().filter(|_| !is_implication)?.span;
    let end = spec.end_of_comments(last);
    let line = |(position, formula): (usize, &String)| {
        let needs_brackets = formula.contains("=>") && !formula.starts_with('!');
        let formula = if needs_brackets { format!("({formula})") } else { formula.clone() };
        // A comment may run to the end of its line.
        let (before, after) = if position == 0 && end > last.end { ("", "& ") } else { (" &", "") };
        format!("{before}\n{}{after}{formula}", spec.sources.indentation(last))
    };
    Some(Edit::replace(Span { start: end, end, ..last }, formulas.iter().enumerate().map(line).collect::<String>()))
}
