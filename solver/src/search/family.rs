//! All the sets over one sort of element: their named elements, and their shapes as Boolean functions of an element.

use std::ops::Not;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use setspec_logic::{SetValue, Sort, Term, Value, Var, default_value};
use smallvec::SmallVec;

use crate::arithmetic::Linear;
use crate::sat::Lit;

pub(super) type OrderedMap<K, V> = IndexMap<K, V, FxBuildHasher>;
pub(super) type FamilyId = usize;
pub(super) type PointId = usize;
pub(super) type CutId = usize;

/// A list with this many unknown elements is counted as a set of its own, rather than element by element.
const LONG_LIST: usize = 4;

/// A test on an element, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Shape(u32);

impl Shape {
    pub const EVERYTHING: Self = Self(0);
    pub const NOTHING: Self = Self(1);

    pub fn of_node(node: usize) -> Self {
        Self(node as u32 * 2)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Shape {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// Its parts come before it. With none, it is true.
    And(SmallVec<[Shape; 4]>),
    /// A condition that does not depend on the element.
    Condition(Lit),
    /// The element is below this cut.
    Below(CutId),
    /// The element equals one of these points.
    Listed(SmallVec<[PointId; 2]>),
    Variable(Var),
    /// The element is in a set that looks inside it or at other elements, such as a domain or a product.
    Derived(Term),
}

/// Where a shape is tested.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Point(PointId),
    /// At the point, as if it were in no short list.
    Unlisted(PointId),
    /// At an element beyond every cut, point and finite set.
    Far(usize),
}

pub(super) struct Point {
    /// Built from pairs and constructors over variables, constants and scalar terms.
    pub term: Term,
    pub generation: u32,
    /// The set variables that it has been tested against: each one's node, and the result.
    pub memberships: SmallVec<[(usize, Lit); 4]>,
}

pub(super) struct FarPoint {
    pub is_above: Lit,
    pub memberships: Vec<(usize, Lit)>,
}

/// How the integers number a family's elements.
pub(super) enum Numbering {
    /// They are the elements, or their numbers in a given type.
    Integers,
    /// They are the positions of an enumeration's values.
    Tags,
    /// They are the indices of this value, which gives an endless supply.
    Copies(Value),
}

pub(super) struct Family {
    pub sort: Sort,
    pub nodes: IndexSet<Node, FxBuildHasher>,
    pub cuts: IndexSet<Linear, FxBuildHasher>,
    pub points: Vec<Point>,
    pub point_ids: FxHashMap<Term, PointId>,
    /// The first `standard_far_points` always exist; the others witness that some set is infinite.
    pub far_points: Vec<FarPoint>,
    pub standard_far_points: usize,
    pub shapes: FxHashMap<Term, Shape>,
    pub tests: FxHashMap<(usize, Place), Lit>,
    pub claims: FxHashMap<Shape, Lit>,
    /// Positions among the search's counts.
    pub counts: FxHashMap<Shape, usize>,
    pub finite_claims: FxHashMap<Shape, Lit>,
}

impl Family {
    pub fn new(sort: Sort) -> Self {
        let sides: &[Lit] = match sort {
            Sort::Int => &[Lit::FALSE, Lit::TRUE],
            _ if sort.is_finite() => &[],
            _ => &[Lit::TRUE],
        };
        Self {
            sort,
            nodes: [Node::And(SmallVec::new())].into_iter().collect(),
            cuts: IndexSet::default(),
            points: Vec::new(),
            point_ids: FxHashMap::default(),
            far_points: sides.iter().map(|&is_above| FarPoint { is_above, memberships: Vec::new() }).collect(),
            standard_far_points: sides.len(),
            shapes: FxHashMap::default(),
            tests: FxHashMap::default(),
            claims: FxHashMap::default(),
            counts: FxHashMap::default(),
            finite_claims: FxHashMap::default(),
        }
    }

    pub fn leaf(&mut self, node: Node) -> Shape {
        match node {
            Node::Condition(Lit::TRUE) => Shape::EVERYTHING,
            Node::Condition(Lit::FALSE) => Shape::NOTHING,
            Node::Condition(lit) if !lit.is_positive() => !self.leaf(Node::Condition(!lit)),
            node => Shape::of_node(self.nodes.insert_full(node).0),
        }
    }

    pub fn below(&mut self, limit: Linear) -> Shape {
        let cut = self.cuts.insert_full(limit).0;
        self.leaf(Node::Below(cut))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Shape>) -> Shape {
        let mut parts: SmallVec<[Shape; 4]> = parts.into_iter().filter(|&part| part != Shape::EVERYTHING).collect();
        parts.sort_unstable();
        parts.dedup();
        match *parts {
            [only] => only,
            [Shape::NOTHING, ..] => Shape::NOTHING,
            _ if parts.windows(2).any(|pair| pair[0] == !pair[1]) => Shape::NOTHING,
            _ => self.leaf(Node::And(parts)),
        }
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Shape>) -> Shape {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn if_then_else(&mut self, condition: Shape, then: Shape, otherwise: Shape) -> Shape {
        let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
        self.or(cases)
    }

    /// The tests in a shape, from left to right, each with the sign under which it occurs; twice if under both.
    pub fn leaves(&self, shape: Shape) -> Vec<Shape> {
        let mut seen = IndexSet::<Shape, FxBuildHasher>::default();
        let mut pending = vec![shape];
        while let Some(shape) = pending.pop() {
            if seen.insert(shape)
                && let Node::And(parts) = &self.nodes[shape.node()]
            {
                pending.extend(parts.iter().rev().map(|&part| if shape.is_positive() { part } else { !part }));
            }
        }
        seen.into_iter().filter(|shape| !matches!(self.nodes[shape.node()], Node::And(_))).collect()
    }

    /// `None` where every element of a model has to be named.
    pub fn numbering(&self) -> Option<Numbering> {
        match &self.sort {
            Sort::Int | Sort::Given(_) => Some(Numbering::Integers),
            sort if sort.is_scalar() => Some(Numbering::Tags),
            sort if sort.involves_any() => None,
            sort => endless_template(sort).map(Numbering::Copies),
        }
    }

    /// Whether the network gives this test a layer.
    pub fn is_layer(&self, node: usize) -> bool {
        match &self.nodes[node] {
            Node::Variable(_) | Node::Derived(_) => true,
            Node::Listed(points) => {
                points.iter().filter(|&&point| self.points[point].term.as_constant().is_none()).count() >= LONG_LIST
            }
            _ => false,
        }
    }

    /// Whether the elements that no point names can be told apart by the tests in this shape alone.
    pub fn is_flat(&self, leaves: &[Shape]) -> bool {
        (self.sort.is_scalar() || !self.sort.is_finite())
            && leaves.iter().all(|leaf| !matches!(self.nodes[leaf.node()], Node::Derived(_)))
    }
}

/// A value whose index may be any integer.
fn endless_template(sort: &Sort) -> Option<Value> {
    let template = match sort {
        Sort::Int => default_value(sort),
        Sort::Set(element) => Value::Set(SetValue::singleton(&endless_template(element)?)),
        Sort::Pair(parts) => match (endless_template(&parts.0), default_value(&parts.0)) {
            (Some(first), _) => Value::pair(first, default_value(&parts.1)),
            (None, first) if first.index().is_none() => Value::pair(first, endless_template(&parts.1)?),
            _ => return None,
        },
        Sort::Data(data) => (0..).zip(&data.constructors).find_map(|(tag, constructor)| {
            Some(Value::data(tag, Some(endless_template(constructor.payload.as_ref()?)?)))
        })?,
        _ => return None,
    };
    Some(template)
}
