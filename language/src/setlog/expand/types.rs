//! Declared types, as the constraints that they put on a value.

use setspec_solver::Op;

use super::{Expanded, Expander, Scope, Stop};
use crate::Span;
use crate::setlog::syntax::{Kind as Syntax, Tree};
use crate::setlog::untyped::{Formula, Functor, Kind, LogTerm, Relation, Test, VarId};

/// A variable, or one that stands for its members or parts, and the kind that a declaration gives it.
pub(in crate::setlog) struct Declared {
    pub var: VarId,
    pub kind: Kind,
    /// The variable, in the declaration.
    pub span: Span,
}

impl Expander<'_> {
    pub(super) fn declarations(&mut self, variables: &Tree, declared: &Tree, scope: &mut Scope) -> Expanded {
        self.conjunction(variables.one_or_many(), |this, variable| this.declaration(variable, declared, scope))
    }

    pub(super) fn declaration(&mut self, tree: &Tree, declared: &Tree, scope: &mut Scope) -> Expanded {
        let term = self.term(tree, scope)?;
        self.has_type(&term, declared, Some(Span::new(scope.file, tree.place.into_range())))
    }

    /// A basic type, `str` and a type variable have endlessly many values that can only be compared, so they ask nothing.
    fn has_type(&mut self, term: &LogTerm, declared: &Tree, span: Option<Span>) -> Expanded {
        self.nested(|this| match &declared.kind {
            Syntax::List(parts, None) => this.has_parts(term, Functor::List, parts, span),
            Syntax::Call { name, args, .. } => match (&**name, args.as_slice()) {
                ("int", []) => {
                    this.note(term, Kind::Int, span);
                    Ok(Formula::test(true, term, Test::INT))
                }
                ("set", [member]) => this.has_members(term, member, span),
                ("rel", [from, to]) => {
                    this.note(term, Kind::Set, span);
                    let [domain, range] = [Op::Domain, Op::Range].map(|op| LogTerm::apply(op, [term.clone()]));
                    Ok(Formula::all([this.has_members(&domain, from, span)?, this.has_members(&range, to, span)?]))
                }
                ("enum" | "sum", [cases]) => {
                    let cases = cases.one_or_many().iter().filter_map(Tree::as_call);
                    let cases = cases.map(|(name, args)| this.has_parts(term, Functor::Name(name.into()), args, None));
                    Ok(Formula::any(cases.collect::<Expanded<Vec<_>>>()?))
                }
                (_, []) => match this.program.types.get(name) {
                    Some(definition) => this.has_type(term, definition, span),
                    None if this.program.has_broken_types => {
                        Err(Stop::Broken(format!("the type `{name}`, which may have an error")))
                    }
                    None => Ok(Formula::Truth(true)),
                },
                _ => Err(Stop::Broken(format!("`{name}`, which is not a type"))),
            },
            _ => Ok(Formula::Truth(true)),
        })
    }

    /// The set of an `enum`'s values. The solver counts a subset of it better than a set whose members are tested.
    fn enumeration(&self, declared: &Tree) -> Option<LogTerm> {
        let declared = declared.as_atom().and_then(|name| self.program.types.get(name)).unwrap_or(declared);
        let ("enum", [cases]) = declared.as_call()? else { return None };
        let value = |case: &Tree| Some(LogTerm::compound(Functor::Name(case.as_atom()?.into()), Vec::new()));
        Some(LogTerm::apply(Op::Listed, cases.as_list()?.iter().map(value).collect::<Option<Vec<_>>>()?))
    }

    fn note(&mut self, term: &LogTerm, kind: Kind, span: Option<Span>) {
        self.declared.extend(term.as_var().zip(span).map(|(var, span)| Declared { var, kind, span }));
    }

    fn has_members(&mut self, set: &LogTerm, declared: &Tree, span: Option<Span>) -> Expanded {
        self.note(set, Kind::Set, span);
        if let Some(values) = self.enumeration(declared) {
            return Ok(Formula::literal(Relation::Subset, true, [set.clone(), values]));
        }
        let member = self.bindings.unlisted(&"Member".into());
        Ok(Formula::Foreach(member, set.clone(), self.has_type(&LogTerm::var(member), declared, span)?.into()))
    }

    fn has_parts(&mut self, term: &LogTerm, functor: Functor, types: &[Tree], span: Option<Span>) -> Expanded {
        self.note(term, Kind::Compound(functor.clone(), types.len()), span);
        let vars: Vec<_> = types.iter().map(|_| self.bindings.unlisted(&"Part".into())).collect();
        let parts: Vec<_> = vars.iter().copied().map(LogTerm::var).collect();
        let mut conjuncts = vec![Formula::equal(true, term, &LogTerm::compound(functor, parts.clone()))];
        for (part, declared) in parts.iter().zip(types) {
            conjuncts.push(self.has_type(part, declared, span)?);
        }
        Ok(Formula::exists(vars, Formula::all(conjuncts)))
    }
}
