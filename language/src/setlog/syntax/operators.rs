//! The operators of {log} and Prolog, and the grouping of a row of them by priority.

use super::tree::{Mistake, Place, Syntax, Tree};
use crate::limits::DEPTH;

/// A larger priority binds looser. Each side takes an operand of at most the priority given for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operator {
    pub name: &'static str,
    priority: u16,
    left: Option<u16>,
    right: Option<u16>,
}

/// Whether an operand may have the operator's own priority (Prolog's `y`) or only a smaller one (`x`).
#[derive(Clone, Copy)]
enum Side {
    X,
    Y,
    Absent,
}

use Side::{Absent, X, Y};

type Row = (u16, Side, Side, &'static [&'static str]);

const INFIX: &[Row] = &[
    (950, X, Y, &["&"]),
    (700, X, X, &["=", "neq", "in", "nin", "is", "<", "=<", ">", ">=", "=:=", "=\\=", "==", "\\=", "\\=="]),
    (500, Y, X, &["+", "-", "/\\", "\\/"]),
    (400, Y, X, &["*", "/", "//", "div", "mod", "rem", "\\", "<<"]),
    (970, X, Y, &["or"]),
    (1200, X, X, &[":-", "-->"]),
    (1100, X, Y, &[";"]),
    (1050, X, Y, &["->", "*->"]),
    (1000, X, Y, &[","]),
    (980, X, Y, &["implies", "nimplies"]),
    (700, X, X, &["=..", "@<", "@>", "@=<", "@>="]),
    (650, Y, X, &["with"]),
    (400, X, Y, &[">>"]),
    (350, X, Y, &[":"]),
    (200, X, X, &["**"]),
    (200, X, Y, &["^"]),
];

const PREFIX: &[Row] = &[
    (1200, Absent, X, &["?-", ":-"]),
    (1150, Absent, X, &["dynamic", "discontiguous", "multifile"]),
    (900, Absent, Y, &["neg", "naf", "cneg", "\\+"]),
    (200, Absent, Y, &["-", "+"]),
];

const POSTFIX: &[Row] = &[(800, X, Absent, &["!"])];

pub(super) fn infix(name: &str) -> Option<Operator> {
    find(INFIX, name)
}

pub(super) fn prefix(name: &str) -> Option<Operator> {
    find(PREFIX, name)
}

pub(super) fn postfix(name: &str) -> Option<Operator> {
    find(POSTFIX, name)
}

fn find(table: &[Row], wanted: &str) -> Option<Operator> {
    table.iter().find_map(|&(priority, left, right, names)| {
        let limit = |side| match side {
            X => Some(priority - 1),
            Y => Some(priority),
            Absent => None,
        };
        let name = names.iter().find(|name| **name == wanted)?;
        Some(Operator { name, priority, left: limit(left), right: limit(right) })
    })
}

/// Takes operands and operators in reading order. It uses no recursion, so a row may be of any length.
#[derive(Default)]
pub(super) struct Grouping {
    operands: Vec<Tree>,
    /// Each with the number of operands that it will take.
    waiting: Vec<(Operator, Place, usize)>,
}

impl Grouping {
    pub fn operand(&mut self, tree: Tree) {
        self.operands.push(tree);
    }

    pub fn operator(&mut self, operator: Operator, place: Place) -> Result<(), Mistake> {
        let Some(left) = operator.left else {
            self.waiting.push((operator, place, 1));
            return Ok(());
        };
        while self.waiting.last().is_some_and(|(last, ..)| last.priority <= left) {
            self.reduce()?;
        }
        match self.waiting.last_mut() {
            Some((last, _, count)) if last.name == operator.name && matches!(last.name, "&" | "or" | ",") => {
                *count += 1
            }
            Some((last, ..)) if last.right.is_some_and(|right| right < operator.priority) => {
                let message = format!("`{}` cannot follow `{}` without `&` or brackets.", operator.name, last.name);
                return Err(Mistake::new(place, message));
            }
            _ if operator.right.is_some() => self.waiting.push((operator, place, 2)),
            _ => {
                self.waiting.push((operator, place, 1));
                self.reduce()?;
            }
        }
        Ok(())
    }

    fn reduce(&mut self) -> Result<(), Mistake> {
        let Some((operator, name_place, count)) = self.waiting.pop() else { return Ok(()) };
        let args = self.operands.split_off(self.operands.len().saturating_sub(count));
        let start = args.first().map_or(name_place.start, |first| first.place.start.min(name_place.start));
        let end = args.last().map_or(name_place.end, |last| last.place.end.max(name_place.end));
        let tree = Tree::new(Syntax::Call { name: operator.name.into(), name_place, args }, (start..end).into());
        if tree.depth > DEPTH as usize {
            return Err(too_deep(name_place, DEPTH as usize));
        }
        self.operands.push(tree);
        Ok(())
    }

    pub fn finish(mut self, place: Place) -> Result<Tree, Mistake> {
        while !self.waiting.is_empty() {
            self.reduce()?;
        }
        self.operands.pop().ok_or_else(|| Mistake::new(place, "A term is missing here."))
    }
}

pub(super) fn too_deep(place: Place, limit: usize) -> Mistake {
    Mistake::new(place, format!("This is nested past the limit of {limit} levels."))
}
