//! Random formulas over small values. Some are ill defined.

use fastrand::Rng;

use super::node::{Node, form, holes, range};

pub const BOTH: &str = "($p & $p)";
pub const RIGHT_TRIPLES: &str = "{@0, (@1, @2) | @0 : 0..1 & @1 : 0..1 & @2 : 0..1 & $p}";
pub const LEFT_TRIPLES: &str = "{@0, @1, @2 | @0 : 0..1 & @1 : 0..1 & @2 : 0..1 & $p}";

/// Each form's sort, its weight, and its template in B and, if it has one, in `.sets`.
pub const FORMS: &[(char, usize, &str, &str)] = &[
    ('i', 5, "($i + $i)", "($i + $i)"),
    ('i', 5, "($i - $i)", "($i - $i)"),
    ('i', 1, "($i / $i)", "($i / $i)"),
    ('i', 1, "($i mod 2)", "($i mod 2)"),
    ('i', 4, "card($s)", "card($s)"),
    ('i', 1, "max($s)", "max($s)"),
    ('i', 1, "card(dom($t))", ""),
    ('i', 1, "(%@0.(@0 : $S | $i))($I)", ""),
    ('i', 2, "(LET @0 BE @0 = $I IN $i END)", "(let @0 == $I | $i)"),
    ('t', 2, RIGHT_TRIPLES, ""),
    ('t', 1, LEFT_TRIPLES, ""),
    ('s', 2, "{$i}", "{$i}"),
    ('s', 2, "($i..$i)", "($i..$i)"),
    ('s', 1, "($s \\/ $s)", "($s \\/ $s)"),
    ('s', 1, "($s - $s)", "($s \\ $s)"),
    ('s', 3, "{@0 | @0 : $S & $p}", "{@0: $S | $p}"),
    ('c', 3, "($i = $i)", "($i = $i)"),
    ('c', 3, "($i <= $i)", "($i <= $i)"),
    ('c', 1, "($i < $i)", "($i < $i)"),
    ('c', 1, "($i /= $i)", "($i /= $i)"),
    ('p', 2, "($i : $s)", "($i in $s)"),
    ('p', 1, "($s <: $s)", "($s <: $s)"),
    ('p', 1, "not($p)", "(not $p)"),
    ('p', 1, BOTH, BOTH),
    ('p', 2, "($p or $p)", "($p or $p)"),
    ('p', 1, "($p => $p)", "($p => $p)"),
    ('p', 2, "!@0.(@0 : $S => $p)", "(forall @0: $S | $p)"),
    ('p', 2, "#@0.(@0 : $S & $p)", "(exists @0: $S | $p)"),
];

/// The forms that only `.sets` has. The further sorts are se`q`uence and `r`ecord; a sequence may turn out to be none.
const SETS_FORMS: &[(char, usize, &str)] = &[
    ('q', 2, "[$i]"),
    ('q', 2, "[$i, $i]"),
    ('q', 1, "[]"),
    ('q', 4, "($q ^ $q)"),
    ('q', 1, "tail($q)"),
    ('q', 1, "front($q)"),
    ('q', 2, "rev($q)"),
    ('q', 1, "take($q, $i)"),
    ('q', 1, "drop($q, $i)"),
    ('q', 1, "{@0 |-> $i for @0: $S}"),
    ('q', 1, "closure($q)"),
    ('r', 1, "R(a: $i, b: $i)"),
    ('r', 1, "R(b: $i, a: $i)"),
    ('r', 1, "($r with b: $i)"),
    ('r', 1, "same($r)"),
    ('i', 1, "head($q)"),
    ('i', 1, "last($q)"),
    ('i', 2, "card($q)"),
    ('i', 1, "$q($i)"),
    ('i', 1, "sum($i for @0: $S)"),
    ('i', 1, "sum($i for @0: $S | $p)"),
    ('i', 1, "sum($i for (@0, @1): $Q)"),
    ('i', 1, "product($i for @0: 0..1)"),
    ('i', 1, "abs($i)"),
    ('i', 1, "(-2 ** min({$i, 3}))"),
    ('i', 2, "$r.a"),
    ('i', 1, "$r.b"),
    ('i', 1, "fst(same(($i, $i)))"),
    ('i', 1, "snd(($i, $i))"),
    ('s', 2, "ran($q)"),
    ('s', 1, "{$i for @0: $S | $p}"),
    ('s', 1, "union({$s for @0: $S})"),
    ('s', 1, "inter({$s for @0: $S})"),
    ('s', 1, "dom({(@0, @1): $Q | $p})"),
    ('p', 2, "($q = $q)"),
    ('p', 1, "($q in Seq($s))"),
    ('p', 1, "($r in R)"),
    ('p', 1, "($r = $r)"),
    ('p', 1, "(forall (@0, @1): $Q | $p)"),
];

/// What those forms need.
pub const PRELUDE: &str = "record R = {b: 0..1, a: Int}\ndef same[T](value: T) == value\n";

pub struct Grammar {
    pub rng: Rng,
    /// What may be mentioned, with its sort. The later a name, the likelier.
    pub names: Vec<(String, char)>,
    only_sets_notation: bool,
    made: usize,
}

impl Grammar {
    pub fn new(rng: Rng, only_sets_notation: bool) -> Self {
        Self { rng, names: Vec::new(), only_sets_notation, made: 0 }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn fresh(&mut self) -> String {
        self.made += 1;
        format!("n{}", self.made)
    }

    pub fn name(&mut self, sort: char) -> Option<Node> {
        let names: Vec<_> = self.names.iter().filter(|(_, own)| *own == sort).collect();
        let at = self.rng.choice(0..names.len()).max(self.rng.choice(0..names.len()))?;
        Some(Node::Name(names[at].0.clone()))
    }

    /// The sort `c` is that of the predicates that compare two integers.
    pub fn formula(&mut self, sort: char, depth: u32) -> Node {
        let is_leaf = depth == 0 || self.chance(45);
        match sort {
            'i' if is_leaf => self.name('i').filter(|_| self.chance(70)).unwrap_or(Node::Number(self.rng.i64(0..3))),
            's' if is_leaf => self.name('s').filter(|_| self.chance(70)).unwrap_or(range(0, self.rng.i64(1..3))),
            'q' if is_leaf => self
                .name('q')
                .filter(|_| self.chance(70))
                .unwrap_or_else(|| self.fill("[$i, $i]", |this, _| this.formula('i', 0))),
            'r' if is_leaf => self.fill("R(a: $i, b: $i)", |this, _| this.formula('i', 0)),
            'p' if is_leaf => self.formula('c', depth),
            _ => {
                let forms = FORMS.iter().filter(|own| own.0 == sort && !(self.only_sets_notation && own.3.is_empty()));
                let own_forms = SETS_FORMS.iter().filter(|own| own.0 == sort && self.only_sets_notation);
                let forms = forms.map(|own| (own.2, own.1)).chain(own_forms.map(|own| (own.2, own.1)));
                let templates: Vec<_> =
                    forms.flat_map(|(template, weight)| std::iter::repeat_n(template, weight)).collect();
                let template = self.rng.choice(templates).unwrap();
                let mut node = self.fill(template, |this, sort| this.formula(sort, depth.saturating_sub(1)));
                if let ('c', Node::Form(_, _, parts)) = (sort, &mut node)
                    && (parts[0] == parts[1] || parts.iter().all(|part| matches!(part, Node::Number(_))))
                {
                    parts[0] = self.formula('i', 0);
                }
                node
            }
        }
    }

    /// Compares something with the nearest other name, as a gluing invariant does.
    pub fn comparison(&mut self, left: Node) -> Node {
        let other = (0..3).filter_map(|_| self.name('i')).find(|own| *own != left);
        let right = other.filter(|_| self.chance(85)).unwrap_or(Node::Number(self.rng.i64(0..3)));
        let parts = if self.rng.bool() { [left, right] } else { [right, left] };
        form(self.rng.choice(["($i = $i)", "($i = $i)", "($i <= $i)", "($i <= $i)", "($i < $i)"]).unwrap(), parts)
    }

    pub fn fill(&mut self, template: &'static str, mut part: impl FnMut(&mut Self, char) -> Node) -> Node {
        let count = ["@0", "@1", "@2"].iter().filter(|mark| template.contains(*mark)).count();
        let (bound, outer): (Vec<_>, _) = ((0..count).map(|_| self.fresh()).collect(), self.names.len());
        let parts = holes(template).map(|sort| {
            self.names.extend(bound.iter().filter(|_| sort.is_lowercase()).map(|name| (name.clone(), 'i')));
            let node = part(self, sort.to_ascii_lowercase());
            self.names.truncate(outer);
            node
        });
        let parts = parts.collect();
        Node::Form(template, bound, parts)
    }
}
