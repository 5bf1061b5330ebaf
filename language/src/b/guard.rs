//! The quick fix that puts a guard before a term that may be ill defined.

use super::lexer::{Lexeme, lex};
use super::parser::parse_formula;
use super::syntax::{Form, Formula};
use super::token::{Clause, Infix, Keyword, Token};
use crate::diagnostic::abridged;
use crate::{Condition, Edit, FileId, Fix, Span, Specification, SymbolKind};

pub(super) fn guards(spec: &Specification, condition: &Condition) -> Option<Vec<Fix>> {
    let term = Some(condition.span).filter(|span| span.file == FileId::ROOT && condition.has_guard)?;
    let lexemes = lex(FileId::ROOT, spec.sources.root_text(), &mut Vec::new()).lexemes;
    let first = lexemes.partition_point(|own| own.span.start < term.start);
    let clause = lexemes[..first]
        .iter()
        .rev()
        .find_map(|own| if let Token::Clause(clause) = own.token { Some(clause) } else { None });
    let written = lexemes[first..].iter().take_while(|own| term.contains(own.span)).cloned().collect();
    let formula = crate::limits::with_deep_stack(|| parse_formula(written, &spec.sources, &mut Vec::new()))?;
    let guard = guard(spec, formula.bare())?;
    let fix = |operator: &str, edits| Fix { title: format!("Add the guard `{}{operator}`", abridged(&guard)), edits };
    let Some(start) = predicate_start(&lexemes[..first], clause?) else {
        return Some(vec![fix("", precondition(spec, &lexemes, term, &guard)?)]);
    };
    let predicate = predicate_span(&lexemes[start..], term)?;
    let bracketed =
        |operator| vec![Edit::before(predicate, format!("({guard} {operator} ")), Edit::after(predicate, ")")];
    // `&` and `or` group to the left, at one level.
    let conjoined = if lexemes[start - 1].token == Token::Or {
        bracketed("&")
    } else {
        vec![Edit::before(predicate, format!("{guard} & "))]
    };
    let mut fixes = vec![fix(" &", conjoined), fix(" =>", bracketed("=>"))];
    if clause == Some(Clause::Assertions) {
        fixes.reverse();
    }
    Some(fixes)
}

/// What makes the term well defined.
fn guard(spec: &Specification, term: &Formula) -> Option<String> {
    let text = |part: &Formula| spec.sources.text(part.span);
    match &term.form {
        Form::Infix(Infix::Divide, _, divisor) => Some(format!("{} /= 0", text(divisor))),
        Form::Infix(Infix::Modulo, left, right) => Some(format!("{} >= 0 & {} > 0", text(left), text(right))),
        Form::Apply(function, arguments) => {
            let is_declared = spec.index.at(FileId::ROOT, function.span.start as usize).is_some();
            let argument = arguments.iter().map(text).collect::<Vec<_>>().join(" |-> ");
            Some(match text(function) {
                "min" | "max" if !is_declared => format!("{argument} /= {{}}"),
                "first" | "last" | "front" | "tail" if !is_declared => format!("{argument} /= []"),
                function => format!("{argument} : dom({function})"),
            })
        }
        _ => None,
    }
}

/// Where the predicate starts that goes on after these tokens; `None` in a value of a substitution, or in a definition.
fn predicate_start(before: &[Lexeme], clause: Clause) -> Option<usize> {
    use Keyword::*;
    let mut depth = 0;
    for (index, lexeme) in before.iter().enumerate().rev().filter(|_| clause != Clause::Definitions) {
        let is_inside = depth > 0;
        depth = (depth - lexeme.token.nesting()).max(0);
        match lexeme.token {
            _ if is_inside || depth > 0 => {}
            Token::And | Token::Or | Token::Infix(Infix::Implies) => return Some(index + 1),
            Token::Keyword(Pre | Select | When | Where | Assert | If | Elsif | While | LoopInvariant) => {
                return Some(index + 1);
            }
            Token::Open if matches!(before[..index], [.., Lexeme { token: Token::Dot | Token::Not, .. }]) => {
                return Some(index + 1);
            }
            Token::Clause(_) | Token::Semicolon if !matches!(clause, Clause::Operations | Clause::Initialisation) => {
                return Some(index + 1);
            }
            Token::Keyword(_) | Token::Clause(_) | Token::Semicolon | Token::Becomes | Token::Bar => return None,
            _ => {}
        }
    }
    None
}

/// The predicate that starts with these tokens, and holds the term.
fn predicate_span(lexemes: &[Lexeme], term: Span) -> Option<Span> {
    let mut depth = 0;
    let is_inside = |lexeme: &&Lexeme| {
        let is_boundary = matches!(
            lexeme.token,
            Token::And
                | Token::Or
                | Token::Infix(Infix::Implies)
                | Token::Keyword(_)
                | Token::Clause(_)
                | Token::Semicolon
                | Token::Bar
        );
        let has_ended = depth == 0 && is_boundary && lexeme.span.start >= term.end;
        depth += lexeme.token.nesting();
        !has_ended && depth >= 0
    };
    lexemes.iter().take_while(is_inside).map(|own| own.span).reduce(Span::to)
}

/// Adds the guard to the precondition of the operation that holds the term, if its names have a meaning there.
fn precondition(spec: &Specification, lexemes: &[Lexeme], term: Span, guard: &str) -> Option<Vec<Edit>> {
    let mut symbols = spec.index.symbols().map(|(_, symbol)| symbol);
    let operation = symbols.find(|own| own.kind == SymbolKind::Operation && own.span.contains(term))?.span;
    let mut names = spec.index.references().iter().filter(|own| term.contains(own.span));
    if names.any(|own| spec.index.symbol(own.symbol).kind == SymbolKind::Local) {
        return None;
    }
    let own = lexemes.iter().filter(|own| operation.contains(own.span));
    let mut body = own.skip_while(|own| own.token != Token::Infix(Infix::Equal)).skip(1);
    let opening = body.next()?;
    if opening.token != Token::Keyword(Keyword::Pre) {
        return Some(vec![Edit::before(opening.span, format!("PRE {guard} THEN ")), Edit::after(operation, " END")]);
    }
    let (mut depth, mut is_implication) = (0, false);
    let condition = body.take_while(|own| {
        depth += own.token.nesting();
        is_implication |= depth == 0 && own.token == Token::Infix(Infix::Implies);
        depth > 0 || own.token != Token::Keyword(Keyword::Then)
    });
    let condition = condition.map(|own| own.span).reduce(Span::to)?;
    Some(match is_implication {
        true => vec![Edit::before(condition, "("), Edit::after(condition, format!(") & {guard}"))],
        false => vec![Edit::after(condition, format!(" & {guard}"))],
    })
}
