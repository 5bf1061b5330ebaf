//! Changes to the text that must keep a verdict, and formulas that are known to have a solution.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use setspec_solver::{Budget, Cancel, Model, Reason, Term, Value, evaluate};

use super::formula::{Generator, Logic, Node, VARIABLES};
use crate::solving::{decide, on_deep_stack, seeds};
use crate::support::read_sound;

/// Short, as relations are not always decided. A case that runs out of time is not counted.
const LIMIT: Duration = Duration::from_millis(200);

fn declarations(logic: Logic) -> Vec<String> {
    let wanted = VARIABLES.iter().filter(|(.., first)| [Logic::Flat, logic].contains(first));
    wanted.map(|(name, sort, _)| format!("{name}: {sort}")).collect()
}

fn find(declarations: &[String], conjuncts: &[String]) -> String {
    format!("find case({}):\n  {}\n", declarations.join(", "), conjuncts.join("\n  & "))
}

/// Counts verdicts, and fails at the end with every case that went wrong.
#[derive(Default)]
struct Tally {
    verdicts: BTreeMap<&'static str, u64>,
    faults: Vec<String>,
}

impl Tally {
    fn has_solution(&mut self, text: &str) -> Option<bool> {
        let spec = read_sound(text);
        let verdict = decide(&spec, spec.obligations().last().unwrap(), LIMIT).map(|decided| decided.verdict);
        if matches!(verdict, Err(Reason::Bug(_)) | Ok("undefined")) {
            self.faults.push(format!("// {verdict:?}\n{text}"));
        }
        *self.verdicts.entry(*verdict.as_ref().unwrap_or(&"unknown")).or_default() += 1;
        verdict.ok().map(|verdict| matches!(verdict, "found" | "refuted"))
    }

    fn finish(self, logic: Logic) {
        println!("{logic:?}: {:?}", self.verdicts);
        assert!(self.faults.is_empty(), "{} faults:\n{}", self.faults.len(), self.faults.join("\n"));
        assert!(self.verdicts.get("unknown").unwrap_or(&0) * 2 < self.verdicts.values().sum(), "most are undecided");
    }
}

/// Gives each variable another's name, which also changes their alphabetical order.
fn renamed(text: &str, rng: &mut Rng) -> String {
    let mut names: Vec<_> = VARIABLES.iter().map(|(name, ..)| *name).collect();
    rng.shuffle(&mut names);
    let rename = |word: &str| {
        let (name, rest) = word.split_at(word.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        VARIABLES
            .iter()
            .position(|(own, ..)| *own == name)
            .map_or(word.to_owned(), |at| format!("{}_é{rest}", names[at]))
    };
    text.split_inclusive(|c: char| !c.is_alphanumeric()).map(rename).collect()
}

/// The first is the formula as it was generated.
fn variants(conjuncts: &[Node], logic: Logic, rng: &mut Rng) -> Vec<String> {
    let write = |shift, mut swaps| conjuncts.iter().map(|own| own.write(shift, &mut swaps)).collect::<Vec<_>>();
    let (declared, plain) = (declarations(logic), write(0, None));
    let (mut shuffled, mut reordered) = (declared.clone(), write(0, Some(rng.fork())));
    rng.shuffle(&mut shuffled);
    rng.shuffle(&mut reordered);
    let shift = [-7, 1000, (1 << 31) - 2, (1 << 63) - 2, -(1 << 63), 10i128.pow(25)][rng.usize(..6)];
    let unused = ["u: Set(Unused)", "k: Nat", "w: Set(0..k)", "h: Hue"].map(str::to_owned);
    let padded = find(&[&unused[..2], &declared, &unused[2..]].concat(), &plain);
    vec![
        find(&declared, &plain),
        renamed(&find(&declared, &plain), rng),
        find(&shuffled, &reordered),
        find(&declared, &write(shift, None)),
        format!("given Unused\nenum Hue = {{red, blue}}\ndef twice(v: Int) == 2 * v\n{padded}"),
        format!("lemma case({}): not ({})\n", declared.join(", "), plain.join(" & ")),
    ]
}

fn verdicts_survive_changes(logic: Logic) {
    let mut tally = Tally::default();
    for seed in seeds(30) {
        let mut generator = Generator::new(seed, logic);
        let conjuncts: Vec<_> = (0..generator.rng.usize(3..8)).map(|_| generator.formula()).collect();
        let texts = variants(&conjuncts, logic, &mut generator.rng);
        let answers: Vec<_> = texts.iter().map(|text| tally.has_solution(text)).collect();
        if let [Some(with), Some(without)] =
            [true, false].map(|wanted| answers.iter().position(|own| *own == Some(wanted)))
        {
            tally.faults.push(format!("// Only the first has a solution.\n{}{}", texts[with], texts[without]));
        }
    }
    tally.finish(logic);
}

/// A value for a variable of this type, whose sets are far too large to list.
fn large_value(sort: &str, rng: &mut Rng) -> String {
    let mut point =
        || format!("({})", rng.i128(-2..4) * [1, 1, 10i128.pow(6), 10i128.pow(20)][rng.usize(..4)] + rng.i128(-1..3));
    let mut set = || format!("(({}..{}) \\/ ({}..{}) \\/ {{{}}})", point(), point(), point(), point(), point());
    match sort {
        "Int" => point(),
        "Set(Int)" => set(),
        "Set(Set(Int))" => format!("{{{}, {}, {{0}} \\ {{0}}}}", set(), set()),
        _ => format!("({} * {{1}}) \\/ {{{} |-> {}}}", set(), point(), point()),
    }
}

/// Variables that are declared alike are the same in every text.
fn formula_of(declarations: &[String], formula: &str) -> Term {
    read_sound(&find(declarations, &[formula.to_owned()])).claims.remove(0).body.unwrap().term().clone()
}

fn value_of(term: &Term, model: &Model) -> Option<Value> {
    on_deep_stack(|| evaluate(term, model, &Budget::new(LIMIT, Cancel::default())).ok())
}

fn planted_solutions_are_never_denied(logic: Logic) {
    let mut tally = Tally::default();
    for seed in seeds(60) {
        let (mut generator, mut model, declared) = (Generator::new(seed, logic), Model::default(), declarations(logic));
        for declaration in &declared {
            let (name, sort) = declaration.split_once(": ").unwrap();
            let equation = formula_of(&declared, &format!("{name} = {}", large_value(sort, &mut generator.rng)));
            let [variable, value] = equation.args() else { panic!("{equation:?}") };
            let value = on_deep_stack(|| evaluate(value, &model, &Budget::unlimited()));
            model.set_value(variable.as_var().unwrap().clone(), value.unwrap());
        }
        let size = |name| format!("(card({name}) > 100000)");
        let formulas = (0..8).map(|_| generator.formula().write(0, &mut None)).chain(["A", "B", "C"].map(size));
        let made_true = |formula: String| {
            let truth = value_of(&formula_of(&declared, &formula), &model)?.as_bool()?;
            Some(if truth { formula } else { format!("(not {formula})") })
        };
        let text = find(&declared, &formulas.filter_map(made_true).collect::<Vec<_>>());
        if tally.has_solution(&text) == Some(false) {
            tally.faults.push(format!("// It has the solution {model:?}\n{text}"));
        }
    }
    tally.finish(logic);
}

#[test]
fn sets_and_intervals() {
    verdicts_survive_changes(Logic::Flat);
    planted_solutions_are_never_denied(Logic::Flat);
}

#[test]
fn nested_sets() {
    verdicts_survive_changes(Logic::Nested);
    planted_solutions_are_never_denied(Logic::Nested);
}

#[test]
fn relations_and_quantifiers() {
    verdicts_survive_changes(Logic::Relational);
    planted_solutions_are_never_denied(Logic::Relational);
}
