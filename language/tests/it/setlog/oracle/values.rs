//! Values, and what the built-in constraints say of them.

use std::collections::BTreeSet;

use super::terms::Term;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Int(i128),
    Set(BTreeSet<Value>),
    Compound(String, Vec<Value>),
}

#[derive(Debug, PartialEq)]
pub enum Stop {
    /// The constraint at hand is false, and so is its negative.
    Fails,
    /// What {log} does here is not established, or the values are too large.
    Unsettled,
}

pub type Outcome<T> = Result<T, Stop>;

impl Value {
    pub fn pair(first: &Self, second: &Self) -> Self {
        Self::Compound("[]".into(), vec![first.clone(), second.clone()])
    }

    pub fn int(&self) -> Outcome<i128> {
        if let Self::Int(integer) = self { Ok(*integer) } else { Err(Stop::Fails) }
    }

    pub fn set(&self) -> Outcome<&BTreeSet<Self>> {
        if let Self::Set(members) = self { Ok(members) } else { Err(Stop::Fails) }
    }

    fn parts(&self) -> Option<(&Self, &Self)> {
        match self {
            Self::Compound(name, parts) if name == "[]" && parts.len() == 2 => Some((&parts[0], &parts[1])),
            _ => None,
        }
    }

    /// `None` for a set that is no relation.
    fn relation(&self) -> Outcome<Option<Vec<(&Self, &Self)>>> {
        Ok(self.set()?.iter().map(Self::parts).collect())
    }

    fn is_function(&self) -> Outcome<bool> {
        Ok(self.relation()?.is_some_and(|pairs| pairs.windows(2).all(|two| two[0].0 != two[1].0)))
    }

    pub fn term(&self) -> Term {
        match self {
            Self::Int(integer) => Term::Int(*integer),
            Self::Set(members) => Term::Call("{}".into(), members.iter().map(Self::term).collect()),
            Self::Compound(name, args) => Term::Call(name.clone(), args.iter().map(Self::term).collect()),
        }
    }
}

/// The truth of a constraint that gives no result; `None` for any other name.
pub fn test(name: &str, args: &[Value]) -> Option<Outcome<bool>> {
    let sets = |left: &Value, right: &Value, test: fn(&BTreeSet<Value>, &BTreeSet<Value>) -> bool| {
        Ok(test(left.set()?, right.set()?))
    };
    Some(match (name, args) {
        ("in", [member, set]) => Ok(set.set().is_ok_and(|set| set.contains(member))),
        ("subset", [part, whole]) => sets(part, whole, BTreeSet::is_subset),
        ("ssubset", [part, whole]) => sets(part, whole, |part, whole| part.is_subset(whole) && part != whole),
        ("disj", [left, right]) => sets(left, right, BTreeSet::is_disjoint),
        ("set", [value]) => Ok(value.set().is_ok()),
        ("integer", [value]) => Ok(value.int().is_ok()),
        ("pair", [value]) => Ok(value.parts().is_some()),
        ("rel", [value]) => value.relation().map(|pairs| pairs.is_some()),
        ("pfun", [value]) => value.is_function(),
        _ => return None,
    })
}

/// The last argument of a constraint, from the others. `None` where only its negative can hold.
pub fn result(name: &str, inputs: &[Value]) -> Outcome<Option<Value>> {
    let set = |members: &mut dyn Iterator<Item = &Value>| Some(Value::Set(members.cloned().collect()));
    Ok(match (name, inputs) {
        ("un", [left, right]) => set(&mut left.set()?.union(right.set()?)),
        ("inters", [left, right]) => set(&mut left.set()?.intersection(right.set()?)),
        ("diff", [left, right]) => set(&mut left.set()?.difference(right.set()?)),
        ("sdiff", [left, right]) => set(&mut left.set()?.symmetric_difference(right.set()?)),
        ("less", [whole, member]) if !whole.set()?.contains(member) => return Err(Stop::Unsettled),
        ("less", [whole, member]) => set(&mut whole.set()?.iter().filter(|own| *own != member)),
        ("id", [only]) => Some(Value::Set(only.set()?.iter().map(|own| Value::pair(own, own)).collect())),
        ("size", [only]) => Some(Value::Int(only.set()?.len() as i128)),
        ("smin" | "smax" | "sum", [only]) => {
            let integers: Outcome<Vec<_>> = only.set()?.iter().map(Value::int).collect();
            match (name, integers) {
                (_, Err(_)) => None,
                ("smin", Ok(all)) => all.first().copied().map(Value::Int),
                ("smax", Ok(all)) => all.last().copied().map(Value::Int),
                (_, Ok(all)) if all.iter().any(|own| *own < 0) => None,
                (_, Ok(all)) => Some(Value::Int(all.iter().sum())),
            }
        }
        ("apply" | "applyTo", [relation, from]) => {
            let pairs = relation.relation()?.unwrap_or_default();
            let images: Vec<_> = pairs.into_iter().filter(|pair| pair.0 == from).collect();
            (images.len() == 1 && (name == "applyTo" || relation.is_function()?)).then(|| images[0].1.clone())
        }
        ("dompf", [function]) => relational("dom", inputs)?.filter(|_| function.is_function() == Ok(true)),
        ("drespf", [_, function]) => relational("dres", inputs)?.filter(|_| function.is_function() == Ok(true)),
        ("comppf", _) => relational("comp", inputs)?.filter(|_| inputs.iter().all(|own| own.is_function() == Ok(true))),
        _ => relational(name, inputs)?,
    })
}

fn relational(name: &str, inputs: &[Value]) -> Outcome<Option<Value>> {
    inputs.iter().try_for_each(|input| input.set().map(drop))?;
    let (first, last) = (&inputs[0], &inputs[inputs.len() - 1]);
    let (relation, other) = if matches!(name, "dres" | "dares") { (last, first) } else { (first, last) };
    let Some(pairs) = relation.relation()? else { return Ok(None) };
    let (pairs, set) = (pairs.into_iter(), other.set()?);
    let pair = |(from, to)| Value::pair(from, to);
    Ok(Some(Value::Set(match (name, other.relation()?) {
        ("dom", _) => pairs.map(|(from, _)| from.clone()).collect(),
        ("ran", _) => pairs.map(|(_, to)| to.clone()).collect(),
        ("inv", _) => pairs.map(|(from, to)| pair((to, from))).collect(),
        ("dres" | "dares", _) => pairs.filter(|own| set.contains(own.0) == (name == "dres")).map(pair).collect(),
        ("rres" | "rares", _) => pairs.filter(|own| set.contains(own.1) == (name == "rres")).map(pair).collect(),
        ("rimg", _) => pairs.filter(|own| set.contains(own.0)).map(|(_, to)| to.clone()).collect(),
        ("comp" | "oplus", None) => return Ok(None),
        ("comp", Some(next)) => {
            let ends = |(from, middle)| next.iter().filter(move |own| own.0 == middle).map(move |own| (from, own.1));
            pairs.flat_map(ends).map(pair).collect()
        }
        ("oplus", Some(new)) => {
            pairs.filter(|old| new.iter().all(|own| own.0 != old.0)).chain(new.iter().copied()).map(pair).collect()
        }
        _ => panic!("no constraint is called {name}"),
    })))
}

pub fn arithmetic(name: &str, args: &[i128]) -> Outcome<i128> {
    let value = match (name, args) {
        ("div" | "mod" | "//" | "rem", [_, 0]) => return Err(Stop::Fails),
        (_, [a, b]) if a.abs().max(b.abs()) > 1 << 40 => return Err(Stop::Unsettled),
        ("-", [a]) => -a,
        ("abs", [a]) => a.abs(),
        ("+", [a, b]) => a + b,
        ("-", [a, b]) => a - b,
        ("*", [a, b]) => a * b,
        ("**", [a, b]) => a.pow(*b as u32),
        ("//", [a, b]) => a / b,
        ("rem", [a, b]) => a % b,
        ("mod", [a, b]) => (a % b + b) % b,
        ("div", [a, b]) => (a - (a % b + b) % b) / b,
        ("min", [a, b]) => *a.min(b),
        ("max", [a, b]) => *a.max(b),
        _ => return Err(Stop::Unsettled),
    };
    Ok(value)
}
