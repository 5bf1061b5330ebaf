//! States B's formulas as typed expressions: names, literals, binders and records.

use setspec_logic::build::{apply, auxiliary, domain, is_function};
use setspec_logic::record::{field, record, records};
use setspec_logic::{Op, Sort, Term, Value, Var};

use super::terms::{self, element};
use super::{BOUND_INDICES, Lowerer};
use crate::b::builtin::Builtin;
use crate::b::declarations::{Id, Role};
use crate::b::syntax::{Binder, Form, Formula, Name};
use crate::b::text::number_of;
use crate::b::token::Infix;
use crate::b::types::STRING;
use crate::{Condition, Diagnostic, Expr, Span};

pub(super) const READ_TOO_EARLY: &str = "Read before it has a value";

impl Lowerer<'_> {
    pub(super) fn formula(&mut self, formula: &Formula) -> Expr {
        let sort = self.sort(&formula.ty, formula.span);
        if !self.has_failed {
            let expr = self.meaning(formula, &sort);
            let expr = if self.limits_arithmetic { self.limited(formula, expr) } else { expr };
            match expr.excess() {
                Some(excess) => self.fail(excess),
                None => return expr,
            }
        }
        opaque("a formula with errors", Vec::new(), sort, formula.span)
    }

    pub(super) fn formulas(&mut self, formulas: &[Formula]) -> Vec<Expr> {
        formulas.iter().map(|formula| self.formula(formula)).collect()
    }

    fn meaning(&mut self, formula: &Formula, sort: &Sort) -> Expr {
        let span = formula.span;
        self.note_shape(formula);
        if let Some((expr, _)) = self.built_sequence(formula) {
            self.printer.sequence_sorts.insert(sort.clone());
            return expr;
        }
        match &formula.form {
            Form::Invalid | Form::Sequence(_) => opaque("a formula with errors", Vec::new(), sort.clone(), span),
            Form::Name(name) => Expr::leaf(self.value_of_name(name), span),
            Form::Before(name) => Expr::leaf(self.value_before(name), span),
            Form::Integer(digits) => Expr::leaf(Term::int(terms::integer(digits)), span),
            Form::Real(digits) => opaque(&format!("the real number {digits}"), Vec::new(), sort.clone(), span),
            Form::Text(text) => {
                let number = Value::Int(number_of(text));
                Expr::leaf(Term::constant(Value::Data(0, Some(number.into())), STRING.clone()), span)
            }
            Form::Bracketed(inner) | Form::Pasted(inner) => self.formula(inner),
            Form::Not(operand) => Expr::new(Op::Not, [self.formula(operand)], span),
            Form::Negate(operand) if *sort == Sort::Int => Expr::new(Op::Negate, [self.formula(operand)], span),
            Form::Negate(operand) => opaque("the negation of a real", vec![self.formula(operand)], sort.clone(), span),
            Form::Inverse(operand) => Expr::new(Op::Inverse, [self.formula(operand)], span),
            Form::And(parts) => Expr::new(Op::And, self.formulas(parts), span),
            Form::Or(parts) => Expr::new(Op::Or, self.formulas(parts), span),
            Form::Infix(operator, left, right) => self.infix(*operator, left, right, sort, span),
            Form::Tuple(parts) => self.tuple(parts, span),
            Form::Set(items) if items.is_empty() => Expr::leaf(Term::empty_set(element(sort)), span),
            Form::Set(items) => Expr::new(Op::Listed, self.formulas(items), span),
            Form::Apply(function, arguments) => {
                let is_constructor = function.declaration().is_some_and(|id| self.development[id].role == Role::Free);
                let is_function = is_constructor || is_function_by_form(function);
                let (function, argument) = (self.formula(function), self.tuple(arguments, span));
                let is_function = is_function || self.facts.is_function(function.term());
                application(function, argument, is_function, span)
            }
            Form::Image(relation, set) => Expr::new(Op::Image, [self.formula(relation), self.formula(set)], span),
            Form::Field(record, name) => {
                let record = self.formula(record);
                let term = field(record.term(), &name.text).unwrap_or_else(|| record.term().clone());
                Expr::derived(term, [record], Vec::new(), span)
            }
            Form::Record(fields) | Form::Struct(fields) => {
                let mut fields: Vec<_> = fields.iter().map(|(name, value)| (&name.text, self.formula(value))).collect();
                let operands: Vec<_> = fields.iter().map(|(_, value)| value.clone()).collect();
                fields.sort_by_key(|(name, _)| *name);
                let values = fields.iter().map(|(_, value)| value.term().clone());
                let term = match formula.form {
                    Form::Record(_) => record(values, sort),
                    _ => records(values, &element(sort)),
                };
                Expr::derived(term, operands, Vec::new(), span)
            }
            Form::Binder(Binder::Let, names, equations, Some(body)) => {
                self.local_definition(names, equations, body, span)
            }
            Form::Binder(binder, names, condition, value) => {
                self.binder(*binder, names, condition, value.as_deref(), sort, span)
            }
            Form::If(parts) => Expr::new(Op::If, self.formulas(&**parts), span),
            Form::External(name, arguments) => {
                // It may give another value at each call, which no term can stand for.
                self.step.operation.unsupported = Some(format!("it calls the external function `{name}`"));
                partial_opaque(&format!("the external function `{name}`"), self.formulas(arguments), sort.clone(), span)
            }
            // They hold the identity on a whole type, which may have become a part of the integers.
            Form::Builtin(builtin @ (Builtin::Closure | Builtin::Iterate), operands)
                if !self.development.valued_sets.is_empty()
                    && self.development.instances[self.step.instance].level > 0 =>
            {
                opaque(&format!("`{}` above VALUES", builtin.word()), self.formulas(operands), sort.clone(), span)
            }
            Form::Builtin(builtin, operands) => self.builtin(*builtin, operands, sort, span),
        }
    }

    /// Values are printed in the shape that the author gives them.
    fn note_shape(&mut self, formula: &Formula) {
        use Builtin::*;
        let sequence = match &formula.form {
            Form::Builtin(Size | First | Last | Front | Tail | Rev, operands) => {
                operands.first().and_then(|own| self.types.sort(&own.ty))
            }
            Form::Builtin(Seq | Seq1 | Iseq | Iseq1 | Perm, _) => self.types.sort(&formula.ty).as_ref().map(element),
            Form::Infix(operator @ (Infix::In | Infix::Subset), member, set) => {
                let is_relation = matches!(set.bare().form, Form::Infix(Infix::Arrow(_), ..))
                    || *operator == Infix::Subset && !matches!(set.bare().form, Form::Sequence(_));
                let name = member.declaration().filter(|_| is_relation).map(|id| self.development[id].name.clone());
                self.printer.relations.extend(name);
                return self.note_shape(set.bare());
            }
            _ => None,
        };
        self.printer.sequence_sorts.extend(sequence);
    }

    pub(super) fn tuple(&mut self, parts: &[Formula], span: Span) -> Expr {
        let paired = self.formulas(parts).into_iter().reduce(|first, second| {
            let span = first.span().to(second.span());
            Expr::new(Op::Pair, [first, second], span)
        });
        paired.unwrap_or_else(|| Expr::leaf(Term::truth(true), span))
    }

    pub(super) fn warn_if_unset(&mut self, id: Id, span: Span) {
        if self.step.site.is_none() && self.step.unset.get(&id).is_some_and(|unset| self.values.get(&id) == Some(unset))
        {
            let message = format!("`{}` is read before it has a value, so it may have any.", self.development[id].name);
            let hint =
                (!self.step.siblings.is_empty()).then(|| "Both sides of `||` read the state before it.".to_owned());
            self.diagnostics.push(Diagnostic { hint, ..Diagnostic::warning(span, READ_TOO_EARLY, message) });
        }
    }

    fn value_of_name(&mut self, name: &Name) -> Term {
        name.declaration.inspect(|id| self.warn_if_unset(*id, name.span));
        name.declaration.and_then(|id| self.value(id)).unwrap_or_else(|| {
            let message = format!("`{}` is used before its value is given.", name.text);
            self.fail(Diagnostic::error(name.span, "No value yet", message));
            Term::truth(true)
        })
    }

    fn value_before(&mut self, name: &Name) -> Term {
        match name.declaration.map(|id| (self.before.get(&id), &self.development[id].role)) {
            Some((Some(before), _)) => return before.clone(),
            Some((None, Role::Variable | Role::Output | Role::Local)) => {
                let message = format!("`{}` has no value before this operation, so `$0` cannot name one.", name.text);
                self.fail(Diagnostic::error(name.span, "No value yet", message));
            }
            _ => {}
        }
        self.value_of_name(name)
    }

    pub(super) fn value(&mut self, id: Id) -> Option<Term> {
        if let Some(value) = self.values.get(&id) {
            return Some(value.clone());
        }
        let development = self.development;
        let (argument, includer) =
            (development.arguments.get(&id)?, development.instances[development[id].instance].includer?);
        let reader = std::mem::replace(&mut self.step.instance, includer);
        let value = self.formula(argument).term().clone();
        self.step.instance = reader;
        if !self.has_failed {
            self.values.insert(id, value.clone());
        }
        Some(value)
    }

    fn binder(
        &mut self,
        binder: Binder,
        names: &[Name],
        condition: &Formula,
        value: Option<&Formula>,
        sort: &Sort,
        span: Span,
    ) -> Expr {
        let (mut vars, mut bound) = (Vec::new(), Vec::new());
        for (name, id) in names.iter().filter_map(|name| Some((name, name.declaration?))) {
            let var = Var::new(name.text.clone(), BOUND_INDICES + self.binders, self.sort_of(id));
            self.values.insert(id, Term::var(&var));
            bound.push((id, Term::var(&var)));
            vars.push(var);
        }
        self.binders += 1;
        let (condition, value) = (self.formula(condition), value.map(|value| self.formula(value)));
        self.binders -= 1;
        let condition = if binder == Binder::Forall {
            let premise = condition.term().args().first().filter(|_| *condition.term().op() == Op::Implies);
            let guards = self.confinement(&bound, premise.unwrap_or(&Term::truth(true)));
            guards.into_iter().fold(condition, |all, own| Expr::new(Op::Implies, [Expr::leaf(own, span), all], span))
        } else {
            self.confined(&bound, condition)
        };
        let Some(value) = value else {
            let op = match binder {
                Binder::Forall => Op::Forall(vars.into()),
                Binder::Exists => Op::Exists(vars.into()),
                _ => Op::Comprehension(vars.into()),
            };
            return Expr::new(op, [condition], span);
        };
        let (image, term) = auxiliary("image", value.sort().clone());
        let place = value.span();
        let mut conjuncts = condition.conjuncts();
        conjuncts.push(Expr::new(Op::Equal, [Expr::leaf(term, place), value], place));
        vars.push(image);
        let lambda = Expr::new(Op::Comprehension(vars.into()), [Expr::new(Op::And, conjuncts, span)], span);
        let range = |lambda| Expr::new(Op::Range, [lambda], span);
        match binder {
            Binder::Sum if *sort == Sort::Int => Expr::new(Op::SumOver, [lambda], span),
            Binder::Product if *sort == Sort::Int => Expr::new(Op::ProductOver, [lambda], span),
            Binder::Sum => partial_opaque("a sum of reals", vec![lambda], sort.clone(), span),
            Binder::Product => partial_opaque("a product of reals", vec![lambda], sort.clone(), span),
            Binder::Union => Expr::new(Op::UnionOfAll, [range(lambda)], span),
            Binder::Intersection => Expr::new(Op::IntersectionOfAll, [range(lambda)], span),
            Binder::Comprehension => range(lambda),
            _ => lambda,
        }
    }

    /// `LET x BE x = e IN body END`
    fn local_definition(&mut self, names: &[Name], equations: &Formula, body: &Formula, span: Span) -> Expr {
        let mut open: Vec<_> = names.iter().filter_map(|name| name.declaration).collect();
        open.iter().for_each(|id| _ = self.values.remove(id));
        let mut parts = Vec::new();
        for equation in equations.conjuncts() {
            if let Form::Infix(Infix::Equal, name, value) = &equation.bare().form
                && let Some(position) = open.iter().position(|id| Some(*id) == name.declaration())
            {
                let value = self.formula(value);
                self.values.insert(open.remove(position), value.term().clone());
                parts.push(value);
            } else {
                let message = "After `BE` stands one equation `name = value` for each name.";
                self.fail(Diagnostic::error(equation.span, "Not an equation", message));
            }
        }
        let body = self.formula(body);
        let term = body.term().clone();
        parts.push(body);
        Expr::derived(term, parts, Vec::new(), span)
    }
}

/// Two of these are equal only where their descriptions and operands are.
pub(super) fn opaque(description: &str, operands: Vec<Expr>, sort: Sort, span: Span) -> Expr {
    Expr::new(Op::Opaque(description.into(), sort), operands, span)
}

/// Nothing can show that this is well defined, so nothing that rests on it is proved.
pub(super) fn partial_opaque(description: &str, operands: Vec<Expr>, sort: Sort, span: Span) -> Expr {
    let defined = opaque(&format!("the domain of {description}"), operands.clone(), Sort::Bool, span);
    let condition = Condition::new(span, "this needs arguments that it is defined for", defined.term().clone());
    let value = opaque(description, operands.clone(), sort, span);
    Expr::derived(value.term().clone(), operands, vec![condition], span)
}

fn is_function_by_form(formula: &Formula) -> bool {
    use Builtin::{Fnc, Id, Pred, Prj1, Prj2, Succ};
    match &formula.bare().form {
        Form::Builtin(Prj1 | Prj2, operands) => operands.len() == 2,
        other => matches!(
            other,
            Form::Binder(Binder::Lambda, ..) | Form::Sequence(_) | Form::Builtin(Fnc | Id | Pred | Succ, _)
        ),
    }
}

/// B asks that the whole relation be a function, and not only that this argument have one image.
pub(super) fn application(function: Expr, argument: Expr, is_known_function: bool, span: Span) -> Expr {
    let in_domain = argument.term().is_in(&domain(function.term()));
    let mut conditions = vec![Condition {
        has_guard: true,
        ..Condition::new(span, "a function needs an argument in its domain", in_domain)
    }];
    if !is_known_function {
        conditions.push(Condition::new(span, "only a function can be applied", is_function(function.term())));
    }
    Expr::derived(apply(function.term(), argument.term()), [function, argument], conditions, span)
}
