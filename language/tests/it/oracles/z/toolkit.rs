//! Expressions of the toolkit, written with no more brackets than they need, against an interpreter.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::super::{Tally, Verdicts};

/// A number is `{(n, 0)}`, a truth is the number 0 or 1, and a set of numbers has 0 for every second part.
type Value = BTreeSet<(i64, i64)>;
type Meaning = fn(&Value, &Value) -> Option<Value>;

fn number(value: impl Into<i64>) -> Option<Value> {
    Some([(value.into(), 0)].into())
}

fn n(value: &Value) -> i64 {
    value.first().unwrap().0
}

fn set(members: impl IntoIterator<Item = i64>) -> Option<Value> {
    Some(members.into_iter().map(|own| (own, 0)).collect())
}

fn has(set: &Value, member: i64) -> bool {
    set.iter().any(|own| own.0 == member)
}

fn kept(pairs: &Value, keeps: impl Fn(i64, i64) -> bool) -> Option<Value> {
    Some(pairs.iter().copied().filter(|own| keeps(own.0, own.1)).collect())
}

fn items(sequence: &Value) -> Vec<i64> {
    sequence.iter().map(|own| own.1).collect()
}

fn sequence(items: impl IntoIterator<Item = i64>) -> Option<Value> {
    Some((1..).zip(items).collect())
}

fn composed(r: &Value, s: &Value) -> Value {
    r.iter().flat_map(|a| s.iter().filter(|b| a.1 == b.0).map(|b| (a.0, b.1))).collect()
}

fn inverse(r: &Value) -> Value {
    r.iter().map(|own| (own.1, own.0)).collect()
}

fn is_function(r: &Value) -> bool {
    set(r.iter().map(|own| own.0)).unwrap().len() == r.len()
}

fn only(r: &Value, argument: i64) -> Option<Value> {
    let images = items(&kept(r, |x, _| x == argument)?);
    number(*images.first().filter(|_| images.len() == 1)?)
}

fn floor(a: i64, b: i64) -> Option<i64> {
    (b != 0).then(|| (a as f64 / b as f64).floor() as i64)
}

/// Whether `r` is a function from `s` to `0..2`, and perhaps injective, total or surjective.
fn arrow(r: &Value, s: &Value, [injective, total, surjective]: [bool; 3]) -> Option<Value> {
    let is_inside = r.iter().all(|own| has(s, own.0) && (0..=2).contains(&own.1)) && is_function(r);
    let is_onto = (0..=2).all(|own| has(&inverse(r), own));
    number(
        is_inside
            && (!injective || is_function(&inverse(r)))
            && (!total || r.len() == s.len())
            && (!surjective || is_onto),
    )
}

const CLOSED: u8 = 30;

/// The text with `A` and `B` for the operands; its level, and the least that each operand may have; their types and its
/// own, out of Number, Set, Relation, seQuence and Predicate; and its value.
#[rustfmt::skip]
const FORMS: &[(&str, [u8; 3], &str, Meaning)] = &[
    ("A + B", [13, 13, 14], "NNN", |a, b| number(n(a) + n(b))),
    ("A - B", [13, 13, 14], "NNN", |a, b| number(n(a) - n(b))),
    ("A * B", [14, 14, 15], "NNN", |a, b| number(n(a) * n(b))),
    ("A \\div B", [14, 14, 15], "NNN", |a, b| number(floor(n(a), n(b))?)),
    ("A \\mod B", [14, 14, 15], "NNN", |a, b| number(n(a) - n(b) * floor(n(a), n(b))?)),
    ("- A", [20, 21, 0], "N-N", |a, _| number(-n(a))),
    ("succ~A", [21, 22, 0], "N-N", |a, _| number(Some(n(a)).filter(|own| *own >= 0)? + 1)),
    ("\\# A", [20, 22, 0], "S-N", |a, _| number(a.len() as i64)),
    ("\\# A", [20, 22, 0], "R-N", |a, _| number(a.len() as i64)),
    ("\\# A", [20, 22, 0], "Q-N", |a, _| number(a.len() as i64)),
    ("min~A", [21, 22, 0], "S-N", |a, _| number(a.first()?.0)),
    ("max~A", [21, 22, 0], "S-N", |a, _| number(a.last()?.0)),
    ("A~B", [21, 21, 22], "RNN", |a, b| only(a, n(b))),
    ("A~B", [21, 21, 22], "QNN", |a, b| only(a, n(b))),
    ("head~A", [21, 22, 0], "Q-N", |a, _| number(a.first()?.1)),
    ("last~A", [21, 22, 0], "Q-N", |a, _| number(a.last()?.1)),
    ("(\\mu k: A | k > 0 @ k + 1)", [CLOSED, 0, 0], "S-N", |a, _| only(&inverse(&kept(a, |k, _| k > 0)?), 0).and_then(|k| number(n(&k) + 1))),
    ("(A, 0, B).3 - first(A, B)", [13, 0, 0], "NNN", |a, b| number(n(b) - n(a))),
    ("items~A \\bcount B", [15, 22, 16], "QNN", |a, b| number(kept(a, |_, y| y == n(b))?.len() as i64)),
    ("A \\upto B", [12, 13, 13], "NNS", |a, b| set(n(a)..=n(b))),
    ("A \\cup B", [13, 13, 14], "SSS", |a, b| Some(a | b)),
    ("A \\setminus B", [13, 13, 14], "SSS", |a, b| Some(a - b)),
    ("A \\cap B", [14, 14, 15], "SSS", |a, b| Some(a & b)),
    ("(A \\symdiff B)", [CLOSED, 13, 13], "SSS", |a, b| Some(a ^ b)),
    ("\\bigcup \\{ A, B \\}", [21, 0, 0], "SSS", |a, b| Some(a | b)),
    ("\\bigcap \\{ A, B \\}", [21, 0, 0], "SSS", |a, b| Some(a & b)),
    ("\\dom A", [21, 22, 0], "R-S", |a, _| set(a.iter().map(|own| own.0))),
    ("\\ran A", [21, 22, 0], "Q-S", |a, _| set(items(a))),
    ("A \\limg B \\rimg", [22, 22, 0], "RSS", |a, b| set(items(&kept(a, |x, _| has(b, x))?))),
    ("\\{ k: A; j: B | k < j @ k + j \\}", [CLOSED, 0, 0], "SSS", |a, b| set(a.iter().flat_map(|k| b.iter().filter(|j| k.0 < j.0).map(|j| k.0 + j.0)))),
    ("A \\cross B", [10, 11, 11], "SSR", |a, b| Some(composed(a, &inverse(b)))),
    ("A \\comp B", [14, 14, 15], "RRR", |a, b| Some(composed(a, b))),
    ("A \\circ B", [14, 14, 15], "RRR", |a, b| Some(composed(b, a))),
    ("A \\cup B", [13, 13, 14], "RQR", |a, b| Some(a | b)),
    ("A \\oplus B", [15, 15, 16], "RRR", |a, b| Some(&kept(a, |x, _| !has(b, x))? | b)),
    ("A \\dres B", [16, 17, 17], "SRR", |a, b| kept(b, |x, _| has(a, x))),
    ("A \\ndres B", [16, 17, 17], "SRR", |a, b| kept(b, |x, _| !has(a, x))),
    ("A \\rres B", [16, 16, 17], "RSR", |a, b| kept(a, |_, y| has(b, y))),
    ("A \\nrres B", [16, 16, 17], "RSR", |a, b| kept(a, |_, y| !has(b, y))),
    ("A \\inv", [22, 22, 0], "R-R", |a, _| Some(inverse(a))),
    ("A \\plus", [22, 22, 0], "R-R", |a, _| Some((0..a.len()).fold(a.clone(), |all, _| &all | &composed(&all, a)))),
    ("A \\bsup 2 \\esup", [22, 22, 0], "R-R", |a, _| Some(composed(a, a))),
    ("\\id A", [20, 21, 0], "S-R", |a, _| Some(a.iter().map(|own| (own.0, own.0)).collect())),
    ("(\\lambda k: A @ 2 * k)", [CLOSED, 0, 0], "S-R", |a, _| Some(a.iter().map(|own| (own.0, 2 * own.0)).collect())),
    ("\\{ k: A @ k * k \\mapsto k \\}", [CLOSED, 0, 0], "S-R", |a, _| Some(a.iter().map(|own| (own.0 * own.0, own.0)).collect())),
    ("A \\cat B", [13, 13, 14], "QQQ", |a, b| sequence([items(a), items(b)].concat())),
    ("\\dcat \\langle A, B \\rangle", [21, 0, 0], "QQQ", |a, b| sequence([items(a), items(b)].concat())),
    ("rev~A", [21, 22, 0], "Q-Q", |a, _| sequence(items(a).into_iter().rev())),
    ("tail~A", [21, 22, 0], "Q-Q", |a, _| sequence(items(a).split_first()?.1.to_vec())),
    ("front~A", [21, 22, 0], "Q-Q", |a, _| sequence(items(a).split_last()?.1.to_vec())),
    ("A \\filter B", [14, 14, 15], "QSQ", |a, b| sequence(items(&kept(a, |_, y| has(b, y))?))),
    ("A \\extract B", [14, 14, 15], "SQQ", |a, b| sequence(items(&kept(b, |x, _| has(a, x))?))),
    ("squash~A", [21, 22, 0], "R-Q", |a, _| sequence(items(Some(a).filter(|a| is_function(a) && a.iter().all(|own| own.0 > 0))?))),
    ("A > B", [5, 6, 6], "NNP", |a, b| number(n(a) > n(b))),
    ("A < B \\leq 2", [5, 6, 6], "NNP", |a, b| number(n(a) < n(b) && n(b) <= 2)),
    ("A \\notin B", [5, 6, 6], "NSP", |a, b| number(!has(b, n(a)))),
    ("A \\subset B", [5, 6, 6], "SSP", |a, b| number(a.is_subset(b) && a != b)),
    ("A \\in \\power_1 B", [5, 6, 21], "SSP", |a, b| number(a.is_subset(b) && !a.is_empty())),
    ("\\disjoint \\langle A, B \\rangle", [5, 0, 0], "SSP", |a, b| number(a.is_disjoint(b))),
    ("\\{ 5 \\mapsto A, 7 \\mapsto B \\} \\partition 0 \\upto 1", [5, 12, 12], "SSP", |a, b| number(a.is_disjoint(b) && Some(a | b) == set([0, 1]))),
    ("A \\prefix B", [5, 6, 6], "QQP", |a, b| number(items(b).starts_with(&items(a)))),
    ("A \\suffix B", [5, 6, 6], "QQP", |a, b| number(items(b).ends_with(&items(a)))),
    ("A \\inseq B", [5, 6, 6], "QQP", |a, b| number((0..=b.len()).any(|at| items(b)[at..].starts_with(&items(a))))),
    ("A \\in \\iseq B", [5, 6, 21], "QSP", |a, b| number(is_function(&inverse(a)) && items(a).iter().all(|own| has(b, *own)))),
    ("A \\in \\seq_1 \\num", [5, 6, 0], "R-P", |a, _| number(!a.is_empty() && sequence(items(a)).as_ref() == Some(a))),
    ("A \\in B \\pfun 0 \\upto 2", [5, 6, 10], "RSP", |a, b| arrow(a, b, [false, false, false])),
    ("A \\in B \\fun 0 \\upto 2", [5, 6, 10], "RSP", |a, b| arrow(a, b, [false, true, false])),
    ("A \\in B \\finj 0 \\upto 2", [5, 6, 10], "RSP", |a, b| arrow(a, b, [true, false, false])),
    ("A \\in B \\inj 0 \\upto 2", [5, 6, 10], "RSP", |a, b| arrow(a, b, [true, true, false])),
    ("A \\in B \\psurj 0 \\upto 2", [5, 6, 10], "RSP", |a, b| arrow(a, b, [false, false, true])),
    ("A \\in B \\bij 0 \\upto 2", [5, 6, 10], "RSP", |a, b| arrow(a, b, [true, true, true])),
    ("\\lnot A", [4, 4, 0], "P-P", |a, _| number(n(a) == 0)),
    ("A \\iff B", [0, 0, 1], "PPP", |a, b| number(a == b)),
    ("A \\implies B", [1, 2, 1], "PPP", |a, b| number(n(a) <= n(b))),
    ("A \\lor B", [2, 2, 3], "PPP", |a, b| number(n(a) | n(b))),
    ("A \\land B", [3, 3, 4], "PPP", |a, b| number(n(a) & n(b))),
];

fn literal(value: &Value, kind: char) -> String {
    let each = |part: fn(&(i64, i64)) -> String| Vec::from_iter(value.iter().map(part)).join(", ");
    match kind {
        'N' => format!("({})", n(value)),
        'P' => (n(value) == 1).to_string(),
        'S' if value.is_empty() => "\\emptyset[\\num]".to_owned(),
        'S' => format!("\\{{ {} \\}}", each(|own| own.0.to_string())),
        _ if value.is_empty() => "\\emptyset[\\num \\cross \\num]".to_owned(),
        'R' => format!("\\{{ {} \\}}", each(|own| format!("{} \\mapsto {}", own.0, own.1))),
        _ => format!("\\langle {} \\rangle", each(|own| own.1.to_string())),
    }
}

struct Author {
    rng: Rng,
    /// Of variables that each have one value.
    declarations: Vec<String>,
}

impl Author {
    fn value(&mut self, kind: char) -> Value {
        let (count, rng) = (self.rng.usize(..4), &mut self.rng);
        match kind {
            'N' => number(rng.i64(-3..5)),
            'P' => number(rng.bool()),
            'S' => set((0..count + 1).map(|_| rng.i64(-1..4)).skip(usize::from(count == 0))),
            'R' => Some((0..count).map(|_| (rng.i64(0..4), rng.i64(0..3))).collect()),
            _ => sequence((0..count).map(|_| rng.i64(0..3))),
        }
        .unwrap()
    }

    /// Its text, its level and its value.
    fn term(&mut self, kind: char, depth: usize) -> (String, u8, Option<Value>) {
        if depth == 0 && kind != 'P' {
            let (value, name) = (self.value(kind), format!("v{}", self.declarations.len()));
            if self.rng.bool() {
                return (literal(&value, kind), CLOSED, Some(value));
            }
            let only = format!("{name}: \\{{ {} \\}}", literal(&value, kind));
            self.declarations.push(if kind == 'Q' && self.rng.bool() {
                format!("{name}: \\seq \\num; {only}")
            } else {
                only
            });
            return (name, CLOSED, Some(value));
        }
        let is_connective = kind == 'P' && self.rng.usize(..3) < depth;
        let fits = |form: &&(_, _, &str, _)| form.2.ends_with(kind) && form.2.starts_with('P') == is_connective;
        let (template, levels, kinds, meaning) = self.rng.choice(Vec::from_iter(FORMS.iter().filter(fits))).unwrap();
        let [(a, left), (b, right)] = [0, 1].map(|position| match kinds.chars().nth(position).unwrap() {
            '-' => (String::new(), Some(Value::new())),
            kind => {
                let below = if kind == 'P' { depth - 1 } else { self.rng.usize(..depth.max(1)) };
                let (text, level, value) = self.term(kind, below);
                (if level < levels[position + 1] { format!("({text})") } else { text }, value)
            }
        });
        // A connective needs its right side only where the left does not decide.
        let decides = |truth| left.as_ref().is_some_and(|own| n(own) == truth);
        let is_skipped =
            kinds.starts_with("PP") && decides(i64::from(template.contains("lor"))) && !template.contains("iff");
        let right = if is_skipped { number(0) } else { right };
        let value = left.zip(right).and_then(|(left, right)| meaning(&left, &right));
        (template.replace('A', &a).replace('B', &b), levels[0], value)
    }
}

#[test]
fn an_expression_has_the_value_that_an_interpreter_gives_it() {
    let tally = Tally::of_seeds(800, |tally, rng| {
        let mut author = Author { rng, declarations: vec!["unused: \\num".to_owned()] };
        let kind = author.rng.choice(['N', 'S', 'R', 'Q', 'P', 'P']).unwrap();
        let (text, _, value) = author.term(kind, 3);
        let (mut document, mut expected) = (String::new(), Verdicts::new());
        for (name, other) in
            [("same", value.clone().unwrap_or_else(|| author.value(kind))), ("other", author.value(kind))]
        {
            let claim = format!("({text}) {} {}", if kind == 'P' { "\\iff" } else { "=" }, literal(&other, kind));
            let declarations = author.declarations.join("; ");
            document += &format!("\\begin{{theorem}}{{{name}}} \\forall {declarations} @ {claim} \\end{{theorem}}\n");
            expected.insert(name.to_owned(), value.as_ref().map_or("undefined", |own| super::verdict(*own == other)));
        }
        tally.expect_z(document, &expected);
    });
    assert!(
        ["proved", "refuted", "undefined"].iter().all(|own| tally.share(own) > 0.1)
            && tally.share("partly unknown") < 0.1
    );
}
