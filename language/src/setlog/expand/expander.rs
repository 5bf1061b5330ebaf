//! The state of an expansion, and the limits on its work.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::Bindings;
use crate::setlog::program::Program;
use crate::setlog::syntax::Identity;
use crate::setlog::untyped::{Formula, LogTerm, Test, ValueKind, VarId};
use crate::{FileId, Span, limits};

/// How often a predicate may be inside itself. The first depth is for recursion that ends by itself, on arguments that
/// are known. The others are tried in turn, and leave an unknown where they stop.
pub(super) const RECURSION_DEPTHS: [usize; 6] = [256, 16, 8, 4, 2, 1];

/// Why there is no formula.
pub(in crate::setlog) enum Stop {
    /// This construct has no meaning here. The formula around it goes on, with an unknown in its place.
    Unsupported(String),
    /// It uses something that has an error, which is reported where it stands.
    Broken(String),
    TooLarge,
}

pub(super) type Expanded<T = Formula> = Result<T, Stop>;

/// The variables of one use of a clause.
pub(super) struct Scope {
    pub file: FileId,
    /// The branch that the clause was entered in, where its variables belong.
    pub level: usize,
    pub variables: FxHashMap<Identity, LogTerm>,
}

/// What a logical negation makes of the cases in which a constraint fails because a value is of the wrong kind.
#[derive(Clone, Copy)]
pub(super) enum WrongKinds {
    Count,
    AreUnknown,
    AreLeftOut,
}

/// A term, or a variable that stands for its members or parts, and what a declaration says that it is.
pub(in crate::setlog) struct Declared {
    pub term: LogTerm,
    pub declared_as: DeclaredAs,
    /// The term, in the declaration.
    pub span: Span,
}

pub(in crate::setlog) enum DeclaredAs {
    Kind(ValueKind),
    /// A set, for whose members this variable stands.
    SetOf(VarId),
    /// One of the constructors of an `enum` or a `sum`.
    OneOf(Vec<ValueKind>),
    /// A basic type, or `str`.
    Basic(Arc<str>),
}

pub(in crate::setlog) struct Expander<'p> {
    pub(super) program: &'p Program,
    pub(super) bindings: Bindings,
    /// Whether `dec` counts.
    pub(super) is_typed: bool,
    /// Whether `dec_p_type` counts at each call.
    pub uses_signatures: bool,
    pub(super) wrong_kinds: WrongKinds,
    /// The variables that an equation has given a set, in any branch.
    pub(super) set_holders: FxHashSet<VarId>,
    pub declared: Vec<Declared>,
    /// Where those of the current request start.
    pub(super) first_declared: usize,
    /// The tests such as `integer(X)` that the last formula makes in so many words.
    pub stated_tests: Vec<(VarId, Test)>,
    /// What the terms built for the current constraint need, such as a divisor other than 0.
    pub(super) side_conditions: Vec<Formula>,
    /// The second arguments of `size`.
    pub(super) counted: Vec<LogTerm>,
    /// Whether a term such as `X+1` has been built for anything but arithmetic.
    pub(super) has_loose_expression: bool,
    /// See [`super::Expansion::unevaluated`].
    pub(super) unevaluated: Vec<LogTerm>,
    /// The predicates being unfolded, outermost first.
    pub(super) calls: Vec<usize>,
    pub(super) recursion_depth: usize,
    pub(super) has_recursed: bool,
    pub(super) depth: u32,
    pub(super) steps_left: usize,
    /// Over all requests and attempts.
    pub steps_taken: usize,
}

impl<'p> Expander<'p> {
    pub fn new(program: &'p Program, is_typed: bool) -> Self {
        Self {
            program,
            bindings: Bindings::default(),
            is_typed,
            uses_signatures: false,
            wrong_kinds: WrongKinds::Count,
            set_holders: FxHashSet::default(),
            declared: Vec::new(),
            first_declared: 0,
            stated_tests: Vec::new(),
            side_conditions: Vec::new(),
            counted: Vec::new(),
            has_loose_expression: false,
            unevaluated: Vec::new(),
            calls: Vec::new(),
            recursion_depth: 0,
            has_recursed: false,
            depth: 0,
            steps_left: 0,
            steps_taken: 0,
        }
    }

    /// A variable that no expansion replaces.
    pub fn named_variable(&mut self, name: &Arc<str>) -> VarId {
        self.bindings.unlisted(name)
    }

    /// By [`VarId`].
    pub fn variable_names(&self) -> Vec<Arc<str>> {
        self.bindings.names()
    }

    pub(super) fn spend(&mut self, steps: usize) -> Expanded<()> {
        self.steps_taken += steps;
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::TooLarge)?;
        Ok(())
    }

    /// Every recursive walk goes through here, which bounds both its depth and the total work.
    pub(super) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Expanded<T>) -> Expanded<T> {
        self.spend(1)?;
        if self.depth >= 2 * limits::DEPTH {
            return Err(Stop::TooLarge);
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    /// Works in a conjunction of its own, whose new variables are existential in the result.
    pub(super) fn branch(&mut self, work: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        let mark = self.bindings.enter();
        let body = work(self);
        let locals = self.bindings.leave(mark);
        Ok(Formula::exists(locals, body?))
    }

    /// The formula, after what the terms that are built for it need.
    pub(super) fn guarded(&mut self, expand: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        let outer_conditions = std::mem::take(&mut self.side_conditions);
        let outcome = self.nested(expand);
        let conditions = std::mem::replace(&mut self.side_conditions, outer_conditions);
        Ok(if conditions.is_empty() { outcome? } else { Formula::all(conditions.into_iter().chain([outcome?])) })
    }
}
