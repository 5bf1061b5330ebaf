//! What each round of a search may say, and how much of the time it gets.

use setspec_language::{Machine, Operation};
use setspec_solver::{Op, Sort, Term};

#[derive(Clone, Copy, PartialEq)]
pub struct Words {
    /// Sizes and set operators beside several quantifiers make every question slow.
    pub has_set_operators: bool,
    /// How many names of each given type a clause may quantify.
    pub names: usize,
    /// The same, for a type that total functions map to. Their values stand in for such names.
    pub names_of_images: usize,
}

pub struct Round {
    pub longest_clause: usize,
    pub words: Words,
    /// The time is divided by this.
    pub share: u32,
}

const fn round(
    longest_clause: usize,
    has_set_operators: bool,
    [names, names_of_images]: [usize; 2],
    share: u32,
) -> Round {
    Round { longest_clause, words: Words { has_set_operators, names, names_of_images }, share }
}

const WITHOUT_MEMBERS: &[Round] = &[
    round(1, true, [0, 0], 10),
    round(2, true, [0, 0], 12),
    round(3, true, [0, 0], 12),
    round(4, true, [0, 0], 2),
    round(5, true, [0, 0], 1),
];
const WITH_SETS: &[Round] = &[
    round(1, true, [0, 0], 10),
    round(2, true, [1, 1], 12),
    round(3, true, [1, 1], 12),
    round(4, false, [2, 2], 2),
    round(5, false, [3, 3], 1),
];
const WITH_QUANTIFIERS: &[Round] = &[
    round(1, true, [0, 0], 16),
    round(3, false, [1, 1], 2),
    round(3, false, [2, 1], 2),
    round(3, false, [3, 0], 2),
    round(4, false, [2, 2], 2),
    round(2, true, [1, 1], 12),
    round(5, false, [3, 3], 1),
];

/// The style of the author's own steps comes first.
pub fn rounds(machine: &Machine) -> &'static [Round] {
    let quantifies = |own: &&Operation| own.body.iter().any(|own| has_quantified_member(own.term()));
    if 2 * machine.operations.iter().filter(quantifies).count() > machine.operations.len() {
        WITH_QUANTIFIERS
    } else if machine.variables.iter().any(|own| own.before.var.sort().involves_given()) {
        WITH_SETS
    } else {
        WITHOUT_MEMBERS
    }
}

fn has_quantified_member(term: &Term) -> bool {
    matches!(term.op(), Op::Forall(names) if names.iter().any(|own| matches!(own.sort(), Sort::Given(_))))
        || term.has_quantifier() && term.args().iter().any(has_quantified_member)
}
