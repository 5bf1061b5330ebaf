//! Reduced ordered binary decision diagrams.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

const MOST_NODES: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Diagram(u32);

impl Diagram {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn is_constant(self) -> bool {
        self <= Self::TRUE
    }
}

pub(super) struct Diagrams {
    /// The variable, and the results where it is false and true. Constants have the last variable of all.
    nodes: IndexSet<(u32, [Diagram; 2]), FxBuildHasher>,
    choices: FxHashMap<[Diagram; 3], Diagram>,
}

impl Diagrams {
    pub fn new() -> Self {
        let constants = [Diagram::FALSE, Diagram::TRUE].map(|constant| (u32::MAX, [constant; 2]));
        Self { nodes: constants.into_iter().collect(), choices: FxHashMap::default() }
    }

    /// Once it is, results are meaningless.
    pub fn is_overgrown(&self) -> bool {
        self.nodes.len() > MOST_NODES || self.choices.len() > 8 * MOST_NODES
    }

    pub fn top(&self, diagram: Diagram) -> u32 {
        self.nodes[diagram.0 as usize].0
    }

    /// The diagram with a variable fixed that is not below its top.
    pub fn branch(&self, diagram: Diagram, variable: u32, value: bool) -> Diagram {
        let (top, branches) = self.nodes[diagram.0 as usize];
        if top == variable { branches[usize::from(value)] } else { diagram }
    }

    pub fn literal(&mut self, variable: u32, value: bool) -> Diagram {
        self.node(variable, if value { [Diagram::FALSE, Diagram::TRUE] } else { [Diagram::TRUE, Diagram::FALSE] })
    }

    pub fn not(&mut self, diagram: Diagram) -> Diagram {
        self.choose(diagram, Diagram::FALSE, Diagram::TRUE)
    }

    pub fn and(&mut self, left: Diagram, right: Diagram) -> Diagram {
        self.choose(left.min(right), left.max(right), Diagram::FALSE)
    }

    pub fn or(&mut self, left: Diagram, right: Diagram) -> Diagram {
        self.choose(left.min(right), Diagram::TRUE, left.max(right))
    }

    pub fn implies(&mut self, premise: Diagram, conclusion: Diagram) -> bool {
        self.choose(premise, conclusion, Diagram::TRUE) == Diagram::TRUE
    }

    /// Everything that is reached from the diagram by fixing the variables before `end`, the diagram itself included.
    pub fn reachable(&self, diagram: Diagram, end: u32) -> Vec<Diagram> {
        let mut found = IndexSet::<Diagram, FxBuildHasher>::from_iter([diagram]);
        let mut next = 0;
        while let Some(&diagram) = found.get_index(next) {
            let (top, branches) = self.nodes[diagram.0 as usize];
            found.extend(branches.into_iter().filter(|_| top < end));
            next += 1;
        }
        found.into_iter().collect()
    }

    fn node(&mut self, variable: u32, branches: [Diagram; 2]) -> Diagram {
        if branches[0] == branches[1] {
            branches[0]
        } else {
            Diagram(self.nodes.insert_full((variable, branches)).0 as u32)
        }
    }

    fn choose(&mut self, condition: Diagram, then: Diagram, otherwise: Diagram) -> Diagram {
        let key = [condition, then, otherwise];
        match key {
            [Diagram::TRUE, ..] => return then,
            [Diagram::FALSE, ..] => return otherwise,
            [_, Diagram::TRUE, Diagram::FALSE] => return condition,
            _ if then == otherwise || self.is_overgrown() => return then,
            _ if let Some(&known) = self.choices.get(&key) => return known,
            _ => {}
        }
        let variable = self.top(condition).min(self.top(then)).min(self.top(otherwise));
        let branches = [false, true].map(|value| {
            let [condition, then, otherwise] = key.map(|diagram| self.branch(diagram, variable, value));
            self.choose(condition, then, otherwise)
        });
        let result = self.node(variable, branches);
        self.choices.insert(key, result);
        result
    }
}
