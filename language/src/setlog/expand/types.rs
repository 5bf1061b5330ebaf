//! Declared types, as the constraints that they put on a value.

use setspec_solver::Op;

use super::expander::{Declared, DeclaredAs, Expanded, Expander, Scope, Stop};
use crate::Span;
use crate::setlog::syntax::{Syntax, Tree};
use crate::setlog::untyped::{Formula, Functor, LogTerm, Relation, Test, ValueKind};

impl Expander<'_> {
    pub(super) fn declarations(&mut self, variables: &Tree, declared: &Tree, scope: &mut Scope) -> Expanded {
        self.conjunction(variables.one_or_many(), |this, variable| this.declaration(variable, declared, scope))
    }

    pub(super) fn declaration(&mut self, tree: &Tree, declared: &Tree, scope: &mut Scope) -> Expanded {
        let term = self.term(tree, scope)?;
        self.has_type(&term, declared, Span::new(scope.file, tree.place.into_range()))
    }

    /// What `dec_p_type` says of the arguments of a call.
    pub(super) fn signature(&mut self, call: &Tree, terms: &[LogTerm], scope: &Scope) -> Expanded {
        let predicate = call.as_call().and_then(|(name, args)| self.program.predicate(name, args.len()));
        let types = predicate.filter(|_| self.is_typed && self.uses_signatures).and_then(|own| own.signature.as_ref());
        self.conjunction(
            call.children().zip(terms).zip(types.into_iter().flatten()),
            |this, ((arg, term), declared)| {
                this.has_type(term, declared, Span::new(scope.file, arg.place.into_range()))
            },
        )
    }

    /// A basic type, `str` and a type variable have endlessly many values that can only be compared, so they ask nothing.
    fn has_type(&mut self, term: &LogTerm, declared: &Tree, span: Span) -> Expanded {
        self.nested(|this| match &declared.syntax {
            Syntax::List(parts, None) => {
                this.note(term, DeclaredAs::Kind(ValueKind::Compound(Functor::List, parts.len())), span);
                this.has_parts(term, Functor::List, parts, span)
            }
            Syntax::Call { name, args, .. } => match (&**name, args.as_slice()) {
                ("int", []) => {
                    this.note(term, DeclaredAs::Kind(ValueKind::Int), span);
                    Ok(Formula::test(true, term, Test::INT))
                }
                ("set", [member]) => this.has_members(term, member, span),
                ("rel", [from, to]) => {
                    this.note(term, DeclaredAs::Kind(ValueKind::Set), span);
                    let [domain, range] = [Op::Domain, Op::Range].map(|op| LogTerm::apply(op, [term.clone()]));
                    Ok(Formula::all([this.has_members(&domain, from, span)?, this.has_members(&range, to, span)?]))
                }
                ("enum" | "sum", [cases]) => {
                    let cases = cases.one_or_many().iter().filter_map(Tree::as_call);
                    let kinds =
                        cases.clone().map(|(name, args)| ValueKind::Compound(Functor::Name(name.into()), args.len()));
                    this.note(term, DeclaredAs::OneOf(kinds.collect()), span);
                    let cases = cases.map(|(name, args)| this.has_parts(term, Functor::Name(name.into()), args, span));
                    Ok(Formula::any(cases.collect::<Expanded<Vec<_>>>()?))
                }
                (_, []) => match this.program.types.get(name) {
                    Some(definition) => this.has_type(term, definition, span),
                    None if this.program.has_broken_types => {
                        Err(Stop::Broken(format!("the type `{name}`, which may have an error")))
                    }
                    None => {
                        this.note(term, DeclaredAs::Basic(name.clone()), span);
                        Ok(Formula::Truth(true))
                    }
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

    fn note(&mut self, term: &LogTerm, declared_as: DeclaredAs, span: Span) {
        self.declared.push(Declared { term: term.clone(), declared_as, span });
    }

    fn has_members(&mut self, set: &LogTerm, declared: &Tree, span: Span) -> Expanded {
        self.note(set, DeclaredAs::Kind(ValueKind::Set), span);
        let member = self.bindings.unlisted(&"Member".into());
        let each = Formula::Foreach(member, set.clone(), self.has_type(&LogTerm::var(member), declared, span)?.into());
        let Some(values) = self.enumeration(declared) else { return Ok(each) };
        // The member's declaration is about the class of the set's members, though no formula says so.
        self.note(set, DeclaredAs::SetOf(member), span);
        Ok(Formula::literal(Relation::Subset, true, [set.clone(), values]))
    }

    fn has_parts(&mut self, term: &LogTerm, functor: Functor, types: &[Tree], span: Span) -> Expanded {
        let vars: Vec<_> = types.iter().map(|_| self.bindings.unlisted(&"Part".into())).collect();
        let parts: Vec<_> = vars.iter().copied().map(LogTerm::var).collect();
        let mut conjuncts = vec![Formula::equal(true, term, &LogTerm::compound(functor, parts.clone()))];
        for (part, declared) in parts.iter().zip(types) {
            conjuncts.push(self.has_type(part, declared, span)?);
        }
        Ok(Formula::exists(vars, Formula::all(conjuncts)))
    }
}
