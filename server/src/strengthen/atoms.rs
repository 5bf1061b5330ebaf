//! The plain statements from which invariants are put together, each with its text in the author's notation.

use indexmap::{IndexMap, IndexSet};
use setspec_language::{Expr, FileId, Loop, Machine, Phrases, Specification};
use setspec_logic::{conjuncts, record, total_function};
use setspec_solver::{Integer, Op, Sort, Term, Value, Var};

use super::rounds::Words;
use crate::text::one_line;

const MOST_NUMBERS: usize = 8;
const MOST_IMAGES: usize = 2;
const MOST_TUPLES: usize = 100;
/// With more sets or integers than this, statements about three of them are too many.
const FEW_TERMS: usize = 7;

#[derive(Clone)]
pub struct Phrase {
    pub term: Term,
    pub text: String,
}

#[derive(Clone)]
pub struct Atom {
    pub term: Term,
    /// That it is false, and that it is true.
    pub texts: [String; 2],
}

/// What can be said about a machine's state. The likelier atoms come first.
pub struct Vocabulary<'s> {
    spec: &'s Specification,
    pub phrases: &'s Phrases,
    pub atoms: Vec<Atom>,
    /// How many of them, from the first, stand in the machine's text.
    pub written: usize,
    /// The names that an invariant may quantify, each with its type's name.
    pub bound: Vec<(Var, String)>,
    /// The integers and the sizes.
    pub measures: Vec<Phrase>,
    /// Further measures, for where the others meet no equation that is enough.
    pub products: Vec<Phrase>,
    state: Vec<Var>,
}

impl Phrase {
    fn joined(&self, op: Op, sign: &str, other: &Self) -> Self {
        Self { term: Term::binary(op, &self.term, &other.term), text: format!("{} {sign} {}", self.text, other.text) }
    }

    fn applied(&self, op: Op, name: &str) -> Self {
        Self { term: Term::unary(op, &self.term), text: format!("{name}({})", self.text) }
    }

    pub fn number(number: Integer) -> Self {
        Self { text: number.to_string(), term: Term::int(number) }
    }
}

impl<'s> Vocabulary<'s> {
    pub fn of_machine(spec: &'s Specification, phrases: &'s Phrases, machine: &Machine, words: Words) -> Self {
        let is_changed = |position| machine.operations.iter().any(|own| own.changed.contains(&position));
        let above = machine.variables.iter().find_map(|own| own.level.as_ref());
        let variables = machine.variables.iter().enumerate().filter(|(position, own)| match &own.level {
            None => own.before.name.span.file == FileId::ROOT || is_changed(*position),
            Some(level) => Some(level) == above && !own.before.name.text.starts_with(&format!("{level}.")),
        });
        let variables: Vec<_> = variables.map(|(_, own)| &own.before).collect();
        let named = variables.iter().copied().chain(&machine.constants);
        let names: Vec<_> = named.flat_map(|own| with_fields(phrases, own.term(), &own.name.text)).collect();
        let state = variables.iter().map(|own| own.var.clone()).collect();
        let steps = machine.operations.iter().chain(&machine.init).flat_map(|own| &own.body);
        let written = machine.invariants.iter().map(|own| &own.expr).chain(steps);
        let mut own = Self::new(spec, phrases, &names, state, written, words.has_set_operators);
        let facts = machine.axioms.iter().chain(&machine.invariants).flat_map(|own| conjuncts(own.expr.term()));
        let total: Vec<_> = facts.filter_map(|own| total_function(&own).cloned()).collect();
        own.about_elements(&names, &total, [words.names, words.names_of_images]);
        own
    }

    /// A loop often works a product out, so the products of its few integers are measures too.
    pub fn of_loop(spec: &'s Specification, phrases: &'s Phrases, own: &Loop, written: &[Expr]) -> Self {
        let names: Vec<_> = own.names.iter().flat_map(|own| with_fields(phrases, Term::var(own), own.name())).collect();
        let mut own = Self::new(spec, phrases, &names, own.names[..own.changed].to_vec(), written.iter(), true);
        own.about_elements(&names, &[], [0, 0]);
        let factors: Vec<_> = own.measures.iter().filter(|own| own.term.as_var().is_some()).cloned().collect();
        for (position, factor) in factors.iter().enumerate().filter(|_| factors.len() <= FEW_TERMS) {
            own.products.extend(factors[..=position].iter().map(|other| other.joined(Op::Multiply, "*", factor)));
        }
        own
    }

    fn new<'e>(
        spec: &'s Specification,
        phrases: &'s Phrases,
        names: &[Phrase],
        state: Vec<Var>,
        written: impl Iterator<Item = &'e Expr>,
        has_set_operators: bool,
    ) -> Self {
        let (atoms, bound, measures, products) = Default::default();
        let mut own = Self { spec, phrases, atoms, written: 0, bound, measures, products, state };
        let mut numbers = IndexMap::from([(Integer::ZERO, ()), (Integer::ONE, ())]);
        written.for_each(|formula| own.quote(formula, names, &mut numbers));
        own.written = own.atoms.len();
        if has_set_operators {
            own.about_sets(names);
        }
        own.about_integers(names, numbers.into_keys().take(MOST_NUMBERS).collect());
        own
    }

    fn is_free(&self, name: &str) -> bool {
        self.spec.index.symbols().all(|(_, own)| *own.name != *name)
    }

    /// Whether it is new, speaks of the state or of a bound name, and always has a value.
    fn add(&mut self, term: Term, texts: [String; 2]) -> bool {
        let mut open = self.state.iter().chain(self.bound.iter().map(|own| &own.0));
        let is_new = open.any(|var| term.mentions(var)) && self.atoms.iter().all(|own| own.term != term);
        self.atoms.extend(is_new.then_some(Atom { term, texts }));
        is_new
    }

    pub fn compare(&mut self, left: &Phrase, op: Op, right: &Phrase) -> bool {
        let signs = match op {
            Op::LessEqual => [">", "<="],
            Op::Less => [">=", "<"],
            Op::In => [self.phrases.not_member, self.phrases.member],
            Op::Subset => ["/<:", "<:"],
            _ => ["/=", "="],
        };
        let starts_with_digit = |own: &Phrase| own.text.starts_with(|own: char| own.is_ascii_digit());
        let text = |sign: &str| match sign {
            ">" | ">=" if !starts_with_digit(right) => {
                format!("{} {} {}", right.text, sign.replace('>', "<"), left.text)
            }
            "=" | "/=" if starts_with_digit(left) && !starts_with_digit(right) => {
                format!("{} {sign} {}", right.text, left.text)
            }
            _ => format!("{} {sign} {}", left.text, right.text),
        };
        self.add(Term::binary(op, &left.term, &right.term), signs.map(text))
    }

    /// Takes the author's own comparisons, and numbers.
    fn quote(&mut self, formula: &Expr, names: &[Phrase], numbers: &mut IndexMap<Integer, ()>) {
        numbers.extend(formula.term().as_integer().map(|own| (own.clone(), ())));
        let (parts, text) = (formula.parts(), self.spec.sources.text(formula.span()));
        let is_known = |var: &Var| names.iter().any(|own| own.term.as_var() == Some(var));
        let is_plain =
            parts.len() == 2 && parts.iter().all(|own| *own.sort() != Sort::Bool) && *formula.sort() == Sort::Bool;
        // After an assignment in B, the same text has another meaning.
        let is_as_written = || {
            names
                .iter()
                .filter(|own| own.term.as_var().is_some_and(|var| formula.term().mentions(var)))
                .all(|own| text.contains(&own.text))
        };
        if is_plain
            && formula.span().file == FileId::ROOT
            && formula.term().free_variables().iter().all(is_known)
            && formula.conditions(self.spec.infinite_sets).is_empty()
            && is_as_written()
            && let Some(machine) = self.spec.machines.iter().position(|own| own.span.contains(formula.span()))
            && let Ok(read) = self.spec.read_expression(machine, text, &Sort::Bool)
        {
            let side =
                |own: &Expr| Phrase { term: own.term().clone(), text: one_line(self.spec.sources.text(own.span())) };
            match formula.operator().filter(|own| {
                read.term() == formula.term()
                    && (*parts[0].sort() == Sort::Int || **own == Op::Equal && parts[0].sort().is_scalar())
            }) {
                Some(op @ (Op::Equal | Op::Less | Op::LessEqual)) if parts[0].span() < parts[1].span() => {
                    self.compare(&side(&parts[0]), op.clone(), &side(&parts[1]))
                }
                _ => self.add(read.term().clone(), [format!("not ({})", one_line(text)), one_line(text)]),
            };
        }
        parts.iter().chain(&formula.unfolded()).for_each(|part| self.quote(part, names, numbers));
    }

    fn about_sets(&mut self, names: &[Phrase]) {
        let mut sets: Vec<_> = names.iter().filter(|own| own.term.sort().element().is_some()).cloned().collect();
        let has_sides = self.is_free("dom") && self.is_free("ran");
        for relation in sets.clone().iter().filter(|own| has_sides && own.term.element_sort().parts().is_some()) {
            let inverse =
                Phrase { term: Term::unary(Op::Inverse, &relation.term), text: format!("{}~", relation.text) };
            for other in names.iter().filter(|own| own.term.sort() == inverse.term.sort() && relation.text < own.text) {
                self.compare(other, Op::Equal, &inverse);
            }
            let sides = [relation.applied(Op::Domain, "dom"), relation.applied(Op::Range, "ran")];
            let arrow = Op::Relations(setspec_solver::Arrow { functional: true, ..Default::default() });
            self.compare(relation, Op::In, &sides[0].joined(arrow, "+->", &sides[1]));
            let images = names.iter().filter(|own| own.term.sort() == sides[0].term.sort()).map(|own| Phrase {
                term: Term::binary(Op::Image, &relation.term, &own.term),
                text: format!("{}[{}]", relation.text, own.text),
            });
            let images: Vec<_> = images.take(MOST_IMAGES).collect();
            let of_pairs = sides.iter().filter(|own| own.term.element_sort().parts().is_some());
            let inner: Vec<_> =
                of_pairs.flat_map(|own| [own.applied(Op::Domain, "dom"), own.applied(Op::Range, "ran")]).collect();
            sets.extend(sides.into_iter().chain(images).chain(inner));
        }
        for set in &sets {
            let (element, alike) =
                (set.term.element_sort(), |own: &&Phrase| own.term.sort() == set.term.sort() && own.term != set.term);
            let empty = Phrase { term: Term::empty_set(element.clone()), text: "{}".to_owned() };
            self.compare(set, Op::Equal, &empty);
            let others: Vec<_> = sets.iter().filter(alike).collect();
            if let Sort::Given(name) = element {
                let whole = Phrase { term: Term::universe(element), text: name.to_string() };
                self.compare(set, Op::Equal, &whole);
                for other in others.iter().filter(|own| set.text < own.text && others.len() <= FEW_TERMS) {
                    self.compare(&set.joined(Op::Union, "\\/", other), Op::Equal, &whole);
                }
            }
            names.iter().filter(|own| own.term.sort() == element).for_each(|own| _ = self.compare(own, Op::In, set));
            for last in names.iter().filter(|own| *element == Sort::Int && own.term.sort() == element) {
                let [one, zero] = [Integer::ONE, Integer::ZERO].map(Phrase::number);
                let before = last.joined(Op::Subtract, "-", &one);
                for (first, last) in [(&one, last), (&zero, &before), (&zero, last)] {
                    self.compare(set, Op::Subset, &first.joined(Op::Interval, "..", last));
                }
            }
            for (position, other) in others.iter().enumerate() {
                self.compare(set, Op::Subset, other);
                if set.text < other.text {
                    self.compare(&set.joined(Op::Intersection, "/\\", other), Op::Equal, &empty);
                }
                for third in others[..position].iter().filter(|_| others.len() <= FEW_TERMS) {
                    self.compare(set, Op::Subset, &third.joined(Op::Union, "\\/", other));
                }
            }
            if set.term.as_var().is_some() && self.is_free("card") && (!self.spec.infinite_sets || element.is_finite())
            {
                self.measures.push(set.applied(Op::Card, "card"));
            }
        }
    }

    fn about_integers(&mut self, names: &[Phrase], numbers: Vec<Integer>) {
        let integers: Vec<_> = names.iter().filter(|own| *own.term.sort() == Sort::Int).cloned().collect();
        self.measures.splice(..0, integers.iter().cloned());
        let (measures, numbers): (_, Vec<_>) =
            (self.measures.clone(), numbers.into_iter().map(Phrase::number).collect());
        for (position, left) in measures.iter().enumerate() {
            let others = measures[..position]
                .iter()
                .filter(|own| position < integers.len() || integers.iter().any(|integer| integer.term == own.term));
            for right in others.chain(numbers.iter().take(if position < integers.len() { MOST_NUMBERS } else { 2 })) {
                [Op::Less, Op::LessEqual, Op::Equal].into_iter().for_each(|op| _ = self.compare(left, op, right));
            }
        }
        let one = Phrase::number(Integer::ONE);
        for (position, first) in integers.iter().enumerate().filter(|_| integers.len() <= FEW_TERMS) {
            for second in integers[..position].iter().chain([&one]) {
                let sum = first.joined(Op::Add, "+", second);
                let others = integers.iter().filter(|own| own.term != first.term && own.term != second.term);
                for right in others.chain(numbers.first()) {
                    [Op::Less, Op::LessEqual].into_iter().for_each(|op| _ = self.compare(&sum, op, right));
                }
            }
        }
    }

    /// Truth values, the values of enumerations, the members of given types, and what the `total` functions make of them.
    fn about_elements(&mut self, names: &[Phrase], total: &[Term], copies: [usize; 2]) {
        let mut elements: Vec<_> =
            names.iter().filter(|own| matches!(own.term.sort(), Sort::Given(_) | Sort::Data(_))).cloned().collect();
        for name in names.iter().filter(|own| *own.term.sort() == Sort::Bool) {
            let texts = [false, true].map(|truth| (self.phrases.is_truth)(&name.text, truth));
            self.add(name.term.clone(), texts);
        }
        for sort in &types(names) {
            let tags = sort.constructors().iter().zip(0..).filter(|(own, _)| own.payload.is_none());
            let values = tags
                .map(|(_, tag)| Value::Data(tag, None))
                .chain([false, true].map(Value::Bool).into_iter().filter(|_| *sort == Sort::Bool));
            elements.extend(values.map(|own| Phrase {
                text: self.spec.print_value(&own, sort),
                term: Term::constant(own, sort.clone()),
            }));
            let Sort::Given(name) = sort else { continue };
            let is_free = |text: &String| self.is_free(text) && elements.iter().all(|own| own.text != *text);
            let texts = (1..)
                .map(|number| format!("{}{number}", name.chars().flat_map(char::to_lowercase).next().unwrap_or('x')));
            let is_image =
                total.iter().any(|own| own.element_sort().parts().is_some_and(|(from, to)| to == sort && from != sort));
            for text in texts.filter(is_free).take(copies[usize::from(is_image)]).collect::<Vec<_>>() {
                let var = Var::new(text.as_str(), u32::MAX, sort.clone());
                elements.push(Phrase { term: Term::var(&var), text });
                self.bound.push((var, name.to_string()));
            }
        }
        let (functions, sets): (Vec<_>, Vec<_>) = names.iter().partition(|own| total.contains(&own.term));
        let applied = functions.iter().flat_map(|function| {
            let is_argument =
                |own: &&Phrase| function.term.element_sort().parts().is_some_and(|sorts| sorts.0 == own.term.sort());
            elements.iter().filter(is_argument).map(|own| Phrase {
                term: Term::binary(Op::Apply, &function.term, &own.term),
                text: format!("{}({})", function.text, own.text),
            })
        });
        let applied: Vec<_> = applied.take(MOST_TUPLES).collect();
        elements.splice(..0, applied);
        let known = self.atoms.len();
        for (position, left) in elements.iter().enumerate().filter(|own| own.1.term.as_constant().is_none()) {
            let (sort, measures) = (left.term.sort(), self.measures.clone());
            let numbers = [Phrase::number(Integer::ZERO)].into_iter().chain(measures);
            for right in elements[position + 1..].iter().cloned().chain(numbers).filter(|own| own.term.sort() == sort) {
                let ops = if *sort == Sort::Int { &[Op::Equal, Op::Less, Op::LessEqual][..] } else { &[Op::Equal] };
                ops.iter().for_each(|op| _ = self.compare(left, op.clone(), &right));
            }
        }
        for set in sets {
            let Some(members) = set.term.sort().element().map(|sort| self.tuples(sort, &elements)) else { continue };
            members.iter().for_each(|member| _ = self.compare(member, Op::In, set));
        }
        self.atoms[known..].sort_by_key(|own| own.term.size());
    }

    fn tuples(&self, sort: &Sort, elements: &[Phrase]) -> Vec<Phrase> {
        let Some((first, second)) = sort.parts() else {
            return elements.iter().filter(|own| own.term.sort() == sort).cloned().collect();
        };
        let (firsts, seconds) = (self.tuples(first, elements), self.tuples(second, elements));
        let pair = |first: &Phrase, second: &Phrase| {
            let pair = first.joined(Op::Pair, "|->", second);
            Phrase { text: format!("({})", pair.text), ..pair }
        };
        firsts.iter().flat_map(|first| seconds.iter().map(|second| pair(first, second))).take(MOST_TUPLES).collect()
    }
}

/// A name, or the fields of a record.
fn with_fields(phrases: &Phrases, term: Term, name: &str) -> Vec<Phrase> {
    let text = (phrases.name)(name);
    match record::fields(&term) {
        fields if fields.is_empty() => vec![Phrase { term: term.clone(), text }],
        fields => fields
            .into_iter()
            .map(|(field, term)| Phrase { term, text: format!("{text}{}{field}", phrases.field) })
            .collect(),
    }
}

/// Of the names and their members, with pairs taken apart.
fn types(names: &[Phrase]) -> IndexSet<Sort> {
    let mut types = IndexSet::new();
    for sort in names.iter().map(|own| own.term.sort()) {
        leaves(sort.element().unwrap_or(sort), &mut |leaf| _ = types.insert(leaf.clone()));
    }
    types
}

fn leaves(sort: &Sort, visit: &mut impl FnMut(&Sort)) {
    match sort.parts() {
        Some((first, second)) => [first, second].into_iter().for_each(|part| leaves(part, visit)),
        None => visit(sort),
    }
}
