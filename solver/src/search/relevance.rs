//! Which parts of a candidate matter. One true disjunct justifies a disjunction; the others need no witness, no
//! instance and no place in the model, and leaving them out is what lets a search for a finite model end.

use rustc_hash::FxHashMap;

use super::family::{Family, FamilyId, PointId};
use crate::arithmetic::{IntVar, Linear};
use crate::engine::{Engine, Meaning};
use crate::sat::Lit;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Need {
    /// The literal's value, whichever it is.
    Literal(Lit),
    Integer(IntVar),
    Point(FamilyId, PointId),
}

#[derive(Default)]
pub(super) struct Needs {
    /// What else matters once something does. A literal as a key counts only while it is true.
    consequences: FxHashMap<Need, Vec<Need>>,
    /// By the newest unknown in an element: claims, each with its instance at that element.
    instances: FxHashMap<IntVar, Vec<(Lit, Lit)>>,
}

impl Needs {
    pub fn when_true(&mut self, lit: Lit, need: Need) {
        self.consequences.entry(Need::Literal(lit)).or_default().push(need);
    }

    /// An instance matters only while its element does for some other reason. Otherwise the witnesses of a case that
    /// has been refuted would go on breeding instances.
    pub fn instance(&mut self, claim: Lit, newest: IntVar, instance: Lit) {
        self.instances.entry(newest).or_default().push((claim, instance));
    }

    pub fn with(&mut self, owner: Need, needs: impl IntoIterator<Item = Need>) {
        let mut needs = needs.into_iter().peekable();
        if needs.peek().is_none() {
            return;
        }
        match owner {
            Need::Literal(lit) => {
                needs.for_each(|need| [lit, !lit].into_iter().for_each(|lit| self.when_true(lit, need)))
            }
            _ => self.consequences.entry(owner).or_default().extend(needs),
        }
    }
}

pub(super) fn integers_of(linear: &Linear) -> impl Iterator<Item = Need> + '_ {
    linear.variables().map(Need::Integer)
}

pub(super) struct Relevance {
    /// By variable: the literal that is true, where it matters.
    literals: Vec<Option<Lit>>,
    integers: Vec<bool>,
    points: Vec<Vec<bool>>,
}

impl Relevance {
    /// Whether the literal is true, and that matters.
    pub fn holds(&self, lit: Lit) -> bool {
        self.literals.get(lit.variable()) == Some(&Some(lit))
    }

    pub fn has_literal(&self, lit: Lit) -> bool {
        self.holds(lit) || self.holds(!lit)
    }

    pub fn has_integer(&self, var: IntVar) -> bool {
        self.integers.get(var.index()) == Some(&true)
    }

    pub fn points(&self, family: FamilyId) -> impl Iterator<Item = PointId> + '_ {
        self.points
            .get(family)
            .into_iter()
            .flatten()
            .enumerate()
            .filter(|(_, matters)| **matters)
            .map(|(point, _)| point)
    }

    /// In the engine's last solution.
    pub fn new(engine: &mut Engine, needs: &Needs, families: &[Family]) -> Self {
        let mut steps = 0;
        let mut marks = Self {
            literals: vec![None; engine.bool_count()],
            integers: vec![false; engine.int_count()],
            points: families.iter().map(|family| vec![false; family.points.len()]).collect(),
        };
        let mut pending = vec![Need::Literal(Lit::TRUE)];
        // Disjunctions wait until all else is marked, so that they can reuse a disjunct that already matters.
        let mut disjunctions = Vec::new();
        let mut instances: Vec<(Lit, Lit)> = Vec::new();
        loop {
            if pending.is_empty() && disjunctions.is_empty() {
                pending.extend(
                    instances.extract_if(.., |(claim, _)| marks.holds(*claim)).map(|(_, lit)| Need::Literal(lit)),
                );
            }
            let Some(mut need) = pending.pop() else {
                let Some(inputs): Option<&[Lit]> = disjunctions.pop() else { break };
                let mut reasons = inputs.iter().map(|&input| !input).filter(|&reason| engine.holds(reason));
                if !reasons.clone().any(|reason| marks.holds(reason)) {
                    let is_plain = |reason: &Lit| matches!(engine.meaning(*reason), Meaning::AtMost { .. });
                    pending.extend(reasons.clone().find(is_plain).or_else(|| reasons.next()).map(Need::Literal));
                }
                continue;
            };
            steps += 1;
            match need {
                Need::Literal(lit) => {
                    let lit = lit.with_sign(engine.holds(lit));
                    if marks.literals[lit.variable()].replace(lit).is_some() {
                        continue;
                    }
                    match engine.meaning(lit) {
                        Meaning::And(inputs) if lit.is_positive() => {
                            pending.extend(inputs.iter().copied().map(Need::Literal))
                        }
                        Meaning::And(inputs) => disjunctions.push(inputs),
                        Meaning::AtMost { var, .. } => pending.push(Need::Integer(*var)),
                        Meaning::Free => {}
                    }
                    need = Need::Literal(lit);
                }
                Need::Integer(var) if std::mem::replace(&mut marks.integers[var.index()], true) => continue,
                Need::Integer(var) => {
                    pending.extend(engine.summands(var).iter().map(|(var, _)| Need::Integer(*var)));
                    instances.extend(needs.instances.get(&var).into_iter().flatten());
                }
                Need::Point(family, point) if std::mem::replace(&mut marks.points[family][point], true) => continue,
                Need::Point(..) => {}
            }
            pending.extend(needs.consequences.get(&need).into_iter().flatten());
        }
        engine.spend(steps);
        marks
    }
}
