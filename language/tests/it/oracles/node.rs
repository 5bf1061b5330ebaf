//! The syntax tree of generated formulas and substitutions, and the spelling of its bound names.

use fastrand::Rng;

/// What declarations are called. They are few, so that they meet.
pub const NAMES: [&str; 12] = ["c", "d", "e", "f", "p", "q", "u", "v", "w", "x", "y", "z"];

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Number(i64),
    Name(String),
    /// A template in B's notation, the names that it binds, and its parts. In the template, `@0` is the first bound
    /// name, and `$k` is the next part, of sort k: `i`nteger, `s`et of integers, `m`ember of a deferred set, set of
    /// `t`riples, `p`redicate, `a`ction, or `v`ariable to assign. A part with a capital has none of the bound names.
    Form(&'static str, Vec<String>, Vec<Node>),
    /// The variable that takes the output, an operation or a definition, and its arguments.
    Call(Option<String>, String, Vec<Node>),
}

pub fn form(template: &'static str, parts: impl Into<Vec<Node>>) -> Node {
    Node::Form(template, Vec::new(), parts.into())
}

pub fn name(text: &str) -> Node {
    Node::Name(text.to_owned())
}

pub fn range(low: i64, high: i64) -> Node {
    form("($i..$i)", [Node::Number(low), Node::Number(high)])
}

/// The sorts of a template's parts.
pub fn holes(template: &str) -> impl Iterator<Item = char> {
    template.split('$').skip(1).filter_map(|rest| rest.chars().next())
}

pub fn fill(template: &str, bound: &[String], parts: impl IntoIterator<Item = String>) -> String {
    let (mut text, mut parts, mut rest) = (String::new(), parts.into_iter(), template.chars());
    while let Some(next) = rest.next() {
        match next {
            '$' => text += &rest.next().and(parts.next()).unwrap(),
            '@' => text += &bound[rest.next().and_then(|digit| digit.to_digit(10)).unwrap() as usize],
            _ => text.push(next),
        }
    }
    text
}

impl Node {
    pub fn free_names(&self) -> Vec<&str> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Form(_, bound, parts) => {
                parts.iter().flat_map(Self::free_names).filter(|name| bound.iter().all(|own| own != name)).collect()
            }
            Self::Call(output, _, parts) => parts.iter().flat_map(Self::free_names).chain(output.as_deref()).collect(),
        }
    }
}

/// In a tree, each bound name is unique. In a text it is a fresh name or, given a source of chance, any name that
/// captures nothing.
pub struct Spelling {
    shadows: Option<Rng>,
    bound: Vec<(String, String)>,
}

impl Spelling {
    pub fn new(shadows: Option<Rng>) -> Self {
        Self { shadows, bound: Vec::new() }
    }

    pub fn of(&self, name: &str) -> String {
        self.bound.iter().rfind(|(own, _)| own == name).map_or(name, |(_, spelt)| spelt).to_owned()
    }

    pub fn spell(&mut self, name: &str, spelt: &str) {
        self.bound.push((name.to_owned(), spelt.to_owned()));
    }

    /// Spells names that are bound in `scope`, until they are released.
    pub fn bind<'n>(&mut self, names: &[String], scope: impl IntoIterator<Item = &'n Node>) -> Vec<String> {
        if names.is_empty() {
            return Vec::new();
        }
        let free = scope.into_iter().flat_map(Node::free_names).filter(|name| names.iter().all(|own| own != name));
        let mut taken: Vec<_> = free.map(|name| self.of(name)).collect();
        for name in names {
            let is_free = |name: &&str| taken.iter().all(|own| own != name);
            // `x$0` is not `x`, which makes `x` the most inviting name.
            let stem = taken.iter().filter_map(|own| own.strip_suffix("$0")).find(is_free);
            let shadow = self.shadows.as_mut().and_then(|rng| stem.or(rng.choice(NAMES).filter(is_free)));
            let spelt = shadow.map_or_else(|| format!("b{}", self.bound.len()), str::to_owned);
            taken.push(spelt.clone());
            self.bound.push((name.clone(), spelt));
        }
        taken.split_off(taken.len() - names.len())
    }

    pub fn release(&mut self, names: &[String]) {
        self.bound.truncate(self.bound.len() - names.len());
    }
}
