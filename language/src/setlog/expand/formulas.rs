//! Connectives, and the choice of what expands any other formula.

use super::expander::{Expanded, Expander, Scope, Stop};
use super::quantifiers::Ris;
use crate::setlog::builtins::{Builtin, Constraint};
use crate::setlog::syntax::{Syntax, Tree};
use crate::setlog::untyped::{Formula, Functor, LogTerm, Relation};

impl Expander<'_> {
    /// The formula, or its `neg`, as the next conjunct of the current branch.
    pub(super) fn formula(&mut self, tree: &Tree, scope: &mut Scope, positive: bool) -> Expanded {
        match self.guarded(|this| this.unguarded_formula(tree, scope, positive)) {
            Err(Stop::Unsupported(what)) => Ok(self.unknown(what, tree, scope)),
            outcome => outcome,
        }
    }

    pub(super) fn unknown(&mut self, what: String, tree: &Tree, scope: &mut Scope) -> Formula {
        Formula::Unknown(what.into(), self.free_variables(tree, scope))
    }

    fn unguarded_formula(&mut self, tree: &Tree, scope: &mut Scope, positive: bool) -> Expanded {
        let Syntax::Call { name, args, .. } = &tree.syntax else {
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
    pub(super) fn conjunction<T>(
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

    pub(super) fn alternatives<T>(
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
