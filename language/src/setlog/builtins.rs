//! The names that {log} gives a meaning to.

use setspec_solver::Op;

use super::untyped::{Function, Relation, Test, ValueKind};

#[derive(Clone, Debug)]
pub(super) enum Builtin {
    /// A constraint, and whether it is the positive one of its pair.
    Constraint(Constraint, bool),
    /// A connective or a quantifier.
    Control,
    Declaration,
    /// It prints or guides the search, and always succeeds.
    Harmless,
    /// It has no logical meaning; what to call it.
    Procedural(&'static str),
}

#[derive(Clone, Debug)]
pub(super) enum Constraint {
    Truth,
    Holds(Relation),
    /// Between two arithmetic expressions; reversed where the flag is set.
    Compares(Relation, bool),
    Is,
    /// The last argument is the function's value on the others.
    Gives(Function),
    /// As `Gives`, where the arguments at these positions are partial functions.
    GivesForFunctions(Op, &'static [usize]),
    Removal,
    SymmetricDifference,
    StrictSubset,
    PartialFunction,
    Apply,
    ApplyTo,
}

/// The constraints that have a negative form, spelt with `n` before the name.
fn deniable(name: &str, arity: usize) -> Option<Constraint> {
    let gives = |op| Constraint::Gives(Function::Solver(op));
    let passes = |test| Constraint::Holds(Relation::Passes(test));
    Some(match (name, arity) {
        ("in", 2) => Constraint::Holds(Relation::In),
        ("subset", 2) => Constraint::Holds(Relation::Subset),
        ("disj", 2) => Constraint::Holds(Relation::Disjoint),
        ("set", 1) => passes(Test::SET),
        ("integer", 1) => passes(Test::INT),
        ("pair", 1) => passes(Test::Is(ValueKind::PAIR)),
        ("rel", 1) => passes(Test::RELATION),
        ("pfun", 1) => Constraint::PartialFunction,
        ("apply", 3) => Constraint::Apply,
        ("un", 3) => gives(Op::Union),
        ("inters", 3) => gives(Op::Intersection),
        ("diff", 3) => gives(Op::Difference),
        ("size", 2) => gives(Op::Card),
        ("dom", 2) => gives(Op::Domain),
        ("ran", 2) => gives(Op::Range),
        ("inv", 2) => gives(Op::Inverse),
        ("id", 2) => gives(Op::Identity),
        ("comp", 3) => gives(Op::Compose),
        ("dres", 3) => gives(Op::KeepDomain),
        ("dares", 3) => gives(Op::DropDomain),
        ("rres", 3) => gives(Op::KeepRange),
        ("rares", 3) => gives(Op::DropRange),
        ("oplus", 3) => gives(Op::Override),
        ("rimg", 3) => gives(Op::Image),
        ("dompf", 2) => Constraint::GivesForFunctions(Op::Domain, &[0]),
        _ => return None,
    })
}

pub(super) fn builtin(name: &str, arity: usize) -> Option<Builtin> {
    let positive = |constraint| Builtin::Constraint(constraint, true);
    let negative = |constraint| Builtin::Constraint(constraint, false);
    Some(match (name, arity) {
        ("&" | "or", 2..) | ("implies" | "nimplies" | "delay" | "bool" | ">>", 2) | ("let", 3) => Builtin::Control,
        ("neg" | "naf" | "cneg" | "!" | "call" | "solve", 1) | ("forall", 2) => Builtin::Control,
        ("foreach" | "nforeach" | "exists" | "nexists", 2 | 4) => Builtin::Control,
        ("dec", 2) => Builtin::Declaration,
        ("true", 0) => positive(Constraint::Truth),
        ("false" | "fail", 0) => negative(Constraint::Truth),
        ("=", 2) => positive(Constraint::Holds(Relation::Equal)),
        ("neq", 2) => negative(Constraint::Holds(Relation::Equal)),
        ("is", 2) => positive(Constraint::Is),
        ("=:=", 2) => positive(Constraint::Compares(Relation::Equal, false)),
        ("=\\=", 2) => negative(Constraint::Compares(Relation::Equal, false)),
        ("<" | ">", 2) => positive(Constraint::Compares(Relation::Less, name == ">")),
        ("=<" | ">=", 2) => positive(Constraint::Compares(Relation::LessEqual, name == ">=")),
        ("sdiff", 3) => positive(Constraint::SymmetricDifference),
        ("ssubset", 2) => positive(Constraint::StrictSubset),
        ("applyTo", 3) => positive(Constraint::ApplyTo),
        ("comppf", 3) => positive(Constraint::GivesForFunctions(Op::Compose, &[0, 1])),
        ("drespf", 3) => positive(Constraint::GivesForFunctions(Op::KeepDomain, &[1])),
        ("less", 3) => positive(Constraint::Removal),
        ("smin", 2) => positive(Constraint::Gives(Function::Solver(Op::Min))),
        ("smax", 2) => positive(Constraint::Gives(Function::Solver(Op::Max))),
        ("sum", 2) => positive(Constraint::Gives(Function::Sum)),
        ("nl", 0) | ("write" | "writeln" | "print" | "labeling", 1) => Builtin::Harmless,
        ("!", 0) => Builtin::Procedural("a cut"),
        (",", 2..) => Builtin::Procedural("Prolog's `,` between goals"),
        (";" | "->" | "*->", 2) | ("\\+", 1) => Builtin::Procedural("Prolog's control operator"),
        ("prolog_call" | "read" | "assert" | "asserta" | "assertz" | "retract" | "consult" | "add_lib", 1)
        | ("findall" | "setof" | "bagof", 3)
        | ("=..", 2) => Builtin::Procedural("the Prolog call"),
        ("var" | "nonvar" | "ground" | "atom" | "atomic" | "number" | "compound" | "is_list", 1)
        | ("==" | "\\==" | "\\=" | "@<" | "@>" | "@=<" | "@>=", 2) => Builtin::Procedural("the Prolog test"),
        _ => match deniable(name, arity) {
            Some(constraint) => positive(constraint),
            None => negative(deniable(name.strip_prefix('n')?, arity)?),
        },
    })
}

/// Whether a program's own clauses take the place of this built-in: it is only Prolog's, or has an everyday name.
pub(super) fn may_be_redefined(name: &str, meaning: &Builtin) -> bool {
    matches!(meaning, Builtin::Procedural(_)) || matches!(name, "less" | "bool")
}

/// What a misspelt predicate is compared with.
pub(super) const COMMON_NAMES: &[&str] = &[
    "subset", "ssubset", "nsubset", "disj", "ndisj", "integer", "pfun", "apply", "applyTo", "un", "inters", "diff",
    "size", "dom", "ran", "inv", "comp", "dres", "dares", "rres", "rares", "oplus", "rimg", "foreach", "exists",
];
