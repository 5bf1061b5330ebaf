//! Gathers terms into classes by unification, and notes the kinds that each class is used at.

use std::sync::Arc;

use crate::setlog::untyped::{Formula, Literal, LogTerm, OperandType, Relation, TermForm, Test, ValueKind, VarId};

#[derive(Default)]
pub(super) struct Class {
    /// Sorted. Each has the classes of its parts.
    pub kinds: Vec<(ValueKind, Vec<usize>)>,
    /// Whether a value of none of these kinds could make a difference.
    pub is_open: bool,
    /// The basic type that it is declared to have, under `type_check`.
    pub basic_type: Option<Arc<str>>,
}

/// The first classes are those of the variables, by [`VarId`].
pub(in crate::setlog) struct Classes {
    pub(super) classes: Vec<Class>,
    parents: Vec<usize>,
}

/// The classes that the numbers in a signature stand for.
type Numbered = [Option<usize>; OperandType::NUMBERS];

impl Classes {
    pub fn new(variables: usize) -> Self {
        Self { classes: (0..variables).map(|_| Class::default()).collect(), parents: (0..variables).collect() }
    }

    pub(super) fn root(&mut self, mut class: usize) -> usize {
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    fn fresh(&mut self) -> usize {
        self.classes.push(Class::default());
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    /// Makes two variables share a sort, as a state variable does before and after a step.
    pub fn join(&mut self, first: VarId, second: VarId) {
        self.unify(first.0, second.0);
    }

    /// The kinds that the term, or one that it may be compared with, is used at.
    pub(super) fn kinds_of(&mut self, term: &LogTerm) -> (usize, Vec<(ValueKind, Vec<usize>)>) {
        let class = self.class_of(term);
        let root = self.root(class);
        (root, self.classes[root].kinds.clone())
    }

    /// Whether the variable is compared with a term such as `X+1`.
    pub fn may_hold_expression(&mut self, var: VarId) -> bool {
        let root = self.root(var.0);
        self.classes[root].kinds.iter().any(|(kind, _)| kind.is_expression())
    }

    fn unify(&mut self, first: usize, second: usize) {
        let mut waiting = vec![(first, second)];
        while let Some((first, second)) = waiting.pop() {
            let (mut kept, mut merged) = (self.root(first), self.root(second));
            if kept == merged {
                continue;
            }
            if self.classes[kept].kinds.len() < self.classes[merged].kinds.len() {
                std::mem::swap(&mut kept, &mut merged);
            }
            self.parents[merged] = kept;
            let merged = std::mem::take(&mut self.classes[merged]);
            let kept = &mut self.classes[kept];
            kept.is_open |= merged.is_open;
            for (kind, parts) in merged.kinds {
                match kept.kinds.binary_search_by(|(own, _)| own.cmp(&kind)) {
                    Ok(position) => waiting.extend(kept.kinds[position].1.iter().copied().zip(parts)),
                    Err(position) => kept.kinds.insert(position, (kind, parts)),
                }
            }
        }
    }

    /// Notes a use of the class at this kind, and gives the class of one of that kind's parts.
    fn part(&mut self, class: usize, kind: &ValueKind, part: usize) -> usize {
        let (root, position) = self.use_at(class, kind);
        self.classes[root].kinds[position].1[part]
    }

    fn use_at(&mut self, class: usize, kind: &ValueKind) -> (usize, usize) {
        let root = self.root(class);
        let position = self.classes[root].kinds.binary_search_by(|(own, _)| own.cmp(kind)).unwrap_or_else(|position| {
            let parts = (0..kind.width()).map(|_| self.fresh()).collect();
            self.classes[root].kinds.insert(position, (kind.clone(), parts));
            position
        });
        (root, position)
    }

    pub fn add(&mut self, formula: &Formula) {
        match formula {
            Formula::Literal(Literal { relation, positive, args }) => {
                let mut numbered = Numbered::default();
                for (arg, expected) in relation.signature().of_args(args) {
                    let class = self.class_of(arg);
                    self.fit(class, expected, &mut numbered);
                    if let Relation::Passes(test) = relation {
                        self.test(class, test, !positive);
                    }
                }
            }
            Formula::Foreach(member, domain, _) => self.take_from(*member, domain),
            _ => formula.terms().iter().for_each(|term| _ = self.class_of(term)),
        }
        formula.parts().iter().for_each(|part| self.add(part));
    }

    /// Lets the variable hold values that fail the test.
    pub fn allow_to_fail(&mut self, var: VarId, test: &Test) {
        self.test(var.0, test, true);
    }

    fn test(&mut self, class: usize, test: &Test, may_fail: bool) {
        let (root, _) = match test {
            Test::Is(kind) => self.use_at(class, kind),
            Test::SetOf(kind) => {
                let members = self.part(class, &ValueKind::Set, 0);
                self.use_at(members, kind)
            }
        };
        self.classes[root].is_open |= may_fail;
    }

    pub(super) fn take_from(&mut self, member: VarId, set: &LogTerm) {
        let set = self.class_of(set);
        let members = self.part(set, &ValueKind::Set, 0);
        self.unify(member.0, members);
    }

    fn class_of(&mut self, term: &LogTerm) -> usize {
        if let Some(class) = term.class().get() {
            return class;
        }
        let class = term.as_var().map_or_else(|| self.fresh(), |var| var.0);
        term.class().set(Some(class));
        match term.form() {
            TermForm::Var(_) => {}
            TermForm::Int(_) => _ = self.use_at(class, &ValueKind::Int),
            TermForm::Compound(functor, args) => {
                let parts = args.iter().map(|arg| self.class_of(arg)).collect();
                self.classes[class].kinds.push((ValueKind::Compound(functor.clone(), args.len()), parts));
            }
            TermForm::Apply(function, args) => {
                let (signature, mut numbered) = (function.signature(), Numbered::default());
                for (arg, expected) in signature.of_args(args) {
                    let own = self.class_of(arg);
                    self.fit(own, expected, &mut numbered);
                }
                self.fit(class, signature.result, &mut numbered);
            }
            TermForm::Collect(collection) => {
                self.classes[class].kinds.push((ValueKind::Set, vec![collection.result.0]));
                self.take_from(collection.element, &collection.domain);
                self.add(&collection.condition);
            }
        }
        class
    }

    fn fit(&mut self, class: usize, expected: OperandType, numbered: &mut Numbered) {
        match expected {
            OperandType::Anything(number) => match numbered[number] {
                Some(known) => self.unify(known, class),
                None => numbered[number] = Some(class),
            },
            OperandType::Int => _ = self.use_at(class, &ValueKind::Int),
            OperandType::Ints => self.test(class, &Test::SetOf(ValueKind::Int), false),
            OperandType::Set(number) => {
                let members = self.part(class, &ValueKind::Set, 0);
                self.fit(members, OperandType::Anything(number), numbered);
            }
            OperandType::Pairs(first, second) => {
                let members = self.part(class, &ValueKind::Set, 0);
                for (position, number) in [first, second].into_iter().enumerate() {
                    let part = self.part(members, &ValueKind::PAIR, position);
                    self.fit(part, OperandType::Anything(number), numbered);
                }
            }
        }
    }
}
