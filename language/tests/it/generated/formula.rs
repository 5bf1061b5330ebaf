//! Random `.sets` formulas that are well defined, and that keep their meaning when all positions move together.
//!
//! An integer is a position, which may be in a set, or an amount: a size or a distance between positions.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Logic {
    Flat,
    Nested,
    Relational,
}

/// Each variable's name and type, and the first logic that has it.
pub const VARIABLES: &[(&str, &str, Logic)] = &[
    ("x", "Int", Logic::Flat),
    ("y", "Int", Logic::Flat),
    ("n", "Int", Logic::Flat),
    ("A", "Set(Int)", Logic::Flat),
    ("B", "Set(Int)", Logic::Flat),
    ("C", "Set(Int)", Logic::Flat),
    ("F", "Set(Set(Int))", Logic::Nested),
    ("G", "Set(Set(Int))", Logic::Nested),
    ("r", "Int <-> Int", Logic::Relational),
    ("s", "Int <-> Int", Logic::Relational),
];

/// In a template, `$k` is a part of kind k, `%k` is the last part of that kind again, and `$v` is the variable that
/// the template binds. The two parts of a template with `~` before its operator may change places.
fn templates(kind: char, logic: Logic, is_leaf: bool) -> Vec<&'static str> {
    let (flat, nested, relational): (&[&str], &[&str], &[&str]) = match (kind, is_leaf) {
        ('p', true) => (&["x", "y", "$c", "$b"], &[], &[]),
        ('p', _) => (
            &["($p + $a)", "($p - 1)", "(if $S = {} then $p else min(%S))", "(if $S = {} then $p else max(%S))"],
            &[],
            &[],
        ),
        ('a', true) => (&["n", "0", "1", "2", "3", "card(A)", "card(B)"], &[], &[]),
        ('a', _) => {
            (&["card($S)", "card($S)", "($p - $p)", "($a ~+ $a)", "(2 * $a)", "($a / 2)"], &["card($F)"], &["card($R)"])
        }
        ('S', true) => (&["A", "B", "C", "A", "B", "{$p}", "($p..$p)"], &[], &[]),
        ('S', _) => (
            &["($S ~\\/ $S)", "($S ~/\\ $S)", "($S \\ $S)", "{$p ~, $p}", "($p..$p)", "($S /\\ ($p.._))"],
            &[],
            &["dom($R)", "ran($R)", "$R[$S]", "{$v: $S | $f}"],
        ),
        ('F', true) => (&["F", "G", "{$S}"], &[], &[]),
        ('F', _) => (&["($F ~\\/ $F)", "($F ~/\\ $F)", "($F \\ $F)", "{$S ~, $S}"], &[], &[]),
        ('R', true) => (&["r", "s", "r", "{$p |-> $p}"], &[], &[]),
        ('R', _) => (
            &[
                "($R ~\\/ $R)",
                "($R \\ $R)",
                "($R ; $R)",
                "($R~)",
                "($R <+ $R)",
                "($S <| $R)",
                "($R |>> $S)",
                "($S * $S)",
                "id($S)",
            ],
            &[],
            &[],
        ),
        (_, true) => (
            &[
                "($p in $S)",
                "($S <: $S)",
                "($S ~= $S)",
                "($p < $p)",
                "($a <= $a)",
                "(card($S) = $a)",
                "disjoint($S ~, $S)",
            ],
            &["($S in $F)", "($F <: $F)", "($F ~= $F)"],
            &[
                "(($p |-> $p) in $R)",
                "($R <: $R)",
                "($R ~= $R)",
                "($R in $S +-> $S)",
                "($R in $S --> Int)",
                "($R in $S >+> $S)",
            ],
        ),
        _ => (
            &["(not $f)", "($f ~or $f)", "($f ~& $f)", "($f => $f)", "(forall $v: $S | %v < $p)"],
            &[],
            &["(forall $v: $S | $f)", "(exists $v: $S | $f)"],
        ),
    };
    let (nested, relational) =
        (nested.iter().filter(|_| logic == Logic::Nested), relational.iter().filter(|_| logic == Logic::Relational));
    flat.iter().chain(nested).chain(relational).copied().collect()
}

#[derive(Clone)]
pub enum Node {
    Text(char),
    Position(i128),
    Row(Vec<Node>),
    /// Marks a row whose two parts may change places.
    Swap,
}

pub struct Generator {
    pub rng: Rng,
    logic: Logic,
    bound: Vec<String>,
}

fn text(text: &str) -> Node {
    Node::Row(text.chars().map(Node::Text).collect())
}

impl Generator {
    pub fn new(seed: u64, logic: Logic) -> Self {
        Self { rng: Rng::with_seed(seed), logic, bound: Vec::new() }
    }

    pub fn formula(&mut self) -> Node {
        self.part('f', 3)
    }

    fn part(&mut self, kind: char, depth: u32) -> Node {
        let choices = templates(kind, self.logic, depth == 0 || self.rng.u32(..5) < 3);
        let mut template = choices[self.rng.usize(..choices.len())].chars().peekable();
        let (mut row, mut made, outer) = (Vec::new(), Vec::<(char, Node)>::new(), self.bound.len());
        let mut variable = None;
        while let Some(next) = template.next() {
            row.push(match (next, template.next_if(|_| "$%".contains(next))) {
                ('$', Some('c')) => Node::Position(self.rng.i128(-2..5)),
                ('$', Some('b')) => text(self.rng.choice(&self.bound).map_or("x", String::as_str)),
                ('$', Some('v')) => text(variable.insert(format!("e{outer}"))),
                ('%', Some('v')) => text(&self.bound[outer]),
                ('$', Some(kind)) => {
                    made.push((kind, self.part(kind, depth.saturating_sub(1))));
                    made[made.len() - 1].1.clone()
                }
                ('%', Some(kind)) => made.iter().rfind(|(own, _)| *own == kind).unwrap().1.clone(),
                ('~', _) if template.peek() != Some(&')') => Node::Swap,
                _ => {
                    self.bound.extend(variable.take_if(|_| next == '|'));
                    Node::Text(next)
                }
            });
        }
        self.bound.truncate(outer);
        Node::Row(row)
    }
}

impl Node {
    /// With every position moved by `shift`, and with operands swapped at random if there is a source of chance.
    pub fn write(&self, shift: i128, swaps: &mut Option<Rng>) -> String {
        let Self::Row(row) = self else {
            return match self {
                Self::Text(text) => text.to_string(),
                Self::Position(position) => format!("({})", position + shift),
                _ => String::new(),
            };
        };
        let mut parts: Vec<_> = row.iter().map(|part| part.write(shift, swaps)).collect();
        if row.iter().any(|part| matches!(part, Self::Swap)) && swaps.as_mut().is_some_and(Rng::bool) {
            let operands: Vec<_> = (0..row.len()).filter(|position| matches!(row[*position], Self::Row(_))).collect();
            parts.swap(operands[0], operands[1]);
        }
        parts.concat()
    }
}
