//! The value of a generated formula, read from left to right.

use std::collections::BTreeSet;

use super::grammar::{BOTH, LEFT_TRIPLES, RIGHT_TRIPLES};
use super::node::Node;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Int(i64),
    Pair(Box<(Value, Value)>),
    Set(BTreeSet<Value>),
}

pub fn pair(first: Value, second: Value) -> Value {
    Value::Pair(Box::new((first, second)))
}

/// The values of names. Whatever is evaluated in it gives `None` if it is ill defined or ill typed.
#[derive(Clone)]
pub struct Frame<'a> {
    /// The declared names, with their positions in `cells`.
    pub scope: &'a [(String, usize)],
    pub cells: Vec<Value>,
    pub locals: Vec<(&'a str, Value)>,
    /// The value of `x$0` in `x :(P)`.
    pub old: Value,
}

impl<'a> Frame<'a> {
    pub fn new(scope: &'a [(String, usize)], cells: Vec<Value>) -> Self {
        Self { scope, cells, locals: Vec::new(), old: Value::Int(0) }
    }

    pub fn place(&mut self, name: &str) -> &mut Value {
        match self.locals.iter_mut().rfind(|(own, _)| *own == name) {
            Some((_, value)) => value,
            None if name.ends_with("$0") => &mut self.old,
            None => &mut self.cells[self.scope.iter().find(|(own, _)| own == name).expect(name).1],
        }
    }

    pub fn with<T>(&mut self, name: &'a str, value: Value, work: impl FnOnce(&mut Self) -> T) -> T {
        self.locals.push((name, value));
        let result = work(self);
        self.locals.pop();
        result
    }

    pub fn int(&mut self, node: &'a Node) -> Option<i64> {
        if let Value::Int(number) = self.value(node)? { Some(number) } else { None }
    }

    pub fn set(&mut self, node: &'a Node) -> Option<BTreeSet<Value>> {
        if let Value::Set(members) = self.value(node)? { Some(members) } else { None }
    }

    /// The members of the domain that meet the predicate, which must be defined for all.
    pub fn such_that(&mut self, name: &'a str, domain: &'a Node, predicate: &'a Node) -> Option<BTreeSet<Value>> {
        let mut kept = BTreeSet::new();
        for member in self.set(domain)? {
            kept.extend(self.with(name, member.clone(), |this| this.holds(predicate))?.then_some(member));
        }
        Some(kept)
    }

    pub fn value(&mut self, node: &'a Node) -> Option<Value> {
        use Value::{Int, Set};
        let (template, bound, parts) = match node {
            Node::Number(number) => return Some(Int(*number)),
            Node::Name(name) => return Some(self.place(name).clone()),
            Node::Form(template, bound, parts) => (*template, bound, parts.as_slice()),
            Node::Call(..) => unreachable!("{node:?}"),
        };
        Some(match (template, parts) {
            ("($i..$i)", [a, b]) => Set((self.int(a)?..=self.int(b)?).map(Int).collect()),
            ("($i + $i)", [a, b]) => Int(self.int(a)? + self.int(b)?),
            ("($i - $i)", [a, b]) => Int(self.int(a)? - self.int(b)?),
            ("($i / $i)", [a, b]) => Int(self.int(a)?.checked_div(self.int(b)?)?),
            ("($i mod 2)", [a]) => Int(self.int(a).filter(|number| *number >= 0)? % 2),
            ("($i * $i)", [a, b]) => match (self.value(a)?, self.value(b)?) {
                (Int(a), Int(b)) => Int(a * b),
                (Set(a), Set(b)) => Set(a.iter().flat_map(|a| b.iter().map(|b| pair(a.clone(), b.clone()))).collect()),
                _ => return None,
            },
            ("card($s)", [set]) => Int(self.set(set)?.len() as i64),
            ("max($s)", [set]) => self.set(set)?.pop_last()?,
            ("($s * {1})($m)", [set, at]) => self.set(set)?.contains(&self.value(at)?).then_some(Int(1))?,
            ("card(dom($t))", [triples]) => {
                let first = |own| if let Value::Pair(own) = own { Some(own.0) } else { None };
                Int(self.set(triples)?.into_iter().map(first).collect::<Option<BTreeSet<_>>>()?.len() as i64)
            }
            ("(%@0.(@0 : $S | $i))($I)", [domain, body, at]) => {
                let (at, mut image) = (self.value(at)?, None);
                for member in self.set(domain)? {
                    let value = self.with(&bound[0], member.clone(), |this| this.value(body))?;
                    image = image.or((member == at).then_some(value));
                }
                image?
            }
            ("(LET @0 BE @0 = $I IN $i END)", [value, body]) => {
                let value = self.value(value)?;
                self.with(&bound[0], value, |this| this.value(body))?
            }
            (RIGHT_TRIPLES | LEFT_TRIPLES, [predicate]) => {
                let mut triples = BTreeSet::new();
                for bits in 0..8 {
                    let ([x, y, z], mut inner) = ([0, 1, 2].map(|bit| Int(bits >> bit & 1)), self.clone());
                    inner.locals.extend(bound.iter().map(String::as_str).zip([&x, &y, &z].map(Value::clone)));
                    let triple = if template == LEFT_TRIPLES { pair(pair(x, y), z) } else { pair(x, pair(y, z)) };
                    triples.extend(inner.holds(predicate)?.then_some(triple));
                }
                Set(triples)
            }
            ("{$i}", [member]) => Set([self.value(member)?].into()),
            ("($s \\/ $s)", [a, b]) => Set(&self.set(a)? | &self.set(b)?),
            ("($s - $s)", [a, b]) => Set(&self.set(a)? - &self.set(b)?),
            ("{@0 | @0 : $S & $p}", [domain, predicate]) => Set(self.such_that(&bound[0], domain, predicate)?),
            ("POW($s)", [set]) => {
                let mut subsets = vec![BTreeSet::new()];
                for member in self.set(set)? {
                    subsets.extend(subsets.clone().iter().map(|own| own | &[member.clone()].into()));
                }
                Set(subsets.into_iter().map(Set).collect())
            }
            _ => self.value_in_sets(template, bound, parts)?,
        })
    }

    pub fn holds(&mut self, node: &'a Node) -> Option<bool> {
        let Node::Form(template, bound, parts) = node else { unreachable!("{node:?}") };
        Some(match (*template, parts.as_slice()) {
            ("($i = $i)", [a, b]) => self.value(a)? == self.value(b)?,
            ("($i /= $i)", [a, b]) => self.value(a)? != self.value(b)?,
            ("($i <= $i)", [a, b]) => self.int(a)? <= self.int(b)?,
            ("($i < $i)", [a, b]) => self.int(a)? < self.int(b)?,
            ("($i : $s)", [member, set]) => self.set(set)?.contains(&self.value(member)?),
            ("($s <: $s)", [a, b]) => self.set(a)?.is_subset(&self.set(b)?),
            ("not($p)", [a]) => !self.holds(a)?,
            (BOTH, [a, b]) => self.holds(a)? && self.holds(b)?,
            ("($p or $p)", [a, b]) => self.holds(a)? || self.holds(b)?,
            ("($p => $p)", [a, b]) => !self.holds(a)? || self.holds(b)?,
            ("!@0.(@0 : $S => $p)", [domain, body]) => self.such_that(&bound[0], domain, body)? == self.set(domain)?,
            ("#@0.(@0 : $S & $p)", [domain, body]) => !self.such_that(&bound[0], domain, body)?.is_empty(),
            _ => self.holds_in_sets(template, bound, parts)?,
        })
    }

    pub fn all_hold(&mut self, conjuncts: &'a [Node]) -> Option<bool> {
        conjuncts.iter().try_fold(true, |all, conjunct| Some(all && self.holds(conjunct)?))
    }
}
