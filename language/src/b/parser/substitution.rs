//! The grammar of substitutions.

use chumsky::prelude::*;

use super::formula::Formulas;
use super::{Places, Rule, keyword, names};
use crate::b::syntax::{Action, Form, Formula, Loop, Name, Substitution};
use crate::b::token::{Infix, Keyword, Token};

pub(super) fn substitution<'t>(places: &'t Places, formulas: &Formulas<'t>) -> Rule<'t, Substitution> {
    let formula = formulas.formula.clone();
    recursive(|substitution| {
        let substitution: Rule<'t, Substitution> = Parser::boxed(substitution);
        let ends_here =
            select_ref! { Token::Semicolon | Token::Parallel | Token::Keyword(_) | Token::PasteClose => () };
        let pasted = substitution
            .clone()
            .delimited_by(just(Token::PasteOpen), just(Token::PasteClose))
            .then_ignore(ends_here.or(end()).rewind())
            .map(|inner| inner.action);
        let single = choice((
            keyword(Keyword::Skip).map(|_| Action::Skip),
            blocks(places, &formula, &substitution).then_ignore(keyword(Keyword::End)),
            pasted,
            simple(formula.clone()),
        ))
        .map_with(|action, extra| Substitution { action, span: places.span(extra.span()) })
        .labelled("a substitution")
        .boxed();
        let joined = move |part: Rule<'t, Substitution>, sign: Token, join: fn(Vec<Substitution>) -> Action| {
            part.separated_by(just(sign)).at_least(1).collect::<Vec<_>>().map_with(move |parts, extra| {
                match <[Substitution; 1]>::try_from(parts) {
                    Ok([single]) => (single, None),
                    Err(parts) => {
                        let span = places.span(extra.span());
                        (Substitution { action: join(parts), span }, Some(span))
                    }
                }
            })
        };
        let parallel = joined(single, Token::Parallel, Action::Parallel);
        let after_sequence = just(Token::Semicolon).ignore_then(parallel.clone()).repeated().collect::<Vec<_>>();
        parallel.then(after_sequence).map_with(|((first, _), rest), extra| {
            if rest.is_empty() {
                return first;
            }
            if let Some(span) = rest.iter().find_map(|(_, parallel)| *parallel) {
                let message = "`S ; T || U` is read as `S ; (T || U)`, as ProB does. Atelier B reads `(S ; T) || U`.";
                places.ambiguous(span, message, "Put BEGIN and END round one part.");
            }
            let parts = std::iter::once(first).chain(rest.into_iter().map(|(part, _)| part)).collect();
            Substitution { action: Action::Sequence(parts), span: places.span(extra.span()) }
        })
    })
    .boxed()
}

/// The forms that open with a keyword, up to their END.
fn blocks<'t>(places: &'t Places, formula: &Rule<'t, Formula>, body: &Rule<'t, Substitution>) -> Rule<'t, Action> {
    use Keyword::*;
    let formula_after = |word| keyword(word).ignore_then(formula.clone());
    let body_after = |word| keyword(word).ignore_then(body.clone());
    let names_after = |word| keyword(word).ignore_then(names(places));
    let branch = || formula.clone().then(body_after(Then));
    let branches = |first, next| {
        let all = keyword(first).ignore_then(branch().separated_by(keyword(next)).at_least(1).collect::<Vec<_>>());
        all.then(body_after(Else).map(Box::new).or_not()).boxed()
    };
    let local = |first, second, third| {
        names_after(first)
            .then(formula_after(second))
            .then(body_after(third))
            .map(|((names, condition), body)| Action::Any(names, Some(condition), Box::new(body)))
            .boxed()
    };
    let case = formula_after(Case).then_ignore(keyword(Of)).then(branches(Either, Or)).then_ignore(keyword(End));
    let annotations = formula_after(LoopInvariant).then(formula_after(Variant));
    let reversed = formula_after(Variant).then(formula_after(LoopInvariant)).map(|(variant, kept)| (kept, variant));
    let repetition = formula_after(While).then(body_after(Do)).then(annotations.or(reversed));
    let witnesses = formula_after(Witness).validate(|equations, extra, emitter| {
        let witness = |equation: Formula| match equation.into_bare().form {
            Form::Infix(Infix::Equal, name, value) => Some((name.names().filter(|own| own.len() == 1)?.pop()?, *value)),
            _ => None,
        };
        equations.into_conjuncts().into_iter().map(witness).collect::<Option<_>>().unwrap_or_else(|| {
            emitter.emit(Rich::custom(extra.span(), "After `WITNESS` stand equations `name = value`."));
            Vec::new()
        })
    });
    choice([
        witnesses.then(body_after(Then)).map(|(values, body)| Action::Witness(values, Box::new(body))).boxed(),
        body_after(Begin).map(|inner| inner.action).boxed(),
        keyword(Pre).ignore_then(branch()).map(|(test, body)| Action::Precondition(test, Box::new(body))).boxed(),
        keyword(Assert).ignore_then(branch()).map(|(test, body)| Action::Assert(test, Box::new(body))).boxed(),
        branches(Select, When).map(|(branches, otherwise)| Action::Select(branches, otherwise)).boxed(),
        branches(If, Elsif).map(|(branches, otherwise)| Action::If(branches, otherwise)).boxed(),
        case.map(|(subject, (branches, otherwise))| {
            let labelled = |(labels, body): (Formula, _)| {
                let span = labels.span;
                (Formula::new(Form::Set(labels.into_bare().into_items()), span), body)
            };
            Action::Case(subject, branches.into_iter().map(labelled).collect(), otherwise)
        })
        .boxed(),
        keyword(Choice)
            .ignore_then(body.clone().separated_by(keyword(Or)).at_least(1).collect())
            .map(Action::Choice)
            .boxed(),
        local(Any, Where, Then),
        local(Let, Be, In),
        names_after(Var).then(body_after(In)).map(|(names, body)| Action::Any(names, None, Box::new(body))).boxed(),
        repetition
            .map(|((condition, body), (invariant, variant))| {
                Action::While(Box::new(Loop { condition, body, invariant, variant }))
            })
            .boxed(),
    ])
    .boxed()
}

/// The forms that open with a formula: assignments and calls.
fn simple<'t>(formula: Rule<'t, Formula>) -> Rule<'t, Action> {
    let sign = choice((just(Token::Becomes), just(Token::BecomesMember), just(Token::Returns)));
    formula
        .clone()
        .then(sign.then(formula).or_not())
        .validate(|(left, right), extra, emitter| {
            let (action, complaint) = match right {
                Some((Token::Becomes, values)) => (Some(assignment(targets(left), values)), ""),
                Some((Token::BecomesMember, set)) => (Some(Action::BecomesMember(targets(left), set)), ""),
                Some((_, callee)) => (call(targets(left), callee), "`<--` must be followed by an operation."),
                None => match left.form {
                    Form::Invalid => (Some(Action::Invalid), ""),
                    Form::Infix(Infix::In, left, condition) => {
                        (Some(Action::BecomesSuchThat(targets(*left), *condition)), "")
                    }
                    Form::Infix(Infix::Equal, ..) => (None, "`=` compares: an assignment is written `:=`."),
                    _ => (call(Vec::new(), left), "Expected a substitution, such as `x := e`, but found a formula."),
                },
            };
            action.unwrap_or_else(|| {
                emitter.emit(Rich::custom(extra.span(), complaint));
                Action::Invalid
            })
        })
        .boxed()
}

fn targets(left: Formula) -> Vec<Formula> {
    left.into_bare().into_items().into_iter().map(Formula::into_bare).collect()
}

fn assignment(targets: Vec<Formula>, values: Formula) -> Action {
    let values = if targets.len() == 1 { vec![values] } else { values.into_bare().into_items() };
    Action::Assign(targets, values)
}

fn call(outputs: Vec<Formula>, callee: Formula) -> Option<Action> {
    let name_of = |formula: Formula| -> Option<Name> {
        match formula.into_bare().form {
            Form::Name(name) => Some(name),
            _ => None,
        }
    };
    let callee = callee.into_bare();
    let (operation, arguments) = match callee.form {
        Form::Apply(operation, arguments) => (name_of(*operation)?, arguments),
        // ProB's external substitutions print and log; none of them changes the state.
        Form::External(..) if outputs.is_empty() => return Some(Action::Skip),
        _ => (name_of(callee)?, Vec::new()),
    };
    Some(Action::Call { outputs, operation, arguments })
}
