//! The terms that trees stand for.

use setspec_solver::Op;

use super::expander::{Expanded, Expander, Scope, Stop};
use super::quantifiers::Ris;
use crate::limits;
use crate::setlog::syntax::{Identity, Syntax, Tree};
use crate::setlog::untyped::{Functor, LogTerm};

impl Expander<'_> {
    pub(super) fn variable(&mut self, identity: Identity, scope: &mut Scope) -> LogTerm {
        let new = |identity: &Identity| self.bindings.existential(&identity.name, scope.level);
        scope.variables.entry(identity).or_insert_with_key(new).clone()
    }

    pub(super) fn free_variables(&mut self, tree: &Tree, scope: &mut Scope) -> Vec<LogTerm> {
        tree.free_variables().into_iter().map(|identity| self.variable(identity, scope)).collect()
    }

    pub(super) fn terms(&mut self, trees: &[Tree], scope: &mut Scope) -> Expanded<Vec<LogTerm>> {
        trees.iter().map(|tree| self.term(tree, scope)).collect()
    }

    /// Terms that are about to be evaluated, so that no variable is left holding an expression.
    pub(super) fn operands(&mut self, trees: &[Tree], scope: &mut Scope) -> Expanded<Vec<LogTerm>> {
        let had_loose_expression = self.has_loose_expression;
        let terms = self.terms(trees, scope);
        self.has_loose_expression = had_loose_expression;
        terms
    }

    pub(super) fn term(&mut self, tree: &Tree, scope: &mut Scope) -> Expanded<LogTerm> {
        let term = self.nested(|this| this.unchecked_term(tree, scope))?;
        if term.size() > limits::SIZE || term.depth() > limits::DEPTH { Err(Stop::TooLarge) } else { Ok(term) }
    }

    fn unchecked_term(&mut self, tree: &Tree, scope: &mut Scope) -> Expanded<LogTerm> {
        Ok(match &tree.syntax {
            Syntax::Variable(name) => self.variable(tree.identity().unwrap_or_else(|| Identity::free(name)), scope),
            Syntax::Integer(integer) => LogTerm::int(integer.clone()),
            Syntax::Float => return Err(Stop::Unsupported("a floating-point number".into())),
            Syntax::Text(text) => LogTerm::compound(Functor::Text(text.clone()), Vec::new()),
            Syntax::List(items, None) => LogTerm::compound(Functor::List, self.terms(items, scope)?),
            Syntax::List(..) => {
                let items = tree.children().map(|item| self.term(item, scope)).collect::<Expanded<_>>()?;
                LogTerm::compound(Functor::OpenList, items)
            }
            Syntax::Braces(_) if let Some((variable, condition)) = tree.as_comprehension() => {
                self.comprehension(variable, condition, scope)?
            }
            Syntax::Braces(items) => {
                match items.split_last().and_then(|(last, before)| Some((before, last.as_rest()?))) {
                    Some((before, (last, rest))) => self.extended(before.iter().chain([last]), rest, scope)?,
                    None => LogTerm::apply(Op::Listed, self.terms(items, scope)?),
                }
            }
            Syntax::Call { name, args, .. } => match (&**name, args.as_slice()) {
                ("with", [rest, member]) => self.extended([member], rest, scope)?,
                ("int", [_, _]) => LogTerm::apply(Op::Interval, self.terms(args, scope)?),
                ("cp", [_, _]) => LogTerm::apply(Op::Product, self.terms(args, scope)?),
                ("ris", [range, more @ ..]) if (1..=4).contains(&more.len()) => {
                    self.ris(Ris::new(range, more)?, scope)?
                }
                _ => {
                    self.has_loose_expression |= tree.is_expression();
                    LogTerm::compound(Functor::Name(name.clone()), self.terms(args, scope)?)
                }
            },
        })
    }

    fn extended<'t>(
        &mut self,
        members: impl IntoIterator<Item = &'t Tree>,
        rest: &Tree,
        scope: &mut Scope,
    ) -> Expanded<LogTerm> {
        let members = members.into_iter().map(|member| self.term(member, scope)).collect::<Expanded<Vec<_>>>()?;
        Ok(LogTerm::apply(Op::Union, [LogTerm::apply(Op::Listed, members), self.term(rest, scope)?]))
    }
}
