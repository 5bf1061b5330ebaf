//! Runs a substitution on concrete values, down every branch.

use super::value::{Outcome, Stop, Value, needs, pair, set, tuple};
use super::{Oracle, State};
use crate::b::declarations::{Id, Role};
use crate::b::syntax::{Action, Form, Formula, Name, Operation, Substitution};

pub fn ids(names: &[Name]) -> Vec<Id> {
    names.iter().filter_map(|name| name.declaration).collect()
}

/// One way through a substitution: what it writes.
type Writes = State;

impl<'p> Oracle<'p> {
    pub fn operation(&self, name: &Name) -> &'p Operation {
        let declaration = &self.development[name.declaration.unwrap()];
        let Role::Operation { position, .. } = declaration.role else { panic!("{name:?} is no operation") };
        &self.development.instances[declaration.instance].text.machine.operations[position]
    }

    /// Runs `work` with these values, and takes them back.
    pub fn with<T>(&mut self, values: &State, work: impl FnOnce(&mut Self) -> T) -> T {
        let saved = self.state.clone();
        self.state.extend(values.clone());
        let result = work(self);
        self.state = saved;
        result
    }

    pub fn run(&mut self, substitution: &Substitution) -> Outcome<Vec<Writes>> {
        self.spend(1 + self.state.len())?;
        let mut ways = Vec::new();
        match &substitution.action {
            Action::Invalid | Action::Witness(..) => return Err(Stop::TooHard),
            Action::Skip => ways.push(Writes::new()),
            Action::Assign(targets, values) => {
                let values = self.values(values)?;
                ways.push(self.assign(targets, values)?);
            }
            Action::BecomesMember(targets, whole) => {
                for member in self.value(whole)?.members() {
                    let mut parts = vec![member.clone()];
                    for _ in 1..targets.len() {
                        let (first, second) = parts[0].parts();
                        parts.splice(..1, [first.clone(), second.clone()]);
                    }
                    ways.push(self.assign(targets, parts)?);
                }
            }
            Action::BecomesSuchThat(targets, condition) => {
                let ids: Vec<_> = targets.iter().filter_map(Formula::declaration).collect();
                self.before = self.state.clone();
                let solutions = self.with(&State::new(), |this| this.solutions(&ids, &condition.conjuncts(), false));
                self.before.clear();
                ways.extend(solutions?.into_iter().map(|values| ids.iter().copied().zip(values).collect::<State>()));
            }
            Action::Precondition(condition, body) | Action::Assert(condition, body) => {
                needs(self.holds(condition)?)?;
                return self.run(body);
            }
            Action::Select(branches, otherwise) => {
                let mut is_open = false;
                for (guard, body) in branches {
                    if self.holds(guard)? {
                        is_open = true;
                        ways.extend(self.run(body)?);
                    }
                }
                if let (false, Some(body)) = (is_open, otherwise) {
                    return self.run(body);
                }
            }
            Action::If(branches, otherwise) | Action::Case(_, branches, otherwise) => {
                for (test, body) in branches {
                    let is_taken = match &substitution.action {
                        Action::Case(subject, ..) => self.value(test)?.members().contains(&self.value(subject)?),
                        _ => self.holds(test)?,
                    };
                    if is_taken {
                        return self.run(body);
                    }
                }
                return otherwise.as_ref().map_or(Ok(vec![Writes::new()]), |body| self.run(body));
            }
            Action::Choice(parts) => {
                for part in parts {
                    ways.extend(self.run(part)?);
                }
            }
            Action::Any(names, Some(condition), body) => {
                return self.for_each(&ids(names), &condition.conjuncts(), body);
            }
            Action::Any(names, None, body) => {
                ways = self.run(body)?;
                ways.iter_mut().for_each(|writes| writes.retain(|id, _| !ids(names).contains(id)));
            }
            Action::Parallel(parts) | Action::Sequence(parts) => {
                let in_turn = matches!(substitution.action, Action::Sequence(_));
                ways.push(Writes::new());
                for part in parts {
                    ways = self.then(ways, in_turn, |this| this.run(part))?;
                }
            }
            Action::Call { outputs, operation, arguments } => {
                let callee = self.operation(operation);
                let inputs = ids(&callee.inputs).into_iter().zip(self.values(arguments)?).collect();
                for mut writes in self.with(&inputs, |this| this.run(&callee.body))? {
                    let results = ids(&callee.outputs).iter().map(|id| writes.remove(id)).collect::<Option<_>>();
                    writes.extend(self.assign(outputs, results.ok_or(Stop::TooHard)?)?);
                    ways.push(writes);
                }
            }
            Action::While(repetition) => {
                self.is_exhaustive = false;
                needs(self.holds(&repetition.invariant)?)?;
                let before = self.value(&repetition.variant)?.int()?;
                needs(before >= 0)?;
                (before < 200).then_some(()).ok_or(Stop::TooHard)?;
                if !self.holds(&repetition.condition)? {
                    return Ok(vec![Writes::new()]);
                }
                let rounds = self.run(&repetition.body)?;
                return self.then(rounds, true, |this| {
                    needs(this.value(&repetition.variant)?.int()? < before)?;
                    this.run(substitution)
                });
            }
        }
        Ok(ways)
    }

    /// Follows each way by each of `next`, which sees its writes if `in_turn`.
    pub fn then(
        &mut self,
        ways: Vec<Writes>,
        in_turn: bool,
        next: impl Fn(&mut Self) -> Outcome<Vec<Writes>>,
    ) -> Outcome<Vec<Writes>> {
        let mut longer = Vec::new();
        for way in ways {
            for writes in if in_turn { self.with(&way, &next) } else { next(self) }? {
                self.spend(1 + way.len())?;
                if in_turn || writes.iter().all(|(id, value)| way.get(id).is_none_or(|own| own == value)) {
                    longer.push(way.clone().into_iter().chain(writes).collect());
                }
            }
        }
        Ok(longer)
    }

    pub fn for_each(&mut self, ids: &[Id], conjuncts: &[&Formula], body: &Substitution) -> Outcome<Vec<Writes>> {
        let mut ways = Vec::new();
        for values in self.solutions(ids, conjuncts, false)? {
            ways.extend(self.with(&ids.iter().copied().zip(values).collect(), |this| this.run(body))?);
        }
        Ok(ways)
    }

    fn assign(&mut self, targets: &[Formula], values: Vec<Value>) -> Outcome<Writes> {
        let mut writes = Writes::new();
        for (target, value) in targets.iter().zip(values) {
            let (id, value) = self.whole_value(target, value)?;
            writes.insert(id, value).map_or(Ok(()), |_| Err(Stop::TooHard))?;
        }
        Ok(writes)
    }

    fn whole_value(&mut self, target: &Formula, value: Value) -> Outcome<(Id, Value)> {
        match &target.bare().form {
            Form::Apply(function, arguments) => {
                let update = set([pair(&tuple(self.values(arguments)?), &value)]);
                let value = self.value(function)?.overridden(&update);
                self.whole_value(function, value)
            }
            Form::Field(record, field) => {
                let Value::Record(mut fields) = self.value(record)? else { return Err(Stop::TooHard) };
                fields.insert(field.text.clone(), value);
                self.whole_value(record, Value::Record(fields))
            }
            _ => Ok((target.declaration().ok_or(Stop::TooHard)?, value)),
        }
    }
}
