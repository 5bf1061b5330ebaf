//! The constructs that bind variables: quantifiers, `let`, and sets given by a property.

use std::sync::Arc;

use setspec_solver::Op;

use super::{Expanded, Expander, Scope, Stop};
use crate::setlog::syntax::Tree;
use crate::setlog::untyped::{Collection, Formula, LogTerm, Relation, Shape, VarId};

/// What stands after the ranges: a formula, and the local variables that `definitions` give values to.
#[derive(Clone, Copy)]
struct Body<'t> {
    locals: Option<&'t Tree>,
    definitions: Option<&'t Tree>,
    formula: &'t Tree,
}

impl Expander<'_> {
    pub(super) fn quantified(&mut self, name: &str, args: &[Tree], scope: &mut Scope, positive: bool) -> Expanded {
        let positive = positive != name.starts_with('n');
        let is_universal = name.ends_with("exists") != positive;
        let (ranges, body) = match args {
            [locals, definitions, formula] => {
                let body = Body { locals: Some(locals), definitions: Some(definitions), formula };
                return self.body(body, scope, |this, scope| this.formula(formula, scope, positive));
            }
            [ranges, formula] => (ranges, Body { locals: None, definitions: None, formula }),
            [ranges, locals, formula, definitions] => {
                (ranges, Body { locals: Some(locals), definitions: Some(definitions), formula })
            }
            _ => return Err(malformed(name)),
        };
        if ranges.one_or_many().iter().all(|range| range.as_range().is_some()) {
            return self.over_ranges(ranges.one_or_many(), is_universal, body, scope, positive);
        }
        if !name.ends_with("exists") || !ranges.one_or_many().iter().all(|range| range.as_variable().is_some()) {
            return Err(malformed(name));
        }
        let mut some = |this: &mut Self| {
            this.with_bound(Some(ranges), scope, |this, scope| this.over_ranges(&[], false, body, scope, true))
        };
        if positive { some(self) } else { self.complement_of(some) }
    }

    fn over_ranges(
        &mut self,
        ranges: &[Tree],
        is_universal: bool,
        body: Body,
        scope: &mut Scope,
        positive: bool,
    ) -> Expanded {
        let Some(((pattern, domain), more)) =
            ranges.split_first().and_then(|(first, more)| Some((first.as_range()?, more)))
        else {
            return self.body(body, scope, |this, scope| this.formula(body.formula, scope, positive));
        };
        let domain = self.term(domain, scope)?;
        let inner = |this: &mut Self, scope: &mut Scope| {
            this.guarded(|this| this.over_ranges(more, is_universal, body, scope, positive))
        };
        if is_universal {
            let member = self.member_named_after(pattern);
            return Ok(Formula::Foreach(member, domain, self.of_member(member, pattern, scope, inner)?.into()));
        }
        self.with_bound(Some(pattern), scope, |this, scope| {
            let is_member = Formula::literal(Relation::In, true, [this.term(pattern, scope)?, domain]);
            Ok(Formula::all([is_member, inner(this, scope)?]))
        })
    }

    fn member_named_after(&mut self, pattern: &Tree) -> VarId {
        self.bindings.unlisted(&pattern.as_variable().cloned().unwrap_or_else(|| "Member".into()))
    }

    /// A branch in which `member` matches the pattern.
    fn of_member(
        &mut self,
        member: VarId,
        pattern: &Tree,
        scope: &mut Scope,
        inner: impl FnOnce(&mut Self, &mut Scope) -> Expanded,
    ) -> Expanded {
        self.branch(|this| {
            this.with_bound(Some(pattern), scope, |this, scope| {
                // A `_` in the pattern is new for each member.
                let outer_level = std::mem::replace(&mut scope.level, this.bindings.level());
                let pattern = this.term(pattern, scope);
                scope.level = outer_level;
                let matches = this.absorb(Formula::equal(true, &LogTerm::var(member), &pattern?))?;
                Ok(Formula::all([matches, inner(this, scope)?]))
            })
        })
    }

    fn body(
        &mut self,
        body: Body,
        scope: &mut Scope,
        inner: impl FnOnce(&mut Self, &mut Scope) -> Expanded,
    ) -> Expanded {
        self.with_bound(body.locals, scope, |this, scope| {
            let definitions = body.definitions.map(|definitions| this.formula(definitions, scope, true)).transpose()?;
            Ok(Formula::all(definitions.into_iter().chain([inner(this, scope)?])))
        })
    }

    /// Works with the variables of `names` hiding any others of their names, as new ones of the current branch.
    fn with_bound(
        &mut self,
        names: Option<&Tree>,
        scope: &mut Scope,
        work: impl FnOnce(&mut Self, &mut Scope) -> Expanded,
    ) -> Expanded {
        let mut hidden: Vec<(Arc<str>, Option<LogTerm>)> = Vec::new();
        if let Some(names) = names {
            names.visit_variables(&mut |name, _| {
                let new = self.bindings.existential(name, self.bindings.level());
                hidden.push((name.clone(), scope.names.insert(name.clone(), new)));
            });
        }
        let outcome = work(self, scope);
        for (name, outer) in hidden.into_iter().rev() {
            match outer {
                Some(outer) => scope.names.insert(name, outer),
                None => scope.names.remove(&name),
            };
        }
        outcome
    }

    /// `ris(X in D, [Locals], Filter, Pattern, Definitions)`, of which all but the range and the filter are optional.
    pub(super) fn ris(&mut self, range: &Tree, more: &[Tree], scope: &mut Scope) -> Expanded<LogTerm> {
        let (pattern, domain) = range.as_range().ok_or_else(|| malformed("ris"))?;
        let (locals, more) = match more.split_first() {
            Some((locals, more)) if locals.as_list().is_some() => (Some(locals), more),
            _ => (None, more),
        };
        let body = Body { locals, definitions: more.get(2), formula: more.first().ok_or_else(|| malformed("ris"))? };
        let domain = self.term(domain, scope)?;
        // {log} fails on a member for which neither the filter nor its `neg` holds.
        let member = self.member_named_after(pattern);
        let is_decided = self.of_member(member, pattern, scope, |this, scope| {
            this.body(body, scope, |this, scope| {
                this.junction(false, [(body.formula, true), (body.formula, false)], scope)
            })
        })?;
        self.side_conditions.push(Formula::Foreach(member, domain.clone(), is_decided.into()));
        self.collection(pattern, domain, body, more.get(1), scope)
    }

    /// `{X : (Condition)}`, where each alternative of the condition takes X from a set.
    pub(super) fn comprehension(&mut self, variable: &Tree, condition: &Tree, scope: &mut Scope) -> Expanded<LogTerm> {
        let name = variable.as_variable();
        let mentions_variable = |tree: &Tree| tree.has_part(&|part| part.as_variable() == name);
        let mut domains = Vec::new();
        for alternative in condition.operands("or") {
            let mut ranges = alternative.operands("&").iter().filter_map(Tree::as_range);
            let Some((_, domain)) =
                ranges.find(|(member, set)| member.as_variable() == name && !mentions_variable(set))
            else {
                return Err(Stop::Unsupported("a comprehension whose variable is not taken from a set".into()));
            };
            domains.push(self.term(domain, scope)?);
        }
        let body = Body { locals: None, definitions: None, formula: condition };
        let domain = LogTerm::apply(Op::Union, domains);
        // A member of the wrong kind is left out, so the choice of sorts must see every way for the condition to fail.
        let member = self.member_named_after(variable);
        let is_decided = self.of_member(member, variable, scope, |this, scope| {
            let fails = this.complement_of(|this| this.formula(condition, scope, true))?;
            Ok(Formula::any([this.branch(|this| this.formula(condition, scope, true))?, fails]))
        })?;
        let in_domain = Formula::Foreach(member, domain.clone(), is_decided.into());
        self.side_conditions.push(in_domain);
        self.collection(variable, domain, body, None, scope)
    }

    fn collection(
        &mut self,
        pattern: &Tree,
        domain: LogTerm,
        body: Body,
        image: Option<&Tree>,
        scope: &mut Scope,
    ) -> Expanded<LogTerm> {
        let element = self.member_named_after(pattern);
        let result = if image.is_some() { self.bindings.unlisted(&"Image".into()) } else { element };
        let condition = self.of_member(element, pattern, scope, |this, scope| {
            this.body(body, scope, |this, scope| {
                let filter = this.formula(body.formula, scope, true)?;
                let Some(image) = image else { return Ok(filter) };
                let is_result =
                    this.guarded(|this| Ok(Formula::equal(true, &LogTerm::var(result), &this.term(image, scope)?)))?;
                Ok(Formula::all([filter, is_result]))
            })
        })?;
        Ok(LogTerm::new(Shape::Collect(Box::new(Collection { result, element, domain, condition }))))
    }
}

fn malformed(name: &str) -> Stop {
    Stop::Unsupported(format!("`{name}` without a range such as `X in S`"))
}
