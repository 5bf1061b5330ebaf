//! Unfolding the predicates that a program defines.

use rustc_hash::FxHashMap;

use super::expander::{Expanded, Expander, RECURSION_DEPTHS, Scope, Stop};
use crate::setlog::program::{Clause, Predicate};
use crate::setlog::untyped::{Formula, LogTerm};

impl Expander<'_> {
    /// As in {log}, the negation of `p` is the program's `n_p` where there is one, and else is pushed into a plain
    /// definition. Where {log} would fall back on `naf`, it is the logical negation.
    pub(super) fn call(&mut self, name: &str, args: &[LogTerm], positive: bool) -> Expanded {
        let negation = (!positive).then(|| format!("n_{name}"));
        if let Some(negation) = negation.filter(|negation| self.program.may_define(negation, args.len())) {
            return self.call(&negation, args, true);
        }
        let predicate = self.program.usable(name, args.len()).map_err(Stop::Broken)?;
        let shown = || format!("`{name}/{}`", args.len());
        if predicate.has_cut {
            return Err(Stop::Unsupported(format!("the cut in {}", shown())));
        }
        let depth = self.calls.iter().filter(|own| **own == predicate.number).count();
        self.has_recursed |= depth > 0;
        if depth >= self.recursion_depth {
            let what = format!("unbounded recursion in {}", shown());
            return Err(if depth == RECURSION_DEPTHS[0] { Stop::TooLarge } else { Stop::Unsupported(what) });
        }
        self.calls.push(predicate.number);
        let formula = match predicate.clauses.as_slice() {
            [only] if positive || predicate.is_plain_definition => self.clause(only, args, positive),
            _ if positive => self.clauses(predicate, args),
            _ => self.complement_of(|this| this.clauses(predicate, args)),
        };
        self.calls.pop();
        formula
    }

    fn clauses(&mut self, predicate: &Predicate, args: &[LogTerm]) -> Expanded {
        self.alternatives(&predicate.clauses, |this, clause| this.clause(clause, args, true))
    }

    fn clause(&mut self, clause: &Clause, args: &[LogTerm], positive: bool) -> Expanded {
        self.in_clause(clause, args, |this, scope| match &clause.body {
            Some(body) => this.formula(body, scope, positive),
            None => Ok(Formula::Truth(positive)),
        })
    }

    /// Matches the head, and works on the body in a scope that holds none of the caller's names.
    pub(super) fn in_clause(
        &mut self,
        clause: &Clause,
        args: &[LogTerm],
        body: impl FnOnce(&mut Self, &mut Scope) -> Expanded,
    ) -> Expanded {
        let mut scope = Scope { file: clause.span.file, level: self.bindings.level(), variables: FxHashMap::default() };
        // What the head's own terms need belongs to this clause alone.
        let head = self.guarded(|this| {
            this.conjunction(clause.head.children().zip(args), |this, (parameter, arg)| {
                match parameter.identity().filter(|identity| !scope.variables.contains_key(identity)) {
                    Some(identity) => drop(scope.variables.insert(identity, arg.clone())),
                    None => {
                        let parameter = this.term(parameter, &mut scope)?;
                        return this.absorb(Formula::equal(true, &parameter, arg));
                    }
                }
                Ok(Formula::Truth(true))
            })
        })?;
        if head.is_false() { Ok(head) } else { Ok(Formula::all([head, body(self, &mut scope)?])) }
    }
}
