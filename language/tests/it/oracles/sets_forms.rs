//! The values of the forms that only `.sets` has. A sequence is a list here, and a record the pair of `a` and `b`.

use std::collections::BTreeSet;

use super::evaluate::Value::{Int, Pair, Set};
use super::evaluate::{Frame, Value, pair};
use super::node::Node;

pub fn sequence(items: impl IntoIterator<Item = i64>) -> Value {
    Set(items.into_iter().zip(1..).map(|(item, position)| pair(Int(position), Int(item))).collect())
}

fn numbers(value: Value) -> (i64, i64) {
    match value {
        Pair(parts) if let (Int(first), Int(second)) = *parts => (first, second),
        _ => unreachable!("{value:?}"),
    }
}

fn as_list(pairs: &[(i64, i64)]) -> Option<Vec<i64>> {
    pairs.iter().zip(1..).map(|((index, item), position)| (*index == position).then_some(*item)).collect()
}

impl<'a> Frame<'a> {
    fn pairs(&mut self, node: &'a Node) -> Option<Vec<(i64, i64)>> {
        Some(self.set(node)?.into_iter().map(numbers).collect())
    }

    fn list(&mut self, node: &'a Node) -> Option<Vec<i64>> {
        as_list(&self.pairs(node)?)
    }

    /// The result for each member, which the bound names stand for or, if they are two, for whose parts.
    fn each<T>(
        &mut self,
        bound: &'a [String],
        members: BTreeSet<Value>,
        mut work: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<(Value, T)>> {
        let result = |member: Value| {
            let result = match (bound, member.clone()) {
                ([first, second], Pair(parts)) => {
                    self.with(first, parts.0.clone(), |this| this.with(second, parts.1, &mut work))
                }
                (_, whole) => self.with(&bound[0], whole, &mut work),
            };
            Some((member, result?))
        };
        members.into_iter().map(result).collect()
    }

    fn each_int(&mut self, bound: &'a [String], members: BTreeSet<Value>, body: &'a Node) -> Option<Vec<i64>> {
        Some(self.each(bound, members, |this| this.int(body))?.into_iter().map(|(_, number)| number).collect())
    }

    pub fn value_in_sets(&mut self, template: &str, bound: &'a [String], parts: &'a [Node]) -> Option<Value> {
        Some(match (template, parts) {
            ("[]" | "[$i]" | "[$i, $i]", items) => {
                sequence(items.iter().map(|own| self.int(own)).collect::<Option<Vec<_>>>()?)
            }
            ("($q ^ $q)", [a, b]) => sequence([self.list(a)?, self.list(b)?].concat()),
            ("tail($q)", [a]) => sequence(self.list(a)?.split_first()?.1.to_vec()),
            ("front($q)", [a]) => sequence(self.list(a)?.split_last()?.1.to_vec()),
            ("rev($q)", [a]) => sequence(self.list(a)?.into_iter().rev()),
            ("take($q, $i)" | "drop($q, $i)", [a, count]) => {
                let items = self.list(a)?;
                let (taken, left) = items.split_at_checked(self.int(count)?.try_into().ok()?)?;
                sequence(if template.starts_with("take") { taken } else { left }.to_vec())
            }
            ("head($q)", [a]) => Int(*self.list(a)?.first()?),
            ("last($q)", [a]) => Int(*self.list(a)?.last()?),
            ("card($q)", [a]) => Int(self.set(a)?.len() as i64),
            ("ran($q)", [a]) => Set(self.pairs(a)?.into_iter().map(|(_, item)| Int(item)).collect()),
            ("$q($i)", [a, at]) => {
                let (pairs, at) = (self.pairs(a)?, self.int(at)?);
                let [(_, image)] = Vec::from_iter(pairs.into_iter().filter(|own| own.0 == at))[..] else { return None };
                Int(image)
            }
            ("closure($q)", [a]) => {
                let mut paths = self.pairs(a)?;
                while let Some(longer) = (paths.iter())
                    .flat_map(|one| paths.iter().filter(|next| one.1 == next.0).map(|next| (one.0, next.1)))
                    .find(|own| !paths.contains(own))
                {
                    paths.push(longer);
                }
                Set(paths.into_iter().map(|(from, to)| pair(Int(from), Int(to))).collect())
            }
            ("R(a: $i, b: $i)", [a, b]) | ("R(b: $i, a: $i)", [b, a]) => pair(self.value(a)?, self.value(b)?),
            ("($r with b: $i)", [old, b]) => pair(Int(numbers(self.value(old)?).0), self.value(b)?),
            ("same($r)", [own]) => self.value(own)?,
            ("$r.a", [own]) => Int(numbers(self.value(own)?).0),
            ("$r.b", [own]) => Int(numbers(self.value(own)?).1),
            ("fst(same(($i, $i)))", [wanted, other]) | ("snd(($i, $i))", [other, wanted]) => {
                self.value(other).and(self.value(wanted))?
            }
            ("abs($i)", [a]) => Int(self.int(a)?.abs()),
            ("(-2 ** min({$i, 3}))", [a]) => Int(-(2i64.pow(self.int(a)?.min(3).try_into().ok()?))),
            ("{@0 |-> $i for @0: $S}", [body, domain]) => {
                let domain = self.set(domain)?;
                Set(self
                    .each(bound, domain, |this| this.value(body))?
                    .into_iter()
                    .map(|(key, value)| pair(key, value))
                    .collect())
            }
            ("sum($i for @0: $S)" | "sum($i for (@0, @1): $Q)", [body, domain]) => {
                let domain = self.set(domain)?;
                Int(self.each_int(bound, domain, body)?.into_iter().sum())
            }
            ("product($i for @0: 0..1)", [body]) => {
                Int(self.each_int(bound, [Int(0), Int(1)].into(), body)?.into_iter().product())
            }
            ("sum($i for @0: $S | $p)" | "{$i for @0: $S | $p}", [body, domain, condition]) => {
                let domain = self.such_that(&bound[0], domain, condition)?;
                let values = self.each_int(bound, domain, body)?.into_iter();
                if template.starts_with("sum") { Int(values.sum()) } else { Set(values.map(Int).collect()) }
            }
            ("union({$s for @0: $S})" | "inter({$s for @0: $S})", [body, domain]) => {
                let domain = self.set(domain)?;
                let sets = self.each(bound, domain, |this| this.set(body))?.into_iter().map(|(_, set)| set);
                Set(if template.starts_with("union") {
                    sets.flatten().collect()
                } else {
                    sets.reduce(|all, own| &all & &own)?
                })
            }
            ("dom({(@0, @1): $Q | $p})", [domain, condition]) => {
                let domain = self.set(domain)?;
                let kept = self.each(bound, domain, |this| this.holds(condition))?.into_iter().filter(|own| own.1);
                Set(kept.map(|(member, _)| Int(numbers(member).0)).collect())
            }
            _ => unreachable!("{template}"),
        })
    }

    pub fn holds_in_sets(&mut self, template: &str, bound: &'a [String], parts: &'a [Node]) -> Option<bool> {
        Some(match (template, parts) {
            ("($q = $q)" | "($r = $r)", [a, b]) => self.value(a)? == self.value(b)?,
            ("($q in Seq($s))", [a, items]) => {
                let (pairs, items) = (self.pairs(a)?, self.set(items)?);
                as_list(&pairs).is_some_and(|list| list.into_iter().all(|own| items.contains(&Int(own))))
            }
            ("($r in R)", [a]) => (0..=1).contains(&numbers(self.value(a)?).1),
            ("(forall (@0, @1): $Q | $p)", [domain, body]) => {
                let domain = self.set(domain)?;
                self.each(bound, domain, |this| this.holds(body))?.into_iter().all(|own| own.1)
            }
            _ => unreachable!("{template}"),
        })
    }
}
