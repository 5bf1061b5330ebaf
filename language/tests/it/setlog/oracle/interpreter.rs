//! Runs a goal whose variables have values. It shares no code with the reader.

use std::collections::BTreeSet;

use super::terms::Term;
use super::values::{Outcome, Stop, Value, arithmetic, result, test};

/// The one name that a generated clause uses in its body alone.
pub const BODY_VARIABLE: &str = "Own";

const LARGEST_INTERVAL: i128 = 40;

#[derive(Default)]
pub struct Interpreter<'p> {
    /// Heads and bodies.
    clauses: &'p [(Term, Term)],
    /// Innermost last. A local has no value until a constraint gives it one.
    variables: Vec<(String, Option<Value>)>,
    /// Whether an implication was met whose premise fails with either sign.
    pub has_met_undecided_premise: bool,
}

/// What follows a range: locals, the functional section that gives them values, and a formula.
#[derive(Clone, Copy)]
struct Body<'t> {
    section: Option<(&'t Term, &'t Term)>,
    formula: &'t Term,
}

fn or_false(outcome: Outcome<bool>) -> Outcome<bool> {
    if outcome == Err(Stop::Fails) { Ok(false) } else { outcome }
}

/// Whether all hold, or else whether any does. It stops at the first that decides.
fn join<T>(is_all: bool, parts: impl IntoIterator<Item = T>, holds: impl FnMut(T) -> Outcome<bool>) -> Outcome<bool> {
    parts.into_iter().map(holds).find(|truth| *truth != Ok(is_all)).unwrap_or(Ok(is_all))
}

impl<'p> Interpreter<'p> {
    pub fn new(clauses: &'p [(Term, Term)], values: &[(String, Value)]) -> Self {
        let variables = values.iter().map(|(name, value)| (name.clone(), Some(value.clone()))).collect();
        Self { clauses, variables, has_met_undecided_premise: false }
    }

    /// Whether the formula succeeds, or else whether its `neg` does.
    pub fn holds(&mut self, formula: &Term, positive: bool) -> Outcome<bool> {
        or_false(self.formula(formula, positive))
    }

    fn formula(&mut self, formula: &Term, positive: bool) -> Outcome<bool> {
        let (name, args) = formula.as_call();
        match (name, args) {
            ("true" | "nl" | "write" | "writeln" | "print" | "labeling", _) => Ok(positive),
            ("false" | "fail", _) => Ok(!positive),
            ("&" | "or", _) => join((name == "&") == positive, args, |arg| self.holds(arg, positive)),
            ("implies" | "nimplies", [premise, conclusion]) => {
                self.has_met_undecided_premise |= !self.holds(premise, true)? && !self.holds(premise, false)?;
                let implies = (name == "implies") == positive;
                join(!implies, [(premise, !implies), (conclusion, implies)], |(part, sign)| self.holds(part, sign))
            }
            ("neg", [goal]) => self.holds(goal, !positive),
            ("naf" | "cneg", [goal]) => Ok(self.holds(goal, true)? != positive),
            ("call" | "solve" | "!" | "delay", [goal, ..]) => self.holds(goal, positive),
            ("bool", [word, goal]) => join(false, [true, false], |truth| {
                let word_of_truth = Value::Compound(truth.to_string(), Vec::new());
                Ok(self.holds(goal, truth)? && self.matches(word, &word_of_truth)? == positive)
            }),
            ("let", [locals, section, formula]) => {
                let body = Body { section: Some((locals, section)), formula };
                Ok(self.with_section(body, |this| this.holds(formula, positive))? == Some(true))
            }
            ("exists", [local @ Term::Variable(_), goal]) => {
                Ok(self.with_locals(local, |this| this.holds(goal, true))? == positive)
            }
            ("foreach" | "forall" | "exists" | "nforeach" | "nexists", [ranges, more @ ..]) => {
                let body = match more {
                    [locals, formula, section] => Body { section: Some((locals, section)), formula },
                    _ => Body { section: None, formula: &more[0] },
                };
                self.quantified(
                    !name.ends_with("exists"),
                    ranges.one_or_many(),
                    body,
                    positive != name.starts_with('n'),
                )
            }
            _ if self.clauses.iter().any(|(head, _)| head.as_call().0 == name) => self.call(name, args, positive),
            _ => match name.strip_prefix('n') {
                Some("eq") => self.constraint("=", args, !positive),
                Some(name) => self.constraint(name, args, !positive),
                None => self.constraint(name, args, positive),
            },
        }
    }

    fn constraint(&mut self, name: &str, args: &[Term], positive: bool) -> Outcome<bool> {
        let (value, pattern) = match (name, args) {
            ("<" | "=<" | ">" | ">=" | "=:=" | "=\\=", [left, right]) => {
                let order = self.number(left)?.cmp(&self.number(right)?);
                let truths = [order.is_lt(), order.is_le(), order.is_gt(), order.is_ge(), order.is_eq(), order.is_ne()];
                let position = ["<", "=<", ">", ">=", "=:=", "=\\="].iter().position(|own| *own == name);
                return Ok(truths[position.unwrap()] == positive);
            }
            ("in", [member, set]) if positive && set.as_call().0 == "ris" => {
                let member = self.value(member)?;
                return Ok(self.ris(set.as_call().1)?.contains(&Some(Ok(member))));
            }
            ("is", [pattern, set]) if set.as_call().0 == "ris" => (Some(self.value(set)?), pattern),
            ("is", [_, set]) if self.value(set)?.set().is_ok() => return Err(Stop::Unsettled),
            ("is", [pattern, expression]) => (Some(Value::Int(self.number(expression)?)), pattern),
            ("=", [pattern, value]) => (Some(self.value(value)?), pattern),
            _ => {
                if let Some(truth) = self.values(args).ok().and_then(|values| test(name, &values)) {
                    return Ok(truth? == positive);
                }
                let (pattern, inputs) = args.split_last().unwrap();
                if !positive || test(name, &vec![Value::Int(0); args.len()]).is_some() {
                    // A negation that one argument settles may never look at another.
                    let unsettled = |stop| if name.starts_with("apply") { Stop::Unsettled } else { stop };
                    let last = self.values(args).map_err(unsettled)?.remove(inputs.len());
                    match name {
                        "apply" | "applyTo" => {}
                        "size" | "smin" | "smax" | "sum" => drop(last.int()?),
                        _ => drop(last.set()?),
                    }
                }
                (result(name, &self.values(inputs)?)?, pattern)
            }
        };
        let is_equal = match value {
            Some(value) if positive => self.matches(pattern, &value)?,
            _ => Some(self.value(pattern)?) == value,
        };
        Ok(is_equal == positive)
    }

    /// The `neg` of a call is the program's own, or that of a plain definition's body, or else logical.
    fn call(&mut self, name: &str, args: &[Term], positive: bool) -> Outcome<bool> {
        let all = self.clauses;
        let named = |name: &str| all.iter().filter(|(head, _)| head.as_call().0 == name).collect::<Vec<_>>();
        if !positive && !named(&format!("n_{name}")).is_empty() {
            return self.call(&format!("n_{name}"), args, true);
        }
        let (clauses, args) = (named(name), self.values(args)?);
        let is_plain = matches!(clauses[..], [(head, body)] if !body.variables().contains(&BODY_VARIABLE)
            && head.as_call().1.iter().all(|parameter| matches!(parameter, Term::Variable(_))));
        let succeeds = join(false, clauses, |(head, body)| {
            let variables = head.variables().into_iter().chain([BODY_VARIABLE]).map(|name| (name.to_owned(), None));
            let callers = std::mem::replace(&mut self.variables, variables.collect());
            let fits = join(true, head.as_call().1.iter().zip(&args), |(pattern, arg)| self.matches(pattern, arg));
            let truth = if fits == Ok(true) { self.holds(body, positive || !is_plain) } else { fits };
            self.variables = callers;
            truth
        })?;
        Ok(succeeds == (positive || is_plain))
    }

    fn quantified(&mut self, is_foreach: bool, ranges: &[Term], body: Body, positive: bool) -> Outcome<bool> {
        let (range, more) = ranges.split_first().unwrap();
        let ("in", [control, domain]) = range.as_call() else { panic!("{range}") };
        join(is_foreach == positive, self.value(domain)?.set()?, |member| {
            let truth = self.with_member(control, member, |this| match more {
                [] => this.with_section(body, |this| this.holds(body.formula, positive)),
                _ => or_false(this.quantified(is_foreach, more, body, positive)).map(Some),
            })?;
            Ok(truth.unwrap_or(is_foreach && !positive))
        })
    }

    fn with_locals<T>(&mut self, locals: &Term, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.len();
        self.variables.extend(locals.variables().into_iter().map(|name| (name.to_owned(), None)));
        let outcome = work(self);
        self.variables.truncate(outer);
        outcome
    }

    /// `None` where the member does not match.
    fn with_member<T>(
        &mut self,
        control: &Term,
        member: &Value,
        work: impl FnOnce(&mut Self) -> Outcome<Option<T>>,
    ) -> Outcome<Option<T>> {
        self.with_locals(control, |this| if this.matches(control, member)? { work(this) } else { Ok(None) })
    }

    /// `None` where the functional section fails.
    fn with_section<T>(&mut self, body: Body, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<Option<T>> {
        let Some((locals, section)) = body.section else { return work(self).map(Some) };
        self.with_locals(locals, |this| if this.holds(section, true)? { work(this).map(Some) } else { Ok(None) })
    }

    /// Gives values to the pattern's locals that have none.
    fn matches(&mut self, pattern: &Term, value: &Value) -> Outcome<bool> {
        match (pattern, value) {
            (Term::Variable(name), _) if name == "_" => Ok(true),
            (Term::Variable(name), _) => Ok(self.variable(name).get_or_insert_with(|| value.clone()) == value),
            (Term::Call(name, parts), _) if name == "[]" => match value {
                Value::Compound(own, values) if own == name && values.len() == parts.len() => {
                    join(true, parts.iter().zip(values), |(part, value)| self.matches(part, value))
                }
                _ => Ok(false),
            },
            _ => Ok(self.value(pattern)? == *value),
        }
    }

    fn variable(&mut self, name: &str) -> &mut Option<Value> {
        let found = self.variables.iter_mut().rfind(|own| own.0 == name);
        &mut found.unwrap_or_else(|| panic!("{name} is not in scope")).1
    }

    pub fn values(&mut self, terms: &[Term]) -> Outcome<Vec<Value>> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    pub fn value(&mut self, term: &Term) -> Outcome<Value> {
        let members: BTreeSet<_> = match (term, term.as_call()) {
            (Term::Int(integer), _) => return Ok(Value::Int(*integer)),
            (Term::Variable(name), _) => return self.variable(name).clone().ok_or(Stop::Unsettled),
            (_, ("{}", [before @ .., last])) if let ("/", [member, rest]) = last.as_call() => {
                let (members, rest) =
                    (self.values(&[before, std::slice::from_ref(member)].concat())?, self.value(rest)?);
                members.into_iter().chain(rest.set()?.clone()).collect()
            }
            (_, ("{}", [only])) if let (":", [variable @ Term::Variable(_), condition]) = only.as_call() => {
                let ("&", [range, _]) = condition.as_call() else { return Err(Stop::Unsettled) };
                let mut members = BTreeSet::new();
                for member in self.value(&range.as_call().1[1])?.set()? {
                    let holds = self.with_member(variable, member, |this| this.holds(condition, true).map(Some))?;
                    members.extend((holds == Some(true)).then(|| member.clone()));
                }
                members
            }
            (_, ("{}", members)) => self.values(members)?.into_iter().collect(),
            (_, ("with", [rest, member])) => {
                self.value(rest)?.set()?.iter().cloned().chain([self.value(member)?]).collect()
            }
            (_, ("int", [first, last])) => match (self.value(first)?.int()?, self.value(last)?.int()?) {
                (first, last) if last - first > LARGEST_INTERVAL => return Err(Stop::Unsettled),
                (first, last) => (first..=last).map(Value::Int).collect(),
            },
            (_, ("cp", [left, right])) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                let right = right.set()?;
                left.set()?.iter().flat_map(|from| right.iter().map(|to| Value::pair(from, to))).collect()
            }
            (_, ("ris", args)) => self.ris(args)?.into_iter().flatten().collect::<Outcome<_>>()?,
            (_, (name, args)) => return Ok(Value::Compound(name.to_owned(), self.values(args)?)),
        };
        Ok(Value::Set(members))
    }

    /// What each member of the domain gives: nothing, a value, or a failure.
    fn ris(&mut self, args: &[Term]) -> Outcome<Vec<Option<Outcome<Value>>>> {
        let ("in", [control, domain]) = args[0].as_call() else { panic!("{}", args[0]) };
        let (locals, more) = args[1..].split_at(usize::from(args[1].as_call().0 == "[]"));
        let body = Body { section: locals.first().zip(more.get(2)), formula: &more[0] };
        let mut images = Vec::new();
        for member in self.value(domain)?.set()? {
            let image = |this: &mut Self| match more.get(1) {
                _ if !this.holds(body.formula, true)? => {
                    if this.holds(body.formula, false)? {
                        Ok(None)
                    } else {
                        Err(Stop::Fails)
                    }
                }
                Some(image) if matches!(image.as_call().0, "+" | "-" | "*" | "div" | "mod") => {
                    Ok(Some(Value::Int(this.number(image)?)))
                }
                Some(image) => this.value(image).map(Some),
                None => Ok(Some(member.clone())),
            };
            match self.with_member(control, member, |this| this.with_section(body, image)) {
                Err(Stop::Unsettled) => return Err(Stop::Unsettled),
                image => images.push(image.map(Option::flatten).transpose()),
            }
        }
        Ok(images)
    }

    fn number(&mut self, term: &Term) -> Outcome<i128> {
        match term.as_call() {
            (name, args @ [_, ..]) if !matches!(name, "[]" | "{}") => {
                arithmetic(name, &args.iter().map(|arg| self.number(arg)).collect::<Outcome<Vec<_>>>()?)
            }
            _ => match self.value(term)? {
                Value::Compound(name, args) if name != "[]" && !args.is_empty() => Err(Stop::Unsettled),
                value => value.int(),
            },
        }
    }
}
