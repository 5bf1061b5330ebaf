//! From syntax trees to untyped formulas: predicates are unfolded, and what unification can settle is settled.

mod arithmetic;
mod bindings;
mod calls;
mod complement;
mod constraints;
mod quantifiers;
mod refutation;
mod renaming;
mod resolve;
mod scenarios;
mod terms;
mod types;

use std::sync::Arc;

use bindings::Bindings;
use complement::WrongKinds;
use quantifiers::Ris;
use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use types::{Declared, DeclaredAs};

use super::builtins::{Builtin, Constraint};
use super::program::Program;
use super::syntax::{Identity, Kind, Tree};
use super::untyped::{Formula, Functor, LogTerm, Relation, Test, VarId};
use crate::{FileId, Span, limits};

/// How often a predicate may be inside itself. The first depth is for recursion that ends by itself, on arguments that
/// are known. The others are tried in turn, and leave an unknown where they stop.
const RECURSION_DEPTHS: [usize; 6] = [256, 16, 8, 4, 2, 1];
/// The steps allowed to a recursion that does not end by itself.
const STEPS_FOR_OPEN_RECURSION: usize = 20_000;
/// Writing a formula out visits each part a few times.
const STEPS: usize = 4 * limits::SIZE as usize;

/// Why there is no formula.
pub(super) enum Stop {
    /// This construct has no meaning here. The formula around it goes on, with an unknown in its place.
    Unsupported(String),
    /// It uses something that has an error, which is reported where it stands.
    Broken(String),
    TooLarge,
}

type Expanded<T = Formula> = Result<T, Stop>;

/// The variables of one use of a clause.
struct Scope {
    file: FileId,
    /// The branch that the clause was entered in, where its variables belong.
    level: usize,
    variables: FxHashMap<Identity, LogTerm>,
}

/// A whole formula, as the conjuncts that its author wrote.
pub(super) struct Expansion {
    pub spans: Vec<Span>,
    pub conjuncts: Vec<Formula>,
    /// Existential, in all the conjuncts together.
    pub locals: Vec<VarId>,
    /// Taken for integers by arithmetic, though an earlier conjunct may have left an expression in them.
    pub unevaluated: Vec<VarId>,
}

/// A formula to expand.
pub(super) struct Request<'t> {
    pub file: FileId,
    pub formula: &'t Tree,
    /// The variables that stay as they are. All others are existential.
    pub named: &'t [(Arc<str>, VarId)],
    /// Terms, and the types that they are declared to have.
    pub declared: Vec<(&'t Tree, &'t Tree)>,
    /// Whether it is a theorem's proof, whose `neg` must cover every way for the theorem to fail.
    pub is_proof: bool,
}

impl<'t> Request<'t> {
    pub fn new(file: FileId, formula: &'t Tree) -> Self {
        Self { file, formula, named: &[], declared: Vec::new(), is_proof: false }
    }
}

pub(super) struct Expander<'p> {
    program: &'p Program,
    bindings: Bindings,
    /// Whether `dec` counts.
    is_typed: bool,
    /// Whether `dec_p_type` counts at each call.
    pub uses_signatures: bool,
    wrong_kinds: WrongKinds,
    /// The variables that an equation has given a set, in any branch.
    set_holders: FxHashSet<VarId>,
    pub declared: Vec<Declared>,
    /// Where those of the current request start.
    first_declared: usize,
    /// The tests such as `integer(X)` that the last formula makes in so many words.
    pub stated_tests: Vec<(VarId, Test)>,
    /// What the terms built for the current constraint need, such as a divisor other than 0.
    side_conditions: Vec<Formula>,
    /// The second arguments of `size`.
    counted: Vec<LogTerm>,
    /// Whether a term such as `X+1` has been built for anything but arithmetic.
    has_loose_expression: bool,
    /// See [`Expansion::unevaluated`].
    unevaluated: Vec<LogTerm>,
    /// The predicates being unfolded, outermost first.
    calls: Vec<usize>,
    recursion_depth: usize,
    has_recursed: bool,
    depth: u32,
    steps_left: usize,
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

    pub fn expand(&mut self, request: &Request) -> Expanded<Expansion> {
        (self.has_recursed, self.first_declared) = (false, self.declared.len());
        for depth in RECURSION_DEPTHS {
            self.declared.truncate(self.first_declared);
            self.recursion_depth = depth;
            self.steps_left = if self.has_recursed { STEPS_FOR_OPEN_RECURSION } else { STEPS };
            self.counted.clear();
            self.stated_tests.clear();
            self.unevaluated.clear();
            self.has_loose_expression = false;
            match self.attempt(request) {
                Err(Stop::TooLarge) if self.has_recursed => {}
                outcome => return outcome,
            }
        }
        Err(Stop::TooLarge)
    }

    fn attempt(&mut self, request: &Request) -> Expanded<Expansion> {
        let span = |tree: &Tree| Span::new(request.file, tree.place.into_range());
        let trees = match request.formula.as_call() {
            Some(("&", conjuncts)) => conjuncts,
            _ => std::slice::from_ref(request.formula),
        };
        let variables = request.named.iter().map(|(name, var)| (Identity::free(name), LogTerm::var(*var))).collect();
        let mark = self.bindings.enter();
        let mut scope = Scope { file: request.file, level: self.bindings.level(), variables };
        let conjuncts = self.root_conjuncts(request, trees, &mut scope);
        let locals = self.bindings.leave(mark);
        let conjuncts = self.finish(conjuncts?)?;
        let spans = request.declared.iter().map(|(term, _)| *term).chain(trees).map(span).collect();
        let unevaluated = std::mem::take(&mut self.unevaluated);
        let unevaluated = self.resolve_terms(&unevaluated, None)?.iter().filter_map(LogTerm::as_var).collect();
        Ok(Expansion { spans, conjuncts, locals, unevaluated })
    }

    fn root_conjuncts(&mut self, request: &Request, trees: &[Tree], scope: &mut Scope) -> Expanded<Vec<Formula>> {
        let mut conjuncts = Vec::new();
        for (term, declared) in &request.declared {
            conjuncts.push(self.declaration(term, declared, scope)?);
        }
        for tree in trees {
            conjuncts.push(if request.is_proof { self.denial(tree, scope)? } else { self.formula(tree, scope, true)? });
        }
        Ok(conjuncts)
    }

    fn spend(&mut self, steps: usize) -> Expanded<()> {
        self.steps_taken += steps;
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::TooLarge)?;
        Ok(())
    }

    /// Every recursive walk goes through here, which bounds both its depth and the total work.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Expanded<T>) -> Expanded<T> {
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
    fn branch(&mut self, work: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        let mark = self.bindings.enter();
        let body = work(self);
        let locals = self.bindings.leave(mark);
        Ok(Formula::exists(locals, body?))
    }

    /// The formula, or its `neg`, as the next conjunct of the current branch.
    fn formula(&mut self, tree: &Tree, scope: &mut Scope, positive: bool) -> Expanded {
        match self.guarded(|this| this.unguarded_formula(tree, scope, positive)) {
            Err(Stop::Unsupported(what)) => Ok(self.unknown(what, tree, scope)),
            outcome => outcome,
        }
    }

    /// The formula, after what the terms that are built for it need.
    fn guarded(&mut self, expand: impl FnOnce(&mut Self) -> Expanded) -> Expanded {
        let outer_conditions = std::mem::take(&mut self.side_conditions);
        let outcome = self.nested(expand);
        let conditions = std::mem::replace(&mut self.side_conditions, outer_conditions);
        Ok(if conditions.is_empty() { outcome? } else { Formula::all(conditions.into_iter().chain([outcome?])) })
    }

    fn unknown(&mut self, what: String, tree: &Tree, scope: &mut Scope) -> Formula {
        Formula::Unknown(what.into(), self.free_variables(tree, scope))
    }

    fn unguarded_formula(&mut self, tree: &Tree, scope: &mut Scope, positive: bool) -> Expanded {
        let Kind::Call { name, args, .. } = &tree.kind else {
            return Err(Stop::Unsupported("a variable that is called as a goal".into()));
        };
        match self.program.meaning(name, args.len()) {
            Some(Builtin::Control) => self.control(tree, scope, positive),
            Some(Builtin::Constraint(Constraint::Holds(Relation::In), sign))
                if let (true, [member, set]) = (sign == positive, args.as_slice())
                    && let Some(("ris", [range, more @ ..])) = set.as_call()
                    && (1..=4).contains(&more.len()) =>
            {
                let member = self.term(member, scope)?;
                self.ris_member(member, Ris::new(range, more)?, scope)
            }
            Some(Builtin::Constraint(constraint, sign)) => {
                let is_arithmetic = matches!(constraint, Constraint::Is | Constraint::Compares(..));
                let args = if is_arithmetic { self.operands(args, scope)? } else { self.terms(args, scope)? };
                let formula = self.constraint(&constraint, sign == positive, &args)?;
                self.absorb(formula)
            }
            Some(Builtin::Declaration) => match args.as_slice() {
                [variables, declared] if self.is_typed => self.declarations(variables, declared, scope),
                _ => Ok(Formula::Truth(true)),
            },
            Some(Builtin::Harmless) => Ok(Formula::Truth(positive)),
            Some(Builtin::Procedural(what)) if matches!(&**name, "!" | ",") => Err(Stop::Unsupported(what.into())),
            Some(Builtin::Procedural(what)) => Err(Stop::Unsupported(format!("{what} `{name}`"))),
            None => {
                let terms = self.terms(args, scope)?;
                let declared = self.signature(tree, &terms, scope)?;
                Ok(Formula::all([declared, self.call(name, &terms, positive)?]))
            }
        }
    }

    fn control(&mut self, tree: &Tree, scope: &mut Scope, positive: bool) -> Expanded {
        let (name, args) = tree.as_call().unwrap_or_default();
        match (name, args) {
            ("&", _) if !positive => {
                // A declaration holds on both sides of a negation.
                let (declarations, others): (Vec<_>, Vec<_>) = args.iter().partition(|arg| arg.is_declaration());
                let declared = self.junction(true, declarations.into_iter().map(|arg| (arg, true)), scope)?;
                let others = others.into_iter().map(|arg| (arg, false));
                Ok(Formula::all([declared, self.junction(false, others, scope)?]))
            }
            ("&" | "or", _) => self.junction((name == "&") == positive, args.iter().map(|arg| (arg, positive)), scope),
            ("implies" | "nimplies", [premise, conclusion]) => {
                let holds = (name == "implies") == positive;
                self.junction(!holds, [(premise, !holds), (conclusion, holds)], scope)
            }
            ("bool", [value, goal]) => {
                let value = self.term(value, scope)?;
                self.alternatives([true, false], |this, truth| {
                    let word = LogTerm::compound(Functor::Name(truth.to_string().into()), Vec::new());
                    Ok(Formula::all([
                        this.formula(goal, scope, truth)?,
                        this.absorb(Formula::equal(positive, &value, &word))?,
                    ]))
                })
            }
            (">>", _) if positive => self.scenario(tree, scope),
            (">>", _) => Err(Stop::Unsupported("the negation of a scenario".into())),
            ("neg", [goal]) => self.formula(goal, scope, !positive),
            ("call" | "solve" | "delay", [goal, ..]) => self.formula(goal, scope, positive),
            ("naf", [goal]) if !self.is_known(goal, scope)? => {
                Err(Stop::Unsupported("`naf` of a goal whose variables are not yet known".into()))
            }
            ("naf" | "cneg", [goal]) if positive => self.complement_of(|this| this.formula(goal, scope, true)),
            ("naf" | "cneg", [goal]) => self.formula(goal, scope, true),
            ("!", [goal]) if !self.is_known(goal, scope)? => {
                let first = self.unknown("`!`, which keeps only a goal's first solution".into(), goal, scope);
                Ok(if positive { Formula::all([self.formula(goal, scope, true)?, first]) } else { first })
            }
            ("!", [goal]) => self.formula(goal, scope, positive),
            _ => self.quantified(name, args, scope, positive),
        }
    }

    fn junction<'t>(
        &mut self,
        is_conjunction: bool,
        parts: impl IntoIterator<Item = (&'t Tree, bool)>,
        scope: &mut Scope,
    ) -> Expanded {
        let expand = |this: &mut Self, (tree, positive)| this.formula(tree, scope, positive);
        if is_conjunction { self.conjunction(parts, expand) } else { self.alternatives(parts, expand) }
    }

    /// Stops at the first false conjunct, which is what ends a recursion.
    fn conjunction<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut expand: impl FnMut(&mut Self, T) -> Expanded,
    ) -> Expanded {
        let mut conjuncts = Vec::new();
        for part in parts {
            let conjunct = expand(self, part)?;
            if conjunct.is_false() {
                return Ok(conjunct);
            }
            conjuncts.push(conjunct);
        }
        Ok(Formula::all(conjuncts))
    }

    fn alternatives<T>(
        &mut self,
        parts: impl IntoIterator<Item = T>,
        mut expand: impl FnMut(&mut Self, T) -> Expanded,
    ) -> Expanded {
        let branches = parts.into_iter().map(|part| self.branch(|this| expand(this, part)));
        let formula = Formula::any(branches.collect::<Expanded<Vec<_>>>()?);
        self.absorb(formula)
    }

    /// Whether the conjuncts so far give each of the goal's variables one value.
    fn is_known(&mut self, goal: &Tree, scope: &mut Scope) -> Expanded<bool> {
        self.free_variables(goal, scope).iter().try_fold(true, |all, term| Ok(all && self.is_fixed(term)?))
    }
}
