//! The shortest clause that is true in all the states that must be allowed, and false in one that must not.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Budget, Model, Op, Sort, Term, Value, evaluate};

use super::atoms::{Phrase, Vocabulary};
use super::equations;

/// A larger state is looked at only in part.
const MOST_ROWS_OF_STATE: usize = 1_000;

/// The truth of each atom, for one state and one value of each bound name.
type Row = Vec<u64>;

pub struct Clauses<'s> {
    pub vocabulary: Vocabulary<'s>,
    allowed: Vec<Model>,
    /// Those of the allowed states.
    rows: FxHashSet<Row>,
}

fn has(row: &[u64], atom: usize) -> bool {
    row[atom / 64] >> (atom % 64) & 1 == 1
}

impl<'s> Clauses<'s> {
    pub fn new(vocabulary: Vocabulary<'s>) -> Self {
        Self { vocabulary, allowed: Vec::new(), rows: FxHashSet::default() }
    }

    pub fn allow(&mut self, state: Model, budget: &Budget) {
        self.rows.extend(self.rows_of(&state, budget));
        self.allowed.push(state);
    }

    fn rows_of(&self, state: &Model, budget: &Budget) -> FxHashSet<Row> {
        let Vocabulary { atoms, bound, .. } = &self.vocabulary;
        let size = |sort: &Sort| if let Sort::Given(name) = sort { state.given_size(name).to_usize() } else { None };
        let mut choices = vec![Vec::new()];
        for (var, _) in bound {
            let members = 1..=size(var.sort()).unwrap_or(1).min(MOST_ROWS_OF_STATE);
            let longer =
                choices.iter().flat_map(|own| members.clone().map(move |member| [own, &[member][..]].concat()));
            choices = longer.take(MOST_ROWS_OF_STATE).collect();
        }
        let (mut model, mut rows) = (state.clone(), vec![vec![0; atoms.len().div_ceil(64)]; choices.len()]);
        for (position, atom) in atoms.iter().enumerate() {
            let used: Vec<_> = (0..bound.len()).filter(|own| atom.term.mentions(&bound[*own].0)).collect();
            let mut known = FxHashMap::default();
            for (row, choice) in rows.iter_mut().zip(&choices) {
                let key = used.iter().fold(0, |key, own| key * (MOST_ROWS_OF_STATE as u128 + 1) + choice[*own] as u128);
                let is_true = *known.entry(key).or_insert_with(|| {
                    used.iter().for_each(|own| model.set_value(bound[*own].0.clone(), Value::Int(choice[*own].into())));
                    evaluate(&atom.term, &model, budget) == Ok(Value::Bool(true))
                });
                row[position / 64] |= u64::from(is_true) << (position % 64);
            }
        }
        rows.into_iter().collect()
    }

    /// Adds as atoms the equations of the allowed states, and if `by_cases` of those on each side of a written atom.
    pub fn learn_equations(&mut self, by_cases: bool, budget: &Budget) {
        let (known, mut measures) = (self.vocabulary.atoms.len(), self.vocabulary.measures.clone());
        measures.extend(self.vocabulary.products.iter().filter(|_| by_cases).cloned());
        let number = |own: &Phrase, state| Some(evaluate(&own.term, state, budget).ok()?.as_int()?.to_i64()?.into());
        let point = |state| Some((state, measures.iter().map(|own| number(own, state)).collect::<Option<Vec<_>>>()?));
        let points: Vec<_> = self.allowed.iter().filter_map(point).collect();
        let written = self.vocabulary.atoms.iter().take(if by_cases { self.vocabulary.written } else { 0 });
        let cases: Vec<_> = written.flat_map(|own| [own.term.clone(), own.term.negated()]).collect();
        for case in [Term::truth(true)].iter().chain(&cases) {
            let inside = points.iter().filter(|own| evaluate(case, own.0, budget) == Ok(Value::Bool(true)));
            let inside: Vec<_> = inside.map(|own| own.1.clone()).collect();
            for [left, right] in equations::through(&inside, &measures).iter().filter(|_| !inside.is_empty()) {
                [Op::Equal, Op::LessEqual, Op::Less]
                    .into_iter()
                    .for_each(|op| _ = self.vocabulary.compare(left, op, right));
            }
        }
        if self.vocabulary.atoms.len() > known {
            self.rows = self.allowed.iter().flat_map(|state| self.rows_of(state, budget)).collect();
        }
    }

    /// `None` if no clause of at most this length tells the state from the allowed ones.
    pub fn excluding(&self, state: &Model, longest: usize, budget: &Budget) -> Option<Phrase> {
        let mut own: Vec<_> = self.rows_of(state, budget).into_iter().filter(|row| !self.rows.contains(row)).collect();
        own.sort_unstable();
        let differences = |row: &Row| {
            let mut all: Vec<Row> =
                self.rows.iter().map(|other| row.iter().zip(other).map(|(a, b)| a ^ b).collect()).collect();
            all.sort_by_cached_key(|own| (own.iter().map(|word| word.count_ones()).sum::<u32>(), own.clone()));
            all
        };
        // An equation says more than the comparisons that follow from it.
        let is_law = |atom: &usize| {
            *self.vocabulary.atoms[*atom].term.op() == Op::Equal && self.rows.iter().all(|row| has(row, *atom))
        };
        let broken = |row: &Row| {
            Some(self.clause(vec![(0..self.vocabulary.atoms.len()).filter(|atom| !has(row, *atom)).find(is_law)?], row))
        };
        if let Some(equation) = own.first().and_then(broken) {
            return Some(equation);
        }
        (1..=longest).find_map(|length| {
            let found = own.iter().take_while(|_| budget.check().is_ok()).filter_map(|row| {
                let (all, mut atoms) = (differences(row), Vec::new());
                hit(&all.iter().map(Vec::as_slice).collect::<Vec<_>>(), length, &mut atoms, budget)
                    .then_some((atoms, row))
            });
            let (atoms, row) =
                found.take(if length == 1 { usize::MAX } else { 4 }).min_by_key(|own| own.0.iter().max().copied())?;
            Some(self.clause(atoms, row))
        })
    }

    /// That not all the atoms are as in the row.
    fn clause(&self, mut chosen: Vec<usize>, row: &Row) -> Phrase {
        let Vocabulary { atoms, bound, phrases, .. } = &self.vocabulary;
        chosen.sort_by_key(|own| (!has(row, *own), *own));
        let as_in_row =
            |own: &usize| if has(row, *own) { atoms[*own].term.clone() } else { atoms[*own].term.negated() };
        let term = Term::all(chosen.iter().map(as_in_row)).negated();
        let text = |own: &usize, is_as_in_row| atoms[*own].texts[usize::from(has(row, *own) == is_as_in_row)].as_str();
        let (premises, last) = chosen.split_at(chosen.len().saturating_sub(1));
        let premises: Vec<_> = premises.iter().map(|own| text(own, true)).collect();
        let last = last.first().map_or("1 = 0", |own| text(own, false));
        let text = if premises.is_empty() { last.to_owned() } else { format!("{} => {last}", premises.join(" & ")) };
        let used: Vec<_> = bound.iter().filter(|own| term.mentions(&own.0)).collect();
        if used.is_empty() {
            return Phrase { term, text };
        }
        let declared: Vec<_> = used.iter().map(|(var, sort)| (var.name(), sort.as_str())).collect();
        let vars = used.iter().map(|own| own.0.clone()).collect();
        Phrase { term: Term::unary(Op::Forall(vars), &term), text: (phrases.for_all)(&declared, &text) }
    }
}

/// Adds at most `length` atoms, of which each of the rows has one. The row with the fewest comes first.
fn hit(rows: &[&[u64]], length: usize, atoms: &mut Vec<usize>, budget: &Budget) -> bool {
    let Some(first) = rows.first() else { return true };
    if length <= 1 {
        let common =
            |word: usize| rows.iter().try_fold(u64::MAX, |all, row| Some(all & row[word]).filter(|own| *own != 0));
        let found = (0..first.len())
            .filter(|_| length == 1)
            .find_map(|word| Some(64 * word + common(word)?.trailing_zeros() as usize));
        atoms.extend(found);
        return found.is_some();
    }
    (0..64 * first.len()).filter(|atom| has(first, *atom)).any(|atom| {
        let rest: Vec<_> = rows.iter().copied().filter(|row| !has(row, atom)).collect();
        let is_found = budget.check().is_ok() && hit(&rest, length - 1, atoms, budget);
        atoms.extend(is_found.then_some(atom));
        is_found
    })
}
