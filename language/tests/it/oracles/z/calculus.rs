//! The schema calculus, and what is asked of operations, against tables of bindings.

use std::rc::Rc;

use fastrand::Rng;

use super::super::{LIMIT, Tally, Verdicts, read};
use super::table::{Names, Row, Table, all_rows, joined};
use super::verdict;
use crate::solving::model_of;

const NAMES: [&str; 7] = ["x", "y", "x'", "y'", "x?", "x!", "y"];
/// The second has fewer values than the type that its constructor takes.
const TYPES: [(&str, [&str; 3]); 2] =
    [("a | b | c", ["a", "b", "c"]), ("u | w \\ldata 0 \\upto 1 \\rdata", ["u", "(w~0)", "(w~1)"])];
const MOST_NAMES: usize = 5;

type Test = Rc<dyn Fn(&Row) -> bool>;

struct Author {
    rng: Rng,
    values: [&'static str; 3],
    text: String,
    schemas: Vec<(String, Table)>,
    expected: Verdicts,
}

impl Author {
    fn new(mut rng: Rng) -> Self {
        let (branches, values) = TYPES[rng.usize(..2)];
        let text = format!("\\begin{{zed}} T ::= {branches} \\end{{zed}}\n");
        Self { rng, values, text, schemas: Vec::new(), expected: Verdicts::new() }
    }

    fn name(&mut self, names: &Names) -> String {
        self.rng.choice(names).unwrap().clone()
    }

    fn predicate(&mut self, names: &Names, depth: usize) -> (String, Test) {
        let (name, other, value) = (self.name(names), self.name(names), self.rng.usize(..3));
        match self.rng.usize(..if depth == 0 { 3 } else { 6 }) {
            0 => (format!("{name} = {}", self.values[value]), Rc::new(move |row| row[&name] == value)),
            1 => (format!("{name} = {other}"), Rc::new(move |row| row[&name] == row[&other])),
            2 => (format!("{name} \\neq {other}"), Rc::new(move |row| row[&name] != row[&other])),
            kind => {
                let [(left, p), (right, q)] = [(); 2].map(|()| self.predicate(names, depth - 1));
                match kind {
                    3 => (format!("({left} \\land {right})"), Rc::new(move |row| p(row) && q(row))),
                    4 => (format!("({left} \\lor {right})"), Rc::new(move |row| p(row) || q(row))),
                    _ => (format!("({left} \\implies {right})"), Rc::new(move |row| !p(row) || q(row))),
                }
            }
        }
    }

    fn declarations(&mut self, names: Names) -> (String, Table) {
        let left_out: Row = names.iter().map(|name| (name.clone(), self.rng.usize(..6))).collect();
        let declare = |(name, value): (&String, &usize)| match self.values.get(*value) {
            Some(value) => format!("{name}: T \\setminus \\{{ {value} \\}}"),
            None => format!("{name}: T"),
        };
        let text = left_out.iter().map(declare).collect::<Vec<_>>().join("; ");
        (text, Table::of(names, |row| row.iter().all(|(name, value)| left_out[name] != *value)))
    }

    fn constrained(&mut self, (text, table): (String, Table)) -> (String, Table) {
        if table.names.is_empty() {
            return (text, table);
        }
        let (predicate, holds) = self.predicate(&table.names, 1);
        (format!("{text} | {predicate}"), Table::of(table.names.clone(), |row| table.holds(row) && holds(row)))
    }

    fn schema_text(&mut self) -> (String, Table) {
        let names = (0..self.rng.usize(1..4)).map(|_| NAMES[self.rng.usize(..NAMES.len())].to_owned()).collect();
        let declared = self.declarations(names);
        self.constrained(declared)
    }

    fn reference(&mut self) -> (String, Table) {
        let (name, table) = self.rng.choice(&self.schemas).unwrap().clone();
        let (after, is_state) = (table.decorated("'"), table.names.iter().all(|own| own.len() == 1));
        let is_same = |row: &Row| table.names.iter().all(|own| row[own] == row[&format!("{own}'")]);
        match self.rng.usize(..5) {
            0 if is_state => (format!("\\Delta {name}"), table.and(&after)),
            1 if is_state => (format!("\\Xi {name}"), table.and(&Table::of(&table.names | &after.names, is_same))),
            2 if is_state => (format!("{name}'"), after),
            _ => (name, table),
        }
    }

    fn schema(&mut self, depth: usize) -> (String, Table) {
        loop {
            let (text, table) = self.attempt(depth);
            if (1..=MOST_NAMES).contains(&table.names.len()) {
                return (format!("({text})"), table);
            }
        }
    }

    fn attempt(&mut self, depth: usize) -> (String, Table) {
        if depth == 0 {
            let (text, table) = self.schema_text();
            return if self.schemas.is_empty() || self.rng.bool() {
                (format!("[{text}]"), table)
            } else {
                self.reference()
            };
        }
        let ((a, first), (b, second)) = (self.schema(depth - 1), self.schema(depth - 1));
        let (name, new, value) = (self.name(&first.names), NAMES[self.rng.usize(..NAMES.len())], self.rng.usize(..3));
        let (range, bound) = self.schema_text();
        match self.rng.usize(..16) {
            0 => (format!("{a} \\land {b}"), first.and(&second)),
            1 => (format!("{a} \\lor {b}"), first.combined(&second, |a, b| a || b)),
            2 => (format!("{a} \\implies {b}"), first.combined(&second, |a, b| !a || b)),
            3 => (format!("{a} \\iff {b}"), first.combined(&second, |a, b| a == b)),
            4 => (format!("\\lnot {a}"), first.combined(&first, |a, _| !a)),
            5 => (format!("{a} \\hide ({name})"), first.hiding(|own| own == name)),
            6 => (format!("{a} \\project {b}"), first.and(&second).hiding(|own| !second.names.contains(own))),
            7 => (format!("\\pre {a}"), first.hiding(|own| own.ends_with(['\'', '!']))),
            8 => (format!("{a} \\semi {b}"), first.then(&second, "'", "")),
            9 => (format!("{a} \\pipe {b}"), first.then(&second, "!", "?")),
            10 => (format!("{a}[{new}/{name}]"), first.renamed(|own| if own == name { new } else { own }.to_owned())),
            11 => (format!("\\forall {range} @ {a}"), first.quantified(&bound, |count, all| count == all)),
            12 => (format!("\\exists {range} @ {a}"), first.quantified(&bound, |count, _| count > 0)),
            13 => (format!("\\exists_1 {range} @ {a}"), first.quantified(&bound, |count, _| count == 1)),
            14 => {
                let fixed = Table::of([name.clone()].into(), |row| row[&name] == value);
                (format!("{a}[{name} := {}]", self.values[value]), first.quantified(&fixed, |count, _| count > 0))
            }
            _ => {
                let (text, table) = self.constrained((format!("{a}; {b}"), first.and(&second)));
                (format!("[{text}]"), table)
            }
        }
    }

    fn define(&mut self, name: &str, (text, table): (String, Table)) -> Table {
        self.text += &format!("\\begin{{zed}} {name} \\defs {text} \\end{{zed}}\n");
        self.schemas.push((name.to_owned(), table.clone()));
        table
    }

    /// Uses the schema as a predicate, a set and a declaration.
    fn claim_about(&mut self, name: &str, table: &Table) {
        let rows = if self.rng.bool() && table.rows().count() > 0 {
            table.rows().cloned().collect()
        } else {
            all_rows(&table.names)
        };
        let (row, values) = (self.rng.choice(rows).unwrap(), self.values);
        let each = |sign: &str, glue| {
            Vec::from_iter(row.iter().map(|(own, value)| format!("{own} {sign} {}", values[*value]))).join(glue)
        };
        let typed = Vec::from_iter(row.keys().map(|own| format!("{own}: T"))).join("; ");
        let (predicate, holds) = self.predicate(&table.names, 1);
        let (claim, is_true) = match self.rng.usize(..7) {
            0 => (format!("\\forall {typed} | {} @ {name}", each("=", " \\land ")), table.holds(&row)),
            1 => (format!("\\lblot {} \\rblot \\in {name}", each("==", ", ")), table.holds(&row)),
            2 => (format!("\\exists {name} @ {}", each("=", " \\land ")), table.holds(&row)),
            3 => (format!("\\LET {} @ \\theta {name} \\notin {name}", each("==", "; ")), !table.holds(&row)),
            4 => (format!("{name} \\implies {predicate}"), table.rows().all(|own| holds(own))),
            5 => (format!("\\exists_1 {name} @ {predicate}"), table.rows().filter(|own| holds(own)).count() == 1),
            _ => (format!("\\forall {name} @ {predicate}"), table.rows().all(|own| holds(own))),
        };
        let title = format!("claim{}", self.expected.len());
        self.text += &format!("\\begin{{theorem}}{{{title}}} {claim} \\end{{theorem}}\n");
        self.expected.insert(title, verdict(is_true));
    }
}

#[test]
fn a_schema_has_the_bindings_of_its_table() {
    let tally = Tally::of_seeds(150, |tally, rng| {
        let mut author = Author::new(rng);
        for (name, depth) in [("A", 0), ("B", 1), ("C", 1), ("D", 2)] {
            let schema = author.schema(depth);
            let table = author.define(name, schema);
            (0..3).for_each(|_| author.claim_about(name, &table));
        }
        tally.expect_z(author.text, &author.expected);
    });
    assert!(tally.share("proved") > 3.0 && tally.share("refuted") > 3.0 && tally.share("partly unknown") < 0.2);
}

#[test]
fn an_operation_has_the_results_and_warnings_of_its_table() {
    let tally = Tally::of_seeds(200, |tally, rng| {
        let (mut author, names) =
            (Author::new(rng), |names: &[&str]| Names::from_iter(names.iter().map(|own| own.to_string())));
        let mut define = |name: &str, text: &str, table: Option<Table>| {
            let included =
                table.map_or_else(|| author.declarations(names(&["x", "y"])), |table| (text.to_owned(), table));
            let (text, table) = author.constrained(included);
            author.define(name, (format!("[{text}]"), table))
        };
        let state = define("S", "", None);
        let (invariant, init) =
            (define("SInv", "S", Some(state.clone())), define("Init", "S'", Some(state.decorated("'"))));
        let (predicate, holds) = author.predicate(&names(&["x", "y", "x'", "y'", "x?"]), 2);
        let own = Table::of(names(&["x", "y", "x'", "y'", "x?"]), |row| holds(row));
        let step = own.and(&state).and(&state.decorated("'"));
        author.define("Op", (format!("[\\Delta S; x?: T | {predicate}]"), step.clone()));
        if author.rng.bool() {
            author.text += "\\begin{zed} User \\defs Op \\lor \\Xi S \\end{zed}\n";
        }
        let (after, possible) = (invariant.decorated("'"), step.and(&invariant));
        author.expected.insert("Init/SInv".to_owned(), verdict(init.rows().all(|row| after.holds(row))));
        author.expected.insert("Op/SInv".to_owned(), verdict(possible.rows().all(|row| after.holds(row))));
        tally.expect_z(author.text.clone(), &author.expected);

        let is_enabled = |row: &Row| all_rows(&after.names).iter().any(|result| step.holds(&joined(row, result)));
        let is_blocked = own.and(&invariant).rows().any(|row| !is_enabled(row));
        let files = vec![("case.tex".to_owned(), author.text)];
        let spec = read(&files);
        for check in spec.sanity_checks().concat() {
            let is_due = match (spec.sources.text(check.warning.span), check.warning.title.as_str()) {
                ("Init", "No initial state") => init.rows().count() == 0,
                ("Op", "Operation never happens") => possible.rows().count() == 0,
                // A predicate that repeats one of the state's counts as the state's.
                ("Op", "Operation blocked") if is_blocked || !predicate.contains('\'') => is_blocked,
                _ => continue,
            };
            tally.count(&format!("{}: {is_due}", check.warning.title));
            if model_of(&check.problem, LIMIT).is_ok_and(|model| (model.is_some() == check.seeks_example()) != is_due) {
                tally.fault(&format!("`{}` should be {is_due}", check.warning.title), &files);
            }
        }
    });
    for kind in ["refuted", "proved", "Operation blocked: true", "Operation blocked: false", "No initial state: true"] {
        assert!(tally.share(kind) > 0.04, "{kind}");
    }
}
