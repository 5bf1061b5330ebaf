//! The facts that declare a machine's parts. A mistaken one is still a fact, and would lose its results without a word.

use rustc_hash::FxHashSet;

use crate::setlog::program::{Clause, Program};
use crate::setlog::syntax::Tree;
use crate::{Diagnostic, Span};

/// In the order that {log}'s generator wants. A theorem may stand anywhere.
pub(super) const MACHINE_FACTS: &[&str] =
    &["parameters", "variables", "axiom", "invariant", "initial", "operation", "theorem"];

pub(super) fn is_clause_or_query(tree: &Tree) -> bool {
    matches!(tree.as_call(), Some((":-", [_] | [_, _]) | ("?-", [_])))
}

pub(super) fn is_type_fact(tree: &Tree) -> bool {
    matches!(
        tree.as_call(),
        Some(("def_type" | "dec_type" | "idef_type", [_, _]) | ("dec_p_type" | "dec_pp_type", [_]))
    )
}

/// Whether it loads a file or is about types.
pub(super) fn is_command(tree: &Tree) -> bool {
    is_type_fact(tree)
        || matches!(tree.as_call(), Some(("consult" | "add_lib" | "consult_lib" | "type_check" | "notype_check", _)))
}

fn name_span(clause: &Clause) -> Span {
    Span::new(clause.span.file, clause.head.name_place().into_range())
}

pub(super) fn check(program: &mut Program, diagnostics: &mut Vec<Diagnostic>) {
    let mut used = FxHashSet::default();
    let clauses = || program.predicates.iter().flat_map(|predicate| &predicate.clauses);
    let formulas =
        clauses().filter_map(|clause| clause.body.as_ref()).chain(program.goals.iter().map(|goal| &goal.formula));
    formulas.for_each(|formula| {
        formula.visit(&mut |part| used.extend(part.as_call().map(|(name, args)| (name, args.len()))))
    });
    let facts = || program.machine_facts.iter().chain(&program.loaded_machine_facts);
    let declared = facts().flat_map(|fact| fact.head.children()).filter_map(Tree::as_atom);
    used.extend(declared.flat_map(|name| program.named(name)).map(|predicate| (&*predicate.name, predicate.arity)));
    let unused = || {
        clauses()
            .filter_map(|clause| Some((clause, clause.head.as_call()?)))
            .filter(|(_, (name, args))| !used.contains(&(*name, args.len())))
    };

    let is_declared = |arg: &Tree| match arg.as_atom() {
        Some(name) => program.named(name).next().is_some(),
        None => arg.as_list().is_some_and(|items| items.iter().any(|item| item.as_variable().is_some())),
    };
    let is_machine = !program.machine_facts.is_empty();
    let suspects = unused().filter(|(clause, (name, args))| {
        is_machine && MACHINE_FACTS.contains(name)
            || clause.body.is_none() && matches!(args, [only] if is_declared(only))
    });
    let suspects: Vec<_> = suspects.collect();
    let is_meant_as_machine =
        is_machine || suspects.iter().any(|(_, (name, _))| matches!(*name, "invariant" | "operation" | "theorem"));
    let mut lost = Vec::new();
    for (clause, (name, _)) in suspects.into_iter().filter(|_| is_meant_as_machine) {
        let error = |message: String| Diagnostic::error(name_span(clause), "Not a declaration", message);
        let nearest = MACHINE_FACTS.iter().find(|keyword| strsim::osa_distance(keyword, name) <= keyword.len() / 3);
        lost.extend(nearest);
        diagnostics.push(match nearest {
            Some(keyword) if *keyword == name => error(format!(
                "This declares nothing: `{name}` is a fact with one argument, in the file that has `variables([...])`."
            )),
            Some(keyword) => error(format!("`{name}` declares no part of a machine."))
                .with_hint(format!("Did you mean `{keyword}`?"))
                .with_replacement(keyword),
            None => Diagnostic::warning(
                name_span(clause),
                "Not a declaration",
                format!("`{name}` declares no part of a machine, and nothing calls it."),
            ),
        });
    }

    let theorems = facts().filter_map(|fact| fact.head.as_call()).filter(|(keyword, _)| *keyword == "theorem");
    let theorems: FxHashSet<_> = theorems.filter_map(|(_, args)| args.first()?.as_atom()).collect();
    for (clause, (name, _)) in
        unused().filter(|_| is_machine && !lost.contains(&"theorem") && !program.broken_names.contains("theorem"))
    {
        if let Some(theorem) = name.strip_prefix("proof_").filter(|theorem| !theorems.contains(theorem)) {
            let message = format!("Without `theorem({theorem}).` this proof is not checked.");
            diagnostics.push(Diagnostic::warning(name_span(clause), "Proof without a theorem", message));
        }
    }
    diagnostics.extend(out_of_order(&program.machine_facts));
    program.broken_names.extend(lost.into_iter().map(Into::into));
}

/// One keyword in place of another is still a machine, but seldom one in order.
fn out_of_order(facts: &[Clause]) -> Option<Diagnostic> {
    let ranked = facts.iter().filter_map(|fact| {
        let keyword = fact.head.as_call()?.0;
        let rank = MACHINE_FACTS.iter().position(|own| *own == keyword)?;
        (!matches!(keyword, "parameters" | "variables" | "theorem")).then_some((rank, keyword, fact))
    });
    let ((_, earlier, _), (_, keyword, fact)) =
        ranked.clone().zip(ranked.skip(1)).find(|(first, next)| first.0 > next.0)?;
    let message = format!("{{log}}'s generator wants each `{keyword}` before any `{earlier}`.");
    Some(
        Diagnostic::warning(name_span(fact), "Out of order", message).with_hint("Is one of the two keywords mistaken?"),
    )
}
