//! Random substitutions and operations.

use super::machine::{Declared, FACTOR, Operation, typing};
use super::run::{BECOMES, PARALLEL, SEQUENCE};
use crate::oracles::grammar::Grammar;
use crate::oracles::node::{Node, form, name, range};

const COMPOUND: [&str; 11] = [
    SEQUENCE,
    SEQUENCE,
    PARALLEL,
    PARALLEL,
    "IF $p THEN $a ELSE $a END",
    "SELECT $p THEN $a END",
    "ASSERT $p THEN $a END",
    "CHOICE $a OR $a END",
    "ANY @0 WHERE @0 : $S & $p THEN $a END",
    "LET @0 BE @0 = $I IN $a END",
    "VAR @0 IN @0 := $I ; $a END",
];

#[derive(Clone)]
pub struct Signature {
    pub name: String,
    pub inputs: Vec<char>,
    pub has_output: bool,
    /// The caller's name for what it returns, if that is all it does.
    pub returns: Option<String>,
}

/// What a substitution may change.
#[derive(Clone, Default)]
pub struct Targets {
    pub variables: Vec<Declared>,
    /// The operations of each link.
    pub links: Vec<Vec<Signature>>,
}

impl Grammar {
    pub fn action(&mut self, targets: &Targets, depth: u32) -> Node {
        if depth == 0 || self.chance(55) {
            let call = self.chance(if targets.variables.is_empty() { 100 } else { 55 }).then(|| self.call(targets));
            let assignment =
                |this: &mut Self| Some(this.rng.choice(&targets.variables)?).map(|own| this.set(own, true));
            return call.flatten().or_else(|| assignment(self)).unwrap_or(form("skip", []));
        }
        let template = self.rng.choice(COMPOUND).unwrap();
        let mut sides = [Targets::default(), Targets::default()];
        targets.variables.iter().for_each(|own| sides[self.rng.usize(..2)].variables.push(own.clone()));
        targets.links.iter().for_each(|own| sides[self.rng.usize(..2)].links.push(own.clone()));
        let mut sides = sides.iter().filter(|_| template == PARALLEL);
        self.fill(template, |this, sort| match sort {
            'a' => this.action(sides.next().unwrap_or(targets), depth - 1),
            _ => this.formula(sort, 1),
        })
    }

    /// Gives a variable a value.
    pub fn set(&mut self, variable: &Declared, has_value: bool) -> Node {
        let target = name(&variable.name);
        let domain = variable.domain.clone().unwrap_or(range(0, 2));
        match (variable.sort, self.rng.u32(..10)) {
            ('m', _) => match self.name('m') {
                Some(member) => form("$v := $i", [target, member]),
                None => form("$v :: $s", [target, domain]),
            },
            (_, 0 | 9) => form("$v :: $s", [target, domain]),
            ('i', 1..4) if has_value => {
                // The new value is hidden from one side, so that a binder there may take its name.
                let at = self.names.iter().position(|(own, _)| *own == variable.name);
                let hidden = at.map(|at| (at, self.names.remove(at)));
                self.names.push((format!("{}$0", variable.name), 'i'));
                let predicate = match self.rng.bool() {
                    true => self.fill("#@0.(@0 : $S & $p)", |this, sort| this.formula(sort, 0)),
                    false => self.formula('p', 1),
                };
                let value = self.formula('i', 2);
                self.names.pop();
                hidden.into_iter().for_each(|(at, own)| self.names.insert(at, own));
                let predicate = form("($p or $p)", [form("($i = $i)", [target.clone(), value]), predicate]);
                form(BECOMES, [target.clone(), target, range(0, 2), predicate])
            }
            (sort, choice) => form("$v := $i", [target, self.formula(sort, if choice < 6 { 2 } else { 0 })]),
        }
    }

    pub fn call(&mut self, targets: &Targets) -> Option<Node> {
        let integers: Vec<_> = targets.variables.iter().filter(|own| own.sort == 'i').collect();
        let callable = targets.links.iter().flatten().filter(|own| !own.has_output || !integers.is_empty());
        let callee = self.rng.choice(callable.collect::<Vec<_>>())?;
        let output = self.rng.choice(integers).filter(|_| callee.has_output).map(|own| own.name.clone());
        let are_sets = self.chance(70);
        let arguments = callee.inputs.iter().map(|sort| match *sort {
            FACTOR if are_sets => Some(form("{$i}", [self.formula('i', 0)])),
            'm' => self.name('m'),
            _ => Some(self.formula('i', 1)),
        });
        Some(Node::Call(output, callee.name.clone(), arguments.collect::<Option<_>>()?))
    }

    /// Asserts that queries return what the caller sees itself, which holds only if they mean the same instances.
    fn cross_check(&mut self, targets: &Targets) -> Option<Node> {
        let result = self.fresh();
        let checks = targets.links.iter().flatten().filter_map(|query| {
            let is_same = form("($i = $i)", [name(&result), name(query.returns.as_ref()?)]);
            let call = Node::Call(Some(result.clone()), query.name.clone(), Vec::new());
            Some(form(SEQUENCE, [call, form("ASSERT $p THEN $a END", [is_same, form("skip", [])])]))
        });
        let body = checks.reduce(|first, second| form(SEQUENCE, [first, second]))?;
        Some(Node::Form("VAR @0 IN @0 := $I ; $a END", vec![result], vec![Node::Number(0), body]))
    }

    /// `carrier` is the machine's deferred set or set parameter.
    pub fn operation(&mut self, label: String, targets: &Targets, carrier: Option<&str>) -> Operation {
        let (outer, mut inputs) = (self.names.len(), Vec::new());
        let mut input = |this: &mut Self, sort, domain| {
            inputs.push(Declared { name: this.fresh(), sort, domain });
            this.names.push((inputs[inputs.len() - 1].name.clone(), sort));
            name(&inputs[inputs.len() - 1].name)
        };
        let member = targets.variables.iter().find(|own| own.sort == 'm').zip(carrier);
        let (mut output, choice) = (None, self.rng.u32(..100));
        let body = match (choice, member) {
            (0..25, _) => {
                let result = name(output.insert(self.fresh()));
                let last = self.names.last().filter(|(_, sort)| *sort == 'i').map(|(own, _)| name(own));
                let value = last
                    .filter(|_| self.chance(40))
                    .or_else(|| self.name('i'))
                    .filter(|_| self.chance(85))
                    .unwrap_or_else(|| self.formula('i', 2));
                let answer = form("$v := $i", [result, value]);
                if self.chance(20) { form(PARALLEL, [answer, self.action(targets, 0)]) } else { answer }
            }
            (25..31, _) => {
                let [a, b] = [(); 2].map(|()| input(self, FACTOR, None));
                let products = [form("($i * $i)", [a.clone(), b.clone()]), form("($i * $i)", [b, a])];
                form("ASSERT $p THEN $a END", [form("($i = $i)", products), self.action(targets, 0)])
            }
            (31..60, Some((variable, carrier))) => {
                form("$v := $i", [name(&variable.name), input(self, 'm', (choice < 40).then(|| name(carrier)))])
            }
            (31..36, _) => {
                let untyped = input(self, 'i', None);
                let guard = form("($i <= $i)", [untyped, self.formula('i', 0)]);
                form("SELECT $p THEN $a END", [guard, self.action(targets, 1)])
            }
            (68..84, _) => self.cross_check(targets).unwrap_or_else(|| self.action(targets, 2)),
            (84.., _) => self.call(targets).unwrap_or_else(|| self.action(targets, 0)),
            (36..56, _) => {
                let high = self.rng.i64(1..3);
                input(self, 'i', Some(range(0, high)));
                self.action(targets, 2)
            }
            _ => self.action(targets, 2),
        };
        let mut precondition = typing(&inputs);
        precondition.extend(self.chance(if output.is_some() { 10 } else { 25 }).then(|| self.formula('p', 1)));
        self.names.truncate(outer);
        Operation { name: label, inputs, output, precondition, body }
    }
}
