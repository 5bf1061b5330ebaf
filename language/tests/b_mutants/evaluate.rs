//! The value of a formula, straight from B's definitions.

use super::Oracle;
use super::value::{LARGEST_SET, Outcome, Set, Stop, Value, needs, pair, product, sequence, set, subsets, tuple};
use crate::b::builtin::Builtin;
use crate::b::declarations::Role;
use crate::b::syntax::{Binder, Form, Formula, Name};
use crate::b::token::Infix;
use crate::types::View;

fn number(value: Option<i64>) -> Outcome<Value> {
    value.map(Value::Int).ok_or(Stop::TooHard)
}

impl Oracle<'_> {
    pub fn holds(&mut self, predicate: &Formula) -> Outcome<bool> {
        Ok(self.value(predicate)? == Value::Bool(true))
    }

    pub fn values(&mut self, formulas: &[Formula]) -> Outcome<Vec<Value>> {
        formulas.iter().map(|formula| self.value(formula)).collect()
    }

    pub fn value(&mut self, formula: &Formula) -> Outcome<Value> {
        self.spend(1)?;
        let value = match &formula.form {
            Form::Name(name) => self.named(name)?,
            Form::Before(name) => self.before.get(&name.declaration.unwrap()).cloned().ok_or(Stop::TooHard)?,
            Form::Integer(digits) => number(digits.parse().ok())?,
            Form::Text(text) => Value::Text(text.clone()),
            Form::Bracketed(inner) | Form::Pasted(inner) => self.value(inner)?,
            Form::Not(inner) => Value::Bool(!self.holds(inner)?),
            Form::Negate(inner) => Value::Int(-self.value(inner)?.int()?),
            Form::Inverse(inner) => set(self.value(inner)?.pairs().map(|(a, b)| pair(b, a))),
            Form::And(parts) | Form::Or(parts) => {
                let decisive = matches!(formula.form, Form::Or(_));
                for part in parts {
                    if self.holds(part)? == decisive {
                        return Ok(Value::Bool(decisive));
                    }
                }
                Value::Bool(!decisive)
            }
            Form::Infix(Infix::Implies, left, right) => Value::Bool(!self.holds(left)? || self.holds(right)?),
            Form::Infix(operator @ (Infix::In | Infix::NotIn), member, whole) => {
                let member = self.value(member)?;
                Value::Bool(self.contains(whole, &member)? == (*operator == Infix::In))
            }
            Form::Infix(Infix::Subset, part, whole) => {
                let part = self.value(part)?;
                Value::Bool(self.contains_all(whole, part.members())?)
            }
            Form::Infix(Infix::Arrow(_), from, to) => {
                let candidates = subsets(&product(self.value(from)?.members(), self.value(to)?.members())?)?;
                self.those_in(formula, candidates)?
            }
            Form::Infix(operator, left, right) => infix(*operator, &self.value(left)?, &self.value(right)?)?,
            Form::Tuple(parts) => tuple(self.values(parts)?),
            Form::Set(items) => set(self.values(items)?),
            Form::Sequence(items) => sequence(self.values(items)?),
            Form::Apply(function, arguments) => self.value(function)?.apply(&tuple(self.values(arguments)?))?,
            Form::Image(relation, from) => {
                Value::Set(infix(Infix::KeepDomain, &self.value(from)?, &self.value(relation)?)?.range())
            }
            Form::Field(record, field) => match self.value(record)? {
                Value::Record(fields) => fields[&field.text].clone(),
                other => panic!("{other:?} is no record"),
            },
            Form::Record(fields) => {
                let fields = fields.iter().map(|(name, value)| Ok((name.text.clone(), self.value(value)?)));
                Value::Record(fields.collect::<Outcome<_>>()?)
            }
            Form::Struct(fields) => {
                let fields =
                    fields.iter().map(|(name, own)| Ok((name.text.clone(), self.value(own)?.members().clone())));
                Value::Set(super::search::records(&fields.collect::<Outcome<Vec<_>>>()?)?)
            }
            Form::Binder(binder, names, condition, value) => {
                self.binder(*binder, names, condition, value.as_deref())?
            }
            Form::If(parts) => {
                let taken = if self.holds(&parts[0])? { 1 } else { 2 };
                self.value(&parts[taken])?
            }
            Form::Builtin(builtin, operands) => self.builtin(*builtin, operands, formula)?,
            Form::Invalid | Form::Real(_) | Form::External(..) => return Err(Stop::TooHard),
        };
        if let Value::Set(members) = &value {
            self.spend(members.len())?;
        }
        Ok(value)
    }

    fn named(&mut self, name: &Name) -> Outcome<Value> {
        let (id, development) = (name.declaration.unwrap(), self.development);
        match (&development[id].role, development.arguments.get(&id)) {
            (_, Some(argument)) => self.value(argument),
            (Role::Member(position), _) => Ok(Value::Int(i64::from(*position))),
            (Role::Set | Role::SetParameter, _) => match self.types.view(&development[id].ty) {
                View::Set(element) => self.inhabitants(&element, true).map(Value::Set),
                _ => Err(Stop::TooHard),
            },
            _ => self.state.get(&id).cloned().ok_or(Stop::TooHard),
        }
    }

    fn those_in(&mut self, whole: &Formula, candidates: Set) -> Outcome<Value> {
        let mut members = Set::new();
        for candidate in candidates {
            if self.contains(whole, &candidate)? {
                members.insert(candidate);
            }
        }
        Ok(Value::Set(members))
    }

    fn contains_all(&mut self, whole: &Formula, members: &Set) -> Outcome<bool> {
        match self.value(whole) {
            Ok(whole) => Ok(members.is_subset(whole.members())),
            Err(Stop::TooHard) => members.iter().try_fold(true, |all, member| Ok(self.contains(whole, member)? && all)),
            Err(fault) => Err(fault),
        }
    }

    /// Works on the common sets that are too large to spell out.
    pub fn contains(&mut self, whole: &Formula, member: &Value) -> Outcome<bool> {
        use Builtin::*;
        self.spend(1)?;
        Ok(match &whole.bare().form {
            Form::Builtin(Integers | Strings, _) => true,
            Form::Builtin(Naturals, _) => member.int()? >= 0,
            Form::Builtin(Naturals1, _) => member.int()? >= 1,
            Form::Builtin(Nat, _) => (0..=self.max_int).contains(&member.int()?),
            Form::Builtin(Nat1, _) => (1..=self.max_int).contains(&member.int()?),
            Form::Builtin(Int, _) => (self.min_int..=self.max_int).contains(&member.int()?),
            Form::Builtin(kind @ (Pow | Fin | Pow1 | Fin1), base) => {
                self.contains_all(&base[0], member.members())?
                    && (matches!(kind, Pow | Fin) || !member.members().is_empty())
            }
            Form::Builtin(kind @ (Seq | Seq1 | Iseq | Iseq1 | Perm), base) => {
                self.contains_all(&base[0], &member.range())?
                    && member.items().is_ok()
                    && (!matches!(kind, Seq1 | Iseq1) || !member.members().is_empty())
                    && (matches!(kind, Seq | Seq1) || member.is_injective())
                    && (*kind != Perm || member.range() == *self.value(&base[0])?.members())
            }
            Form::Infix(Infix::Interval, first, last) => {
                (self.value(first)?.int()?..=self.value(last)?.int()?).contains(&member.int()?)
            }
            Form::Infix(Infix::Times | Infix::Product, left, right) => {
                self.contains(left, member.parts().0)? & self.contains(right, member.parts().1)?
            }
            Form::Infix(Infix::Union, left, right) => self.contains(left, member)? | self.contains(right, member)?,
            Form::Infix(Infix::Minus | Infix::Difference, left, right) => {
                self.contains(left, member)? & !self.contains(right, member)?
            }
            Form::Infix(Infix::Arrow(arrow), from, to) => {
                let is = |arrows: &str| arrows.split(' ').any(|own| own == *arrow);
                self.contains_all(from, &member.domain())? & self.contains_all(to, &member.range())?
                    && (is("<-> <<-> <->> <<->>") || member.is_function())
                    && (!is(">+> >-> >+>> >->>") || member.is_injective())
                    && (!is("<<-> <<->> --> >-> -->> >->>") || member.domain() == *self.value(from)?.members())
                    && (!is("<->> <<->> +->> -->> >+>> >->>") || member.range() == *self.value(to)?.members())
            }
            _ => self.value(whole)?.members().contains(member),
        })
    }

    fn binder(
        &mut self,
        binder: Binder,
        names: &[Name],
        condition: &Formula,
        value: Option<&Formula>,
    ) -> Outcome<Value> {
        let ids: Vec<_> = names.iter().filter_map(|name| name.declaration).collect();
        let (range, value) = match (&condition.bare().form, binder) {
            (Form::Infix(Infix::Implies, range, claim), Binder::Forall) => (&**range, Some(&**claim)),
            (_, Binder::Forall) => return Err(Stop::TooHard),
            _ => (condition, value),
        };
        let mut graph = Vec::new();
        for solution in self.solutions(&ids, &range.conjuncts(), true)? {
            self.state.extend(ids.iter().copied().zip(solution.clone()));
            let image = value.map_or(Ok(Value::Bool(true)), |value| self.value(value));
            ids.iter().for_each(|id| _ = self.state.remove(id));
            graph.push((tuple(solution), image?));
        }
        let mut images = graph.iter().map(|(_, image)| image.clone());
        Ok(match binder {
            Binder::Forall => Value::Bool(images.all(|image| image == Value::Bool(true))),
            Binder::Exists => Value::Bool(!graph.is_empty()),
            Binder::Comprehension if value.is_some() => set(images),
            Binder::Comprehension => set(graph.into_iter().map(|(member, _)| member)),
            Binder::Lambda => set(graph.iter().map(|(argument, image)| pair(argument, image))),
            Binder::Sum => images.try_fold(Value::Int(0), |sum, term| infix(Infix::Plus, &sum, &term))?,
            Binder::Product => images.try_fold(Value::Int(1), |product, term| infix(Infix::Times, &product, &term))?,
            Binder::Union => set(images.flat_map(|image| image.members().clone())),
            Binder::Intersection => images.reduce(|a, b| Value::Set(a.members() & b.members())).ok_or(Stop::Fault)?,
            Binder::Let => images.next().ok_or(Stop::TooHard)?,
        })
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Formula], whole: &Formula) -> Outcome<Value> {
        use Builtin::*;
        let interval = |first, last| infix(Infix::Interval, &Value::Int(first), &Value::Int(last));
        Ok(match (builtin, self.values(operands)?.as_slice()) {
            (True | Holds, _) => Value::Bool(true),
            (False | Fails, _) => Value::Bool(false),
            (Booleans, _) => set([false, true].map(Value::Bool)),
            (Int, _) => interval(self.min_int, self.max_int)?,
            (Nat, _) => interval(0, self.max_int)?,
            (Nat1, _) => interval(1, self.max_int)?,
            (MaxInt, _) => Value::Int(self.max_int),
            (MinInt, _) => Value::Int(self.min_int),
            (Bool, [a]) => a.clone(),
            (Card, [a]) => Value::Int(a.members().len() as i64),
            (Min, [a]) => a.members().first().cloned().ok_or(Stop::Fault)?,
            (Max, [a]) => a.members().last().cloned().ok_or(Stop::Fault)?,
            (Succ, [a]) => number(a.int()?.checked_add(1))?,
            (Pred, [a]) => number(a.int()?.checked_sub(1))?,
            (Pow | Fin | Pow1 | Fin1, [a]) => self.those_in(whole, subsets(a.members())?)?,
            (Iseq | Iseq1 | Perm, [a]) => {
                let pairs = product(interval(1, a.members().len() as i64)?.members(), a.members())?;
                self.those_in(whole, subsets(&pairs)?)?
            }
            (Union, [a]) => set(a.members().iter().flat_map(|own| own.members().clone())),
            (Inter, [a]) => {
                a.members().iter().cloned().reduce(|a, b| Value::Set(a.members() & b.members())).ok_or(Stop::Fault)?
            }
            (Dom, [a]) => Value::Set(a.domain()),
            (Ran, [a]) => Value::Set(a.range()),
            (Id, [a]) => set(a.members().iter().map(|own| pair(own, own))),
            (Prj1, [a]) => a.parts().0.clone(),
            (Prj2, [a]) => a.parts().1.clone(),
            (Prj1, [a, b]) => set(product(a.members(), b.members())?.iter().map(|both| pair(both, both.parts().0))),
            (Prj2, [a, b]) => set(product(a.members(), b.members())?.iter().map(|both| pair(both, both.parts().1))),
            (Closure1, [a]) if a.members().len() < 30 => {
                a.members().iter().fold(a.clone(), |paths, _| Value::Set(paths.compose(a).members() | a.members()))
            }
            (Iterate, [a, count]) if count.int()? != 0 && count.int()? < 30 => {
                needs(count.int()? > 0)?;
                (1..count.int()?).fold(a.clone(), |paths, _| paths.compose(a))
            }
            (Fnc, [a]) => set(a.domain().iter().map(|x| pair(x, &Value::Set(a.filter(|own, _| own == x).range())))),
            (Rel, [a]) => set(a.pairs().flat_map(|(x, images)| images.members().iter().map(move |y| pair(x, y)))),
            (Size, [a]) => Value::Int(a.items()?.len() as i64),
            (First, [a]) => a.items()?.first().cloned().ok_or(Stop::Fault)?,
            (Last, [a]) => a.items()?.last().cloned().ok_or(Stop::Fault)?,
            (Front, [a]) => sequence(a.items()?.split_last().ok_or(Stop::Fault)?.1.to_vec()),
            (Tail, [a]) => sequence(a.items()?.split_first().ok_or(Stop::Fault)?.1.to_vec()),
            (Rev, [a]) => sequence(a.items()?.into_iter().rev()),
            (Conc, [a]) => sequence(a.items()?.iter().map(Value::items).collect::<Outcome<Vec<_>>>()?.concat()),
            _ => return Err(Stop::TooHard),
        })
    }
}

fn infix(operator: Infix, a: &Value, b: &Value) -> Outcome<Value> {
    use Infix::*;
    let is_set = matches!(a, Value::Set(_));
    Ok(match operator {
        Equal | Equivalent => Value::Bool(a == b),
        NotEqual => Value::Bool(a != b),
        Contains => Value::Bool(a.members().contains(b)),
        NotSubset => Value::Bool(!a.members().is_subset(b.members())),
        StrictSubset => Value::Bool(a != b && a.members().is_subset(b.members())),
        NotStrictSubset => Value::Bool(a == b || !a.members().is_subset(b.members())),
        Superset => Value::Bool(a.members().is_superset(b.members())),
        StrictSuperset => Value::Bool(a != b && a.members().is_superset(b.members())),
        Less => Value::Bool(a < b),
        LessEqual => Value::Bool(a <= b),
        Greater => Value::Bool(a > b),
        GreaterEqual => Value::Bool(a >= b),
        Maplet => pair(a, b),
        Union => Value::Set(a.members() | b.members()),
        Intersection => Value::Set(a.members() & b.members()),
        Minus | Difference if is_set => Value::Set(a.members() - b.members()),
        Times | Product if is_set => Value::Set(product(a.members(), b.members())?),
        KeepDomain => b.filter(|first, _| a.members().contains(first)),
        DropDomain => b.filter(|first, _| !a.members().contains(first)),
        KeepRange => a.filter(|_, second| b.members().contains(second)),
        DropRange => a.filter(|_, second| !b.members().contains(second)),
        Override => a.overridden(b),
        Compose => a.compose(b),
        ComposeBackwards => b.compose(a),
        DirectProduct => a.join(b, |(x, y), (same, z)| (x == same).then(|| pair(x, &pair(y, z)))),
        ParallelProduct => a.join(b, |(x, y), (u, v)| Some(pair(&pair(x, u), &pair(y, v)))),
        Concatenate => sequence([a.items()?, b.items()?].concat()),
        Append => sequence([a.items()?, vec![b.clone()]].concat()),
        Prepend => sequence([vec![a.clone()], b.items()?].concat()),
        Take | Drop => {
            let (items, count) = (a.items()?, usize::try_from(b.int()?).map_err(|_| Stop::Fault)?);
            let (taken, left) = items.split_at_checked(count).ok_or(Stop::Fault)?;
            sequence(if operator == Take { taken } else { left }.to_vec())
        }
        Interval if b.int()?.saturating_sub(a.int()?) < LARGEST_SET as i64 => {
            set((a.int()?..=b.int()?).map(Value::Int))
        }
        Plus => number(a.int()?.checked_add(b.int()?))?,
        Minus => number(a.int()?.checked_sub(b.int()?))?,
        Times => number(a.int()?.checked_mul(b.int()?))?,
        Divide => needs(b.int()? != 0).and(number(a.int()?.checked_div(b.int()?)))?,
        Modulo => needs(a.int()? >= 0 && b.int()? > 0).and(number(a.int()?.checked_rem(b.int()?)))?,
        Power => needs(b.int()? >= 0).and(number(a.int()?.checked_pow(b.int()?.try_into().unwrap_or(u32::MAX))))?,
        _ => return Err(Stop::TooHard),
    })
}
