//! The constructs that bind variables: quantifiers, `let`, and sets given by a property.

use setspec_solver::Op;

use super::expander::{Expanded, Expander, Scope, Stop};
use crate::setlog::builtins::Constraint;
use crate::setlog::syntax::Tree;
use crate::setlog::untyped::{Collection, Formula, LogTerm, Relation, TermForm, VarId};

/// What stands after the ranges: a formula, and the local variables that `definitions` give values to.
#[derive(Clone, Copy)]
struct Body<'t> {
    locals: Option<&'t Tree>,
    definitions: Option<&'t Tree>,
    formula: &'t Tree,
}

impl<'t> Body<'t> {
    fn of(formula: &'t Tree) -> Self {
        Self { locals: None, definitions: None, formula }
    }
}

/// `ris(Control in Domain, [Locals], Filter, Image, Definitions)`, of which all but the range and the filter are optional.
#[derive(Clone, Copy)]
pub(super) struct Ris<'t> {
    control: &'t Tree,
    domain: &'t Tree,
    body: Body<'t>,
    /// What a member gives to the set, if not itself. {log} calls it the pattern.
    image: Option<&'t Tree>,
}

impl<'t> Ris<'t> {
    pub fn new(range: &'t Tree, more: &'t [Tree]) -> Expanded<Self> {
        let (control, domain) = range.as_range().ok_or_else(|| malformed("ris"))?;
        let locals = more.first().filter(|first| first.as_list().is_some());
        let more = &more[usize::from(locals.is_some())..];
        let formula = more.first().filter(|_| more.len() <= 3).ok_or_else(|| malformed("ris"))?;
        Ok(Self { control, domain, body: Body { locals, definitions: more.get(2), formula }, image: more.get(1) })
    }
}

impl Expander<'_> {
    pub(super) fn quantified(&mut self, name: &str, args: &[Tree], scope: &mut Scope, positive: bool) -> Expanded {
        let positive = positive != name.starts_with('n');
        let is_universal = name.ends_with("exists") != positive;
        let (ranges, body) = match args {
            [locals, definitions, formula] => {
                let body = Body { locals: Some(locals), definitions: Some(definitions), ..Body::of(formula) };
                return self.body(body, scope, |this, scope| this.formula(formula, scope, positive));
            }
            [ranges, formula] => (ranges, Body::of(formula)),
            [ranges, locals, formula, definitions] => {
                (ranges, Body { locals: Some(locals), definitions: Some(definitions), ..Body::of(formula) })
            }
            _ => return Err(malformed(name)),
        };
        if ranges.one_or_many().iter().all(|range| range.as_range().is_some()) {
            let ranges = ranges.one_or_many();
            let is_plain = |range: &Tree| range.as_range().is_some_and(|(pattern, _)| pattern.as_variable().is_some());
            if !name.ends_with("exists") && !positive && (body.definitions.is_some() || !ranges.iter().all(is_plain)) {
                return self.counterexample(ranges, body, scope);
            }
            return self.over_ranges(ranges, is_universal, body, scope, positive);
        }
        if !name.ends_with("exists") || !ranges.one_or_many().iter().all(|range| range.as_variable().is_some()) {
            return Err(malformed(name));
        }
        let mut some = |this: &mut Self| {
            this.bind(ranges, scope);
            this.over_ranges(&[], false, body, scope, true)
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
        self.bind(pattern, scope);
        let is_member = Formula::literal(Relation::In, true, [self.term(pattern, scope)?, domain]);
        Ok(Formula::all([is_member, inner(self, scope)?]))
    }

    /// The `neg` of a `foreach`: some member does not match its control term, has no locals, or fails the formula.
    fn counterexample(&mut self, ranges: &[Tree], body: Body, scope: &mut Scope) -> Expanded {
        let Some(((pattern, domain), more)) =
            ranges.split_first().and_then(|(first, more)| Some((first.as_range()?, more)))
        else {
            return Ok(Formula::Truth(false));
        };
        let domain = self.term(domain, scope)?;
        let member = self.member_named_after(pattern);
        let fails = self.of_member(member, pattern, scope, |this, scope| match more {
            [] => this.body(body, scope, |this, scope| this.formula(body.formula, scope, false)),
            _ => this.guarded(|this| this.counterexample(more, body, scope)),
        })?;
        let own = if more.is_empty() { body } else { Body::of(body.formula) };
        let ways = Formula::any([fails, self.is_left_out(member, pattern, own, scope)?]);
        let is_member = Formula::literal(Relation::In, true, [LogTerm::var(member), domain]);
        Ok(Formula::exists(vec![member], Formula::all([is_member, ways])))
    }

    /// The member does not match the control term, or the functional section fails.
    fn is_left_out(&mut self, member: VarId, pattern: &Tree, body: Body, scope: &mut Scope) -> Expanded {
        self.complement_of(|this| {
            this.of_member(member, pattern, scope, |this, scope| {
                this.body(body, scope, |_, _| Ok(Formula::Truth(true)))
            })
        })
    }

    /// {log} evaluates a pattern that is arithmetic at its top, and no arithmetic further in.
    fn is_image(&mut self, result: LogTerm, image: &Tree, scope: &mut Scope) -> Expanded {
        if let Some((name @ ("abs" | "min" | "max" | "rem" | "/" | "**" | "^"), [_, ..])) = image.as_call() {
            return Err(Stop::Unsupported(format!("`{name}` as the pattern of a `ris`")));
        }
        self.guarded(|this| {
            let equation = match image.is_expression() {
                true => {
                    let expression = this.operands(std::slice::from_ref(image), scope)?;
                    this.constraint(&Constraint::Is, true, &[vec![result], expression].concat())?
                }
                false => Formula::equal(true, &result, &this.term(image, scope)?),
            };
            this.absorb(equation)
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
            this.bind(pattern, scope);
            let pattern = this.term(pattern, scope)?;
            let matches = this.absorb(Formula::equal(true, &LogTerm::var(member), &pattern))?;
            Ok(Formula::all([matches, inner(this, scope)?]))
        })
    }

    fn body(
        &mut self,
        body: Body,
        scope: &mut Scope,
        inner: impl FnOnce(&mut Self, &mut Scope) -> Expanded,
    ) -> Expanded {
        body.locals.into_iter().for_each(|locals| self.bind(locals, scope));
        let definitions = body.definitions.map(|definitions| self.formula(definitions, scope, true)).transpose()?;
        Ok(Formula::all(definitions.into_iter().chain([inner(self, scope)?])))
    }

    /// Makes the variables of a control term or a list of locals new ones of the current branch.
    fn bind(&mut self, names: &Tree, scope: &mut Scope) {
        names.visit(&mut |part| {
            if let Some(identity) = part.identity().filter(|_| part.binder.get() == Some(part.place.start)) {
                let new = self.bindings.existential(&identity.name, self.bindings.level());
                scope.variables.insert(identity, new);
            }
        });
    }

    pub(super) fn ris(&mut self, ris: Ris, scope: &mut Scope) -> Expanded<LogTerm> {
        let Ris { control, body, image, .. } = ris;
        let domain = self.term(ris.domain, scope)?;
        // {log} fails on a member for which neither the filter nor its `neg` holds, or whose image has no value.
        let member = self.member_named_after(control);
        let is_decided = self.of_member(member, control, scope, |this, scope| {
            this.body(body, scope, |this, scope| {
                this.alternatives([true, false], |this, passes| {
                    let filter = this.formula(body.formula, scope, passes)?;
                    let Some(image) = image.filter(|_| passes) else { return Ok(filter) };
                    let value = this.bindings.existential(&"Image".into(), this.bindings.level());
                    Ok(Formula::all([filter, this.is_image(value, image, scope)?]))
                })
            })
        })?;
        let is_decided = Formula::any([is_decided, self.is_left_out(member, control, body, scope)?]);
        self.side_conditions.push(Formula::Foreach(member, domain.clone(), is_decided.into()));
        self.collection(control, domain, body, image, scope)
    }

    /// {log} looks for one member that gives the value, whatever becomes of the others.
    pub(super) fn ris_member(&mut self, value: LogTerm, ris: Ris, scope: &mut Scope) -> Expanded {
        let domain = self.term(ris.domain, scope)?;
        self.bind(ris.control, scope);
        let is_member = Formula::literal(Relation::In, true, [self.term(ris.control, scope)?, domain]);
        let gives = self.body(ris.body, scope, |this, scope| {
            let filter = this.formula(ris.body.formula, scope, true)?;
            Ok(Formula::all([filter, this.is_image(value, ris.image.unwrap_or(ris.control), scope)?]))
        })?;
        Ok(Formula::all([is_member, gives]))
    }

    /// `{X : (Condition)}`, where each alternative of the condition takes X from a set.
    pub(super) fn comprehension(&mut self, variable: &Tree, condition: &Tree, scope: &mut Scope) -> Expanded<LogTerm> {
        let is_variable = |tree: &Tree| tree.identity() == variable.identity();
        let mut domains = Vec::new();
        for alternative in condition.operands("or") {
            let mut ranges = alternative.operands("&").iter().filter_map(Tree::as_range);
            let Some((_, domain)) = ranges.find(|(member, set)| is_variable(member) && !set.has_part(&is_variable))
            else {
                return Err(Stop::Unsupported("a comprehension whose variable is not taken from a set".into()));
            };
            domains.push(self.term(domain, scope)?);
        }
        let body = Body::of(condition);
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
                Ok(Formula::all([filter, this.is_image(LogTerm::var(result), image, scope)?]))
            })
        })?;
        Ok(LogTerm::new(TermForm::Collect(Box::new(Collection { result, element, domain, condition }))))
    }
}

fn malformed(name: &str) -> Stop {
    Stop::Unsupported(format!("`{name}` without a range such as `X in S`"))
}
