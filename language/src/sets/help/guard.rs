//! The quick fix that puts a guard before a term that may be ill defined.

use crate::diagnostic::abridged;
use crate::sets::syntax::tree::{Content, Form, Item, Node};
use crate::sets::syntax::{Level, TokenKind, parse};
use crate::{Condition, Edit, Fix, Span, Specification};

pub(crate) fn guards(spec: &Specification, condition: &Condition) -> Vec<Fix> {
    let term = condition.span;
    let Some(file) = spec.sources.files().get(term.file.index()).filter(|_| condition.has_guard) else {
        return Vec::new();
    };
    crate::limits::with_deep_stack(|| {
        let tree = parse(file.id, &file.text);
        let (keyword, formula) = formula_at(&tree.items, term)?;
        let path: Vec<_> = std::iter::successors(Some(formula), |node| {
            node.children().into_iter().find(|own| own.span.contains(term))
        })
        .collect();
        let guard = path.iter().rev().find_map(|node| guard(spec, node, term))?;
        let position = (0..path.len()).rev().find(|position| is_predicate(&path, *position, keyword))?;
        // A guard outside a binder could not name what it binds.
        let escapes = path[position..].iter().any(|node| matches!(node.form, Form::Binder(_) | Form::Each(..)));
        let (guarded, parent) = (path[position], position.checked_sub(1).map(|parent| path[parent]));
        let is_goal = matches!(keyword, TokenKind::Lemma | TokenKind::Invariant | TokenKind::Axiom | TokenKind::Expect);
        let binder = path[..position].iter().rev().find_map(|node| match &node.form {
            Form::Binder(binder) if binder.keyword.kind != TokenKind::Let => Some(binder.keyword.kind),
            Form::Each(..) => Some(TokenKind::OpenCurly),
            _ => None,
        });
        let levels: &[_] = match binder {
            // With `=>`, every value that fails the guard would be a witness or a member.
            Some(TokenKind::Exists | TokenKind::OpenCurly) => &[Level::And],
            _ if is_goal && !is_hypothesis(&path[..=position]) => &[Level::Implies, Level::And],
            _ => &[Level::And, Level::Implies],
        };
        (!escapes).then(|| levels.iter().map(|level| fix(&guard, *level, guarded, parent)).collect())
    })
    .unwrap_or_default()
}

fn formula_at(items: &[Item], place: Span) -> Option<(TokenKind, &Node)> {
    let item = items.iter().find(|item| item.span.contains(place))?;
    let found = match &item.content {
        Content::Machine(members, _) => formula_at(members, place),
        Content::Formula(_, body) => Some((item.keyword.kind, body)),
        Content::Scenario(lines) => {
            let line =
                lines.iter().find(|line| line.keyword.kind != TokenKind::Do && line.formula.span.contains(place))?;
            Some((line.keyword.kind, &line.formula))
        }
        _ => None,
    };
    found.filter(|(_, formula)| formula.span.contains(place))
}

/// What makes the node well defined, if it or a leading part of it is the term.
fn guard(spec: &Specification, node: &Node, term: Span) -> Option<String> {
    let text = |span: Span| spec.sources.text(span);
    let operand = |node: &Node| match &node.form {
        Form::Chain(level, ..) if *level > Level::Comparison => text(node.span).to_owned(),
        Form::Chain(..) | Form::If(_) | Form::Binder(_) => format!("({})", text(node.span)),
        _ => text(node.span).to_owned(),
    };
    match &node.form {
        Form::Chain(Level::Product, operands, operators) => {
            let position = operands.iter().skip(1).position(|own| own.span.end == term.end)?;
            let (left, right) = (text(operands[0].span.to(operands[position].span)), operand(&operands[position + 1]));
            match operators[position].kind {
                TokenKind::Divide => Some(format!("{right} /= 0")),
                TokenKind::Modulo if right.parse::<u64>().is_ok_and(|number| number > 0) => {
                    Some(format!("{left} >= 0"))
                }
                TokenKind::Modulo => Some(format!("{left} >= 0 & {right} > 0")),
                _ => None,
            }
        }
        Form::Suffixed(base, suffixes) if base.span.start == term.start => {
            let call = suffixes
                .iter()
                .find(|suffix| suffix.span.end == term.end && suffix.opening.kind == TokenKind::OpenRound)?;
            let callee = text(Span { end: call.span.start, ..base.span }).trim_end();
            let declared =
                spec.index.at(base.span.file, base.span.start as usize).filter(|found| found.span == base.span);
            match (callee, call.args.as_slice(), declared) {
                ("min" | "max", [set], None) => Some(format!("{} /= {{}}", operand(set))),
                ("head" | "tail" | "last" | "front", [sequence], None) => Some(format!("{} /= []", operand(sequence))),
                ("take" | "drop", [sequence, count], None) => {
                    Some(format!("{} in 0..card({})", operand(count), text(sequence.span)))
                }
                ("nth", [set, rank], None) => Some(format!("{} in 1..card({})", operand(rank), text(set.span))),
                (_, [argument], _) => Some(format!("{} in dom({callee})", operand(argument))),
                _ => Some(format!("{} in dom({callee})", text(call.span))),
            }
        }
        Form::Round(parts) if let [inner] = parts.as_slice() => {
            guard(spec, inner, inner.span).filter(|_| node.span == term)
        }
        _ => None,
    }
}

/// Whether the node at this position of a path from an item's formula is sure to be a truth value.
fn is_predicate(path: &[&Node], position: usize, keyword: TokenKind) -> bool {
    let own = path[position];
    matches!(own.form, Form::Chain(Level::Comparison, ..))
        || match position.checked_sub(1).map(|parent| &path[parent].form) {
            None => keyword != TokenKind::Def,
            Some(Form::Chain(level, ..)) => *level < Level::Not,
            Some(Form::Prefix(operator, _)) => operator.kind == TokenKind::Not,
            Some(Form::Binder(binder)) => binder.keyword.kind != TokenKind::Let && binder.body.span == own.span,
            _ => false,
        }
}

/// Whether the path goes through the left side of an implication.
fn is_hypothesis(path: &[&Node]) -> bool {
    path.windows(2)
        .any(|step| matches!(step[0].form, Form::Chain(Level::Implies, ..)) && step[1].span.end < step[0].span.end)
}

fn fix(guard: &str, level: Level, guarded: &Node, parent: Option<&Node>) -> Fix {
    let needs_brackets = match parent.map(|parent| (&parent.form, parent.span)) {
        Some((Form::Chain(Level::Implies, ..), span)) => level == Level::Implies && guarded.span.end < span.end,
        Some((Form::Chain(outer, ..), _)) => *outer > level,
        Some((Form::Prefix(..), _)) => true,
        _ => false,
    };
    let operator = if level == Level::And { "&" } else { "=>" };
    let (open, close) = if needs_brackets { ("(", Some(Edit::after(guarded.span, ")"))) } else { ("", None) };
    let edits = [Edit::before(guarded.span, format!("{open}{guard} {operator} "))].into_iter().chain(close).collect();
    Fix { title: format!("Add the guard `{} {operator}`", abridged(guard)), edits }
}
